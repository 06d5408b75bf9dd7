//! Trips against timing each plan afresh and against brute force, and convoys on books whose best plan is known.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::backlog::Backlogs;
use super::bearing::Bearing;
use super::escort::timetable;
use super::forecast::Forecast;
use super::itinerary::{Itinerary, Stage};
use super::market::{Census, Market};
use super::path::Path;
use super::progress::{Progress, Timing};
use super::route::{LONGEST_WINDOW, Route};
use super::sieve::{Sieve, Step};
use super::soft::{odds_of_other, soft_least};
use super::{Brief, Convoy, Effort, Goal, Machine, Meter, Scales, Standing, Timed, Trip, serves};
use crate::plan::{AtClosing, Book, Changeovers, PlanOptions, solve};
use crate::search::planner::tests::oracle::optimum;
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::timing::{best_timing, timing_from};
use crate::search::planner::urgency::by_promise;
use crate::{Job, Limits, Problem, Time};

fn random() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(0)
}

/// The cases in which the order of the due dates has a plan.
fn planned(count: u64, most_jobs: usize) -> impl Iterator<Item = (Case, Machine, Arc<Timed>)> {
    Case::many(count, most_jobs).filter_map(|case| {
        let machine = Machine::new(&case.book, case.pauses).unwrap();
        let order = Some(by_promise(&machine)).filter(|order| machine.allows(order))?;
        let plan = best_timing(&machine, &order, &case.goals, &mut Meter::unlimited())?;
        Some((case, machine, Arc::new(plan)))
    })
}

fn route(machine: &Machine, plan: &Timed, goal: Goal) -> Option<Route> {
    Route::new(machine, plan, &[goal], 0..plan.order.len(), 0, (Scales::of(machine).job, LONGEST_WINDOW))
}

fn trip(
    machine: &Machine,
    plan: &Arc<Timed>,
    goals: &[Goal],
    positions: Range<usize>,
    width: usize,
) -> Option<Trip> {
    let (stage, scales) = (Stage { positions, width, haste: 3 }, Scales::of(machine));
    let brief =
        Brief { goals, stage, scales, has_pattern: width.is_multiple_of(2), longest_window: LONGEST_WINDOW };
    Trip::new(machine, Arc::clone(plan), brief, &mut random())
}

/// Jobs in twelve families, each of which is released and due within `room` of its place in a plan that takes a short
/// changeover before every other job, and nearly fills any shifts. Returns that plan's changeovers too.
pub(in crate::search::planner::local) fn planted(
    count: usize,
    unit: Time,
    room: Time,
    closes: bool,
) -> (Book, Time) {
    let (random, families) = (&mut random(), 12);
    let time = |pair: usize| match (pair % families + families - pair / families) % families {
        0 => 0,
        1 | 5 => 2,
        _ => random.random_range(8..30),
    };
    let matrix = (0..families * families).map(time).map(|time| Some(unit * time)).collect();
    let (mut jobs, mut closed, mut family, mut now) = (Vec::new(), Vec::new(), 0, 0);
    for place in 0..count {
        if place % 2 == 0 && place > 0 {
            (family, now) = ((family + [1, 5][random.random_range(..2usize)]) % families, now + 2);
        }
        let (duration, release) = (random.random_range(10..30), (now - random.random_range(0..room)).max(0));
        now += duration;
        let due = unit * (now + random.random_range(0..room));
        jobs.push((Job::new(unit * release, unit * duration, 0).with_due(due), family));
        if place % 8 == 7 {
            closed.push((unit * (now + 12), unit * (now + 30)));
            now += if closes { 30 } else { 6 };
        }
    }
    jobs.shuffle(random);
    let changeovers = Changeovers::new(jobs.iter().map(|job| job.1).collect(), families).with_matrix(matrix);
    let book =
        Book::new(Problem::new(jobs.iter().map(|job| job.0)).unwrap()).with_changeovers(changeovers).unwrap();
    let book =
        if closes { book.with_closed_times(closed, vec![AtClosing::Finish; count]).unwrap() } else { book };
    (book, unit * 2 * ((count as Time - 1) / 2))
}

