//! A debug build audits the timing and the price of every move that a strip makes.

use std::collections::BTreeSet;
use std::ops::Range;

use super::commission::Commission;
use super::handover::Handover;
use super::knot::knots_share;
use super::neighbours::Neighbours;
use super::shift::Mover;
use super::strip::Strip;
use super::{Lesson, Nerve, Phase, Rebatching};
use crate::model::goal::Goal;
use crate::plan::{Book, Changeovers};
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::local::way::Way;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::tests::tiny::{Case, backlog};
use crate::search::planner::timing::{Timed, quick_timing};
use crate::search::planner::urgency::by_promise;
use crate::{Job, Problem};

/// `None` if the order breaks a rule.
pub(super) fn timed(machine: &Machine, order: &[u32]) -> Option<Timed> {
    quick_timing(machine, order, &[Goal::Tardiness], &mut Meter::unlimited())
}

/// For the tardiness of a whole plan.
pub(super) fn whole_commission(plan: &Timed, way: Way) -> Commission {
    Commission {
        movable: 0..plan.order.len(),
        counted_until: plan.order.len(),
        goal: Goal::Tardiness,
        held: Vec::new(),
        way,
        around: 0,
        lesson: Lesson::FIRST,
        nerve: Nerve::FIRST,
        donors: Vec::new(),
        heat: 0.05,
        work_per_job: 10_000,
        seed: 0,
    }
}

/// A fair plan for the tardiness, from the order of the due dates.
pub(super) fn annealed(machine: &Machine) -> Timed {
    let (plan, meter) = (timed(machine, &by_promise(machine)).unwrap(), &mut Meter::unlimited());
    let commission = Commission { heat: 1.5, work_per_job: 30_000, ..whole_commission(&plan, Way::Nothing) };
    let mut rebatching = Rebatching::new(machine, &plan, Scales::of(machine), commission, meter);
    let mut standing = Standing::new(machine, &[Goal::Tardiness]);
    standing.learn(Finding::plan(plan));
    rebatching.advance(&mut standing, &mut Neighbours::of(machine), meter);
    Timed::clone(&standing.best.unwrap())
}

/// For the tardiness, and priced.
pub(super) fn whole_strip(machine: &Machine, plan: &Timed) -> Strip {
    let mut strip = Strip::new(machine, plan, Scales::of(machine), &whole_commission(plan, Way::Nothing));
    strip.reprice();
    strip
}

#[test]
fn a_strip_keeps_every_rule_of_a_machine_that_never_closes_and_agrees_with_its_timing() {
    let (mut moves, mut compared, mut grouped, mut finished) = (0, 0, 0, [0; Way::ALL.len()]);
    let mut laid_out = [0; Goal::ALL.len()];
    for seed in 0..3000 {
        let case = Case::new(seed, 40, if seed % 5 == 0 { 1_000_000_007 } else { 1 });
        let machine = Machine::new(&case.book, [None, Some(0)][seed as usize % 2]).unwrap();
        let (goals, meter) = ([Goal::ALL[seed as usize / 2 % 4]], &mut Meter::unlimited());
        let Some(plan) = quick_timing(&machine, &by_promise(&machine), &goals, meter) else { continue };
        let (count, mut standing) = (plan.order.len(), Standing::new(&machine, &goals));
        let movable = if seed % 7 < 5 { 0..count } else { count / 4..count - count / 4 };
        let commission = Commission {
            movable,
            counted_until: count,
            goal: goals[0],
            held: Vec::new(),
            heat: 2.0,
            way: match (goals, seed % 17) {
                ([Goal::LateJobs], _) => Way::Nothing,
                (_, 0..4) => Way::Weave,
                (_, 4..7) => Way::Wheel,
                ([Goal::Tardiness], 7..10) => Way::Knot,
                (_, 10..13) => Way::Splice,
                ([Goal::Tardiness | Goal::Lateness], 13 | 14) => Way::Chase,
                ([Goal::Changeovers], 7..10 | 13 | 14) => Way::Thaw,
                (_, 15) => Way::Reheat,
                _ => Way::Nothing,
            },
            around: count / 2,
            lesson: if seed % 11 < 3 { Lesson::FIRST } else { Lesson::BOLDEST },
            nerve: Nerve::FIRST.after(seed % 3 > 0),
            donors: vec![case.order.iter().map(|&job| job as u32).collect()],
            work_per_job: 1_000_000 / count,
            seed,
        };
        let mut rebatching = Rebatching::new(&machine, &plan, Scales::of(&machine), commission, meter);
        standing.learn(Finding::plan(plan.clone()));
        assert!(!rebatching.advance(&mut standing, &mut Neighbours::of(&machine), meter));
        if matches!(rebatching.phase, Phase::GivenUp) {
            continue;
        }
        let order = super::patched(&plan.order, &rebatching.strip.jobs());
        assert!(machine.allows(&order), "{case:?}");
        finished[rebatching.way as usize] += 1;
        let pursues = matches!(rebatching.drive, Some(super::Drive::Pursuit));
        laid_out[goals[0] as usize] += usize::from(pursues);
        moves += rebatching.annealer.moves;
        grouped += usize::from(rebatching.strip.has_groups());
        if machine.pauses.is_none() && machine.calendar.is_always_open() && seed % 5 > 0 && seed % 7 < 5 {
            let (strip, goal) = (&rebatching.strip, goals[0]);
            let Some(Timed { measures, .. }) = quick_timing(&machine, &order, &goals, meter) else {
                assert!(goal == Goal::Changeovers && pursues, "{case:?}");
                assert!((1..=count).any(|position| strip.is_in_breach(position)), "{case:?}");
                continue;
            };
            let value = match goal {
                Goal::Lateness => measures.lateness - plan.measures.lateness,
                Goal::Changeovers => strip.thrift as i64 * measures.changeovers,
                _ => measures.of(goal),
            };
            assert_eq!(strip.value(goal), value as f64, "{case:?}");
            compared += 1;
        }
    }
    assert!(moves > 100_000 && compared > 50, "{moves} moves, {compared} comparisons");
    assert!(
        [Goal::Lateness, Goal::Changeovers].iter().all(|&goal| laid_out[goal as usize] > 50),
        "{laid_out:?}"
    );
    assert!(grouped > 5, "{grouped} with groups");
    assert!(finished.iter().all(|&count| count > 15), "{finished:?} by way");
}

