//! The value of an expression: a sparse polynomial in `y`, `x` and `t` over a finite field.

use std::cell::Cell;
use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::names::Role;
use super::source::Source;
use super::syntax::{Expression, Node};
use crate::error::{Error, ErrorKind, Result};
use crate::ring::{Gf, Poly};

pub const MOST_PARAMETER_DEGREE: usize = 1000;
const MOST_EXPONENT_BITS: u64 = 1 << 16;
/// Expanding brackets may take about this many cycles, and this many more per character of text.
const MOST_CYCLES: usize = 1_500_000_000;
const CYCLES_PER_BYTE: usize = 100;
/// What a stored term costs, in the same cycles. It also bounds the memory.
const TERM_CYCLES: usize = 400;

/// The exponents of `y`, `x` and `t`.
pub type Monomial = [usize; 3];

/// Residues modulo `p`, by monomial and power of the field's generator. Long sums of such terms are
/// the usual input, and need no arithmetic in the field.
#[derive(Clone, Default)]
pub struct Terms(BTreeMap<(Monomial, usize), i64>);

/// The field of the coefficients, and the values of its named generators.
#[derive(Clone, Debug)]
pub struct Scope {
    pub field: Gf,
    pub generator: Poly,
    pub base_generator: Poly,
}

pub struct Evaluator<'a> {
    source: &'a Source<'a>,
    scope: &'a Scope,
    generators: [Terms; 2],
    /// For a modulus, hexadecimal digits are the coefficients of `x`.
    is_modulus: bool,
    limits: Monomial,
    cycles_left: Cell<usize>,
}

impl Terms {
    fn single(monomial: Monomial, power: usize, value: i64) -> Self {
        Self((value != 0).then_some(((monomial, power), value)).into_iter().collect())
    }

