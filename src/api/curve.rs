//! One curve.

use super::family::Family;
use super::field::Field;
use super::record::Record;
use crate::count::{Cache, Claim, Counter, Options, Presentation, Verdict, verify};
use crate::curve::{Member, Model};
use crate::error::{Error, Result};
use crate::io::Equation;
use crate::ring::FieldPoly;
use crate::zeta::Zeta;

/// A smooth curve `y^2 + h(x) y = f(x)` over a finite field.
///
/// ```
/// use hyperzeta::{Curve, Field, Options};
///
/// let curve = Curve::new("y^2 + x*y = x^3 + a", &Field::new(2, 163)?)?;
/// let zeta = curve.zeta(&Options::new())?;
/// assert!(zeta.is_ordinary() && curve.verify(&zeta, &Options::new())?.holds());
/// # Ok::<(), hyperzeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Curve {
    pub(super) field: Field,
    pub(super) model: Model,
    pub(super) given: Presentation,
    pub(super) text: String,
    /// The name that the text gives the field's generator.
    pub(super) generator: String,
    /// A member's family, its place in it, and the parameter as text.
    pub(super) member: Option<(Family, Member, String)>,
}

impl Curve {
    /// From an equation, as typed or as pasted from Sage, PARI, Magma or LaTeX.
    pub fn new(equation: &str, field: &Field) -> Result<Self> {
        let (gf, mut names) = (field.gf(), field.names());
        let parsed = Equation::parse(equation, field.scope(), &mut names)
            .map_err(|error| error.within("the curve"))?;
        let [h, f] =
            [parsed.h, parsed.f].map(|poly| FieldPoly::new(poly.iter().map(|c| c.get(gf, 0)).collect()));
        Ok(Self {
            model: Model::new(gf.clone(), h.clone(), f.clone())?,
            given: Presentation { field: gf.clone(), tower: field.tower(), h, f },
            field: field.clone(),
            text: equation.into(),
            generator: names.generator().into(),
            member: None,
        })
    }

    /// The field that it is defined over.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The genus.
    pub fn genus(&self) -> usize {
        self.model.genus
    }

    /// Counts. The answer is proven, and has passed the self-checks.
    pub fn zeta(&self, options: &Options) -> Result<Zeta> {
        Ok(self.answer(options, None, Family::MANY)?.0)
    }

    /// Counts, and gives the whole result line.
    pub fn record(&self, options: &Options) -> Record {
        self.record_with(options, None, Family::MANY)
    }

    /// Checks a claimed zeta function without counting again, except in a small group: the Weil
    /// conditions, and random divisors on the Jacobian and on its twist.
    pub fn verify(&self, claimed: &Zeta, options: &Options) -> Result<Verdict> {
        self.check(&Claim::of(claimed), options)
    }

    pub(super) fn check(&self, claim: &Claim, options: &Options) -> Result<Verdict> {
        verify(&self.model, &self.given, claim, options)
    }

    /// `uses` is about how many members of its family will be counted.
    pub(super) fn record_with(&self, options: &Options, cache: Option<&Cache>, uses: usize) -> Record {
        let answer = self.answer(options, cache, uses);
        Record::of_curve(self).with_outcome(answer.map(|(zeta, verdict)| (Some(zeta), verdict)))
    }

    /// The count, and its verdict if the options ask for one.
    fn answer(
        &self,
        options: &Options,
        cache: Option<&Cache>,
        uses: usize,
    ) -> Result<(Zeta, Option<Verdict>)> {
        let zeta = self.count(options, cache, uses)?;
        let verdict = options.verify.then(|| self.confirm(&zeta, options)).transpose()?;
        Ok((zeta, verdict))
    }

    pub(super) fn count(&self, options: &Options, cache: Option<&Cache>, uses: usize) -> Result<Zeta> {
        options.watch().poll()?;
        match &self.member {
            Some((family, member, _)) => family.count(self, member, options, cache, uses),
            None => Counter { options, cache: cache.unwrap_or(&Cache::default()), uses }
                .curve(&self.model, &self.given),
        }
    }

    /// Verifies a fresh count, which must pass.
    pub(super) fn confirm(&self, zeta: &Zeta, options: &Options) -> Result<Verdict> {
        let verdict = self.verify(zeta, options)?;
        if verdict.holds() { Ok(verdict) } else { Err(Error::failed_check(&verdict.to_string())) }
    }
}
