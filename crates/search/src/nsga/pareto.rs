//! Dominance between points with two objectives, and measures of a front.

/// Both objectives are minimized.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Objectives {
    values: [f64; 2],
    violation: f64,
}

impl Objectives {
    /// `violation` is the total by which constraints are missed. A point that gives NaN is as bad as can be.
    pub fn new(values: [f64; 2], violation: f64) -> Self {
        match values.iter().all(|value| value.is_finite()) && !violation.is_nan() {
            true => Self { values, violation: violation.max(0.0) },
            false => Self { values: [f64::MAX; 2], violation: f64::INFINITY },
        }
    }

    pub fn values(&self) -> [f64; 2] {
        self.values
    }

    pub fn is_feasible(&self) -> bool {
        self.violation == 0.0
    }

    /// Deb's constraint domination: the smaller violation wins, and feasible points compare by Pareto's rule.
    pub fn dominates(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.values, other.values);
        self.violation < other.violation
            || (self.is_feasible() && ours[0] <= theirs[0] && ours[1] <= theirs[1] && ours != theirs)
    }
}

/// Indices by rank: those that nothing dominates, those that only they dominate, and so on. Within a
/// feasible rank the first objective rises.
///
/// In sorted order a point can only be dominated by an earlier one, and within a rank by its last, so a
/// binary search places each point (Jensen 2003): N log N where Deb's counting takes N².
pub fn sort_into_fronts(all: &[Objectives]) -> Vec<Vec<usize>> {
    let key = |index: usize| (all[index].violation, all[index].values);
    let mut order: Vec<usize> = (0..all.len()).collect();
    order.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).expect("NaN is never stored"));
    let mut fronts: Vec<Vec<usize>> = Vec::new();
    for index in order {
        let rank = fronts.partition_point(|front| all[front[front.len() - 1]].dominates(&all[index]));
        fronts.resize_with(fronts.len().max(rank + 1), Vec::new);
        fronts[rank].push(index);
    }
    fronts
}

/// For a front in order, the half perimeter of the box between each point's neighbours, as a share of the
/// front's own. The ends are infinite.
pub fn crowding(front: &[[f64; 2]]) -> Vec<f64> {
    let last = front.len().saturating_sub(1);
    let share = |index: usize, axis: usize| {
        (front[index + 1][axis] - front[index - 1][axis]).abs() / (front[last][axis] - front[0][axis]).abs().max(1e-300)
    };
    (0..front.len())
        .map(|index| if index == 0 || index == last { f64::INFINITY } else { share(index, 0) + share(index, 1) })
        .collect()
}

/// Drops the most crowded point of a front in order until `most` are left. Returns their indices.
pub fn thin(front: &[[f64; 2]], most: usize) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..front.len()).collect();
    while kept.len() > most {
        let distances = crowding(&kept.iter().map(|&index| front[index]).collect::<Vec<_>>());
        kept.remove((0..kept.len()).min_by(|&a, &b| distances[a].total_cmp(&distances[b])).expect("some are left"));
    }
    kept
}

/// The points that no other dominates, each once, in order.
pub fn non_dominated(points: &[[f64; 2]]) -> Vec<usize> {
    let all: Vec<Objectives> = points.iter().map(|&values| Objectives::new(values, 0.0)).collect();
    let mut first = sort_into_fronts(&all).into_iter().next().unwrap_or_default();
    first.dedup_by_key(|index| points[*index]);
    first
}

/// Of a front in order, the point furthest under the line between its ends.
pub fn knee(front: &[[f64; 2]]) -> usize {
    (0..front.len()).min_by(|&a, &b| height(front, a).total_cmp(&height(front, b))).unwrap_or(0)
}

/// How far under that line the knee is: 0 for a straight front, and 1 for a right angle.
pub fn bend(front: &[[f64; 2]]) -> f64 {
    if front.len() < 3 { 0.0 } else { 1.0 - height(front, knee(front)) }
}

/// The sum of a point's objectives, each scaled to the front's ends.
fn height(front: &[[f64; 2]], index: usize) -> f64 {
    let (first, last, point) = (front[0], front[front.len() - 1], front[index]);
    (point[0] - first[0]) / (last[0] - first[0]).max(1e-300) + (point[1] - last[1]) / (first[1] - last[1]).max(1e-300)
}

/// Inverted generational distance: the mean distance from each reference point to the nearest found one.
pub fn igd(found: &[[f64; 2]], reference: &[[f64; 2]]) -> f64 {
    let nearest = |to: &[f64; 2]| {
        found.iter().map(|point| libm::hypot(point[0] - to[0], point[1] - to[1])).fold(f64::INFINITY, f64::min)
    };
    reference.iter().map(nearest).sum::<f64>() / reference.len() as f64
}

/// The diagonal of the box round the points.
pub fn maximum_spread(points: &[[f64; 2]]) -> f64 {
    let width = |axis: usize| {
        points.iter().map(|point| point[axis]).fold(f64::MIN, f64::max)
            - points.iter().map(|point| point[axis]).fold(f64::MAX, f64::min)
    };
    libm::hypot(width(0), width(1))
}

/// The area that the points dominate, up to `corner`.
pub fn hypervolume(points: &[[f64; 2]], corner: [f64; 2]) -> f64 {
    let inside = non_dominated(points)
        .into_iter()
        .map(|index| points[index])
        .filter(|point| point[0] < corner[0] && point[1] < corner[1]);
    inside.fold((0.0, corner[1]), |(area, top), point| (area + (corner[0] - point[0]) * (top - point[1]), point[1])).0
}
