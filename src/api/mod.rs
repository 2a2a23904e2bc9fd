//! The public types, which join the text of `io` to the methods of `count`.

mod batch;
mod curve;
mod family;
mod field;
mod preflight;
mod record;
mod search;
mod stream;

pub use batch::{count_batch, verify_batch};
pub use curve::Curve;
pub use family::Family;
pub use field::Field;
pub use preflight::preflight;
pub use record::Record;
pub use search::{Search, Step};
