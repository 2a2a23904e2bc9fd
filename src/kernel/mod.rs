//! Exact vector arithmetic on integers held in doubles.
//!
//! `docs/kernel.md` proves the bounds that keep every operation here exact.

#[macro_use]
mod lanes;
mod digits;
mod dot;
mod euclid;
mod parallel;
mod prime;
mod residues;
mod spectrum;
mod strips;
mod table;
mod team;
mod transform;

pub use digits::{Divisor, Radix, invert_modulo};
pub use euclid::euclid;
pub use lanes::{Quad, floats, floats_mut};
pub use parallel::{for_runs, join, map_range};
pub use residues::{Planes, Residues};
pub use spectrum::Shape;
pub use strips::{StripLayout, StripTerm, combine_strips};
pub use table::Table;
pub use team::{in_order, take_turn};

#[cfg(test)]
pub use lanes::with_portable_lanes;
