use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::seam::{REACH, STRAY};
use super::*;
use crate::plan::{Book, Changeovers};
use crate::search::planner::local::batches::tests::{crowded_row, timed, whole_strip};
use crate::search::planner::machine::Machine;
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::urgency::by_promise;
use crate::{Job, Problem};

const JOBS: u32 = 200;

/// Jobs of two families by turns. Each is due when it would end if there were no changeovers.
fn two_families() -> Machine {
    let jobs = (0..i64::from(JOBS)).map(|job| Job::new(0, 10, 0).with_due(10 * job + 10));
    let changeovers = Changeovers::new((0..JOBS as usize).map(|job| job % 2).collect(), 2)
        .with_matrix([0, 30, 30, 0].map(Some).to_vec());
    Machine::new(&Book::new(Problem::new(jobs).unwrap()).with_changeovers(changeovers).unwrap(), None)
        .unwrap()
}

/// In batches of five where `is_batched` says so, and otherwise in the order of their numbers.
fn batched(is_batched: impl Fn(u32) -> bool) -> Vec<u32> {
    let mut order: Vec<_> = (0..JOBS).collect();
    order.sort_by_key(|&job| (job / 10, is_batched(job) && job % 2 == 1));
    order
}

/// The jobs in the order of the best trial.
fn spliced(machine: &Machine, order: &[u32], donor: &[u32], seed: u64) -> Option<Vec<u32>> {
    let (random, meter) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), &mut Meter::unlimited());
    let strip = whole_strip(machine, &timed(machine, order)?);
    let mut splice = Splice::new(&strip, vec![donor.into(); 4], 0, random, meter);
    while splice.advance(&strip, random, meter) {}
    Some(splice.best?.order.into_iter().map(|position| strip.order(position).job).collect())
}

#[test]
fn a_splice_takes_the_better_half_of_a_donor_and_leaves_the_worse() {
    let machine = two_families();
    let tardiness = |order: &[u32]| timed(&machine, order).unwrap().measures.tardiness;
    let (mut order, donor) = (batched(|job| job < 100), batched(|job| job >= 100));
    assert!(tardiness(&donor) > tardiness(&order));
    for seed in 0..10 {
        let trial = spliced(&machine, &order, &donor, seed);
        order = trial.filter(|trial| tardiness(trial) < tardiness(&order)).unwrap_or(order);
    }
    assert!(tardiness(&order) <= tardiness(&batched(|_| true)));
}

#[test]
fn a_donor_that_agrees_with_the_strip_on_the_jobs_it_has_gives_nothing() {
    let (machine, order) = (two_families(), batched(|_| true));
    for donor in [&order[..], &order[50..90], &[JOBS + 5], &[]] {
        assert_eq!(spliced(&machine, &order, donor, 0), None);
    }
}

#[test]
fn a_piece_that_delays_later_jobs_pays_only_if_they_are_judged_leniently() {
    let (machine, plan) = crowded_row(3);
    let strip = whole_strip(&machine, &plan);
    let mut order: Vec<_> = (1..=strip.movable).collect();
    assert_eq!(blurred_rise(&strip, &order, 10), 0.0);
    order.swap(0, 1);
    assert!(blurred_rise(&strip, &order, strip.last) > 0.0 && blurred_rise(&strip, &order, 10) < 0.0);
}

#[test]
fn a_splice_keeps_every_rule_whatever_the_donor() {
    let mut found = 0;
    for seed in 0..1500 {
        let case = Case::new(seed, 40, 1);
        let machine = Machine::new(&case.book, None).unwrap();
        let donor: Vec<_> = case.order.iter().map(|&job| job as u32).collect();
        let Some(jobs) = spliced(&machine, &by_promise(&machine), &donor, seed) else { continue };
        assert!(jobs.len() == donor.len() && machine.allows(&jobs), "{case:?}");
        assert!(!machine.calendar.is_always_open() || timed(&machine, &jobs).is_some(), "{case:?}");
        found += 1;
    }
    assert!(found > 100, "{found}");
}

#[test]
fn each_seam_is_the_smoothest_when_its_strays_are_counted_one_by_one() {
    let (machine, random) = (two_families(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let strip = whole_strip(&machine, &timed(&machine, &batched(|_| false)).unwrap());
    let [from, to] = [7, 11].map(|length| {
        let mut order: Vec<_> = (0..=strip.movable + 1).collect();
        order[1..=strip.movable].chunks_mut(length).for_each(|chunk| chunk.shuffle(random));
        Strand::new(order)
    });
    let roughness = |last: usize, next: usize| {
        let is_stray = |&position: &usize| (from.ranks[position] <= last) == (to.ranks[position] >= next);
        let strays = (1..=strip.movable).filter(is_stray).count();
        let replaced = strip.join(from.order[last], from.order[last + 1])
            + strip.join(to.order[next - 1], to.order[next]);
        strip.join(from.order[last], to.order[next]) - replaced / 2.0
            + STRAY * strip.typical.changeover * strays as f32
    };
    for (last, seam) in seams(&strip, &from, &to).into_iter().enumerate() {
        let nexts = (1..=strip.movable + 1).filter(|next| next.abs_diff(last + 1) <= REACH);
        assert_eq!(seam.roughness, nexts.map(|next| roughness(last, next)).fold(f32::INFINITY, f32::min));
        assert_eq!((seam.last, seam.roughness), (last, roughness(last, seam.next)));
    }
}
