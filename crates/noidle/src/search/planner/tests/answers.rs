//! Every public answer against the oracle.

use std::ops::ControlFlow;

use super::oracle::optimum;
use super::tiny::Case;
use crate::plan::{ConflictCause, EvaluateError, Goal, Plan, evaluate, find_conflict, solve, tidy};
use crate::search::planner::machine::Machine;
use crate::{Job, Limits, Status, Stop};

fn values(plan: &Plan, goals: &[Goal]) -> Vec<i64> {
    goals.iter().map(|&goal| plan.measures().of(goal)).collect()
}

#[test]
fn tiny_books_are_solved_and_proved_in_every_goal() {
    for case in Case::many(1500, 5) {
        let outcome = solve(&case.book, &case.options(), |_| ControlFlow::Continue(()))
            .unwrap_or_else(|error| panic!("{error}: {case:?}"));
        let best =
            optimum(&case.book, case.pauses, &case.goals, None).map(|best| best[..case.goals.len()].to_vec());
        assert_eq!(outcome.plan.as_ref().map(|plan| values(plan, &case.goals)), best, "{case:?}");
        assert_eq!(
            outcome.goals.iter().map(|goal| goal.lower_bound).collect::<Option<Vec<_>>>(),
            best,
            "{case:?}"
        );
        assert_eq!(outcome.status, if best.is_some() { Status::Optimal } else { Status::Infeasible });
        assert_eq!(outcome.stop, Stop::Completed);
    }
}

#[test]
fn a_search_that_is_cut_short_has_true_bounds_and_keeps_its_initial_order() {
    for (case, nodes) in Case::many(800, 5).zip([1, 2, 5, 12].into_iter().cycle()) {
        let options = case.options().limits(Limits::new().nodes(nodes)).initial(case.order.clone());
        let outcome = solve(&case.book, &options, |_| ControlFlow::Continue(())).unwrap();
        assert!(outcome.nodes <= nodes, "{case:?}");
        let Some(best) = optimum(&case.book, case.pauses, &case.goals, None) else { continue };
        assert!(outcome.goals[0].lower_bound.is_some_and(|bound| bound <= best[0]), "{case:?}");
        if let Some(given) = evaluate(&case.book, &case.order, &options)
            .ok()
            .filter(|plan| plan.verify(&case.book, case.pauses).is_ok())
        {
            assert!(values(&outcome.plan.unwrap(), &case.goals) <= values(&given, &case.goals), "{case:?}");
        }
    }
}

#[test]
fn an_order_gets_its_best_timing_with_the_fewest_pauses() {
    for case in Case::many(4000, 7) {
        let undated = case.book.with_jobs(|_, job| job.with_deadline(None)).unwrap();
        let best = |book| optimum(book, case.pauses, &case.goals, Some(&case.order));
        match (
            evaluate(&case.book, &case.order, &case.options()),
            best(&case.book).or_else(|| best(&undated)),
        ) {
            (Ok(plan), Some(mut best)) => {
                let pauses = best.pop().unwrap() as usize;
                assert_eq!(values(&plan, &case.goals), best, "{case:?}");
                assert!(case.pauses.is_none() || plan.measures().pauses == pauses, "{case:?}");
                assert!(
                    matches!(plan.verify(&undated, case.pauses), Ok(()) | Err("a precedence is broken")),
                    "{case:?}"
                );
            }
            (Err(EvaluateError::Forbidden { .. }), None) => {}
            (Err(EvaluateError::TooManyPauses { .. }), None) => assert!(case.book.beginning().is_running),
            (found, best) => panic!("{found:?}, not {best:?}: {case:?}"),
        }
    }
}

#[test]
fn a_limit_on_pauses_that_is_set_aside_costs_no_order_anything() {
    let mut set_aside = 0;
    for case in Case::many(3000, 6) {
        let machine = Machine::new(&case.book, case.pauses).unwrap();
        if case.pauses.is_some_and(|pauses| !machine.may_need_more_pauses_than(pauses)) {
            let best = |pauses| optimum(&case.book, pauses, &case.goals, Some(&case.order));
            let [limited, free] =
                [case.pauses, None].map(|pauses| Some(best(pauses)?[..case.goals.len()].to_vec()));
            assert_eq!(limited, free, "{case:?}");
            set_aside += usize::from(case.pauses < Some(case.order.len() - 1));
        }
    }
    assert!(set_aside > 200, "{set_aside}");
}

#[test]
fn a_conflict_has_no_plan_even_if_the_other_jobs_lose_the_rule_at_fault() {
    let mut causes = Vec::new();
    for case in Case::many(2500, 5) {
        let has_plan = |book, pauses| optimum(&book, pauses, &[], None).is_some();
        if has_plan(case.book.clone(), case.pauses) {
            continue;
        }
        let conflict = find_conflict(&case.book, &case.options());
        assert_eq!(conflict.idling_resolves, Some(has_plan(case.book.clone(), None)), "{case:?}");
        let eased =
            case.book.with_jobs(|index, job| match (conflict.cause, conflict.jobs.contains(&index)) {
                (ConflictCause::Deadlines, true) => job,
                (ConflictCause::Pauses, false) => Job { release: 0, deadline: None, ..job },
                _ => job.with_deadline(None),
            });
        let pauses = case.pauses.filter(|_| conflict.cause != ConflictCause::ForbiddenSuccessions);
        assert!(!conflict.jobs.is_empty() && !has_plan(eased.unwrap(), pauses), "{conflict:?}: {case:?}");
        causes.push(conflict.cause);
    }
    assert!(
        [ConflictCause::Deadlines, ConflictCause::ForbiddenSuccessions, ConflictCause::Pauses]
            .iter()
            .all(|cause| causes.contains(cause))
    );
}

#[test]
fn a_best_order_comes_back_unchanged_and_tidying_never_worsens_it() {
    for case in Case::many(600, 7) {
        let plan = |options| solve(&case.book, &options, |_| ControlFlow::Continue(())).unwrap().plan;
        let Some(old) = plan(case.options().initial(case.order.clone())) else { continue };
        let order: Vec<_> = old.order().collect();
        assert_eq!(plan(case.options().close_to(order.clone())).as_ref(), Some(&old), "{case:?}");
        let near = plan(case.options().close_to(case.order[1..].to_vec())).unwrap();
        assert_eq!(values(&near, &case.goals), values(&old, &case.goals));
        let goals = [Goal::Lateness, Goal::LateJobs, Goal::Tardiness];
        let timed = |order: &[usize]| evaluate(&case.book, order, &case.options().goals(goals)).unwrap();
        let tidied = timed(&tidy(&case.book, &order, &case.options()));
        assert_eq!(tidied.verify(&case.book, case.pauses), Ok(()));
        assert!(values(&tidied, &goals) <= values(&timed(&order), &goals), "{case:?}");
    }
}
