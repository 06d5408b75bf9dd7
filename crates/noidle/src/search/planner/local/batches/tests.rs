//! A debug build audits the timing and the price of every move that a strip makes.

use super::neighbours::Neighbours;
use super::{Commission, Rebatching};
use crate::model::goal::Goal;
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::timing::quick_timing;
use crate::search::planner::urgency::by_promise;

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
            weaves_around: (seed % 3 == 2 && seed % 4 < 3).then_some(count / 2),
            work_per_job: 1_000_000 / count,
            seed,
        };
        let mut rebatching = Rebatching::new(&machine, &plan, Scales::of(&machine), commission, meter);
        standing.learn(Finding::plan(plan.clone()));
        assert!(!rebatching.advance(&mut standing, &mut Neighbours::of(&machine), meter));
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
