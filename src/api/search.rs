//! Searching a family for Jacobians of prime order.

use std::ops::{ControlFlow, Range};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_prime::PrimalityTestConfig;
use num_prime::nt_funcs::{is_prime, primes};
use num_traits::Zero;
use serde_json::json;

use super::curve::Curve;
use super::family::Family;
use super::record::Record;
use super::stream;
use crate::count::Options;
use crate::curve::two_rank_exceeds;
use crate::error::{ErrorKind, Result};
use crate::kernel::in_order;

const MOST_COFACTOR: u64 = 1 << 24;
/// This many orders share an odd factor by chance less than once in `10^20` searches.
const ORDERS_THAT_SHOW_A_FACTOR: usize = 64;

/// What to look for in a family's seeded stream of parameters.
///
/// ```
/// use std::ops::ControlFlow;
/// use hyperzeta::{Family, Field, Options, Search, Step};
///
/// let family = Family::new("y^2 = x^5 + x^3 + t*x^2 + 2*x + t + 1", &Field::new(3, 13)?)?;
/// let mut order = None;
/// family.search(&Search::new(9), &Options::new(), |_, step| match step {
///     Step::Hit(hit) => {
///         order = hit.text("prime");
///         ControlFlow::Break(())
///     }
///     _ => ControlFlow::Continue(()),
/// })?;
/// assert_eq!(order.unwrap().len(), 13);
/// # Ok::<(), hyperzeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Search {
    seed: u64,
    cofactor: u64,
    twist: bool,
    shard: (u64, u64),
    indices: Range<u64>,
}

/// What became of one place in the stream.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Step {
    /// The member is singular or degenerate, or its 2-torsion rules it out.
    Discarded,
    /// The member was counted, and its order does not qualify.
    Missed,
    /// The order qualifies, and was confirmed on the Jacobian. The record has the further keys
    /// `index`, `cofactor` and `prime`, and for the twist `twist_cofactor` and `twist_prime`.
    Hit(Box<Record>),
}

impl Search {
    /// Prime orders, in the whole stream of this seed.
    pub fn new(seed: u64) -> Self {
        Self { seed, cofactor: 1, twist: false, shard: (0, 1), indices: 0..u64::MAX }
    }

    /// Allows a prime times a cofactor of at most `bound`.
    pub fn cofactor(self, bound: u64) -> Self {
        Self { cofactor: bound, ..self }
    }

    /// Asks the same of the quadratic twist.
    pub fn twist(self, twist: bool) -> Self {
        Self { twist, ..self }
    }

    /// Takes only the places congruent to `shard` modulo `shards`.
    pub fn shard(self, shard: u64, shards: u64) -> Self {
        Self { shard: (shard, shards), ..self }
    }

    /// Takes only these places.
    pub fn indices(self, indices: Range<u64>) -> Self {
        Self { indices, ..self }
    }
}

struct Sieve<'a> {
    family: &'a Family,
    search: &'a Search,
    options: &'a Options,
    small_primes: Vec<u64>,
    /// Whether every order is so large that the prime cannot be part of the cofactor.
    orders_are_large: bool,
}

impl Family {
    /// Tells `emit` what became of each place, in the order of the stream and whatever the number of
    /// threads, until it breaks or the places run out. Primality is by the Baillie-PSW test.
    ///
    /// It is an error if the members show that the family forces a factor past the cofactor bound.
    pub fn search(
        &self,
        search: &Search,
        options: &Options,
        mut emit: impl FnMut(u64, Step) -> ControlFlow<()>,
    ) -> Result<()> {
        let (sieve, (shard, shards)) = (Sieve::new(self, search, options)?, search.shard);
        sieve.check_two_torsion()?;
        let Range { start, end } = search.indices;
        let first = start.saturating_add(
            (u128::from(shard % shards) + u128::from(shards - start % shards)).rem_euclid(shards.into())
                as u64,
        );
        let end = end.min(stream::period(self.field().gf()).unwrap_or(u64::MAX));
        let indices = (first..end).step_by(shards.try_into().unwrap_or(usize::MAX));
        let (mut outcome, mut common, mut counted) = (Ok(()), [BigInt::zero(), BigInt::zero()], 0);
        in_order(
            indices,
            |index| (index, sieve.examine(index)),
            |(index, examined)| {
                let checked = examined.and_then(|(step, orders)| {
                    if counted < ORDERS_THAT_SHOW_A_FACTOR && !orders.is_empty() {
                        common
                            .iter_mut()
                            .zip(&orders)
                            .for_each(|(common, order)| *common = order.gcd(common));
                        counted += 1;
                        common
                            .iter()
                            .filter(|_| counted == ORDERS_THAT_SHOW_A_FACTOR)
                            .try_for_each(|common| sieve.check_common_factor(common))?;
                    }
                    Ok(step)
                });
                match checked {
                    Ok(step) => emit(index, step),
                    Err(error) => {
                        outcome = Err(error);
                        ControlFlow::Break(())
                    }
                }
            },
        );
        outcome
    }
}

