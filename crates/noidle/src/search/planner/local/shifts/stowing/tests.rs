//! Single passes against the rules, against trying every subset, and on drafts that only other batches can fill.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::pass::Pass;
use super::tariff::Tariff;
use crate::plan::{AtClosing, Book, Changeovers};
use crate::search::planner::local::shifts::tests::{TARDINESS, plans, terms, timed};
use crate::search::planner::machine::Machine;
use crate::search::planner::timing::Timed;
use crate::{Job, Problem};

/// The length of a shift, and of the night after it.
const SHIFT: i64 = 100;

fn stowed(machine: &Machine, plan: &Timed, seed: u64) -> Vec<u32> {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let tariff = Tariff::new(machine, plan, terms(machine, plan, TARDINESS), random);
    let mut pass = Pass::new(machine, &tariff, &plan.order);
    while pass.order().is_none() {
        pass.advance(machine, &tariff);
    }
    pass.order().unwrap().to_vec()
}

/// Jobs with no dates, each as its family and its length. Returns their plan in this order, and that stowed.
fn stow(jobs: &[(usize, i64)], rule: AtClosing) -> (Machine, Timed, Timed) {
    let problem = Problem::new(jobs.iter().map(|&(_, length)| Job::new(0, length, 0))).unwrap();
    let nights = (0..jobs.len() as i64).map(|day| ((2 * day + 1) * SHIFT, (2 * day + 2) * SHIFT));
    let book = Book::new(problem)
        .with_changeovers(Changeovers::new(jobs.iter().map(|job| job.0).collect(), 3))
        .and_then(|book| book.with_closed_times(nights.collect(), vec![rule; jobs.len()]));
    let machine = Machine::new(&book.unwrap(), None).unwrap();
    let draft = timed(&machine, &Vec::from_iter(0..jobs.len() as u32)).unwrap();
    let plan = timed(&machine, &stowed(&machine, &draft, 0)).unwrap();
    (machine, draft, plan)
}

fn shifts(plan: &Timed) -> impl Iterator<Item = Vec<u32>> {
    let days = 0..=plan.begins[plan.begins.len() - 1] / (2 * SHIFT);
    days.map(|day| {
        let jobs = plan.order.iter().zip(&plan.begins);
        jobs.filter(|&(_, begin)| begin / (2 * SHIFT) == day).map(|(&job, _)| job).collect()
    })
}

#[test]
fn a_pass_keeps_each_job_once_the_precedences_and_the_row_of_families() {
    let mut changed = 0;
    for ((case, machine, plan), seed) in plans(1500, 120).zip(0..) {
        let order = stowed(&machine, &plan, seed);
        let row = |order: &[u32]| {
            // A first batch of the family that is already set up needs no job.
            let jobs = [machine.origin()].into_iter().chain(order.iter().map(|&job| job as usize));
            let mut families = Vec::from_iter(jobs.map(|job| machine.items[job].family));
            families.dedup();
            families
        };
        let mut positions = vec![usize::MAX; machine.job_count()];
        order.iter().enumerate().for_each(|(position, &job)| positions[job as usize] = position);
        assert!(order.len() == positions.len() && !positions.contains(&usize::MAX), "{case:?}");
        assert!(
            machine.precedences.pairs().all(|(one, other)| positions[one] < positions[other]),
            "{case:?}"
        );
        assert_eq!(row(&order), row(&plan.order), "{case:?}");
        changed += usize::from(order != plan.order);
    }
    assert!(changed > 30, "{changed}");
}

#[test]
fn the_first_shift_is_as_full_as_any_subset_of_a_batch_makes_it() {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    for _ in 0..100 {
        let jobs = Vec::from_iter((0..7).map(|_| (0, random.random_range(20..70))));
        let load =
            |set: usize| (0..jobs.len()).filter(|job| set >> job & 1 == 1).map(|job| jobs[job].1).sum();
        let fullest = (0..1 << jobs.len()).map(load).filter(|&load: &i64| load <= SHIFT).max();
        let first = shifts(&stow(&jobs, AtClosing::Finish).2).next().unwrap();
        assert_eq!(Some(load(first.iter().map(|job| 1 << job).sum())), fullest, "{jobs:?}");
    }
}

#[test]
fn batches_trade_jobs_with_later_ones_of_their_families_to_fill_the_shifts() {
    // Only a long and a short job make up a shift, and each batch has just one kind.
    let rounds = [(0, 60), (1, 60), (2, 60), (0, 40), (1, 40), (2, 40)].repeat(5);
    let jobs = Vec::from_iter(rounds.into_iter().flat_map(|job| [job; 2]));
    let (_, draft, plan) = stow(&jobs, AtClosing::Finish);
    assert!(shifts(&draft).count() > 39 && shifts(&plan).count() <= 32, "{}", shifts(&plan).count());
}

#[test]
fn long_jobs_are_kept_to_run_on_after_closing() {
    let jobs = Vec::from_iter((0..80).map(|job| (job / 8 % 2, if job % 8 < 2 { 90 } else { 33 })));
    let (machine, draft, plan) = stow(&jobs, AtClosing::Continue);
    let long_nights = |plan: &Timed| {
        shifts(plan).filter(|jobs| machine.items[jobs[jobs.len() - 1] as usize].duration == 90).count()
    };
    assert!(long_nights(&draft) <= 12 && long_nights(&plan) >= 18, "{}", long_nights(&plan));
}
