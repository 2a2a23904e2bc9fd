//! Polynomials of low degree over a finite field.

use super::finite::Gf;
use super::poly::Poly;
use super::unramified::Prepared;

/// Coefficients, lowest first, with no leading zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FieldPoly(Vec<Poly>);

impl FieldPoly {
    pub fn new(mut coefficients: Vec<Poly>) -> Self {
        while coefficients.last().is_some_and(Poly::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn constant(value: Poly) -> Self {
        Self::new(vec![value])
    }

    pub fn coefficients(&self) -> &[Poly] {
        &self.0
    }

    /// The degree plus one; zero for the zero polynomial.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, field: &Gf, index: usize) -> Poly {
        self.0.get(index).cloned().unwrap_or_else(|| field.zero())
    }

    pub fn map(&self, change: impl FnMut(&Poly) -> Poly) -> Self {
        Self::new(self.0.iter().map(change).collect())
    }

    pub fn plus(&self, other: &Self) -> Self {
        let (long, short) = if self.len() >= other.len() { (self, other) } else { (other, self) };
        let sum = |(i, c): (usize, &Poly)| short.0.get(i).map_or_else(|| c.clone(), |d| c + d);
        Self::new(long.0.iter().enumerate().map(sum).collect())
    }

    pub fn minus(&self, other: &Self) -> Self {
        let entry = |i: usize| match (self.0.get(i), other.0.get(i)) {
            (Some(a), Some(b)) => Some(a - b),
            (a, b) => a.cloned().or_else(|| b.map(|b| -b)),
        };
        Self::new((0..).map_while(entry).collect())
    }

    pub fn scaled(&self, factor: i64) -> Self {
        self.map(|c| c.scaled(factor))
    }

    pub fn derivative(&self) -> Self {
        Self::new(self.0.iter().enumerate().skip(1).map(|(i, c)| c.scaled(i as i64)).collect())
    }

    /// `x^degree` times the polynomial at `1 / x`.
    pub fn reversed(&self, field: &Gf, degree: usize) -> Self {
        Self::new((0..=degree).rev().map(|i| self.get(field, i)).collect())
    }

    fn prepared(&self, field: &Gf) -> Vec<Prepared> {
        self.0.iter().map(|c| field.prepare(c)).collect()
    }

    pub fn times(&self, field: &Gf, other: &Self) -> Self {
        self.times_from(field, other, 0)
    }

    /// The product, with zeros below `x^start`.
    pub fn times_from(&self, field: &Gf, other: &Self, start: usize) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::default();
        }
        let (a, b) = (self.prepared(field), other.prepared(field));
        let entry =
            |k: usize| if k < start { field.zero() } else { field.dot(&convolution_pairs(&a, &b, k)) };
        Self::new((0..a.len() + b.len() - 1).map(entry).collect())
    }

    pub fn times_element(&self, field: &Gf, factor: &Poly) -> Self {
        let factor = field.prepare(factor);
        self.map(|c| field.mul_prepared(c, &factor))
    }

    pub fn evaluate(&self, field: &Gf, at: &Poly) -> Poly {
        let Some((top, rest)) = self.0.split_last() else { return field.zero() };
        let at = field.prepare(at);
        rest.iter().rev().fold(top.clone(), |value, c| &field.mul_prepared(&value, &at) + c)
    }

    /// The substitution `x -> x + shift`.
    pub fn translated(&self, field: &Gf, shift: &Poly) -> Self {
        let (mut coefficients, prepared) = (self.0.clone(), field.prepare(shift));
        for start in (0..self.len().saturating_sub(1)).filter(|_| !shift.is_zero()) {
            for i in (start..self.len() - 1).rev() {
                coefficients[i] = &coefficients[i] + &field.mul_prepared(&coefficients[i + 1], &prepared);
            }
        }
        Self(coefficients)
    }

    /// The inverse of the leading coefficient, unless that is 1 or missing.
    fn normaliser(&self, field: &Gf) -> Option<Poly> {
        let lead = self.0.last().filter(|lead| lead.used_len() > 1 || lead.small(0) != 1)?;
        field.residue_inverse(lead)
    }

    pub fn monic(&self, field: &Gf) -> Self {
        self.normaliser(field).map_or_else(|| self.clone(), |factor| self.times_element(field, &factor))
    }

    /// The quotient by a non-zero divisor, and the remainder if it is wanted.
    fn divide(&self, field: &Gf, divisor: &Self, with_remainder: bool) -> (Self, Self) {
        if self.len() < divisor.len() {
            return (Self::default(), self.clone());
        }
        let (degree, normaliser) = (divisor.len() - 1, divisor.normaliser(field));
        let len = self.len() - degree;
        let used = if with_remainder { degree } else { degree.min(len - 1) };
        // Both lists run from the top down, and each coefficient is reduced once.
        let lower: Vec<_> = divisor.0[..degree].iter().rev().take(used).map(|c| field.prepare(c)).collect();
        let (mut prepared, mut found) = (Vec::new(), Vec::new());
        for (k, c) in self.0.iter().rev().enumerate().take(if with_remainder { self.len() } else { len }) {
            let pairs = if k > 0 { convolution_pairs(&prepared, &lower, k - 1) } else { Vec::new() };
            let mut value = c - &field.dot(&pairs);
            if k < len {
                value = normaliser.as_ref().map(|factor| field.mul(&value, factor)).unwrap_or(value);
                prepared.push(field.prepare(&value));
            }
            found.push(value);
        }
        found.reverse();
        let quotient = found.split_off(found.len() - len);
        (Self::new(quotient), Self::new(found))
    }

    pub fn quotient(&self, field: &Gf, divisor: &Self) -> Self {
        self.divide(field, divisor, false).0
    }

    pub fn remainder(&self, field: &Gf, divisor: &Self) -> Self {
        self.divide(field, divisor, true).1
    }

    /// Whether the two have no common root. Scaling in place of division avoids inverses.
    pub fn coprime(&self, field: &Gf, other: &Self) -> bool {
        let (mut long, mut short) = (self.clone(), other.clone());
        while short.len() > 1 {
            let lower = short.prepared(field);
            while let Some(gap) = long.len().checked_sub(short.len()) {
                let (lead, top) = (&lower[short.len() - 1], field.prepare(&-&long.0[long.len() - 1]));
                let entry = |(i, c): (usize, &Poly)| match i.checked_sub(gap) {
                    Some(j) => field.dot(&[(&field.prepare(c), lead), (&lower[j], &top)]),
                    None => field.mul_prepared(c, lead),
                };
                long = Self::new(long.0[..long.len() - 1].iter().enumerate().map(entry).collect());
            }
            std::mem::swap(&mut long, &mut short);
        }
        short.len() == 1 || long.len() == 1
    }

    /// `self / divisor` modulo a monic `modulus`, if the two are coprime.
    pub fn quotient_modulo(&self, field: &Gf, divisor: &Self, modulus: &Self) -> Option<Self> {
        let (gcd, inverse) = modulus.gcd_cofactor(field, &divisor.remainder(field, modulus));
        (gcd.len() == 1)
            .then(|| self.remainder(field, modulus).times(field, &inverse).remainder(field, modulus))
    }

    /// The monic `gcd`, and `s` with `s other = gcd` modulo `self`.
    pub fn gcd_cofactor(&self, field: &Gf, other: &Self) -> (Self, Self) {
        let mut last = (self.clone(), Self::default());
        let mut next = (other.clone(), Self::constant(field.one()));
        while !next.0.is_zero() && last.0.len() != 1 {
            if next.0.len() == 1 {
                last = next;
                break;
            }
            let (quotient, rest) = last.0.divide(field, &next.0, true);
            let cofactor = last.1.minus(&quotient.times(field, &next.1));
            (last, next) = (next, (rest, cofactor));
        }
        match last.0.normaliser(field) {
            Some(factor) => (last.0.times_element(field, &factor), last.1.times_element(field, &factor)),
            None => last,
        }
    }
}

/// The pairs `(a[i], b[k - i])`.
fn convolution_pairs<'a>(
    a: &'a [Prepared],
    b: &'a [Prepared],
    k: usize,
) -> Vec<(&'a Prepared, &'a Prepared)> {
    ((k + 1).saturating_sub(b.len())..a.len().min(k + 1)).map(|i| (&a[i], &b[k - i])).collect()
}
