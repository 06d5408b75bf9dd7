//! Boards against the true timing, and fittings and packings against trying every order.

use std::ops::ControlFlow;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::board::Board;
use super::broker::Broker;
use super::fitting::{Fitting, LONGEST_REACH, Size};
use super::packing::Packing;
use super::terms::Terms;
use super::trade::Trade;
use super::{Draft, Effort, Foreman, Goal, Machine, Meter, Scales, Standing, Timed};
use crate::plan::{AtClosing, Book, BookKind, solve};
use crate::search::planner::local::moves::Bits;
use crate::search::planner::tests::oracle::optimum;
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::timing::{quick_timing, timing_from};
use crate::search::planner::urgency::by_promise;
use crate::{Job, Limits, Problem};

pub(super) const TARDINESS: &[Goal] = &[Goal::Tardiness];

pub(super) fn timed(machine: &Machine, order: &[u32]) -> Option<Timed> {
    quick_timing(machine, order, TARDINESS, &mut Meter::unlimited())
}

/// The cases with ends to fill whose order by due date is a plan.
pub(super) fn plans(count: u64, most_jobs: usize) -> impl Iterator<Item = (Case, Machine, Timed)> {
    Case::many(count, most_jobs).filter_map(|case| {
        let machine = Machine::new(&case.book, case.pauses).ok().filter(Machine::has_ends_to_fill)?;
        let plan = timed(&machine, &by_promise(&machine))?;
        Some((case, machine, plan))
    })
}

pub(super) fn terms(machine: &Machine, plan: &Timed, goals: &[Goal]) -> Terms {
    Terms::new(machine, plan, goals, Scales::of(machine))
}

fn board(machine: &Machine, plan: &Timed, goals: &[Goal]) -> Board {
    Board::new(machine, terms(machine, plan, goals), &plan.order, &plan.begins)
}

fn fitted(machine: &Machine, plan: &Timed, reach: usize, work: u64) -> Option<Vec<u32>> {
    let size = Size { reach, work, most_steps: usize::MAX };
    let mut fitting = Fitting::new(machine, plan, terms(machine, plan, TARDINESS), plan.order.clone(), size);
    while !fitting.is_over() {
        fitting.advance(machine);
    }
    fitting.best_order()
}

#[test]
fn every_trade_keeps_each_job_once() {
    let (random, mut drawn) = (&mut Xoshiro256PlusPlus::seed_from_u64(0), 0);
    for (_, machine, plan) in plans(400, 30) {
        let (board, mut broker, mut trade) =
            (board(&machine, &plan, TARDINESS), Broker::default(), Trade::default());
        broker.refresh(&machine, &board.ends(&machine));
        for job in (0..machine.job_count()).cycle().take(200) {
            if trade.draw(&machine, &board, &broker, job, Bits(random.next_u64())).is_some() {
                let mut old: Vec<_> =
                    trade.parts().flat_map(|(index, _)| board.shifts[index].jobs.clone()).collect();
                let mut new = trade.jobs.concat();
                assert!(trade.parts().any(|(index, jobs)| board.shifts[index].jobs != jobs));
                old.sort_unstable();
                new.sort_unstable();
                assert_eq!(old, new);
                drawn += 1;
            }
        }
    }
    assert!(drawn > 2000, "{drawn}");
}

#[test]
fn a_packing_keeps_its_tallies_and_the_rules_and_a_board_that_fits_is_timed_as_it_says() {
    let (random, mut fitting_boards) = (&mut Xoshiro256PlusPlus::seed_from_u64(0), 0);
    for (case, machine, plan) in plans(500, 24) {
        let goals = case.goals.split_inclusive(|&goal| goal == Goal::Changeovers).next().unwrap();
        let mut packing = Packing::new(&machine, board(&machine, &plan, goals), 1.0, 400_000, random);
        while !packing.is_cold() {
            packing.advance(&machine, random);
            let board = &packing.board;
            let mut entry = board.shifts[0].tally.entry;
            for (index, shift) in board.shifts.iter().enumerate() {
                let (tally, exit) = board.time(&machine, index, &shift.jobs, entry);
                assert_eq!((tally.cost, tally.excess), (shift.tally.cost, shift.tally.excess), "{case:?}");
                entry = exit;
            }
            let (order, begins) = board.timetable(&machine);
            assert!(machine.allows(&order), "{case:?}");
            let timed = timing_from(&machine, &order, &begins);
            assert!(
                timed.iter().flat_map(|timed| &timed.begins).all(|begin| begin % machine.grain == 0),
                "{case:?}"
            );
            // A board is vague about jobs of no length at the very moment of a closing.
            if board.fits() && machine.jobs().iter().all(|item| item.duration > 0) {
                let lenient = machine.clone().without_deadlines();
                let timed = timing_from(&lenient, &order, &begins).unwrap_or_else(|| panic!("{case:?}"));
                let ends = (1..).zip(order).map(|(next, job)| (job, timed.free(&machine, next)));
                assert_eq!(ends.collect::<Vec<_>>(), board.ends(&machine), "{case:?}");
                fitting_boards += 1;
            }
        }
    }
    assert!(fitting_boards > 1000, "{fitting_boards}");
}

