//! What a caller relies on besides the optimum: errors, limits, reuse, explanations and shop bounds.

mod support;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use noidle::shop::{Shop, bound_shop};
use noidle::{
    Algorithm, Family, Field, Job, Limits, MAX_TIME, Mode, Options, Problem, ProblemError, Solver, Status,
    Stop, Time, find_conflict, proving_run, solve,
};
use rand::RngExt;
use support::{MODES, brute_force, constrained, random, small_problem};

fn generated(name: &str, jobs: usize, seed: u64) -> Problem {
    Family::named(name).unwrap().generate(jobs, seed).unwrap()
}

#[test]
fn a_problem_that_could_overflow_or_has_no_order_is_not_built() {
    let error = |jobs: &[(Time, Time, Time)]| Problem::new(jobs.iter().copied()).unwrap_err();
    assert_eq!(error(&[]), ProblemError::NoJobs);
    assert_eq!(
        error(&[(0, 1, 0), (0, -1, 0)]),
        ProblemError::Negative { job: 1, field: Field::Duration, value: -1 }
    );
    assert_eq!(
        error(&[(Time::MAX, 1, 0)]),
        ProblemError::TooLarge { job: 0, field: Field::Release, value: Time::MAX }
    );
    assert_eq!(error(&[(0, MAX_TIME, 0), (0, 1, 0)]), ProblemError::TooMuchWork { job: 1 });
    let linked = |pairs: &[(usize, usize)]| {
        Problem::new([(0, 1, 0); 4]).unwrap().with_precedences(pairs.iter().copied())
    };
    assert_eq!(linked(&[(0, 4)]), Err(ProblemError::UnknownJob { job: 4 }));
    assert_eq!(linked(&[(1, 0), (1, 2), (2, 3), (3, 1)]), Err(ProblemError::Cycle { jobs: vec![1, 2, 3] }));
}

#[test]
fn a_search_cut_short_at_any_node_has_a_true_bound() {
    let mut solver = Solver::new();
    for name in ["rush-grid", "rush-dense", "long-short", "windows"] {
        let problem = generated(name, 30, 1);
        for mode in MODES {
            let optimum = solve(&problem, &Options::new().mode(mode)).unwrap().objective();
            for (algorithm, nodes) in Algorithm::ALL
                .iter()
                .flat_map(|&algorithm| [1, 2, 9, 80, 700].map(|nodes| (algorithm, nodes)))
            {
                let options =
                    Options::new().mode(mode).algorithm(algorithm).limits(Limits::new().nodes(nodes));
                let outcome = solver.solve(&problem, &options).unwrap();
                assert!(
                    outcome.nodes() <= nodes
                        && outcome.lower_bound() <= optimum
                        && optimum <= outcome.objective()
                );
                assert_eq!(outcome.status() == Status::Optimal, outcome.lower_bound() == outcome.objective());
            }
        }
    }
}

#[test]
fn every_search_stops_for_the_clock_the_flag_and_the_callback() {
    let (problem, mut solver) = (generated("rush-vast", 300, 0), Solver::new());
    for algorithm in [Algorithm::Auto, Algorithm::Block, Algorithm::Carlier] {
        let mut stop = |limits: Limits, flow: ControlFlow<()>| {
            let outcome = solver
                .solve_with_progress(&problem, &Options::new().algorithm(algorithm).limits(limits), |_| flow)
                .unwrap();
            assert_eq!(outcome.status(), Status::Feasible);
            outcome.stop()
        };
        assert_eq!(stop(Limits::new().time(Duration::ZERO), ControlFlow::Continue(())), Stop::TimeLimit);
        assert_eq!(
            stop(Limits::new().interrupt(Arc::new(AtomicBool::new(true))), ControlFlow::Continue(())),
            Stop::Interrupted
        );
        assert_eq!(stop(Limits::new(), ControlFlow::Break(())), Stop::Interrupted);
    }
}

#[test]
fn a_schedule_does_not_depend_on_what_the_solver_did_before() {
    let mut reused = Solver::new();
    for family in Family::ALL {
        let problem = family.generate(24, 3).unwrap();
        for options in MODES.map(|mode| Options::new().mode(mode)) {
            let (fresh, again) =
                (solve(&problem, &options).unwrap(), reused.solve(&problem, &options).unwrap());
            assert_eq!((fresh.schedule(), fresh.nodes()), (again.schedule(), again.nodes()), "{family:?}");
        }
    }
}

