//! Matrices over `Z_q` at many points at once. A `ZpPoly` here is a row of values, one for each point.

use smallvec::SmallVec;

use super::matrix::Matrix;
use super::poly::{ZpPoly, ZqElement};
use super::unramified::Ring;
use crate::kernel::{Planes, map_range};

/// A constant is this many equal values, which the kernel repeats along a row.
const TILE: usize = 16;

/// The coordinates of an element of `Z_q`, without those at the end that are zero at every point.
pub type Rows = Vec<ZpPoly>;
type Pairs<'a> = SmallVec<[(&'a Planes, &'a Planes); 16]>;

#[derive(Clone)]
pub struct Samples {
    pub len: usize,
    pub matrix: Matrix<Rows>,
}

/// `constant + x slope`.
pub struct LinearMatrix {
    constant: Matrix<Rows>,
    slope: Matrix<Rows>,
}

/// `Z_q`, acting point by point.
pub struct Pointwise<'a> {
    pub ring: &'a Ring,
    /// `y^n, ..., y^(2n - 2)`.
    overflows: Vec<Rows>,
}

fn constant_rows(element: &ZqElement) -> Rows {
    (0..element.used_len()).map(|i| element.rearranged(TILE, |_| Some(i))).collect()
}

fn sum_of_products(pairs: &Pairs, len: usize) -> ZpPoly {
    ZpPoly::from_planes(Planes::sum_of_products(pairs), len)
}

/// The rows have one length.
pub fn times_row(a: &ZpPoly, b: &ZpPoly) -> ZpPoly {
    ZpPoly::from_planes(Planes::sum_of_products(&[(a.planes(), b.planes())]), a.len())
}

pub fn joined(first: &ZpPoly, second: &ZpPoly) -> ZpPoly {
    let mut row = first.resized(first.len() + second.len());
    row.place(first.len(), second);
    row
}

/// The product of each run of neighbours, for a run whose length is a power of two.
pub fn window_products(row: &ZpPoly, run: usize) -> ZpPoly {
    (0..run.ilog2())
        .map(|level| 1 << level)
        .fold(row.clone(), |row, half| times_row(&row.resized(row.len() - half), &row.slice(half..row.len())))
}

impl Samples {
    pub fn map_rows(&self, len: usize, change: impl Fn(&ZpPoly) -> ZpPoly) -> Self {
        Self { len, matrix: self.matrix.map(|rows| rows.iter().map(&change).collect()) }
    }

    pub fn slice(&self, range: std::ops::Range<usize>) -> Self {
        self.map_rows(range.len(), |row| row.slice(range.clone()))
    }
}

impl LinearMatrix {
    pub fn new(constant: &Matrix, slope: &Matrix) -> Self {
        Self { constant: constant.map(constant_rows), slope: slope.map(constant_rows) }
    }

    /// The values at some points, each times its scale.
    pub fn at(&self, points: &ZpPoly, scales: &ZpPoly) -> Samples {
        let scaled_points = times_row(points, scales);
        let entry = |i: usize, j: usize| {
            let terms = [(scales, &self.constant[(i, j)]), (&scaled_points, &self.slope[(i, j)])];
            let coordinate = |k: usize| {
                let pairs: Pairs = terms
                    .iter()
                    .filter_map(|(row, factor)| Some((row.planes(), factor.get(k)?.planes())))
                    .collect();
                (!pairs.is_empty()).then(|| sum_of_products(&pairs, points.len()))
            };
            (0..).map_while(coordinate).collect()
        };
        Samples { len: points.len(), matrix: Matrix::from_fn(self.slope.rows(), self.slope.columns, entry) }
    }
}

impl<'a> Pointwise<'a> {
    pub fn new(ring: &'a Ring) -> Self {
        let overflows =
            (ring.degree()..2 * ring.degree() - 1).map(|k| constant_rows(&ring.generator_power(k)));
        Self { ring, overflows: overflows.collect() }
    }

    /// From integers below `2^50`.
    pub fn row(&self, values: impl Iterator<Item = i64>) -> ZpPoly {
        ZpPoly::from_integers(self.ring.radix(), &values.collect::<Vec<_>>(), self.ring.precision())
    }

