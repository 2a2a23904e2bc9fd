//! `F_p[y] / phi` over a prime field of words, by schoolbook products. It suits a small degree.

use std::sync::Arc;

use num_bigint::BigUint;
use smallvec::SmallVec;

use super::interface::{FiniteField, mixed};
use super::poly::FieldPoly;
use super::prime::{Coordinates, Prime, trimmed};

/// Exactly `n` coefficients, lowest first.
type Vector<P> = SmallVec<[<P as FiniteField>::Element; 4]>;

#[derive(Clone, Debug, PartialEq)]
pub struct ExtensionField<P: FiniteField>(Arc<Tables<P>>);

#[derive(Debug, PartialEq)]
struct Tables<P: FiniteField> {
    prime_field: P,
    modulus: FieldPoly<P>,
    /// Entry `k` lists the coefficient of `y^k` in each of `y^n, ..., y^(2n - 2)`, without its zeros.
    overflows: Vec<Vec<(usize, P::Element)>>,
}

impl<P: FiniteField<Factor = <P as FiniteField>::Element>> ExtensionField<P> {
    /// The modulus is monic and irreducible.
    pub fn new(prime_field: P, modulus: &[BigUint]) -> Self {
        let modulus = FieldPoly::new(modulus.chunks(1).map(|c| prime_field.element(c)).collect());
        let degree = modulus.len() - 1;
        let mut overflows = vec![Vec::new(); degree];
        let mut power = FieldPoly::monomial(&prime_field, degree - 1);
        for excess in 0..degree - 1 {
            power = power
                .times(&prime_field, &FieldPoly::monomial(&prime_field, 1))
                .remainder(&prime_field, &modulus);
            for (column, c) in overflows.iter_mut().zip(power.coefficients()).filter(|(_, c)| !P::is_zero(c))
            {
                column.push((excess, c.clone()));
            }
        }
        Self(Arc::new(Tables { prime_field, modulus, overflows }))
    }

    pub fn modulus(&self) -> Coordinates {
        self.0.modulus.flat_coordinates(&self.0.prime_field)
    }

    fn padded(&self, coefficients: impl Iterator<Item = P::Element>) -> Vector<P> {
        coefficients.chain(std::iter::repeat(self.0.prime_field.zero())).take(self.degree()).collect()
    }

    /// The sum of the products, by one reduction modulo `p` for each of its `2n - 1` coefficients.
    #[inline]
    fn convolve(&self, pairs: &[(&Vector<P>, &Vector<P>)]) -> Vector<P> {
        let Tables { prime_field, overflows, .. } = &*self.0;
        let degree = overflows.len();
        let terms = |k: usize| {
            let span = (k + 1).saturating_sub(degree)..degree.min(k + 1);
            pairs.iter().flat_map(move |(a, b)| a[span.clone()].iter().zip(b[span.clone()].iter().rev()))
        };
        let high: Vector<P> =
            (degree..2 * degree - 1).map(|k| prime_field.sum_of_products(terms(k))).collect();
        let folded = |k: usize| overflows[k].iter().map(|(excess, c)| (&high[*excess], c));
        (0..degree).map(|k| prime_field.sum_of_products(terms(k).chain(folded(k)))).collect()
    }
}

impl<P: FiniteField<Factor = <P as FiniteField>::Element>> FiniteField for ExtensionField<P> {
    type Element = Vector<P>;
    type Factor = Vector<P>;

    fn characteristic(&self) -> Prime {
        self.0.prime_field.characteristic()
    }

    fn degree(&self) -> usize {
        self.0.overflows.len()
    }

    fn element(&self, coordinates: &[BigUint]) -> Vector<P> {
        self.padded(coordinates.chunks(1).map(|c| self.0.prime_field.element(c)))
    }

    fn coordinates(&self, element: &Vector<P>) -> Coordinates {
        trimmed(element.iter().map(|c| self.0.prime_field.coordinates(c).pop().unwrap_or_default()).collect())
    }

    fn integer(&self, value: i64) -> Vector<P> {
        self.padded(std::iter::once(self.0.prime_field.integer(value)))
    }

    fn is_zero(element: &Vector<P>) -> bool {
        element.iter().all(P::is_zero)
    }

    fn add(&self, a: &Vector<P>, b: &Vector<P>) -> Vector<P> {
        a.iter().zip(b).map(|(a, b)| self.0.prime_field.add(a, b)).collect()
    }

    fn sub(&self, a: &Vector<P>, b: &Vector<P>) -> Vector<P> {
        a.iter().zip(b).map(|(a, b)| self.0.prime_field.sub(a, b)).collect()
    }

    fn mul(&self, a: &Vector<P>, b: &Vector<P>) -> Vector<P> {
        self.convolve(&[(a, b)])
    }

    fn inverse(&self, element: &Vector<P>) -> Option<Vector<P>> {
        let (gcd, inverse) =
            self.0.modulus.gcd_cofactor(&self.0.prime_field, &FieldPoly::new(element.to_vec()));
        (gcd.len() == 1).then(|| self.padded(inverse.coefficients().iter().cloned()))
    }

    fn factor(&self, element: Vector<P>) -> Vector<P> {
        element
    }

    fn sum_of_products<'a>(
        &self,
        pairs: impl IntoIterator<Item = (&'a Vector<P>, &'a Vector<P>)>,
    ) -> Vector<P> {
        self.convolve(&pairs.into_iter().collect::<SmallVec<[_; 8]>>())
    }

    /// That of the norm, which is a resultant.
    fn character(&self, element: &Vector<P>) -> i64 {
        let prime_field = &self.0.prime_field;
        prime_field.character(&self.0.modulus.resultant(prime_field, &FieldPoly::new(element.to_vec())))
    }

    fn fingerprint(&self, element: &Vector<P>) -> u64 {
        element.iter().map(|c| self.0.prime_field.fingerprint(c)).fold(0, mixed)
    }

    fn is_binary(&self) -> bool {
        false
    }
}
