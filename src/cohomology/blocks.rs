//! The coefficients of `K`, from the recurrence to whatever takes them, a block at a time.

use super::equation::Solver;
use super::plan::{DeformationPlan, SPARE_COEFFICIENTS};
use crate::error::{Result, check};
use crate::kernel::join;
use crate::monitor::Watch;
use crate::ring::ZpPoly;
use crate::ring::recurrence::Engine;

/// Steps between calls to the monitor.
const STEPS_PER_REPORT: usize = 16;

/// What takes the blocks, lowest first.
pub trait Sink: Send {
    fn block_len(&self) -> usize;

    /// Roughly, for one block.
    fn cycles(&self) -> usize;

    /// One polynomial for each coordinate of each entry. It may have more digits than are right.
    fn take(&mut self, block: &[ZpPoly]) -> Result<()>;
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Running,
    Complete,
    Uncertified,
}

struct Source<'a, 'b, E: Engine> {
    engine: &'a E,
    solver: &'a mut Solver<'b, E>,
    plan: &'a DeformationPlan,
    size: usize,
    /// Of the solver's latest coefficient.
    index: usize,
    /// Up to the last coefficient that was kept.
    len: usize,
    expected_len: usize,
    watch: Watch<'a>,
}

impl<E: Engine> Source<'_, '_, E> {
    /// Whether the latest coefficient belongs to `K`, and whether more may follow.
    fn judge(&self) -> Result<(bool, State)> {
        let is_past_bound = self.index > self.plan.degree_bound;
        let vanishes = |precision: usize| self.engine.divisible(self.solver.latest(), precision);
        Ok(match self.plan.certified {
            None if !is_past_bound => (true, State::Running),
            None if self.plan.is_local => (false, State::Complete),
            None => {
                check(vanishes(self.plan.precision), "K ends at its proven degree")?;
                let is_last = self.index >= self.plan.degree_bound + SPARE_COEFFICIENTS;
                (false, if is_last { State::Complete } else { State::Running })
            }
            // Once so many in a row vanish, all later ones must.
            Some(certified) if vanishes(certified) => {
                let is_last = self.index + 1 >= self.len + self.solver.order;
                (false, if is_last { State::Complete } else { State::Running })
            }
            Some(_) if is_past_bound => (false, State::Uncertified),
            Some(_) => (true, State::Running),
        })
    }

    fn next_block(&mut self, block_len: usize) -> Result<(Vec<ZpPoly>, State)> {
        let ring = self.engine.ring();
        // Whole digits are stored, and the sink cuts them to its precision.
        let stored = ring.radix().digits(self.plan.precision) * ring.radix().exponent();
        let parts = 0..self.size * self.size * ring.degree();
        let mut block: Vec<_> = parts.map(|_| ZpPoly::zero(ring.radix(), block_len, stored)).collect();
        for offset in 0..block_len {
            if self.index.is_multiple_of(STEPS_PER_REPORT) {
                self.watch.advance(self.index, self.expected_len)?;
            }
            let (is_kept, state) = self.judge()?;
            if is_kept {
                self.engine.store_transposed(self.solver.latest(), self.size, &mut block, offset);
                self.len = self.index + 1;
            }
            if state != State::Running {
                return Ok((block, state));
            }
            self.solver.advance()?;
            self.index += 1;
        }
        Ok((block, State::Running))
    }
}

/// Gives all of `K`, a matrix of this size, to the sink. `false` if it gets no certificate.
pub fn drain<E: Engine>(
    (engine, solver): (&E, &mut Solver<E>),
    size: usize,
    (plan, expected_len): (&DeformationPlan, usize),
    sink: &mut dyn Sink,
    watch: Watch,
) -> Result<bool> {
    let mut source = Source { engine, solver, plan, size, index: 0, len: 0, expected_len, watch };
    let block_len = sink.block_len();
    let (mut block, mut state) = source.next_block(block_len)?;
    while state == State::Running {
        // The thread that ends first helps the sink.
        let sink = &mut *sink;
        let (taken, next) = join(sink.cycles(), move || sink.take(&block), || source.next_block(block_len));
        taken?;
        (block, state) = next?;
    }
    if state == State::Complete {
        sink.take(&block)?;
    }
    Ok(state == State::Complete)
}