#[test]
fn a_proving_run_alone_has_the_whole_optimum() {
    let (mut random, mut proofs) = (random(31), [0, 0]);
    for _ in 0..1500 {
        let plain = small_problem(&mut random, 6);
        for mode in MODES {
            let schedule = solve(&plain, &Options::new().mode(mode)).unwrap().into_schedule().unwrap();
            let run = proving_run(&plain, &schedule);
            proofs[usize::from(run.is_some())] += 1;
            if let Some(run) = run {
                let alone =
                    Problem::new(schedule.slots()[run].iter().map(|slot| plain.job(slot.job))).unwrap();
                assert_eq!(brute_force(&alone, Mode::AllowIdle), Some(schedule.objective()));
            }
        }
    }
    assert!(proofs[0] > 100 && proofs[1] > 100, "{proofs:?}");
}

#[test]
fn a_conflict_is_infeasible_and_none_of_its_jobs_can_be_spared() {
    let (mut random, mut kinds) = (random(32), [0, 0]);
    for _ in 0..12_000 {
        let plain = small_problem(&mut random, 6);
        let problem = Problem::new(constrained(&mut random, &plain).jobs()).unwrap();
        if brute_force(&problem, Mode::NoIdle).is_some() {
            continue;
        }
        let conflict = find_conflict(&problem, Mode::NoIdle, &Limits::new());
        let idling_helps = brute_force(&problem, Mode::AllowIdle).is_some();
        assert_eq!(conflict.idling_resolves, Some(idling_helps));
        kinds[usize::from(idling_helps)] += 1;
        let is_feasible = |spared: Option<usize>| {
            let jobs = problem.jobs().enumerate().filter_map(|(index, job)| {
                match conflict.jobs.contains(&index) && spared != Some(index) {
                    true => Some(job),
                    false => idling_helps.then_some(job.with_deadline(None)),
                }
            });
            let mode = if idling_helps { Mode::NoIdle } else { Mode::AllowIdle };
            Problem::new(jobs.collect::<Vec<Job>>()).map_or(true, |part| brute_force(&part, mode).is_some())
        };
        assert!(!is_feasible(None) && conflict.jobs.iter().all(|&job| is_feasible(Some(job))), "{problem:?}");
    }
    assert!(kinds[0] > 20 && kinds[1] > 20, "{kinds:?}");
}

/// The least makespan, over every way to take some job's next operation on one of its machines.
fn shop_optimum(shop: &Shop, done: &mut [(usize, Time)], free: &mut [Time]) -> Time {
    let mut best = None;
    for job in 0..done.len() {
        let (next, ready) = done[job];
        for &(machine, time) in shop.route(job).nth(next).unwrap_or(&[]) {
            let before = free[machine];
            free[machine] = before.max(ready) + time;
            done[job] = (next + 1, free[machine]);
            best = best.into_iter().chain([shop_optimum(shop, done, free)]).min();
            (done[job], free[machine]) = ((next, ready), before);
        }
    }
    best.unwrap_or_else(|| free.iter().copied().max().unwrap())
}

#[test]
fn a_flexible_shops_bound_never_exceeds_its_optimum() {
    let (mut random, mut tight) = (random(33), 0);
    for _ in 0..400 {
        let (machines, most_choices) = (random.random_range(2..=3), random.random_range(1..=2));
        let mut operation = || {
            (0..random.random_range(1..=most_choices))
                .map(|_| (random.random_range(0..machines), random.random_range(0..=9)))
                .collect::<Vec<_>>()
        };
        let shop = Shop::new(machines, [(); 3].map(|()| [operation(), operation()])).unwrap();
        let optimum = shop_optimum(&shop, &mut [(0, 0); 3], &mut vec![0; machines]);
        let bound = |limits: Limits| bound_shop(&shop, &limits, |_| ControlFlow::Continue(())).unwrap();
        let (full, hurried) = (bound(Limits::new()), bound(Limits::new().time(Duration::ZERO)));
        assert!(
            full.preemptive_bound <= hurried.lower_bound
                && hurried.lower_bound <= full.lower_bound
                && full.lower_bound <= optimum,
            "{shop:?}"
        );
        tight += usize::from(full.lower_bound == optimum);
    }
    assert!(tight > 200, "the bound was tight {tight} times");
}
