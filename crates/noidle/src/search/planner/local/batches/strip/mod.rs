//! A stretch of a plan as columns of numbers, which a vector can shift sixteen jobs at a time.
//!
//! Times are whole numbers small enough for a float to hold exactly, in working time. A job that is
//! not released waits, at a price if that would take a pause. After a new layout a job may miss its deadline, for
//! a fine that rises as it cools.

mod from_plan;
mod kin;
mod pressure;
mod reorder;
#[cfg(test)]
mod tests;
mod ties;

use std::ops::Range;
use std::sync::Arc;

pub(super) use self::kin::Kinship;
use self::pressure::Burden;
use self::ties::Ties;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::local::recipe::between;
use crate::search::planner::machine::Setting;

/// A forbidden succession, as a time.
pub(super) const FORBIDDEN: f32 = 1e12;
/// The jobs take at most half this many units at first. No date is farther from the beginning, and no job
/// ends more than twice as late.
const FARTHEST: Time = 1 << 22;
/// The first and the last fine for a unit of time beyond a deadline, in typical weights.
const FINES: (f64, f64) = (10.0, 10_000.0);

/// The old positions of the jobs that change places, in their new order.
pub(super) type Pieces = Vec<Range<usize>>;
pub(super) type Scratch = (Vec<f32>, Vec<u32>, Vec<u8>);

/// A typical job's length and weight, and a typical changeover's length, in the strip's units.
#[derive(Clone, Copy)]
pub(super) struct Typical {
    pub job: f32,
    pub weight: f32,
    pub changeover: f32,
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
    burdens: Vec<Burden>,
    ties: Ties,
    table: Arc<[Time]>,
    /// In the book's units. A longer one counts as forbidden.
    longest_changeover: Time,
    /// A unit is 2 to this power of the book's.
    coarseness: u32,
    pub typical: Typical,
    /// Whether it begins a run, which could begin at any time from 0.
    pub begins_run: bool,
    /// How far the due dates have been moved.
    postponed: f64,
    /// The positions from 1 up to this one may change, and those up to `last` count.
    pub movable: usize,
    pub last: usize,
    /// By family: its group. Empty if there are none.
    groups: Vec<u8>,
    /// By position: the index of its order, and by [`Kinship`] the low byte of its [kind](Self::kind).
    pub index: Vec<u32>,
    tags: [Vec<u8>; 2],
    pub weight: Vec<f32>,
    /// Its end less its due date, and its deadline less its end.
    pub lateness: Vec<f32>,
    pub room: Vec<f32>,
    /// When the machine is ready for it, less its release. Below zero it waits.
    pub slack: Vec<f32>,
    /// What a unit of delay from this position on cost when the strip was last [priced](Self::reprice).
    pub price: Vec<f32>,
    pub wait_price: f32,
    /// By how much a job may miss its deadline, and what each unit of that costs.
    pub overdraft: f32,
    pub fine: f32,
    /// What a unit of changeover costs, beside the delay. Every price includes it.
    pub thrift: f32,
    /// A job that is later than this costs no more.
    pub cap: f32,
    /// The share of its weight that a job pays in the last typical length before it is due. Without that, the jobs
    /// drift until many are only just on time, and then refuse any delay.
    pub caution: f32,
}

impl Strip {
    #[inline(always)]
    pub fn order(&self, position: usize) -> &Order {
        &self.orders[self.index[position] as usize]
    }

    #[inline(always)]
    pub fn end(&self, position: usize) -> f32 {
        self.lateness[position] + self.order(position).due
    }

