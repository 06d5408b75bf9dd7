//! Reels, windows and patches against timing each order afresh, and coolings on books whose best plan is known.

use std::ops::ControlFlow;

use fearless_simd::{Level, dispatch};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};

use super::draws::{Scene, any_move};
use super::reel::Reel;
use super::retouch::Retouch;
use super::retoucher::Retoucher;
use super::springs::Spring;
use super::tariff::Tariff;
use super::window::{WIDTH, Window};
use super::{
    Brief, Cooling, Dates, Effort, Goal, Machine, Meter, Outline, Pacer, Scales, Standing, ranks_to_pace,
};
use crate::plan::{Beginning, Book, Changeovers, PlanOptions, solve};
use crate::search::planner::local::moves::{Bits, Move};
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::timing::timing_from;
use crate::{Job, Limits, Problem, Time};

fn random() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(0)
}

/// The cases that never close, each with its first reel.
fn reels(count: u64, most_jobs: usize) -> impl Iterator<Item = (Case, Machine, Dates, Reel)> {
    Case::many(count, most_jobs).filter_map(|case| {
        let machine = Machine::new(&case.book, case.pauses).unwrap();
        (machine.calendar.is_always_open() && machine.job_count() > 1).then_some(())?;
        let dates = Dates::new(&Standing::new(&machine, &case.goals), 0, Scales::of(&machine));
        let reel = Outline::new(&machine, 3.0).reel(&machine, dates.loads(None).collect(), &mut random());
        Some((case, machine, dates, reel))
    })
}

fn retime(window: &mut Window, reel: &mut Reel, machine: &Machine, from: usize) {
    dispatch!(Level::new(), simd => window.retime(simd, reel, machine, from));
}

fn some_move(window: &Window, reel: &Reel, random: &mut Xoshiro256PlusPlus) -> Move {
    any_move(window.movable(reel), Bits(random.next_u64())).unwrap()
}

/// In the window's cost, and the shift of the jobs after the move.
fn rise_of(window: &Window, reel: &Reel, machine: &Machine, step: &Move) -> (f32, Time) {
    let ([late, middle, early], [first, second, third, rest]) =
        (step.stretches(), reel.shifts(machine, step));
    let cuts = [(early.start, third), (middle.start, second), (late.start, first), (late.end, rest)];
    (dispatch!(Level::new(), simd => window.rise(simd, cuts)), rest)
}

fn brief(machine: &Machine) -> Brief {
    Brief { scales: Scales::of(machine), range: 3.0, draws: 30.0, skipped: 0.0, anchor: None }
}

const TARDINESS: Tariff = Tariff { step: 0.0, cap: f32::INFINITY, fines: (0.5, 0.25) };

#[test]
fn a_move_costs_what_the_window_says_and_for_the_tardiness_no_less_than_its_floor() {
    let (random, late_jobs, mut dear) = (&mut random(), Tariff { step: 3.0, cap: 7.0, ..TARDINESS }, 0);
    for ((case, machine, _, mut reel), tariff) in
        reels(300, 45).zip([TARDINESS, late_jobs].into_iter().cycle())
    {
        let mut window = Window::new(tariff);
        let total = |reel: &Reel| (1..=32).map(|at| tariff.cost(reel.load(at), reel.ends[at])).sum::<f32>();
        retime(&mut window, &mut reel, &machine, 1);
        for _ in 0..30 {
            let step = some_move(&window, &reel, random);
            let ([late, middle, early], shifts) = (step.stretches(), reel.shifts(&machine, &step));
            let (rise, _) = rise_of(&window, &reel, &machine, &step);
            let stretches =
                [late.clone(), middle, early, late.end..window.last() + 1].into_iter().zip(shifts);
            let floor: f32 =
                stretches.clone().map(|(stretch, shift)| window.least_rise(stretch, shift)).sum();
            let ends = stretches.flat_map(|(stretch, shift)| stretch.map(move |at| (at, shift)));
            let (ends, before): (Vec<_>, _) =
                (ends.map(|(at, shift)| reel.ends[at] + shift).collect(), total(&reel));
            reel.apply(&step);
            retime(&mut window, &mut reel, &machine, step.span().start);
            assert_eq!(ends, reel.ends[step.span().start..=window.last()], "{case:?}");
            let rounding = 1e-4 * (1.0 + before + total(&reel));
            assert!((total(&reel) - before - rise).abs() <= rounding, "{case:?}");
            assert!(tariff.step > 0.0 || floor <= rise + rounding, "{case:?}");
            dear += usize::from(floor > 0.0);
        }
    }
    assert!(dear > 500, "{dear}");
}

