//! Rational 2-torsion, which shows in how Frobenius permutes the branch points.

use super::model::Model;
use crate::error::Result;
use crate::monitor::Watch;
use crate::ring::{Budget, FieldPoly, Gf, Matrix, matrix_norm};

/// Whether the factors of `f` (of `h`, for `p = 2`) show that `2^(rank + 1)` divides the order of
/// the Jacobian, and so that of its twist.
pub fn two_rank_exceeds(curve: &Model, rank: usize) -> Result<bool> {
    let (field, binary) = (&curve.field, curve.field.prime() == 2);
    let (branch, full_len) =
        if binary { (&curve.h, curve.genus + 2) } else { (&curve.f, 2 * curve.genus + 3) };
    if branch.len() <= 1 || rank >= 2 * curve.genus {
        return Ok(false);
    }
    let frobenius = frobenius_modulo(field, &branch.monic(field))?;
    let eigenspace = |value: i64| {
        frobenius.columns
            - field.rank(&frobenius.minus(&Matrix::diagonal(frobenius.columns, &field.integer(value))))
    };
    // Berlekamp: each orbit gives the eigenvalue 1, and each orbit of even length gives -1.
    let orbits = eigenspace(1) + usize::from(branch.len() < full_len);
    // The 2-torsion is the even sets of branch points; for odd p a set equals its complement.
    Ok(if binary || orbits == rank + 2 && eigenspace(-1) == orbits {
        orbits > rank + 1
    } else {
        orbits > rank + 2
    })
}

/// The matrix of the `q`-th power on `F_q[x] / modulus`, as the norm of that of the `p`-th power.
fn frobenius_modulo(field: &Gf, modulus: &FieldPoly) -> Result<Matrix> {
    let product = |a: &FieldPoly, b: &FieldPoly| a.times(field, b).remainder(field, modulus);
    let (one, x) = (FieldPoly::constant(field.one()), FieldPoly::new(vec![field.zero(), field.one()]));
    let image = (0..=field.prime().ilog2()).rev().fold(one.clone(), |power, bit| {
        let square = product(&power, &power);
        if field.prime() >> bit & 1 == 1 { product(&square, &x) } else { square }
    });
    let size = modulus.len() - 1;
    let rows: Vec<_> =
        std::iter::successors(Some(one), |row| Some(product(row, &image))).take(size).collect();
    matrix_norm(
        field,
        &Matrix::from_fn(size, size, |i, j| rows[i].get(field, j)),
        Budget::AMPLE,
        Watch::default(),
    )
}
