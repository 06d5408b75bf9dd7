//! Limits, threads, large numbers and bad input.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::tiny::Case;
use crate::plan::{
    AtClosing, Beginning, Book, BookError, BookKind, Changeovers, Goal, GoalResult, PlanOptions, PlanOutcome,
    evaluate, solve,
};
use crate::{Family, Job, Limits, MAX_TIME, Problem, Status, Stop};

fn solved(book: &Book, options: &PlanOptions) -> PlanOutcome {
    solve(book, options, |_| ControlFlow::Continue(())).unwrap()
}

fn book(kind: &str, jobs: usize) -> Book {
    BookKind::named(kind).unwrap().generate(jobs, 1).unwrap()
}

#[test]
fn every_kind_gets_the_same_plan_every_time_on_several_threads() {
    for kind in BookKind::ALL {
        assert!(Family::named(kind.name()).is_none());
        let options = PlanOptions::new()
            .goals([Goal::Tardiness, Goal::Changeovers])
            .threads(3)
            .limits(Limits::new().nodes(3000));
        let [one, other] = [(); 2].map(|()| solved(&kind.generate(30, 1).unwrap(), &options));
        assert!(one.plan.is_some() && one.nodes <= 3000, "{kind:?}");
        assert_eq!((one.plan, one.goals, one.nodes), (other.plan, other.goals, other.nodes), "{kind:?}");
    }
}

#[test]
fn a_backlog_in_many_families_gets_the_same_plan_every_time_and_far_less_tardiness() {
    let book = BookKind::named("press").unwrap().generate(150, 0).unwrap();
    let plan = |nodes: u64| {
        let options =
            PlanOptions::new().goals([Goal::Tardiness]).threads(2).limits(Limits::new().nodes(nodes));
        solved(&book, &options).plan.unwrap()
    };
    let [first, one, other] = [1, 8000, 8000].map(plan);
    assert!(2 * one.measures().tardiness < first.measures().tardiness);
    assert_eq!(one, other);
}

/// Every plan is verified, and in a debug build so is every move of the local search.
#[test]
fn larger_books_of_every_shape_get_plans_that_respect_each_others_bounds() {
    for case in Case::many(60, 90) {
        let runs =
            [40, 2500].map(|nodes| solved(&case.book, &case.options().limits(Limits::new().nodes(nodes))));
        for (one, other) in [(&runs[0], &runs[1]), (&runs[1], &runs[0])] {
            let is_respected = |value| other.goals[0].lower_bound.is_some_and(|bound| bound <= value);
            assert!(one.goals[0].value.is_none_or(is_respected), "{case:?}");
        }
    }
}

#[test]
fn huge_times_scale_the_optimum() {
    const SCALE: i64 = 100_000_000_000_003;
    for seed in 0..300 {
        let [small, huge] = [1, SCALE].map(|scale| Case::new(seed, 9, scale));
        let outcome = solved(&huge.book, &huge.options());
        // A job of no length may run one unit after a closing, whatever the unit.
        if small.book.closed_times().is_empty() || small.book.problem().jobs().all(|job| job.duration > 0) {
            let scaled = |result: &GoalResult| {
                result.value.map(|value| if result.goal == Goal::LateJobs { value } else { value * SCALE })
            };
            let expected: Vec<_> = solved(&small.book, &small.options()).goals.iter().map(scaled).collect();
            assert_eq!(
                outcome.goals.iter().map(|result| result.value).collect::<Vec<_>>(),
                expected,
                "{small:?}"
            );
        }
    }
}

#[test]
fn a_long_book_improves_excerpt_by_excerpt() {
    let (book, options) = (book("furnace", 4500), PlanOptions::new().goals([Goal::Tardiness]).pauses(None));
    let [first, later] = [20, 3000]
        .map(|nodes| solved(&book, &options.clone().limits(Limits::new().nodes(nodes))).goals[0].value);
    assert!(later < first);
}

#[test]
fn a_long_book_with_changeovers_ends_with_far_fewer_late_jobs_than_its_first_orders() {
    for kind in ["press", "press-shifts", "furnace-nights"] {
        let (book, options) = (book(kind, 300), PlanOptions::new().goals([Goal::LateJobs]).threads(1));
        let [first, later] = [2, 15_000]
            .map(|nodes| solved(&book, &options.clone().limits(Limits::new().nodes(nodes))).goals[0].value);
        assert!(later.unwrap() * 2 <= first.unwrap(), "{kind}: {first:?}, then {later:?}");
    }
}

#[test]
fn a_rush_order_leaves_the_others_in_their_old_order() {
    let jobs = (0..30).map(|job| Job::new(0, 10, 0).with_due(if job == 7 { 10 } else { 1000 }));
    let old: Vec<_> = (0..30).rev().filter(|&job| job != 7).collect();
    let plan = solved(&Book::new(Problem::new(jobs).unwrap()), &PlanOptions::new().close_to(old.clone()))
        .plan
        .unwrap();
    assert_eq!(plan.order().collect::<Vec<_>>(), [&[7], &old[..]].concat());
}

