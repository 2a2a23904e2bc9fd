//! Hubrechts' deformation: the matrix of Frobenius of every member of a family at once.

use super::connection::LiftedPencil;
use super::equation::{Connection, Solver};
use super::kedlaya::frobenius_matrix;
use super::lift::Lift;
use super::plan::DeformationPlan;
use crate::curve::{BasePoint, Member, Pencil};
use crate::error::{Result, certain};
use crate::kernel::join;
use crate::monitor::Watch;
use crate::ring::recurrence::{Engine, with_engine};
use crate::ring::{Budget, Extension, Matrix, Poly, Ring, RingPoly, Series, Substitution, teichmuller_ring};

/// `F(t) = K(t - origin) / r(t - origin)^M` modulo `p^N`, over the balanced lift of the pencil's base.
#[derive(Debug, PartialEq)]
pub struct Deformation {
    pub origin: Poly,
    pub denominator: RingPoly,
    pub pole_order: usize,
    pub numerator: Matrix<RingPoly>,
}

impl Deformation {
    /// The precomputation.
    pub fn new(pencil: &Pencil, precision: usize, watch: Watch) -> Result<Self> {
        let plan =
            DeformationPlan::new(pencil.base.prime(), pencil.genus, pencil.degree_in_parameter(), precision);
        watch.note(|| format!("deformation: {plan}"));
        let (ring, base_point) = (pencil.base.lifted(plan.working), pencil.base_point()?);
        let origin = base_point.origin.clone();
        let lifted = LiftedPencil { pencil, origin: &origin };
        let start = Start::new(&ring, base_point)?;

        let (connection, frobenius) = join(
            2000 * ring.cycles(),
            || watch.step("connection", |_| lifted.connection(&ring, base_point.index == 1)),
            || watch.step("Frobenius at the base point", |watch| start.frobenius(&lifted, plan.start, watch)),
        );
        let (over_discriminant, frobenius) = (connection?, frobenius?);

        // The least denominator nearly always certifies; the discriminant provably does.
        let least = over_discriminant.in_lowest_terms(&ring);
        let expected = plan.pole_order * (least.denominator.len() - 1);
        let slack = 8 * ring.prime() * (pencil.genus + 1) * pencil.degree_in_parameter();
        for (connection, limit) in
            [(least, plan.degree_bound.min(2 * expected + slack)), (over_discriminant, plan.degree_bound)]
        {
            let solve = |watch: Watch| start.solve(&connection, &frobenius, &plan, limit, watch);
            if let Some(numerator) = watch.step("differential equation", solve)? {
                let denominator = RingPoly::from_coefficients(&ring, &connection.denominator);
                let denominator = denominator.map(|part| part.at_precision(precision));
                let degrees = (denominator.len() - 1, numerator.entries[0].len() - 1);
                watch.note(|| {
                    format!("deformation: r has degree {}, and K has degree {}", degrees.0, degrees.1)
                });
                return Ok(Self { origin, denominator, pole_order: plan.pole_order, numerator });
            }
        }
        certain(None, "K is a polynomial")
    }

    pub fn precision(&self) -> usize {
        self.denominator.0[0].precision()
    }

    pub fn bytes(&self) -> usize {
        self.numerator
            .entries
            .iter()
            .flat_map(|entry| &entry.0)
            .map(|part| 8 * part.len() * part.digits())
            .sum()
    }

    /// `Z_q` modulo `p^precision` in the form that suits a member. Evaluation is cheapest when the
    /// parameter, less the origin, is the generator of the member's field.
    pub fn ring_of(member: &Member, precision: usize, watch: Watch) -> Result<Ring> {
        watch.step("Teichmüller modulus", |watch| teichmuller_ring(member.field.modulus(), precision, watch))
    }

    /// The matrix of Frobenius of a regular member, over [`Self::ring_of`] it.
    pub fn frobenius_at(
        &self,
        pencil: &Pencil,
        member: &Member,
        ring: &Ring,
        budget: Budget,
        watch: Watch,
    ) -> Result<Matrix> {
        const REGULAR: &str = "the member is regular";
        let (field, precision) = (&member.field, ring.precision());
        let parameter = &member.parameter - &field.evaluate(&self.origin, &member.base_generator);
        let (len, uses) =
            (self.numerator.entries[0].len(), self.numerator.entries.len() * pencil.base.degree());
        let len = len.max(self.denominator.len());
        let at_parameter = if parameter == field.generator() {
            Substitution::monomial(ring, 1, len, uses)
        } else {
            let modulus = teichmuller_ring(&field.minimal_polynomial(&parameter), precision, watch)?;
            let lifted = certain(ring.lift_root(modulus.modulus(), &parameter), REGULAR)?;
            Substitution::new(ring, &lifted, len, uses, budget)
        };
        let base_generator = match pencil.base.degree() {
            1 => ring.zero(),
            _ => certain(
                ring.lift_root(&pencil.base.modulus().at_precision(precision), &member.base_generator),
                REGULAR,
            )?,
        };
        let value = |poly: &RingPoly| {
            watch.poll().ok()?;
            let coordinates = poly.0.iter().rev().map(|part| at_parameter.apply(ring, part));
            coordinates.reduce(|value, part| &ring.mul(&value, &base_generator) + &part)
        };
        let cycles = ring.cycles() * len.div_ceil(ring.degree());
        let (factor, values) = join(
            cycles * uses,
            || Some(ring.pow(&ring.inverse(&value(&self.denominator)?)?, &self.pole_order.into())),
            || self.numerator.par_map(cycles, value).try_map(Option::clone),
        );
        watch.poll()?;
        let factor = ring.prepare(&certain(factor, REGULAR)?);
        Ok(certain(values, REGULAR)?.par_map(ring.cycles(), |value| ring.mul_prepared(value, &factor)))
    }
}