#[test]
fn where_the_late_jobs_are_held_no_other_job_becomes_late() {
    let (machine, meter) = (&Machine::new(&backlog(200), None).unwrap(), &mut Meter::unlimited());
    let late = |plan: &Timed| -> BTreeSet<_> {
        (0..plan.order.len()).filter(|&at| plan.is_late(machine, at)).map(|at| plan.order[at]).collect()
    };
    let plan = timed(machine, &by_promise(machine)).unwrap();
    for holds_late_jobs in [false, true] {
        let held = if holds_late_jobs { vec![Goal::LateJobs] } else { Vec::new() };
        let commission = Commission { held, ..whole_commission(&plan, Way::Nothing) };
        let mut rebatching = Rebatching::new(machine, &plan, Scales::of(machine), commission, meter);
        let mut standing = Standing::new(machine, &[Goal::Tardiness]);
        standing.learn(Finding::plan(plan.clone()));
        rebatching.advance(&mut standing, &mut Neighbours::of(machine), meter);
        let found = standing.best.unwrap();
        assert!(found.measures.tardiness < plan.measures.tardiness);
        assert_eq!(late(&found).is_subset(&late(&plan)), holds_late_jobs);
    }
}

#[test]
fn annealing_the_changeovers_keeps_every_earlier_goal() {
    let mut gains = 0;
    for seed in 0..1500 {
        let (case, meter) = (Case::new(seed, 30, 1), &mut Meter::unlimited());
        let machine = &Machine::new(&case.book, None).unwrap();
        let held: Vec<_> = case.goals.iter().copied().filter(|&goal| goal != Goal::Changeovers).collect();
        let plan = timed(machine, &by_promise(machine)).filter(|_| machine.calendar.is_always_open());
        let Some(plan) = plan.filter(|_| machine.has_changeovers) else { continue };
        let whole = whole_commission(&plan, Way::Nothing);
        let commission = Commission { goal: Goal::Changeovers, held: held.clone(), heat: 1.0, ..whole };
        let mut rebatching = Rebatching::new(machine, &plan, Scales::of(machine), commission, meter);
        let mut standing = Standing::new(machine, &[Goal::Changeovers]);
        standing.learn(Finding::plan(plan.clone()));
        rebatching.advance(&mut standing, &mut Neighbours::of(machine), meter);
        let found = timed(machine, &rebatching.jobs()).expect("no deadline is missed").measures;
        assert!(held.iter().all(|&goal| found.of(goal) <= plan.measures.of(goal)), "{case:?}");
        gains += usize::from(found.changeovers < plan.measures.changeovers);
    }
    assert!(gains > 100, "{gains} gains");
}

/// Jobs of length 100 in the order of their numbers. Only that order needs no changeover.
pub(super) fn in_a_row(count: usize, due: impl Fn(usize) -> Option<i64>) -> (Machine, Timed) {
    let jobs = (0..count).map(|job| Job::new(0, 100, 0).with_due(due(job)));
    let matrix = [0, 0, 50, 50, 0, 0, 50, 50, 0].map(Some).to_vec();
    let changeovers = Changeovers::new((0..count).map(|job| job.min(2)).collect(), 3)
        .with_matrix(matrix)
        .with_first([0, 50, 50].map(Some).to_vec());
    let book = Book::new(Problem::new(jobs).unwrap()).with_changeovers(changeovers).unwrap();
    let machine = Machine::new(&book, Some(0)).unwrap();
    let plan = timed(&machine, &(0..count as u32).collect::<Vec<_>>()).unwrap();
    (machine, plan)
}

