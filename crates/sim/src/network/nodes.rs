//! Lays a network out as a forest. A stock point with several sources or components cannot be one node's
//! child, so it gets an inlet under each of them, and stands after its last inlet.

use echelon_model::{OrderBy, Supply, Valid};
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Part<'a> {
    /// The stock point itself, with its one supply unless inlets bring its goods.
    Stock(Option<&'a Supply>),
    Inlet(&'a Supply),
    /// A component's, with the units of it in one unit.
    Claim(f64),
}

pub struct Node<'a> {
    /// Of `stock`.
    pub row: usize,
    pub part: Part<'a>,
    /// The row of `stock` that it draws on.
    pub source: Option<usize>,
    /// Side by side, in the order of `lanes`, with the claims last.
    pub children: Range<usize>,
}

/// Breadth first.
pub fn upstream_first(valid: &Valid) -> Vec<Node<'_>> {
    let count = valid.stock().len();
    let (mut drawing, mut joined): (Vec<(usize, Node)>, Vec<Option<Node>>) = Default::default();
    let mut inlets_to_come = vec![0; count];
    for (row, links) in valid.stock().iter().enumerate() {
        let (node, before) = (|part, source| Node { row, part, source, children: 0..0 }, drawing.len());
        if links.other_supplies.is_empty() && links.components.is_empty() {
            drawing.push((links.supply.lane, node(Part::Stock(Some(&links.supply)), links.supply.source.stock())));
            joined.push(None);
            continue;
        }
        let by_lane = links.supplies().filter(|supply| supply.lane_row().is_some());
        drawing.extend(by_lane.map(|supply| (supply.lane, node(Part::Inlet(supply), supply.source.stock()))));
        drawing.extend(
            links.components.iter().map(|&(source, units)| (usize::MAX, node(Part::Claim(units), Some(source)))),
        );
        inlets_to_come[row] = drawing.len() - before;
        joined.push(Some(node(Part::Stock(links.supply.lane_row().is_none().then_some(&links.supply)), None)));
    }
    drawing.order_by_key(|(lane, _)| *lane);

    let (mut order, mut below): (Vec<Node>, Vec<Vec<Node>>) = (Vec::new(), (0..count).map(|_| Vec::new()).collect());
    drawing.into_iter().for_each(|(_, node)| node.source.map_or(&mut order, |source| &mut below[source]).push(node));
    for next in 0.. {
        let Some(&Node { row, part, .. }) = order.get(next) else { break };
        let start = order.len();
        if let Part::Stock(_) = part {
            order.append(&mut below[row]);
        }
        order[next].children = start..order.len();
        if !matches!(part, Part::Stock(_)) {
            inlets_to_come[row] -= 1;
            order.extend(joined[row].take_if(|_| inlets_to_come[row] == 0));
        }
    }
    order
}
