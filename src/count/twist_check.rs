//! The self-check that tells a curve from its quadratic twist, for odd `p`.
//!
//! It is the Hasse-Witt congruence or, where `p` is so large that this is cheaper, the order of one
//! random divisor. `docs/precision.md` says what each shows.

use num_integer::Integer;

use super::cost::{Cost, CurveSize, products};
use super::problem::Subject;
use super::verify::has_enough_points;
use crate::curve::{AnyCurve, Jacobian, Model, Weierstrass, hasse_multinomials};
use crate::error::{Result, certain, check};
use crate::field::{FiniteField, Gf, WordField, seeded, with_field};
use crate::monitor::Watch;
use crate::ring::{Budget, GfElement, Matrix, RingSize, Series, matrix_norm};
use crate::zeta::{WeilShape, Zeta, power_sums};

/// The check may take this share of the count's estimate, and this much more.
const SHARE: f64 = 0.5;
const ALLOWED_SECONDS: f64 = 2e-3;
const ALLOWED_BYTES: f64 = 1e6;

pub fn check_twist(subject: Subject, zeta: &Zeta, count: Cost, watch: Watch) -> Result<()> {
    let size = subject.size();
    if size.prime.is_two() || size.genus == 0 {
        return Ok(());
    }
    let is_cheap = |cost: &Cost| {
        cost.seconds() <= SHARE * count.seconds() + ALLOWED_SECONDS
            && cost.bytes <= SHARE * count.bytes + ALLOWED_BYTES
    };
    let by_congruence = size.small_shape().map(congruence_cost).filter(is_cheap);
    let by_divisor = divisor_cost(&size).filter(is_cheap);
    match (by_congruence, by_divisor) {
        (Some(congruence), divisor)
            if divisor.is_none_or(|divisor| congruence.seconds() <= divisor.seconds()) =>
        {
            let holds = watch.step("Hasse-Witt congruence", |watch| {
                congruence_holds(&subject.in_digits()?, zeta, watch)
            })?;
            check(holds, "the Hasse-Witt congruence holds")
        }
        (_, Some(_)) => {
            let holds = watch.step("order of a divisor", |watch| {
                order_kills_a_divisor(&subject.any_curve(), zeta, watch)
            })?;
            check(holds, "the order kills a random divisor")
        }
        _ => Ok(()),
    }
}

fn has_closed_invariant(shape: WeilShape) -> bool {
    shape.genus == 1 && shape.prime > 3
}

fn congruence_cost(shape: WeilShape) -> Cost {
    let size = RingSize::new(shape.prime, shape.degree, 1);
    let terms = (shape.genus * shape.prime) as f64;
    match has_closed_invariant(shape) {
        true => Cost::new(products(size, terms / 4.0), 4.0 * terms),
        false => Cost::new(products(size, 3.0 * terms), 200.0 * terms * shape.degree as f64),
    }
}

/// `None` over a field so small that a random divisor says little.
fn divisor_cost(size: &CurveSize) -> Option<Cost> {
    let genus = size.genus as f64;
    let sums = genus * size.field_bits() + 20.0;
    has_enough_points(size.field_order().magnitude(), size.genus)
        .then(|| Cost::new(size.field_products(sums * (30.0 + 20.0 * genus * genus)), 0.0))
}

pub(super) fn order_kills_a_divisor(curve: &AnyCurve, zeta: &Zeta, watch: Watch) -> Result<bool> {
    let mut source = seeded();
    with_field!(&curve.field, |field| {
        let jacobian = Jacobian::new(&curve.model(field), &mut source);
        Ok(jacobian
            .multiple(&jacobian.random(&mut source), zeta.jacobian_order().magnitude(), watch)?
            .is_zero())
    })
}

/// Modulo `p`, the power sums of Frobenius are the traces of the powers of the Hasse-Witt matrix's norm.
pub(super) fn congruence_holds(curve: &Model, zeta: &Zeta, watch: Watch) -> Result<bool> {
    let field = &curve.field;
    let matrix = hasse_witt(curve)?;
    let traces = match &matrix.entries[..] {
        [invariant] => vec![field.integer(field.norm(invariant))],
        _ => field.power_traces(&matrix_norm(field, &matrix, Budget::AMPLE, watch)?, curve.genus),
    };
    let agrees = |(trace, sum): (&GfElement, num_bigint::BigInt)| {
        trace.used_len() <= 1 && (sum - trace.small(0)).is_multiple_of(&field.prime().into())
    };
    Ok(traces.iter().zip(power_sums(zeta.charpoly(), curve.genus)).all(agrees))
}

/// Entry `(i, j)`, counted from 1, is the coefficient of `x^(ip - j)` in `f^((p - 1) / 2)`.
fn hasse_witt(curve: &Model) -> Result<Matrix> {
    let field = &curve.field;
    let prime = field.prime();
    if has_closed_invariant(WeilShape::over(field, curve.genus)) {
        let short_form = certain(Weierstrass::of(curve).short_form(field), "3 is a unit")?;
        return Ok(Matrix::diagonal(1, &hasse_invariant(field, short_form)));
    }
    let series = Series::new(field, curve.genus * prime);
    let f = series.pack(curve.f.coefficients());
    let power = (0..(prime / 2).ilog2()).rev().fold(f.clone(), |power, bit| {
        let square = series.mul(&power, &power);
        if (prime / 2) >> bit & 1 == 1 { series.mul(&square, &f) } else { square }
    });
    let entry = |i: usize, j: usize| {
        ((i + 1) * prime).checked_sub(j + 1).map_or_else(|| field.zero(), |k| series.coefficient(&power, k))
    };
    Ok(Matrix::from_fn(curve.genus, curve.genus, entry))
}

/// That coefficient for `x^3 + A x + B`, by Horner's rule in `A^3` beside the rising powers of `B^2`.
fn hasse_invariant(field: &Gf, [a, b]: [GfElement; 2]) -> GfElement {
    let words = WordField::new(field.prime() as u64);
    let terms = hasse_multinomials(&words);
    let [(_, [_, least_k]), (_, [least_j, _])] = [terms[0], terms[terms.len() - 1]];
    let a_cubed = field.prepare(&field.product(&[&a; 3]));
    let b_squared = field.prepare(&field.square(&b));
    let mut b_power = field.pow(&b, &least_k.into());
    let mut sum = field.zero();
    for (multinomial, _) in terms {
        sum = &field.mul_prepared(&sum, &a_cubed) + &b_power.scaled(words.lift(multinomial) as i64);
        b_power = field.mul_prepared(&b_power, &b_squared);
    }
    field.mul(&sum, &field.pow(&a, &least_j.into()))
}
