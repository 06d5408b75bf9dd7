//! The bounds against the oracle, and the cheapest places against trying every end.

use std::ops::ControlFlow;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::slots::Slots;
use super::{Auction, Claims, Entries, Finding, Goal, Meter, Standing};
use crate::Limits;
use crate::plan::{PlanOptions, solve};
use crate::search::planner::bound::simple::simple_bound;
use crate::search::planner::machine::Machine;
use crate::search::planner::tests::oracle::optimum;
use crate::search::planner::tests::tiny::{Case, backlog};
use crate::search::planner::timing::quick_timing;
use crate::search::planner::urgency::by_promise;

const SUMS: [Goal; 2] = [Goal::LateJobs, Goal::Tardiness];

/// The best of all its passes.
fn bound(machine: &Machine, goal: Goal, lateness: Option<i64>) -> i64 {
    let Some(claims) = Claims::new(machine, &Entries::of(machine), goal, lateness) else { return 0 };
    let (mut auction, mut best) = (Auction::new(claims, goal, machine.grain), 0);
    while !auction.is_level_over() || auction.halve_slots() {
        best = best.max(auction.advance(&mut Meter::unlimited()).unwrap());
    }
    best
}

#[test]
fn no_plan_beats_it_and_it_often_beats_the_simple_bound() {
    let mut gains = [0; 2];
    for (index, case) in Case::many(2000, 6).enumerate() {
        let (machine, goal) = (Machine::new(&case.book, case.pauses).unwrap(), SUMS[index % 2]);
        let goals = &[Goal::Lateness, goal][index / 2 % 2..];
        let Some(best) = optimum(&case.book, case.pauses, goals, None) else { continue };
        let found = bound(&machine, goal, (goals.len() > 1).then_some(best[0]));
        assert!(found <= best[goals.len() - 1], "{goals:?}: {found} of {best:?}: {case:?}");
        gains[index % 2] += usize::from(found > simple_bound(&machine, &Entries::of(&machine), goal));
    }
    assert!(gains.iter().all(|&gains| gains > 50), "{gains:?}");
}

#[test]
fn rounding_does_not_lift_it_above_the_optimum_of_huge_times() {
    const SCALE: i64 = 10_000_000_000_001;
    for seed in 0..300 {
        let (small, huge) = (Case::new(seed, 5, 1), Case::new(seed, 5, SCALE));
        // A job of no length may run one unit after a closing, which does not scale.
        if small.book.problem().jobs().any(|job| job.duration == 0) {
            continue;
        }
        let machine = Machine::new(&huge.book, huge.pauses).unwrap();
        for (goal, scale) in SUMS.into_iter().zip([1, SCALE]) {
            let Some(best) = optimum(&small.book, small.pauses, &[goal], None) else { continue };
            assert!(bound(&machine, goal, None) <= best[0] * scale, "{goal}: {huge:?}");
        }
    }
}

#[test]
fn at_any_rents_a_claim_gets_the_cheapest_of_all_its_ends() {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    for (case, goal) in Case::many(1500, 6).zip(SUMS.into_iter().cycle()) {
        let lateness = random.random::<bool>().then(|| random.random_range(0..20));
        let machine = Machine::new(&case.book, case.pauses).unwrap();
        let Some(claims) = Claims::new(&machine, &Entries::of(&machine), goal, lateness) else { continue };
        let (length, count) = (random.random_range(1..9), random.random_range(1..12));
        let rents: Vec<_> = (0..count).map(|_| random.random_range(-5.0..20.0_f64).max(0.0)).collect();
        let mut slots = Slots::new(&claims, length, count);
        slots.set_rents(&rents);
        let rent = |time: i64| rents.get((time / length) as usize).map_or(0.0, |rent| rent / length as f64);
        for claim in &claims.all {
            let prices = (claim.earliest..=claim.latest.min(claim.earliest + 150)).map(|end| {
                let closed = claims.closed_by(((end - 1) / length).min(count as i64) * length);
                claim.cost(end, closed) + (end - claim.length..end).map(rent).sum::<f64>()
            });
            let (least, found) =
                (prices.fold(claim.forfeit, f64::min), slots.shop(claim, 0.0, &mut Vec::new()).0);
            assert!(found == least || (found - least).abs() < 1e-9, "{found}, not {least}: {case:?}");
        }
    }
}

#[test]
fn a_long_backlog_soon_has_a_bound_near_its_plan() {
    let book = backlog(400);
    for goal in SUMS {
        let options = PlanOptions::new().goals([goal]).threads(1).limits(Limits::new().nodes(100_000));
        let result = solve(&book, &options, |_| ControlFlow::Continue(())).unwrap().goals[0];
        assert!(4 * result.lower_bound.unwrap() > 3 * result.value.unwrap(), "{result:?}");
    }
}

#[test]
fn a_later_goal_has_a_bound_before_the_earlier_is_proved() {
    let book = backlog(400);
    let options = PlanOptions::new().goals(SUMS).threads(1).limits(Limits::new().nodes(100_000));
    let results = solve(&book, &options, |_| ControlFlow::Continue(())).unwrap().goals;
    assert!(results[0].lower_bound < results[0].value, "{results:?}");
    assert!(3 * results[1].lower_bound.unwrap() > results[1].value.unwrap(), "{results:?}");
}

#[test]
fn a_lateness_is_not_held_while_a_gain_in_an_earlier_goal_may_raise_it() {
    let (machine, goals) =
        (Machine::new(&backlog(10), None).unwrap(), [Goal::LateJobs, Goal::Lateness, Goal::Tardiness]);
    let plan = quick_timing(&machine, &by_promise(&machine), &goals, &mut Meter::unlimited()).unwrap();
    let (measures, mut standing) = (plan.measures, Standing::new(&machine, &goals));
    standing.learn(Finding::plan(plan));
    assert_eq!(standing.lateness_held_for(2), None);
    standing.learn(Finding::Bound { rank: 0, value: measures.late_jobs });
    assert_eq!([0, 1, 2].map(|rank| standing.lateness_held_for(rank)), [None, None, Some(measures.lateness)]);
}