#[test]
fn a_knot_takes_time_that_a_later_job_lacks_and_annealing_makes_room() {
    let (machine, plan) = in_a_row(300, |job| match job {
        1 => Some(150),
        250 => Some(25_100),
        _ => None,
    });
    let (meter, mut standing) = (&mut Meter::unlimited(), Standing::new(&machine, &[Goal::Tardiness]));
    standing.learn(Finding::plan(plan.clone()));
    let commission = Commission { around: 1, ..whole_commission(&plan, Way::Knot) };
    let mut rebatching = Rebatching::new(&machine, &plan, Scales::of(&machine), commission, meter);
    assert!(!rebatching.advance(&mut standing, &mut Neighbours::of(&machine), meter));
    assert_eq!((plan.measures.tardiness, standing.best.unwrap().measures.tardiness), (50, 0));
    assert!(rebatching.annealer.last_fixed == 2 && rebatching.annealer.moves > 0);
}

/// The second job is less late if it goes first, which delays so many far later jobs that are just on time.
pub(super) fn crowded_row(just_on_time: usize) -> (Machine, Timed) {
    let is_tight = |job: usize| (250..250 + just_on_time).contains(&job);
    let (machine, plan) = in_a_row(300, |job| match job {
        1 => Some(-100),
        _ => is_tight(job).then_some(100 * (job as i64 + 1)),
    });
    assert_eq!(plan.measures.tardiness, 300);
    (machine, plan)
}

#[test]
fn lenience_forgives_a_delay_to_jobs_that_are_just_on_time() {
    let (machine, plan) = crowded_row(10);
    let is_made = |lenience: f32| {
        let (mut strip, mut mover) = (whole_strip(&machine, &plan), Mover::new());
        mover.lenience = lenience;
        mover.attempt(&mut strip, &vec![2..3, 1..2], 0.0)
    };
    assert_eq!([0.0, 0.99].map(is_made), [false, true]);
}

#[test]
fn the_jobs_that_a_new_head_crowds_make_room_before_the_head_may_change() {
    for (just_on_time, is_crowded) in [(1, false), (10, true)] {
        let (machine, plan) = crowded_row(just_on_time);
        let (meter, mut standing) = (&mut Meter::unlimited(), Standing::new(&machine, &[Goal::Tardiness]));
        standing.learn(Finding::plan(plan.clone()));
        let commission = whole_commission(&plan, Way::Nothing);
        let mut rebatching = Rebatching::new(&machine, &plan, Scales::of(&machine), commission, meter);
        rebatching.phase = rebatching.adopt(&Handover::of_stretch(&rebatching.strip, vec![2, 1], 3_000_000));
        assert_eq!(rebatching.annealer.last_fixed, if is_crowded { 2 } else { 0 });
        assert!(!rebatching.advance(&mut standing, &mut Neighbours::of(&machine), meter));
        assert_eq!(rebatching.annealer.last_fixed, 0);
        assert_eq!(standing.best.unwrap().measures.tardiness, 250);
    }
}

#[test]
fn a_knot_deserves_most_if_it_is_short_comes_first_and_holds_all_the_tardiness() {
    let share = |late: &[Range<usize>]| {
        let is_late = |job: usize| job.is_multiple_of(10) && late.iter().any(|late| late.contains(&job));
        let (machine, plan) = in_a_row(700, |job| is_late(job).then_some(100 * job as i64));
        knots_share(&machine, &plan, late[0].start)
    };
    let none = 0..0;
    assert_eq!(share(&[0..50, none.clone()]), 1.0);
    assert_eq!(share(&[0..50, 100..150]), 0.5);
    assert_eq!(share(&[500..550, none.clone()]), 0.5);
    assert!((0.2..0.3).contains(&share(&[0..150, none.clone()])));
    assert_eq!(share(&[0..250, none]), 0.0);
}

#[test]
fn a_layout_may_miss_a_deadline_which_annealing_then_meets_again() {
    // The first job has no due date, and the others gain by passing it as far as its deadline allows.
    let job = |job| {
        if job == 0 { Job::new(0, 100, 0).with_deadline(1000) } else { Job::new(0, 100, 0).with_due(0) }
    };
    let machine = Machine::new(&Book::new(Problem::new((0..60).map(job)).unwrap()), None).unwrap();
    let (plan, meter) = (timed(&machine, &Vec::from_iter(0..60)).unwrap(), &mut Meter::unlimited());
    let mut rebatching =
        Rebatching::new(&machine, &plan, Scales::of(&machine), whole_commission(&plan, Way::Splice), meter);
    let mut standing = Standing::new(&machine, &[Goal::Tardiness]);
    standing.learn(Finding::plan(plan));
    let order = (2..=60).chain([1]).collect();
    rebatching.phase = rebatching.adopt(&Handover::of_stretch(&rebatching.strip, order, 1_000_000));
    assert!(rebatching.strip.is_overdrawn() && rebatching.gain() < 0.0);
    assert!(!rebatching.advance(&mut standing, &mut Neighbours::of(&machine), meter));
    assert!(rebatching.gain() > 0.0 && standing.best.unwrap().order[9] == 0);
}
