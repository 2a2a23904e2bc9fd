//! A smooth curve over a field whose kind is chosen at run time.

use super::model::Model;
use crate::field::{AnyField, Coordinates, FieldPoly, FiniteField, proper_subfield, with_words};

/// A [`Model`] by the coordinates of its coefficients.
#[derive(Clone, Debug)]
pub struct AnyCurve {
    pub field: AnyField,
    pub genus: usize,
    h: Vec<Coordinates>,
    f: Vec<Coordinates>,
}

impl AnyCurve {
    /// `field` is the model's own, in any form.
    pub fn new<F: FiniteField>(field: AnyField, model: &Model<F>) -> Self {
        let coordinates =
            |poly: &FieldPoly<F>| poly.coefficients().iter().map(|c| model.field.coordinates(c)).collect();
        Self { field, genus: model.genus, h: coordinates(&model.h), f: coordinates(&model.f) }
    }

    /// With the fastest arithmetic for its field.
    pub fn of_small(model: &Model) -> Self {
        Self::new(AnyField::fastest(&model.field), model)
    }

    /// Over the least field that holds its coefficients, if that is smaller. For a large `p`.
    pub fn over_subfield(&self) -> Option<Self> {
        let (field, mut h) =
            with_words!(self.field, |field| proper_subfield(field, &self.model(field).coefficients()))?;
        Some(Self { field, genus: self.genus, f: h.split_off(self.h.len()), h })
    }

    /// Those of `h` and those of `f`.
    pub fn coefficients(&self) -> [&[Coordinates]; 2] {
        [&self.h, &self.f]
    }

    /// `field` is [`Self::field`], in any form.
    pub fn model<F: FiniteField>(&self, field: &F) -> Model<F> {
        let [h, f] =
            [&self.h, &self.f].map(|poly| FieldPoly::new(poly.iter().map(|c| field.element(c)).collect()));
        Model { field: field.clone(), h, f, genus: self.genus }
    }
}