#[test]
fn a_path_costs_what_its_timetable_does_however_its_runs_are_delayed() {
    let (random, mut delays) = (&mut random(), 0);
    for ((case, machine, plan), goal) in
        planned(6000, 16).zip([Goal::Tardiness, Goal::Changeovers].iter().cycle())
    {
        let Some(route) = route(&machine, &plan, *goal) else { continue };
        let (mut progress, mut stops) = (Progress::root(&machine, &route), Vec::new());
        for &stop in &route.planned {
            let may_rest = machine.pauses.is_some() && progress.free.closes < machine.horizon;
            let timing =
                if may_rest && random.random_ratio(1, 8) { Timing::NextShift } else { Timing::Earliest };
            let Some(visit) = progress.go(&machine, &route, route.stop(stop), timing) else { break };
            delays += usize::from(!stops.is_empty() && visit.delay.is_some_and(|delay| delay > 0));
            stops.push((stop, timing));
        }
        let begins = timetable(&machine, &route, &stops).unwrap();
        let (measures, meets_deadlines) = machine.measure(&plan.order[..stops.len()], &begins);
        assert!(meets_deadlines && measures.of(*goal) == progress.cost, "{case:?}");
        assert!(machine.pauses.is_none_or(|allowed| measures.pauses <= allowed), "{case:?}");
        if stops.len() == plan.order.len() {
            assert_eq!(timing_from(&machine, &plan.order, &begins).unwrap().begins, begins, "{case:?}");
        }
    }
    assert!(delays > 300, "{delays}");
}

#[test]
fn at_any_moment_the_escort_has_a_plan_that_is_no_worse_in_its_goal_or_the_earlier_ones() {
    let (random, mut gains) = (&mut random(), 0);
    for (case, machine, plan) in planned(1500, 40) {
        let (goals, count) = (&case.goals[..=random.random_range(..case.goals.len())], plan.order.len());
        let first = random.random_range(..count.div_ceil(2));
        let (positions, width) =
            (first..count - random.random_range(..count - first) / 2, random.random_range(1..12));
        let Some(mut trip) =
            serves(&machine, goals).then(|| trip(&machine, &plan, goals, positions, width)).flatten()
        else {
            continue;
        };
        let (meter, mut last, mut goes_on) = (&mut Meter::unlimited(), plan.measures, true);
        while goes_on {
            meter.begin_turn(20_000);
            goes_on = trip.advance(&machine, meter);
            let Some(found) = trip.news(&machine, meter) else { continue };
            assert!(goals.iter().all(|&goal| found.measures.of(goal) <= plan.measures.of(goal)), "{case:?}");
            let goal = goals[goals.len() - 1];
            assert!(goal == Goal::Lateness || found.measures.of(goal) <= last.of(goal), "{case:?}");
            gains += usize::from(found.measures.of(goal) < last.of(goal));
            last = found.measures;
        }
    }
    assert!(gains > 200, "{gains}");
}

#[test]
fn a_wide_trip_nearly_always_finds_the_optimum_of_a_tiny_book_that_may_wait() {
    let (mut tried, mut missed) = (0, 0);
    let cases =
        planned(3000, 6).filter(|(case, machine, _)| case.pauses.is_none() && machine.has_changeovers);
    for ((case, machine, plan), goal) in cases.zip([Goal::Tardiness, Goal::Changeovers].into_iter().cycle()) {
        let (least, meter) = (optimum(&case.book, None, &[goal], None).unwrap()[0], &mut Meter::unlimited());
        let trip = trip(&machine, &plan, &[goal], 0..plan.order.len(), 501);
        let Some(mut trip) = trip.filter(|_| plan.measures.of(goal) > least) else { continue };
        assert!(!trip.advance(&machine, meter));
        let found = trip.news(&machine, meter).map_or(plan.measures, |found| found.measures).of(goal);
        assert!(found >= least, "{case:?}");
        (tried, missed) = (tried + 1, missed + usize::from(found > least));
    }
    assert!(tried > 60 && missed * 6 < tried, "{missed} of {tried}");
}

#[test]
fn a_backlog_knows_the_jobs_that_are_left_and_has_one_number_however_it_came_about() {
    let (random, mut gaps) = (&mut random(), 0);
    for (case, machine, plan) in planned(200, 40) {
        let Some(route) = route(&machine, &plan, Goal::Tardiness) else { continue };
        let (mut backlogs, mut numbers) = (Backlogs::new(&route), std::collections::BTreeMap::new());
        for chain in route.chains.iter().flat_map(|chain| [chain; 4]) {
            let stops = chain.start as u16..chain.end as u16;
            let (mut number, mut left) = (stops.start, BTreeSet::from_iter(stops.clone()));
            while let Some(&first) = left.first() {
                let backlog = backlogs.get(number);
                assert!(stops.clone().all(|stop| backlog.has_done(stop) != left.contains(&stop)), "{case:?}");
                assert_eq!(
                    (backlog.offers()[0].stop, *numbers.entry(left.clone()).or_insert(number)),
                    (first, number)
                );
                let index = random.random_range(..backlog.offers().len());
                assert!(left.remove(&backlog.offers()[index].stop), "{case:?}");
                gaps += usize::from(index > 0);
                number = backlogs.after_offer(&route, number, index).unwrap();
            }
            assert!(number == stops.end && backlogs.get(number).offers().is_empty(), "{case:?}");
        }
    }
    assert!(gaps > 300, "{gaps}");
}

