//! Estimates and searches against timing every exchange in full.

use fearless_simd::{Level, dispatch};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{Ledger, Move, Relinker, Walk};
use crate::plan::{Book, Changeovers, Goal};
use crate::search::planner::local::recipe::{Recipe, Scales, Traits};
use crate::search::planner::machine::Machine;
use crate::{Job, Problem};

/// Each job has its own family, and is released by `spread`. The changeovers keep no triangle inequality, and a
/// share of those that the book's own order does not use is `forbidden`.
fn book(jobs: usize, spread: i64, forbidden: f64, random: &mut Xoshiro256PlusPlus) -> Book {
    let span = 30 * jobs as i64;
    let mut job = || {
        Job::new(random.random_range(0..=spread), random.random_range(1..30), 0)
            .with_due(random.random_range(0..span))
            .with_deadline(random.random_bool(0.3).then(|| spread + 30 + random.random_range(0..span)))
    };
    let book = Book::new(Problem::new((0..jobs).map(|_| job())).unwrap());
    let book = book.with_weights((0..jobs).map(|_| random.random_range(0..5)).collect()).unwrap();
    let time = |pair: usize| {
        (pair % jobs == pair / jobs + 1 || !random.random_bool(forbidden)).then(|| random.random_range(0..40))
    };
    let matrix = (0..jobs * jobs).map(time).collect();
    book.with_changeovers(Changeovers::new((0..jobs).collect(), jobs).with_matrix(matrix)).unwrap()
}

/// In the book's order, on a machine that may idle.
fn walk(book: &Book, goal: Goal) -> Walk {
    let machine = Machine::new(book, None).unwrap();
    let (scales, order) = (Scales::of(&machine), Vec::from_iter(0..machine.job_count() as u32));
    let recipe = Recipe::new(&machine, &[goal], Some(0), (Traits::FIRST, scales), true);
    let mut walk = Walk::new(machine, vec![goal], scales, recipe, 0);
    walk.start_from(None, &order);
    walk.reprice();
    walk
}

fn exchanges(walk: &Walk) -> impl Iterator<Item = [usize; 3]> + use<> {
    let end = walk.line.order.len();
    (1..end).flat_map(move |first| {
        (first + 1..end).flat_map(move |second| (second + 1..=end).map(move |third| [first, second, third]))
    })
}

fn true_change(walk: &Walk, [first, second, third]: [usize; 3]) -> f64 {
    let mut line = walk.line.clone();
    Move::insertion(first..second, third).unwrap().apply(&mut line);
    line.retime(&walk.machine);
    line.cost() - walk.line.cost()
}

fn may_pay(ledger: &mut Ledger, walk: &Walk, at: [usize; 3], allowed: f64) -> bool {
    let joins = [0, 1, 2].map(|cut| walk.line.join(&walk.machine, at[cut] - 1, at[(cut + 1) % 3]) as f32);
    dispatch!(Level::new(), simd => ledger.may_pay(simd, at, joins, allowed))
}

#[test]
fn an_estimate_is_never_too_high_and_is_exact_without_releases() {
    for seed in 0..36 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (jobs, spread) = (random.random_range(2..36), [0, 300][seed as usize % 2]);
        let goal = [Goal::Tardiness, Goal::LateJobs, Goal::Changeovers][seed as usize % 3];
        let (walk, mut ledger) = (walk(&book(jobs, spread, 0.0, random), goal), Ledger::default());
        ledger.describe(&walk);
        let rounding = 1e-4 * (1.0 + walk.line.cost());
        for at in exchanges(&walk) {
            let change = true_change(&walk, at);
            assert!(may_pay(&mut ledger, &walk, at, change + rounding), "seed {seed}, {at:?}");
            assert!(spread > 0 || !may_pay(&mut ledger, &walk, at, change - rounding), "seed {seed}, {at:?}");
        }
    }
}

#[test]
fn with_forbidden_pairs_and_in_every_goal_each_exchange_that_it_makes_gains() {
    for &goal in Goal::ALL {
        let mut moves = 0;
        for seed in 0..20 {
            let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
            let jobs = random.random_range(2..30);
            let book = book(jobs, [0, 300][seed as usize % 2], 0.3, random);
            let mut walk = walk(&book.with_jobs(|_, job| job.with_deadline(None)).unwrap(), goal);
            // A lateness has a price only once there is a plan to beat.
            walk.record = Some(walk.line.timed(&walk.machine).measures);
            walk.reprice();
            let mut relinker = Relinker::new(&mut walk);
            for cut in (1..=jobs + 1).cycle().take(5 * jobs) {
                let mut before = walk.line.clone();
                let Some(step) = relinker.improve(&mut walk, cut, -1e-6) else {
                    assert_eq!(walk.line.order, before.order);
                    continue;
                };
                let cost = before.cost();
                step.apply(&mut before);
                before.retime(&walk.machine);
                assert!(before.order == walk.line.order && before.cost() < cost, "{goal}, seed {seed}");
                moves += 1;
            }
        }
        assert!(moves > 40, "{goal}: {moves}");
    }
}

#[test]
fn in_a_short_order_it_leaves_no_exchange_that_saves_changeover() {
    let mut moves = 0;
    for seed in 0..200 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let jobs = random.random_range(2..=12);
        let mut book = Book::new(Problem::new((0..jobs).map(|_| Job::new(0, 5, 0))).unwrap());
        let matrix = (0..jobs * jobs).map(|_| Some(random.random_range(1..40))).collect();
        book =
            book.with_changeovers(Changeovers::new((0..jobs).collect(), jobs).with_matrix(matrix)).unwrap();
        let mut walk = walk(&book, Goal::Changeovers);
        let mut relinker = Relinker::new(&mut walk);
        while (1..=jobs + 1).any(|cut| relinker.improve(&mut walk, cut, -1e-6).is_some()) {
            moves += 1;
        }
        assert!(exchanges(&walk).all(|at| true_change(&walk, at) > -1e-6), "seed {seed}");
    }
    assert!(moves > 400);
}

#[test]
fn it_suits_only_short_books_of_small_families_with_a_matrix() {
    let suits = |jobs: usize, families: usize, has_matrix: bool| {
        let changeovers = Changeovers::new((0..jobs).map(|job| job % families).collect(), families);
        let changeovers = match has_matrix {
            true => {
                changeovers.with_matrix((0..families * families).map(|pair| Some(pair as i64 % 7)).collect())
            }
            false => changeovers.with_setups(vec![3; jobs]),
        };
        let book = Book::new(Problem::new((0..jobs).map(|_| Job::new(0, 5, 0))).unwrap());
        Relinker::suits(&Machine::new(&book.with_changeovers(changeovers).unwrap(), None).unwrap())
    };
    let cases = [(40, 30, true), (40, 10, true), (40, 30, false), (250, 250, true)];
    assert_eq!(
        cases.map(|(jobs, families, has_matrix)| suits(jobs, families, has_matrix)),
        [true, false, false, false]
    );
}
