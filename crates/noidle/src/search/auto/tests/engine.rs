//! The whole engine against the subset program, at sizes where its techniques come into play.

use rand::RngExt;

use super::switches::{GAP_SEARCHES, TECHNIQUES, without};
use crate::generate::family::Family;
use crate::model::job::MAX_TIME;
use crate::model::problem::{Mode, Problem};
use crate::search::auto::technique::Technique;
use crate::search::limits::Limits;
use crate::search::options::Options;
use crate::search::outcome::Status;
use crate::search::solver::solve;
use crate::support::{
    MODES, acyclic_pairs, brute_force, constrained, offset_seed, random, small_problem, subset_program,
};

fn assert_solved_exactly(problem: &Problem, mode: Mode, off: &[Technique]) {
    let outcome = without(off, || solve(problem, &Options::new().mode(mode))).unwrap();
    // Random precedences can contradict the deadlines, and then no target at all is met.
    assert!(matches!(outcome.status(), Status::Optimal | Status::Infeasible));
    let is_beaten = subset_program(problem, mode, outcome.objective().map_or(MAX_TIME, |best| best - 1));
    assert!(!is_beaten, "{mode:?} without {off:?}: {problem:?}");
}

/// The plunge settles nearly all cases this small, so it would hide the rest from brute force.
#[test]
fn the_probes_alone_agree_with_brute_force() {
    let mut random = random(18);
    for case in 0..5000 {
        let plain = small_problem(&mut random, 7);
        let problem = if case % 2 == 0 { constrained(&mut random, &plain) } else { plain };
        for mode in MODES {
            let outcome =
                without(&[Technique::Plunge], || solve(&problem, &Options::new().mode(mode))).unwrap();
            let optimum = brute_force(&problem, mode);
            assert_eq!(
                (outcome.objective(), outcome.lower_bound()),
                (optimum, optimum),
                "{mode:?} {problem:?}"
            );
        }
    }
}

#[test]
fn every_family_agrees_with_the_subset_program_from_12_to_20_jobs() {
    for family in Family::ALL {
        // The oracle keeps ranges of start times, and is slow where there are many.
        let is_coarse = ["windows", "rush-narrow", "rush-few", "constrained"].contains(&family.name());
        let sizes: &[usize] = if is_coarse { &[12, 14, 16, 18, 20] } else { &[12, 13, 14, 15] };
        for (seed, &jobs) in (0..).zip(sizes) {
            for mode in MODES {
                assert_solved_exactly(
                    &family.generate(jobs, offset_seed(seed)).unwrap(),
                    mode,
                    &[Technique::Plunge],
                );
            }
        }
    }
}

#[test]
fn any_mix_of_techniques_is_exact_and_each_of_them_fires() {
    let mut random = random(17);
    for family in Family::ALL {
        for seed in 100..120 {
            let mut problem = family.generate(random.random_range(12..=14), offset_seed(seed)).unwrap();
            if !problem.has_precedences() && random.random_bool(0.25) {
                let pairs = acyclic_pairs(&mut random, problem.job_count(), 0.02);
                problem = problem.with_precedences(pairs).unwrap();
            }
            let kept = if random.random_bool(0.7) { Technique::Filling } else { Technique::Branching };
            let can_go = |&technique: &Technique| {
                technique != kept && (kept, technique) != (Technique::Branching, Technique::EdgeFinding)
            };
            let mut off: Vec<_> =
                TECHNIQUES.into_iter().filter(can_go).filter(|_| random.random_bool(0.3)).collect();
            off.extend(random.random_bool(0.7).then_some(Technique::Plunge));
            for mode in MODES {
                assert_solved_exactly(&problem, mode, &off);
            }
        }
    }
    // Problems this small have no room to regroup, and rarely outlast the first round.
    let needs_more_jobs = [&GAP_SEARCHES[..], &[Technique::Regroup, Technique::Pinning]].concat();
    for technique in TECHNIQUES.into_iter().filter(|technique| !needs_more_jobs.contains(technique)) {
        assert!(technique.times_fired() >= 5, "{technique:?} fired {} times", technique.times_fired());
    }
}

#[test]
fn regrouping_and_a_second_thread_change_no_optimum() {
    for (name, jobs) in [("rush", 400), ("rush-slack", 400), ("rush-narrow", 400), ("uniform", 40_000)] {
        let problem = Family::named(name).unwrap().generate(jobs, offset_seed(20)).unwrap();
        for options in MODES.map(|mode| Options::new().mode(mode).limits(Limits::new().nodes(200_000))) {
            let plain = without(&[Technique::Regroup], || solve(&problem, &options)).unwrap();
            let [one, two] =
                [1, 2].map(|threads| solve(&problem, &options.clone().threads(threads)).unwrap());
            assert_eq!((one.schedule(), one.lower_bound()), (two.schedule(), two.lower_bound()));
            assert!(
                one.lower_bound() <= plain.objective() && plain.lower_bound() <= one.objective(),
                "{name}"
            );
        }
    }
    assert!(Technique::Regroup.times_fired() > 20, "{} regroupings", Technique::Regroup.times_fired());
}

#[test]
fn pinning_changes_no_optimum() {
    for (seed, mode) in (0..8).flat_map(|seed| MODES.map(|mode| (seed, mode))) {
        let problem = Family::named("rush-off-grid").unwrap().generate(60, offset_seed(seed)).unwrap();
        let options = Options::new().mode(mode).limits(Limits::new().nodes(20_000));
        let [pinned, plain] =
            [&[][..], &[Technique::Pinning]].map(|off| without(off, || solve(&problem, &options)).unwrap());
        assert!(pinned.lower_bound() <= plain.objective() && plain.lower_bound() <= pinned.objective());
    }
    assert!(Technique::Pinning.times_fired() > 0);
}
