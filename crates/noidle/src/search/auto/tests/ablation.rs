//! Benchmarks that live here because only tests can switch techniques off.
//!
//! `cargo test --release -p noidle --lib ablation -- --ignored --nocapture --test-threads 1`

use std::time::Duration;

use super::switches::{TECHNIQUES, without};
use crate::generate::family::Family;
use crate::model::problem::Problem;
use crate::search::auto::technique::Technique;
use crate::search::limits::Limits;
use crate::search::options::Options;
use crate::search::outcome::Status;
use crate::search::solver::Solver;
use crate::support::MODES;

/// The runs left unproved and the seconds in all, as table cells.
fn measure(problems: &[Problem], limit: Duration, off: &[Technique]) -> String {
    let (mut solver, mut unproved, mut time) = (Solver::new(), 0, Duration::ZERO);
    for (problem, mode) in problems.iter().flat_map(|problem| MODES.map(|mode| (problem, mode))) {
        let options = Options::new().mode(mode).limits(Limits::new().time(limit));
        let outcome = without(off, || solver.solve(problem, &options)).unwrap();
        unproved += usize::from(outcome.status() != Status::Optimal);
        time += outcome.elapsed();
    }
    format!("{unproved} | {:.1}", time.as_secs_f64())
}

fn seeds(family: Family, jobs: usize, count: u64) -> impl Iterator<Item = Problem> {
    (0..count).map(move |seed| family.generate(jobs, seed).unwrap())
}

#[test]
#[ignore = "a benchmark"]
fn on_all_families() {
    let families = Family::ALL.iter().filter(|family| family.name() != "rush-vast");
    let problems: Vec<_> =
        families.flat_map(|&family| [30, 100, 300].map(|jobs| seeds(family, jobs, 4))).flatten().collect();
    let limit = Duration::from_millis(100);
    println!("| Switched off | Unproved of {} | Seconds in all |\n|---|--:|--:|", 2 * problems.len());
    println!("| nothing | {} |", measure(&problems, limit, &[]));
    for technique in TECHNIQUES {
        println!("| {technique:?} | {} |", measure(&problems, limit, &[technique]));
    }
}

#[test]
#[ignore = "a benchmark"]
fn on_the_cases_that_the_rarer_techniques_are_for() {
    println!("| Technique | Family | Runs | Unproved | Seconds | Unproved without it | Seconds without it |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    for (technique, name, jobs, count) in [
        (Technique::Branching, "long-short", 300, 40),
        (Technique::GapSums, "rush-dense", 300, 12),
        (Technique::GapSums, "rush-few", 200, 8),
        (Technique::ScatteredRepair, "rush-dense", 1000, 6),
        (Technique::Counting, "rush-few", 300, 8),
        (Technique::Packing, "rush-vast", 60, 8),
        (Technique::Packing, "triples", 120, 8),
        (Technique::IntervalCore, "windows", 20_000, 12),
    ] {
        let problems: Vec<_> = seeds(Family::named(name).unwrap(), jobs, count).collect();
        let [on, off] =
            [&[][..], &[technique]].map(|off| measure(&problems, Duration::from_millis(500), off));
        println!("| {technique:?} | {name}, {jobs} jobs | {} | {on} | {off} |", 2 * count);
    }
}
