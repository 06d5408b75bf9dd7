//! The order that the local search is changing, with its times and running totals.
//!
//! Position 0 holds the machine's origin, so every job has one before it. The totals let a stretch
//! of the order be summed up in O(1). Keeping a move costs O(n).

use std::ops::Range;

use super::guide::Guide;
use crate::model::goal::Measures;
use crate::model::job::Time;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::timing::Timed;

/// What is known of one position.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Post {
    pub job: u32,
    /// The first position of its run. With any number of pauses, runs are not told apart.
    pub run: u32,
    /// The pauses before it.
    pub pauses: u32,
    /// Whether it follows a forbidden succession or a pause too many.
    pub is_faulty: bool,
    pub changeover: Time,
    /// If it is first in its run, the time from which it could begin.
    pub from: Time,
    pub end: Time,
    /// The guide's cost of everything up to and including it.
    pub cost: f64,
}

/// The totals that decide whether an order may be the best so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Tally {
    /// Broken rules, and jobs that are later than the guide allows.
    pub faults: i64,
    /// Only the sums are filled in.
    pub measures: Measures,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub guide: Guide,
    pub order: Vec<u32>,
    pub position: Vec<u32>,
    pub posts: Vec<Post>,
    /// The posts of a changed order, before it is kept.
    pub trial: Vec<Post>,
    /// The first job to wait whose release is at least `resumes[k]` takes the pause numbered `k`.
    pub resumes: Vec<Time>,
    /// Up to and including each position: the guide's [slopes](Guide::slopes) for a delay and for an
    /// advance, and the working time spent waiting.
    pub slope: Vec<f64>,
    pub relief: Vec<f64>,
    pub idle: Vec<Time>,
    /// Each job's end in working time.
    pub clock: Vec<Time>,
    /// How much earlier a job could start; and the least of that in its run up to it, and from it on.
    pub slack: Vec<Time>,
    pub slack_before: Vec<Time>,
    pub slack_after: Vec<Time>,
    pub tally: Tally,
    /// Counts its changes.
    pub version: u64,
}

impl Line {
    /// Takes over an order and the places of its pauses. It must be retimed before it is used.
    pub fn load(&mut self, machine: &Machine, order: &[u32], begins: &[Time]) {
        self.order.clear();
        self.order.push(machine.origin() as u32);
        self.order.extend(order);
        let length = self.order.len();
        self.position.resize(length, 0);
        self.slope.resize(length, 0.0);
        self.relief.resize(length, 0.0);
        for list in
            [&mut self.clock, &mut self.idle, &mut self.slack, &mut self.slack_before, &mut self.slack_after]
        {
            list.resize(length, 0);
        }
        let origin = Post { job: self.order[0], end: machine.begins, ..Post::default() };
        self.posts.resize(length, origin);
        self.trial.resize(length, origin);
        (self.posts[0], self.trial[0]) = (origin, origin);
        self.clock[0] = machine.calendar.worked(machine.begins);
        self.resumes.clear();
        let (mut free, mut is_running, mut released) = (machine.begins, machine.is_running, machine.begins);
        for ((item, changeover), &begin) in machine.successions(order).zip(begins) {
            if machine.pauses.is_some() && is_running && machine.calendar.is_pause(free, begin) {
                self.resumes.push(item.release.min(released + 1));
            }
            released = released.max(item.release);
            (free, is_running) = (machine.place(item, changeover.max(0), begin).end, true);
        }
        self.resumes.resize(machine.pauses.unwrap_or(0), machine.horizon + 1);
    }

    pub fn cost(&self) -> f64 {
        self.posts[self.last()].cost
    }

    /// The last position.
    pub fn last(&self) -> usize {
        self.order.len() - 1
    }

