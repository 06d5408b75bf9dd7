//! Which runs of a given order to delay, and where to pause: a dynamic program that carries
//! [labels](super::label) from one job to the next.
//!
//! It keeps a limited number of labels at each job, which only very long orders reach. Their timing
//! is then valid but may not be the best, and if it counts no sum one is still found if any exists.

use super::aim::Aim;
use super::label::{Label, Step};
use super::machine::{Item, Machine};
use super::meter::Meter;
use crate::model::calendar::FAR;
use crate::model::job::Time;

/// The labels that one pass may keep, over all the jobs.
const MOST_LABELS: usize = 1 << 23;
const LEAST_LABELS_PER_JOB: usize = 6;

/// For each position, the time from which no job from there on would wait for its release.
fn settled_times(jobs: &[(&Item, Time)]) -> Vec<Time> {
    let mut settled = vec![-FAR; jobs.len() + 1];
    for (position, &(item, changeover)) in jobs.iter().enumerate().rev() {
        settled[position] = item.release.max(settled[position + 1] - item.duration) - changeover;
    }
    settled
}

/// A stretch of jobs with no gap.
#[derive(Clone, Copy)]
struct Run {
    first_position: usize,
    /// The run before it, and when that ends.
    previous: usize,
    previous_end: Time,
}

/// When each changeover begins, for jobs that are given with their changeovers. `None` if no timing
/// meets the aim, or the meter stops.
pub(super) fn best_begins(
    machine: &Machine,
    aim: &Aim,
    jobs: &[(&Item, Time)],
    meter: &mut Meter,
) -> Option<Vec<Time>> {
    let settled = settled_times(jobs);
    let most = (MOST_LABELS / jobs.len()).max(LEAST_LABELS_PER_JOB);
    let mut runs = vec![Run { first_position: 0, previous: 0, previous_end: 0 }];
    let (mut labels, mut children) = (vec![(Label::origin(machine), 0)], Vec::new());
    let mut rivals = Vec::new();
    for (position, &(item, changeover)) in jobs.iter().enumerate() {
        let settled = settled[position + 1];
        let step = Step { machine, aim, item, changeover, settled };
        for (label, run) in labels.drain(..) {
            step.follow(&label, |child, joins| children.push((child, run, (!joins).then_some(label.first))));
        }
        // A stable sort, so that of equal labels the one whose earlier jobs end sooner is kept.
        children.sort_by_key(|(child, ..)| (child.first, child.pauses, child.sums));
        rivals.clear();
        let mut work = 60 * children.len();
        children.retain_mut(|(child, ..)| {
            work += 5 * rivals.len();
            survives(child, &mut rivals, settled, machine, aim)
        });
        if meter.spend(work).is_stopped() {
            return None;
        }
        // Evenly spaced labels are kept, with the one that can be delayed most: it always goes on.
        let safest =
            (0..children.len()).min_by_key(|&index| (children[index].0.pauses, -children[index].0.last))?;
        let spacing = children.len().div_ceil(most);
        for (index, (child, mut run, gap_from)) in children.drain(..).enumerate() {
            if index % spacing == 0 || index == safest {
                if let Some(previous_end) = gap_from {
                    runs.push(Run { first_position: position, previous: run, previous_end });
                    run = runs.len() - 1;
                }
                labels.push((child, run));
            }
        }
    }
    let &(label, run) = labels.iter().min_by_key(|(label, _)| (label.sums, label.pauses, label.first))?;
    let (mut begins, mut run, mut end) = (vec![0; jobs.len()], runs[run], label.first);
    for (position, &(item, changeover)) in jobs.iter().enumerate().rev() {
        end = machine.calendar.begin_for(end, changeover, item.duration, item.rule);
        begins[position] = end;
        if position == run.first_position {
            (end, run) = (run.previous_end, runs[run.previous]);
        }
    }
    Some(begins)
}

/// Trims a label by those before it in time. A rival whose range has passed can only stand in, so
/// it is forgotten once another does that as well.
fn survives(label: &mut Label, rivals: &mut Vec<Label>, settled: Time, machine: &Machine, aim: &Aim) -> bool {
    let now = label.first;
    if !rivals.iter().all(|rival| label.trim(rival, settled, machine, aim)) {
        return false;
    }
    let mut index = 0;
    while let Some(&rival) = rivals.get(index) {
        let is_matched = |(place, other): (usize, &Label)| {
            place != index && other.first <= now && other.pauses <= rival.pauses && other.sums <= rival.sums
        };
        if rival.last < now && rivals.iter().enumerate().any(is_matched) {
            rivals.remove(index);
        } else {
            index += 1;
        }
    }
    rivals.push(*label);
    true
}
