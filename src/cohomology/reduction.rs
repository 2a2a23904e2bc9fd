//! Reduction of forms `N dx / (Q^m w)` modulo exact forms, many forms side by side.
//!
//! The horizontal reduction lowers the degree of `N` below `deg Q - 1`. The vertical one lowers the
//! level `m`. Both are recurrences that keep only a few terms, so memory stays quadratic.

use super::lift::{Form, Lift, derivative, scaled, sum};
use crate::error::{Result, certain, check};
use crate::monitor::Watch;
use crate::ring::recurrence::{Engine, History, Sources};
use crate::ring::{Matrix, Poly};

const INTEGRAL: &str = "scaled forms stay integral as they are reduced";
/// Steps between calls to the monitor.
const STEPS_PER_REPORT: usize = 64;

/// With `x^i resultant = A_i Q + B_i Q'`, the matrices whose columns are `A_i` and `2 B_i'`.
pub struct Vertical {
    pub resultant: Poly,
    pub plain: Matrix,
    pub derived: Matrix,
}

impl Vertical {
    /// The leading coefficient of `Q` is a unit.
    pub fn new(lift: &Lift) -> Option<Self> {
        let (series, size) = (lift.series, lift.degree() - 1);
        let (resultant, mut a, mut b) = lift.bezout(&[series.one()])?;
        let (inverse, slope) = (series.inverse(lift.lead())?, derivative(&lift.q));
        let mut columns: Vec<(Form, Form)> = Vec::new();
        for _ in 0..size {
            columns.push((a.clone(), scaled(&derivative(&b), 2)));
            // Multiply by x, and move the multiple of Q Q' that lowers the degrees again.
            let excess = series.mul(&b[size], &inverse);
            a.insert(0, series.zero());
            b.insert(0, series.zero());
            (a, b) = (sum(&a, &lift.times(&slope, &excess)), sum(&b, &lift.times(&lift.q, &-&excess)));
            a.truncate(size);
            b.truncate(size + 1);
        }
        let plain = Matrix::from_fn(size, size, |i, j| columns[j].0[i].clone());
        Some(Self { resultant, plain, derived: Matrix::from_fn(size, size, |i, j| columns[j].1[i].clone()) })
    }

    pub fn precision(&self) -> usize {
        self.resultant.precision().min(self.plain.precision()).min(self.derived.precision())
    }
}

/// Reduces `deg Q - 1` forms at once, one in each column.
pub struct Reducer<'a, E: Engine> {
    engine: &'a E,
    /// The coefficients of `Q`, from the top down.
    reversed: Vec<Poly>,
    vertical_maps: [E::Map; 2],
    watch: Watch<'a>,
    /// Steps done, and steps in all.
    progress: (usize, usize),
}

impl<'a, E: Engine> Reducer<'a, E> {
    pub fn new(
        engine: &'a E,
        q: &[Poly],
        vertical: &Vertical,
        steps: usize,
        watch: Watch<'a>,
    ) -> Result<Self> {
        let one = engine.ring().one();
        let identity = Matrix::diagonal(q.len() - 2, &one);
        let first = engine.map(std::slice::from_ref(&vertical.derived), &one);
        let second = engine.map(&[vertical.plain.clone(), identity], &vertical.resultant);
        let vertical_maps = certain(first.zip(second), "the curve is smooth")?.into();
        Ok(Self {
            engine,
            reversed: q.iter().rev().cloned().collect(),
            vertical_maps,
            watch,
            progress: (0, steps),
        })
    }

    fn count_step(&mut self) -> Result<()> {
        self.progress.0 += 1;
        if self.progress.0.is_multiple_of(STEPS_PER_REPORT) {
            self.watch.advance(self.progress.0, self.progress.1)?;
        }
        Ok(())
    }

    /// `(sum leading[s] sources[s] + sum factor(j) Q_j earlier[j]) / divisor`, for `j` from 1 to `deg Q`.
    fn convolution(&self, leading: &[i64], factor: impl Fn(i64) -> i64, divisor: &Poly) -> Result<E::Map> {
        let leading = leading.iter().map(|&factor| self.engine.ring().integer(factor));
        let factors = leading.chain(self.reversed[1..].iter().zip(1..).map(|(c, j)| c.scaled(factor(j))));
        let factors: Vec<_> = factors.map(|factor| Matrix::diagonal(1, &factor)).collect();
        certain(self.engine.map(&factors, divisor), "the leading coefficient is a unit")
    }

