//! A record of the nodes that the block algorithm or Carlier's visits.

use crate::{CriticalPath, Time};

/// The end of the block to which a job is shifted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Ahead of the other jobs: to the paper's position `a`.
    Front,
    /// Behind the other jobs: to the paper's position `b`.
    Back,
}

/// The decision that leads from a node to a child.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Branch {
    /// The index of the job shifted.
    pub job: usize,
    /// Where it goes.
    pub side: Side,
}

/// Why a child was not visited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CutReason {
    /// The job is released later than the job at `a`.
    Release,
    /// The job's delivery takes longer than that of the job at `b`.
    Delivery,
    /// The order relation would have a cycle.
    Contradiction,
    /// The child's lower bound, given here, is no better than the best schedule so far.
    Bound(Time),
}

/// A child that was not visited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cut {
    /// The decision that would have led to it.
    pub branch: Branch,
    /// Why it was cut.
    pub reason: CutReason,
}

/// A visited node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TreeNode {
    /// The parent's index in [`Tree::nodes`]; `None` at the root.
    pub parent: Option<usize>,
    /// The decision that led here; `None` at the root.
    pub branch: Option<Branch>,
    /// The jobs' indices in running order.
    pub order: Vec<usize>,
    /// The value of that order.
    pub objective: Time,
    /// No order below it has a smaller value. The block algorithm has no such bound.
    pub lower_bound: Option<Time>,
    /// The block or i-block on which the node branches.
    pub critical_path: CriticalPath,
    /// Its children that were cut, in the order in which they were considered.
    pub cuts: Vec<Cut>,
}

/// The first nodes of a search, in visiting order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    nodes: Vec<TreeNode>,
    capacity: usize,
    truncated: bool,
}

impl Tree {
    /// The recorded nodes. A parent comes before its children.
    pub fn nodes(&self) -> &[TreeNode] {
        &self.nodes
    }

    /// Whether the search visited more nodes than were recorded.
    pub fn is_truncated(&self) -> bool {
        self.truncated
    }

    pub(crate) fn new(capacity: usize) -> Self {
        Self { nodes: Vec::new(), capacity, truncated: false }
    }

    /// Records a node, reached from a parent by a branch, if there is room.
    pub(crate) fn visit(
        &mut self,
        from: Option<(usize, Branch)>,
        order: &[u32],
        value: (Time, CriticalPath),
    ) {
        if self.nodes.len() == self.capacity {
            self.truncated = true;
            return;
        }
        let (parent, branch) = from.unzip();
        let order = order.iter().map(|&job| job as usize).collect();
        let (objective, critical_path) = value;
        self.nodes.push(TreeNode {
            parent,
            branch,
            order,
            objective,
            lower_bound: None,
            critical_path,
            cuts: Vec::new(),
        });
    }

    pub(crate) fn bound(&mut self, node: usize, bound: Time) {
        if let Some(node) = self.nodes.get_mut(node) {
            node.lower_bound = Some(bound);
        }
    }

    pub(crate) fn cut(&mut self, parent: usize, branch: Branch, reason: CutReason) {
        if let Some(node) = self.nodes.get_mut(parent) {
            node.cuts.push(Cut { branch, reason });
        }
    }
}
