//! Rosters against the plans that they come from and lead to, and latest ends against trying every time.

use std::ops::ControlFlow;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::roster::Roster;
use super::sweep::Sweep;
use super::window::Mood;
use super::{Goal, Machine, Meter, Usher};
use crate::Limits;
use crate::plan::{BookKind, PlanOptions, solve};
use crate::search::planner::tests::oracle::optimum;
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::timing::{Timed, quick_timing};
use crate::search::planner::urgency::by_promise;

const MOOD: Mood = Mood { temperature: 0.2, changeover_price: 0.01, typical_length: 3.0 };

fn timed(machine: &Machine, order: &[u32]) -> Option<Timed> {
    quick_timing(machine, order, &[Goal::LateJobs], &mut Meter::unlimited())
}

/// Of the cases without precedences, those whose order by due date is a plan.
fn plans(
    count: u64,
    most_jobs: usize,
    pauses: Option<usize>,
) -> impl Iterator<Item = (Case, Machine, Timed)> {
    Case::many(count, most_jobs).filter_map(move |case| {
        let machine =
            Machine::new(&case.book, pauses).ok().filter(|machine| machine.precedences.is_empty())?;
        let plan = timed(&machine, &by_promise(&machine))?;
        Some((case, machine, plan))
    })
}

fn swept(roster: Roster, usher: &Usher, random: &mut Xoshiro256PlusPlus) -> Roster {
    let mut sweep = Sweep::new(roster, MOOD, random);
    while !sweep.is_over() {
        sweep.step(usher, random);
    }
    let mut roster = sweep.into_roster();
    roster.prepare(usher);
    roster
}

/// After each of so many sweeps: the weight that the roster gives up, and its order.
fn sweeps(machine: &Machine, plan: &Timed, count: usize) -> Vec<(i64, Vec<u32>)> {
    let (usher, random) = (&Usher::new(machine), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let (mut roster, mut results) = (Roster::of(machine, usher, plan), Vec::new());
    let weight = machine.jobs().iter().map(|item| item.weight).sum::<i64>();
    assert_eq!(weight - roster.saved(usher), plan.measures.late_jobs);
    roster.prepare(usher);
    for _ in 0..count {
        roster = swept(roster, usher, random);
        results.push((weight - roster.saved(usher), roster.order(usher)));
    }
    results
}

#[test]
fn the_latest_free_time_is_the_last_that_lets_a_job_end_in_time() {
    for case in Case::many(300, 6) {
        let machine = Machine::new(&case.book, None).unwrap();
        for (item, changeover) in machine.jobs().iter().zip([0, 2, 0, 5].into_iter().cycle()) {
            let end_from =
                |free| machine.calendar.place(free, changeover, -999, item.duration, item.rule).end;
            for end in 0..70 {
                let last = (-99..=end).rfind(|&free| end_from(free) <= end);
                assert_eq!(
                    machine.calendar.latest_free(end, changeover, item.duration, item.rule),
                    last,
                    "{case:?}"
                );
            }
        }
    }
}

#[test]
fn where_waiting_is_free_a_roster_has_every_job_and_keeps_its_word() {
    let mut gains = 0;
    for (case, machine, plan) in plans(600, 120, None) {
        for (late, order) in sweeps(&machine, &plan, 3) {
            let mut sorted = order.clone();
            sorted.sort_unstable();
            assert!(sorted.into_iter().eq(0..machine.job_count() as u32), "{case:?}");
            // Only the given-up jobs may make a forbidden succession.
            match timed(&machine, &order) {
                Some(found) => assert!(found.measures.late_jobs <= late, "{case:?}"),
                None => assert!(machine.table.iter().any(|&time| time < 0), "{case:?}"),
            }
            gains += usize::from(late < plan.measures.late_jobs);
        }
    }
    assert!(gains > 200, "{gains}");
}

#[test]
fn a_machine_that_may_not_stop_gets_no_wait_among_its_seats() {
    let mut checked = 0;
    for (case, machine, plan) in plans(900, 120, Some(0)).filter(|(_, machine, _)| machine.has_rigid_runs()) {
        let (usher, random) = (&Usher::new(&machine), &mut Xoshiro256PlusPlus::seed_from_u64(0));
        let mut roster = Roster::of(&machine, usher, &plan);
        roster.prepare(usher);
        let roster = swept(roster, usher, random);
        assert_eq!(usher.count_waits(&roster.seats), 0, "{case:?}");
        checked += usize::from(!roster.given_up.is_empty());
    }
    assert!(checked > 50, "{checked}");
}

#[test]
fn it_nearly_always_finds_the_fewest_late_jobs_of_a_tiny_book() {
    let (mut wanting, mut mended) = (0, 0);
    for (case, machine, plan) in plans(1200, 6, None) {
        let best = optimum(&case.book, None, &[Goal::LateJobs], None).unwrap()[0];
        let values = sweeps(&machine, &plan, 20).into_iter().filter_map(|(_, order)| timed(&machine, &order));
        if plan.measures.late_jobs > best {
            wanting += 1;
            mended += usize::from(values.map(|found| found.measures.late_jobs).min() == Some(best));
        }
    }
    assert!(wanting > 100 && 10 * mended > 9 * wanting, "{mended} of {wanting}");
}

#[test]
fn a_long_trickle_of_orders_soon_has_far_fewer_late_than_its_first_order() {
    let book = BookKind::named("trickle").unwrap().generate(1500, 0).unwrap();
    let [first, later] = [1, 2500].map(|nodes| {
        let options =
            PlanOptions::new().goals([Goal::LateJobs]).pauses(None).limits(Limits::new().nodes(nodes));
        solve(&book, &options.threads(1), |_| ControlFlow::Continue(())).unwrap().goals[0].value.unwrap()
    });
    assert!(2 * later < first, "{later} of {first}");
}
