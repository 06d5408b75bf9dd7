//! Branch and bound that fixes jobs at the front or at the back, whichever leaves fewer children.
//!
//! The gain ahead of the open jobs, and behind them, does not depend on their order. So a pair's lag
//! is at least the greatest of the front's, the back's, and that of the open jobs in Johnson's
//! order. A chain takes at least, for each of its machines, the time to clear the front, the open
//! work, and the time from there through the back. The search can be paused at any node.

use super::greedy::Candidate;
use super::johnson::johnson_order;
use super::segments::{Segments, advance};
use crate::Time;
use crate::search::limits::{Monitor, Stop};

/// Sets of jobs are single words.
pub const MOST_JOBS: usize = 64;

const FRONT: usize = 0;
const BACK: usize = 1;

#[derive(Clone, Copy)]
struct Child {
    bound: Time,
    job: u32,
    end: usize,
    depth: usize,
}

pub struct Exact<'a> {
    shop: &'a Segments,
    /// The pairs and then the chains: their machines, and where they begin in a state.
    segments: Vec<(std::ops::Range<usize>, usize)>,
    johnson: Vec<Vec<(u32, Time, Time)>>,
    /// For each depth and end, the time that each segment's machines need for the jobs fixed there.
    states: Vec<[Vec<Time>; 2]>,
    path: Vec<Child>,
    unvisited: Vec<Child>,
    is_started: bool,
    bounds: [[Time; MOST_JOBS]; 2],
    scratch: Vec<Time>,
    open_loads: Vec<Time>,
}

impl<'a> Exact<'a> {
    pub fn new(shop: &'a Segments) -> Self {
        let mut width = 0;
        let ranges =
            shop.pairs.iter().map(|&machine| machine..machine + 2).chain(shop.chains.iter().cloned());
        let placed = ranges.map(|machines| {
            width += machines.len();
            (machines.clone(), width - machines.len())
        });
        Self {
            shop,
            segments: placed.collect(),
            johnson: shop.pairs.iter().map(|&machine| johnson_order(shop, machine, machine + 1)).collect(),
            states: vec![[vec![0; width], vec![0; width]]; shop.job_count + 1],
            path: Vec::new(),
            unvisited: Vec::new(),
            is_started: false,
            bounds: [[0; MOST_JOBS]; 2],
            scratch: Vec::new(),
            open_loads: vec![0; shop.machine_count],
        }
    }

    /// No order costs less than this, unless `best` does.
    pub fn lower_bound(&self, best: &Candidate) -> Option<Time> {
        self.is_started.then(|| self.unvisited.iter().map(|child| child.bound).fold(best.cost, Time::min))
    }

    /// Searches for about `steps`, or to the end, and improves `best` on the way.
    pub fn resume(&mut self, best: &mut Candidate, steps: u64, monitor: &mut Monitor) -> Result<(), Stop> {
        if !std::mem::replace(&mut self.is_started, true) {
            self.expand(best.cost);
        }
        let pause_at = monitor.work() + steps;
        while monitor.work() < pause_at
            && let Some(child) = self.unvisited.pop()
        {
            if child.bound >= best.cost {
                continue;
            }
            self.enter(child);
            if self.path.len() == self.shop.job_count {
                let at = |end| self.path.iter().filter(move |child| child.end == end).map(|child| child.job);
                *best = Candidate { order: at(FRONT).chain(at(BACK).rev()).collect(), cost: child.bound };
            } else {
                self.expand(best.cost);
            }
            monitor.spend(16 + (self.shop.job_count - self.path.len()) * self.states[0][FRONT].len() * 2)?;
        }
        Ok(())
    }

    fn enter(&mut self, child: Child) {
        self.path.truncate(child.depth);
        self.path.push(child);
        let [parent, state] = &mut self.states[child.depth..child.depth + 2] else { unreachable!() };
        state.clone_from_slice(parent);
        for (machines, place) in &self.segments {
            let times = &self.shop.times(child.job)[machines.clone()];
            fix(&mut state[child.end][*place..][..times.len()], times, child.end);
        }
    }

