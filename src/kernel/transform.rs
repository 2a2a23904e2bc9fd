//! The number-theoretic transform modulo one prime `q`.
//!
//! Lengths are `2^k` or `3 * 2^k` points, with `k >= 4`. Inputs and outputs are at most `2q` in
//! size. The first `2^j` points of a transform are the transform of the input modulo `x^(2^j) - 1`.

use super::lanes::{Lanes, Modulus, Quad, floats};
use super::prime::Twiddles;

/// Blocks of this many vectors fit in the first-level cache and are done level by level.
const CACHED_QUADS: usize = 512;

#[derive(Clone, Copy)]
pub struct Transform<'a, V> {
    pub modulus: Modulus<V>,
    pub twiddles: &'a Twiddles,
}

#[inline(always)]
fn halves(block: &mut [Quad], half: usize) -> (&mut [Quad], &mut [Quad]) {
    let (low, high) = block.split_at_mut(half);
    (low, &mut high[..half])
}

#[inline(always)]
fn quarters(block: &mut [Quad], quarter: usize) -> [&mut [Quad]; 4] {
    let (low, high) = halves(block, 2 * quarter);
    let ((a, b), (c, d)) = (halves(low, quarter), halves(high, quarter));
    [a, b, c, d]
}

#[inline(always)]
fn thirds(block: &mut [Quad], third: usize) -> [&mut [Quad]; 3] {
    let (a, rest) = block.split_at_mut(third);
    let (b, c) = halves(rest, third);
    [a, b, c]
}

