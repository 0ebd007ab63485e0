//! Half of `scripts/bench plans`: the experiments of Rabe and Ammouriova's section 5.

#[path = "../tests/support/polynomial.rs"]
mod polynomial;

use echelon_search::plans::{Approach, Relations};
use echelon_search::stats::{Anova, Moments};

const RUNS: u64 = 100;

/// Five variables are one type, and every fifth is about the same entity. Two types have the sign that most
/// of their five pairs have.
fn sign_of_types(first: usize, then: usize) -> i8 {
    let pairs = |sign: i8| {
        (0..5).filter(|entity| polynomial::sign(first / 5 * 5 + entity, then / 5 * 5 + entity) == sign).count()
    };
    [1, -1].into_iter().find(|&sign| first % 5 == then % 5 && pairs(sign) > 2).unwrap_or(0)
}

fn compare(name: &str, relations: &Relations, measure: impl Fn(&mut dyn Iterator<Item = f64>) -> f64) {
    let of_approach = |(&approach, index): (&Approach, u64)| {
        (0..RUNS)
            .map(|run| {
                measure(&mut relations.plans(approach, 5, index * RUNS + run).map(|plan| polynomial::value(&plan)))
            })
            .collect()
    };
    let groups: Vec<Moments> = Approach::ALL.iter().zip(0..).map(of_approach).collect();
    let (anova, means) =
        (Anova::of(&groups), groups.iter().map(|group| format!("{:8.1}", group.mean())).collect::<String>());
    println!("{name:22}{means}{:10.1e}{:8.1}", anova.p_value, anova.least_difference);
}

fn main() {
    println!("Means of {RUNS} runs. The highest value is {}. LSD is Fisher's, at 5%.", polynomial::highest());
    for (name, relations) in
        [("By variable", Relations::new(20, polynomial::sign)), ("By type", Relations::new(20, sign_of_types))]
    {
        println!(
            "\n{name:22}{}   ANOVA p     LSD",
            Approach::ALL.iter().map(|approach| format!("{:>8}", approach.key())).collect::<String>()
        );
        for tries in [5, 10, 20, 30] {
            compare(&format!("best of {tries}"), &relations, |values| values.take(tries).fold(f64::MIN, f64::max));
        }
        for goal in [25.0, 28.0, 31.0] {
            compare(&format!("tries to reach {goal}"), &relations, |values| {
                1.0 + values.take_while(|&value| value < goal).count() as f64
            });
        }
    }
}
