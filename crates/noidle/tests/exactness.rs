//! Every exact method against brute force, and the symmetries that an optimum must respect.

mod support;

use noidle::{
    Algorithm, Branch, CriticalPath, Family, Job, MAX_TIME, Mode, Options, Problem, Side, Solver, Status,
    Time, TreeNode, preemptive_bound, solve,
};
use support::{
    MODES, brute_force, constrained, for_each_order, offset_seed, random, shuffled, simulate, small_problem,
    subset_program,
};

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

/// Whether an order puts a branch's job on its side of the other jobs that the branch is about.
fn obeys(order: &[usize], algorithm: Algorithm, node: &TreeNode, branch: Branch) -> bool {
    let place = |order: &[usize], job: usize| order.iter().position(|&other| other == job).unwrap();
    let CriticalPath { entry, exit, .. } = node.critical_path;
    let others = match (algorithm, branch.side) {
        (Algorithm::Carlier, _) => &node.order[place(&node.order, branch.job)..=exit],
        _ if entry <= exit => &node.order[entry..=exit],
        (_, Side::Front) => &node.order[entry..],
        (_, Side::Back) => &node.order[..=exit],
    };
    let places = others.iter().map(|&job| place(order, job));
    Some(place(order, branch.job)) == if branch.side == Side::Front { places.min() } else { places.max() }
}

/// Until the search has the optimum, a known optimal order must lie in some child that is not cut.
#[test]
fn no_cut_of_the_textbook_searches_excludes_a_known_optimal_order() {
    let (mut random, mut followed) = (random(8), 0);
    for case in 0..12_000 {
        let (problem, mode) = (small_problem(&mut random, 6), MODES[case % 2]);
        let mut known = (None, Vec::new());
        for_each_order(problem.job_count(), |order| {
            let value = simulate(&problem, order, mode);
            if known.0.is_none() || value < known.0 {
                known = (value, order.to_vec());
            }
        });
        let (optimum, order) = (known.0.unwrap(), known.1);
        for algorithm in [Algorithm::Block, Algorithm::Carlier] {
            let options = Options::new().mode(mode).algorithm(algorithm).record_tree(100_000);
            let outcome = solve(&problem, &options).unwrap();
            let nodes = outcome.tree().unwrap().nodes();
            let found_at = nodes.iter().position(|node| node.objective == optimum).unwrap_or(nodes.len());
            let mut at = 0;
            while at < found_at {
                let holds = |branch| obeys(&order, algorithm, &nodes[at], branch);
                let child =
                    nodes.iter().position(|node| node.parent == Some(at) && node.branch.is_some_and(holds));
                let cut = nodes[at].cuts.iter().find(|cut| holds(cut.branch)).map(|cut| cut.reason);
                let is_above_optimum = || {
                    std::iter::successors(nodes.get(found_at), |node| Some(&nodes[node.parent?]))
                        .any(|node| node == &nodes[at])
                };
                assert!(
                    child.is_some() || is_above_optimum(),
                    "{algorithm}: {cut:?} excludes {order:?} at node {at}: {mode:?} {problem:?}"
                );
                (at, followed) = (child.unwrap_or(found_at), followed + 1);
            }
        }
    }
    assert!(followed > 1000, "only {followed} branches followed");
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
            let problem = Family::named(name).unwrap().generate(36, offset_seed(seed)).unwrap();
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