impl<V: Lanes> Transform<'_, V> {
    #[inline(always)]
    fn load(self, [a, b, c, d]: &[&mut Quad; 4]) -> [V; 4] {
        let v = self.modulus.value;
        [v.load(**a), v.load(**b), v.load(**c), v.load(**d)]
    }

    #[inline(always)]
    fn store([a, b, c, d]: [&mut Quad; 4], x: [V; 4]) {
        (*a, *b, *c, *d) = (x[0].quad(), x[1].quad(), x[2].quad(), x[3].quad());
    }

    #[inline(always)]
    fn roots(self, block: usize) -> [V; 3] {
        let (v, w) = (self.modulus.value, self.twiddles);
        [v.splat(floats(&w.whole)[block]), v.splat(floats(&w.even)[block]), v.splat(floats(&w.odd)[block])]
    }

    #[inline(always)]
    fn butterfly<const FORWARD: bool>(self, [a, b, c, d]: [V; 4], w: [V; 3]) -> [V; 4] {
        let q = self.modulus;
        if FORWARD {
            let (a, c, d) = (q.reduce(a), q.mul(c, w[0]), q.mul(d, w[0]));
            let (sum, difference) = (a + c, a - c);
            let (even, odd) = (q.mul(b + d, w[1]), q.mul(b - d, w[2]));
            [sum + even, sum - even, difference + odd, difference - odd]
        } else {
            let (low, high) = (a + b, c + d);
            let (even, odd) = (q.mul(a - b, w[1]), q.mul(c - d, w[2]));
            [q.reduce(low + high), even + odd, q.mul(low - high, w[0]), q.mul(even - odd, w[0])]
        }
    }

    /// Two levels on each block of `size` vectors; `first` is the index of the first block.
    #[inline(always)]
    fn pass<const FORWARD: bool>(self, data: &mut [Quad], size: usize, first: usize) {
        for offset in 0..data.len() >> size.ilog2() {
            let (roots, [a, b, c, d]) =
                (self.roots(first + offset), quarters(&mut data[offset * size..], size / 4));
            for k in 0..size / 4 {
                let places = [&mut a[k], &mut b[k], &mut c[k], &mut d[k]];
                let values = self.butterfly::<FORWARD>(self.load(&places), roots);
                Self::store(places, values);
            }
        }
    }

    /// The two levels inside a vector. The spectrum stays transposed in squares of 16 points.
    #[inline(always)]
    fn inner_pass<const FORWARD: bool>(self, data: &mut [Quad], first: usize) {
        let (v, w, len) = (self.modulus.value, self.twiddles, data.len());
        let (squares, len) = (data.as_chunks_mut::<4>().0, len / 4);
        let (whole, even, odd) = (&w.whole[first..][..len], &w.even[first..][..len], &w.odd[first..][..len]);
        for k in 0..len {
            let roots = [v.load(whole[k]), v.load(even[k]), v.load(odd[k])];
            let [a, b, c, d] = &mut squares[k];
            let places = [a, b, c, d];
            let values = if FORWARD {
                self.butterfly::<true>(V::transpose(self.load(&places)), roots)
            } else {
                V::transpose(self.butterfly::<false>(self.load(&places), roots))
            };
            Self::store(places, values);
        }
    }

    /// One level on a whole block.
    #[inline(always)]
    fn halve<const FORWARD: bool>(self, data: &mut [Quad], block: usize) {
        let (q, v) = (self.modulus, self.modulus.value);
        let root = self.roots(block)[0];
        let (low, high) = halves(data, data.len() / 2);
        for k in 0..low.len() {
            let (low, high) = (&mut low[k], &mut high[k]);
            let (a, b) = (v.load(*low), v.load(*high));
            let (a, b) = if FORWARD {
                let (a, b) = (q.reduce(a), q.mul(b, root));
                (a + b, a - b)
            } else {
                (q.reduce(a + b), q.mul(a - b, root))
            };
            (*low, *high) = (a.quad(), b.quad());
        }
    }

    /// The largest power of four in a length, and the piece size that is done in cache.
    fn sizes(len: usize) -> (usize, usize) {
        let top = 1 << (len.ilog2() & !1);
        (top, top.min(1 << (CACHED_QUADS.ilog2() & !1)))
    }

    /// Depth first: a large block's pass runs just before the first piece inside it.
    #[inline(always)]
    fn forward_block(self, data: &mut [Quad], block: usize) {
        let (len, (top, piece)) = (data.len(), Self::sizes(data.len()));
        if top < len {
            self.halve::<true>(data, block);
        }
        for start in (0..len >> piece.ilog2()).map(|index| index * piece) {
            let place = block * len + start;
            let mut size = top;
            while size >= 4 {
                if start & (size - 1) == 0 {
                    let part = &mut data[start..start + size.max(piece)];
                    self.pass::<true>(part, size, place >> size.ilog2());
                }
                size /= 4;
            }
            self.inner_pass::<true>(&mut data[start..start + piece], place / 4);
        }
    }

    #[inline(always)]
    fn inverse_block(self, data: &mut [Quad], block: usize) {
        let (len, (top, piece)) = (data.len(), Self::sizes(data.len()));
        for start in (0..len >> piece.ilog2()).map(|index| index * piece) {
            let end = start + piece;
            self.inner_pass::<false>(&mut data[start..end], (block * len + start) / 4);
            let mut size = 4;
            while size <= top && end & (size - 1) == 0 {
                let start = end - size.max(piece);
                let first = (block * len + start) >> size.ilog2();
                self.pass::<false>(&mut data[start..end], size, first);
                size *= 4;
            }
        }
        if top < len {
            self.halve::<false>(data, block);
        }
    }

    /// `filled` vectors of the input may be non-zero.
    #[inline(always)]
    pub fn forward(self, data: &mut [Quad], filled: usize) {
        let (q, v, len) = (self.modulus, self.modulus.value, data.len());
        let mut size = len;
        if !len.is_power_of_two() {
            // The residues modulo x^m - 1, x^m + 1 and x^m - i.
            size = len / 3;
            let i = self.roots(0)[2];
            let [a, b, c] = thirds(data, size);
            for k in 0..size {
                let (a, b, c) = (&mut a[k], &mut b[k], &mut c[k]);
                let (x, y, z) = (v.load(*a), v.load(*b), v.load(*c));
                (*a, *b, *c) = ((x + z + y).quad(), (x + z - y).quad(), (x - z + q.mul(y, i)).quad());
            }
        } else if len.ilog2() % 2 == 1 && filled <= len / 2 {
            // With a zero upper half the odd level is a copy.
            size = len / 2;
            data.copy_within(..size, size);
        }
        for block in 0..len >> size.ilog2() {
            self.forward_block(&mut data[block * size..][..size], block);
        }
    }

    /// Leaves the input times the next power of two at or above the length.
    #[inline(always)]
    pub fn inverse(self, data: &mut [Quad]) {
        let (q, v, len) = (self.modulus, self.modulus.value, data.len());
        let size = if len.is_power_of_two() { len } else { len / 3 };
        for block in 0..len >> size.ilog2() {
            self.inverse_block(&mut data[block * size..][..size], block);
        }
        if size < len {
            let minus_i = self.roots(0)[2];
            let [a, b, c] = thirds(data, size);
            for k in 0..size {
                let (a, b, c) = (&mut a[k], &mut b[k], &mut c[k]);
                let (x, y, z) = (v.load(*a), v.load(*b), v.load(*c));
                let (sum, difference) = (x + y, x - y);
                let outer = q.reduce(z + z + q.mul(difference, minus_i));
                *a = q.reduce(sum + outer).quad();
                *b = q.reduce(difference + difference).quad();
                *c = q.reduce(sum - outer).quad();
            }
        }
    }
}