#[test]
fn the_last_check_names_the_rule_that_a_plan_breaks() {
    let book = |second: Job| Book::new(Problem::new([Job::new(0, 2, 0), second]).unwrap());
    let job = Job::new(5, 3, 0);
    let plan = evaluate(&book(job), &[0, 1], &PlanOptions::new().pauses(None)).unwrap();
    let closed = |interval| book(job).with_closed_times(vec![interval], vec![AtClosing::Finish; 2]).unwrap();
    let set_up = book(job).with_changeovers(Changeovers::new(vec![0, 1], 2).with_setups(vec![0, 1])).unwrap();
    assert_eq!(plan.verify(&book(job), Some(1)), Ok(()));
    assert_eq!(plan.verify(&book(job), Some(0)), Err("there are too many pauses"));
    assert_eq!(plan.verify(&book(job.with_deadline(7)), None), Err("a deadline is missed"));
    assert_eq!(plan.verify(&book(job.with_due(7)), None), Err("a measure is wrong"));
    assert_eq!(plan.verify(&closed((7, 9)), None), Err("the machine works while it is closed"));
    assert_eq!(plan.verify(&closed((3, 4)), None), Err("a pause is wrongly marked"));
    assert_eq!(plan.verify(&set_up, None), Err("a changeover is wrong or forbidden"));
}

#[test]
fn an_interrupt_or_the_callback_stops_the_search_with_a_plan() {
    let (book, options) = (book("press", 300), PlanOptions::new().goals([Goal::Tardiness]));
    let interrupted =
        solved(&book, &options.clone().limits(Limits::new().interrupt(Arc::new(AtomicBool::new(true)))));
    for outcome in [interrupted, solve(&book, &options, |_| ControlFlow::Break(())).unwrap()] {
        assert_eq!((outcome.status, outcome.stop), (Status::Feasible, Stop::Interrupted));
    }
}

#[test]
fn a_plain_problem_gets_the_papers_optimum() {
    for family in Family::ALL.iter().take(6) {
        let problem = family.generate(200, 1).unwrap();
        let plain = crate::solve(&problem, &crate::Options::new()).unwrap();
        let planned = solved(&Book::new(problem), &PlanOptions::new());
        assert_eq!((planned.status, planned.goals[0].value), (Status::Optimal, plain.objective()));
    }
}

#[test]
fn many_families_with_only_setups_need_no_matrix() {
    let count = 50_000;
    let problem = Problem::new((0..count as i64).map(|job| (3 * job, 1, job % 7))).unwrap();
    let changeovers = Changeovers::new((0..count).collect(), count).with_setups(vec![2; count]);
    let outcome = solved(&Book::new(problem).with_changeovers(changeovers).unwrap(), &PlanOptions::new());
    assert_eq!(outcome.status, Status::Optimal);
}

#[test]
fn a_job_waits_for_the_one_shift_that_it_fits_and_may_end_exactly_at_closing() {
    let closed =
        (0..100_000).filter(|&day| day != 70_000).map(|day| (10 * day + 6, 10 * day + 10)).rev().collect();
    let book = Book::new(Problem::new([(0, 16, 0)]).unwrap())
        .with_closed_times(closed, vec![AtClosing::Finish])
        .unwrap();
    assert_eq!(evaluate(&book, &[0], &PlanOptions::new()).unwrap().slots()[0].start, 700_000);
}

#[test]
fn closed_times_merge() {
    let book = book("workshop", 1)
        .with_closed_times(vec![(7, 9), (1, 3), (5, 5), (3, 4), (8, 12)], vec![AtClosing::Resume]);
    assert_eq!(book.unwrap().closed_times(), [(1, 4), (7, 12)]);
}

#[test]
fn what_could_overflow_is_refused_with_its_place() {
    let pair = || Book::new(Problem::new([Job::new(0, 1 << 40, 0).with_due(0); 2]).unwrap());
    let family = || Changeovers::new(vec![0, 1], 2);
    let refused = |book: Result<Book, BookError>| book.unwrap_err();
    assert_eq!(refused(pair().with_weights(vec![1, -1])), BookError::Weight { job: 1, value: -1 });
    assert_eq!(refused(pair().with_weights(vec![1, 1 << 30])), BookError::TooMuchTardiness { job: 1 });
    assert_eq!(
        refused(pair().with_changeovers(Changeovers::new(vec![0, 2], 2))),
        BookError::UnknownFamily { job: 1, family: 2 }
    );
    assert_eq!(
        refused(pair().with_changeovers(family().with_setups(vec![MAX_TIME; 2]))),
        BookError::TooMuchChangeover { job: 1 }
    );
    assert_eq!(
        refused(pair().with_changeovers(family().with_matrix(vec![None, None, Some(-1), None]))),
        BookError::Changeover { from: Some(1), to: 0, value: -1 }
    );
    assert!(matches!(
        refused(pair().with_changeovers(family().with_matrix(Vec::new()))),
        BookError::WrongLength { .. }
    ));
    assert_eq!(
        refused(pair().with_closed_times(vec![(2, 1)], vec![AtClosing::Finish; 2])),
        BookError::ClosedTime { index: 0 }
    );
    let set_up = pair().with_beginning(Beginning { family: Some(2), ..Beginning::default() }).unwrap();
    assert_eq!(refused(set_up.with_changeovers(family())), BookError::UnknownBeginningFamily { family: 2 });
}
