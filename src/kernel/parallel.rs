//! Shares work among threads when there is enough of it.

use std::cell::Cell;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::team::{idle_threads, share};

/// Waking a thread can take 100 microseconds on a virtual machine; this many cycles repay it.
const WORTH_SHARING: usize = 300_000;

thread_local! {
    /// Set inside one of enough tasks to keep every thread busy; sharing its parts would only cost.
    static SATURATED: Cell<bool> = const { Cell::new(false) };
}

/// Runs work that shares none of its parts.
pub(super) fn alone<T>(work: impl FnOnce() -> T) -> T {
    let outer = SATURATED.replace(true);
    let value = work();
    SATURATED.set(outer);
    value
}

pub(super) fn worth_sharing(cycles: usize) -> bool {
    cycles >= WORTH_SHARING && !SATURATED.get() && idle_threads() > 1
}

/// `work(0), ..., work(count - 1)`, where each call takes roughly `cycles`.
pub fn map_range<T: Send>(count: usize, cycles: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if count > 1 && worth_sharing(count.saturating_mul(cycles)) {
        let threads = idle_threads();
        let saturated = count.is_multiple_of(threads) || count >= 4 * threads;
        let task = |index: usize| if saturated { alone(|| work(index)) } else { work(index) };
        share(|| (0..count).into_par_iter().map(task).collect())
    } else {
        (0..count).map(work).collect()
    }
}

/// Runs two jobs that take roughly `cycles` together.
pub fn join<A: Send, B: Send>(
    cycles: usize,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if worth_sharing(cycles) { share(|| rayon::join(first, second)) } else { (first(), second()) }
}

/// Calls `work` on runs of whole chunks, with the index of each run's first chunk.
/// One chunk takes roughly `cycles`.
pub fn for_runs<T: Send>(data: &mut [T], chunk: usize, cycles: usize, work: impl Fn(usize, &mut [T]) + Sync) {
    let chunks = data.len() / chunk.max(1);
    if chunks > 1 && worth_sharing(chunks * cycles / 4) {
        let run = chunks.div_ceil(idle_threads());
        share(|| data.par_chunks_mut(run * chunk).enumerate().for_each(|(i, part)| work(i * run, part)));
    } else if chunks > 0 {
        work(0, data);
    }
}

/// Cuts the first `width` of each row of `data` into bands of whole tiles, one band per thread if the
/// `cycles` of the whole job repay it. `work` gets a band's first column and its part of every row.
pub fn for_bands<T: Send>(
    data: &mut [T],
    row: usize,
    width: usize,
    cycles: usize,
    work: impl Fn(usize, &mut [&mut [T]]) + Sync,
) {
    if !worth_sharing(cycles / 4) {
        let mut rows: SmallVec<[_; 32]> = SmallVec::new();
        data.chunks_exact_mut(row).for_each(|line| rows.push(&mut line[..width]));
        return work(0, &mut rows);
    }
    let band = width.div_ceil(idle_threads()).next_multiple_of(4);
    let mut bands: Vec<Vec<_>> = (0..width.div_ceil(band)).map(|_| Vec::new()).collect();
    for line in data.chunks_exact_mut(row) {
        line[..width].chunks_mut(band).zip(&mut bands).for_each(|(part, band)| band.push(part));
    }
    share(|| bands.par_iter_mut().enumerate().for_each(|(index, rows)| work(index * band, rows)));
}