    /// Takes `d(R / (Q^(m-1) w))` off numerators of degree `top`, and gives what is left, by powers
    /// of `x`. `numerator(k, row)` writes their coefficients of `x^(top - k)`, for rising `k`.
    ///
    /// From the top down, with `B = Q R`: `J(k) B_k = 2 N_k - (2m + 1) sum j Q_j R_(k-j)`. In even
    /// degree `J` vanishes once, at the residue at infinity. If the residues cancel in the basis
    /// at this level, that term is dropped. If not, a multiple `T / 2` of `x^g Q^m` is.
    pub fn horizontal(
        &mut self,
        level: usize,
        top: usize,
        residues_cancel: bool,
        mut numerator: impl FnMut(usize, &mut E::Block) -> Result<()>,
    ) -> Result<Matrix> {
        let (engine, ring) = (self.engine, self.engine.ring());
        let (degree, weight) = (self.reversed.len() - 1, 2 * level as i64 + 1);
        let divisor = |k: usize| 2 * (top + 1 - k) as i64 - weight * degree as i64;
        let to_b = self.convolution(&[2, -1], |j| -weight * j, &ring.one())?;
        let over_q = self.convolution(&[1], |_| -1, &self.reversed[0])?;
        let to_power = self.convolution(&[], |j| (level as i64 + 1) * j, &ring.one())?;
        let zero = engine.zero(1, degree - 1);
        let apply = |map: &E::Map,
                     leading: &[&E::Block],
                     earlier: &History<E::Block>,
                     integer: i64,
                     out: &mut E::Block| {
            let sources: Sources<_> =
                leading.iter().copied().chain((0..degree).map(|age| earlier.back(age))).collect();
            check(engine.apply(map, &sources, integer, out), INTEGRAL)
        };
        let (mut row, mut b, mut next) = (zero.clone(), zero.clone(), zero.clone());
        let (mut r, mut t) = (History::new(&zero, degree), History::new(&zero, degree));
        let mut rest = Matrix::diagonal(degree - 1, &ring.zero());
        for k in 0..=top {
            numerator(k, &mut row)?;
            if !residues_cancel && degree.is_multiple_of(2) && divisor(k) < 0 {
                // The power Q^m satisfies theta(Q T) = (m + 1) theta(Q) T.
                apply(&to_power, &[], &t, -divisor(k) / 2, &mut b)?;
                apply(&over_q, &[&b], &t, 1, &mut next)?;
                t.push(&mut next);
            }
            if top - k < degree - 1 {
                let to_rest = self.convolution(&[2, -1], |j| -divisor(k) - weight * j, &ring.integer(2))?;
                apply(&to_rest, &[&row, t.back(0)], &r, 1, &mut b)?;
                (0..degree - 1).for_each(|lane| rest[(top - k, lane)] = engine.get(&b, (0, lane)));
                next.clone_from(&zero);
            } else if divisor(k) == 0 {
                if !residues_cancel {
                    apply(&to_b, &[&row, &zero], &r, 1, &mut b)?;
                    t.push(&mut b);
                }
                apply(&over_q, &[&zero], &r, 1, &mut next)?;
            } else {
                apply(&to_b, &[&row, t.back(0)], &r, divisor(k), &mut b)?;
                apply(&over_q, &[&b], &r, 1, &mut next)?;
            }
            r.push(&mut next);
            self.count_step()?;
        }
        Ok(rest)
    }

    /// Lowers the level of reduced numerators: `N` becomes `A + 2 B' / (2m - 1)`.
    pub fn vertical(&mut self, numerators: &Matrix, from: usize, to: usize) -> Result<Matrix> {
        let (engine, size) = (self.engine, numerators.columns);
        let mut current = engine.block(numerators);
        let (mut derived, mut next) = (current.clone(), current.clone());
        for level in (to + 1..=from).rev() {
            let exact = engine.apply(&self.vertical_maps[0], &[&current], 2 * level as i64 - 1, &mut derived)
                && engine.apply(&self.vertical_maps[1], &[&current, &derived], 1, &mut next);
            check(exact, INTEGRAL)?;
            std::mem::swap(&mut current, &mut next);
            self.count_step()?;
        }
        Ok(Matrix::from_fn(size, size, |i, j| engine.get(&current, (i, j))))
    }
}
