//! Points of a space as short strings of bits, without loss (Raska et al. 2021, algorithm 5). A value is
//! written as its place among those allowed, so signs and decimal places need no bits of their own.

use crate::{Point, Space, Variable};

fn bits(variable: &Variable) -> u32 {
    variable.count().map_or(u64::BITS, |count| u64::BITS - (count - 1).leading_zeros())
}

impl Space {
    /// The bytes of every packed point.
    pub fn packed_size(&self) -> usize {
        self.variables.iter().map(|variable| bits(variable) as usize).sum::<usize>().div_ceil(8)
    }

    /// `None` for a point that is not on the grid, which might else share another's key.
    pub fn pack(&self, point: &[f64]) -> Option<Vec<u8>> {
        let (mut bytes, mut pending, mut held) = (Vec::with_capacity(self.packed_size()), 0_u128, 0);
        for (variable, &value) in self.variables.iter().zip(point) {
            let code = if variable.count().is_some() { variable.place_of(value)? } else { value.to_bits() };
            (pending, held) = (pending | (u128::from(code) << held), held + bits(variable));
            while held >= 8 {
                bytes.push(pending as u8);
                (pending, held) = (pending >> 8, held - 8);
            }
        }
        bytes.extend((held > 0).then_some(pending as u8));
        (point.len() == self.dimensions()).then_some(bytes)
    }

    pub fn unpack(&self, bytes: &[u8]) -> Option<Point> {
        let (mut rest, mut pending, mut held) = (bytes.iter(), 0_u128, 0);
        let value = |variable: &Variable| {
            let width = bits(variable);
            while held < width {
                (pending, held) = (pending | (u128::from(*rest.next()?) << held), held + 8);
            }
            let code = (pending & ((1 << width) - 1)) as u64;
            (pending, held) = (pending >> width, held - width);
            variable.count().map_or(Some(f64::from_bits(code)), |count| (code < count).then(|| variable.value_at(code)))
        };
        self.variables.iter().map(value).collect::<Option<_>>().filter(|_| bytes.len() == self.packed_size())
    }
}
