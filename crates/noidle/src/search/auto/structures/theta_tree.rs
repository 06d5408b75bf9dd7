//! Vilím's Θ-tree: the earliest end of a changing set of jobs, in O(log n) a change.
//!
//! Leaves are jobs in release order. A set cannot end before `release(j) + work released from j on`
//! for any of its jobs `j`, and the greatest such value combines from the two halves of a node.

use super::refill;
use crate::model::job::Time;
use crate::search::auto::windows::FOREVER;

/// The work and the earliest end of the jobs below a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Theta {
    pub work: Time,
    pub end: Time,
}

impl Theta {
    pub const EMPTY: Self = Self { work: 0, end: -FOREVER };

    pub fn job(release: Time, duration: Time) -> Self {
        Self { work: duration, end: release + duration }
    }

    #[inline]
    fn join(left: Self, right: Self) -> Self {
        Self { work: left.work + right.work, end: right.end.max(left.end + right.work) }
    }
}

#[derive(Default)]
pub struct ThetaTree {
    /// Node `k` has children `2k` and `2k + 1`; the leaves are the second half.
    nodes: Vec<Theta>,
}

impl ThetaTree {
    pub fn clear(&mut self, leaves: usize) {
        refill(&mut self.nodes, 2 * leaves.next_power_of_two(), Theta::EMPTY);
    }

    pub fn build(&mut self, leaves: impl ExactSizeIterator<Item = Theta>) {
        self.clear(leaves.len());
        let first_leaf = self.nodes.len() / 2;
        self.nodes[first_leaf..].iter_mut().zip(leaves).for_each(|(node, leaf)| *node = leaf);
        for node in (1..first_leaf).rev() {
            self.nodes[node] = Theta::join(self.nodes[2 * node], self.nodes[2 * node + 1]);
        }
    }

    /// The work that one change costs.
    pub fn depth(&self) -> usize {
        self.nodes.len().ilog2() as usize
    }

    pub fn earliest_end(&self) -> Time {
        self.nodes[1].end
    }

    pub fn leaf(&self, leaf: usize) -> Theta {
        self.nodes[self.nodes.len() / 2 + leaf]
    }

    #[inline]
    pub fn set(&mut self, leaf: usize, theta: Theta) {
        let mut node = self.nodes.len() / 2 + leaf;
        self.nodes[node] = theta;
        while node > 1 {
            node /= 2;
            self.nodes[node] = Theta::join(self.nodes[2 * node], self.nodes[2 * node + 1]);
        }
    }

    /// The first job from leaf `from` on that, with all the jobs after it, ends after `time`.
    #[inline]
    pub fn first_leaf_ending_after(&self, from: usize, time: Time) -> Option<usize> {
        self.find(1, self.nodes.len() / 2, self.nodes.len() / 2 + from, time)
    }

    fn find(&self, node: usize, width: usize, first_node: usize, time: Time) -> Option<usize> {
        if self.nodes[node].end <= time || (node + 1) * width <= first_node {
            None
        } else if width == 1 {
            Some(node - self.nodes.len() / 2)
        } else {
            self.find(2 * node, width / 2, first_node, time - self.nodes[2 * node + 1].work)
                .or_else(|| self.find(2 * node + 1, width / 2, first_node, time))
        }
    }
}
