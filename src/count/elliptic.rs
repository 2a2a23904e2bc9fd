//! Every curve of genus 1 is a twist of a member of one fixed family, or has a closed formula.

use num_bigint::BigInt;

use super::special;
use crate::curve::{Member, Model, Pencil, Weierstrass};
use crate::error::{Result, certain};
use crate::ring::Poly;

pub enum Reduction {
    /// The trace of Frobenius, for `j = 0` and `j = 1728`.
    Trace(BigInt),
    Member {
        family: &'static str,
        pencil: Box<Pencil>,
        member: Member,
        twisted: bool,
    },
}

pub fn reduce(curve: &Model) -> Result<Reduction> {
    let (field, Weierstrass { a1, a2, a3, a4, a6 }) = (&curve.field, &Weierstrass::of(curve));
    let divide = |a: &Poly, b: &Poly| certain(field.divide(a, b), "the curve is smooth");
    let cube = |x: &Poly| field.mul(&field.square(x), x);
    let cubic_at = |x: &Poly| &field.mul(&(&field.mul(&(x + a2), x) + a4), x) + a6;
    let (family, pencil, parameter, character) = match field.prime() {
        2 if a1.is_zero() => {
            return special::supersingular_in_2(field, [a2, a3, a4, a6]).map(Reduction::Trace);
        }
        2 => {
            let (square, b4) = (field.square(a1), field.mul(a1, a3));
            let b8 = &(&field.mul(&square, a6) + &field.mul(&(&b4 + a4), a4)) + &field.product(&[a2, a3, a3]);
            let fourth = field.square(&square);
            let discriminant = &(&field.mul(&fourth, &b8) + &field.square(&field.square(a3))) + &cube(&b4);
            let twist = divide(&(&field.mul(a1, a2) + a3), &cube(a1))?;
            let pencil = Pencil::over_prime_field(field, &[&[], &[1]], &[&[0, 1], &[], &[], &[1]])?;
            (
                "y^2 + x*y = x^3 + t",
                pencil,
                divide(&discriminant, &cube(&fourth))?,
                field.additive_character(&twist),
            )
        }
        3 if a2.is_zero() => return special::supersingular_in_3(field, a4, a6).map(Reduction::Trace),
        3 => {
            let pencil = Pencil::over_prime_field(field, &[], &[&[0, 1], &[], &[1], &[1]])?;
            (
                "y^2 = x^3 + x^2 + t",
                pencil,
                divide(&cubic_at(&divide(a4, a2)?), &cube(a2))?,
                field.character(a2),
            )
        }
        _ => {
            let shift = divide(a2, &field.integer(-3))?;
            let (a, b) = (a4 + &field.mul(a2, &shift), cubic_at(&shift));
            if a.is_zero() || b.is_zero() {
                let (coefficient, units) = if a.is_zero() { (&b, 6) } else { (&a, 4) };
                return special::with_automorphisms(field, coefficient, units).map(Reduction::Trace);
            }
            let pencil = Pencil::over_prime_field(field, &[], &[&[0, 1], &[0, 1], &[], &[1]])?;
            (
                "y^2 = x^3 + t*x + t",
                pencil,
                divide(&cube(&a), &field.square(&b))?,
                field.character(&field.mul(&a, &b)),
            )
        }
    };
    let member = Member { field: field.clone(), base_generator: field.zero(), parameter };
    Ok(Reduction::Member { family, pencil: Box::new(pencil), member, twisted: character == -1 })
}
