//! Frobenius modulo `p` over a prime field, in time near `sqrt(p)`.
//!
//! Let `c_k` be the coefficients of `f^((p - 1) / 2)`. Cartier's operator takes `x^(j-1) dx / y` to
//! `A_j(x) dx / y`, where `A_j` is the sum of `c_(ip - j) x^(i-1)` for `i` from 1 to `g`. So the `c_(p-j)` are the
//! values at `x = 0`, and need no division by `p`. Moving other points there gives enough to interpolate.

use super::power::power_step;
use crate::curve::Model;
use crate::error::{Result, certain};
use crate::field::{FieldPoly, FiniteField, Gf, WordField};
use crate::kernel::Radix;
use crate::monitor::Watch;
use crate::ring::{Leap, Matrix};
use crate::shared::Memo;

/// Finds the last coefficients below `x^p` of powers of polynomials.
struct Powers<'a> {
    field: WordField,
    digits: &'a Gf,
    genus: usize,
    thrift: usize,
    /// Through `p - 1` steps, and through half of them.
    leaps: [Memo<Leap<'a>>; 2],
}

impl Powers<'_> {
    /// `c_(p-1), ..., c_(p-g)`. Where `x` divides `f`, they are half as far along the power of `f / x`.
    fn last_coefficients(&self, f: &FieldPoly<WordField>, watch: Watch) -> Result<Vec<u64>> {
        let Self { field, digits, .. } = self;
        let roots = usize::from(f.get(field, 0) == 0);
        let unit_part = &f.coefficients()[roots..];
        let in_digits: Vec<_> = unit_part.iter().map(|&c| digits.integer(field.lift(c) as i64)).collect();
        let leap = self.leaps[roots]
            .get_or_try(|| Leap::new(digits, (digits.prime() - 1) >> roots, self.thrift, watch))?;
        let product = leap.product(&power_step(digits, &in_digits, -1)?, watch)?;
        let first = field.character(&unit_part[0]);
        Ok((0..self.genus).map(|age| field.integer(first * product[(age, 0)].small(0))).collect())
    }
}

/// The `A_j`.
fn cartier_columns(
    curve: &Model<WordField>,
    thrift: usize,
    watch: Watch,
) -> Result<Vec<FieldPoly<WordField>>> {
    let Model { field, f, genus, .. } = curve;
    let genus = *genus;
    let digits = Gf::prime_field(Radix::wide(field.prime() as usize));
    let powers = Powers { field: *field, digits: &digits, genus, thrift, leaps: Default::default() };
    let mut points = if genus > 1 { f.roots(field) } else { Vec::new() };
    let others: Vec<_> =
        (0..genus as i64).map(|a| field.integer(a)).filter(|a| !points.contains(a)).collect();
    points.extend(others);

    // Newton's interpolation. `vanishing` is zero at the points so far.
    let mut columns = vec![FieldPoly::default(); genus];
    let mut vanishing = FieldPoly::monomial(field, 0);
    for (index, point) in points[..genus - 1].iter().enumerate() {
        let local =
            powers.last_coefficients(&f.translated(field, point), watch.between(index, index + 1, genus))?;
        let scale = certain(field.inverse(&vanishing.evaluate(field, point)), "the points differ")?;
        for (j, column) in columns.iter_mut().enumerate() {
            // The local values belong to the powers of x - point, and x^j is a sum of those.
            let expansion = FieldPoly::monomial(field, j).translated(field, point);
            let value = field.sum_of_products(expansion.coefficients().iter().zip(&local));
            let error = field.mul(&field.sub(&value, &column.evaluate(field, point)), &scale);
            *column = column.plus(field, &vanishing.times_element(field, &error));
        }
        vanishing = vanishing.times(field, &FieldPoly::new(vec![field.negated(point), field.one()]));
    }
    // The top coefficients c_(gp - j) are the c_(p - (g + 1 - j)) of the reversed f.
    let tops = powers
        .last_coefficients(&f.reversed(field, 2 * genus + 2), watch.between(genus - 1, genus, genus))?;
    let with_top = |(column, top): (&FieldPoly<WordField>, &u64)| {
        column.plus(field, &vanishing.times_element(field, top))
    };
    Ok(columns.iter().zip(tops.iter().rev()).map(with_top).collect())
}

/// `a_1, ..., a_g` of the L-polynomial `1 + a_1 T + ...`, from 0 to `p - 1`. It needs `g < p < 2^46`, and `p` odd.
pub fn hasse_witt_polynomial(curve: &Model<WordField>, thrift: usize, watch: Watch) -> Result<Vec<u64>> {
    let field = &curve.field;
    let genus = curve.genus;
    let columns = cartier_columns(curve, thrift, watch)?;
    let matrix = Matrix::from_fn(genus, genus, |i, j| columns[j].get(field, i));
    // Faddeev's recurrence: B_k = A (B_(k-1) + a_(k-1)) has the trace -k a_k.
    let mut coefficients = Vec::new();
    let mut factor = Matrix::from_fn(genus, genus, |i, j| field.integer((i == j).into()));
    for k in 1..=genus {
        let entry = |i: usize, j: usize| {
            field.sum_of_products((0..genus).map(|m| (&matrix[(i, m)], &factor[(m, j)])))
        };
        factor = Matrix::from_fn(genus, genus, entry);
        let trace = (0..genus).fold(0, |sum, i| field.add(&sum, &factor[(i, i)]));
        let coefficient = certain(field.divide(&trace, &field.integer(-(k as i64))), "p is past the genus")?;
        (0..genus).for_each(|i| factor[(i, i)] = field.add(&factor[(i, i)], &coefficient));
        coefficients.push(field.lift(coefficient));
    }
    Ok(coefficients)
}
