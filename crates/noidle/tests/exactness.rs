//! Every exact method against brute force, and the symmetries that an optimum must respect.

mod support;

use noidle::{
    Algorithm, Family, Job, MAX_TIME, Mode, Options, Problem, Solver, Status, Time, preemptive_bound, solve,
};
use support::{MODES, brute_force, constrained, random, shuffled, small_problem, subset_program};

const EXACT: [Algorithm; 3] = [Algorithm::Auto, Algorithm::Block, Algorithm::Carlier];

fn optimum(problem: &Problem, mode: Mode) -> Time {
    let outcome = solve(problem, &Options::new().mode(mode)).unwrap();
    assert_eq!(outcome.status(), Status::Optimal);
    outcome.objective().unwrap()
}

#[test]
fn the_exact_methods_agree_with_brute_force_and_the_bounds_enclose_it() {
    let (mut random, mut solver, mut differing) = (random(3), Solver::new(), 0);
    for _ in 0..5000 {
        let problem = small_problem(&mut random, 7);
        let optima = MODES.map(|mode| {
            let optimum = brute_force(&problem, mode);
            for algorithm in EXACT {
                let outcome =
                    solver.solve(&problem, &Options::new().mode(mode).algorithm(algorithm)).unwrap();
                let answer = (outcome.status(), outcome.objective(), outcome.lower_bound());
                assert_eq!(answer, (Status::Optimal, optimum, optimum), "{algorithm} {mode:?} {problem:?}");
            }
            let schrage =
                solver.solve(&problem, &Options::new().mode(mode).algorithm(Algorithm::Schrage)).unwrap();
            assert!(schrage.lower_bound() <= optimum && optimum <= schrage.objective());
            assert_eq!(schrage.lower_bound(), Some(preemptive_bound(&problem, mode)));
            optimum
        });
        differing += usize::from(optima[0] != optima[1]);
    }
    assert!(differing > 200, "no-idle cost something in only {differing} cases");
}

#[test]
fn due_dates_deadlines_and_precedences_agree_with_brute_force() {
    let (mut random, mut solver, mut infeasible) = (random(4), Solver::new(), 0);
    for _ in 0..6000 {
        let plain = small_problem(&mut random, 7);
        let problem = constrained(&mut random, &plain);
        let is_textbook = !problem.has_deadlines() && !problem.has_precedences();
        for mode in MODES {
            let optimum = brute_force(&problem, mode);
            let status = if optimum.is_some() { Status::Optimal } else { Status::Infeasible };
            infeasible += usize::from(optimum.is_none());
            for algorithm in EXACT {
                let outcome = solver.solve(&problem, &Options::new().mode(mode).algorithm(algorithm));
                let answer = outcome
                    .ok()
                    .map(|outcome| (outcome.status(), outcome.objective(), outcome.lower_bound()));
                let expected =
                    (is_textbook || algorithm == Algorithm::Auto).then_some((status, optimum, optimum));
                assert_eq!(answer, expected, "{algorithm} {mode:?} {problem:?}");
            }
        }
    }
    assert!(infeasible > 200, "only {infeasible} infeasible cases");
}

#[test]
fn the_subset_program_agrees_with_brute_force() {
    let mut random = random(5);
    for _ in 0..1500 {
        let plain = small_problem(&mut random, 6);
        let problem = constrained(&mut random, &plain);
        for mode in MODES {
            let optimum = brute_force(&problem, mode);
            let target = optimum.unwrap_or(1 << 20);
            assert_eq!(subset_program(&problem, mode, target), optimum.is_some(), "{problem:?}");
            assert!(!subset_program(&problem, mode, target - 1), "{problem:?}");
        }
    }
}

#[test]
fn mirroring_shifting_scaling_and_shuffling_change_the_optimum_only_as_they_must() {
    let mut random = random(6);
    for name in
        ["uniform", "windows", "windows-grid", "long-short", "rush", "rush-off-grid", "rush-few", "planted"]
    {
        for seed in 0..6 {
            let problem = Family::named(name).unwrap().generate(36, seed).unwrap();
            let changed =
                |change: fn(Job) -> (Time, Time, Time)| Problem::new(problem.jobs().map(change)).unwrap();
            let reordered =
                Problem::new(shuffled(&mut random, 36).into_iter().map(|job| problem.job(job))).unwrap();
            for mode in MODES {
                let expected = optimum(&problem, mode);
                assert_eq!(optimum(&reordered, mode), expected, "{name} {seed}");
                assert_eq!(
                    optimum(&changed(|job| (job.delivery, job.duration, job.release)), mode),
                    expected
                );
                assert_eq!(
                    optimum(&changed(|job| (job.release + 7, job.duration, job.delivery + 4)), mode),
                    expected + 11
                );
                let scaled = changed(|job| (job.release << 30, job.duration << 30, job.delivery << 30));
                assert_eq!(optimum(&scaled, mode), expected << 30, "{name} {seed}");
            }
        }
    }
}

#[test]
fn times_at_the_limit_do_not_overflow() {
    let mut random = random(7);
    for _ in 0..500 {
        let plain = small_problem(&mut random, 6);
        let small = constrained(&mut random, &plain);
        let times =
            small.jobs().flat_map(|job| [Some(job.release), Some(job.delivery), job.due, job.deadline]);
        let scale = MAX_TIME / (1 + times.flatten().max().unwrap().max(small.total_work()));
        let problem = Problem::new(small.jobs().enumerate().map(|(index, job)| {
            let sign = if index % 2 == 0 { 1 } else { -1 };
            Job::new(job.release * scale + index as Time, job.duration * scale, job.delivery * scale)
                .with_due(job.due.map(|due| sign * due * scale))
                .with_deadline(job.deadline.map(|deadline| deadline * scale))
        }))
        .unwrap();
        for mode in MODES {
            assert_eq!(
                solve(&problem, &Options::new().mode(mode)).unwrap().objective(),
                brute_force(&problem, mode)
            );
        }
    }
}
