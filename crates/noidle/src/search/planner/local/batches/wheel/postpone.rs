//! Takes the jobs that a wheel runs before their release, or before a predecessor, to a later batch of their family.
//!
//! A [timetable](super::timetable) only fines such a job, but in a plan it makes all the later ones wait. Annealing
//! would fill that wait with changeovers, and seldom win the time back.

use std::collections::BTreeMap;

use crate::search::planner::local::batches::strip::Strip;

/// Postponing one job brings others forward, so that two could take turns for ever.
const MOST_TRIES: u8 = 3;

/// `order` has the positions from `first` on. A job stays if it has no later batch within its deadline.
pub(super) fn postpone_unreleased(strip: &Strip, first: usize, order: &mut [usize]) {
    let mut tries = vec![0; order.len()];
    let (mut done, mut last, mut free) = (0, first - 1, strip.end(first - 1));
    while let Some(&position) = order.get(done) {
        let (job, ready) = (strip.order(position), free + strip.join(last, position));
        let is_wait_dear = ready < job.release && strip.price[first + done] > 0.0;
        if is_wait_dear && tries[position - first] < MOST_TRIES {
            tries[position - first] += 1;
            if let Some(passed) = jobs_to_pass(strip, position, (last, free), &order[done + 1..]) {
                order[done..=done + passed].rotate_left(1);
                continue;
            }
        }
        (done, last, free) = (done + 1, position, ready.max(job.release) + job.duration);
    }
}

/// Makes an order of the positions from `first` on keep the precedences, in O(n log n). A job that has no later batch
/// goes to the end.
pub(super) fn put_in_turn(strip: &Strip, first: usize, order: Vec<usize>) -> Vec<usize> {
    let (own, family) = (first..first + order.len(), |position: usize| strip.setting(position).family);
    // A job waits for its predecessors, and for its own place in the order.
    let awaited = |position: usize| 1 + strip.predecessors(position).filter(|at| own.contains(at)).count();
    let mut awaited: Vec<_> = own.clone().map(awaited).collect();
    let (mut order, mut ready, mut new) = (order.into_iter(), BTreeMap::<_, Vec<_>>::new(), Vec::new());
    let mut release = |position: usize, ready: &mut BTreeMap<_, Vec<_>>| {
        awaited[position - first] -= 1;
        if awaited[position - first] == 0 {
            ready.entry(family(position)).or_default().push(position);
        }
    };
    loop {
        let next = order.next().inspect(|&position| release(position, &mut ready)).map(family);
        let Some(open) = next.or_else(|| ready.keys().next().copied()) else { return new };
        while let Some(batch) = ready.remove(&open) {
            let later = batch.iter().flat_map(|&position| strip.successors(position));
            later.filter(|at| own.contains(at)).for_each(|position| release(position, &mut ready));
            new.extend(batch);
        }
    }
}

/// How many of the `later` jobs must run, after the `last` one, until this one can follow one of its family.
fn jobs_to_pass(
    strip: &Strip,
    position: usize,
    (mut last, mut free): (usize, f32),
    later: &[usize],
) -> Option<usize> {
    let job = strip.order(position);
    let passed = later.iter().position(|&next| {
        free += strip.join(std::mem::replace(&mut last, next), next) + strip.order(next).duration;
        free >= job.release && strip.setting(next).family == job.setting.family
    })?;
    (free + job.duration <= strip.deadline(position)).then_some(passed + 1)
}
