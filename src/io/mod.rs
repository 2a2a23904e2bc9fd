//! Expressions, fields and equations as people type them, and family files.

mod equation;
pub mod family_file;
mod field_size;
mod format;
mod names;
mod source;
mod syntax;
mod terms;

pub use equation::{Equation, parse_element, parse_modulus};
pub use field_size::{FieldSize, parse_integer};
pub use format::{polynomial_text, tower_text};
pub use names::Names;
pub use terms::Scope;
