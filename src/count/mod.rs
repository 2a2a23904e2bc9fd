//! Choosing a method and running it; checking a claimed answer.

mod cache;
mod cost;
mod elliptic;
mod hidden;
mod naive;
mod options;
mod route;
mod special;
mod steps;
mod verify;

pub use cache::Cache;
#[cfg(feature = "internals")]
pub use cache::ELLIPTIC;
pub use hidden::{Presentation, Tower};
pub use options::{Method, Norm, Options};
pub use route::Counter;
pub use verify::{Claim, Verdict, verify};

#[cfg(test)]
pub mod tests;
