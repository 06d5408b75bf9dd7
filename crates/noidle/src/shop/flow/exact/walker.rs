//! One thread's share of a pass: depth first, fixing a job at whichever end leaves fewer children.
//!
//! The gain ahead of the open jobs, and behind them, does not depend on their order, so both ends
//! give bounds. A walker can be paused at any node, and can give half of its work to another.

use super::chain_bounds::ChainBounds;
use super::dominance::Dominance;
use super::end::End;
use super::pair_bounds::PairBounds;
use crate::model::job::Time;
use crate::search::limits::{Monitor, Stop};
use crate::shop::flow::candidate::Candidate;
use crate::shop::flow::segments::Segments;

/// What a node costs whatever its size, in the monitor's steps.
const STEPS_PER_NODE: usize = 64;

#[derive(Clone, Copy)]
struct Child {
    bound: Time,
    job: u32,
    /// That of its parent.
    depth: u16,
    end: End,
}

pub struct Walker<'a> {
    pairs: PairBounds,
    chains: ChainBounds<'a>,
    /// Chains have no headroom, so only a shop of pairs has this.
    dominance: Option<Dominance>,
    /// The pass seeks only orders that cost less than this.
    threshold: Time,
    path: Vec<Child>,
    open: Vec<u32>,
    /// The last is visited next. Each is a child of a node on the path.
    unvisited: Vec<Child>,
    /// For each open job, its bound at each end.
    bounds: Vec<[Time; 2]>,
    headroom: Vec<Time>,
    /// The steps spent on this pass.
    steps: u64,
}

impl<'a> Walker<'a> {
    pub fn new(shop: &'a Segments, table_bytes: usize) -> Self {
        assert!(shop.job_count <= usize::from(u16::MAX), "a depth must fit in a child");
        let dominance = || Dominance::new(shop.job_count, shop.pairs.len(), table_bytes);
        Self {
            pairs: PairBounds::new(shop),
            chains: ChainBounds::new(shop),
            dominance: shop.chains.is_empty().then(dominance),
            threshold: 0,
            path: Vec::new(),
            open: shop.jobs().collect(),
            unvisited: Vec::new(),
            bounds: Vec::new(),
            headroom: vec![0; shop.pairs.len()],
            steps: 0,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.unvisited.is_empty()
    }

    pub fn unvisited_count(&self) -> usize {
        self.unvisited.len()
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Joins a new pass, with no work yet. What was dominated under a lower threshold is not now.
    pub fn join_pass(&mut self, threshold: Time) {
        assert!(self.is_idle(), "the last pass is unfinished");
        (self.threshold, self.steps) = (threshold, 0);
        self.dominance.iter_mut().for_each(Dominance::clear);
    }

    /// Takes on the whole tree.
    pub fn take_root(&mut self) {
        self.return_to(0);
        self.expand(self.threshold);
    }

    /// Takes every other unvisited child of a busy walker, which is about half of its work.
    pub fn take_half_from(&mut self, busy: &mut Self) {
        assert!(self.is_idle(), "its own children would lose their path");
        self.return_to(0);
        for &child in &busy.path {
            self.enter(child);
        }
        let mut is_taken = false;
        self.unvisited.extend(busy.unvisited.extract_if(.., |_| {
            is_taken = !is_taken;
            is_taken
        }));
    }

    /// Searches for about `steps`, or until it is idle, and improves `best` on the way.
    pub fn resume(&mut self, best: &mut Candidate, steps: u64, monitor: &mut Monitor) -> Result<(), Stop> {
        let pause_at = monitor.work() + steps;
        while monitor.work() < pause_at
            && let Some(child) = self.unvisited.pop()
        {
            if child.bound < best.cost {
                self.visit(child, best);
                let per_job = 2 * self.pairs.width() + self.chains.steps_per_job();
                let steps = STEPS_PER_NODE + 2 * self.headroom.len() + self.open.len() * per_job;
                self.steps += steps as u64;
                monitor.spend(steps)?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, child: Child, best: &mut Candidate) {
        let (lags, cost_to_beat) = (self.enter(child), self.threshold.min(best.cost));
        if self.open.is_empty() {
            // With no job open, nothing in the bound is an estimate.
            let at = |end| self.path.iter().filter(move |child| child.end == end).map(|child| child.job);
            *best =
                Candidate { order: at(End::Front).chain(at(End::Back).rev()).collect(), cost: child.bound };
        } else if lags < cost_to_beat && !self.is_dominated(lags) {
            self.expand(cost_to_beat);
        }
    }

    fn return_to(&mut self, depth: usize) {
        for child in self.path.drain(depth..) {
            self.pairs.reopen(child.job);
            self.open.push(child.job);
        }
    }

    /// Returns a bound on the sum of the pairs' lags.
    fn enter(&mut self, child: Child) -> Time {
        let depth = usize::from(child.depth);
        self.return_to(depth);
        self.path.push(child);
        let place = self.open.iter().position(|&job| job == child.job).expect("a child's job is open");
        self.open.swap_remove(place);
        self.chains.fix(depth, child.job, child.end);
        self.pairs.fix(depth, child.job, child.end)
    }

    fn is_dominated(&mut self, lags: Time) -> bool {
        self.dominance.as_mut().is_some_and(|dominance| {
            self.pairs.headroom(self.path.len(), &mut self.headroom);
            dominance.covers(&self.open, lags, &self.headroom)
        })
    }

    fn expand(&mut self, cost_to_beat: Time) {
        let depth = self.path.len();
        self.bounds.clear();
        self.bounds.resize(self.open.len(), [0; 2]);
        self.pairs.add_to_children(depth, &self.open, &mut self.bounds);
        self.chains.add_to_children(depth, &self.open, &mut self.bounds);
        let surviving = |end: End| {
            let rooms = self.bounds.iter().map(|bounds| (cost_to_beat - bounds[end as usize]).max(0));
            rooms.fold((0, 0), |(count, sum): (usize, Time), room| {
                (count + usize::from(room > 0), sum.saturating_add(room))
            })
        };
        let end = if surviving(End::Back) < surviving(End::Front) { End::Back } else { End::Front };
        let first = self.unvisited.len();
        let children = self.open.iter().zip(&self.bounds).map(|(&job, bounds)| Child {
            bound: bounds[end as usize],
            job,
            depth: depth as u16,
            end,
        });
        self.unvisited.extend(children.filter(|child| child.bound < cost_to_beat));
        self.unvisited[first..].sort_unstable_by_key(|child| (-child.bound, child.job));
    }
}
