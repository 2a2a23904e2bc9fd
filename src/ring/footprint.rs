//! The memory of the things that a ring holds, for estimates and for the checks on them.

use super::unramified::{LARGE_SPECTRUM_BYTES, Ring};
use crate::kernel::{Planes, Radix, SpectrumShape};

/// The handle of a buffer, and what the allocator adds to an aligned block.
const OVERHEAD_BYTES: f64 = 150.0;

/// A fixed factor, or a ring's own tables: one spectrum and up to two thirds of another.
pub const FIXED_SPECTRA: f64 = 1.67;

/// `Z_q` modulo `p^precision`, by its sizes alone.
#[derive(Clone, Copy, Debug)]
pub struct RingSize {
    pub radix: Radix,
    pub degree: usize,
    pub precision: usize,
}

impl RingSize {
    pub fn new(prime: usize, degree: usize, precision: usize) -> Self {
        Self { radix: Radix::wide(prime), degree, precision }
    }

    pub fn digits(self) -> f64 {
        self.radix.digits(self.precision) as f64
    }

    pub fn shape(self) -> SpectrumShape {
        Ring::shape_for(self.radix, self.degree, self.precision)
    }

    pub fn product_cycles(self) -> usize {
        Ring::cycles_for(self.radix, self.degree, self.precision)
    }

    /// Rows are padded to 16 coefficients, and buffers are up to a quarter longer than they need be.
    pub fn element_bytes(self) -> f64 {
        let bytes = 32.0 * Planes::width_for(self.degree) as f64 * self.digits();
        OVERHEAD_BYTES + if bytes < 4096.0 { (1.2 * bytes).max(256.0) } else { 1.1 * bytes }
    }

    /// Of a transformed element. It is infinite past the kernel's capacity.
    pub fn spectrum_bytes(self) -> f64 {
        let shape = self.shape();
        if shape.check_capacity().is_ok() { shape.bytes() as f64 + OVERHEAD_BYTES } else { f64::INFINITY }
    }

    pub fn is_large(self) -> bool {
        self.degree > 1 && self.shape().bytes() >= LARGE_SPECTRUM_BYTES
    }

    /// What one product leaves behind or needs at once: the roots of unity, the tables of the
    /// conversions, its temporary spectra, and those on a thread's shelves.
    pub fn workspace_bytes(self) -> f64 {
        (if self.is_large() { 7.0 } else { 16.0 }) * self.spectrum_bytes()
            + 64.0 * self.shape().primes.pow(2) as f64
    }
}

impl Ring {
    pub fn size(&self) -> RingSize {
        RingSize { radix: self.radix(), degree: self.degree(), precision: self.precision() }
    }
}
