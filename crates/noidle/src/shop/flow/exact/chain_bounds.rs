//! Bounds the makespans of the chains, for every open job fixed at either end. O(nm) a node.
//!
//! For each of its machines, a chain takes at least the time to clear the front, the open work, and
//! the time from there through the back.

use std::ops::Range;

use super::end::End;
use crate::model::job::Time;
use crate::shop::flow::segments::{Segments, advance};

pub struct ChainBounds<'a> {
    shop: &'a Segments,
    /// Each chain's machines, and where they begin in a state.
    chains: Vec<(Range<usize>, usize)>,
    /// For each depth and end, the time that each chain's machines need for the jobs fixed there.
    states: Vec<[Vec<Time>; 2]>,
    open_loads: Vec<Time>,
    scratch: Vec<Time>,
}

impl<'a> ChainBounds<'a> {
    pub fn new(shop: &'a Segments) -> Self {
        let mut width = 0;
        let placed = shop.chains.iter().map(|machines| {
            width += machines.len();
            (machines.clone(), width - machines.len())
        });
        Self {
            shop,
            chains: placed.collect(),
            states: vec![[vec![0; width], vec![0; width]]; shop.job_count + 1],
            open_loads: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// The work of bounding one job, in the monitor's steps.
    pub fn steps_per_job(&self) -> usize {
        2 * self.states[0][0].len()
    }

    /// Fixes a job below the node at `depth`.
    pub fn fix(&mut self, depth: usize, job: u32, end: End) {
        let (above, below) = self.states.split_at_mut(depth + 1);
        for (machines, place) in &self.chains {
            let (times, places) = (&self.shop.times(job)[machines.clone()], *place..place + machines.len());
            for (state, parent) in below[0].iter_mut().zip(&above[depth]) {
                state[places.clone()].copy_from_slice(&parent[places.clone()]);
            }
            pass(&mut below[0][end as usize][places], times, end);
        }
    }

    /// Adds to the bound of each open job at each end.
    pub fn add_to_children(&mut self, depth: usize, open: &[u32], bounds: &mut [[Time; 2]]) {
        let Self { shop, chains, states, open_loads, scratch } = self;
        for (machines, place) in chains.iter() {
            let times = |job: u32| &shop.times(job)[machines.clone()];
            let state = |end: End| &states[depth][end as usize][*place..][..machines.len()];
            open_loads.clear();
            open_loads.resize(machines.len(), 0);
            for &job in open {
                open_loads.iter_mut().zip(times(job)).for_each(|(load, time)| *load += time);
            }
            for (&job, bounds) in open.iter().zip(&mut *bounds) {
                for end in End::BOTH {
                    state(end).clone_into(scratch);
                    pass(scratch, times(job), end);
                    let open_work = open_loads.iter().zip(times(job)).map(|(load, time)| load - time);
                    let paths = scratch.iter().zip(open_work).zip(state(end.opposite()));
                    bounds[end as usize] +=
                        paths.map(|((near, work), far)| near + work + far).max().unwrap_or(0);
                }
            }
        }
    }
}

/// Passes one more job through a chain. From the back, the machines are met in reverse.
fn pass(state: &mut [Time], times: &[Time], end: End) {
    match end {
        End::Front => advance(state.iter_mut(), times.iter()),
        End::Back => advance(state.iter_mut().rev(), times.iter().rev()),
    }
}