/// After a market of so many rounds.
fn forecast(machine: &Machine, route: &Route, goal: Goal, rounds: usize) -> Forecast {
    let bearing = Bearing::draw((goal, false), Scales::of(machine), 3.0, &route.dial, &mut random());
    let (mut forecast, mut heads) = (Forecast::new(route, bearing), vec![0.0; route.stops.len()]);
    let firsts: Vec<_> = route.chains.iter().map(|chain| chain.start).collect();
    firsts.iter().for_each(|&first| heads[first] = 1.0);
    let census = Census { earliest: 0.0, now: 0.0, firsts, heads };
    let mut market = Market::new(&mut forecast, route, census, rounds, route.last_cell);
    while market.advance(route, &mut forecast) {}
    forecast
}

#[test]
fn a_path_that_exchanges_backlogs_foresees_what_it_would_if_it_looked_ahead_afresh() {
    let random = &mut random();
    for (case, machine, plan) in planned(150, 40) {
        let Some(route) = route(&machine, &plan, Goal::Tardiness) else { continue };
        let (mut forecast, mut path) =
            (forecast(&machine, &route, Goal::Tardiness, 2), Path::root(&machine, &route));
        let mut backlogs: Vec<_> = route.chains.iter().map(|chain| chain.start as u16).collect();
        path.look_ahead(&backlogs, &forecast);
        for &stop in &route.planned {
            let chain = usize::from(route.stop(stop).chain);
            let index = random.random_range(..forecast.backlogs.get(backlogs[chain]).offers().len());
            let after = forecast.offered(&route, backlogs[chain], index).unwrap();
            path.exchange([std::mem::replace(&mut backlogs[chain], after), after], &forecast);
            // The later times lie beyond the cells that it looks ahead.
            let (time, mut fresh) = (random.random_range(0.0..60.0), path);
            fresh.now = time;
            fresh.look_ahead(&backlogs, &forecast);
            let [kept, fresh] =
                [path, fresh].map(|path| path.settled + f64::from(path.cost_at(time, &backlogs, &forecast)));
            assert!((kept - fresh).abs() < 1.0 + 1e-3 * fresh.abs(), "{kept} {fresh} {case:?}");
        }
    }
}

#[test]
fn rents_rise_in_a_rush_and_fall_in_a_lull() {
    let release = |job: Time| if job < 100 { 30 * job } else { 3000 + 9 * (job - 100) };
    let jobs = (0..200).map(|job| Job::new(release(job), 10, 0).with_due(release(job) + 40));
    let changeovers = Changeovers::new((0..200).map(|job| job % 7).collect(), 7).with_setups(vec![3; 200]);
    let book = Book::new(Problem::new(jobs).unwrap()).with_changeovers(changeovers).unwrap();
    let machine = Machine::new(&book, None).unwrap();
    let plan = timing_from(&machine, &by_promise(&machine), &[0; 200]).unwrap();
    let route = route(&machine, &plan, Goal::Tardiness).unwrap();
    let [first, last] =
        [0, 12].map(|rounds| forecast(&machine, &route, Goal::Tardiness, rounds).prices.rents.of_cells);
    let [lull, rush] = [1500, 3300].map(|time| route.dial.at_time(time) as usize);
    assert!(
        last[lull] < first[lull] / 4.0 && last[rush] > 4.0 * first[rush],
        "{} {}",
        last[lull],
        last[rush]
    );
}

#[test]
fn the_odds_of_a_soft_choice_are_its_slope() {
    for other in (-40..40).map(|quarters| quarters as f32 / 4.0) {
        let slope = (soft_least(0.0, other + 0.01, 1.5) - soft_least(0.0, other - 0.01, 1.5)) / 0.02;
        assert!((slope - odds_of_other(0.0, other, 1.5)).abs() < 0.01, "{other}");
    }
}

