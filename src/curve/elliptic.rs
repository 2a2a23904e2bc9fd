//! The Jacobian of a curve of genus 1, which has the same zeta function.

use super::model::Model;
use crate::field::{FiniteField, Gf};

/// `y^2 + a1 xy + a3 y = x^3 + a2 x^2 + a4 x + a6`. In odd characteristic `a1` and `a3` are zero.
#[derive(Clone)]
pub struct Weierstrass<F: FiniteField = Gf> {
    pub a1: F::Element,
    pub a2: F::Element,
    pub a3: F::Element,
    pub a4: F::Element,
    pub a6: F::Element,
}

impl<F: FiniteField> Weierstrass<F> {
    /// The right side.
    pub fn cubic_at(&self, field: &F, x: &F::Element) -> F::Element {
        let horner = |value, c| field.add(&field.mul(&value, x), c);
        [&self.a4, &self.a6].into_iter().fold(field.add(x, &self.a2), horner)
    }

    /// `A` and `B` of the model `y^2 = x^3 + A x + B`. It needs `p >= 5`.
    pub fn short_form(&self, field: &F) -> Option<[F::Element; 2]> {
        let shift = field.divide(&self.a2, &field.integer(-3))?;
        Some([field.add(&self.a4, &field.mul(&self.a2, &shift)), self.cubic_at(field, &shift)])
    }

    /// From the invariants of `y^2 + (u x^2 + v x + w) y = a x^4 + b x^3 + c x^2 + d x + e`.
    pub fn of(curve: &Model<F>) -> Self {
        let field = &curve.field;
        let [w, v, u] = &[0, 1, 2].map(|i| curve.h.get(field, i));
        let [e, d, c, b, a] = &[0, 1, 2, 3, 4].map(|i| curve.f.get(field, i));
        let sum = |terms: &[(i64, &[&F::Element])]| {
            let present = terms.iter().filter(|(_, factors)| !factors.iter().any(|x| F::is_zero(x)));
            present.fold(field.zero(), |sum, &(sign, factors)| {
                field.add(&sum, &field.scaled(&field.product(factors), sign))
            })
        };
        Self {
            a1: v.clone(),
            a2: sum(&[(1, &[c]), (-1, &[u, w])]),
            a3: sum(&[(1, &[u, d]), (1, &[w, b])]),
            a4: sum(&[(1, &[b, d]), (-4, &[a, e]), (-1, &[u, u, e]), (-1, &[u, w, c]), (-1, &[w, w, a])]),
            a6: sum(&[
                (1, &[a, d, d]),
                (1, &[b, b, e]),
                (-4, &[a, c, e]),
                (-1, &[u, u, c, e]),
                (-1, &[u, v, b, e]),
                (-1, &[u, w, b, d]),
                (-1, &[v, v, a, e]),
                (-1, &[v, w, a, d]),
                (-1, &[w, w, a, c]),
            ]),
        }
    }
}
