//! The roots of a polynomial in its own field, for odd `p`.

use super::interface::{FiniteField, seeded};
use super::poly::FieldPoly;

impl<F: FiniteField> FieldPoly<F> {
    /// The monic product of `x - root` over the distinct roots: the `gcd` with `x^q - x`.
    pub fn split_part(&self, field: &F) -> Self {
        let monic = self.monic(field);
        let x = Self::monomial(field, 1);
        monic.gcd_cofactor(field, &x.power_modulo(field, &field.order(), &monic).minus(field, &x)).0
    }

    /// Each once, by Cantor and Zassenhaus's method.
    pub fn roots(&self, field: &F) -> Vec<F::Element> {
        let mut source = seeded();
        let mut roots = Vec::new();
        let mut factors = vec![self.split_part(field)];
        while let Some(factor) = factors.pop() {
            match factor.coefficients() {
                [] | [_] => {}
                [constant, _] => roots.push(field.negated(constant)),
                _ => {
                    // About half of the shifted roots are squares.
                    let shifted = Self::new(vec![field.random(&mut source), field.one()]);
                    let signs = shifted.power_modulo(field, &(field.order() >> 1), &factor);
                    let squares =
                        factor.gcd_cofactor(field, &signs.minus(field, &Self::monomial(field, 0))).0;
                    factors.extend([factor.quotient(field, &squares), squares]);
                }
            }
        }
        roots
    }
}
