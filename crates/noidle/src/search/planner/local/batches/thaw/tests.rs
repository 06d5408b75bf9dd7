//! A debug build audits the fines of every move that a row makes.

use rand::{RngExt, SeedableRng};

use super::cover::Cover;
use super::fine::{EARLY, LATE};
use super::*;
use crate::model::goal::Goal;
use crate::plan::{Book, Changeovers};
use crate::search::planner::local::batches::tests::{timed, whole_commission};
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::local::way::Way;
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::timing::Timed;
use crate::search::planner::urgency::by_promise;
use crate::{Job, Problem};

fn strip_of(machine: &Machine, plan: &Timed) -> Strip {
    let commission = Commission { goal: Goal::Changeovers, ..whole_commission(plan, Way::Thaw) };
    Strip::new(machine, plan, Scales::of(machine), &commission)
}

/// Orders come at an even pace, and each must be done within `window` jobs' time. The families lie along a line.
fn stream(
    jobs: usize,
    families: usize,
    window: i64,
    pairs: &[(usize, usize)],
    pauses: Option<usize>,
) -> Machine {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let job = |number: i64| Job::new(110 * number, 100, 0).with_due(110 * (number + window));
    let all = (0..jobs as i64).map(job).map(|job| job.with_deadline(job.due));
    let problem = Problem::new(all).unwrap().with_precedences(pairs.iter().copied()).unwrap();
    let time = |pair: usize| Some((pair / families).abs_diff(pair % families) as i64);
    let changeovers =
        Changeovers::new((0..jobs).map(|_| random.random_range(..families)).collect(), families)
            .with_matrix((0..families * families).map(time).collect());
    Machine::new(&Book::new(problem).with_changeovers(changeovers).unwrap(), pauses).unwrap()
}

/// Each stop has the jobs that are seated there and at least one, and each family knows its stops.
fn audit(Flow { row, cargo, waits, .. }: &Flow) {
    for (place, stop) in row.stops.iter().enumerate().skip(1) {
        let jobs = Vec::from_iter(cargo.jobs.iter().filter(|job| job.seat == stop.id));
        assert!(!jobs.is_empty() && jobs.iter().all(|job| job.family == stop.family));
        assert_eq!((jobs.len() as u32, jobs.iter().map(|job| job.duration).sum()), (stop.jobs, stop.load));
        assert_eq!(
            (row.place(stop.id), row.starts[place]),
            (place, row.free(place - 1) + row.join(place - 1, place))
        );
        assert!(stop.wait == 0.0 || (stop.wait > 0.0 && *waits == Waits::Anywhere));
    }
    for (kin, family) in row.kin.iter().zip(0..) {
        assert!(row.stops[1..].iter().filter(|stop| stop.family == family).map(|stop| &stop.id).eq(kin));
    }
    assert_eq!(row.stops.len() + row.spare_ids.len(), row.id_count());
}

