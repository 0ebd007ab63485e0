//! Vectors of 256 bits, for the processors that turn out to have them. They give the same bits as any other.
//!
//! `wide` picks its instructions when it is compiled. These are plain arrays, which the compiler turns into single
//! instructions inside a function that may use AVX2.

use crate::simd::SimdVector;
use pulp::x86::V3;
use std::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};

pub type Doubles = Avx2<f64, 4>;
pub type Singles = Avx2<f32, 8>;

pub fn has_vectors() -> bool {
    V3::is_available()
}

#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Avx2<T, const WIDTH: usize>([T; WIDTH]);

macro_rules! each_lane {
    ($lane:ident => $value:expr) => {{
        let mut lanes = [T::default(); WIDTH];
        let mut $lane = 0;
        while $lane < WIDTH {
            lanes[$lane] = $value;
            $lane += 1;
        }
        Avx2(lanes)
    }};
}

macro_rules! operators {
    ($($operator:ident $method:ident $(and $assigning:ident $assign:ident)?),*) => {$(
        impl<T: SimdVector, const WIDTH: usize> $operator for Avx2<T, WIDTH> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_lane!(lane => self.0[lane].$method(other.0[lane]))
            }
        }

        $(impl<T: SimdVector, const WIDTH: usize> $assigning for Avx2<T, WIDTH> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        })?
    )*};
}

operators!(Add add and AddAssign add_assign, Sub sub and SubAssign sub_assign, Mul mul, Div div);

impl<T: SimdVector, const WIDTH: usize> Default for Avx2<T, WIDTH> {
    #[inline(always)]
    fn default() -> Self {
        Self([T::default(); WIDTH])
    }
}

impl<T: SimdVector, const WIDTH: usize> SimdVector for Avx2<T, WIDTH> {
    const WIDTH: usize = WIDTH;
    const NO_FRACTION: f64 = T::NO_FRACTION;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([T::splat(value); WIDTH])
    }

    fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        each_lane!(lane => T::splat(value(lane)))
    }

    fn lane(self, index: usize) -> f64 {
        self.0[index].lane(0)
    }

    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        each_lane!(lane => self.0[lane].lesser(other.0[lane]))
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        each_lane!(lane => self.0[lane].greater(other.0[lane]))
    }

    #[inline(always)]
    fn where_le(self, a: Self, b: Self) -> Self {
        each_lane!(lane => self.0[lane].where_le(a.0[lane], b.0[lane]))
    }

    #[inline(always)]
    fn where_lt(self, a: Self, b: Self) -> Self {
        each_lane!(lane => self.0[lane].where_lt(a.0[lane], b.0[lane]))
    }

    #[inline(always)]
    fn compiled(step: impl FnOnce()) {
        V3::try_new().expect("these vectors are chosen only where they are available").vectorize(step);
    }
}
