//! Puts names beside their marks so that none overlap, leaving out those that have no room.

use crate::{Size, Spot};
use echelon_model::OrderBy;
use std::collections::HashMap;

const LINE_HEIGHT: f64 = 14.0;
const GAP: f64 = 3.0;
const FURTHER: f64 = 8.0;

/// A site on the screen, which wants a label and which no label may cover.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub at: Spot,
    pub radius: f64,
    pub label_width: f64,
    /// Higher ones choose their place first.
    pub priority: u8,
}

/// Which part of the text is at the label's spot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// The spot is halfway up the text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Label {
    pub at: Spot,
    pub anchor: Anchor,
}

/// Left, top, right and bottom.
type Area = [f64; 4];

impl Label {
    fn area(&self, width: f64) -> Area {
        let left = self.at.x - width * [0.0, 0.5, 1.0][self.anchor as usize];
        [left, self.at.y - LINE_HEIGHT / 2.0, left + width, self.at.y + LINE_HEIGHT / 2.0]
    }
}

/// A label for each mark that has room on the screen. `below_first` suits diagrams whose lines run sideways.
pub fn place_labels(marks: &[Mark], size: Size, below_first: bool) -> Vec<Option<Label>> {
    let mut taken = Taken::default();
    for Mark { at, radius, .. } in marks {
        taken.add([at.x - radius, at.y - radius, at.x + radius, at.y + radius]);
    }
    let mut order: Vec<usize> = (0..marks.len()).collect();
    order.order_by_key(|&index| std::cmp::Reverse(marks[index].priority));
    let mut labels = vec![None; marks.len()];
    for index in order {
        let Mark { at, radius, label_width, .. } = marks[index];
        let (across, down) = (radius + GAP, radius + GAP + LINE_HEIGHT / 2.0);
        let mut sides = [
            (across, 0.0, Anchor::Start),
            (-across, 0.0, Anchor::End),
            (0.0, down, Anchor::Middle),
            (0.0, -down, Anchor::Middle),
            (0.0, down, Anchor::Start),
            (0.0, -down, Anchor::Start),
            (0.0, down, Anchor::End),
            (0.0, -down, Anchor::End),
        ];
        sides[..4].rotate_left(if below_first { 2 } else { 0 });
        // A little further out, a name still reads as the mark's, and clears a larger mark under it.
        let further = |(x, y, anchor): (f64, f64, Anchor)| (x + FURTHER * x / across, y + FURTHER * y / down, anchor);
        let places = sides.into_iter().chain(sides.map(further));
        let fits = |label: &Label| {
            let area = label.area(label_width);
            area[0] >= 0.0 && area[1] >= 0.0 && area[2] <= size.width && area[3] <= size.height && !taken.overlaps(area)
        };
        labels[index] = places.map(|(x, y, anchor)| Label { at: Spot { x: at.x + x, y: at.y + y }, anchor }).find(fits);
        labels[index].inspect(|label| taken.add(label.area(label_width)));
    }
    labels
}

/// Areas in use, by the cells of a coarse grid, so that thousands of marks stay quick.
#[derive(Default)]
struct Taken(HashMap<(i32, i32), Vec<Area>>);

impl Taken {
    fn cells(area: Area) -> impl Iterator<Item = (i32, i32)> {
        let [left, top, right, bottom] = area.map(|edge| (edge / 64.0).floor() as i32);
        (left..=right).flat_map(move |column| (top..=bottom).map(move |row| (column, row)))
    }

    fn add(&mut self, area: Area) {
        Self::cells(area).for_each(|cell| self.0.entry(cell).or_default().push(area));
    }

    fn overlaps(&self, area: Area) -> bool {
        Self::cells(area).filter_map(|cell| self.0.get(&cell)).flatten().any(|&other| overlap(area, other))
    }
}

fn overlap(a: Area, b: Area) -> bool {
    a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn in_a_crowd_no_labels_overlap_and_the_important_one_is_kept() {
        let mark = |index: u32| {
            let at = Spot { x: f64::from(index * 37 % 300), y: f64::from(index * 91 % 200) };
            Mark { at, radius: 3.0, label_width: 40.0, priority: u8::from(index == 59) }
        };
        let labels = place_labels(&(0..60).map(mark).collect::<Vec<_>>(), Size { width: 300.0, height: 200.0 }, false);
        let areas: Vec<Area> = labels.iter().flatten().map(|label| label.area(40.0)).collect();
        assert!(labels[59].is_some() && (10..60).contains(&areas.len()), "{}", areas.len());
        assert!(areas.iter().enumerate().all(|(index, a)| areas[..index].iter().all(|b| !overlap(*a, *b))));
    }
}
