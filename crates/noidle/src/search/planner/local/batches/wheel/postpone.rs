//! Takes the jobs that a wheel runs before their release to a later batch of their family.
//!
//! A [timetable](super::timetable) only fines such a job, but in a plan it makes all the later ones wait. Annealing
//! would fill that wait with changeovers, and seldom win the time back.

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
