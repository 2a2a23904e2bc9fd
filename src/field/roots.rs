//! The roots of a polynomial in its own field, for odd `p`.

use super::interface::{FiniteField, seeded};
use super::poly::FieldPoly;
use super::quotient::Quotient;

impl<F: FiniteField> FieldPoly<F> {
    /// The monic product of `x - root` over the distinct roots of a polynomial that is not constant.
    pub fn split_part(&self, field: &F) -> Self {
        let monic = self.monic(field);
        let ring = Quotient::new(field, &monic);
        monic.split_part_by(field, &ring.poly(&ring.power_of_x(&field.order())))
    }

    /// The same, given the remainder of `x^q`: it is the `gcd` with `x^q - x`.
    pub fn split_part_by(&self, field: &F, frobenius: &Self) -> Self {
        self.gcd(field, &frobenius.minus(field, &Self::monomial(field, 1)))
    }

    /// Each once.
    pub fn roots(&self, field: &F) -> Vec<F::Element> {
        self.split_part(field).into_roots(field).collect()
    }

    /// Of a monic product of distinct linear factors, one at a time, by Cantor and Zassenhaus's method.
    pub fn into_roots(self, field: &F) -> impl Iterator<Item = F::Element> {
        let mut source = seeded();
        let mut factors = vec![self];
        std::iter::from_fn(move || {
            loop {
                let factor = factors.pop()?;
                let part = match factor.coefficients() {
                    [] | [_] => continue,
                    [constant, _] => return Some(field.negated(constant)),
                    [constant, linear, _] => {
                        let root = field
                            .square_root(&field.sub(&field.square(linear), &field.scaled(constant, 4)))?;
                        Self::new(vec![
                            field.divide(&field.add(linear, &root), &field.integer(2))?,
                            field.one(),
                        ])
                    }
                    _ => {
                        // About half of the shifted roots are squares.
                        let ring = Quotient::new(field, &factor);
                        let shifted = ring.element(&Self::new(vec![field.random(&mut source), field.one()]));
                        let signs = ring.poly(&ring.pow(&shifted, &(field.order() >> 1)));
                        factor.gcd(field, &signs.minus(field, &Self::monomial(field, 0)))
                    }
                };
                factors.extend([factor.quotient(field, &part), part]);
            }
        })
    }
}
