//! Benchmarks that live here because only tests can switch techniques off.
//!
//! They are limited by work and not by time, so their figures are the same on any machine.
//!
//! `cargo test -p noidle --lib ablation -- --ignored --nocapture --test-threads 1`

use super::switches::{TECHNIQUES, without};
use crate::generate::family::Family;
use crate::model::problem::Problem;
use crate::search::auto::technique::Technique;
use crate::search::limits::Limits;
use crate::search::options::Options;
use crate::search::outcome::Status;
use crate::search::solver::Solver;
use crate::support::MODES;

/// Steps of work: about a hundredth of a second, and a tenth.
const SHORT: u64 = 4_000_000;
const LONG: u64 = 40_000_000;

fn unproved(problems: &[Problem], steps: u64, off: &[Technique]) -> usize {
    let (mut solver, limits) = (Solver::new(), Limits { work: Some(steps), ..Limits::new() });
    let is_unproved = |&(problem, mode): &(&Problem, _)| {
        let options = Options::new().mode(mode).limits(limits.clone());
        without(off, || solver.solve(problem, &options)).unwrap().status() != Status::Optimal
    };
    problems.iter().flat_map(|problem| MODES.map(|mode| (problem, mode))).filter(is_unproved).count()
}

fn seeds(family: Family, jobs: usize, count: u64) -> impl Iterator<Item = Problem> {
    (0..count).map(move |seed| family.generate(jobs, seed).unwrap())
}

#[test]
#[ignore = "a benchmark"]
fn on_all_families() {
    let sizes = |&family| [30, 100, 300].map(|jobs| seeds(family, jobs, 4));
    let problems: Vec<_> = Family::ALL.iter().flat_map(sizes).flatten().collect();
    println!("{} of {} are unproved. Without:", unproved(&problems, SHORT, &[]), 2 * problems.len());
    for technique in TECHNIQUES {
        println!("{technique:?} {}", unproved(&problems, SHORT, &[technique]));
    }
}

#[test]
#[ignore = "a benchmark"]
fn on_the_cases_that_the_rarer_techniques_are_for() {
    println!("| Technique | Family | Runs | Unproved | Without it |\n|---|---|--:|--:|--:|");
    for (technique, name, jobs, count) in [
        (Technique::Counting, "rush-few", 300, 8),
        (Technique::Packing, "rush-vast", 60, 8),
        (Technique::Packing, "triples", 300, 8),
        (Technique::Pinning, "rush-off-grid", 300, 30),
        (Technique::GapSums, "any-scale", 40, 2000),
        (Technique::Branching, "long-short", 300, 40),
    ] {
        let problems: Vec<_> = seeds(Family::named(name).unwrap(), jobs, count).collect();
        let [on, off] = [&[][..], &[technique]].map(|off| unproved(&problems, LONG, off));
        println!("| {technique:?} | {name}, {jobs} jobs | {} | {on} | {off} |", 2 * count);
    }
}
