//! The jobs that a [stowing](super) has left, in the draft's batches, with when each would end and what time is worth.

use super::tariff::Tariff;
use crate::model::job::Time;
use crate::search::planner::local::clock::Moment;
use crate::search::planner::machine::{Machine, Setting};

/// A longer batch is cut into several lots.
const LONGEST_LOT: usize = 12;
/// The lot of a job that is done.
const DONE: usize = usize::MAX;

/// A row of jobs of one family. None that is still to come is ever empty, so the row of families stays as it is.
pub(super) struct Lot {
    pub family: u32,
    pub jobs: Vec<u32>,
    /// The next of its family.
    next: Option<usize>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Prospect {
    pub end: Time,
    /// For a unit of expected time: the cost of its own delay, and that of the later jobs'.
    pub slope: f64,
    pub price: f64,
}

pub(super) struct Queue {
    pub lots: Vec<Lot>,
    /// The first lot that has a job, and the first that the last survey did not reach.
    pub front: usize,
    pub horizon: usize,
    /// By job.
    homes: Vec<usize>,
    prospects: Vec<Prospect>,
    /// The order so far.
    pub done: Vec<u32>,
}

impl Queue {
    pub fn new(machine: &Machine, draft: &[u32]) -> Self {
        let family = |job: &u32| machine.items[*job as usize].family;
        let batches = draft.chunk_by(|one, next| family(one) == family(next));
        let rows = batches.flat_map(|batch| batch.chunks(LONGEST_LOT));
        let mut lots: Vec<_> =
            rows.map(|jobs| Lot { family: family(&jobs[0]), jobs: jobs.to_vec(), next: None }).collect();
        let (mut homes, mut firsts) = (vec![DONE; draft.len()], vec![None; machine.family_count]);
        for (index, lot) in lots.iter_mut().enumerate().rev() {
            lot.next = firsts[lot.family as usize].replace(index);
            lot.jobs.iter().for_each(|&job| homes[job as usize] = index);
        }
        let prospects = vec![Prospect::default(); draft.len()];
        Self { lots, front: 0, horizon: 0, homes, prospects, done: Vec::with_capacity(draft.len()) }
    }

    pub fn next_job(&self) -> Option<u32> {
        self.lots.get(self.front).map(|lot| lot.jobs[0])
    }

    /// The first that has at least so many jobs before it, or else the end.
    pub fn lot_after(&self, jobs: usize) -> usize {
        let mut before = 0;
        let is_near = |lot: &&Lot| {
            before += lot.jobs.len();
            before - lot.jobs.len() < jobs
        };
        self.front + self.lots[self.front..].iter().take_while(is_near).count()
    }

    fn price_before(&self, lot: usize) -> f64 {
        let first = self.lots.get(lot).map(|lot| self.prospects[lot.jobs[0] as usize]);
        first.map_or(0.0, |first| (first.price + first.slope).max(0.0))
    }

    #[inline]
    pub fn prospect(&self, job: u32) -> Prospect {
        self.prospects[job as usize]
    }

    /// The first lot with a successor of a job that is not done.
    pub fn first_to_await(&self, machine: &Machine, job: u32) -> Option<usize> {
        machine.precedences.successors(job as usize).iter().map(|&later| self.homes[later as usize]).min()
    }

    /// Whether its predecessors are done.
    pub fn is_free(&self, machine: &Machine, job: u32) -> bool {
        let earlier = machine.precedences.predecessors(job as usize);
        earlier.iter().all(|&earlier| self.homes[earlier as usize] == DONE)
    }

    /// By any deadlines that are near, and then by Smith's rule. A lot stays as it is if two of its jobs are tied.
    pub fn put_urgent_first(&mut self, machine: &Machine, tariff: &Tariff, lot: usize) {
        let jobs = &self.lots[lot].jobs;
        if jobs.iter().all(|&job| self.first_to_await(machine, job) != Some(lot)) {
            let end = self.prospect(jobs[jobs.len() / 2]).end;
            let deadline = |job: &u32| tariff.item(*job).deadline.min(end + tariff.guess.blur);
            let ratio =
                |job: &u32| tariff.slope(tariff.item(*job), end) / tariff.item(*job).duration.max(1) as f64;
            self.lots[lot].jobs.sort_by(|one, other| {
                deadline(one).cmp(&deadline(other)).then(ratio(other).total_cmp(&ratio(one)))
            });
        }
    }

    /// The surveyed lots of the same family as this one, from `first` on.
    pub fn kin(&self, lot: usize, first: usize) -> impl Iterator<Item = usize> {
        let later = std::iter::successors(self.lots[lot].next, |&lot| self.lots[lot].next);
        later.take_while(|&lot| lot < self.horizon).filter(move |&lot| lot >= first)
    }

    /// A job runs next, or goes to the front of a later lot.
    pub fn dispose(&mut self, job: u32, lot: Option<usize>) {
        let home = std::mem::replace(&mut self.homes[job as usize], lot.unwrap_or(DONE));
        self.lots[home].jobs.retain(|&other| other != job);
        match lot {
            Some(lot) => self.lots[lot].jobs.insert(0, job),
            None => self.done.push(job),
        }
        while self.lots.get(self.front).is_some_and(|lot| lot.jobs.is_empty()) {
            self.front += 1;
        }
    }

    /// Times the lots before this one, for a machine that is free then. The later ones keep their prices.
    /// Returns the jobs timed.
    pub fn survey(
        &mut self,
        machine: &Machine,
        tariff: &Tariff,
        (free, mut setting): (Moment, Setting),
        horizon: usize,
    ) -> usize {
        let (clock, mut count) = (&tariff.clock, 0);
        let (mut expected, mut shift) = (clock.expected(free), free.shift);
        self.horizon = horizon;
        for lot in &self.lots[self.front..self.horizon] {
            for &job in &lot.jobs {
                let item = tariff.item(job);
                expected += setting.changeover_to(item.setting(), &machine.table).max(0) + item.duration;
                let mut end = clock.real(expected, &mut shift);
                let waits = end < item.release - tariff.guess.blur;
                if waits {
                    let released = clock.open_from(item.release, shift);
                    (expected, shift) = (clock.expected(released) + item.duration, released.shift);
                    end = clock.real(expected, &mut shift);
                }
                // A wait takes up any delay.
                let slope = if waits { f64::NEG_INFINITY } else { tariff.slope(item, end) };
                (self.prospects[job as usize], setting) =
                    (Prospect { end, slope, price: 0.0 }, item.setting());
            }
            count += lot.jobs.len();
        }
        let mut price = self.price_before(self.horizon);
        for &job in self.lots[self.front..self.horizon].iter().flat_map(|lot| &lot.jobs).rev() {
            let prospect = &mut self.prospects[job as usize];
            prospect.price = price.max(tariff.guess.least_price);
            price = prospect.price + prospect.slope;
        }
        count
    }
}
