//! A stable sort whose code exists once.
//!
//! The standard one is compiled anew for each comparison, at about 5 kB a time, and the page has dozens. Use the
//! standard one where sorting is a real part of the time.

use std::cmp::Ordering;

/// As `sort_by` and `sort_by_key`.
pub trait OrderBy<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> OrderBy<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        for (a, b) in swaps_into_order(self.len(), &mut |a, b| compare(&self[a], &self[b])) {
            self.swap(a, b);
        }
    }
}

/// The swaps that put so many things in order, in turn. `compare` takes the places that they have now.
#[inline(never)]
fn swaps_into_order(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    if (1..count).all(|place| compare(place - 1, place).is_le()) {
        return Vec::new();
    }
    let (mut sources, mut swaps): (Vec<usize>, _) = ((0..count).collect(), Vec::new());
    sources.sort_by(|&a, &b| compare(a, b));
    for first in 0..count {
        // The thing at `first` is handed along its cycle until it reaches its own place.
        let mut place = first;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == first {
                break;
            }
            swaps.push((place, source));
            place = source;
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_orders_as_the_standard_stable_sort_does() {
        for count in 0..60 {
            let mut ours: Vec<(usize, usize)> =
                (0..count).map(|place| ((place * place * 7 + count) % 11, place)).collect();
            let mut standard = ours.clone();
            ours.order_by_key(|pair| pair.0);
            standard.sort_by_key(|pair| pair.0);
            assert_eq!(ours, standard);
        }
    }
}
