//! Expressions, fields and equations as people type them, and family files.
//!
//! A curve's text passes through `source` (plain characters), `frame` (what stands round it),
//! `syntax` and `words` (a tree), `names` and `coordinates` (roles), `evaluator`, and `equation`.

mod brackets;
mod case_line;
mod coordinates;
mod element;
mod equation;
mod evaluator;
pub mod family_file;
mod field_size;
mod field_text;
mod format;
mod frame;
mod integer;
mod literal;
mod names;
mod recipe;
mod shortcut;
mod source;
mod sparse_poly;
mod syntax;
mod words;

pub use case_line::{CaseLine, Json};
pub use element::parse_element;
pub use equation::{parse_curve, typed_equation};
pub use evaluator::Scope;
pub use field_size::FieldSize;
pub use field_text::{Degree, FieldText};
pub use format::Notation;
pub use frame::fields_named_in;
pub use names::{Names, Slot};
pub use recipe::Recipe;
pub use words::COORDINATES;
