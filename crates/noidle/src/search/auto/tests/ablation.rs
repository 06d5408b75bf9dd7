//! A benchmark that lives here because only tests can switch techniques off.

use std::time::Duration;

use super::switches::{TECHNIQUES, without};
use crate::search::auto::meter::Technique;
use crate::support::MODES;
use crate::{Family, Limits, Options, Solver, Status};

const LIMIT: Duration = Duration::from_millis(100);

#[test]
#[ignore = "a benchmark: cargo test --release -p noidle --lib ablation -- --ignored --nocapture"]
fn ablation() {
    let cases = Family::ALL
        .iter()
        .filter(|family| family.name() != "rush-vast")
        .flat_map(|family| [30, 100, 300].map(|jobs| (family, jobs)));
    let problems: Vec<_> = cases
        .flat_map(|(family, jobs)| (0..4).map(move |seed| family.generate(jobs, seed).unwrap()))
        .collect();
    let mut solver = Solver::new();
    let mut measure = |name: &str, off: &[Technique]| {
        let (mut unproved, mut time) = (0, Duration::ZERO);
        for (problem, mode) in problems.iter().flat_map(|problem| MODES.map(|mode| (problem, mode))) {
            let options = Options::new().mode(mode).limits(Limits::new().time(LIMIT));
            let outcome = without(off, || solver.solve(problem, &options)).unwrap();
            unproved += usize::from(outcome.status() != Status::Optimal);
            time += outcome.elapsed();
        }
        println!("| {name} | {unproved} | {:.1} |", time.as_secs_f64());
    };
    println!("| Switched off | Unproved of {} | Seconds in all |\n|---|--:|--:|", 2 * problems.len());
    measure("nothing", &[]);
    for technique in TECHNIQUES {
        measure(&format!("{technique:?}"), &[technique]);
    }
}
