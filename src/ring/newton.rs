//! What the Newton iterations share: their precisions, and a solver for the linear step.

use super::poly::Poly;
use crate::error::{Result, certain};
use crate::monitor::Watch;

/// The precisions after `known` that end at `target`, each at most twice the one before.
pub fn doubling_precisions(known: usize, target: usize) -> Vec<usize> {
    let halves = std::iter::successors(Some(target), |&precision| Some(precision.div_ceil(2)));
    let mut steps: Vec<usize> = halves.take_while(|&precision| precision > known.max(1)).collect();
    steps.reverse();
    steps
}

/// One additive map `T`, prepared at rising precisions, to solve `x = c + p T(x)`.
///
/// Splitting the precision in halves applies `T` once per digit, but nearly always at a low
/// precision, so the cost is that of a logarithmic number of full-size applications.
pub struct Ladder<T> {
    rungs: Vec<(usize, T)>,
}

impl<T: Fn(&[Poly]) -> Vec<Poly>> Ladder<T> {
    pub fn new() -> Self {
        Self { rungs: Vec::new() }
    }

    pub fn push(&mut self, precision: usize, map: T) {
        self.rungs.push((precision, map));
    }

    /// Solves to the precision of `constant`, which may pass the top rung's by one.
    pub fn solve(&self, constant: Vec<Poly>, watch: Watch) -> Result<Vec<Poly>> {
        let precision = constant[0].precision();
        if precision <= 1 {
            return Ok(constant);
        }
        watch.poll()?;
        let half = precision.div_ceil(2);
        let low = self.solve(constant.iter().map(|c| c.at_precision(half)).collect(), watch)?;
        let low: Vec<Poly> = low.iter().map(|x| x.at_precision(precision)).collect();
        let rung = self.rungs.iter().find(|rung| rung.0 + 1 >= precision);
        let image = certain(rung, "a linear map is precise enough")?.1(&low);
        let rest = (constant.iter().zip(&image).zip(&low))
            .map(|((c, image), x)| (&(c - x) + &image.shifted_up(1)).shifted_down(half));
        let high = self.solve(certain(rest.collect(), "a contraction converges")?, watch)?;
        Ok(low.iter().zip(&high).map(|(low, high)| low + &high.shifted_up(half)).collect())
    }
}