    pub fn deadline(&self, position: usize) -> f32 {
        self.end(position) + self.room[position]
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
            time if (0..=self.longest_changeover).contains(&time) => (time >> self.coarseness) as f32,
            _ => FORBIDDEN,
        }
    }

    /// What a job with this lateness costs for each unit of its weight.
    #[inline(always)]
    pub fn tariff(&self, lateness: f32) -> f32 {
        lateness.max(0.0).min(self.cap)
            + self.caution * (lateness + self.typical.job).max(0.0).min(self.typical.job)
    }

    /// With that of its changeover.
    pub fn cost(&self, position: usize) -> f32 {
        self.weight[position] * self.tariff(self.lateness[position])
            + self.thrift * self.join(position - 1, position)
    }

    pub fn cost_of(&self, positions: impl Iterator<Item = usize>) -> f32 {
        positions.map(|position| self.cost(position)).sum()
    }

    /// The first of these positions by which this share of their cost has come.
    pub fn where_cost_reaches(&self, mut positions: Range<usize>, share: f32) -> Option<usize> {
        let mut left = share * self.cost_of(positions.clone());
        positions.find(|&position| {
            left -= self.cost(position);
            left <= 0.0
        })
    }

    /// The whole cost, from a fresh timing; `None` if that is not the timing in the columns.
    pub fn audited_cost(&self) -> Option<f64> {
        (1..=self.last).try_fold(0.0, |cost, position| {
            let (order, ready) =
                (self.order(position), self.end(position - 1) + self.join(position - 1, position));
            let is_right = self.slack[position] == ready - order.release
                && self.end(position) == ready.max(order.release) + order.duration
                && self.room[position] >= -self.overdraft;
            is_right.then_some(
                cost + f64::from(self.weight[position]) * f64::from(self.tariff(self.lateness[position]))
                    - f64::from(self.wait_price * self.slack[position].min(0.0))
                    - f64::from(self.fine) * f64::from(self.room[position].min(0.0))
                    + f64::from(self.thrift * self.join(position - 1, position)),
            )
        })
    }

    /// A delay costs the weight of the late jobs up to the next wait, and shortens that wait.
    pub fn reprice(&mut self) {
        let (mut prices, mut price) = (std::mem::take(&mut self.price), 0.0);
        for (position, own) in prices.iter_mut().enumerate().take(self.last + 1).skip(1).rev() {
            price =
                if self.slack[position] < 0.0 { -self.wait_price } else { price + self.own_price(position) };
            *own = price + self.thrift;
        }
        prices[self.last + 1] = self.thrift;
        self.price = prices;
    }

    /// What a unit of delay costs this job alone.
    #[inline(always)]
    pub fn own_price(&self, position: usize) -> f32 {
        let (lateness, weight) = (self.lateness[position], self.weight[position]);
        let caution = if (-self.typical.job < lateness) & (lateness <= 0.0) { self.caution } else { 0.0 };
        weight * if (0.0 < lateness) & (lateness < self.cap) { 1.0 } else { caution }
            + if self.room[position] < 0.0 { self.fine } else { 0.0 }
    }

    /// The goal's value in the strip's own terms, but without any pressure.
    pub fn value(&self, goal: Goal) -> f64 {
        let late = self.weighted().map(|(lateness, weight)| (f64::from(lateness), f64::from(weight)));
        match goal {
            Goal::Lateness => late.map(|(lateness, _)| lateness).fold(f64::MIN, f64::max) + self.postponed,
            Goal::LateJobs => late.filter(|&(lateness, _)| lateness > 0.0).map(|(_, weight)| weight).sum(),
            Goal::Tardiness => late.map(|(lateness, weight)| weight * lateness.max(0.0)).sum(),
            Goal::Changeovers => f64::from(self.thrift) * self.changeovers() + self.value(Goal::Tardiness),
        }
    }

    /// Their time in all.
    pub fn changeovers(&self) -> f64 {
        (1..=self.last).map(|position| f64::from(self.join(position - 1, position))).sum()
    }

    pub fn has_wait(&self) -> bool {
        self.slack[1..=self.last].iter().any(|&slack| slack < 0.0)
    }

    /// Whether a job misses its deadline.
    pub fn is_overdrawn(&self) -> bool {
        self.room[1..=self.last].iter().any(|&room| room < 0.0)
    }

    /// What it adds to a job's fine if it ends so much later; infinite beyond the overdraft.
    #[inline(always)]
    pub fn fine_for(&self, position: usize, delay: f32) -> f32 {
        let room = self.room[position];
        match delay - room {
            excess if excess > self.overdraft => f32::INFINITY,
            excess => self.fine * (excess.max(0.0) + room.min(0.0)),
        }
    }

    /// Of as much as keeps the times exact.
    pub fn allow_overdraft(&mut self) {
        self.overdraft = FARTHEST as f32;
    }

    /// For the stage at which this share of a cooling is over.
    pub fn set_fine(&mut self, progress: f64) {
        self.fine = self.typical.weight * between(progress, FINES.0, FINES.1) as f32;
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

    /// Whether a job ends after the due date with which the strip was made.
    pub fn is_in_breach(&self, position: usize) -> bool {
        f64::from(self.true_lateness(position)) + self.postponed > 0.0
    }

    fn weighted(&self) -> impl Iterator<Item = (f32, f32)> {
        let all = (1..=self.last).map(|position| (self.true_lateness(position), self.true_weight(position)));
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

    /// The movable positions around this one that no wait divides.
    pub fn busy_around(&self, position: usize) -> Range<usize> {
        let (waits, beyond) = (|&at: &usize| self.slack[at] < 0.0, self.movable + 1);
        (1..=position).rfind(waits).unwrap_or(1)..(position + 1..beyond).find(waits).unwrap_or(beyond)
    }
}
