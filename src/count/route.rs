//! The choice of method for one curve.

use num_bigint::BigInt;

use super::cache::{Cache, ELLIPTIC};
use super::cost::{self, Cost};
use super::elliptic::{self, Reduction};
use super::hidden::Presentation;
use super::naive;
use super::options::{Method, Norm, Options};
use crate::curve::{Member, Model, Pencil};
use crate::error::{Error, ErrorKind, Result};
use crate::ring::{Gf, Subfield};
use crate::zeta::{NormMethod, WeilShape, Zeta};

/// Below this characteristic an elliptic curve never takes Kedlaya's algorithm. Above it, a
/// precomputation's extra digits can cost more than a small extension does.
const LARGE_PRIME: usize = 1 << 12;

/// To stay within the memory limit, `auto` takes a method that is this much slower, or ends this soon.
const MOST_SLOWDOWN: f64 = 10.0;
const BEARABLE_SECONDS: f64 = 600.0;
const MOST_DAYS: f64 = 2.0;

const GIVEN: &str = "the given family";

/// A curve, which is worked out only if a route through it is taken.
#[derive(Clone, Copy)]
enum Subject<'a> {
    Curve(&'a Model),
    Fibre(&'a Pencil, &'a Member),
}

enum Route<'a> {
    Naive(Subject<'a>),
    Kedlaya(Subject<'a>),
    Deformation(&'static str, &'a Pencil, &'a Member),
}

pub struct Counter<'a> {
    pub options: &'a Options,
    pub cache: &'a Cache,
    /// About how many members of the given family will be counted.
    pub uses: usize,
}

pub(super) fn shape(field: &Gf, genus: usize) -> WeilShape {
    WeilShape { prime: field.prime(), degree: field.degree(), genus }
}

pub(super) fn zeta(field: &Gf, charpoly: Vec<BigInt>, method: &'static str) -> Result<Zeta> {
    Zeta::checked(field.prime(), field.degree(), charpoly, method)
}

impl Counter<'_> {
    /// A curve that was given alone.
    pub fn curve(&self, curve: &Model, given: &Presentation) -> Result<Zeta> {
        self.curve_or(curve, given, None)
    }

    /// A member of a family. `curve` is its fibre.
    pub fn member(
        &self,
        pencil: &Pencil,
        member: &Member,
        curve: &Model,
        given: &Presentation,
    ) -> Result<Zeta> {
        let regular = curve.genus == pencil.genus && curve.genus > 0;
        // A line or a conic over the prime field is as small as a family gets; any other may hide one.
        let least = curve.genus > 1 && pencil.base.degree() == 1 && pencil.degree_in_parameter() <= 2;
        match self.options.method {
            Method::Deformation if regular => self.along(GIVEN, pencil, member),
            Method::Auto if regular && least => self.along(GIVEN, pencil, member),
            _ => self.curve_or(curve, given, regular.then_some((pencil, member))),
        }
    }

    fn curve_or(
        &self,
        curve: &Model,
        given: &Presentation,
        family: Option<(&Pencil, &Member)>,
    ) -> Result<Zeta> {
        let field = &curve.field;
        match self.options.method {
            _ if curve.genus == 0 => return zeta(field, vec![1.into()], "formula"),
            Method::Naive => return self.cheapest(vec![Route::Naive(Subject::Curve(curve))]),
            Method::Kedlaya => return self.cheapest(vec![Route::Kedlaya(Subject::Curve(curve))]),
            _ if curve.genus == 1 => return self.elliptic(curve),
            _ => {}
        }
        let mut families = given.families();
        families.retain(|(_, pencil, _)| pencil.genus == curve.genus);
        if families.is_empty() {
            // The equation's top terms cancel only in the field, so the model takes its place.
            families = Presentation::of(curve, given.tower.clone()).families();
        }
        families.extend(family.map(|(pencil, member)| (GIVEN, pencil.clone(), member.clone())));
        let least = Subfield::generated_by(field, &curve.coefficients(), true);
        if least.field.degree() < field.degree() {
            self.note_subfield(&least.field);
            families
                .iter_mut()
                .for_each(|(_, pencil, member)| *member = member.over_least_field(&pencil.base.zero()));
        }
        let least = curve.with_coefficients(least.field, least.elements);
        let mut routes: Vec<_> =
            families.iter().map(|(how, pencil, member)| Route::Deformation(how, pencil, member)).collect();
        if self.options.method == Method::Auto {
            routes.extend([Route::Naive, Route::Kedlaya].map(|route| route(Subject::Curve(&least))));
        }
        self.cheapest(routes)?.extended_to(field.degree())
    }

    fn note_subfield(&self, field: &Gf) {
        self.options
            .watch()
            .note(|| format!("the curve is defined over a subfield of degree {}", field.degree()));
    }

    fn along(&self, how: &'static str, pencil: &Pencil, member: &Member) -> Result<Zeta> {
        let least = member.over_least_field(&pencil.base_point()?.origin);
        if least.field.degree() < member.field.degree() {
            self.note_subfield(&least.field);
        }
        let (mut routes, fibre) =
            (vec![Route::Deformation(how, pencil, &least)], Subject::Fibre(pencil, &least));
        if self.options.method == Method::Auto {
            routes.push(Route::Naive(fibre));
            routes.extend(
                (pencil.genus > 1 || pencil.base.prime() > LARGE_PRIME).then_some(Route::Kedlaya(fibre)),
            );
        }
        self.cheapest(routes)?.extended_to(member.field.degree())
    }

    fn elliptic(&self, curve: &Model) -> Result<Zeta> {
        let (field, watch) = (&curve.field, self.options.watch());
        match elliptic::reduce(curve)? {
            Reduction::Trace(trace) => {
                watch.note(|| "j is 0 or 1728, where a formula gives the trace".into());
                zeta(field, vec![field.order().into(), -trace, 1.into()], "formula")
            }
            Reduction::Member { family, pencil, member, twisted } => {
                let zeta = Counter { cache: &ELLIPTIC, ..*self }.along(family, &pencil, &member)?;
                Ok(if twisted { zeta.twist() } else { zeta })
            }
        }
    }

    pub(super) fn norm_method(&self, shape: WeilShape) -> NormMethod {
        if self.options.norm == Norm::Auto { NormMethod::fastest(shape) } else { NormMethod::Matrix }
    }

    fn cost(&self, route: &Route) -> Cost {
        match route {
            Route::Naive(curve) => cost::naive(curve.shape()),
            Route::Kedlaya(curve) => cost::kedlaya(curve.shape(), self.options.budget()),
            Route::Deformation(how, pencil, member) => {
                let uses = if *how == GIVEN { self.uses } else { 1 };
                let shape = shape(&member.field, pencil.genus);
                let [once, each] =
                    cost::deformation(pencil, shape, self.norm_method(shape), self.options.budget());
                Cost { seconds: once.seconds / uses as f64, ..once } + each
            }
        }
    }

    /// The fastest route that keeps within the limits.
    fn choose<'r>(&self, routes: Vec<Route<'r>>) -> Result<Route<'r>> {
        let possible = routes.into_iter().filter(Route::is_possible);
        let mut costed: Vec<_> = possible.map(|route| (self.cost(&route), route)).collect();
        costed.sort_by(|a, b| a.0.seconds.total_cmp(&b.0.seconds));
        for (Cost { seconds, bytes }, route) in &costed {
            let note = || format!("estimate: {seconds:.2e} s and {} for {}", size(*bytes), route.describe());
            self.options.watch().note(note);
        }
        let Some(&(fastest, _)) = costed.first() else {
            let limit = naive::MOST_POINTS.ilog2();
            let message = format!("a naive count needs q^g to be at most 2^{limit}; use the method auto");
            return Err(ErrorKind::Limit.error(message));
        };
        let bearable = (MOST_SLOWDOWN * fastest.seconds).max(BEARABLE_SECONDS);
        let fits = |cost: &Cost| cost.bytes <= self.options.max_memory as f64 && cost.seconds <= bearable;
        let fitting = costed.into_iter().find(|(cost, _)| fits(cost));
        let (cost, route) = fitting.ok_or_else(|| self.too_large(fastest.bytes))?;
        let days = cost.seconds / 86400.0;
        if days > MOST_DAYS && self.options.method == Method::Auto {
            let method = if matches!(route, Route::Kedlaya(_)) { "kedlaya" } else { "deformation" };
            let cause = format!("this would take about {days:.0} days, past the limit of {MOST_DAYS}");
            return Err(ErrorKind::Limit.error(format!("{cause}; the method {method} runs it anyway")));
        }
        Ok(route)
    }

    /// Over the field of the route that it takes.
    fn cheapest(&self, routes: Vec<Route>) -> Result<Zeta> {
        let (watch, route) = (self.options.watch(), self.choose(routes)?);
        watch.note(|| format!("method: {}", route.describe()));
        match route {
            Route::Naive(curve) => {
                let curve = curve.model()?;
                zeta(
                    &curve.field,
                    watch.step("naive count", |watch| naive::charpoly(&curve, watch))?,
                    "naive",
                )
            }
            Route::Kedlaya(curve) => self.by_kedlaya(&curve.model()?),
            Route::Deformation(_, pencil, member) => {
                self.by_deformation(pencil, &member.over_least_field(&pencil.base_point()?.origin))
            }
        }
    }

    /// An error if no curve of this genus that needs a field of this degree fits in memory.
    pub fn check_least_memory(&self, like: &Model, degree: usize) -> Result<()> {
        let mut f: Vec<&[i64]> = vec![&[]; 2 * like.genus + 2];
        (f[0], f[1], f[2 * like.genus + 1]) = (&[0, 1], &[1], &[1]);
        let pencil = Pencil::over_prime_field(&like.field, &[&[1]], &f)?;
        let shape = WeilShape { degree, ..shape(&like.field, like.genus) };
        let budget = self.options.budget();
        let bytes = match self.options.method {
            Method::Kedlaya => cost::kedlaya(shape, budget).bytes,
            _ => cost::deformation(&pencil, shape, self.norm_method(shape), budget)
                .iter()
                .map(|cost| cost.bytes)
                .sum(),
        };
        if bytes > self.options.max_memory as f64 { Err(self.too_large(bytes)) } else { Ok(()) }
    }

    pub(super) fn too_large(&self, bytes: f64) -> Error {
        let limit = size(self.options.max_memory as f64);
        ErrorKind::Limit.error(match bytes.is_finite() {
            true => format!(
                "this needs about {} of memory, and the limit is {limit}; --max-memory raises it",
                size(bytes)
            ),
            false => "this needs a p-adic precision past the limit of 90000 bits".into(),
        })
    }
}

