//! Estimates of time and memory, from counts of steps. They choose a method and guard the memory
//! limit; no answer depends on them. The constants are fitted to `--timings`, which prints both.

use std::ops::Add;

use crate::cohomology::{DeformationPlan, KedlayaPlan};
use crate::curve::Pencil;
use crate::kernel::{Radix, Shape};
use crate::ring::Budget;
use crate::ring::recurrence::MOST_STRIP_DEGREE;
use crate::zeta::{NormMethod, WeilShape};

/// Seconds per cycle of the kernel's estimates.
const CYCLE: f64 = 0.36e-9;
/// Seconds to multiply a strip's digit by a short factor, and to set up one step of a recurrence.
const STRIP_DIGIT: f64 = 0.5e-9;
const STRIP_STEP: f64 = 150e-9;
/// Seconds per coefficient and point of a naive count.
const NAIVE_STEP: f64 = 3e-9;
/// The kernel has 4096 primes of 49 bits, and a product has twice the bits of its operands.
const MOST_BITS: f64 = 90_000.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub seconds: f64,
    pub bytes: f64,
}

impl Add for Cost {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { seconds: self.seconds + other.seconds, bytes: self.bytes + other.bytes }
    }
}

/// `Z_q` modulo `p^precision`.
#[derive(Clone, Copy)]
struct Size {
    radix: Radix,
    degree: usize,
    precision: usize,
}

impl Size {
    fn new(prime: usize, degree: usize, precision: usize) -> Self {
        Self { radix: Radix::new(prime as u32), degree, precision }
    }

    fn digits(self) -> f64 {
        self.radix.digits(self.precision) as f64
    }

    /// The time of one product, and the memory of one transformed element.
    fn product(self) -> Cost {
        let shape = Shape::new(self.radix, self.precision, 2 * self.degree, 32 * self.degree);
        let too_long = self.radix.bits(self.precision) > MOST_BITS;
        Cost {
            seconds: 6.0 * CYCLE * shape.cycles() as f64,
            bytes: if too_long { f64::INFINITY } else { shape.bytes() as f64 },
        }
    }

    /// The time of one step of a recurrence, and the memory of one block. Each row is a sum of
    /// `terms`, whose factors have `width` digits.
    fn step(self, [rows, columns]: [usize; 2], terms: usize, width: f64) -> Cost {
        let (degree, terms) = (self.degree as f64, terms as f64);
        if self.degree > MOST_STRIP_DEGREE {
            let (product, entries) = (self.product(), (rows * columns) as f64);
            return Cost {
                seconds: entries * product.seconds * (1.0 + terms / 25.0),
                bytes: 1.5 * entries * product.bytes,
            };
        }
        let (strips, digits) =
            ((rows * columns.div_ceil(4)) as f64 * degree, (self.digits() / 4.0).ceil() * 4.0);
        let per_digit = terms * degree * width.clamp(1.0, self.digits() / 2.0 + 1.0) + 16.0;
        Cost {
            seconds: STRIP_STEP + STRIP_DIGIT * strips * digits * per_digit,
            bytes: 32.0 * strips * (digits + 4.0) + 64.0,
        }
    }

    /// The width of a factor: short over `Z_p`, and long once Frobenius has acted on it.
    fn conjugate_width(self) -> f64 {
        if self.degree == 1 { 1.0 } else { self.digits() }
    }
}

pub fn naive(shape: WeilShape) -> Cost {
    let points = (shape.prime as f64).powf((shape.degree * shape.genus) as f64);
    let steps = (shape.genus * (shape.degree + 2) + 4) as f64;
    Cost { seconds: points * steps * NAIVE_STEP, bytes: 12.0 * points }
}

