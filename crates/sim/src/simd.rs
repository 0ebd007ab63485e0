//! The number type the kernel is written over: one value, or a SIMD vector with a policy in each lane.

use std::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};
use wide::{f32x8, f64x2, f64x4};

// The widest vectors. Every type that the kernel runs on lengthens the build, so the few x86 processors without
// AVX2 make do with narrow ones.
#[cfg(target_arch = "x86_64")]
pub use crate::avx2::{Doubles, Singles, has_vectors};
#[cfg(not(target_arch = "x86_64"))]
pub use wide::{f32x8 as Singles, f64x4 as Doubles};

#[cfg(not(target_arch = "x86_64"))]
pub fn has_vectors() -> bool {
    true
}

pub trait SimdVector:
    Copy
    + Default
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + AddAssign
    + SubAssign
{
    const WIDTH: usize;
    /// The least number that has no bit left for a fraction.
    const NO_FRACTION: f64;

    fn splat(value: f64) -> Self;
    fn from_fn(value: impl FnMut(usize) -> f64) -> Self;
    fn lane(self, index: usize) -> f64;
    fn lesser(self, other: Self) -> Self;
    fn greater(self, other: Self) -> Self;
    /// `self` where `a <= b`, else 0.
    fn where_le(self, a: Self, b: Self) -> Self;
    /// `self` where `a < b`, else 0.
    fn where_lt(self, a: Self, b: Self) -> Self;

    /// Runs `step` as a function of its own, compiled for the instructions that this type needs.
    #[inline(never)]
    fn compiled(step: impl FnOnce()) {
        step();
    }

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * Self::splat(factor)
    }

    /// 1 where positive, else 0, for a whole number of 0 or more.
    #[inline(always)]
    fn any(self) -> Self {
        self.lesser(Self::splat(1.0))
    }

    /// Whether every lane is 0.
    #[inline(always)]
    fn is_zero(self) -> bool {
        (0..Self::WIDTH).fold(true, |all, lane| all & (self.lane(lane) == 0.0))
    }

    /// The floor of a value of 0 or more. Baseline x86-64 has no instruction for it.
    #[inline(always)]
    fn whole(self) -> Self {
        let no_fraction = Self::splat(Self::NO_FRACTION);
        let nearest = (self + no_fraction) - no_fraction;
        nearest - Self::splat(1.0).where_lt(self, nearest)
    }
}

macro_rules! one_lane {
    ($float:ident) => {
        impl SimdVector for $float {
            const WIDTH: usize = 1;
            const NO_FRACTION: f64 = 1.0 / $float::EPSILON as f64;

            #[inline(always)]
            fn splat(value: f64) -> Self {
                value as _
            }

            fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
                value(0) as _
            }

            fn lane(self, _: usize) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn lesser(self, other: Self) -> Self {
                if self < other { self } else { other }
            }

            #[inline(always)]
            fn greater(self, other: Self) -> Self {
                if self > other { self } else { other }
            }

            #[inline(always)]
            fn where_le(self, a: Self, b: Self) -> Self {
                if a <= b { self } else { 0.0 }
            }

            #[inline(always)]
            fn where_lt(self, a: Self, b: Self) -> Self {
                if a < b { self } else { 0.0 }
            }
        }
    };
}

macro_rules! simd_lanes {
    ($vector:ident, $float:ident, $width:literal) => {
        impl SimdVector for $vector {
            const WIDTH: usize = $width;
            const NO_FRACTION: f64 = <$float as SimdVector>::NO_FRACTION;

            #[inline(always)]
            fn splat(value: f64) -> Self {
                $vector::splat(value as _)
            }

            fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
                $vector::from(std::array::from_fn::<$float, $width, _>(|lane| value(lane) as _))
            }

            fn lane(self, index: usize) -> f64 {
                self.to_array()[index].into()
            }

            #[inline(always)]
            fn lesser(self, other: Self) -> Self {
                self.fast_min(other)
            }

            #[inline(always)]
            fn greater(self, other: Self) -> Self {
                self.fast_max(other)
            }

            #[inline(always)]
            fn where_le(self, a: Self, b: Self) -> Self {
                self & a.simd_le(b)
            }

            #[inline(always)]
            fn where_lt(self, a: Self, b: Self) -> Self {
                self & a.simd_lt(b)
            }
        }
    };
}

one_lane!(f64);
one_lane!(f32);
simd_lanes!(f64x2, f64, 2);
simd_lanes!(f64x4, f64, 4);
simd_lanes!(f32x8, f32, 8);
