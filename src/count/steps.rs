//! The steps of each `p`-adic method.

use std::sync::Arc;

use super::cost;
use super::route::{Counter, shape, zeta};
use crate::cohomology::{Deformation, kedlaya};
use crate::curve::{Member, Model, Pencil};
use crate::error::Result;
use crate::ring::Ring;
use crate::zeta::{NormMethod, WeilShape, Zeta};

impl Counter<'_> {
    pub(super) fn by_kedlaya(&self, curve: &Model) -> Result<Zeta> {
        let (watch, precision) =
            (self.options.watch(), NormMethod::Matrix.precision(shape(&curve.field, curve.genus)));
        let (ring, frobenius) =
            watch.step("Kedlaya's algorithm", |watch| kedlaya(curve, precision, watch))?;
        zeta(
            &curve.field,
            NormMethod::Matrix.charpoly(&ring, &frobenius, self.options.budget(), watch)?,
            "kedlaya",
        )
    }

    /// The paper's algorithm: precompute, lift the field, evaluate, take the norm.
    pub(super) fn by_deformation(&self, pencil: &Pencil, member: &Member) -> Result<Zeta> {
        let (watch, shape) = (self.options.watch(), shape(&member.field, pencil.genus));
        let method = self.norm_method(shape);
        let precision = method.precision(shape);
        let (deformation, ring) = self.cache.get_beside(
            pencil,
            precision,
            || Deformation::new(pencil, precision, watch),
            || Deformation::ring_of(member, precision, watch),
        )?;
        self.evaluate(&deformation, pencil, member, &ring?, method)
    }

    fn evaluate(
        &self,
        deformation: &Deformation,
        pencil: &Pencil,
        member: &Member,
        ring: &Ring,
        method: NormMethod,
    ) -> Result<Zeta> {
        let (watch, budget) = (self.options.watch(), self.options.budget());
        let frobenius = watch
            .step("evaluation", |watch| deformation.frobenius_at(pencil, member, ring, budget, watch))?;
        zeta(&member.field, method.charpoly(ring, &frobenius, budget, watch)?, "deformation")
    }

    /// What serves every member over fields of up to this degree.
    pub fn precompute(&self, pencil: &Pencil, degree: usize) -> Result<Arc<Deformation>> {
        let shape = WeilShape { prime: pencil.base.prime(), degree, genus: pencil.genus };
        let method = self.norm_method(shape);
        let [once, _] = cost::deformation(pencil, shape, method, self.options.budget());
        if once.bytes > self.options.max_memory as f64 {
            return Err(self.too_large(once.bytes));
        }
        let precision = method.precision(shape);
        let compute = || Deformation::new(pencil, precision, self.options.watch());
        Ok(self.cache.get_beside(pencil, precision, compute, || ())?.0)
    }

    /// A regular member, from a precomputation that is precise enough for its field.
    pub fn saved_member(&self, deformation: &Deformation, pencil: &Pencil, member: &Member) -> Result<Zeta> {
        let least = member.over_least_field(&deformation.origin);
        let shape = shape(&least.field, pencil.genus);
        let method = self.norm_method(shape).within(shape, deformation.precision());
        let ring = Deformation::ring_of(&least, method.precision(shape), self.options.watch())?;
        self.evaluate(deformation, pencil, &least, &ring, method)?.extended_to(member.field.degree())
    }
}
