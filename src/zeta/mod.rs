//! From a matrix of Frobenius to a Weil polynomial, and what follows from that.

mod function;
mod norm;
mod recovery;
mod unit_root;
mod weil;

pub use function::Zeta;
pub use norm::NormMethod;
pub use recovery::Shape as WeilShape;
pub use weil::from_power_sums;
