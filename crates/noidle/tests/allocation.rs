//! A solver that has seen a problem allocates nothing to solve it again.

use noidle::{Algorithm, Family, Limits, Options, Solver};

#[test]
fn a_reused_solver_and_problem_do_not_allocate() {
    let mut solver = Solver::new();
    for name in ["uniform", "long-short", "rush-grid", "rush-wide"] {
        let mut problem = Family::named(name).unwrap().generate(60, 1).ok();
        let jobs: Vec<_> = problem.as_ref().unwrap().jobs().collect();
        for &algorithm in Algorithm::ALL {
            let options = Options::new().algorithm(algorithm).limits(Limits::new().nodes(5000));
            let mut call = || {
                problem = problem.take().unwrap().refill(jobs.iter().copied()).ok();
                assert!(solver.solve(problem.as_ref().unwrap(), &options).unwrap().objective().is_some());
            };
            // Some buffers trade places, so it takes a few calls for each to have grown.
            (0..4).for_each(|_| call());
            assert_eq!(allocation_counter::measure(call).count_total, 0, "{name} {algorithm}");
        }
    }
}
