mod refit;
mod waits;

use std::collections::{BTreeMap, BTreeSet};

use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::course::FEWEST_JOBS;
use super::leg::Leg;
use super::*;
use crate::plan::{Book, Changeovers};
use crate::search::planner::local::batches::tests::{annealed, timed, whole_strip};
use crate::search::planner::local::excerpt::patched;
use crate::search::planner::machine::Machine;
use crate::search::planner::urgency::by_promise;
use crate::{Job, Problem};

const JOBS: usize = 600;

/// Jobs at random temperatures, with so long a changeover for each level between, in the order of their due dates.
fn line(levels: usize, changeover: usize, job: impl Fn(i64) -> Job) -> (Machine, Strip) {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    line_of((0..JOBS).map(|_| random.random_range(..levels)).collect(), changeover, job)
}

fn line_of(families: Vec<usize>, changeover: usize, job: impl Fn(i64) -> Job) -> (Machine, Strip) {
    tied_line(families, changeover, job, Vec::new())
}

/// With these precedences.
fn tied_line(
    families: Vec<usize>,
    changeover: usize,
    job: impl Fn(i64) -> Job,
    pairs: Vec<(usize, usize)>,
) -> (Machine, Strip) {
    let (count, levels) = (families.len() as i64, families.iter().max().unwrap() + 1);
    let time = |pair: usize| Some((changeover * (pair / levels).abs_diff(pair % levels)) as i64);
    let changeovers =
        Changeovers::new(families, levels).with_matrix((0..levels * levels).map(time).collect());
    let problem = Problem::new((0..count).map(job)).unwrap().with_precedences(pairs).unwrap();
    let book = Book::new(problem).with_changeovers(changeovers).unwrap();
    let machine = Machine::new(&book, None).unwrap();
    let strip = whole_strip(&machine, &timed(&machine, &by_promise(&machine)).unwrap());
    (machine, strip)
}

fn furnace() -> (Machine, Strip) {
    line(12, 20, |job| Job::new(0, 100, 0).with_due(100 * job))
}

/// The jobs in the wheel's order.
fn wheeled(strip: &Strip, work: usize, seed: u64) -> Option<Vec<u32>> {
    let (random, meter) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), &mut Meter::unlimited());
    let mut wheel = Wheel::new(strip, strip.busy_around(1), work, random, meter);
    while wheel.advance(strip, random, meter) {}
    Some(wheel.best_order(strip)?.into_iter().map(|position| strip.order(position).job).collect())
}

/// All the jobs as one leg with no toll, at this pace.
fn whole_leg(strip: &Strip, pace: f32) -> (Leg, Tariff) {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let round = Round::shortest(strip, 1..JOBS + 1, random, &mut Meter::unlimited());
    let phases = round.paces(1..JOBS + 1, pace).into_iter().scan(0.0, |phase, pace| {
        *phase += pace;
        Some(*phase)
    });
    let (jobs, before) = ((1..).zip(phases).collect(), strip.setting(0));
    let leg = Leg {
        begins: 0.0,
        before,
        round: round.stops,
        sweep: 1.0,
        jobs,
        horizon: 50_000.0,
        toll: 0.0,
        stop_count: None,
    };
    (leg, Tariff::new(strip.typical, 1.0, random))
}

fn jobs_of(timetable: &Timetable, strip: &Strip) -> Vec<u32> {
    timetable.jobs().into_iter().map(|(position, _)| strip.order(position).job).collect()
}

