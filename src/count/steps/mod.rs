//! Refuting candidates for a group's order, by baby steps and giant steps.

mod probe;
mod scan;
mod table;

pub use probe::{Probe, hasse_bound, sole_allowed};
pub use scan::{TraceClass, scan_cost, trace_by_steps, trace_modulo_two};
pub use table::StepTable;