#[test]
fn a_scan_finds_just_the_cheap_places_where_the_total_of_the_changeovers_would_stay() {
    let (random, mut verdicts) = (&mut random(), [0; 2]);
    for (case, machine, _, mut reel) in
        reels(600, 45).filter(|(_, machine, _, reel)| machine.allows(reel.jobs()))
    {
        let (mut window, springs) = (Window::new(TARDINESS), vec![Spring::default(); reel.order.len()]);
        retime(&mut window, &mut reel, &machine, 1);
        let (scene, movable) = (
            Scene { machine: &machine, reel: &reel, window: &window, springs: &springs },
            window.movable(&reel),
        );
        let start = random.random_range(movable.clone());
        let (block, allowed) =
            (start..movable.end.min(start + random.random_range(1..4)), random.random_range(0.0..50.0));
        let places = dispatch!(Level::new(), simd => scene.likely_places(simd, block.clone(), allowed));
        for (lane, place) in (1..=WIDTH).enumerate() {
            let is_found = places >> lane & 1 == 1;
            let Some(step) = Move::insertion(block.clone(), place).filter(|_| place <= movable.end) else {
                assert!(!is_found, "{case:?}");
                continue;
            };
            let (rise, rest) = rise_of(&window, &reel, &machine, &step);
            if rest == 0
                && reel.allows(&machine, &step)
                && (rise - allowed).abs() > 1.0 + 1e-3 * window.total_cost()
            {
                assert_eq!(is_found, rise < allowed, "{case:?}");
                verdicts[usize::from(is_found)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn a_reel_allows_just_the_moves_that_the_machine_does() {
    let (random, mut verdicts) = (&mut random(), [0; 2]);
    for (case, machine, _, mut reel) in
        reels(600, 16).filter(|(_, machine, _, reel)| machine.allows(reel.jobs()))
    {
        for _ in 0..20 {
            let step = some_move(&Window::new(TARDINESS), &reel, random);
            let moved = step.stretches().into_iter().flatten();
            let positions = (1..step.span().start).chain(moved).chain(step.span().end..=reel.last);
            let order: Vec<_> = positions.map(|at| reel.order[at]).collect();
            assert_eq!(reel.allows(&machine, &step), machine.allows(&order), "{case:?}");
            verdicts[usize::from(machine.allows(&order))] += 1;
            if machine.allows(&order) {
                reel.apply(&step);
                assert_eq!(reel.jobs(), order);
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}

#[test]
fn a_cooling_keeps_each_job_the_precedences_and_the_number_of_pauses() {
    let (random, mut paused) = (&mut random(), 0);
    for (case, machine, dates, reel) in reels(160, 70) {
        let was_allowed = machine.allows(reel.jobs());
        let mut cooling = Cooling::new(reel, dates, brief(&machine));
        cooling.go_on(&mut Standing::new(&machine, &case.goals), random, &mut Meter::unlimited());
        let (reel, machine) = (cooling.reel, machine.without_deadlines());
        assert!((0..reel.last).all(|job| reel.order[reel.places[job] as usize] as usize == job), "{case:?}");
        assert!(
            machine.precedences.pairs().all(|(earlier, later)| reel.places[earlier] < reel.places[later])
        );
        // Without a gate at its start, a running machine may starve.
        if was_allowed && reel.gaps[1].is_gate {
            let timed = timing_from(&machine, reel.jobs(), &reel.timetable(&machine));
            paused += usize::from(timed.unwrap_or_else(|| panic!("{case:?}")).measures.pauses > 0);
        }
    }
    assert!(paused > 10, "{paused}");
}

#[test]
fn a_stretch_that_is_better_in_its_sums_makes_the_whole_plan_better() {
    let (random, meter, mut gains) = (&mut random(), &mut Meter::unlimited(), [0; 2]);
    for (case, machine, _, reel) in reels(900, 40) {
        let goals: Vec<_> = case.goals.iter().copied().filter(|&goal| goal != Goal::Lateness).collect();
        let mut standing = Standing::new(&machine, &goals);
        standing.try_order(reel.jobs(), meter);
        let Some(&rank) = ranks_to_pace(&standing).last().filter(|_| standing.best.is_some()) else {
            continue;
        };
        let first = random.random_range(..reel.last);
        let positions = first..random.random_range(first + 1..=reel.last);
        let is_anchored = positions.end < reel.last;
        let mut retouch =
            Retouch::new(&standing, rank, positions, brief(&machine)).unwrap_or_else(|| panic!("{case:?}"));
        assert!(!retouch.advance(random, meter));
        if let Some(patch) = retouch.into_patch() {
            assert!(patch.apply(&mut standing, meter), "{case:?}");
            gains[usize::from(is_anchored)] += 1;
        }
    }
    assert!(gains.iter().all(|&count| count > 3), "{gains:?}");
}

/// Jobs of five families in some order without a gap, whose changeovers are the longer the later they come in each
/// twenty. Each is released and due within `room` of its place there.
fn planted(count: usize, unit: Time, room: Time) -> Book {
    let (random, mut free, mut family) = (&mut random(), 0, 0);
    let changeover = |from: usize, to: usize| unit * 10 * ((to + 5 - from) % 5) as Time;
    let (jobs, families): (Vec<_>, Vec<_>) = (0..count)
        .map(|index| {
            let (before, duration) = (family, unit * random.random_range(10..40));
            family = (family + 1 + index % 20 / 5) % 5;
            let start = free + changeover(before, family);
            free = start + duration;
            let [early, late] = [(); 2].map(|()| unit * random.random_range(room / 2..room));
            (Job::new((start - early).max(0), duration, 0).with_due(free + late), family)
        })
        .unzip();
    let matrix = (0..25).map(|cell| Some(changeover(cell / 5, cell % 5))).collect();
    let book = Book::new(Problem::new(jobs).unwrap());
    book.with_changeovers(Changeovers::new(families, 5).with_matrix(matrix)).unwrap()
}

/// 600 jobs, of which many are late in their planted order.
fn overdue() -> Book {
    planted(600, 1, 160).with_jobs(|_, job| job.with_due(job.due.map(|due| due - 150))).unwrap()
}

/// The plan after three coolings.
fn paced<'a>(machine: &'a Machine, goals: &'a [Goal]) -> Standing<'a> {
    let (mut standing, random) = (Standing::new(machine, goals), &mut random());
    // A later goal has its turn once the first is proved.
    if goals.len() > 1 {
        standing.bounds[0] = 0;
    }
    let mut pacer = Pacer::new(machine, goals, Scales::of(machine), 0).unwrap();
    for _ in 0..3 {
        assert!(pacer.advance(&mut standing, random, &mut Meter::unlimited()));
        assert!(pacer.new_attempt(&standing, random, &mut Meter::unlimited()).is_none());
        pacer.watch(Effort::in_vain(u64::MAX));
    }
    standing
}

#[test]
fn the_pacer_alone_has_no_job_late_for_each_goal_and_in_any_unit() {
    for (goal, unit) in [(Goal::Tardiness, 1), (Goal::LateJobs, 60), (Goal::Lateness, 1 << 36)] {
        let machine = Machine::new(&planted(120, unit, 160), Some(0)).unwrap();
        assert_eq!(paced(&machine, &[goal]).best.unwrap().measures.late_jobs, 0, "{goal}");
    }
}

#[test]
fn it_saves_changeovers_within_deadlines_by_pausing() {
    let book = planted(120, 1, 800).with_jobs(|_, job| job.with_deadline(job.due)).unwrap();
    let machine = Machine::new(&book, Some(4)).unwrap();
    let [unasked, saved] = [&[Goal::Tardiness][..], &[Goal::Tardiness, Goal::Changeovers]]
        .map(|goals| paced(&machine, goals).best.unwrap().measures.changeovers);
    assert!(saved < unasked / 2, "{saved} {unasked}");
}

#[test]
fn it_keeps_a_running_machine_from_starving_and_meets_the_deadlines() {
    let book =
        planted(120, 1, 160).with_jobs(|_, job| job.with_deadline(job.due.map(|due| due + 60))).unwrap();
    let book = book.with_beginning(Beginning { time: 0, family: Some(0), is_running: true }).unwrap();
    assert!(paced(&Machine::new(&book, Some(0)).unwrap(), &[Goal::Tardiness]).best.is_some());
}

#[test]
fn retouches_gain_within_a_held_lateness_and_are_made_again_in_a_plan_that_lacks_them() {
    let (machine, goals) = (Machine::new(&overdue(), Some(0)).unwrap(), [Goal::Lateness, Goal::Tardiness]);
    let (mut standing, meter) = (Standing::new(&machine, &goals), &mut Meter::unlimited());
    standing.try_order(&Vec::from_iter(0..600), meter);
    let [lateness, tardiness, ..] = standing.score().unwrap();
    standing.bounds[..2].copy_from_slice(&[lateness, 0]);
    let (mut other, mut retoucher, random) = (standing.clone(), Retoucher::default(), &mut random());
    for _ in 0..6 {
        retoucher.rivalry.watch(Effort::in_vain(1 << 26));
        assert!(retoucher.advance(&mut standing, brief(&machine), random, meter));
    }
    let score = standing.score().unwrap();
    assert!(score[0] <= lateness && score[1] < tardiness * 4 / 5, "{score:?} {tardiness}");
    retoucher.begin_turn(&mut other, meter);
    assert_eq!(other.score(), Some(score));
}

#[test]
fn retouches_have_most_of_the_work_only_while_they_gain_more_than_the_other_searches() {
    let machine = Machine::new(&overdue(), Some(0)).unwrap();
    let [beside_none, beside_much] = [0.0, 1.0].map(|gain| {
        let (mut standing, meter) = (Standing::new(&machine, &[Goal::Tardiness]), &mut Meter::unlimited());
        standing.try_order(&Vec::from_iter(0..600), meter);
        let (mut retoucher, random, mut others) = (Retoucher::default(), &mut random(), 0);
        standing.bounds[0] = 0;
        retoucher.rivalry.age(1 << 26);
        retoucher.rivalry.watch(Effort { work: 1 << 16, gain });
        while meter.work() < 1 << 24 {
            retoucher.advance(&mut standing, brief(&machine), random, meter);
            while !retoucher.rivalry.is_due() {
                retoucher.rivalry.watch(Effort { work: 1 << 16, gain });
                others += 1 << 16;
            }
        }
        others as f64 / meter.work() as f64
    });
    assert!((0.05..0.5).contains(&beside_none) && beside_much > 3.0, "{beside_none} {beside_much}");
}

#[test]
fn it_suits_orders_that_are_soon_due_or_would_starve_the_machine() {
    let suits_goals = |gap: Time, lead: Option<Time>, pauses: Option<usize>, goals: &[Goal]| {
        let job = |index: usize, job: Job| {
            let release = gap * index as Time;
            Job::new(release, job.duration, 0).with_due(lead.map(|lead| release + lead))
        };
        let machine = Machine::new(&planted(200, 1, 160).with_jobs(job).unwrap(), pauses).unwrap();
        Pacer::new(&machine, goals, Scales::of(&machine), 0).is_some()
    };
    let suits = |gap, lead, pauses| suits_goals(gap, lead, pauses, &[Goal::Tardiness]);
    assert!(suits(25, Some(200), None) && suits(60, Some(3000), Some(0)));
    // In stock; known long ahead; free to wait; free to start late.
    assert!(!suits(0, Some(200), Some(0)) && !suits(25, Some(3000), Some(0)));
    assert!(!suits(60, Some(3000), None) && !suits(60, None, Some(0)));
    // Only the shortest changeovers would starve this one.
    let goals = [&[Goal::Tardiness][..], &[Goal::Changeovers], &[Goal::Tardiness, Goal::Changeovers]];
    assert_eq!(goals.map(|goals| suits_goals(36, Some(3000), Some(0), goals)), [false, false, true]);
}

#[test]
fn the_first_order_goes_round_a_forbidden_changeover() {
    let jobs = (0..60).map(|index| Job::new(10 * index, 5, 0));
    let matrix = (0..9).map(|cell| (cell != 2).then_some(1)).collect();
    let changeovers =
        Changeovers::new((0..60).map(|index| [0, 2, 1][index % 3]).collect(), 3).with_matrix(matrix);
    let book = Book::new(Problem::new(jobs).unwrap()).with_changeovers(changeovers).unwrap();
    let machine = Machine::new(&book, Some(0)).unwrap();
    assert!(machine.allows(&Outline::new(&machine, 5.0).by_release));
}

#[test]
fn a_search_of_a_long_book_that_would_starve_the_machine_soon_has_no_job_late() {
    let options =
        PlanOptions::new().goals([Goal::Tardiness]).pauses(Some(0)).limits(Limits::new().nodes(60_000));
    let outcome = solve(&planted(600, 1, 240), &options, |_| ControlFlow::Continue(())).unwrap();
    assert_eq!(outcome.goals[0].value, Some(0));
}

#[test]
fn books_of_every_kind_and_scale_get_a_checked_plan_no_worse_than_the_first() {
    let mut paced = 0;
    for (seed, scale) in (0..120).zip([1, 1 << 40].into_iter().cycle()) {
        let case = Case::new(crate::support::offset_seed(seed), 90, scale);
        let machine = Machine::new(&case.book, case.pauses).unwrap();
        if Pacer::new(&machine, &case.goals, Scales::of(&machine), 0).is_some() {
            let [first, last] = [1, 3000].map(|nodes| {
                let options = case.options().limits(Limits::new().nodes(nodes));
                solve(&case.book, &options, |_| ControlFlow::Continue(())).unwrap().goals[0]
                    .value
                    .unwrap_or(i64::MAX)
            });
            assert!(last <= first, "{case:?}");
            paced += 1;
        }
    }
    assert!(paced > 4, "{paced}");
}
