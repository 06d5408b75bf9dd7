//! Rids a wheel's order of its waits for releases.
//!
//! A [timetable](super::timetable) only fines a job that comes too soon, but in a plan it makes all the later ones
//! wait. Annealing would fill that wait with changeovers, and seldom win the time back. So the job is *postponed*, or
//! a later one is *fetched* to run before it, whichever costs less. A job that a postponed one has passed is *blocked*
//! if it must follow that, and is postponed too.

use std::collections::HashMap;

use crate::search::planner::local::batches::corner::Corner;
use crate::search::planner::local::batches::strip::Strip;

/// A move shifts other jobs, so that two could take turns for ever.
const MOST_MOVES: u8 = 4;
/// How many jobs after a wait are looked at, and how many before it.
const REACH: usize = 600;
const REACH_BACK: usize = 60;
/// In typical jobs: how long before it is due a job adds to the price of time.
const BLUR: f32 = 1.5;
/// In typical weights, for each unit of time.
const DEADLINE_FINE: f32 = 100.0;
/// The work of weighing the moves for one wait.
const WORK: usize = 12 * REACH;

/// Of a job, from one rank to another.
#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
    cost: f32,
}

pub(super) struct Mending {
    /// The position before the stretch has rank 0.
    order: Vec<usize>,
    /// By position: its rank, and the moves that it has left.
    ranks: Vec<usize>,
    moves_left: Vec<u8>,
    /// By rank: when those that are done end, and what a unit of delay from there on cost at first. That
    /// counts one typical job more than are late, so that no changeover is free.
    ends: Vec<f32>,
    prices: Vec<f32>,
}

impl Mending {
    /// `order` has the positions from `first` on, and keeps its precedences.
    pub fn new(strip: &Strip, first: usize, mut order: Vec<usize>) -> Self {
        order.insert(0, first - 1);
        let (mut ranks, corner) = (vec![usize::MAX; strip.last + 1], Corner::new(BLUR * strip.typical.job));
        ranks[..first].fill(0);
        let (mut prices, mut end) = (vec![0.0; order.len() + 1], strip.end(first - 1));
        for (rank, &position) in order.iter().enumerate().skip(1) {
            let job = strip.order(position);
            end += strip.join(order[rank - 1], position) + job.duration;
            (ranks[position], prices[rank]) = (rank, strip.weight[position] * corner.ramp(end - job.due).1);
        }
        prices[order.len()] = strip.price[first - 1 + order.len()].max(0.0) + strip.typical.weight;
        (0..order.len()).rev().for_each(|rank| prices[rank] += prices[rank + 1]);
        let (moves_left, ends) = (vec![MOST_MOVES; ranks.len()], vec![strip.end(first - 1)]);
        Self { order, ranks, moves_left, ends, prices }
    }

    /// The stretch's positions, as far as they are mended. Some may still be blocked.
    pub fn order(&self) -> &[usize] {
        &self.order[1..]
    }

    /// Sees to the next job that is blocked, or whose wait delays a late one. Returns the work done; `None` if there is
    /// no such job.
    pub fn advance(&mut self, strip: &Strip) -> Option<usize> {
        loop {
            let rank = self.ends.len();
            let (position, job) = self.order.get(rank).map(|&position| (position, strip.order(position)))?;
            let wait = job.release - self.ready(strip, position, rank);
            let is_blocked = self.last_predecessor(strip, position) > rank;
            let is_dear = wait > 0.0 && self.prices[rank] > strip.typical.weight;
            let remedy = match is_blocked {
                true => cheapest(self.postponements(strip, rank)),
                false => is_dear.then(|| self.remedy(strip, rank, wait)).flatten(),
            };
            match remedy {
                Some(remedy) => self.make(remedy),
                None => self.ends.push(job.release - wait.min(0.0) + job.duration),
            }
            if is_blocked || is_dear {
                return Some(WORK);
            }
        }
    }

    /// When the machine would be ready for a job at this rank. All before that must be done.
    fn ready(&self, strip: &Strip, position: usize, rank: usize) -> f32 {
        self.ends[rank - 1] + strip.join(self.order[rank - 1], position)
    }

    /// Its rank, or 0 if there is none.
    fn last_predecessor(&self, strip: &Strip, position: usize) -> usize {
        strip.predecessors(position).map(|earlier| self.ranks[earlier]).max().unwrap_or(0)
    }

