//! Which levels are worth their time. No answer depends on this.

use num_prime::nt_funcs::is_prime64;

use crate::count::cost::{Cost, CurveSize};
use crate::count::rates::{Effort, Kind};
use crate::count::steps::scan_cost;
use crate::field::quotient_cycles;

/// No field within the limit needs a level near this.
const MOST_LEVEL: usize = 1000;
/// On average a level takes this share off the time of the match.
const SAVED_SHARE: f64 = 0.55;
/// The eigenvalue, for half of the levels, takes so many powers modulo a polynomial of half the degree.
const EIGENVALUE_POWERS: f64 = 1.0;
/// The schoolbook work of a level, in products for each unit of `l^2`, and beside that.
const SCHOOLBOOK_PRODUCTS: f64 = 6.0;
const FIXED_PRODUCTS: f64 = 3000.0;
/// Where the levels run out, a match may still take this long.
const BEARABLE_SECONDS: f64 = 10.0;

pub struct Schedule<'a> {
    size: &'a CurveSize,
    /// The last level that a typical curve takes.
    pub expected_level: usize,
    pub cost: Cost,
}

impl<'a> Schedule<'a> {
    pub fn new(size: &'a CurveSize) -> Self {
        let mut schedule = Self { size, expected_level: 3, cost: Cost::default() };
        let mut effort = Effort::default();
        let mut traces = (size.field_bits() / 2.0 + 1.0).exp2();
        for level in odd_primes() {
            if !schedule.is_worth(level, traces) {
                break;
            }
            effort = effort + schedule.level_effort(level);
            schedule.expected_level = level;
            // Half of the levels give all their bits, and the others about one.
            traces /= (level as f64).sqrt() * 1.4;
        }
        // The tables of the levels: about l^2 / 12 integers of up to 4l bits for each, and one power of eta.
        let last = 1.4 * schedule.expected_level as f64;
        let table_bytes = last.powi(3) / 36.0 / last.ln() * (64.0 + last / 2.0) + last.powi(3) / 6.0;
        let element_bytes = 8.0 * (size.field_bits() / 8.0 + 20.0 * size.degree as f64);
        let thread_bytes = last * last * (element_bytes + 16.0);
        let levels = Cost { effort, bytes: table_bytes + thread_bytes, thread_bytes };
        let scan = scan_cost(size, traces);
        Self { cost: levels + Cost { bytes: 100.0 * scan.bytes, ..scan }, ..schedule }
    }

    /// The formulas divide by the integers up to `l + 1`.
    pub fn levels(&self) -> impl Iterator<Item = usize> + Send {
        odd_primes().take_while(|&level| *self.size.prime.value() > (level + 1).into())
    }

    /// An unlucky curve takes half as many levels again.
    pub fn least_characteristic(&self) -> usize {
        3 * self.expected_level / 2 + 1
    }

    pub fn has_enough_levels(&self) -> bool {
        *self.size.prime.value() >= self.least_characteristic().into()
    }

    fn level_effort(&self, level: usize) -> Effort {
        let size = self.size;
        let product = |degree: usize| {
            quotient_cycles(&size.prime, size.degree, degree).into_iter().fold(f64::MAX, f64::min)
        };
        Kind::QuotientCycle
            * (size.field_bits() * (product(level + 1) + EIGENVALUE_POWERS * product(level / 2)))
            + size.field_products(SCHOOLBOOK_PRODUCTS * (level * level) as f64 + FIXED_PRODUCTS)
    }

    /// The first two levels are always taken, so that the method is at work on any field.
    pub fn is_worth(&self, level: usize, traces: f64) -> bool {
        level <= 5
            || SAVED_SHARE * scan_cost(self.size, traces).seconds()
                > self.level_effort(level).seconds() + scan_cost(self.size, 1.0).seconds()
    }

    pub fn is_bearable(&self, traces: f64) -> bool {
        scan_cost(self.size, traces).seconds() <= BEARABLE_SECONDS
    }

    /// In proportion to the time of the levels below this one.
    pub fn work_below(&self, level: usize) -> usize {
        level * level
    }

    /// Roughly, for one thread's share.
    pub fn cycles(&self) -> usize {
        (self.cost.seconds() * 1e8) as usize
    }
}

fn odd_primes() -> impl Iterator<Item = usize> + Send {
    (3..MOST_LEVEL).step_by(2).filter(|&level| is_prime64(level as u64))
}
