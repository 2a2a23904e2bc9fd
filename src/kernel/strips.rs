//! Sums of long numbers times short ones, the inner loop of the recurrences over `Z_p`.
//!
//! A strip holds four numbers, one vector per digit, behind a tile of zeros that lets a term read
//! it shifted by a few digits.

use super::digits::{Canonical, Grid, Radix};
use super::dot::{DIGIT_TERMS, Dot, TERMS_PER_SETTLE};
use super::lanes::{Lanes, Quad};

#[derive(Clone, Copy)]
pub struct StripLayout {
    pub radix: Radix,
    pub precision: usize,
    pub digits: usize,
    /// Vectors from one strip to the next.
    pub step: usize,
}

impl StripLayout {
    /// The zeros before the lowest digit.
    pub const PADDING: usize = 4;

    pub fn new(radix: Radix, precision: usize) -> Self {
        let digits = radix.digits(precision);
        Self { radix, precision, digits, step: Self::PADDING + digits.next_multiple_of(4) }
    }

    /// The grid of `strips` strips, counted from the first one's lowest digit.
    pub fn grid(self, strips: usize) -> Grid {
        let Self { radix, precision, step, .. } = self;
        Grid { radix, precision, lines: strips, line_step: step, digit_step: 1 }
    }
}

/// One digit of a short coefficient, and the strips that it multiplies.
#[derive(Clone, Copy)]
pub struct StripTerm {
    pub factor: f64,
    /// Which digit of the coefficient this is.
    pub shift: u32,
    pub source: u32,
    /// Which line of strips in the source it multiplies.
    pub line: u32,
}

/// Sets each strip of `out` to the sum of its terms, awaiting a carry. `rows[r]`, sorted by shift,
/// serves `strips_per_row` neighbouring strips.
pub fn combine_strips(
    layout: StripLayout,
    rows: &[Vec<StripTerm>],
    strips_per_row: usize,
    sources: &[&[Quad]],
    out: &mut [Quad],
) {
    dispatch!(|v| {
        let mut strips = out.chunks_exact_mut(layout.step);
        for terms in rows {
            for (index, strip) in strips.by_ref().take(strips_per_row).enumerate() {
                let strip = &mut strip[StripLayout::PADDING..];
                strip.fill(Quad::default());
                for (number, block) in terms.chunks(DIGIT_TERMS).enumerate() {
                    if number > 0 {
                        layout.grid(1).carry_with(v, strip);
                    }
                    add_terms(v, layout, block, sources, (strips_per_row, index), strip);
                }
            }
        }
    })
}

#[inline(always)]
fn add_terms<V: Lanes>(
    v: V,
    layout: StripLayout,
    terms: &[StripTerm],
    sources: &[&[Quad]],
    (strips_per_row, strip_index): (usize, usize),
    strip: &mut [Quad],
) {
    let base = Canonical::new(v, layout.radix.base()).modulus;
    let mut carries = (v.splat(0.0), v.splat(0.0));
    let (line_step, offset) =
        (strips_per_row * layout.step, strip_index * layout.step + StripLayout::PADDING);
    let mut reached = 0;
    for (index, tile) in strip.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let digit = 4 * index;
        while reached < terms.len() && (terms[reached].shift as usize) < digit + 4 {
            reached += 1;
        }
        let mut dot = Dot::new(v);
        for run in terms[..reached].chunks(TERMS_PER_SETTLE) {
            for term in run {
                let start = term.line as usize * line_step + offset + digit - term.shift as usize;
                let source = &sources[term.source as usize][start..start + 4];
                dot.add(term.factor, &source.as_chunks::<4>().0[0]);
            }
            dot.settle();
        }
        for (i, quad) in tile.iter_mut().enumerate() {
            let [low, middle, high] = dot.digits(i, base);
            *quad = (v.load(*quad) + low + carries.0).quad();
            carries = (carries.1 + middle, high);
        }
    }
    // What spilled past the last digit would grow from step to step.
    strip[layout.digits..].fill(Quad::default());
}
