//! The paths that have placed the same number of jobs, each with what its future is forecast to cost.

use std::array::from_fn;

use super::chains::Chains;
use super::forecast::Forecast;
use super::prices::AHEAD;
use super::row::interpolated;
use super::steps::Step;
use super::trail::{Mark, Trail};

/// A node looks ahead anew when it has fewer cells than this left.
const LEAST_AHEAD: usize = 3;

/// The end of a path.
#[derive(Clone, Copy)]
pub(super) struct Node {
    /// From the cell `base` on: the whole cost, if that were the time and the machine set up for nothing.
    ahead: [f32; AHEAD],
    base: u32,
    /// What its jobs cost.
    pub paid: f64,
    pub step: Step,
}

impl Node {
    /// Its whole cost at a share of a cell; `None` if it has not looked so far ahead.
    #[inline]
    pub fn cost_at(&self, (cell, share): (usize, f32)) -> Option<f32> {
        let lane = cell - self.base as usize;
        Some(interpolated(self.ahead.get(lane..lane + 2)?, share))
    }
}

#[derive(Default)]
pub(super) struct Beam {
    pub nodes: Vec<Node>,
    /// By node and chain: the next link.
    heads: Vec<u16>,
    chain_count: usize,
    pub paths: Vec<Mark>,
    /// Estimates are kept as differences from this, so that a float holds them well.
    pub zero: f64,
}

impl Beam {
    /// The empty path, on a machine that is free at this time. It is yet to [look ahead](Self::look_ahead).
    pub fn root(free: f32, chains: &Chains) -> Self {
        let (heads, step) = (chains.firsts.clone(), Step { end: free, ..Step::default() });
        let nodes = vec![Node { ahead: [0.0; AHEAD], base: 0, paid: 0.0, step }];
        Self { nodes, chain_count: heads.len(), heads, paths: vec![Trail::START], zero: 0.0 }
    }

    /// Takes in a new forecast, and returns the work done.
    pub fn look_ahead(&mut self, forecast: &Forecast) -> usize {
        let cell = |node: &Node| forecast.prices.cell_of(node.step.end).0;
        let (least, ahead) = forecast.ahead(self.heads(0), cell(&self.nodes[0]));
        self.zero = self.nodes[0].paid + least + f64::from(ahead[0]);
        for node in 0..self.nodes.len() {
            self.nodes[node] = self.rebased(node, cell(&self.nodes[node]), forecast);
        }
        Forecast::CHAIN_WORK * self.heads.len()
    }

    /// A node as it looks ahead from this cell.
    pub fn rebased(&self, node: usize, cell: usize, forecast: &Forecast) -> Node {
        let ((least, ahead), node) = (forecast.ahead(self.heads(node), cell), self.nodes[node]);
        let settled = (node.paid + least - self.zero) as f32;
        Node { ahead: ahead.map(|cost| settled + cost), base: cell as u32, ..node }
    }

    /// The mean time at which the paths end.
    pub fn now(&self) -> f32 {
        let total: f64 = self.nodes.iter().map(|node| f64::from(node.step.end)).sum();
        (total / self.nodes.len() as f64) as f32
    }

    /// By link: the share of the paths in which it is next in its chain.
    pub fn census(&self, link_count: usize) -> Vec<f32> {
        let (mut shares, share) = (vec![0.0; link_count], 1.0 / self.nodes.len() as f32);
        self.heads.iter().for_each(|&head| shares[usize::from(head)] += share);
        shares
    }

    #[inline]
    pub fn heads(&self, node: usize) -> &[u16] {
        &self.heads[node * self.chain_count..][..self.chain_count]
    }

    pub fn best_path(&self) -> Option<Mark> {
        let ends = self.nodes.iter().map(|node| node.step.estimate).zip(&self.paths);
        ends.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, &path)| path)
    }

    /// Becomes the ends of these steps from `parents`, and returns the work done.
    pub fn follow(
        &mut self,
        parents: &Self,
        steps: &[Step],
        chains: &Chains,
        forecast: &Forecast,
        trail: &mut Trail,
    ) -> usize {
        let best = steps.iter().map(|step| step.estimate).fold(f32::INFINITY, f32::min);
        let mut work = (70 + parents.chain_count / 8) * steps.len();
        (self.chain_count, self.zero) = (parents.chain_count, parents.zero + f64::from(best));
        self.nodes.clear();
        self.heads.clear();
        self.paths.clear();
        for &step in steps {
            let (parent, number) = (step.parent as usize, usize::from(step.link));
            let (mut node, heads, link) =
                (parents.nodes[parent], parents.heads(parent), &chains.links[number]);
            let cell = forecast.prices.cell_of(step.end).0;
            if cell + LEAST_AHEAD > node.base as usize + AHEAD {
                node = parents.rebased(parent, cell, forecast);
                work += Forecast::CHAIN_WORK * heads.len();
            }
            let [before, after] = [number, number + 1].map(|link| forecast.waiting(link, node.base as usize));
            let change = step.cost - forecast.least(number) - best;
            let ahead = from_fn(|lane| node.ahead[lane] - before[lane] + after[lane] + change);
            self.nodes.push(Node { ahead, paid: node.paid + f64::from(step.cost), step, ..node });
            let own = self.heads.len() + usize::from(link.chain);
            self.heads.extend_from_slice(heads);
            self.heads[own] += 1;
            self.paths.push(trail.extend(parents.paths[parent], link.position));
        }
        trail.shed(&mut self.paths);
        work
    }
}