/// The matrix of Frobenius modulo `p^precision`.
fn frobenius_matrix(shape: WeilShape, precision: usize) -> Cost {
    let (prime, degree) = (shape.prime, 2 * shape.genus + 1 + usize::from(shape.prime == 2));
    let plan = KedlayaPlan::new(prime, degree, precision, if prime == 2 { 2 * degree } else { 0 });
    let (size, lanes) = (Size::new(prime, shape.degree, plan.working), degree - 1);
    let horizontal = 2.0 * size.step([1, lanes], degree, 1.0).seconds;
    let vertical = size.step([lanes, lanes], lanes, (degree * shape.degree) as f64 / 10.0);
    let (span, product) = ((prime * degree) as f64, size.product());
    let setup = Cost {
        seconds: 2.0 * degree.pow(3) as f64 * product.seconds,
        bytes: 8.0 * degree.pow(2) as f64 * product.bytes,
    };
    let series = match plan.is_sparse(prime) {
        true => Cost { seconds: span * (plan.terms * (plan.terms + 1) / 2) as f64 * horizontal, bytes: 0.0 },
        false => {
            let step = size.step([1, 1], degree, size.conjugate_width());
            Cost {
                seconds: span * plan.terms as f64 * (horizontal + 3.0 * step.seconds),
                bytes: 3.0 * span * step.bytes,
            }
        }
    };
    setup
        + series
        + Cost { seconds: 2.0 * plan.pole_order as f64 * vertical.seconds, bytes: 4.0 * vertical.bytes }
}

fn norm(shape: WeilShape, method: NormMethod, budget: Budget) -> Cost {
    let product = Size::new(shape.prime, shape.degree, method.precision(shape)).product();
    let (degree, entries) = (shape.degree as f64, (4 * shape.genus * shape.genus) as f64);
    let doublings = |entries: f64| degree.log2() * ((1.2 * (entries + 1.0) * degree).sqrt() + 2.5 * entries);
    let products = match method {
        NormMethod::Matrix => doublings(entries),
        NormMethod::UnitBlock => doublings(entries / 4.0) + 8.0 * entries,
        NormMethod::UnitScalar => 50.0 + 8.0 * entries,
    };
    let table = ((entries * degree).sqrt() * product.bytes / 2.0).min(budget.0 as f64);
    Cost { seconds: products * product.seconds, bytes: (4.0 * entries + 40.0) * product.bytes + table }
}

pub fn kedlaya(shape: WeilShape, budget: Budget) -> Cost {
    frobenius_matrix(shape, NormMethod::Matrix.precision(shape)) + norm(shape, NormMethod::Matrix, budget)
}

/// The precomputation, and then one member over the field of `shape`.
pub fn deformation(pencil: &Pencil, shape: WeilShape, method: NormMethod, budget: Budget) -> [Cost; 2] {
    let (prime, base, kappa) = (shape.prime, pencil.base.degree(), pencil.degree_in_parameter());
    let (precision, rank) = (method.precision(shape), 2 * shape.genus);
    let plan = DeformationPlan::new(prime, shape.genus, kappa, precision);
    // A base point in an extension makes the ring larger, and the pulled-back connection dense.
    let index = pencil.base_point().map_or(1, |point| point.index);
    let density = if index > 1 { prime + 1 } else { 1 };
    let (size, discriminant) =
        (Size::new(prime, base * index, plan.working), pencil.discriminant_degree_bound());
    let len = (plan.pole_order * discriminant + 1) as f64;
    let width = Size { degree: base, ..size }
        .conjugate_width()
        .max((shape.genus * (kappa + prime).ilog2() as usize) as f64 / 6.0);
    let step = size.step([rank, rank], density * discriminant * (2 * rank + 2) / 3 + 1, width);
    let terms = (2 * rank + 4) * kappa + 2;
    let stretched = plan.working + if prime == 2 { 2 * terms + 12 * rank } else { 0 };
    let series = Size::new(prime, base * terms, stretched).product();
    let entries = (rank * rank * base) as f64;
    let recurrence = Cost {
        seconds: 3.0 * len * step.seconds + 3.0 * (rank + 2).pow(3) as f64 * series.seconds,
        bytes: (2 * prime * discriminant) as f64 * step.bytes
            + 8.0 * entries * (2 * index - 1) as f64 * len * size.digits()
            + 8.0 * (rank + 2).pow(2) as f64 * series.bytes,
    };
    let product = Size::new(prime, shape.degree, precision).product();
    let evaluation = Cost {
        seconds: (entries * (len / shape.degree as f64 / 4.0 + 2.0) + 4.0 * prime as f64 + 30.0)
            * product.seconds,
        bytes: 6.0 * prime as f64 * product.bytes,
    };
    [
        frobenius_matrix(WeilShape { degree: base * index, ..shape }, plan.working) + recurrence,
        evaluation + norm(shape, method, budget),
    ]
}
