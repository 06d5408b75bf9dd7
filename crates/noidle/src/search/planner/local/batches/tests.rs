//! A debug build audits the timing and the price of every move that a strip makes.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::neighbours::Neighbours;
use super::strip::Strip;
use super::wheel::wheeled;
use super::{Commission, Rebatching, Surcharge};
use crate::Problem;
use crate::model::goal::Goal;
use crate::model::job::Job;
use crate::plan::{Book, Changeovers};
use crate::search::planner::local::hopes::Way;
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::timing::{Timed, quick_timing};
use crate::search::planner::urgency::by_promise;

/// `None` if the order breaks a rule.
pub(super) fn timed(machine: &Machine, order: &[u32]) -> Option<Timed> {
    quick_timing(machine, order, &[Goal::Tardiness], &mut Meter::unlimited())
}

/// For the tardiness, and priced.
pub(super) fn whole_strip(machine: &Machine, plan: &Timed) -> Strip {
    let commission = Commission {
        movable: 0..plan.order.len(),
        counted_until: plan.order.len(),
        goal: Goal::Tardiness,
        lateness: None,
        way: Way::Nothing,
        around: 0,
        surcharge: Surcharge::FIRST,
        heat: 0.0,
        work_per_job: 0,
        seed: 0,
    };
    let mut strip = Strip::new(machine, plan, Scales::of(machine), &commission);
    strip.reprice();
    strip
}

#[test]
fn a_strip_keeps_every_rule_of_a_machine_that_never_closes_and_agrees_with_its_timing() {
    let (mut moves, mut compared) = (0, 0);
    for seed in 0..1500 {
        let case = Case::new(seed, 40, if seed % 5 == 0 { 1_000_000_007 } else { 1 });
        let machine = Machine::new(&case.book, [None, Some(0)][seed as usize % 2]).unwrap();
        let (goals, meter) =
            ([[Goal::Lateness, Goal::LateJobs, Goal::Tardiness][seed as usize % 3]], &mut Meter::unlimited());
        let Some(plan) = quick_timing(&machine, &by_promise(&machine), &goals, meter) else { continue };
        let (count, mut standing) = (plan.order.len(), Standing::new(&machine, &goals));
        let movable = if seed % 7 < 5 { 0..count } else { count / 4..count - count / 4 };
        let commission = Commission {
            movable,
            counted_until: count,
            goal: goals[0],
            lateness: None,
            heat: 2.0,
            way: match (goals, seed % 4) {
                ([Goal::Tardiness], 0 | 1) => Way::Weave,
                ([Goal::Tardiness], 2) if machine.precedences.is_empty() => Way::Wheel,
                _ => Way::Nothing,
            },
            around: count / 2,
            surcharge: Surcharge::FIRST,
            work_per_job: 1_000_000 / count,
            seed,
        };
        let mut rebatching = Rebatching::new(&machine, &plan, Scales::of(&machine), commission, meter);
        standing.learn(Finding::plan(plan.clone()));
        assert!(!rebatching.advance(&mut standing, &mut Neighbours::of(&machine), meter));
        if rebatching.is_given_up {
            continue;
        }
        let order = super::patched(&plan.order, &rebatching.strip.jobs());
        assert!(machine.allows(&order), "{case:?}");
        moves += rebatching.annealer.moves;
        if machine.pauses.is_none() && machine.calendar.is_always_open() && seed % 5 > 0 && seed % 7 < 5 {
            let timed = quick_timing(&machine, &order, &goals, meter).expect("no deadline is missed");
            let zero = if goals == [Goal::Lateness] { plan.measures.lateness } else { 0 };
            assert_eq!(
                rebatching.strip.value(goals[0]),
                (timed.measures.of(goals[0]) - zero) as f64,
                "{case:?}"
            );
            compared += 1;
        }
    }
    assert!(moves > 100_000 && compared > 50, "{moves} moves, {compared} comparisons");
}

#[test]
fn a_wheel_sweeps_a_line_of_temperatures_up_and_down_as_often_as_its_pace_says() {
    let (count, levels) = (600, 12_usize);
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let families: Vec<_> = (0..count).map(|_| random.random_range(..levels)).collect();
    let matrix = (0..levels * levels).map(|pair| Some(10 * (pair / levels).abs_diff(pair % levels) as i64));
    let jobs = (0..count as i64).map(|job| Job::new(0, 100, 0).with_due(100 * job));
    let changeovers = Changeovers::new(families.clone(), levels).with_matrix(matrix.collect());
    let book = Book::new(Problem::new(jobs).unwrap()).with_changeovers(changeovers).unwrap();
    let machine = Machine::new(&book, None).unwrap();
    let plan = timed(&machine, &by_promise(&machine)).unwrap();
    let strip = whole_strip(&machine, &plan);
    for pace in [0.04, 0.08] {
        let order = wheeled(&strip, pace, random, &mut Meter::unlimited());
        let jobs: Vec<_> = order.iter().map(|&position| strip.order(position).job).collect();
        assert!(jobs.len() == count && machine.allows(&jobs));
        let mut route: Vec<_> = jobs.iter().map(|&job| families[job as usize]).collect();
        route.dedup();
        let turning_points =
            route.windows(3).filter(|near| (near[0] < near[1]) != (near[1] < near[2])).count();
        let sweeps = pace * plan.measures.changeovers as f32 / (10 * (levels - 1)) as f32;
        assert!((turning_points as f32 - sweeps).abs() <= 2.0, "{turning_points} turns for {sweeps} sweeps");
    }
}
