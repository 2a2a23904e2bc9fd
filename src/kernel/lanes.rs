//! Vectors of four doubles, and the choice of instruction set at run time.

use std::ops::{Add, Mul, Sub};

use bytemuck::{Pod, Zeroable};

/// Four doubles in memory, aligned for one vector load.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Quad(pub [f64; 4]);

#[inline(always)]
pub fn floats(quads: &[Quad]) -> &[f64] {
    bytemuck::cast_slice(quads)
}

#[inline(always)]
pub fn floats_mut(quads: &mut [Quad]) -> &mut [f64] {
    bytemuck::cast_slice_mut(quads)
}

/// Four doubles in a register. A value also proves that its instruction set is present.
pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    fn load(self, quad: Quad) -> Self;
    fn quad(self) -> Quad;
    /// `self * factor + term`, rounded once.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// `self * factor - term`, rounded once.
    fn mul_sub(self, factor: Self, term: Self) -> Self;
    /// `term - self * factor`, rounded once.
    fn neg_mul_add(self, factor: Self, term: Self) -> Self;
    fn round(self) -> Self;
    fn transpose(rows: [Self; 4]) -> [Self; 4];

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        self.load(Quad([value; 4]))
    }
}

/// Plain Rust, which leaves the choice of instructions to the compiler.
#[derive(Clone, Copy, Default)]
pub struct Portable([f64; 4]);

macro_rules! each_lane {
    (|$i:ident| $value:expr) => {{
        let mut out = [0.0; 4];
        for ($i, slot) in out.iter_mut().enumerate() {
            *slot = $value;
        }
        Portable(out)
    }};
}

macro_rules! operator {
    ($name:ident, $method:ident, $intrinsic:ident) => {
        impl $name for Portable {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_lane!(|i| self.0[i].$method(other.0[i]))
            }
        }

        #[cfg(target_arch = "x86_64")]
        impl $name for Avx2 {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.avx.$intrinsic(self.1, other.1))
            }
        }
    };
}

operator!(Add, add, _mm256_add_pd);
operator!(Sub, sub, _mm256_sub_pd);
operator!(Mul, mul, _mm256_mul_pd);

impl Lanes for Portable {
    #[inline(always)]
    fn load(self, quad: Quad) -> Self {
        Self(quad.0)
    }
    #[inline(always)]
    fn quad(self) -> Quad {
        Quad(self.0)
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        each_lane!(|i| self.0[i].mul_add(factor.0[i], term.0[i]))
    }
    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        each_lane!(|i| self.0[i].mul_add(factor.0[i], -term.0[i]))
    }
    #[inline(always)]
    fn neg_mul_add(self, factor: Self, term: Self) -> Self {
        each_lane!(|i| (-self.0[i]).mul_add(factor.0[i], term.0[i]))
    }
    #[inline(always)]
    fn round(self) -> Self {
        each_lane!(|i| self.0[i].round_ties_even())
    }
    #[inline(always)]
    fn transpose(rows: [Self; 4]) -> [Self; 4] {
        std::array::from_fn(|column| each_lane!(|i| rows[i].0[column]))
    }
}

/// AVX2 with FMA.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub struct Avx2(pub pulp::x86::V3, std::arch::x86_64::__m256d);

#[cfg(target_arch = "x86_64")]
impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        #[cfg(test)]
        if FORCE_PORTABLE.get() {
            return None;
        }
        pulp::x86::V3::try_new().map(|token| Self(token, Zeroable::zeroed()))
    }
}

#[cfg(target_arch = "x86_64")]
impl Lanes for Avx2 {
    #[inline(always)]
    fn load(self, quad: Quad) -> Self {
        Self(self.0, bytemuck::cast(quad))
    }
    #[inline(always)]
    fn quad(self) -> Quad {
        bytemuck::cast(self.1)
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.fma._mm256_fmadd_pd(self.1, factor.1, term.1))
    }
    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.fma._mm256_fmsub_pd(self.1, factor.1, term.1))
    }
    #[inline(always)]
    fn neg_mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.fma._mm256_fnmadd_pd(self.1, factor.1, term.1))
    }
    #[inline(always)]
    fn round(self) -> Self {
        use std::arch::x86_64::{_MM_FROUND_NO_EXC, _MM_FROUND_TO_NEAREST_INT};
        const MODE: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
        Self(self.0, self.0.avx._mm256_round_pd::<MODE>(self.1))
    }
    #[inline(always)]
    fn transpose([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let (token, avx) = (a.0, a.0.avx);
        let even = (avx._mm256_unpacklo_pd(a.1, b.1), avx._mm256_unpacklo_pd(c.1, d.1));
        let odd = (avx._mm256_unpackhi_pd(a.1, b.1), avx._mm256_unpackhi_pd(c.1, d.1));
        [
            Self(token, avx._mm256_permute2f128_pd::<0x20>(even.0, even.1)),
            Self(token, avx._mm256_permute2f128_pd::<0x20>(odd.0, odd.1)),
            Self(token, avx._mm256_permute2f128_pd::<0x31>(even.0, even.1)),
            Self(token, avx._mm256_permute2f128_pd::<0x31>(odd.0, odd.1)),
        ]
    }
}

/// Makes a closure `FnOnce` itself. Any other is called through a shim that the compiler may not
/// inline, and its body would then lose the instruction set.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn once<T, F: FnOnce() -> T>(body: F) -> F {
    body
}

/// Runs the body, compiled for the best instruction set that this processor has.
/// Whatever the body calls with the lanes must be `#[inline(always)]` to share that choice.
macro_rules! dispatch {
    (|$lanes:ident| $body:expr) => {
        'chosen: {
            #[cfg(target_arch = "x86_64")]
            if let Some($lanes) = $crate::kernel::lanes::Avx2::detect() {
                break 'chosen $lanes.0.vectorize($crate::kernel::lanes::once(
                    #[inline(always)]
                    || $body,
                ));
            }
            let $lanes = $crate::kernel::lanes::Portable::default();
            $body
        }
    };
}

#[cfg(test)]
thread_local!(static FORCE_PORTABLE: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

#[cfg(test)]
pub fn with_portable_lanes<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().start_handler(|_| FORCE_PORTABLE.set(true));
    pool.build().unwrap().install(work)
}

/// A modulus in every lane.
#[derive(Clone, Copy)]
pub struct Modulus<V> {
    pub value: V,
    pub inverse: V,
}

impl<V: Lanes> Modulus<V> {
    #[inline(always)]
    pub fn new(lanes: V, value: f64, inverse: f64) -> Self {
        Self { value: lanes.splat(value), inverse: lanes.splat(inverse) }
    }

    /// A quotient and its exact remainder, at most `modulus / 2 + |x| / 2^52` in size.
    #[inline(always)]
    pub fn divide(self, x: V) -> (V, V) {
        let quotient = (x * self.inverse).round();
        (quotient, quotient.neg_mul_add(self.value, x))
    }

    #[inline(always)]
    pub fn reduce(self, x: V) -> V {
        self.divide(x).1
    }

    /// The same for `a * b`; the remainder is at most `modulus / 2 + 3 |a b| / 2^53`.
    #[inline(always)]
    pub fn divide_product(self, a: V, b: V) -> (V, V) {
        let high = a * b;
        let low = a.mul_sub(b, high);
        let (quotient, remainder) = self.divide(high);
        (quotient, remainder + low)
    }

    #[inline(always)]
    pub fn mul(self, a: V, b: V) -> V {
        self.divide_product(a, b).1
    }
}
