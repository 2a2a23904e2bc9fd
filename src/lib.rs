mod error;
mod kernel;
mod monitor;
mod ring;
pub use error::*;
