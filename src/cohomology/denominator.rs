//! The least denominator of a connection over `Z_p`. The degree of `K` is proportional to its degree.
//!
//! The coefficients are small integers, so a common factor shows over `Z`. It is divided out
//! exactly, so the result is right modulo `p^N` even if they were too large to be recognised.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::equation::Connection;
use crate::kernel::{Radix, euclid};
use crate::ring::{Poly, Ring};

type Integers = Vec<BigInt>;

/// Past this degree the remainder sequence over `Z` can cost more than it saves.
const MOST_DEGREE: usize = 100;
/// Almost every pair is coprime, which shows at once modulo a prime.
const TEST_PRIME: u32 = 16_777_213;

impl Connection {
    pub fn in_lowest_terms(&self, ring: &Ring) -> Self {
        if ring.degree() > 1 {
            return self.clone();
        }
        // The basis is integral over Z for y^2 = 4f, so a power of 2 clears the denominators.
        let clearing = if ring.prime() == 2 { 0 } else { 2 * self.numerator.columns };
        let integer = |c: &Poly| {
            Poly::from_big(ring.radix(), &[c.coefficient(0) << clearing], c.precision()).coefficient(0)
        };
        let mut polys: Vec<Integers> =
            self.polys().iter().map(|poly| poly.iter().map(integer).collect()).collect();
        if polys[0].len() <= MOST_DEGREE && !polys[1..].iter().any(|poly| surely_coprime(&polys[0], poly)) {
            let factor = polys.iter().cloned().reduce(gcd).unwrap_or_default();
            polys = polys.iter().map(|poly| quotient(poly, &factor)).collect::<Option<_>>().unwrap_or(polys);
        }
        // The denominator is not a multiple of p, so neither is the content.
        let content = content(polys.iter().flatten());
        let element = |c: &BigInt| Poly::from_big(ring.radix(), &[c / &content], ring.precision());
        self.with_polys(polys.iter().map(|poly| poly.iter().map(element).collect()).collect())
    }
}

fn content<'a>(coefficients: impl Iterator<Item = &'a BigInt>) -> BigInt {
    // The binary gcd is slow on operands of unequal size, so a remainder goes first.
    let step =
        |content: BigInt, c: &BigInt| if content.is_zero() { c.abs() } else { content.gcd(&(c % &content)) };
    coefficients.fold(BigInt::zero(), step)
}

fn surely_coprime(a: &[BigInt], b: &[BigInt]) -> bool {
    let [a, b] = [a, b].map(|poly| Poly::from_big(Radix::new(TEST_PRIME), poly, 1).trimmed());
    let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    euclid(TEST_PRIME as usize, long.plane(0), short.plane(0), 0, false).remainder.len() == 1
}

fn primitive(mut poly: Integers) -> Integers {
    poly.truncate(poly.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1));
    let content = content(poly.iter());
    poly.iter().map(|c| c / &content).collect()
}

fn gcd(a: Integers, b: Integers) -> Integers {
    let (mut long, mut short) = (primitive(a), primitive(b));
    while let Some(lead) = short.last() {
        while let Some(gap) = long.len().checked_sub(short.len()) {
            let top = long.pop().unwrap_or_default();
            long.iter_mut().for_each(|c| *c *= lead);
            long[gap..].iter_mut().zip(&short).for_each(|(c, d)| *c -= &top * d);
        }
        (long, short) = (short, primitive(long));
    }
    long
}

/// `None` unless the division is exact.
fn quotient(poly: &[BigInt], divisor: &[BigInt]) -> Option<Integers> {
    let (mut rest, lead) = (poly.to_vec(), divisor.last()?);
    let mut quotient = vec![BigInt::zero(); (poly.len() + 1).saturating_sub(divisor.len())];
    for (gap, term) in quotient.iter_mut().enumerate().rev() {
        *term = &rest[gap + divisor.len() - 1] / lead;
        rest[gap..].iter_mut().zip(divisor).for_each(|(c, d)| *c -= &*term * d);
    }
    rest.iter().all(BigInt::is_zero).then_some(quotient)
}