impl Subject<'_> {
    fn shape(self) -> WeilShape {
        match self {
            Self::Curve(curve) => shape(&curve.field, curve.genus),
            Self::Fibre(pencil, member) => shape(&member.field, pencil.genus),
        }
    }

    fn model(self) -> Result<Model> {
        match self {
            Self::Curve(curve) => Ok(curve.clone()),
            Self::Fibre(pencil, member) => pencil.fibre(member),
        }
    }
}

impl Route<'_> {
    fn is_possible(&self) -> bool {
        let points = |shape: WeilShape| (shape.prime as u64).checked_pow((shape.degree * shape.genus) as u32);
        !matches!(self, Self::Naive(curve) if points(curve.shape()).is_none_or(|points| points > naive::MOST_POINTS))
    }

    fn describe(&self) -> String {
        match self {
            Self::Naive(_) => "a naive count".into(),
            Self::Kedlaya(_) => "Kedlaya's algorithm".into(),
            Self::Deformation(how, pencil, _) => {
                let (kappa, prime, base) =
                    (pencil.degree_in_parameter(), pencil.base.prime(), pencil.base.degree());
                format!("deformation, of degree {kappa} over GF({prime}^{base}): {how}")
            }
        }
    }
}

fn size(bytes: f64) -> String {
    let mebibytes = bytes / f64::from(1 << 20);
    if mebibytes < 1024.0 { format!("{mebibytes:.1} MiB") } else { format!("{:.1} GiB", mebibytes / 1024.0) }
}