    /// By one inversion and a tree of products. `None` unless every value is a unit.
    pub fn inverses(&self, row: &ZpPoly) -> Option<ZpPoly> {
        if row.len() == 1 {
            return Some(self.ring.inverse(&row.resized(self.ring.degree()))?.resized(1));
        }
        let half = row.len().div_ceil(2);
        let low = row.resized(half);
        let mut high = row.slice(half..2 * half);
        if row.len() % 2 == 1 {
            high.plane_mut(0)[half - 1] = 1.0;
        }
        let of_products = self.inverses(&times_row(&low, &high))?;
        Some(joined(
            &times_row(&of_products, &high),
            &times_row(&of_products, &low).resized(row.len() - half),
        ))
    }

    /// Entry `(i, j)` of a product.
    fn entry(&self, a: &Samples, b: &Samples, i: usize, j: usize) -> Rows {
        let factors = || (0..a.matrix.columns).map(|k| (&a.matrix[(i, k)], &b.matrix[(k, j)]));
        let convolution = |power: usize| {
            let mut pairs = Pairs::new();
            for (first, second) in factors() {
                let span = (power + 1).saturating_sub(second.len())..first.len().min(power + 1);
                pairs.extend(span.map(|k| (first[k].planes(), second[power - k].planes())));
            }
            pairs
        };
        let high: Rows = (self.ring.degree()..)
            .map(convolution)
            .take_while(|pairs| !pairs.is_empty())
            .map(|pairs| sum_of_products(&pairs, a.len))
            .collect();
        let coordinate = |power: usize| {
            let mut pairs = convolution(power);
            let folded = high.iter().zip(&self.overflows);
            pairs.extend(
                folded.filter_map(|(row, overflow)| Some((row.planes(), overflow.get(power)?.planes()))),
            );
            (!pairs.is_empty()).then(|| sum_of_products(&pairs, a.len))
        };
        (0..self.ring.degree()).map_while(coordinate).collect()
    }

    /// `report` is called for each entry, and a `None` from it stops the work.
    pub fn product(
        &self,
        a: &Samples,
        b: &Samples,
        report: impl Fn() -> Option<()> + Sync,
    ) -> Option<Samples> {
        let size = a.matrix.columns;
        let row_cycles = (a.len + 4 * TILE) * self.ring.radix().digits(self.ring.precision()).pow(2) / 2;
        let entries = map_range(size * size, size * self.ring.degree().pow(2) * row_cycles, |index| {
            report().map(|()| self.entry(a, b, index / size, index % size))
        });
        let entries = entries.into_iter().collect::<Option<_>>()?;
        Some(Samples { len: a.len, matrix: Matrix { columns: size, entries } })
    }

    /// The product of the matrices at all the points, later ones on the left.
    pub fn collapsed(&self, mut samples: Samples, report: impl Fn() -> Option<()> + Sync) -> Option<Samples> {
        while samples.len > 1 {
            let half = samples.len.div_ceil(2);
            let every_other =
                |first: usize| samples.map_rows(half, |row| row.rearranged(half, |i| Some(2 * i + first)));
            let mut later = every_other(1);
            if samples.len % 2 == 1 {
                for i in 0..later.matrix.columns {
                    let rows = &mut later.matrix[(i, i)];
                    if rows.is_empty() {
                        rows.push(ZpPoly::zero(self.ring.radix(), half, self.ring.precision()));
                    }
                    rows[0].plane_mut(0)[half - 1] = 1.0;
                }
            }
            samples = self.product(&later, &every_other(0), &report)?;
        }
        Some(samples)
    }

    /// The matrix at the first point.
    pub fn first(&self, samples: &Samples) -> Matrix {
        samples.matrix.map(|rows| {
            let mut element = self.ring.zero();
            rows.iter().enumerate().for_each(|(i, row)| element.set_digits(i, row.digits_at(0)));
            element
        })
    }

    /// Times the inverse of a `1 x 1` matrix over `Z_p`, at one point.
    pub fn over_scalar(&self, samples: &Samples, scalar: &Samples) -> Option<Samples> {
        let inverse = self.inverses(scalar.matrix.entries[0].first()?)?;
        Some(samples.map_rows(1, |row| times_row(row, &inverse)))
    }
}