#[test]
fn a_sieve_keeps_the_best_of_each_twins_a_ladder_and_the_escort() {
    let (random, mut steps) = (&mut random(), Vec::new());
    for width in [1, 7, 30] {
        let step = |parent: u32| Step {
            promise: random.random_range(-9.0..9.0),
            key: random.random_range(..40u32) * 64,
            strays: if parent < 290 { 9 } else { 1 + parent as u16 % 2 },
            parent,
            is_on_ladder: false,
            ..Step::ROOT
        };
        let (mut all, mut sieve) = (Vec::from_iter((0..300).map(step)), Sieve::new(width));
        (all[0].promise, all[290].promise, all[291].promise) = (-10.0, 20.0, 21.0);
        all.truncate(292);
        all.iter().for_each(|&step| sieve.offer(step));
        let escort = sieve.pour(Step { parent: 300, ..Step::ROOT }, &mut steps);
        all.sort_by(|one, other| one.promise.total_cmp(&other.promise));
        let mut keys = BTreeSet::new();
        let best = all.iter().filter(|step| keys.insert(step.key)).take(width).map(|step| step.parent);
        let parents: Vec<_> = steps.iter().map(|step| step.parent).collect();
        assert_eq!((parents, escort), (best.chain([290, 291, 300]).collect(), width + 2));
    }
}

#[test]
fn trips_go_round_the_plan_ever_wider_but_for_the_tardiness_only_near_late_jobs() {
    let jobs =
        (0..3000).map(|job| Job::new(0, 1, 0).with_due(if [500, 2700].contains(&job) { 0 } else { 3000 }));
    let machine = Machine::new(&Book::new(Problem::new(jobs).unwrap()), None).unwrap();
    let plan = timing_from(&machine, &Vec::from_iter(0..3000), &[0; 3000]).unwrap();
    let stages = |goal: Goal, thread: usize| {
        let mut itinerary = Itinerary::new(3000, thread);
        [(); 4].map(|()| itinerary.next(&machine, &plan, goal, &mut random()).unwrap())
    };
    let positions = |goal, thread| stages(goal, thread).map(|stage| stage.positions);
    assert_eq!(positions(Goal::Changeovers, 0), [0..1000, 920..1960, 1880..3000, 0..1000]);
    assert_eq!(positions(Goal::Tardiness, 1), [2620..2780, 420..580, 2620..2780, 420..580]);
    assert!(positions(Goal::Lateness, 0).iter().all(|positions| positions.contains(&2700)));
    assert!(stages(Goal::Changeovers, 1).is_sorted_by(|one, next| one.width < next.width));
    let mut itinerary = Itinerary::new(3000, 0);
    for goal in [Goal::Changeovers, Goal::Lateness].repeat(9) {
        let stage = itinerary.next(&machine, &plan, goal, &mut random()).unwrap();
        assert_eq!(stage.width, stages(goal, 0)[0].width, "a stage that is skipped widens no later one");
        itinerary.skip();
    }
}

/// The score after so many trips from the order of the due dates. Each goal is proved once it is zero.
fn convoyed(book: &Book, pauses: Option<usize>, goals: &[Goal], trips: usize) -> [i64; 2] {
    let (machine, meter) = (Machine::new(book, pauses).unwrap(), &mut Meter::unlimited());
    let (mut standing, random) = (Standing::new(&machine, goals), &mut random());
    let mut convoy = Convoy::new(&machine, goals, Scales::of(&machine), 0).unwrap();
    standing.try_order(&by_promise(&machine), meter);
    standing.bounds = [0; 4];
    assert!(standing.is_open(0));
    for trip in 0..trips {
        convoy.advance(&mut standing, random, meter);
        // The other searches are owed work after the first, and have then done more than enough.
        assert!(trip > 0 || !convoy.advance(&mut standing, random, meter));
        convoy.watch(Effort::in_vain(1 << 40));
    }
    let [first, second, ..] = standing.score().unwrap();
    [first, second]
}

#[test]
fn the_convoy_alone_has_no_job_late_in_any_unit_and_in_shifts_without_a_pause() {
    for (unit, closes, pauses) in [(1, false, None), (1 << 34, false, None), (60, true, Some(0))] {
        let book = planted(160, unit, 150, closes).0;
        assert_eq!(convoyed(&book, pauses, &[Goal::Tardiness], 3)[0], 0, "{unit}");
    }
    assert!(convoyed(&planted(160, 1, 150, false).0, None, &[Goal::Lateness], 12)[0] <= 0);
}

