//! The number type the kernel is written over: one value, or a SIMD vector with a policy in each lane.

use std::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};
use wide::{f64x2, f64x4};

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

    fn splat(value: f64) -> Self;
    fn from_fn(value: impl FnMut(usize) -> f64) -> Self;
    fn lane(self, index: usize) -> f64;
    fn lesser(self, other: Self) -> Self;
    fn greater(self, other: Self) -> Self;
    /// `self` where `a <= b`, else 0.
    fn where_le(self, a: Self, b: Self) -> Self;
    /// `self` where `a < b`, else 0.
    fn where_lt(self, a: Self, b: Self) -> Self;

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * Self::splat(factor)
    }

    /// 1 where positive, else 0, for a whole number of 0 or more.
    #[inline(always)]
    fn any(self) -> Self {
        self.lesser(Self::splat(1.0))
    }

    /// The floor of a value of 0 or more. Baseline x86-64 has no instruction for it.
    #[inline(always)]
    fn whole(self) -> Self {
        let no_fraction = Self::splat((1_u64 << 52) as f64);
        let nearest = (self + no_fraction) - no_fraction;
        nearest - Self::splat(1.0).where_lt(self, nearest)
    }
}

impl SimdVector for f64 {
    const WIDTH: usize = 1;

    fn splat(value: f64) -> Self {
        value
    }

    fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        value(0)
    }

    fn lane(self, _: usize) -> f64 {
        self
    }

    fn lesser(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    fn greater(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    fn where_le(self, a: Self, b: Self) -> Self {
        if a <= b { self } else { 0.0 }
    }

    fn where_lt(self, a: Self, b: Self) -> Self {
        if a < b { self } else { 0.0 }
    }
}

macro_rules! simd_lanes {
    ($vector:ident, $width:literal) => {
        impl SimdVector for $vector {
            const WIDTH: usize = $width;

            #[inline(always)]
            fn splat(value: f64) -> Self {
                $vector::splat(value)
            }

            fn from_fn(value: impl FnMut(usize) -> f64) -> Self {
                $vector::from_array(std::array::from_fn(value))
            }

            fn lane(self, index: usize) -> f64 {
                self.to_array()[index]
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

simd_lanes!(f64x2, 2);
simd_lanes!(f64x4, 4);