/// The base point over `Z_q`: zero, or a root of unity in an extension.
struct Start<'a> {
    base: &'a Ring,
    extension: Option<Extension>,
    centre: Poly,
}

impl<'a> Start<'a> {
    fn new(base: &'a Ring, point: &BasePoint) -> Result<Self> {
        if point.index == 1 {
            return Ok(Self { base, extension: None, centre: base.zero() });
        }
        let extension = certain(Extension::new(base, point.index), "a field has extensions")?;
        let minimal = extension.field.minimal_polynomial(&point.value);
        let modulus = teichmuller_ring(&minimal, base.precision(), Watch::default())?;
        let centre =
            certain(extension.ring.lift_root(modulus.modulus(), &point.value), "roots of unity lift")?;
        Ok(Self { base, extension: Some(extension), centre })
    }

    fn ring(&self) -> &Ring {
        self.extension.as_ref().map_or(self.base, |extension| &extension.ring)
    }

    fn embed(&self, element: &Poly) -> Poly {
        self.extension.as_ref().map_or_else(|| element.clone(), |extension| extension.embed(element))
    }

    fn value(&self, poly: &[Poly]) -> Poly {
        let ring = self.ring();
        let used = if self.centre.is_zero() { poly.len().min(1) } else { poly.len() };
        poly[..used]
            .iter()
            .rev()
            .fold(ring.zero(), |value, c| &ring.mul(&value, &self.centre) + &self.embed(c))
    }

    /// Right modulo `p^precision`, with any further digits.
    fn frobenius(&self, lifted: &LiftedPencil, precision: usize, watch: Watch) -> Result<Matrix> {
        let fibre =
            |poly: Vec<Vec<Poly>>| poly.iter().map(|c| self.value(c).at_precision(precision)).collect();
        let ([h, f], ring) = (lifted.around(self.base, 0).map(fibre), self.ring().at_precision(precision));
        let frobenius =
            frobenius_matrix(&Lift::new(Series::new(&ring, 1), lifted.pencil.genus, h, f), watch)?;
        Ok(frobenius.at_precision(self.base.precision()))
    }

    /// `K` over the base, if it is certified within `limit` terms.
    fn solve(
        &self,
        connection: &Connection,
        frobenius: &Matrix,
        plan: &DeformationPlan,
        limit: usize,
        watch: Watch,
    ) -> Result<Option<Matrix<RingPoly>>> {
        let ring = self.ring();
        let factor = ring.pow(&self.value(&connection.denominator), &plan.pole_order.into());
        let start = frobenius.map(|entry| ring.mul(entry, &factor));
        let expected = plan.pole_order * (connection.denominator.len() - 1);
        let found = with_engine!(ring, |engine| {
            Solver::run(
                engine,
                &connection.map(|c| self.embed(c)),
                &self.centre,
                plan.pole_order,
                &start,
                |solver| certified_polynomial(engine, solver, start.columns, plan, [expected, limit], watch),
            )?
        });
        let Some(extension) = &self.extension else { return Ok(found) };
        let Some(mut numerator) = found else { return Ok(None) };
        let shift = -&self.centre.at_precision(plan.precision);
        RingPoly::translate_all(&ring.at_precision(plan.precision), &mut numerator.entries, &shift);
        certain(numerator.try_map(|entry| extension.descend(entry)), "K is defined over Z_q").map(Some)
    }
}

/// Runs the recurrence until so many terms in a row vanish that all later ones must.
fn certified_polynomial<E: Engine>(
    engine: &E,
    solver: &mut Solver<E>,
    size: usize,
    plan: &DeformationPlan,
    [expected, limit]: [usize; 2],
    watch: Watch,
) -> Result<Option<Matrix<RingPoly>>> {
    let ring = engine.ring();
    // Whole digits are stored, and cut to the precision at the end.
    let stored = ring.radix().digits(plan.precision) * ring.radix().exponent();
    let mut room = expected + solver.order + 1;
    let blank = |_, _| RingPoly((0..ring.degree()).map(|_| Poly::zero(ring.radix(), room, stored)).collect());
    let mut numerator = Matrix::from_fn(size, size, blank);
    let (mut index, mut len) = (0, 1);
    while index < len + solver.order {
        if index % 16 == 0 {
            watch.advance(index, expected + solver.order)?;
        }
        if !engine.divisible(solver.latest(), plan.certified) {
            if index > limit {
                return Ok(None);
            }
            if index >= room {
                room = index + index / 4 + 1;
                numerator.entries.iter_mut().for_each(|entry| *entry = entry.map(|part| part.resized(room)));
            }
            for (place, entry) in numerator.entries.iter_mut().enumerate() {
                engine.store(solver.latest(), (place % size, place / size), &mut entry.0, index);
            }
            len = index + 1;
        }
        solver.advance()?;
        index += 1;
    }
    numerator
        .entries
        .iter_mut()
        .flat_map(|entry| &mut entry.0)
        .for_each(|part| part.truncate(len, plan.precision));
    Ok(Some(numerator))
}