    /// `None` if waiting costs least.
    fn remedy(&self, strip: &Strip, rank: usize, wait: f32) -> Option<Move> {
        let moves = self.postponements(strip, rank).chain(self.fetches(strip, rank, wait));
        let is_worthwhile =
            |step: &Move| self.moves_left[self.order[step.from]] > 0 && step.cost < self.prices[rank] * wait;
        cheapest(moves.filter(is_worthwhile))
    }

    /// To the places where the job is released and not blocked. Each successor that it passes counts as a trip there
    /// and back, since that one may have no time to wait for a later batch.
    fn postponements(&self, strip: &Strip, from: usize) -> impl Iterator<Item = Move> {
        let (position, job) = (self.order[from], strip.order(self.order[from]));
        let own_cost = move |end: f32| {
            strip.weight[position] * strip.tariff(end - job.due)
                + DEADLINE_FINE * strip.typical.weight * (end - strip.deadline(position)).max(0.0)
        };
        let saving = own_cost(job.release + job.duration) + self.saved_by_leaving(strip, from);
        let mut successors = Vec::from_iter(strip.successors(position).map(|later| self.ranks[later]));
        successors.sort_unstable();
        let (soonest, mut trips) = (self.last_predecessor(strip, position), 0.0);
        let (mut last, mut free) = (self.order[from - 1], self.ends[from - 1]);
        (from + 1..self.order.len().min(from + REACH)).filter_map(move |to| {
            let (next, duration) = (self.order[to], strip.order(self.order[to]).duration);
            if successors.binary_search(&to).is_ok() {
                trips +=
                    self.prices[to] * (strip.join(position, next) + duration + strip.join(next, position));
            }
            free += strip.join(std::mem::replace(&mut last, next), next) + duration;
            let start = free + strip.join(next, position);
            let delay = self.prices[to + 1] * self.taken(strip, position, [to, to + 1]);
            let cost = own_cost(start + job.duration) + delay + trips - saving;
            (start >= job.release && to >= soonest).then_some(Move { from, to, cost })
        })
    }

    /// Of later jobs, to a recent batch of their family. A short one counts as often as the wait would need it.
    fn fetches(&self, strip: &Strip, waiting: usize, wait: f32) -> impl Iterator<Item = Move> {
        let recent = waiting.saturating_sub(REACH_BACK).max(1)..=waiting;
        let place = |rank: usize| (strip.setting(self.order[rank]).family, waiting.min(rank + 1));
        let places: HashMap<_, _> = recent.map(place).collect();
        (waiting + 1..self.order.len().min(waiting + REACH)).filter_map(move |from| {
            let (position, job) = (self.order[from], strip.order(self.order[from]));
            let &to = places.get(&job.setting.family)?;
            let is_ready =
                job.release <= self.ready(strip, position, to) && self.last_predecessor(strip, position) < to;
            let taken = self.taken(strip, position, [to - 1, to]);
            let cost = self.prices[to] * taken - self.saved_by_leaving(strip, from);
            (is_ready && taken > 0.0).then_some(Move { from, to, cost: cost * (wait / taken).max(1.0) })
        })
    }

    /// To the jobs after the one at this rank.
    fn saved_by_leaving(&self, strip: &Strip, rank: usize) -> f32 {
        self.prices[rank] * self.taken(strip, self.order[rank], [rank - 1, rank + 1])
    }

    /// The time that a job takes between those at two ranks.
    fn taken(&self, strip: &Strip, position: usize, [before, after]: [usize; 2]) -> f32 {
        let (job, before) = (strip.order(position), self.order[before]);
        let detour =
            |&after: &usize| strip.detour_between([before, after].map(|at| strip.setting(at)), job.setting);
        job.duration + self.order.get(after).map_or(strip.join(before, position), detour)
    }

    fn make(&mut self, Move { from, to, .. }: Move) {
        let ranks = from.min(to)..from.max(to) + 1;
        self.moves_left[self.order[from]] = self.moves_left[self.order[from]].saturating_sub(1);
        self.order[ranks.clone()].rotate_left(if from < to { 1 } else { from - to });
        self.ends.truncate(ranks.start);
        ranks.for_each(|rank| self.ranks[self.order[rank]] = rank);
    }
}

fn cheapest(moves: impl Iterator<Item = Move>) -> Option<Move> {
    moves.min_by(|one, other| one.cost.total_cmp(&other.cost))
}
