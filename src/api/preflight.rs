//! Refusing a hopeless count before the search for a default modulus, which can take minutes.

use super::curve::Curve;
use super::family::Family;
use super::field::Field;
use crate::count::{Cache, Counter, Options};
use crate::error::Result;
use crate::io::FieldSize;

/// Up to this degree the search takes well under a second.
const QUICK_DEGREE: usize = 600;
/// The equation is read over a field of this degree, to learn its genus.
const STAND_IN_DEGREE: usize = 13;

/// For the command line; no part of the stable interface.
pub fn preflight(size: &str, equation: &str, at: Option<&str>, options: &Options) -> Result<()> {
    check(FieldSize::parse(size)?, equation, at, options)
}

/// An error if a curve that needs the whole field is past the limits, even in the cheapest family.
pub(super) fn check(size: FieldSize, equation: &str, at: Option<&str>, options: &Options) -> Result<()> {
    let Some(degree) = size.degree.filter(|&degree| degree > QUICK_DEGREE) else { return Ok(()) };
    let field = Field::new(size.prime, STAND_IN_DEGREE)?;
    let curve = match at {
        Some(at) => Family::with_example(equation, &field, at).and_then(|family| family.member(at)),
        None => Curve::new(equation, &field),
    };
    // Any other fault is reported over the true field; a curve over F_p, or of genus 1, may be cheap.
    match curve.map(|curve| curve.model) {
        Ok(model) if model.genus > 1 && model.coefficients().iter().any(|c| c.used_len() > 1) => {
            Counter { options, cache: &Cache::default(), uses: 1 }.check_least_memory(&model, degree)
        }
        _ => Ok(()),
    }
}