#[test]
fn the_convoy_alone_then_has_as_few_changeovers_as_a_planted_plan() {
    for (closes, pauses) in [(false, None), (true, Some(0))] {
        let (book, planted) = planted(160, 1, 150, closes);
        let [tardiness, changeovers] = convoyed(&book, pauses, &[Goal::Tardiness, Goal::Changeovers], 5);
        assert!(tardiness == 0 && changeovers <= planted, "{tardiness} {changeovers} {planted}");
    }
}

#[test]
fn where_windows_are_long_the_other_searches_go_first() {
    let sets_out = |room: Time, their_work: u64| {
        let due = |job: Time| 15 * job + if job % 20 == 0 { 0 } else { room };
        let jobs = (0..400).map(|job| Job::new(15 * job, 10, 0).with_due(due(job)));
        let changeovers =
            Changeovers::new((0..400).map(|job| job % 7).collect(), 7).with_setups(vec![3; 400]);
        let book = Book::new(Problem::new(jobs).unwrap()).with_changeovers(changeovers).unwrap();
        let (machine, goals) = (Machine::new(&book, None).unwrap(), &[Goal::Tardiness]);
        let (mut standing, meter) = (Standing::new(&machine, goals), &mut Meter::unlimited());
        standing.try_order(&Vec::from_iter(0..400), meter);
        let mut convoy = Convoy::new(&machine, goals, Scales::of(&machine), 0).unwrap();
        convoy.watch(Effort::in_vain(their_work));
        convoy.new_trip(&standing, &mut random(), meter).is_some()
    };
    assert_eq!([sets_out(150, 0), sets_out(2500, 0), sets_out(2500, 1 << 30)], [true, false, true]);
}

#[test]
fn a_trip_in_the_midst_of_one_rigid_run_gains_and_meets_the_plan_again_at_the_same_time() {
    // Every order takes as long, and the longest jobs come first.
    let jobs =
        (0..400).map(|job| Job::new((17 * job - 500).max(0), 20 - job % 10, 0).with_due(17 * job - 20));
    let changeovers =
        Changeovers::new((0..400).map(|job| job % 20).collect(), 20).with_matrix(vec![Some(2); 400]);
    let book = Book::new(Problem::new(jobs).unwrap()).with_changeovers(changeovers).unwrap();
    let (machine, meter) = (Machine::new(&book, Some(0)).unwrap(), &mut Meter::unlimited());
    let plan = Arc::new(best_timing(&machine, &by_promise(&machine), &[Goal::Tardiness], meter).unwrap());
    let mut trip = trip(&machine, &plan, &[Goal::Tardiness], 20..200, 101).unwrap();
    assert!(!trip.advance(&machine, meter));
    let found = trip.news(&machine, meter).unwrap();
    assert!(found.measures.tardiness < plan.measures.tardiness && found.measures.pauses == 0);
    assert_eq!((&found.begins[..20], &found.begins[201..]), (&plan.begins[..20], &plan.begins[201..]));
}

#[test]
fn it_suits_neither_the_changeovers_of_one_rigid_run_nor_the_late_jobs_nor_a_book_that_is_mostly_idle() {
    let (book, goals) = (planted(160, 1, 150, false).0, [Goal::Tardiness]);
    let suits = |pauses, goals: &[Goal]| {
        let machine = Machine::new(&book, pauses).unwrap();
        Convoy::new(&machine, goals, Scales::of(&machine), 0).is_some()
    };
    assert!(suits(None, &goals) && suits(Some(0), &goals) && !suits(None, &[Goal::LateJobs]));
    assert!(suits(Some(3), &[Goal::Changeovers]) && !suits(Some(0), &[Goal::Changeovers]));
    let sparse =
        book.with_jobs(|job, _| Job::new((job as Time) << 30, 1, 0).with_due((job as Time) << 30)).unwrap();
    let machine = Machine::new(&sparse, None).unwrap();
    let plan = timing_from(&machine, &by_promise(&machine), &[0; 160]).unwrap();
    assert!(route(&machine, &plan, Goal::Tardiness).is_none());
}

#[test]
fn a_search_on_two_threads_finds_a_plan_within_tight_deadlines_and_saves_its_changeovers() {
    let (book, planted) = planted(400, 1, 150, true);
    let book = book.with_jobs(|_, job| job.with_deadline(job.due)).unwrap();
    let options =
        PlanOptions::new().goals([Goal::Changeovers]).threads(2).limits(Limits::new().nodes(150_000));
    let outcome = solve(&book, &options, |_| ControlFlow::Continue(())).unwrap();
    assert!(outcome.goals[0].value.is_some_and(|value| value <= planted), "{:?} {planted}", outcome.goals);
}