#[test]
fn a_wide_fitting_of_a_few_jobs_nearly_always_finds_the_best_order() {
    let (mut poor_drafts, mut misses) = (0, 0);
    for (case, machine, plan) in plans(3000, 5).filter(|(case, ..)| case.pauses.is_none()) {
        let best = optimum(&case.book, None, TARDINESS, None).unwrap()[0];
        let found = fitted(&machine, &plan, LONGEST_REACH, 1 << 22).and_then(|order| timed(&machine, &order));
        poor_drafts += usize::from(plan.measures.tardiness > best);
        misses += usize::from(found.is_none_or(|found| found.measures.tardiness != best));
    }
    assert!(poor_drafts > 30 && 10 * misses < poor_drafts, "{misses} for {poor_drafts}");
}

#[test]
fn a_narrow_fitting_keeps_the_rules_and_moves_no_job_beyond_its_reach() {
    let mut moved = 0;
    for ((case, machine, plan), reach) in plans(400, 200).zip([1, 3, 20, LONGEST_REACH].into_iter().cycle()) {
        let Some(order) = fitted(&machine, &plan, reach, 2_000_000) else { continue };
        let mut positions: Vec<_> =
            order.iter().map(|job| plan.order.iter().position(|other| other == job).unwrap()).collect();
        assert!(positions.iter().enumerate().all(|(new, &old)| new.abs_diff(old) <= reach), "{case:?}");
        moved += usize::from(!positions.is_sorted());
        positions.sort_unstable();
        assert!(positions.into_iter().eq(0..machine.job_count()) && machine.allows(&order), "{case:?}");
    }
    assert!(moved > 10, "{moved}");
}

/// Shifts of ten units, and jobs that are all due after the twelfth. The first order leaves the long jobs till last.
fn puzzle(lengths: &[i64], rule: AtClosing) -> Machine {
    let jobs = lengths.iter().flat_map(|&length| [Job::new(0, length, 0).with_due(240); 12]);
    let closed = (0..40).map(|day| (20 * day + 10, 20 * day + 20)).collect();
    let book =
        Book::new(Problem::new(jobs).unwrap()).with_closed_times(closed, vec![rule; 12 * lengths.len()]);
    Machine::new(&book.unwrap(), Some(0)).unwrap()
}

#[test]
fn the_foreman_alone_fills_every_shift_for_each_goal() {
    for machine in [puzzle(&[2, 3, 5], AtClosing::Finish), puzzle(&[4, 5, 9], AtClosing::Continue)] {
        for goal in [Goal::Tardiness, Goal::LateJobs, Goal::Lateness] {
            let (goals, meter) = ([goal], &mut Meter::unlimited());
            let (mut standing, random) =
                (Standing::new(&machine, &goals), &mut Xoshiro256PlusPlus::seed_from_u64(0));
            standing.try_order(&(0..36).collect::<Vec<_>>(), meter);
            assert!(standing.score().unwrap()[0] > 0);
            let mut foreman = Foreman::new(&machine, Scales::of(&machine), 0).unwrap();
            foreman.watch(Some(Effort::in_vain(u64::MAX / 2)), None);
            for _ in 0..3 {
                foreman.advance(&mut standing, random, meter);
            }
            assert_eq!(standing.best.unwrap().measures.late_jobs, 0, "{goal}");
        }
    }
}

#[test]
fn a_draft_is_fitted_out_of_turn_unless_its_goal_is_not_sought() {
    let machine =
        &Machine::new(&BookKind::named("furnace-nights").unwrap().generate(60, 0).unwrap(), None).unwrap();
    let (random, meter) = (&mut Xoshiro256PlusPlus::seed_from_u64(0), &mut Meter::unlimited());
    let (mut standing, order) = (Standing::new(machine, TARDINESS), by_promise(machine));
    standing.try_order(&order, meter);
    let (first, mut foreman) = (standing.score(), Foreman::new(machine, Scales::of(machine), 0).unwrap());
    for goal in [Goal::Lateness, Goal::Tardiness] {
        foreman.watch(Some(Effort::default()), Some(Draft { goal, order: order.clone() }));
        assert_eq!(foreman.advance(&mut standing, random, meter), goal == Goal::Tardiness);
    }
    assert!(standing.score() < first);
}

#[test]
fn books_of_every_kind_and_scale_get_a_checked_plan_no_worse_than_the_first() {
    let mut improved = 0;
    for (seed, scale) in (0..150).zip([1, 1 << 40].into_iter().cycle()) {
        let case = Case::new(crate::support::offset_seed(seed), 60, scale);
        let machine = Machine::new(&case.book, case.pauses).unwrap();
        if Foreman::new(&machine, Scales::of(&machine), 0).is_some() {
            let [first, last] = [1, 8000].map(|nodes| {
                let options = case.options().limits(Limits::new().nodes(nodes));
                let outcome = solve(&case.book, &options, |_| ControlFlow::Continue(())).unwrap();
                outcome.goals[0].value.unwrap_or(i64::MAX)
            });
            assert!(last <= first, "{case:?}");
            improved += usize::from(last < first);
        }
    }
    assert!(improved > 5, "{improved}");
}
