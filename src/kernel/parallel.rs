//! Shares work among threads when there is enough of it.

use rayon::prelude::*;

use super::team::{idle_threads, share};

/// Handing a task to another thread costs a few microseconds; this many cycles repay it.
const WORTH_SHARING: usize = 40_000;

fn worth_sharing(cycles: usize) -> bool {
    cycles >= WORTH_SHARING && idle_threads() > 1
}

/// `work(0), ..., work(count - 1)`, where each call takes roughly `cycles`.
pub fn map_range<T: Send>(count: usize, cycles: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if count > 1 && worth_sharing(count.saturating_mul(cycles)) {
        share(|| (0..count).into_par_iter().map(&work).collect())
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
    if chunks > 1 && worth_sharing(chunks * cycles / 2) {
        let run = chunks.div_ceil(idle_threads());
        share(|| data.par_chunks_mut(run * chunk).enumerate().for_each(|(i, part)| work(i * run, part)));
    } else if chunks > 0 {
        work(0, data);
    }
}

/// Runs `work` on every item, in parallel when there are several.
pub fn for_each<T: Send>(mut items: Vec<T>, work: impl Fn(T) + Sync) {
    if items.len() > 1 {
        share(|| items.into_par_iter().for_each(&work));
    } else if let Some(item) = items.pop() {
        work(item);
    }
}

/// Cuts each row of `data` into bands of whole `tile`s, one band per thread if the `cycles` of
/// the whole job repay it. A band is its first column and its part of every row.
pub fn bands<T>(
    data: &mut [T],
    row: usize,
    width: usize,
    tile: usize,
    cycles: usize,
) -> Vec<(usize, Vec<&mut [T]>)> {
    let count = if worth_sharing(cycles / 2) { idle_threads() } else { 1 };
    let band = width.div_ceil(count).next_multiple_of(tile).max(tile);
    let rows = data.len() / row.max(1);
    let mut bands: Vec<_> = (0..width).step_by(band).map(|start| (start, Vec::with_capacity(rows))).collect();
    for line in data.chunks_exact_mut(row.max(1)) {
        for (part, band) in line[..width].chunks_mut(band).zip(&mut bands) {
            band.1.push(part);
        }
    }
    bands
}
