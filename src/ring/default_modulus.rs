//! The modulus of a field that was given by its size alone. The choice never changes.

use num_integer::Integer;

use super::finite::{Gf, base_digits};
use super::poly::Poly;
use super::tower::flatten_tower;
use crate::kernel::{Radix, euclid};

/// Frank Lübeck's table of Conway polynomials; `data/README.md` has the format and the credit.
const CONWAY: &[u8] = include_bytes!("../../data/conway.bin");

fn read_number(bytes: &mut &[u8]) -> Option<usize> {
    let (number, rest) = bytes.split_at(bytes.iter().position(|&byte| byte < 128)? + 1);
    *bytes = rest;
    Some(number.iter().rev().fold(0, |value, &byte| value << 7 | usize::from(byte & 127)))
}

/// The body of the section with this key, in a list of keys, lengths and bodies.
fn find_section(mut bytes: &[u8], key: usize) -> Option<&[u8]> {
    loop {
        let (found, len) = (read_number(&mut bytes)?, read_number(&mut bytes)?);
        let (body, rest) = bytes.split_at(len);
        if found >= key {
            return (found == key).then_some(body);
        }
        bytes = rest;
    }
}

/// `y^degree` plus the polynomial with these low coefficients.
fn with_tail(radix: Radix, degree: usize, mut tail: Vec<i64>) -> Poly {
    tail.resize(degree, 0);
    tail.push(1);
    Poly::from_integers(radix, &tail, 1)
}

/// The Conway polynomial if it is known. Otherwise the first irreducible `y^n + tail`, where the
/// tails are counted upwards as numbers in base `p`.
pub fn default_modulus(radix: Radix, degree: usize) -> Poly {
    if let Some(mut body) = find_section(CONWAY, radix.prime()).and_then(|part| find_section(part, degree)) {
        let tail = std::iter::from_fn(|| read_number(&mut body)).map(|x| x as i64);
        return with_tail(radix, degree, tail.collect());
    }
    let tails = (1..).map(|number| base_digits(number, radix.prime()));
    let mut candidates = tails.filter(|tail| degree == 1 || !has_small_factor(radix, degree, tail));
    let irreducible = |modulus: &Poly| {
        let field = Gf::new(modulus.clone());
        !has_medium_factor(&field) && field.is_field()
    };
    loop {
        // Several at once keep the cores busy; the first in order still wins.
        let batch: Vec<_> = candidates.by_ref().take(rayon::current_num_threads()).collect();
        let found = crate::kernel::map_range(batch.len(), 200 * degree * degree.isqrt(), |i| {
            Some(with_tail(radix, degree, batch[i].clone())).filter(irreducible)
        });
        if let Some(modulus) = found.into_iter().flatten().next() {
            return modulus;
        }
    }
}

/// Looks for a factor shared with `y^(p^k - 1) - 1`, modulo which a sparse polynomial is short.
fn has_small_factor(radix: Radix, degree: usize, tail: &[i64]) -> bool {
    let orders = (1..=degree as u32 / 2).map_while(|k| radix.prime().checked_pow(k));
    tail[0] == 0
        || orders.take_while(|&order| order <= 2 * degree).any(|order| {
            let period = order - 1;
            let mut wrapped = vec![0; period];
            wrapped[degree % period] = 1;
            tail.iter().enumerate().for_each(|(i, c)| wrapped[i % period] += c);
            let wrapped = Poly::from_integers(radix, &wrapped, 1);
            let cyclic = with_tail(radix, period, vec![-1]);
            euclid(radix.prime(), cyclic.plane(0), wrapped.plane(0), 0, false).resultant == 0
        })
}

/// Ben-Or's test, up to the degree where it stops being cheaper than Rabin's.
fn has_medium_factor(field: &Gf) -> bool {
    let reach = (4 * field.degree().isqrt()).min(field.degree() / 2);
    let (mut power, mut product) = (field.generator(), field.one());
    (1..=reach).any(|k| {
        power = field.pow(&power, &field.prime().into());
        product = field.mul(&product, &(&power - &field.generator()));
        (k == reach || k >= 16 && k.is_power_of_two()) && field.norm(&product) == 0
    })
}

/// The default modulus over `F_p` if it stays irreducible over `base`. Otherwise the first
/// irreducible `y^n + tail`, where the tails are counted upwards as numbers in base `q`.
pub fn default_tower_modulus(base: &Gf, degree: usize) -> Vec<Poly> {
    if degree.gcd(&base.degree()) == 1 {
        let modulus = default_modulus(base.radix(), degree);
        return modulus.smalls().into_iter().map(|c| base.integer(c)).collect();
    }
    let candidate = |number: u64| {
        let digits = base_digits(number, base.prime());
        let mut modulus: Vec<Poly> = digits.chunks(base.degree()).map(|c| base.element(c)).collect();
        modulus.resize(degree, base.zero());
        modulus.push(base.one());
        modulus
    };
    // With every coefficient in F_p the polynomial would split over the base.
    let possible = |m: &Vec<Poly>| !m[0].is_zero() && m.iter().any(|c| c.used_len() > 1);
    let mut candidates = (1..).map(candidate).filter(possible);
    candidates.find(|modulus| flatten_tower(base, modulus).is_some()).unwrap_or_default()
}
