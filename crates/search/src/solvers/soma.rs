//! Zelinka's self-organizing migrating algorithm. In each migration every member jumps along the line to a
//! leader and past it, in only some of the variables at each jump, and settles at the best place it met.

use crate::fitness::ranking;
use crate::setting::Setup;
use crate::{Fitness, Generator, Point, Setting, Solver, Space, below};
use rand::RngExt;

pub const SETTINGS: &[Setting] = &[
    Setting::choice(
        "strategy",
        &["all-to-one", "all-to-random", "all-to-all", "all-to-all-adaptive"],
        "Whom each member travels towards; adaptive settles after each leader",
    ),
    Setting::number("mass", 2.1, [1.0, 5.0], [1.1, 1.6, 2.1, 2.6], "Where a path ends, in distances to the leader"),
    Setting::number("step", 0.31, [0.01, 1.0], [0.11, 0.21, 0.31, 0.51], "The length of a jump, in the same unit"),
    Setting::number(
        "perturbation",
        0.4,
        [0.01, 1.0],
        [0.1, 0.2, 0.4, 0.6],
        "PRT: the chance that a variable takes part in a jump",
    ),
    Setting::count("population", 20.0, [2.0, 200.0], [7.0, 10.0, 20.0, 40.0], "Members"),
];

/// Whom a member travels towards.
#[derive(Clone, Copy, PartialEq)]
enum Strategy {
    Best,
    Random,
    Each,
    EachAdaptive,
}

struct Soma {
    space: Space,
    rng: Generator,
    strategy: Strategy,
    mass: f64,
    step: f64,
    perturbation: f64,
    /// Where members set out from, and the best place that each has met.
    homes: Vec<Point>,
    bests: Vec<Point>,
    fitness: Vec<Fitness>,
    /// The rounds that this migration has had.
    round: usize,
    /// Each proposal, with its traveller.
    jumps: Vec<(usize, Point)>,
}

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let mut rng = setup.rng();
    let homes = setup.space.population(&[setup.start()], setup.count("population"), &mut rng);
    let strategy = setup.choice(
        "strategy",
        &[
            ("all-to-one", Strategy::Best),
            ("all-to-random", Strategy::Random),
            ("all-to-all", Strategy::Each),
            ("all-to-all-adaptive", Strategy::EachAdaptive),
        ],
    );
    let (bests, fitness, jumps) =
        (homes.clone(), vec![Fitness::WORST; homes.len()], homes.iter().cloned().enumerate().collect());
    Box::new(Soma {
        space: setup.space.clone(),
        rng,
        strategy,
        mass: setup.number("mass"),
        step: setup.number("step"),
        perturbation: setup.number("perturbation"),
        homes,
        bests,
        fitness,
        round: 0,
        jumps,
    })
}

impl Soma {
    fn travel(&mut self, member: usize, leader: usize) {
        let (from, to) = (&self.homes[member], &self.homes[leader]);
        for jump in (1..=(self.mass / self.step) as usize).filter(|_| from != to) {
            let always = below(from.len(), &mut self.rng);
            let values = (0..from.len()).map(|axis| {
                let moves = axis == always || self.rng.random::<f64>() < self.perturbation;
                from[axis] + if moves { (to[axis] - from[axis]) * jump as f64 * self.step } else { 0.0 }
            });
            self.jumps.push((member, self.space.mirrored(values)));
        }
    }
}

impl Solver for Soma {
    fn ask(&mut self) -> Vec<Point> {
        self.jumps.iter().map(|jump| jump.1.clone()).collect()
    }

    /// In a round each member takes one path. A migration to all has a round for each other member.
    fn tell(&mut self, fitness: &[Fitness]) {
        for ((member, place), &new) in self.jumps.drain(..).zip(fitness) {
            if new.beats(self.fitness[member]) {
                (self.bests[member], self.fitness[member]) = (place, new);
            }
        }
        let (count, best) = (self.homes.len(), ranking(&self.fitness)[0]);
        while self.jumps.is_empty() && self.bests.iter().any(|place| *place != self.bests[0]) {
            if self.strategy != Strategy::Each || self.round == 0 {
                self.homes.clone_from(&self.bests);
            }
            for member in 0..count {
                let leader = match self.strategy {
                    Strategy::Best => best,
                    Strategy::Random => (member + 1 + below(count - 1, &mut self.rng)) % count,
                    Strategy::Each | Strategy::EachAdaptive => (member + 1 + self.round) % count,
                };
                self.travel(member, leader);
            }
            self.round = (self.round + 1) % (count - 1);
        }
    }
}
