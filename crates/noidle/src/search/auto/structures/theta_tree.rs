//! Vilím's trees: the earliest end of a changing set of jobs, in O(log n) a change.
//!
//! Leaves are jobs in release order. A set cannot end before `release(j) + work released from j on`
//! for any of its jobs `j`, and the greatest such value combines from the two halves of a node.

use super::refill;
use crate::Time;
use crate::search::auto::windows::FOREVER;

pub trait Summary: Copy {
    const EMPTY: Self;
    fn join(left: Self, right: Self) -> Self;
}

/// The work and the earliest end of the jobs below a node.
#[derive(Clone, Copy)]
pub struct Theta {
    pub work: Time,
    pub end: Time,
}

impl Theta {
    pub fn job(release: Time, duration: Time) -> Self {
        Self { work: duration, end: release + duration }
    }
}

impl Summary for Theta {
    const EMPTY: Self = Self { work: 0, end: -FOREVER };

    #[inline]
    fn join(left: Self, right: Self) -> Self {
        Self { work: left.work + right.work, end: right.end.max(left.end + right.work) }
    }
}

/// As [`Theta`], and the greatest values that adding any one optional job can give.
#[derive(Clone, Copy)]
pub struct ThetaLambda {
    pub required: Theta,
    pub with_one_more: Theta,
}

impl Summary for ThetaLambda {
    const EMPTY: Self = Self { required: Theta::EMPTY, with_one_more: Theta::EMPTY };

    #[inline]
    fn join(left: Self, right: Self) -> Self {
        let from_left = Theta::join(left.with_one_more, right.required);
        let from_right = Theta::join(left.required, right.with_one_more);
        Self {
            required: Theta::join(left.required, right.required),
            with_one_more: Theta {
                work: from_left.work.max(from_right.work),
                end: from_left.end.max(from_right.end),
            },
        }
    }
}

pub struct Tree<S> {
    /// Node `k` has children `2k` and `2k + 1`; the leaves are the second half.
    nodes: Vec<S>,
}

impl<S> Default for Tree<S> {
    fn default() -> Self {
        Self { nodes: Vec::new() }
    }
}

impl<S: Summary> Tree<S> {
    pub fn clear(&mut self, leaves: usize) {
        refill(&mut self.nodes, 2 * leaves.next_power_of_two(), S::EMPTY);
    }

    pub fn build(&mut self, leaves: impl ExactSizeIterator<Item = S>) {
        self.clear(leaves.len());
        let first_leaf = self.nodes.len() / 2;
        self.nodes[first_leaf..].iter_mut().zip(leaves).for_each(|(node, leaf)| *node = leaf);
        for node in (1..first_leaf).rev() {
            self.nodes[node] = S::join(self.nodes[2 * node], self.nodes[2 * node + 1]);
        }
    }

    /// The work that one change costs.
    pub fn depth(&self) -> usize {
        self.nodes.len().ilog2() as usize
    }

    pub fn root(&self) -> S {
        self.nodes[1]
    }

    pub fn leaf(&self, leaf: usize) -> S {
        self.nodes[self.nodes.len() / 2 + leaf]
    }

    #[inline]
    pub fn set(&mut self, leaf: usize, summary: S) {
        let mut node = self.nodes.len() / 2 + leaf;
        self.nodes[node] = summary;
        while node > 1 {
            node /= 2;
            self.nodes[node] = S::join(self.nodes[2 * node], self.nodes[2 * node + 1]);
        }
    }

    /// The root as it would be if this leaf were empty.
    pub fn root_without(&self, leaf: usize) -> S {
        let (mut node, mut summary) = (self.nodes.len() / 2 + leaf, S::EMPTY);
        while node > 1 {
            let sibling = self.nodes[node ^ 1];
            summary = if node % 2 == 0 { S::join(summary, sibling) } else { S::join(sibling, summary) };
            node /= 2;
        }
        summary
    }
}

impl Tree<ThetaLambda> {
    /// The optional leaf that gives the root's `with_one_more.end`, which must exceed `required.end`.
    pub fn latest_optional_leaf(&self) -> usize {
        let (mut node, mut follows_end) = (1, true);
        while node < self.nodes.len() / 2 {
            let (left, right) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
            let wanted = self.nodes[node].with_one_more;
            let from_left = Theta::join(left.with_one_more, right.required);
            let goes_left = if !follows_end {
                from_left.work == wanted.work
            } else if right.with_one_more.end == wanted.end {
                false
            } else {
                follows_end = from_left.end == wanted.end;
                follows_end
            };
            node = 2 * node + usize::from(!goes_left);
        }
        node - self.nodes.len() / 2
    }
}
