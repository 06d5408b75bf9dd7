//! The exact search alone. In a whole search a wrong cut could hide behind a plan that is already the best.

use super::beam::Beam;
use super::mirror::has_mirror;
use super::question::{Direction, Question};
use crate::search::planner::aim::Aim;
use crate::search::planner::bound::simple::simple_bound;
use crate::search::planner::entries::Entries;
use crate::search::planner::local::improver::Improver;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::tests::oracle::optimum;
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::timing::best_timing;
use crate::search::planner::urgency::by_promise;

/// The order that a beam finds, and its bound on what it dropped.
fn ask(
    machine: &Machine,
    aim: Aim,
    direction: Direction,
    passes: usize,
    width: usize,
) -> (Option<Vec<u32>>, Option<f64>) {
    let meter = &mut Meter::unlimited();
    let Some(mut question) = Question::new(machine, aim, direction, meter) else { return (None, None) };
    // The number of passes also chooses how long the grid is, and how coarse.
    if passes > 0 {
        question.relax(
            machine.begins + (machine.horizon - machine.begins) * (passes % 4) as i64 / 3,
            [1e6, 150.0, 40.0][passes % 3],
            meter,
        );
        question.begin_cycle();
        (0..200 + passes).take_while(|_| question.improve_relaxations(meter)).count();
        question.prepare_relaxations(meter);
    }
    if question.relaxed_bound().is_none() {
        return (None, None);
    }
    let answer = Beam::new(&question, width).advance(&question, meter).unwrap();
    (answer.found.map(|(order, _)| question.order_in_book(&order)), answer.dropped)
}

#[test]
fn no_rule_cuts_off_the_optimum_and_nothing_better_is_found() {
    for (case, passes) in Case::many(2000, 6).zip([0, 3, 6, 9, 10, 17, 60].into_iter().cycle()) {
        let machine = Machine::new(&case.book, case.pauses).unwrap();
        let Some(best) = optimum(&case.book, case.pauses, &case.goals, None) else {
            assert_eq!(
                ask(&machine, Aim::new(&[]), Direction::Forward, passes, 1 << 20),
                (None, None),
                "{case:?}"
            );
            continue;
        };
        for rank in 0..case.goals.len() {
            let (goals, mut values) = (&case.goals[..=rank], best[..=rank].to_vec());
            let met = Aim::within(goals, &values);
            values[rank] -= 1;
            for &direction in
                &[Direction::Forward, Direction::Backward][..1 + usize::from(has_mirror(&machine, &met))]
            {
                let order =
                    ask(&machine, met, direction, passes, 1 << 20).0.filter(|order| machine.allows(order));
                let timed =
                    order.and_then(|order| best_timing(&machine, &order, goals, &mut Meter::unlimited()));
                let found = timed.map(|timed| timed.measures.score(goals)[..=rank].to_vec());
                assert_eq!(found.as_deref(), Some(&best[..=rank]), "{direction:?} {rank} {case:?}");
                let better = ask(&machine, Aim::within(goals, &values), direction, passes, 1 << 20);
                assert_eq!(better, (None, None), "{direction:?} {rank} {case:?}");
            }
        }
    }
}

#[test]
fn a_narrow_beam_finds_the_optimum_or_bounds_it() {
    for (case, passes) in Case::many(1000, 6).zip([0, 7, 42].into_iter().cycle()) {
        let (machine, goals) = (Machine::new(&case.book, case.pauses).unwrap(), &case.goals[..1]);
        let Some(best) =
            optimum(&case.book, case.pauses, goals, None).filter(|_| Aim::new(goals).focus().is_some())
        else {
            continue;
        };
        let (order, dropped) =
            ask(&machine, Aim::within(goals, &[best[0] + 9]), Direction::Forward, passes, 1);
        let timed = order.and_then(|order| best_timing(&machine, &order, goals, &mut Meter::unlimited()));
        let is_found = timed.is_some_and(|timed| timed.measures.of(goals[0]) == best[0]);
        assert!(is_found || dropped.is_some_and(|bound| bound <= best[0] as f64), "{case:?}");
    }
}

/// These books are too large for the oracle, but any plan shows that its own value can be met.
#[test]
fn no_rule_refuses_what_the_local_search_has_reached() {
    for (case, passes) in Case::many(120, 16).zip([3, 9, 0, 10, 60].into_iter().cycle()) {
        let (machine, goals) = (Machine::new(&case.book, case.pauses).unwrap(), &case.goals[..1]);
        let (mut standing, mut meter) = (Standing::new(&machine, goals), Meter::unlimited());
        standing.fallback = by_promise(&machine).into();
        standing.bounds[0] = simple_bound(&machine, &Entries::of(&machine), goals[0]);
        meter.begin_turn(1_500_000);
        Improver::new(&standing, 0).take_turn(&mut standing, &mut meter);
        let Some([value, ..]) = standing.score() else { continue };
        assert!(standing.bounds[0] <= value, "{case:?}");
        let aim = Aim::within(goals, &[value]);
        for &direction in
            &[Direction::Forward, Direction::Backward][..1 + usize::from(has_mirror(&machine, &aim))]
        {
            assert_ne!(ask(&machine, aim, direction, passes, 2000), (None, None), "{direction:?} {case:?}");
        }
    }
}
