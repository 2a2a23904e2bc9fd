//! The Hasse-Witt matrix gives the L-polynomial modulo `p`, and the group law picks among its lifts.

mod completion;
mod lifts;

use super::{Context, Counted, CountingMethod, Route};
use crate::cohomology::{Pace, hasse_witt_polynomial};
use crate::count::cost::{Cost, CurveSize, hasse_witt_cost};
use crate::count::options::{Method, Options};
use crate::count::problem::{Outline, Problem};
use crate::count::verify::has_enough_points;
use crate::error::{ErrorKind, Result, certain};
use crate::field::WordField;
use crate::zeta::Algorithm;

const MOST_GENUS: usize = 3;
/// One sum on the Jacobian, in products of words: the written-out formulas, and Cantor's.
const SUM_PRODUCTS: [f64; MOST_GENUS] = [200.0, 400.0, 3000.0];
/// By genus, the size of `p` from which a leap is faster than its steps; and the products in one step.
const LEAST_LEAPING_BITS: [f64; MOST_GENUS] = [16.0, 17.2, 18.5];
const STEP_PRODUCTS: f64 = 3.0;

pub struct HasseWitt;

fn pace(size: &CurveSize, thrift: usize) -> Pace {
    if size.field_bits() < LEAST_LEAPING_BITS[size.genus - 1] { Pace::Steps } else { Pace::Leaps { thrift } }
}

fn completion_cost(size: &CurveSize) -> Cost {
    // In genus 3 about 6 sqrt(p) lifts obey the Weil bounds.
    let steps = if size.genus == 3 { 3.5 * (size.field_bits() / 4.0).exp2() } else { 0.0 };
    let sums = 2.0 * size.genus as f64 * size.field_bits() + steps;
    Cost::new(size.field_products(sums * SUM_PRODUCTS[size.genus - 1]), 1000.0 * steps)
}

impl CountingMethod for HasseWitt {
    fn algorithm(&self) -> Algorithm {
        Algorithm::HasseWitt
    }

    fn is_allowed_by(&self, choice: Method) -> bool {
        matches!(choice, Method::Auto | Method::HasseWitt)
    }

    fn least_seconds(&self) -> f64 {
        4e-5
    }

    fn routes(&self, Outline { size, .. }: &Outline, options: &Options) -> Result<Vec<Route>> {
        let least_genus = if options.method == Method::Auto { 2 } else { 1 };
        let has_genus = (least_genus..=MOST_GENUS).contains(&size.genus);
        if size.degree > 1 || !has_genus || !has_enough_points(size.prime.value(), size.genus) {
            let needs = || format!("genus at most {MOST_GENUS} and a prime field with p at least 64 g^2");
            return self.declined(options, ErrorKind::Unsupported, &needs);
        }
        let completion = completion_cost(size);
        if let Some(shape) = size.small_shape().filter(|_| pace(size, 0) == Pace::Steps) {
            let steps = (shape.genus * shape.prime) as f64;
            return Ok(vec![
                (Cost::new(size.field_products(STEP_PRODUCTS * steps), 2.0 * steps) + completion).into(),
            ]);
        }
        Route::in_leaps(size, options, |shape, thrift| hasse_witt_cost(shape, thrift).then(completion))
    }

    fn describe(&self, _: &Route, _: &Outline) -> String {
        "the Hasse-Witt matrix, completed on the Jacobian".into()
    }

    fn run(
        &self,
        route: &Route,
        problem: &Problem,
        Context { watch, .. }: Context,
    ) -> Result<Option<Counted>> {
        let prime = certain(problem.outline.size.prime.word(), "p fits a word")?;
        let curve = problem.any_curve()?.model(&WordField::new(prime));
        let residues = watch.step("Hasse-Witt matrix", |watch| {
            hasse_witt_polynomial(&curve, pace(&problem.outline.size, route.variant), watch)
        })?;
        let runs = lifts::within_weil_bounds(prime, &residues);
        let charpoly =
            watch.step("lift on the Jacobian", |watch| completion::sole_survivor(&curve, &runs, watch))?;
        Ok(charpoly.map(|charpoly| Counted { degree: 1, charpoly }))
    }

    /// Its answer has killed a divisor.
    fn needs_twist_check(&self) -> bool {
        false
    }
}