    fn from_dense<'a>(dense: impl IntoIterator<Item = (Monomial, &'a Poly)>) -> Self {
        let terms = dense.into_iter().flat_map(|(monomial, c)| {
            c.smalls().into_iter().enumerate().map(move |(i, value)| ((monomial, i), value))
        });
        Self(terms.filter(|term| term.1 != 0).collect())
    }

    pub fn dense(&self, field: &Gf) -> BTreeMap<Monomial, Poly> {
        let mut values: BTreeMap<Monomial, Vec<i64>> = BTreeMap::new();
        for (&(monomial, power), &value) in &self.0 {
            values.entry(monomial).or_insert_with(|| vec![0; field.degree()])[power] = value;
        }
        values.into_iter().map(|(monomial, values)| (monomial, field.element(&values))).collect()
    }

    pub fn degrees(&self) -> Monomial {
        self.0
            .keys()
            .fold([0; 3], |degrees, (monomial, _)| std::array::from_fn(|i| degrees[i].max(monomial[i])))
    }

    pub fn scalar(&self, field: &Gf) -> Option<Poly> {
        (self.degrees() == [0; 3])
            .then(|| self.dense(field).into_values().next().unwrap_or_else(|| field.zero()))
    }

    fn top_power(&self) -> usize {
        self.0.keys().map(|key| key.1).max().unwrap_or(0)
    }

    fn monomials(&self) -> usize {
        let keys: Vec<_> = self.0.keys().collect();
        keys.chunk_by(|a, b| a.0 == b.0).count()
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(source: &'a Source, scope: &'a Scope, most_x_degree: usize, is_modulus: bool) -> Self {
        Self {
            generators: [&scope.generator, &scope.base_generator]
                .map(|value| Terms::from_dense([([0; 3], value)])),
            limits: [8, most_x_degree, MOST_PARAMETER_DEGREE],
            cycles_left: Cell::new(MOST_CYCLES + CYCLES_PER_BYTE * source.clean.len()),
            source,
            scope,
            is_modulus,
        }
    }

    fn prime(&self) -> i64 {
        self.scope.field.prime() as i64
    }

    fn slip(&self, place: usize, message: &str) -> Error {
        self.source.error(ErrorKind::Parse, place, message)
    }

    pub fn spend(&self, cycles: usize, place: usize) -> Result<()> {
        let left = self.cycles_left.get().checked_sub(cycles);
        let message = "expanding the text takes more work than the limit allows; multiply it out first";
        left.map(|left| self.cycles_left.set(left))
            .ok_or_else(|| self.source.error(ErrorKind::Limit, place, message))
    }

    /// Pays for writing the terms out as elements of the field.
    pub fn dense(&self, terms: &Terms, place: usize) -> Result<BTreeMap<Monomial, Poly>> {
        self.spend(terms.monomials() * (TERM_CYCLES + 60 * self.scope.field.degree()), place)?;
        Ok(terms.dense(&self.scope.field))
    }

    fn check_degrees(&self, degrees: Monomial, place: usize) -> Result<()> {
        let Some(i) = (0..3).find(|&i| degrees[i] > self.limits[i]) else { return Ok(()) };
        let what = ["in y", if self.is_modulus { "of the modulus" } else { "in x" }, "in the parameter"][i];
        Err(match i {
            0 => self.source.error(ErrorKind::Unsupported, place, "the equation must have degree 2 in y"),
            _ => self.source.error(
                ErrorKind::Limit,
                place,
                &format!("the degree {what} is past the limit of {}", self.limits[i]),
            ),
        })
    }

    pub fn value(&self, &Node(ref expression, place): &Node) -> Result<Terms> {
        match expression {
            Expression::Number(digits) => {
                let value = digits
                    .bytes()
                    .fold(0, |value, digit| (value * 10 + i64::from(digit - b'0')) % self.prime());
                Ok(Terms::single([0; 3], 0, value))
            }
            Expression::Hexadecimal(digits) => self.bits(digits, place),
            Expression::Name(role) => Ok(match role {
                Role::Y => Terms::single([1, 0, 0], 0, 1),
                Role::X => Terms::single([0, 1, 0], 0, 1),
                Role::Parameter => Terms::single([0, 0, 1], 0, 1),
                Role::Generator => self.generators[0].clone(),
                Role::BaseGenerator => self.generators[1].clone(),
            }),
            Expression::Sum(terms) => terms.iter().try_fold(Terms::default(), |sum, (negative, term)| {
                self.plus(sum, *negative, &self.value(term)?, place)
            }),
            Expression::Product(factors) => {
                factors[1..].iter().try_fold(self.value(&factors[0].1)?, |product, (divides, node)| {
                    let factor = self.value(node)?;
                    self.times(
                        &product,
                        &if *divides { self.inverse(&factor, node.1)? } else { factor },
                        node.1,
                    )
                })
            }
            Expression::Power(parts) => self.power(self.value(&parts[0])?, &self.integer(&parts[1])?, place),
            Expression::Mod(parts) => {
                let is_prime = |node: &Node| !matches!(node.0, Expression::Number(digits) if digits.parse() != Ok(self.prime()));
                if self.value(&parts[1])?.0.is_empty() && is_prime(&parts[1]) {
                    return self.value(&parts[0]);
                }
                Err(self.source.error(
                    ErrorKind::Field,
                    parts[1].1,
                    "this is neither the characteristic nor the field's modulus",
                ))
            }
        }
    }

    pub fn plus(&self, mut sum: Terms, negative: bool, term: &Terms, place: usize) -> Result<Terms> {
        self.spend(term.0.len() * TERM_CYCLES / 4, place)?;
        for (key, value) in &term.0 {
            let total = sum.0.entry(*key).or_default();
            *total = (*total + if negative { -value } else { *value }) % self.prime();
            if *total == 0 {
                sum.0.remove(key);
            }
        }
        Ok(sum)
    }

    pub fn times(&self, a: &Terms, b: &Terms, place: usize) -> Result<Terms> {
        let (field, (short, long)) =
            (&self.scope.field, if a.0.len() <= b.0.len() { (a, b) } else { (b, a) });
        let sum = |a: Monomial, b: Monomial| -> Monomial { std::array::from_fn(|i| a[i] + b[i]) };
        self.check_degrees(sum(a.degrees(), b.degrees()), place)?;
        if short.0.len() <= 1 && short.top_power() + long.top_power() < field.degree() {
            self.spend(long.0.len() * TERM_CYCLES / 4, place)?;
            let products = short.0.iter().flat_map(|(a, c)| {
                long.0.iter().map(move |(b, d)| ((sum(a.0, b.0), a.1 + b.1), c * d % self.prime()))
            });
            return Ok(Terms(products.collect()));
        }
        self.spend((a.monomials() * b.monomials()).saturating_mul(field.cycles() + TERM_CYCLES), place)?;
        let (a, b, mut product) = (self.dense(a, place)?, self.dense(b, place)?, BTreeMap::new());
        for (&first, c) in &a {
            for (&second, d) in &b {
                let total = product.entry(sum(first, second)).or_insert_with(|| field.zero());
                *total = &*total + &field.mul(c, d);
            }
        }
        self.spend(product.len() * field.degree() * TERM_CYCLES / 8, place)?;
        Ok(Terms::from_dense(product.iter().map(|(&monomial, c)| (monomial, c))))
    }

    fn inverse(&self, divisor: &Terms, place: usize) -> Result<Terms> {
        let field = &self.scope.field;
        self.spend(field.cycles() + field.degree() * (divisor.top_power() + 60), place)?;
        let polynomial = || {
            self.source.error(
                ErrorKind::Unsupported,
                place,
                "only a constant may divide; clear the denominators",
            )
        };
        let inverse = field.residue_inverse(&divisor.scalar(field).ok_or_else(polynomial)?);
        let zero = || self.slip(place, &format!("division by zero, in characteristic {}", self.prime()));
        Ok(Terms::from_dense([([0; 3], &inverse.ok_or_else(zero)?)]))
    }

    fn power(&self, base: Terms, exponent: &BigInt, place: usize) -> Result<Terms> {
        let field = &self.scope.field;
        let base = if exponent.is_negative() { self.inverse(&base, place)? } else { base };
        let small = exponent.magnitude().to_usize().unwrap_or(usize::MAX);
        self.check_degrees(base.degrees().map(|degree| degree.saturating_mul(small)), place)?;
        match base.0.first_key_value() {
            Some((&(monomial, power), 1))
                if base.0.len() == 1 && power.saturating_mul(small) < field.degree() =>
            {
                return Ok(Terms::single(monomial.map(|degree| degree * small), power * small, 1));
            }
            _ if small == 0 => return Ok(Terms::single([0; 3], 0, 1)),
            _ => {}
        }
        if let Some(scalar) = base.scalar(field) {
            let reduced: BigUint = (exponent.magnitude() - 1u32) % (field.order() - 1u32) + 1u32;
            self.spend((reduced.bits() as usize + 1) * field.cycles() / 2 + 60 * field.degree(), place)?;
            return Ok(Terms::from_dense([([0; 3], &field.pow(&scalar, &reduced))]));
        }
        (0..small.ilog2()).rev().try_fold(base.clone(), |power, bit| {
            let square = self.times(&power, &power, place)?;
            if small >> bit & 1 == 1 { self.times(&square, &base, place) } else { Ok(square) }
        })
    }

    /// An exponent.
    fn integer(&self, &Node(ref expression, place): &Node) -> Result<BigInt> {
        let too_large = || {
            self.source.error(
                ErrorKind::Limit,
                place,
                &format!("an exponent is past the limit of {MOST_EXPONENT_BITS} bits"),
            )
        };
        let bounded = |value: BigInt| {
            self.spend((value.bits() / 16).pow(2) as usize, place)?;
            if value.bits() <= MOST_EXPONENT_BITS { Ok(value) } else { Err(too_large()) }
        };
        match expression {
            Expression::Number(digits) if digits.len() as u64 > MOST_EXPONENT_BITS => Err(too_large()),
            Expression::Number(digits) => bounded(
                digits.parse::<u64>().map_or_else(|_| digits.parse().unwrap_or_default(), BigInt::from),
            ),
            Expression::Sum(terms) => terms.iter().try_fold(BigInt::zero(), |sum, (negative, term)| {
                bounded(if *negative { sum - self.integer(term)? } else { sum + self.integer(term)? })
            }),
            Expression::Product(factors) => {
                factors.iter().try_fold(BigInt::from(1), |product, (divides, node)| {
                    match self.integer(node)? {
                        factor if !divides => bounded(product * factor),
                        factor if !factor.is_zero() && product.is_multiple_of(&factor) => {
                            bounded(product / factor)
                        }
                        _ => Err(self.slip(node.1, "an exponent must be an integer")),
                    }
                })
            }
            Expression::Power(parts) => {
                let (base, exponent) = (self.integer(&parts[0])?, self.integer(&parts[1])?);
                if exponent.is_negative() {
                    return Err(self.slip(place, "an exponent must be an integer"));
                }
                let exponent = exponent
                    .to_u32()
                    .filter(|&exponent| base.bits() * u64::from(exponent) <= 2 * MOST_EXPONENT_BITS);
                bounded(base.pow(exponent.ok_or_else(too_large)?))
            }
            _ => Err(self.slip(place, "an exponent must be an integer")),
        }
    }

    /// Bit `i` is the coefficient of the `i`-th power of the generator.
    fn bits(&self, digits: &str, place: usize) -> Result<Terms> {
        if self.prime() != 2 {
            return Err(
                self.slip(place, "hexadecimal elements need characteristic 2; for a product write 0*x")
            );
        }
        let field = &self.scope.field;
        let nibbles = digits.chars().rev().filter_map(|digit| digit.to_digit(16)).enumerate();
        let set = || {
            nibbles.clone().flat_map(|(i, nibble)| {
                (0..4).filter(move |bit| nibble >> bit & 1 == 1).map(move |bit| 4 * i + bit)
            })
        };
        let top = set().last().unwrap_or(0);
        self.spend(top * TERM_CYCLES / 4, place)?;
        if self.is_modulus {
            self.check_degrees([0, top, 0], place)?;
            return Ok(Terms(set().map(|bit| (([0, bit, 0], 0), 1)).collect()));
        }
        if !self.scope.base_generator.is_zero() {
            return Err(self.slip(place, "a hexadecimal element has no meaning in a tower"));
        }
        if top >= field.degree() {
            return Err(self.slip(
                place,
                &format!("this element has {} bits, and the field has degree {}", top + 1, field.degree()),
            ));
        }
        Ok(Terms(set().map(|bit| (([0; 3], bit), 1)).collect()))
    }
}