/// Returns the whole order, and whether the thaw holds that to be a record.
fn thawed(
    machine: &Machine,
    plan: &Timed,
    stretch: Range<usize>,
    work: usize,
    seed: u64,
) -> Option<(Vec<u32>, bool)> {
    let (strip, random) = (strip_of(machine, plan), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let mut thaw = Thaw::of_stretch(machine, &strip, stretch.clone(), work, Nerve::FIRST.draw(random))?;
    let (first, mut steps) = (thaw.record, 0_u32);
    while thaw.advance(random, &mut Meter::unlimited()) {
        steps += 1;
        if steps.is_power_of_two() || steps.is_multiple_of(50) {
            audit(&thaw.flow);
        }
    }
    let mut order = plan.order.clone();
    let jobs = thaw.outcome.unwrap().order.into_iter().map(|position| strip.order(position).job);
    order.splice(stretch.start - 1..stretch.end - 1, jobs);
    Some((order, thaw.record < first))
}

#[test]
fn an_order_keeps_the_precedences_and_a_record_keeps_the_dates_with_fewer_changeovers() {
    let (mut orders, mut records) = (0, 0);
    for (case, seed) in Case::many(2500, 30).zip(0..) {
        let machine = &Machine::new(&case.book, [None, Some(0)][seed as usize % 2]).unwrap();
        let Some(plan) = timed(machine, &by_promise(machine)).filter(|_| machine.has_changeovers) else {
            continue;
        };
        let count = plan.order.len();
        let stretch = if seed % 3 > 0 { 1..count + 1 } else { 1 + count / 4..1 + count - count / 4 };
        let Some((order, is_record)) = thawed(machine, &plan, stretch.clone(), 8000, seed) else { continue };
        let place = |job: usize| order.iter().position(|&own| own as usize == job).unwrap();
        assert!((0..count).all(|job| place(job) < count) && order.len() == count);
        assert!(
            machine.precedences.pairs().all(|(earlier, later)| place(earlier) < place(later)),
            "{case:?}"
        );
        orders += 1;
        // It sees neither closings, nor set-ups of single jobs, nor the releases of the jobs after a part.
        let is_exact = machine.calendar.is_always_open()
            && machine.jobs().iter().all(|item| item.setup == 0)
            && (stretch.len() == count || machine.pauses.is_none());
        if is_record && is_exact {
            let new = timed(machine, &order).unwrap_or_else(|| panic!("{order:?} {case:?}"));
            assert!(new.measures.changeovers < plan.measures.changeovers, "{case:?}");
            records += 1;
        }
    }
    assert!(orders > 300 && records > 60, "{orders} orders, {records} records");
}

#[test]
fn it_finds_the_few_sweeps_that_the_windows_need_with_or_without_pauses_and_precedences() {
    let chains = Vec::from_iter((1..300).step_by(9).map(|job| (job - 1, job)));
    for (pairs, pauses) in [(&[][..], None), (&[], Some(0)), (&chains, None)] {
        let machine = &stream(300, 8, 100, pairs, pauses);
        let mut plan = timed(machine, &by_promise(machine)).unwrap();
        for seed in 0..8 {
            if let (order, true) = thawed(machine, &plan, 1..301, 20_000, seed).unwrap() {
                plan = timed(machine, &order).unwrap();
            }
        }
        // A sweep takes 7, and the order of the due dates over 700.
        assert!(plan.measures.changeovers <= 7 * 8, "{:?} with {pauses:?}", plan.measures);
    }
}

#[test]
fn a_cover_is_as_cheap_as_any_stops_that_suit_each_of_the_familys_jobs() {
    let mut covers = 0;
    for (jobs, window) in (8..14).flat_map(|jobs| (3..9).map(move |window| (jobs, window))) {
        let machine = &stream(jobs, 5, window, &[], None);
        let strip = strip_of(machine, &timed(machine, &by_promise(machine)).unwrap());
        let Flow { mut row, cargo, .. } = flow_of(machine, &strip, 1..jobs + 1).unwrap();
        row.stiffness = Stiffness { linear: 1.0, square: 1.0 };
        for family in 0..row.mileage.end() {
            let (mut cover, random) = (Cover::default(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
            let is_new = cover.plan((&mut row, &cargo), family, (0.0, 1.0), random).is_some();
            let own = &cargo.jobs[cargo.of_family(family)];
            let half = 50.0 * own.len() as f32 / row.kin[family as usize].len() as f32;
            let is_own = |place: usize| row.stops[place].family == family;
            // Each place, with its stop's cost and span.
            let choices = Vec::from_iter((1..=row.last()).filter(|&place| !is_own(place - 1)).map(|place| {
                let (free, next) = (row.free(place - 1), place + usize::from(is_own(place)));
                let span = if is_own(place) {
                    row.span(place)
                } else {
                    fine::Span { start: free - half, end: free + half }
                };
                (place, row.detour(place - 1, family, next) + 1.0, span)
            }));
            let cost = |set: usize| {
                let stops =
                    choices.iter().enumerate().filter(move |(bit, _)| set >> bit & 1 == 1).map(|(_, it)| it);
                let suits = |window: [f32; 2]| {
                    stops.clone().any(|(.., span)| span.end >= window[EARLY] && span.start <= window[LATE])
                };
                own.iter()
                    .all(|job| suits(job.window()))
                    .then(|| stops.clone().map(|stop| stop.1 as i64).sum::<i64>())
            };
            let is_chosen = |place: usize| match is_own(place) {
                true => !(is_new && cover.dropped.contains(&place)),
                false => is_new && cover.added.contains(&place),
            };
            let chosen =
                choices.iter().zip(0..).map(|(stop, bit)| usize::from(is_chosen(stop.0)) << bit).sum();
            assert_eq!(
                cost(chosen),
                (1..1 << choices.len()).filter_map(cost).min(),
                "{jobs} {window} {family}"
            );
            covers += usize::from(is_new);
        }
    }
    assert!(covers > 30, "{covers}");
}

#[test]
fn the_first_thaw_dares_all_and_those_after_failures_take_short_parts() {
    let machine = &stream(400, 5, 100, &[], None);
    let strip = &strip_of(machine, &timed(machine, &by_promise(machine)).unwrap());
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let mut longest = |nerve: Nerve| {
        (0..30).map(|_| draw_stretch(strip, 5, nerve.draw(random).length, random).len()).max().unwrap()
    };
    let after = |nerve: Nerve, kept_dates: bool| (0..10).fold(nerve, |nerve, _| nerve.after(kept_dates));
    let shaken = after(Nerve::FIRST, false);
    assert!(longest(shaken) < 100);
    assert_eq!([Nerve::FIRST, after(shaken, true)].map(longest), [400; 2]);
}
