//! The living paths of a weave, in layers by the number of jobs that they have placed.

use std::collections::VecDeque;

use super::chains::Chains;
use super::forecast::Forecast;
use super::node::Node;
use crate::search::planner::local::trail::Trail;

pub(super) struct Layer {
    pub nodes: Vec<Node>,
    /// By node and chain: the next link.
    heads: Vec<u16>,
    chain_count: usize,
}

impl Layer {
    fn new(chain_count: usize) -> Self {
        Self { nodes: Vec::new(), heads: Vec::new(), chain_count }
    }

    #[inline]
    pub fn heads(&self, node: usize) -> &[u16] {
        &self.heads[node * self.chain_count..][..self.chain_count]
    }

    /// The mean time at which the paths end.
    pub fn now(&self) -> f32 {
        mean_end(self.nodes.iter())
    }
}

pub(super) struct Beam {
    /// The paths that have placed the fewest jobs, and those with one more, two more and so on.
    pub hindmost: Layer,
    later: VecDeque<Layer>,
    pub trail: Trail,
}

impl Beam {
    /// The empty path, on a machine that is free at this time. It is yet to [look ahead](Self::look_ahead).
    pub fn root(free: f32, chains: &Chains) -> Self {
        let hindmost = Layer {
            nodes: vec![Node::root(free)],
            heads: chains.firsts.clone(),
            chain_count: chains.firsts.len(),
        };
        Self { hindmost, later: VecDeque::new(), trail: Trail::new() }
    }

    fn layers(&self) -> impl Iterator<Item = &Layer> {
        [&self.hindmost].into_iter().chain(&self.later)
    }

    fn len(&self) -> usize {
        self.layers().map(|layer| layer.nodes.len()).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Takes in a new forecast, and returns the work done. Its first path's cost becomes its zero.
    pub fn look_ahead(&mut self, forecast: &Forecast) -> usize {
        let (mut zero, mut work) = (None, 0);
        for layer in [&mut self.hindmost].into_iter().chain(&mut self.later) {
            for (node, heads) in layer.nodes.iter_mut().zip(layer.heads.chunks(layer.chain_count)) {
                let cell = forecast.prices.cell_of(node.step.end).0;
                node.paid -= *zero.get_or_insert_with(|| {
                    let (least, ahead) = forecast.ahead(heads, cell);
                    node.paid + least + f64::from(ahead[0])
                });
                work += node.look_ahead(heads, cell, forecast);
            }
        }
        work
    }

    /// The mean time at which the paths end.
    pub fn now(&self) -> f32 {
        mean_end(self.layers().flat_map(|layer| &layer.nodes))
    }

    /// By link: the share of the paths in which it is next in its chain.
    pub fn census(&self, link_count: usize) -> Vec<f32> {
        let (mut shares, share) = (vec![0.0; link_count], 1.0 / self.len() as f32);
        self.layers().flat_map(|layer| &layer.heads).for_each(|&head| shares[usize::from(head)] += share);
        shares
    }

    /// Adds a path that has placed so many more jobs than the hindmost, and at least one.
    #[inline]
    pub fn add(&mut self, lead: usize, node: Node, heads: &[u16]) {
        while self.later.len() < lead {
            self.later.push_back(Layer::new(heads.len()));
        }
        let layer = &mut self.later[lead - 1];
        layer.nodes.push(node);
        layer.heads.extend_from_slice(heads);
    }

    /// Drops the hindmost paths. The next layer may be empty.
    pub fn move_on(&mut self) {
        self.hindmost = self.later.pop_front().unwrap_or(Layer::new(self.hindmost.chain_count));
        if self.trail.is_overgrown(self.len()) {
            let nodes =
                [&mut self.hindmost].into_iter().chain(&mut self.later).flat_map(|layer| &mut layer.nodes);
            self.trail.shed(nodes.map(|node| &mut node.path).collect());
        }
    }

    /// The choices along the best of the hindmost paths.
    pub fn best_choices(&self) -> Option<Vec<u16>> {
        let nodes = self.hindmost.nodes.iter();
        let best = nodes.min_by(|one, other| one.step.estimate.total_cmp(&other.step.estimate))?;
        Some(self.trail.choices(best.path))
    }
}

fn mean_end<'a>(nodes: impl Iterator<Item = &'a Node>) -> f32 {
    let (total, count) =
        nodes.fold((0.0, 0.0), |(total, count), node| (total + f64::from(node.step.end), count + 1.0));
    (total / count) as f32
}