    fn expand(&mut self, cost_to_beat: Time) {
        let (shop, depth) = (self.shop, self.path.len());
        let fixed: u64 = self.path.iter().map(|child| 1 << child.job).sum();
        let open = || shop.jobs().filter(move |job| fixed >> job & 1 == 0);
        self.open_loads.fill(0);
        for job in open() {
            self.open_loads.iter_mut().zip(shop.times(job)).for_each(|(load, time)| *load += time);
            (self.bounds[FRONT][job as usize], self.bounds[BACK][job as usize]) = (0, 0);
        }
        for index in 0..self.segments.len() {
            if index < self.johnson.len() {
                self.add_pair_bounds(index, fixed);
            } else {
                open().for_each(|job| self.add_chain_bounds(index, job));
            }
        }
        let surviving = |end: usize| {
            let bounds =
                open().map(|job| self.bounds[end][job as usize]).filter(|&bound| bound < cost_to_beat);
            bounds.fold((0, 0), |(count, room), bound| (count + 1, room + i128::from(cost_to_beat - bound)))
        };
        let end = if surviving(BACK) < surviving(FRONT) { BACK } else { FRONT };
        let first = self.unvisited.len();
        let children = open().map(|job| Child { bound: self.bounds[end][job as usize], job, end, depth });
        self.unvisited.extend(children.filter(|child| child.bound < cost_to_beat));
        self.unvisited[first..].sort_unstable_by_key(|child| (-child.bound, child.job));
    }

    /// Adds, for each open job and end, the pair's least lag with that job fixed there.
    fn add_pair_bounds(&mut self, pair: usize, fixed: u64) {
        let (machines, place) = self.segments[pair].clone();
        let [front, back] =
            self.states[self.path.len()].each_ref().map(|state| (state[place], state[place + 1]));
        let (first_load, second_load) =
            (self.open_loads[machines.start], self.open_loads[machines.start + 1]);
        let open = || self.johnson[pair].iter().filter(|(job, ..)| fixed >> job & 1 == 0);
        // Makespans of the paths that cross to the second machine in the front or in the back.
        let outside = (front.1 + second_load + back.1).max(front.0 + first_load + back.0);
        let around = front.0 + second_load + back.1;
        let total_gain = first_load - second_load;
        self.scratch.clear();
        let mut suffix = 0;
        for &(_, lead, gain) in open().rev() {
            self.scratch.push(suffix);
            suffix = lead.max(gain + suffix);
        }
        let (mut prefix, mut gained) = (0, 0);
        for (&(job, lead, gain), &suffix) in open().zip(self.scratch.iter().rev()) {
            let others = prefix.max(gained + suffix);
            let lags = [lead.max(gain + others), others.max(total_gain - gain + lead)];
            for end in [FRONT, BACK] {
                self.bounds[end][job as usize] +=
                    outside.max(around + lags[end]) - self.shop.loads[machines.start + 1];
            }
            (prefix, gained) = (prefix.max(gained + lead), gained + gain);
        }
    }

    fn add_chain_bounds(&mut self, chain: usize, job: u32) {
        let (machines, place) = self.segments[chain].clone();
        let (times, state) = (&self.shop.times(job)[machines.clone()], &self.states[self.path.len()]);
        for end in [FRONT, BACK] {
            state[end][place..][..times.len()].clone_into(&mut self.scratch);
            fix(&mut self.scratch, times, end);
            let open_work =
                self.open_loads[machines.clone()].iter().zip(times).map(|(load, time)| load - time);
            let paths = self.scratch.iter().zip(open_work).zip(&state[1 - end][place..]);
            self.bounds[end][job as usize] +=
                paths.map(|((near, work), far)| near + work + far).max().unwrap_or(0);
        }
    }
}

/// Fixes one more job at an end of a segment. From the back, the machines are met in reverse.
fn fix(state: &mut [Time], times: &[Time], end: usize) {
    if end == FRONT {
        advance(state.iter_mut(), times.iter());
    } else {
        advance(state.iter_mut().rev(), times.iter().rev());
    }
}