impl<'a> Sieve<'a> {
    fn new(family: &'a Family, search: &'a Search, options: &'a Options) -> Result<Self> {
        let (bound, (shard, shards)) = (search.cofactor, search.shard);
        if !(1..=MOST_COFACTOR).contains(&bound) {
            return Err(
                ErrorKind::Limit.error(format!("the cofactor bound must be from 1 to {MOST_COFACTOR}"))
            );
        }
        if shards == 0 || shard > shards {
            return Err(ErrorKind::Parse.error(format!("there is no shard {shard} of {shards}")));
        }
        if family.genus() == 0 {
            return Err(ErrorKind::Unsupported.error("a family of genus 0 has trivial Jacobians"));
        }
        family.check_smooth()?;
        let least_order = (family.field().gf().order().sqrt() - 1u32).pow(2 * family.genus() as u32);
        Ok(Self {
            family,
            search,
            options,
            small_primes: primes(bound + 1),
            orders_are_large: least_order > (2 * bound).into(),
        })
    }

    /// The member at a place, unless it is discarded.
    fn candidate(&self, index: u64) -> Result<Option<Curve>> {
        self.options.watch().poll()?;
        let curve = match self.family.member(&self.family.random_parameter(self.search.seed, index)) {
            Err(error) if error.kind() == ErrorKind::Singular => return Ok(None),
            curve => curve?,
        };
        let allowed = self.search.cofactor.ilog2() as usize;
        let discarded = curve.genus() != self.family.genus()
            || self.orders_are_large && two_rank_exceeds(&curve.model, allowed);
        Ok((!discarded).then_some(curve))
    }

    /// By Chebotarev's theorem a factorisation that occurs at all occurs about once in `d^2` members
    /// or more, for `d` branch points. The start of the stream is probed, whatever the shard.
    fn check_two_torsion(&self) -> Result<()> {
        let probes = 16 * (2 * self.family.genus() as u64 + 2).pow(2);
        if stream::period(self.family.field().gf()).is_some_and(|order| order <= probes) {
            return Ok(());
        }
        for index in 0..probes {
            if self.candidate(index)?.is_some() {
                return Ok(());
            }
        }
        let factor = 2u64 << self.search.cofactor.ilog2();
        Err(self
            .forced(&factor.into(), &format!("the 2-torsion of each of its first {probes} members shows it")))
    }

    fn check_common_factor(&self, common: &BigInt) -> Result<()> {
        let is_whole_prime = is_probable_prime(common.magnitude())
            && common.bits() * 2 > self.family.field().gf().order().bits() * self.family.genus() as u64;
        if !self.orders_are_large || *common <= self.search.cofactor.into() || is_whole_prime {
            return Ok(());
        }
        Err(self.forced(common, &format!("it divides each of {ORDERS_THAT_SHOW_A_FACTOR} orders in a row")))
    }

    fn forced(&self, factor: &BigInt, evidence: &str) -> crate::Error {
        let bound = self.search.cofactor;
        ErrorKind::Unsupported.error(format!(
            "the family forces the factor {factor} in the order, past the cofactor bound {bound}: {evidence}. Raise the bound with --cofactor, or choose another family"
        ))
    }

    /// The step, and the orders that were asked about if the member was counted.
    fn examine(&self, index: u64) -> Result<(Step, Vec<BigInt>)> {
        let Some(curve) = self.candidate(index)? else { return Ok((Step::Discarded, Vec::new())) };
        let zeta = curve.count(self.options, None, Family::MANY)?;
        let orders: Vec<_> = std::iter::once(zeta.jacobian_order())
            .chain(self.search.twist.then(|| zeta.twist_order()))
            .collect();
        let Some(parts) =
            orders.iter().map(|order| self.split(order.magnitude())).collect::<Option<Vec<_>>>()
        else {
            return Ok((Step::Missed, orders));
        };
        let verdict = curve.confirm(&zeta, self.options)?;
        let mut record = Record::of_curve(&curve)
            .with_outcome(Ok((Some(zeta), Some(verdict))))
            .with_key("index", index.into());
        for (prefix, (cofactor, prime)) in ["", "twist_"].into_iter().zip(parts) {
            record = record.with_key(&format!("{prefix}cofactor"), cofactor.to_string().into());
            record = record.with_key(&format!("{prefix}prime"), prime.to_string().into());
        }
        let Search { seed, cofactor, twist, shard: (shard, shards), .. } = self.search;
        let shard = format!("{}/{shards}", shard % shards);
        let settings =
            json!({"seed": seed.to_string(), "cofactor": cofactor, "twist": twist, "shard": shard});
        Ok((Step::Hit(Box::new(record.with_key("search", settings))), orders))
    }

    /// The cofactor and the largest prime factor, if the cofactor is within the bound.
    fn split(&self, order: &BigUint) -> Option<(u64, BigUint)> {
        let (mut cofactor, mut rest) = (1, order.clone());
        for &small in &self.small_primes {
            while cofactor * small <= self.search.cofactor
                && (&rest % small).is_zero()
                && rest != small.into()
            {
                (cofactor, rest) = (cofactor * small, rest / small);
            }
            if cofactor * small > self.search.cofactor {
                break;
            }
        }
        is_probable_prime(&rest).then_some((cofactor, rest))
    }
}

fn is_probable_prime(number: &BigUint) -> bool {
    let has_small_factor = number.bits() > 10 && (2..256u32).any(|small| (number % small).is_zero());
    !has_small_factor && is_prime(number, Some(PrimalityTestConfig::bpsw())).probably()
}