#[test]
fn a_round_goes_up_and_down_a_line_of_temperatures() {
    let ((_, strip), random) = (furnace(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let stops = Round::shortest(&strip, 1..JOBS + 1, random, &mut Meter::unlimited()).stops;
    let step = |stop: usize| stops[stop].family.abs_diff(stops[(stop + 1) % stops.len()].family);
    assert!(stops.len() == 22 && (0..stops.len()).all(|stop| step(stop) == 1));
}

#[test]
fn trials_slow_a_wheel_that_turns_far_too_often() {
    let (machine, strip) = furnace();
    let [first, searched] = [0, 300_000_000].map(|work| {
        let jobs = wheeled(&strip, work, 0).unwrap();
        assert!(jobs.len() == JOBS && machine.allows(&jobs));
        timed(&machine, &patched(&by_promise(&machine), &jobs)).unwrap().measures
    });
    assert!(searched.changeovers < first.changeovers / 2, "{searched:?} against {first:?}");
    assert!(searched.tardiness < first.tardiness / 2, "{searched:?} against {first:?}");
}

#[test]
fn a_timetable_settles_and_then_costs_about_what_its_order_does() {
    let (machine, strip) = furnace();
    let (leg, tariff) = whole_leg(&strip, 0.1);
    let mut timetable = Timetable::new(&strip, leg, tariff);
    let costs = [(); 20].map(|()| {
        timetable.settle();
        timetable.cost
    });
    assert!(costs[19] < costs[0] && costs[19] > 0.999 * costs[15], "{costs:?}");
    let tardiness = timed(&machine, &jobs_of(&timetable, &strip)).unwrap().measures.tardiness as f64;
    assert!((tardiness / costs[19] - 1.0).abs() < 0.05, "{tardiness} against {costs:?}");
}

#[test]
fn a_rotated_timetable_begins_where_it_is_told_and_keeps_each_job_at_a_stop_of_its_family() {
    let (machine, strip) = furnace();
    let (leg, tariff) = whole_leg(&strip, 0.04);
    for stops in [-7, -1, 0, 3, 11] {
        let mut timetable = Timetable::new(&strip, leg.clone(), tariff);
        timetable.rotate(&strip, stops);
        timetable.warp(|_| 0.0);
        for _ in 0..20 {
            timetable.settle();
        }
        let jobs = jobs_of(&timetable, &strip);
        assert_eq!(machine.items[jobs[0] as usize].family, leg.round[stops.rem_euclid(22) as usize].family);
        let (tardiness, cost) = (timed(&machine, &jobs).unwrap().measures.tardiness as f64, timetable.cost);
        assert!((tardiness / cost - 1.0).abs() < 0.05, "{tardiness} against {cost}, by {stops}");
    }
}

#[test]
fn a_wheel_finds_which_end_of_a_line_is_urgent() {
    let (machine, _) = furnace();
    let is_urgent = |job: i64| machine.items[job as usize].family == 11;
    let (machine, strip) =
        line(12, 20, |job| Job::new(0, 100, 0).with_due(if is_urgent(job) { 0 } else { 4000 + 100 * job }));
    for seed in 0..4 {
        let first = machine.items[wheeled(&strip, 100_000_000, seed).unwrap()[0] as usize].family;
        assert!(first >= 9, "{first} with seed {seed}");
    }
}

#[test]
fn there_is_no_wheel_if_each_job_must_run_as_it_comes() {
    let (_, strip) = line(100, 1, |job| Job::new(100_000 * job, 100_000, 0).with_due(100_000 * job));
    assert_eq!(wheeled(&strip, 100_000_000, 0), None);
}

#[test]
fn a_tariffs_slope_is_that_of_its_cost() {
    let (_, strip) = line(3, 1, |job| Job::new(500, 100, 0).with_due(1500).with_deadline(2500 + 200 * job));
    let tariff = Tariff::new(strip.typical, 50.0, &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let terms = tariff.terms(&strip, 1);
    let of = |time: i32| tariff.of(&terms, time as f32);
    for time in (0..3500).step_by(10) {
        assert!(((of(time + 1).0 - of(time - 1).0) / 2.0 - of(time).1).abs() < 0.02, "at {time}");
    }
    assert!(of(0).1 < -2.0 && of(1000).1.abs() < 0.01 && (of(2000).1 - 1.0).abs() < 0.01 && of(3400).1 > 4.0);
}

#[test]
fn a_round_sweeps_a_line_as_often_as_its_pace_says() {
    let ((machine, strip), random) = (furnace(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let round = Round::shortest(&strip, 1..JOBS + 1, random, &mut Meter::unlimited());
    let changeovers = timed(&machine, &by_promise(&machine)).unwrap().measures.changeovers;
    for pace in [0.04, 0.08] {
        let made = 2.0 * round.paces(1..JOBS + 1, pace).iter().sum::<f32>() / round.stops.len() as f32;
        let sweeps = pace * changeovers as f32 / (20.0 * 11.0);
        assert!((made - sweeps).abs() <= 2.0, "{made} for {sweeps} sweeps");
    }
}

#[test]
fn a_toll_is_paid_for_the_changeovers_before_the_horizon_and_makes_the_turns_longer() {
    let (_, strip) = line(12, 20, |job| Job::new(0, 100, 0).with_due(110 * job));
    let (leg, tariff) = whole_leg(&strip, 0.06);
    let [free, tolled] = [0.0, 200.0].map(|toll| {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        let mut trials = Trials::new(Timetable::new(&strip, Leg { toll, ..leg.clone() }, tariff), false);
        while trials.work < 50_000_000 {
            trials.advance(&strip, random);
        }
        let best = trials.best.unwrap();
        let (paid, stops) = (best.cost_with_toll() - best.cost, best.stops_before_horizon() as f64);
        assert!((paid - f64::from(toll) * 20.0 * stops).abs() <= 0.1 * paid, "{paid} for {stops} stops");
        stops
    });
    assert!(tolled < 0.8 * free, "{tolled} stops against {free}");
}

#[test]
fn each_leg_goes_on_where_the_kept_jobs_end_and_a_course_keeps_every_job_once() {
    let ((machine, strip), random) = (furnace(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let round = Round::shortest(&strip, 1..JOBS + 1, random, &mut Meter::unlimited());
    let (paces, tariff) = (round.paces(1..JOBS + 1, 0.2), Tariff::new(strip.typical, 1.0, random));
    let (mut course, first) = Course::new(&strip, 1..JOBS + 1, round.stops, paces, random);
    let legs: Vec<_> = std::iter::successors(Some(first), |leg| {
        assert!(course.roster.jobs.len() < JOBS);
        course.follow(&strip, &Timetable::new(&strip, leg.clone(), tariff))
    })
    .collect();
    let mut order = Vec::from_iter(course.roster.positions());
    let plan = timed(&machine, &order.iter().map(|&at| strip.order(at).job).collect::<Vec<_>>()).unwrap();
    assert!(legs.len() > 2 && legs[0].jobs.len() == FEWEST_JOBS);
    for leg in &legs[1..] {
        let kept = order.iter().position(|&position| leg.positions().any(|own| own == position)).unwrap();
        assert_eq!(leg.begins, plan.free(&machine, kept) as f32);
        assert_eq!(leg.before.family, strip.setting(order[kept - 1]).family);
        assert_eq!(leg.round[0].family, strip.setting(leg.jobs[0].0).family);
        assert!(leg.jobs.is_sorted_by_key(|&(_, phase)| phase));
    }
    order.sort_unstable();
    assert!(order.into_iter().eq(1..=JOBS));
}

#[test]
fn a_stretch_of_few_turns_is_one_leg() {
    let ((_, strip), random) = (furnace(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let round = Round::shortest(&strip, 1..JOBS + 1, random, &mut Meter::unlimited());
    let [few, many] = [12.0, 20.0].map(|turns| {
        let paces = vec![turns * round.stops.len() as f32 / JOBS as f32; JOBS];
        Course::new(&strip, 1..JOBS + 1, round.stops.clone(), paces, random).1
    });
    assert!(few.jobs.len() == JOBS && many.jobs.len() == FEWEST_JOBS);
    for job in [0, JOBS / 2, JOBS - 1] {
        assert!((few.turn_about(few.jobs[job].1) - 50.0).abs() < 3.0, "about job {job}");
    }
}

/// Orders of three steps, of which only the last has a due date.
fn furnace_with_steps() -> (Machine, Strip) {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let job = |job: i64| Job::new(0, 100, 0).with_due((job % 3 == 2).then_some(100 * job));
    let pairs = (0..JOBS).filter(|job| job % 3 > 0).map(|job| (job - 1, job)).collect();
    tied_line((0..JOBS).map(|_| random.random_range(..12)).collect(), 20, job, pairs)
}

#[test]
fn a_timetable_keeps_its_precedences_however_it_is_altered_and_costs_about_what_its_order_does() {
    let (machine, strip) = furnace_with_steps();
    let (leg, tariff) = whole_leg(&strip, 0.1);
    let mut timetable = Timetable::new(&strip, leg, tariff);
    for (stops, pace) in [(0, 0.0), (7, 0.0), (-3, 0.3), (0, -0.2)] {
        timetable.rotate(&strip, stops);
        timetable.warp(|stop| pace * stop);
        for _ in 0..12 {
            timetable.settle();
            let stops = BTreeMap::from_iter(timetable.jobs());
            assert!(stops.iter().all(|(&at, stop)| strip.predecessors(at).all(|at| stops[&at] <= *stop)));
        }
        let order = put_in_turn(&strip, 1, timetable.jobs().into_iter().map(|job| job.0).collect());
        let jobs: Vec<_> = order.into_iter().map(|position| strip.order(position).job).collect();
        let (tardiness, cost) = (timed(&machine, &jobs).unwrap().measures.tardiness as f64, timetable.cost);
        assert!((tardiness / cost - 1.0).abs() < 0.1, "{tardiness} against {cost}, by {stops}");
    }
}

#[test]
fn a_wheel_hurries_the_steps_that_have_no_date_of_their_own_and_so_beats_annealing() {
    let (machine, strip) = furnace_with_steps();
    let [wheeled, annealed] =
        [timed(&machine, &wheeled(&strip, 200_000_000, 0).unwrap()).unwrap(), annealed(&machine)];
    assert!(
        wheeled.measures.tardiness < annealed.measures.tardiness,
        "{:?} {:?}",
        wheeled.measures,
        annealed.measures
    );
}

#[test]
fn a_job_that_comes_before_a_predecessor_goes_to_the_next_batch_of_its_family_or_to_the_end() {
    let job = |job: i64| Job::new(0, 100, 0).with_due(job);
    let (_, strip) = tied_line(vec![0, 1, 2, 0, 1, 0], 1, job, vec![(0, 1), (1, 2)]);
    assert_eq!(put_in_turn(&strip, 1, vec![3, 2, 1, 4, 5, 6]), [1, 4, 2, 5, 6, 3]);
    assert_eq!(put_in_turn(&strip, 2, vec![2, 4, 3]), [2, 4, 3]);

    let ((_, strip), random) = (furnace_with_steps(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let mut order = Vec::from_iter(1..=JOBS);
    order.shuffle(random);
    let new = put_in_turn(&strip, 1, order);
    assert!(new.len() == JOBS && strip.keeps_precedences(&new));
    assert_eq!(put_in_turn(&strip, 1, new.clone()), new);
}
