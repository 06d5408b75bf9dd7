//! Exact oracles that share no code with the searches, and seeded small cases to run them on.
#![allow(dead_code, reason = "each test binary uses its own part")]

use noidle::{Job, Mode, Problem, Time};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

pub const MODES: [Mode; 2] = [Mode::NoIdle, Mode::AllowIdle];

pub type Random = Xoshiro256PlusPlus;

/// A test's seed, plus `NOIDLE_SEED_OFFSET`, by which `scripts/soak` gives it fresh cases.
pub fn offset_seed(seed: u64) -> u64 {
    let offset = std::env::var("NOIDLE_SEED_OFFSET");
    seed.wrapping_add(offset.map_or(0, |offset| offset.parse().expect("the offset is a whole number")))
}

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(offset_seed(seed))
}

/// Table 1 of the paper.
pub fn paper_example() -> Problem {
    let releases = [9, 16, 15, 27, 6, 4, 26, 12, 3, 11];
    let durations = [4, 1, 1, 2, 1, 1, 2, 4, 1, 1];
    let deliveries = [26, 13, 22, 12, 28, 1, 5, 17, 20, 0];
    Problem::new((0..10).map(|job| (releases[job], durations[job], deliveries[job]))).unwrap()
}

/// Up to `most` jobs, on scales small enough for many ties and zeros.
pub fn small_problem(random: &mut Random, most: usize) -> Problem {
    let count = random.random_range(1..=most);
    let longest = [1, 3, 8, 30][random.random_range(0..4)];
    let spread = longest * count as Time * random.random_range(1..=4) / 3;
    let mut roll = |most: Time| random.random_range(0..=most);
    Problem::new((0..count).map(|_| (roll(spread), roll(longest), roll(spread)))).unwrap()
}

/// The same jobs with a random mix of due dates, deadlines and precedences.
pub fn constrained(random: &mut Random, plain: &Problem) -> Problem {
    let horizon = plain.jobs().map(|job| job.release).max().unwrap() + plain.total_work();
    let [dues, deadlines, arcs] =
        [0.7, 0.3, 0.15].map(|share| if random.random_bool(0.6) { share } else { 0.0 });
    let jobs: Vec<Job> = plain
        .jobs()
        .map(|job| {
            let soonest = job.release + job.duration + job.delivery;
            let due = random.random_bool(dues).then(|| random.random_range(0..=2 * horizon));
            let deadline =
                random.random_bool(deadlines).then(|| soonest + random.random_range(0..=horizon / 2));
            job.with_due(due).with_deadline(deadline)
        })
        .collect();
    Problem::new(jobs).unwrap().with_precedences(acyclic_pairs(random, plain.job_count(), arcs)).unwrap()
}

pub fn acyclic_pairs(random: &mut Random, count: usize, density: f64) -> Vec<(usize, usize)> {
    let order = shuffled(random, count);
    let pairs = (0..count).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    pairs
        .filter(|_| random.random_bool(density))
        .map(|(earlier, later)| (order[earlier], order[later]))
        .collect()
}

pub fn shuffled(random: &mut Random, count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.shuffle(random);
    order
}

pub fn for_each_order(count: usize, mut visit: impl FnMut(&[usize])) {
    fn extend(order: &mut [usize], placed: usize, visit: &mut dyn FnMut(&[usize])) {
        if placed == order.len() {
            return visit(order);
        }
        for next in placed..order.len() {
            order.swap(placed, next);
            extend(order, placed + 1, visit);
            order.swap(placed, next);
        }
    }
    extend(&mut (0..count).collect::<Vec<_>>(), 0, &mut visit);
}

/// The objective of an order by plain simulation, or `None` if it breaks a deadline or a precedence.
pub fn simulate(problem: &Problem, order: &[usize], mode: Mode) -> Option<Time> {
    let jobs = order.iter().map(|&index| problem.job(index));
    let finish = jobs.fold(0, |free: Time, job| free.max(job.release) + job.duration);
    let mut free = if mode == Mode::NoIdle { finish - problem.total_work() } else { 0 };
    let mut objective = None;
    for (position, &index) in order.iter().enumerate() {
        let job = problem.job(index);
        free = free.max(job.release) + job.duration;
        let delivered = free + job.delivery;
        let waits = problem.predecessors(index).any(|earlier| !order[..position].contains(&earlier));
        if waits || job.deadline.is_some_and(|deadline| delivered > deadline) {
            return None;
        }
        objective = objective.max(if problem.has_due_dates() {
            job.due.map(|due| delivered - due)
        } else {
            Some(delivered)
        });
    }
    objective
}

/// The optimum over all orders, or `None` if none is feasible.
pub fn brute_force(problem: &Problem, mode: Mode) -> Option<Time> {
    let mut best: Option<Time> = None;
    for_each_order(problem.job_count(), |order| {
        best = best.into_iter().chain(simulate(problem, order, mode)).min()
    });
    best
}

/// Whether some schedule's objective is at most `target`, by a dynamic program over subsets.
///
/// For each set of jobs that can run first, it keeps the ranges of possible offsets: the time at
/// which the set ends, less its work.
pub fn subset_program(problem: &Problem, mode: Mode, target: Time) -> bool {
    const NEVER: Time = Time::MAX / 2;
    let count = problem.job_count();
    let jobs: Vec<_> = problem.jobs().collect();
    let latest_end = |job: &Job| {
        let soft = if problem.has_due_dates() { job.due.map(|due| due + target) } else { Some(target) };
        soft.into_iter().chain(job.deadline).min().map_or(NEVER, |latest| latest - job.delivery)
    };
    let latest_ends: Vec<Time> = jobs.iter().map(latest_end).collect();
    let needs: Vec<usize> =
        (0..count).map(|job| problem.predecessors(job).map(|earlier| 1 << earlier).sum()).collect();
    let mut offsets: Vec<Vec<(Time, Time)>> = vec![Vec::new(); 1 << count];
    offsets[0].push((0, NEVER));
    for set in 0..(1 << count) - 1 {
        let mut ranges = std::mem::take(&mut offsets[set]);
        if ranges.is_empty() {
            continue;
        }
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        let work: Time = (0..count).filter(|job| set >> job & 1 == 1).map(|job| jobs[job].duration).sum();
        let open = (0..count).filter(|job| set >> job & 1 == 0);
        if open.clone().any(|job| ranges[0].0 + work + jobs[job].duration > latest_ends[job]) {
            continue;
        }
        for job in open.filter(|&job| needs[job] & !set == 0) {
            for &(low, high) in &ranges {
                let low = low.max(jobs[job].release - work);
                let high = high.min(latest_ends[job] - jobs[job].duration - work);
                if low <= high {
                    offsets[set | 1 << job].push((low, if mode == Mode::NoIdle { high } else { NEVER }));
                }
            }
        }
    }
    !offsets[(1 << count) - 1].is_empty()
}
