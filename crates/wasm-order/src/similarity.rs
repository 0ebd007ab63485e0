//! An order of functions in which each is as like those just before it as a greedy choice can make it.

use std::collections::{BTreeSet, HashMap, VecDeque};

/// Functions are compared by their runs of so many bytes.
const RUN: usize = 6;
/// The bytes before a function that it is compared with.
const WINDOW: usize = 16_000;
/// A run that more functions have than this is nearly always in the window, and tells nothing.
const MOST_HOLDERS: usize = 100;
/// Added to each length, so that tiny functions do not always win.
const OVERHEAD: usize = 60;

/// The places of `bodies`, in their new order.
pub fn order(bodies: &[&[u8]]) -> Vec<usize> {
    let (holders, runs_of) = shared_runs(bodies);
    let (mut left, mut order): (BTreeSet<usize>, Vec<usize>) = ((0..bodies.len()).collect(), Vec::new());
    let (mut window, mut window_bytes) = (VecDeque::new(), 0);
    // How often each run is in the window, and how many of each function's runs are.
    let (mut in_window, mut matches) = (vec![0_u32; holders.len()], vec![0_usize; bodies.len()]);
    while let Some(&next) = left.iter().max_by_key(|&&own| (matches[own] << 16) / (bodies[own].len() + OVERHEAD)) {
        left.remove(&next);
        order.push(next);
        window.push_back(next);
        window_bytes += bodies[next].len();
        for &run in &runs_of[next] {
            in_window[run] += 1;
            if in_window[run] == 1 {
                holders[run].iter().for_each(|&holder| matches[holder] += 1);
            }
        }
        while let Some(oldest) = window.pop_front_if(|oldest| window_bytes - bodies[*oldest].len() > WINDOW) {
            window_bytes -= bodies[oldest].len();
            for &run in &runs_of[oldest] {
                in_window[run] -= 1;
                if in_window[run] == 0 {
                    holders[run].iter().for_each(|&holder| matches[holder] -= 1);
                }
            }
        }
    }
    order
}

/// Numbers the runs that a few functions share. Gives the functions of each run, and the runs of each function.
fn shared_runs(bodies: &[&[u8]]) -> (Vec<Vec<usize>>, Vec<Vec<usize>>) {
    let mut by_run: HashMap<&[u8], Vec<usize>> = HashMap::new();
    for (function, body) in bodies.iter().enumerate() {
        for run in body.windows(RUN) {
            let holders = by_run.entry(run).or_default();
            holders.extend((holders.last() != Some(&function)).then_some(function));
        }
    }
    let holders: Vec<Vec<usize>> = by_run.into_values().filter(|own| (2..=MOST_HOLDERS).contains(&own.len())).collect();
    let mut runs_of = vec![Vec::new(); bodies.len()];
    for (run, functions) in holders.iter().enumerate() {
        functions.iter().for_each(|&function| runs_of[function].push(run));
    }
    (holders, runs_of)
}

#[test]
fn like_functions_become_neighbours() {
    let bodies = [
        "the first kind of body, 1",
        "another sort altogether 1",
        "the first kind of body, 2",
        "another sort altogether 2",
    ];
    let kinds: Vec<usize> = order(&bodies.map(str::as_bytes)).iter().map(|place| place % 2).collect();
    assert!(kinds == [0, 0, 1, 1] || kinds == [1, 1, 0, 0], "{kinds:?}");
}
