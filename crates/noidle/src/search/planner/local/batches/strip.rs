//! A stretch of a plan as columns of numbers, which a vector can shift sixteen jobs at a time.
//!
//! Times are whole numbers small enough for a float to hold exactly, in working time. A job that is
//! not released waits, at a price if that would take a pause.

use std::ops::Range;
use std::sync::Arc;

use super::Commission;
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::timing::Timed;

pub(super) const LANES: usize = 16;
/// The jobs take at most half this many units at first. No date is farther from the beginning, so no
/// job ends later.
const FARTHEST: Time = 1 << 22;
/// The most jobs beyond the movable ones whose cost is counted.
const LONGEST_TAIL: usize = 4096;
/// A forbidden succession, as a time.
pub(super) const FORBIDDEN: f32 = 1e12;
const LONGEST_BATCH: usize = 64;

/// All that a changeover depends on.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub family: u32,
    row: u32,
    setup: Time,
}

impl Setting {
    pub fn of(item: &Item) -> Self {
        Self { family: item.family, row: item.row as u32, setup: item.setup }
    }

    /// As [`Machine::changeover`].
    #[inline(always)]
    pub fn changeover_to(self, next: Self, table: &[Time]) -> Time {
        table[self.row as usize + next.family as usize]
            + if self.family == next.family { 0 } else { next.setup }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Order {
    /// Its number in the book.
    pub job: u32,
    pub setting: Setting,
    pub release: f32,
    pub duration: f32,
    pub due: f32,
}

/// Position 0 holds what ran before. Each column is padded, so a vector may be loaded from any position.
pub(super) struct Strip {
    orders: Vec<Order>,
    table: Arc<[Time]>,
    /// A unit is 2 to this power of the book's.
    coarseness: u32,
    /// How far the due dates have been moved.
    postponed: f64,
    /// The positions from 1 up to this one may change, and those up to `last` count.
    pub movable: usize,
    pub last: usize,
    /// By position: the index of its order, and the low byte of its family.
    pub index: Vec<u32>,
    pub tags: Vec<u8>,
    pub weight: Vec<f32>,
    /// Its end less its due date, and its deadline less its end.
    pub lateness: Vec<f32>,
    pub room: Vec<f32>,
    /// When the machine is ready for it, less its release. Below zero it waits.
    pub slack: Vec<f32>,
    /// What a unit of delay from this position on cost when the strip was last [priced](Self::reprice).
    pub price: Vec<f32>,
    pub wait_price: f32,
    /// A job that is later than this costs no more.
    pub cap: f32,
}

impl Strip {
    /// A lateness that is held becomes deadlines. If it is the goal, each job is due when it would be
    /// as late as the plan's latest.
    pub fn new(machine: &Machine, plan: &Timed, commission: &Commission) -> Self {
        let Commission { ref movable, counted_until, goal, lateness, .. } = *commission;
        let (clock, until) = (&machine.calendar, counted_until.min(movable.end + LONGEST_TAIL));
        let zero = clock.worked(plan.free(machine, movable.start));
        let span = clock.worked(plan.free(machine, until)) - zero;
        let coarseness = (4 * span / FARTHEST).checked_ilog2().unwrap_or(0);
        let date = |time: Time| ((clock.worked(time) - zero) >> coarseness).clamp(-FARTHEST, FARTHEST) as f32;
        let before = movable.start.checked_sub(1).map_or(machine.origin() as u32, |at| plan.order[at]);
        let end = Item { family: machine.family_count as u32, ..Item::BLANK };
        let jobs = [before].into_iter().chain(plan.order[movable.start..until].iter().copied());
        let item = |job: u32| match machine.items[job as usize] {
            item if goal == Goal::Lateness => Item {
                due: item.promise + plan.measures.lateness,
                weight: (item.promise < FAR).into(),
                ..item
            },
            item => item,
        };
        let items: Vec<_> = jobs.map(|job| (job, item(job))).chain([(0, end)]).collect();
        let pace = pace(machine, plan, movable.start..until);
        let orders = items.iter().map(|(job, item)| Order {
            job: *job,
            setting: Setting::of(item),
            release: date(item.release),
            duration: ((item.duration >> coarseness) as f64 * pace).round() as f32,
            due: date(item.due),
        });
        let column = |value: &dyn Fn(&Item) -> f32| {
            items.iter().map(|(_, item)| value(item)).chain([0.0; LANES]).collect::<Vec<_>>()
        };
        let mut strip = Self {
            orders: orders.collect(),
            table: Arc::clone(&machine.table),
            coarseness,
            postponed: 0.0,
            movable: movable.len(),
            last: until - movable.start,
            index: (0..items.len() as u32).collect(),
            tags: items.iter().map(|(_, item)| item.family as u8).collect(),
            weight: column(&|item| item.weight as f32),
            lateness: column(&|item| -date(item.due)),
            room: column(&|item| date(item.latest_end(lateness))),
            slack: column(&|_| 0.0),
            price: column(&|_| 0.0),
            wait_price: 0.0,
            cap: f32::INFINITY,
        };
        strip.time_from(if machine.has_rigid_runs() { date(plan.begins[movable.start]) } else { 0.0 });
        strip
    }

    /// Puts the jobs' ends into columns that so far hold only dates.
    fn time_from(&mut self, mut free: f32) {
        self.lateness[0] += free;
        for position in 1..=self.last {
            let (order, ready) = (*self.order(position), free + self.join(position - 1, position));
            free = ready.max(order.release) + order.duration;
            self.slack[position] = ready - order.release;
            self.lateness[position] += free;
            // Rounding must not make a deadline seem missed.
            self.room[position] = (self.room[position] - free).max(0.0);
        }
    }

    /// A time of the book in the strip's units.
    pub fn in_units(&self, time: f64) -> f32 {
        (time / (1_u64 << self.coarseness) as f64) as f32
    }

    #[inline(always)]
    pub fn order(&self, position: usize) -> &Order {
        &self.orders[self.index[position] as usize]
    }

    #[inline(always)]
    pub fn end(&self, position: usize) -> f32 {
        self.lateness[position] + self.order(position).due
    }

    #[inline(always)]
    pub fn setting(&self, position: usize) -> Setting {
        self.order(position).setting
    }

    /// The changeover if the job at `to` followed the one at `from`.
    #[inline(always)]
    pub fn join(&self, from: usize, to: usize) -> f32 {
        self.changeover(self.setting(from), self.setting(to))
    }

    #[inline(always)]
    pub fn changeover(&self, from: Setting, to: Setting) -> f32 {
        match from.changeover_to(to, &self.table) {
            ..0 => FORBIDDEN,
            time => (time >> self.coarseness) as f32,
        }
    }

    /// What a job with this lateness costs for each unit of its weight.
    #[inline(always)]
    pub fn tariff(&self, lateness: f32) -> f32 {
        lateness.max(0.0).min(self.cap)
    }

    /// The whole cost, from a fresh timing; `None` if that is not the timing in the columns.
    pub fn audited_cost(&self) -> Option<f64> {
        (1..=self.last).try_fold(0.0, |cost, position| {
            let (order, ready) =
                (self.order(position), self.end(position - 1) + self.join(position - 1, position));
            let is_right = self.slack[position] == ready - order.release
                && self.end(position) == ready.max(order.release) + order.duration
                && self.room[position] >= 0.0;
            let own = f64::from(self.weight[position]) * f64::from(self.tariff(self.lateness[position]));
            is_right.then_some(cost + own - f64::from(self.wait_price * self.slack[position].min(0.0)))
        })
    }

    /// A delay costs the weight of the late jobs up to the next wait, and shortens that wait.
    pub fn reprice(&mut self) {
        let mut price = 0.0;
        let columns = self.lateness.iter().zip(&self.weight).zip(&self.slack).zip(&mut self.price);
        for (((&lateness, &weight), &slack), own) in columns.take(self.last + 1).skip(1).rev() {
            price += if 0.0 < lateness && lateness < self.cap { weight } else { 0.0 };
            if slack < 0.0 {
                price = -self.wait_price;
            }
            *own = price;
        }
    }

    /// The goal's value in the strip's own terms.
    pub fn value(&self, goal: Goal) -> f64 {
        let late = self.weighted().map(|(lateness, weight)| (f64::from(lateness), f64::from(weight)));
        match goal {
            Goal::Lateness => late.map(|(lateness, _)| lateness).fold(f64::MIN, f64::max) + self.postponed,
            Goal::LateJobs => late.filter(|&(lateness, _)| lateness > 0.0).map(|(_, weight)| weight).sum(),
            _ => late.map(|(lateness, weight)| weight * lateness.max(0.0)).sum(),
        }
    }

    pub fn has_wait(&self) -> bool {
        self.slack[1..=self.last].iter().any(|&slack| slack < 0.0)
    }

    /// Moves all due dates alike, so that about `count` jobs are late.
    pub fn make_late(&mut self, count: usize) {
        let mut all: Vec<_> = self.weighted().map(|(lateness, _)| lateness).collect();
        let Some(rank) = all.len().checked_sub(1).map(|last| last.saturating_sub(count)) else { return };
        let change = *all.select_nth_unstable_by(rank, f32::total_cmp).1 - 1.0;
        self.orders.iter_mut().for_each(|order| order.due += change);
        self.lateness[..=self.last + 1].iter_mut().for_each(|lateness| *lateness -= change);
        self.postponed += f64::from(change);
    }

    fn weighted(&self) -> impl Iterator<Item = (f32, f32)> {
        let all = (1..=self.last).map(|position| (self.lateness[position], self.weight[position]));
        all.filter(|&(_, weight)| weight > 0.0)
    }

    /// The book's numbers of the movable jobs, in their present order.
    pub fn jobs(&self) -> Vec<u32> {
        (1..=self.movable).map(|position| self.order(position).job).collect()
    }

    /// The last position whose job ends by this time, or else 0.
    #[inline]
    pub fn last_ending_by(&self, time: f32) -> usize {
        let (mut first, mut count) = (0, self.last + 1);
        while count > 1 {
            let half = count / 2;
            (first, count) =
                (if self.end(first + half) <= time { first + half } else { first }, count - half);
        }
        first
    }

    /// The movable positions around this one that hold its family.
    #[inline]
    pub fn batch(&self, position: usize) -> Range<usize> {
        let is_kin = |&&tag: &&u8| tag == self.tags[position];
        let before = self.tags[1..position].iter().rev().take(LONGEST_BATCH).take_while(is_kin).count();
        let after = self.tags[position..=self.movable].iter().take(LONGEST_BATCH).take_while(is_kin).count();
        position - before..position + after
    }

    /// The first movable position at or after `from` that holds this family.
    #[inline]
    pub fn kin_from(&self, from: usize, family: u32) -> Option<usize> {
        let found = memchr::memchr_iter(family as u8, self.tags.get(from..=self.movable)?);
        found.map(|offset| from + offset).find(|&position| self.setting(position).family == family)
    }

    /// The last position before `before` that holds this family.
    #[inline]
    pub fn kin_before(&self, before: usize, family: u32) -> Option<usize> {
        let found = memchr::memrchr_iter(family as u8, self.tags.get(1..before)?);
        found.map(|offset| 1 + offset).find(|&position| self.setting(position).family == family)
    }
}

/// The working time that a unit of these jobs takes in the plan: more if the ends of shifts go unused,
/// and less if jobs run on after closing.
fn pace(machine: &Machine, plan: &Timed, positions: Range<usize>) -> f64 {
    if !machine.has_ends_to_fill() {
        return 1.0;
    }
    let (clock, mut taken, mut work) = (&machine.calendar, 0, 0);
    let jobs = machine.successions(&plan.order).enumerate().take(positions.end).skip(positions.start);
    for (position, (item, changeover)) in jobs {
        let ready = clock.worked(item.release).max(clock.worked(plan.free(machine, position)) + changeover);
        taken += clock.worked(plan.free(machine, position + 1)) - ready;
        work += item.duration;
    }
    (taken as f64 / work.max(1) as f64).clamp(0.1, 2.0)
}
