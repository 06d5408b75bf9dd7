//! The best times for a given order.
//!
//! With any number of pauses each job runs as early as it can, which is best for every goal. With
//! none and no closed time there is one run, which begins as early as its releases allow. Otherwise
//! a dynamic program carries labels along the order, and the least lateness is found by halving.
//! It keeps a limited number of labels at each job, which only very long orders reach; their timing
//! is then valid but may not be the best.

use super::aim::Aim;
use super::label::{Label, Step};
use super::machine::{Item, Machine};
use super::meter::Meter;
use crate::model::calendar::FAR;
use crate::model::goal::{Goal, Measures};
use crate::model::job::Time;

/// The labels that one pass may keep, over all the jobs.
const MOST_LABELS: usize = 1 << 23;
const LEAST_LABELS_PER_JOB: usize = 6;
const MOST_JOBS_TIMED_WELL: usize = 5000;

/// An order with its times.
#[derive(Clone, Debug)]
pub(crate) struct Timed {
    pub order: Vec<u32>,
    /// When each job's changeover begins, by position.
    pub begins: Vec<Time>,
    pub measures: Measures,
}

impl Timed {
    /// When the job before this position ends.
    pub fn free(&self, machine: &Machine, position: usize) -> Time {
        let item = |back: usize| {
            &machine.items[position.checked_sub(back).map_or(machine.origin(), |at| self.order[at] as usize)]
        };
        match position {
            0 => machine.begins,
            _ => machine.place(item(1), machine.changeover(item(2), item(1)), self.begins[position - 1]).end,
        }
    }
}

/// The goals to time an order for during the search: none if that would take too long.
pub(super) fn quick_goals<'a>(machine: &Machine, goals: &'a [Goal]) -> &'a [Goal] {
    if machine.job_count() <= MOST_JOBS_TIMED_WELL { goals } else { &[] }
}

/// Each job as early as it can be, however many pauses that takes.
pub(super) fn earliest_begins(machine: &Machine, order: &[u32]) -> Vec<Time> {
    let mut free = machine.begins;
    let begin = |(item, changeover)| {
        let place = machine.place(item, changeover, free);
        free = place.end;
        place.begin
    };
    machine.successions(order).map(begin).collect()
}

/// The timing that is best in the goals and then has the fewest pauses, or the best found by the
/// time that the meter stops. The order must have no forbidden succession.
pub(super) fn best_timing(
    machine: &Machine,
    order: &[u32],
    goals: &[Goal],
    meter: &mut Meter,
) -> Option<Timed> {
    let timed = |begins: Vec<Time>| {
        let (measures, meets_deadlines) = machine.measure(order, &begins);
        meets_deadlines.then(|| Timed { order: order.to_vec(), begins, measures })
    };
    meter.spend(20 * order.len());
    let earliest = timed(earliest_begins(machine, order))?;
    let Some(allowed) = machine.pauses.filter(|_| earliest.measures.pauses > 0) else {
        return Some(earliest);
    };
    let jobs: Vec<_> = machine.successions(order).collect();
    let settled = settled_times(&jobs);
    if allowed == 0 && machine.calendar.is_always_open() {
        let begins = jobs.iter().scan(settled[0].max(machine.begins), |free, &(item, changeover)| {
            Some(std::mem::replace(free, *free + changeover + item.duration))
        });
        return if machine.is_running { None } else { timed(begins.collect()) };
    }
    let mut solve = |goals: &[Goal], lateness: Option<Time>| {
        let aim = Aim { lateness, ..Aim::new(goals) };
        timed(carry_labels(machine, &aim, &jobs, &settled, meter)?)
    };
    let least_lateness = earliest.measures.lateness;
    let rank = goals.iter().position(|&goal| goal == Goal::Lateness);
    let earlier = &goals[..rank.unwrap_or(goals.len())];
    let fallback = (earliest.measures.pauses <= allowed).then_some(earliest);
    let key = |timed: &Timed| (timed.measures.score(goals), timed.measures.pauses);
    let mut best = fallback.into_iter().chain(solve(earlier, None)).min_by_key(key)?;
    if let Some(rank) = rank {
        let (mut floor, mut target) = (least_lateness, least_lateness);
        while floor < best.measures.lateness {
            match solve(earlier, Some(target)) {
                Some(found) if found.measures.score(earlier) <= best.measures.score(earlier) => best = found,
                _ => floor = target + machine.grain,
            }
            target = floor + (best.measures.lateness - floor) / machine.grain / 2 * machine.grain;
        }
        if rank + 1 < goals.len() || best.measures.pauses > 0 {
            let held = solve(goals, Some(best.measures.lateness));
            best = [best].into_iter().chain(held).min_by_key(key)?;
        }
    }
    Some(best)
}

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

fn carry_labels(
    machine: &Machine,
    aim: &Aim,
    jobs: &[(&Item, Time)],
    settled: &[Time],
    meter: &mut Meter,
) -> Option<Vec<Time>> {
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
