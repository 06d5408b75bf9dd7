//! Rosters against the plans that they come from and lead to, and latest ends against trying every time.

use std::ops::ControlFlow;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::backlog::{Filling, whole_order};
use super::pass::Pass;
use super::roster::Roster;
use super::window::Mood;
use super::{Goal, Machine, Meter, Usher};
use crate::Limits;
use crate::plan::{BookKind, PlanOptions, evaluate, solve, tidy};
use crate::search::planner::tests::oracle::optimum;
use crate::search::planner::tests::tiny::{Case, backlog};
use crate::search::planner::timing::{Timed, quick_timing};
use crate::search::planner::urgency::by_promise;

const MOOD: Mood = Mood { temperature: 0.2, changeover_price: 0.01, typical_length: 3.0 };

fn timed(machine: &Machine, order: &[u32]) -> Option<Timed> {
    quick_timing(machine, order, &[Goal::LateJobs], &mut Meter::unlimited())
}

/// The cases whose order by due date is a plan.
pub(super) fn plans(
    count: u64,
    most_jobs: usize,
    pauses: Option<usize>,
) -> impl Iterator<Item = (Case, Machine, Timed)> {
    Case::many(count, most_jobs).filter_map(move |case| {
        let machine = Machine::new(&case.book, pauses).ok()?;
        let plan = timed(&machine, &by_promise(&machine))?;
        Some((case, machine, plan))
    })
}

pub(super) fn roster_of(machine: &Machine, plan: &Timed, holds_lateness: bool) -> (Usher, Roster) {
    let usher = Usher::new(machine, holds_lateness.then_some(plan.measures.lateness));
    let roster = Roster::of(machine, &usher, plan);
    (usher, roster)
}

/// The roster after each of so many passes.
fn passes(
    machine: &Machine,
    (usher, mut roster): (Usher, Roster),
    count: u32,
    mut visit: impl FnMut(&Usher, &Roster),
) {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    for number in 1..=count {
        let mut pass = Pass::new(machine, roster, &usher, (number, MOOD), random);
        while pass.step(&usher, random).is_some() {}
        roster = pass.into_roster(&usher);
        visit(&usher, &roster);
    }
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
    let (mut gains, mut with_precedences) = ([0; 2], 0);
    for (index, (case, machine, plan)) in plans(900, 120, None).enumerate() {
        let (holds_lateness, filling) = (index % 2 == 0, [Filling::Idle, Filling::Slack][index / 2 % 2]);
        let (usher, roster) = roster_of(&machine, &plan, holds_lateness);
        let weight = machine.jobs().iter().map(|item| item.weight).sum::<i64>();
        assert_eq!(weight - roster.saved(&usher), plan.measures.late_jobs);
        passes(&machine, (usher, roster), 4, |usher, roster| {
            let (late, order) = (weight - roster.saved(usher), whole_order(roster, usher, filling));
            let mut sorted = order.clone();
            sorted.sort_unstable();
            assert!(sorted.into_iter().eq(0..machine.job_count() as u32), "{case:?}");
            // Only the given-up jobs may make a forbidden succession.
            let Some(Timed { measures, .. }) = timed(&machine, &order) else {
                return assert!(machine.table.iter().any(|&time| time < 0), "{case:?}");
            };
            assert!(measures.late_jobs <= late, "{case:?}");
            assert!(!holds_lateness || measures.lateness <= plan.measures.lateness, "{case:?}");
            gains[index % 2] += usize::from(late < plan.measures.late_jobs);
            with_precedences +=
                usize::from(late < plan.measures.late_jobs && !machine.precedences.is_empty());
        });
    }
    assert!(
        gains.iter().all(|&gains| gains > 200) && with_precedences > 100,
        "{gains:?}, {with_precedences}"
    );
}

#[test]
fn a_machine_that_may_not_stop_gets_no_wait_among_its_seats() {
    let mut checked = 0;
    for (case, machine, plan) in plans(900, 120, Some(0)).filter(|(_, machine, _)| machine.has_rigid_runs()) {
        passes(&machine, roster_of(&machine, &plan, false), 2, |usher, roster| {
            assert_eq!(usher.count_waits(&roster.seats), 0, "{case:?}");
            checked += usize::from(!roster.given_up.is_empty());
        });
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn it_nearly_always_finds_the_fewest_late_jobs_of_a_tiny_book() {
    for goals in [&[Goal::LateJobs][..], &[Goal::Lateness, Goal::LateJobs]] {
        let (mut wanting, mut mended, rank) = (0, 0, goals.len() - 1);
        for (case, machine, plan) in plans(2400, 6, None) {
            let (best, score) = (optimum(&case.book, None, goals, None).unwrap(), plan.measures.score(goals));
            if score[..rank] == best[..rank] && score[rank] > best[rank] {
                let mut least = score[rank];
                passes(&machine, roster_of(&machine, &plan, rank > 0), 20, |usher, roster| {
                    let found = timed(&machine, &whole_order(roster, usher, Filling::Idle));
                    least = found.map_or(least, |found| least.min(found.measures.late_jobs));
                });
                (wanting, mended) = (wanting + 1, mended + usize::from(least == best[rank]));
            }
        }
        assert!(wanting > 100 && 10 * mended > 9 * wanting, "{goals:?}: {mended} of {wanting}");
    }
}

#[test]
fn late_jobs_that_take_the_slack_have_less_tardiness() {
    let machine = Machine::new(&backlog(600), None).unwrap();
    let plan = timed(&machine, &by_promise(&machine)).unwrap();
    passes(&machine, roster_of(&machine, &plan, false), 2, |usher, roster| {
        let [idle, slack] = [Filling::Idle, Filling::Slack]
            .map(|filling| timed(&machine, &whole_order(roster, usher, filling)).unwrap().measures);
        assert!(
            slack.late_jobs <= idle.late_jobs && 10 * slack.tardiness < 9 * idle.tardiness,
            "{slack:?}, {idle:?}"
        );
    });
}

#[test]
fn a_long_backlog_is_tidied_to_near_the_bound_on_its_late_jobs() {
    let (book, options) = (backlog(600), PlanOptions::new().threads(1));
    let plan = solve(&book, &options, |_| ControlFlow::Continue(())).unwrap().plan.unwrap();
    let order = tidy(&book, &plan.order().collect::<Vec<_>>(), &options);
    let tidied = evaluate(&book, &order, &options).unwrap().measures();
    assert_eq!(tidied.lateness, plan.measures().lateness);
    let options = options.goals([Goal::Lateness, Goal::LateJobs]).limits(Limits::new().nodes(100_000));
    let bound = solve(&book, &options, |_| ControlFlow::Continue(())).unwrap().goals[1].lower_bound.unwrap();
    assert!(4 * tidied.late_jobs < 5 * bound, "{tidied:?}, {bound}");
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

#[test]
fn a_search_that_is_stopped_at_once_still_chooses_its_late_jobs() {
    let (book, options) = (backlog(600), PlanOptions::new().threads(1).limits(Limits::new().nodes(1)));
    let [alone, mended] = [&[Goal::Lateness][..], &[Goal::Lateness, Goal::LateJobs]].map(|goals| {
        let outcome =
            solve(&book, &options.clone().goals(goals.to_vec()), |_| ControlFlow::Continue(())).unwrap();
        outcome.plan.unwrap().measures()
    });
    assert!(
        mended.lateness <= alone.lateness && 5 * mended.late_jobs < 4 * alone.late_jobs,
        "{mended:?}, {alone:?}"
    );
}