    #[inline]
    pub fn item<'a>(&self, machine: &'a Machine, position: usize) -> &'a Item {
        &machine.items[self.order[position] as usize]
    }

    /// When the job at a position starts, in working time; beyond the end, when the last job ends.
    #[inline]
    pub fn start(&self, position: usize) -> Time {
        let waited = |position: usize| self.idle[position] - self.idle[position - 1];
        self.clock[position - 1]
            + self.posts.get(position).map_or(0, |post| waited(position) + post.changeover)
    }

    /// The order with its present times. It must have no fault.
    pub fn timed(&self, machine: &Machine) -> Timed {
        let begin = |post: &Post| {
            let item = &machine.items[post.job as usize];
            machine.calendar.begin_for(post.end, post.changeover, item.duration, item.rule)
        };
        let (order, begins) =
            (self.order[1..].to_vec(), self.posts[1..].iter().map(begin).collect::<Vec<_>>());
        Timed { measures: machine.measure(&order, &begins).0, order, begins }
    }

    /// Keeps the trial at every position, whatever was there before.
    pub fn keep_all(&mut self, machine: &Machine) {
        self.keep(machine, 1..self.order.len(), false);
    }

    /// Keeps the trial at these positions. Those after them have the same times as before.
    pub fn keep_changed(&mut self, machine: &Machine, changed: Range<usize>) {
        self.keep(machine, changed.start.max(1)..changed.end, true);
    }

    fn keep(&mut self, machine: &Machine, changed: Range<usize>, replaces: bool) {
        let (last, after) = (changed.end - 1, changed.end);
        let before = (self.posts[last].cost, self.slope[last], self.idle[last], self.relief[last]);
        let mut relief = self.relief[changed.start - 1];
        let mut tally = if replaces { self.tally } else { Tally::default() };
        let (mut slope, mut idle) = (self.slope[changed.start - 1], self.idle[changed.start - 1]);
        for position in changed.clone() {
            let post = self.trial[position];
            if replaces {
                self.count(machine, &self.posts[position], -1, &mut tally);
            }
            self.count(machine, &post, 1, &mut tally);
            let item = &machine.items[post.job as usize];
            let slopes = self.guide.slopes(post.job, post.end);
            (slope, relief) = (slope + slopes.0, relief + slopes.1);
            self.relief[position] = relief;
            self.clock[position] = machine.calendar.worked(post.end);
            idle +=
                (self.clock[position] - item.duration - post.changeover - self.clock[position - 1]).max(0);
            (self.slope[position], self.idle[position]) = (slope, idle);
            self.slack[position] = post.end - item.duration - item.release;
            self.position[post.job as usize] = position as u32;
            self.posts[position] = post;
        }
        (self.tally, self.version) = (tally, self.version + 1);
        add(self.relief[after..].iter_mut(), relief - before.3);
        add(self.posts[after..].iter_mut().map(|post| &mut post.cost), self.trial[last].cost - before.0);
        add(self.slope[after..].iter_mut(), slope - before.1);
        add(self.idle[after..].iter_mut(), idle - before.2);
        if machine.has_rigid_runs() {
            self.spread_slack(changed);
        }
    }

    #[inline]
    fn count(&self, machine: &Machine, post: &Post, sign: i64, tally: &mut Tally) {
        let item = &machine.items[post.job as usize];
        let is_too_late = post.end > item.latest_end(self.guide.lateness);
        tally.faults += sign * i64::from(post.is_faulty || is_too_late);
        tally.measures.late_jobs += sign * item.weight * i64::from(post.end > item.due);
        tally.measures.tardiness += sign * item.weight * (post.end - item.due).max(0);
        tally.measures.changeovers += sign * post.changeover;
    }

    /// Updates the least slacks, as far as they change on either side.
    fn spread_slack(&mut self, changed: Range<usize>) {
        for position in changed.start..self.order.len() {
            let post = &self.posts[position];
            let before = match post.run as usize == position {
                true => self.idle[position] - self.idle[position - 1],
                false => self.slack_before[position - 1],
            };
            let least = before.min(self.slack[position]);
            if std::mem::replace(&mut self.slack_before[position], least) == least && position >= changed.end
            {
                break;
            }
        }
        for position in (1..changed.end).rev() {
            let goes_on =
                self.posts.get(position + 1).is_some_and(|next| next.run == self.posts[position].run);
            let least =
                self.slack[position].min(if goes_on { self.slack_after[position + 1] } else { Time::MAX });
            if std::mem::replace(&mut self.slack_after[position], least) == least && position < changed.start
            {
                break;
            }
        }
    }
}

#[inline]
fn add<'a, T: 'a + Copy + Default + PartialEq + std::ops::AddAssign>(
    totals: impl Iterator<Item = &'a mut T>,
    change: T,
) {
    if change != T::default() {
        totals.for_each(|total| *total += change);
    }
}
