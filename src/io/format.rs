//! Elements and moduli as text that Sage, Magma and PARI read too.

use std::fmt::Write;

/// From coefficients that are already text, lowest first; `None` is zero.
fn join_terms(
    coefficients: impl DoubleEndedIterator<Item = (usize, Option<String>)>,
    variable: &str,
) -> String {
    let mut text = String::new();
    for (power, coefficient) in coefficients.rev().filter_map(|(power, c)| Some((power, c?))) {
        text += if text.is_empty() { "" } else { " + " };
        let _ = match (coefficient.as_str(), power) {
            (c, 0) => write!(text, "{c}"),
            ("1", _) => write!(text, "{variable}"),
            (c, _) if c.contains(' ') => write!(text, "({c})*{variable}"),
            (c, _) => write!(text, "{c}*{variable}"),
        };
        if power > 1 {
            let _ = write!(text, "^{power}");
        }
    }
    if text.is_empty() { "0".into() } else { text }
}

/// With coefficients from 0 to `p - 1`.
pub fn polynomial_text(coefficients: &[i64], prime: usize, variable: &str) -> String {
    let residues = coefficients.iter().map(|c| c.rem_euclid(prime as i64));
    join_terms(residues.map(|c| (c != 0).then(|| c.to_string())).enumerate(), variable)
}

/// Each coefficient is `width` coordinates: a polynomial in `base`.
pub fn tower_text(coordinates: &[i64], width: usize, prime: usize, [variable, base]: [&str; 2]) -> String {
    let coefficients = coordinates.chunks(width).map(|c| polynomial_text(c, prime, base));
    join_terms(coefficients.map(|c| (c != "0").then_some(c)).enumerate(), variable)
}
