//! Euclid's algorithm for polynomials over `F_p`.

use super::digits::{Canonical, invert_modulo};
use super::lanes::{Lanes, Quad};

/// Where Euclid's algorithm on `(a, b)` stopped.
pub struct Euclid {
    /// The last non-zero remainder reached.
    pub remainder: Vec<f64>,
    /// Its multiplier of `b`, if that was asked for.
    pub cofactor: Vec<f64>,
    /// The multiplier of `b` in the remainder after it.
    pub next_cofactor: Vec<f64>,
    /// The resultant, if the run went to the end.
    pub resultant: i64,
}

/// Zeros on both sides of the coefficients let whole vectors run over either end.
const MARGIN: usize = 8;

struct Operand {
    data: Vec<f64>,
    len: usize,
}

impl Operand {
    fn new(coefficients: &[f64], room: usize) -> Self {
        let mut data = vec![0.0; room + 3 * MARGIN];
        data[MARGIN..][..coefficients.len()].copy_from_slice(coefficients);
        let mut operand = Self { data, len: coefficients.len() };
        operand.trim();
        operand
    }

    #[inline(always)]
    fn trim(&mut self) {
        while self.len > 0 && self.top(0) == 0.0 {
            self.len -= 1;
        }
    }

    #[inline(always)]
    fn top(&self, below: usize) -> f64 {
        self.data[MARGIN + self.len - 1 - below]
    }

    /// Subtracts `(high x + low) x^shift other`.
    #[inline(always)]
    fn subtract<V: Lanes>(&mut self, p: Canonical<V>, [low, high]: [f64; 2], shift: usize, other: &Self) {
        if other.len == 0 {
            return;
        }
        let v = p.modulus.value;
        // Starting on a multiple of four keeps each load on the store of the step before.
        let (skew, count) = (shift % 4, (other.len + 1 + shift % 4).next_multiple_of(4));
        let target = self.data[MARGIN + shift - skew..][..count].as_chunks_mut::<4>().0;
        let level = other.data[MARGIN - skew..][..count].as_chunks::<4>().0;
        let raised = other.data[MARGIN - skew - 1..][..count].as_chunks::<4>().0;
        for k in 0..count / 4 {
            let value = v.splat(low).neg_mul_add(v.load(Quad(level[k])), v.load(Quad(target[k])));
            target[k] = p.divide(v.splat(high).neg_mul_add(v.load(Quad(raised[k])), value)).1.quad().0;
        }
        self.len = self.len.max(other.len + shift + 1);
        self.trim();
    }

    fn coefficients(&self) -> Vec<f64> {
        self.data[MARGIN..][..self.len].to_vec()
    }
}

#[inline(always)]
fn reduce<V: Lanes>(p: Canonical<V>, x: f64) -> f64 {
    p.divide(p.modulus.value.splat(x)).1.quad().0[0]
}

/// Divides until a remainder has at most `stop` coefficients. Needs `p < 2^24`, balanced
/// coefficients and `deg a >= deg b`.
pub fn euclid(prime: usize, a: &[f64], b: &[f64], stop: usize, with_cofactors: bool) -> Euclid {
    let room = a.len().max(b.len());
    let mut rests = (Operand::new(a, room), Operand::new(b, room));
    let one: &[f64] = if with_cofactors { &[1.0] } else { &[] };
    let mut cofactors = (Operand::new(&[], room), Operand::new(one, room));
    let mut resultant = 1.0;
    dispatch!(|v| {
        let p = Canonical::new(v, prime as i64);
        while rests.1.len > stop {
            let (lead, before) = (rests.1.top(0), rests.0.len);
            let inverse =
                if lead.abs() == 1.0 { lead } else { invert_modulo(lead as i64, prime as i64) as f64 };
            while rests.0.len >= rests.1.len {
                // Two terms of the quotient at once, which is usually all of it.
                let gap = rests.0.len - rests.1.len;
                let first = reduce(p, rests.0.top(0) * inverse);
                let second = reduce(p, reduce(p, rests.0.top(1) - first * rests.1.top(1)) * inverse);
                let (terms, shift) = if gap == 0 { ([first, 0.0], 0) } else { ([second, first], gap - 1) };
                rests.0.subtract(p, terms, shift, &rests.1);
                cofactors.0.subtract(p, terms, shift, &cofactors.1);
            }
            for _ in rests.0.len.max(1)..before {
                resultant = reduce(p, resultant * lead);
            }
            if before.is_multiple_of(2) && rests.1.len.is_multiple_of(2) {
                resultant = -resultant;
            }
            std::mem::swap(&mut rests.0, &mut rests.1);
            std::mem::swap(&mut cofactors.0, &mut cofactors.1);
        }
    });
    Euclid {
        resultant: if rests.0.len == 1 { resultant as i64 } else { 0 },
        remainder: rests.0.coefficients(),
        cofactor: cofactors.0.coefficients(),
        next_cofactor: cofactors.1.coefficients(),
    }
}
