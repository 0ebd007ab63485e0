//! NSGA-II (Deb, Pratap, Agarwal and Meyarivan 2002) for two objectives.

pub mod noisy;
mod operators;
pub mod pareto;

pub use operators::Operators;
pub use pareto::Objectives;

use crate::{Generator, Point, Space};
use rand::{RngExt, SeedableRng};
use std::collections::HashSet;

/// NSGA-II for two objectives, driven by asking and telling.
pub struct Nsga2 {
    space: Space,
    operators: Operators,
    size: usize,
    rng: Generator,
    members: Vec<Member>,
    /// Asked for and not yet scored; at first, the starting population.
    pending: Vec<Point>,
}

/// A point of the population, with its standing in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Member {
    pub point: Point,
    pub objectives: Objectives,
    /// 0 for those that no other member dominates.
    pub rank: usize,
    crowding: f64,
}

pub(crate) fn key(point: &[f64]) -> Vec<u64> {
    point.iter().map(|value| value.to_bits()).collect()
}

impl Nsga2 {
    /// The first population is `starts`, filled up with random points to `size`.
    pub fn new(space: &Space, starts: &[Point], size: usize, operators: Operators, seed: u64) -> Self {
        let (mut rng, size) = (Generator::seed_from_u64(seed), size.max(4));
        let pending = space.population(starts, size, &mut rng);
        Self { space: space.clone(), operators, size, rng, members: Vec::new(), pending }
    }

    /// A generation of children, new to the population as far as the space allows. Empty if it has no more.
    pub fn ask(&mut self) -> Vec<Point> {
        let mut seen: HashSet<Vec<u64>> = self.members.iter().map(|member| key(&member.point)).collect();
        for _ in 0..if self.members.is_empty() { 0 } else { 4 * self.size } {
            if self.pending.len() >= self.size {
                break;
            }
            let parents = [(); 2].map(|()| self.tournament());
            let children = self.operators.breed(parents, &self.space, &mut self.rng);
            self.pending.extend(children.into_iter().filter(|child| seen.insert(key(child))));
        }
        self.pending.truncate(self.size);
        self.pending.clone()
    }

    fn tournament(&mut self) -> Point {
        let [a, b] = [(); 2].map(|()| &self.members[self.rng.random_range(0..self.members.len() as u32) as usize]);
        (if (a.rank, b.crowding) <= (b.rank, a.crowding) { a } else { b }).point.clone()
    }

    /// Scores the last generation in order; the best of it and of the population then survive.
    pub fn tell(&mut self, objectives: &[Objectives]) {
        let children = self.pending.drain(..).zip(objectives).map(|(point, &objectives)| Member {
            point,
            objectives,
            rank: 0,
            crowding: 0.0,
        });
        let all: Vec<Member> = self.members.drain(..).chain(children).collect();
        let fronts = pareto::sort_into_fronts(&all.iter().map(|member| member.objectives).collect::<Vec<_>>());
        for (rank, front) in fronts.iter().enumerate() {
            let values =
                |front: &[usize]| front.iter().map(|&index| all[index].objectives.values()).collect::<Vec<_>>();
            // One at a time, so that two close neighbours do not both go and leave a gap.
            let kept: Vec<usize> = pareto::thin(&values(front), self.size - self.members.len())
                .into_iter()
                .map(|index| front[index])
                .collect();
            let distances = pareto::crowding(&values(&kept));
            self.members.extend(kept.iter().zip(distances).map(|(&index, crowding)| Member {
                rank,
                crowding,
                ..all[index].clone()
            }));
            if self.members.len() == self.size {
                break;
            }
        }
    }

    /// Updates the members' scores, for when more has been learned of them. Ranks follow at the next `tell`.
    pub fn rescore(&mut self, score: impl Fn(&[f64]) -> Objectives) {
        self.members.iter_mut().for_each(|member| member.objectives = score(&member.point));
    }

    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// The feasible members that no other dominates, with the first objective rising.
    pub fn front(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|member| member.rank == 0 && member.objectives.is_feasible())
    }
}
