//! Exact sums of products of doubles, sixteen at a time.

use super::lanes::{Lanes, Modulus, Quad};

/// Sixteen neighbouring doubles: four independent sums hide the latency of a multiplication.
pub type Tile = [Quad; 4];

/// A sum of this many products of a digit (`2^45`) and a residue (`2^48.5`) stays below `2^101`.
pub const DIGIT_TERMS: usize = 168;
/// The same for products of two residues of at most `2^48`.
pub const RESIDUE_TERMS: usize = 28;
/// Each term adds at most `2^49` to the low part, which must stay below `2^53`.
pub const TERMS_PER_SETTLE: usize = 14;

/// Adding this pins the high part's last place at `2^50`.
const ANCHOR: f64 = (3u128 << 101) as f64;

/// `WIDTH` vectors of sums, each held exactly as `high - ANCHOR + low`.
pub struct Dot<V, const WIDTH: usize = 4> {
    high: [V; WIDTH],
    low: [V; WIDTH],
}

impl<V: Lanes, const WIDTH: usize> Dot<V, WIDTH> {
    #[inline(always)]
    pub fn new(lanes: V) -> Self {
        Self { high: [lanes.splat(ANCHOR); WIDTH], low: [lanes.splat(0.0); WIDTH] }
    }

    /// The sum of `factors[i] * tiles[i]`.
    #[inline(always)]
    pub fn of(lanes: V, factors: &[f64], tiles: &[[Quad; WIDTH]]) -> Self {
        let (mut dot, tiles, mut done) = (Self::new(lanes), &tiles[..factors.len()], 0);
        while done < factors.len() {
            let end = factors.len().min(done + TERMS_PER_SETTLE);
            for i in done..end {
                dot.add(factors[i], &tiles[i]);
            }
            dot.settle();
            done = end;
        }
        dot
    }

    #[inline(always)]
    pub fn add(&mut self, factor: f64, tile: &[Quad; WIDTH]) {
        let factor = self.low[0].splat(factor);
        for i in 0..WIDTH {
            let value = factor.load(tile[i]);
            let high = factor.mul_add(value, self.high[i]);
            self.low[i] = self.low[i] + factor.mul_add(value, self.high[i] - high);
            self.high[i] = high;
        }
    }

    /// Brings each low part back to at most `2^49`.
    #[inline(always)]
    pub fn settle(&mut self) {
        for i in 0..WIDTH {
            let high = self.high[i] + self.low[i];
            self.low[i] = self.low[i] - (high - self.high[i]);
            self.high[i] = high;
        }
    }

    /// The quotient and the remainder (below `2^50.1`) of the settled sums in one vector.
    #[inline(always)]
    pub fn divide(&self, i: usize, modulus: Modulus<V>) -> (V, V) {
        let (quotient, rest) = modulus.divide(self.high[i] - modulus.value.splat(ANCHOR));
        (quotient, rest + self.low[i])
    }

    /// The same sums as three digits awaiting a carry, lowest first.
    #[inline(always)]
    pub fn digits(&self, i: usize, base: Modulus<V>) -> [V; 3] {
        let (quotient, low) = self.divide(i, base);
        let (high, middle) = base.divide(quotient);
        [low, middle, high]
    }
}

/// Sets `out` to `factors . tiles` modulo a prime, `block` terms at a time. The sums end at most half
/// the prime in size.
#[inline(always)]
pub fn dot_modulo<V: Lanes>(q: Modulus<V>, factors: &[f64], tiles: &[Tile], block: usize, out: &mut [Quad]) {
    let (mut sums, mut done) = ([q.value.splat(0.0); 4], 0);
    while done < factors.len() {
        let end = factors.len().min(done + block);
        let dot = Dot::of(q.value, &factors[done..end], &tiles[done..]);
        for i in 0..4 {
            sums[i] = q.reduce(dot.divide(i, q).1 + sums[i]);
        }
        done = end;
    }
    out[..4].copy_from_slice(&[sums[0].quad(), sums[1].quad(), sums[2].quad(), sums[3].quad()]);
}
