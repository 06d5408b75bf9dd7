//! The threads of a search. Each divides a round between the exact search and its own iterated greedy.
//!
//! A round is a fixed amount of work, and the threads share their best order and their unvisited nodes
//! only between rounds. So a run repeats exactly unless the clock ends it.

use super::candidate::Candidate;
use super::exact::prover::{self, Prover};
use super::exact::walker::Walker;
use super::greedy::Greedy;
use super::segments::Segments;
use crate::model::job::Time;
use crate::search::limits::{Limits, Monitor, Stop};

/// Rounds grow from a tenth of a millisecond, for shops that are proved at once, to some milliseconds.
const FIRST_ROUND: u64 = 1 << 15;
const LONGEST_ROUND: u64 = 1 << 22;
/// Passes shorter than this are not worth dividing among threads.
const STEPS_ALONE: u64 = 1 << 16;
/// The greedy search has had its chance after this many iterations for each job.
const ITERATIONS_PER_JOB: u64 = 50;
/// It has stalled once it has run this many times as long as it took to find the best order.
const STALLED_AFTER: u64 = 3;

pub struct Crew<'a> {
    shop: &'a Segments,
    leader: Greedy<'a>,
    /// Each with its count of iterations.
    helpers: Vec<(Greedy<'a>, u64)>,
    prover: Option<Prover<'a>>,
    pub best: Candidate,
    /// The leader's iterations when `best` was found.
    improved_at: u64,
    round_steps: u64,
}

impl<'a> Crew<'a> {
    /// Builds a first order. There is a thread for the leader and each helper. No order costs less than `bound`.
    pub fn new(
        shop: &'a Segments,
        mut leader: Greedy<'a>,
        helpers: impl Iterator<Item = Greedy<'a>>,
        bound: Time,
        monitor: &mut Monitor,
    ) -> Self {
        leader.construct(monitor);
        let (helpers, best): (Vec<_>, _) = (helpers.map(|helper| (helper, 0)).collect(), leader.best.clone());
        let prover = (shop.job_count <= prover::MOST_JOBS && bound < best.cost && monitor.spend(0).is_ok())
            .then(|| Prover::new(shop, 1 + helpers.len(), bound, best.cost));
        Self { shop, leader, helpers, prover, best, improved_at: 0, round_steps: FIRST_ROUND }
    }

    /// What the exact search has proved about the cost.
    pub fn lower_bound(&self) -> Option<Time> {
        self.prover.as_ref().map(|prover| prover.lower_bound(&self.best))
    }

    pub fn helpers_iterations(&self) -> u64 {
        self.helpers.iter().map(|(_, iterations)| iterations).sum()
    }

    /// The leader works on this thread, under `monitor`, which enforces `limits`.
    pub fn run_round(&mut self, limits: &Limits, monitor: &mut Monitor) -> Result<(), Stop> {
        let (cost, steps) = (self.best.cost, self.round_steps);
        let exact_steps = steps * self.exact_percentage(monitor.nodes()) / 100;
        let steps_alone = exact_steps.min(STEPS_ALONE);
        if let Some(prover) = &mut self.prover {
            prover.search_alone(&mut self.best, steps_alone, monitor)?;
            if prover.lower_bound(&self.best) == self.best.cost {
                return Ok(());
            }
        }
        let shift =
            Shift { steps: steps - steps_alone, exact_steps: exact_steps - steps_alone, best: &self.best };
        let mut walkers = self.prover.iter_mut().flat_map(Prover::share_work);
        let (leaders_walker, left) = (walkers.next(), limits.left_after(monitor.elapsed()));
        let ending = std::thread::scope(|scope| {
            for (helper, iterations) in &mut self.helpers {
                let limits = left.clone().nodes(limits.nodes.map(|limit| limit.saturating_sub(*iterations)));
                let walker = walkers.next();
                if limits.nodes != Some(0) {
                    scope.spawn(move || {
                        let mut monitor = Monitor::new(&limits, None);
                        // The leader meets the same limits, and reports them.
                        let _ = shift.work(helper, walker, &mut monitor);
                        *iterations += monitor.nodes();
                    });
                }
            }
            shift.work(&mut self.leader, leaders_walker, monitor)
        });
        for greedy in std::iter::once(&self.leader).chain(self.helpers.iter().map(|(helper, _)| helper)) {
            if greedy.best.cost < self.best.cost {
                self.best.clone_from(&greedy.best);
            }
        }
        if self.best.cost < cost {
            self.improved_at = monitor.nodes();
        }
        self.round_steps = (steps + steps / 2).min(LONGEST_ROUND);
        ending
    }

    /// The exact search gets little until the greedy search has had its chance, and most once that has stalled.
    fn exact_percentage(&self, iterations: u64) -> u64 {
        if iterations < ITERATIONS_PER_JOB * self.shop.job_count as u64 {
            8
        } else if iterations < STALLED_AFTER * self.improved_at {
            50
        } else {
            85
        }
    }
}

/// What each thread is to do in a round.
#[derive(Clone, Copy)]
struct Shift<'a> {
    steps: u64,
    exact_steps: u64,
    best: &'a Candidate,
}

impl Shift<'_> {
    /// Leaves the best order that it knows with `greedy`, even if a limit intervenes.
    fn work(
        self,
        greedy: &mut Greedy,
        walker: Option<&mut Walker>,
        monitor: &mut Monitor,
    ) -> Result<(), Stop> {
        let (pause_at, mut best) = (monitor.work() + self.steps, self.best.clone());
        let ending = walker.map_or(Ok(()), |walker| walker.resume(&mut best, self.exact_steps, monitor));
        greedy.adopt(&best);
        ending?;
        while monitor.work() < pause_at {
            monitor.visit_node()?;
            greedy.iterate(monitor)?;
        }
        Ok(())
    }
}
