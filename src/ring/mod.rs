//! `Z/p^N`, its unramified extensions `Z_q` and the finite fields under them, with their
//! polynomials, matrices, Frobenius maps and norms.

mod default_modulus;
mod extension;
mod field_poly;
mod finite;
mod integers;
mod linear;
mod matrix;
mod newton;
mod norm;
mod poly;
pub mod recurrence;
mod ring_poly;
mod series;
mod subfield;
mod substitution;
mod teichmuller;
mod tower;
mod unramified;

pub use default_modulus::{default_modulus, default_tower_modulus};
pub use extension::Extension;
pub use field_poly::FieldPoly;
pub use finite::{Gf, seeded};
pub use integers::{balanced, prime_power, valuation};
pub use linear::solve;
pub use matrix::Matrix;
pub use newton::{Ladder, doubling_precisions};
pub use norm::{matrix_norm, scalar_norm};
pub use poly::Poly;
pub use ring_poly::RingPoly;
pub use series::Series;
pub use subfield::Subfield;
pub use substitution::{Budget, Substitution};
pub use teichmuller::teichmuller_ring;
pub use tower::flatten_tower;
pub use unramified::{Prepared, Ring};

#[cfg(test)]
pub mod tests;
