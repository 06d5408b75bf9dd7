//! What a picture of a search tree says of each node, whichever program draws it.

use noidle::{Branch, CutReason, Side, Time, TreeNode};

use crate::report::content::Content;
use crate::text::{counted, listed, shortened};

/// A picture holds no more nodes than this.
const MOST_NODES: usize = 200;
/// A longer order shows only its ends and those of its block.
const MOST_JOBS: usize = 20;

pub struct Token {
    pub text: String,
    pub is_in_block: bool,
    pub is_end: bool,
}

pub struct NodeView {
    pub parent: Option<usize>,
    pub arc: String,
    pub order: Vec<Token>,
    pub value: String,
    /// Its bound, if it has one, and the best value once it has been visited.
    pub standing: String,
    /// Whether it is the first of the best.
    pub is_best: bool,
    /// A line for each reason for which children were cut.
    pub cuts: Vec<String>,
}

pub struct TreeView {
    pub caption: String,
    pub nodes: Vec<NodeView>,
}

pub const KEY: &str = "The block is underlined, with its ends in bold. An arc names the job shifted: ← to the block's front, \
     → to its back.";

impl TreeView {
    pub fn new(report: &Content) -> Self {
        let all = report.tree.as_ref().map_or(&[][..], |tree| tree.nodes());
        let has_more = all.len() > MOST_NODES || report.tree.as_ref().is_some_and(|tree| tree.is_truncated());
        let shown = &all[..all.len().min(MOST_NODES)];
        let best = (0..all.len()).min_by_key(|&index| all[index].objective);
        let size = counted(shown.len(), "node");
        let size = if has_more { format!("cut off after the first {size}") } else { size };
        let (scale, mut so_far) = (&report.context.scale, Time::MAX);
        let mut standing = |node: &TreeNode| {
            so_far = so_far.min(node.objective);
            let bound = node.lower_bound.map(|bound| format!("bound {}, ", scale.length(bound)));
            format!("{}best so far {}", bound.unwrap_or_default(), scale.length(so_far))
        };
        let nodes = shown.iter().enumerate().map(|(index, node)| NodeView {
            standing: standing(node),
            parent: node.parent,
            arc: node.branch.map(|branch| shift(report, branch)).unwrap_or_default(),
            order: order(report, node),
            value: report.context.scale.length(node.objective),
            is_best: best == Some(index),
            cuts: cuts(report, node),
        });
        Self {
            caption: format!("{}: the search tree, {size}", shortened(&report.context.label, 60)),
            nodes: nodes.collect(),
        }
    }
}

fn name(report: &Content, job: usize) -> String {
    shortened(&report.context.jobs.get(job), 12)
}

fn shift(report: &Content, branch: Branch) -> String {
    if branch.side == Side::Front {
        format!("←{}", name(report, branch.job))
    } else {
        format!("{}→", name(report, branch.job))
    }
}

fn order(report: &Content, node: &TreeNode) -> Vec<Token> {
    let (path, count) = (node.critical_path, node.order.len());
    let is_shown = |position: usize| {
        count <= MOST_JOBS
            || [0, path.entry, path.exit, count - 1].iter().any(|mark| mark.abs_diff(position) <= 1)
    };
    let tokens =
        (0..count).filter(|&position| is_shown(position) || is_shown(position - 1)).map(|position| Token {
            text: if is_shown(position) { name(report, node.order[position]) } else { "…".into() },
            is_in_block: path.contains(position),
            is_end: position == path.entry || position == path.exit,
        });
    tokens.collect()
}

fn cuts(report: &Content, node: &TreeNode) -> Vec<String> {
    let mut groups: Vec<(CutReason, Vec<Branch>)> = Vec::new();
    for cut in &node.cuts {
        match groups.iter_mut().find(|(reason, _)| *reason == cut.reason) {
            Some((_, branches)) => branches.push(cut.branch),
            None => groups.push((cut.reason, vec![cut.branch])),
        }
    }
    let at = |position: usize| name(report, node.order[position]);
    let line = |(reason, branches): (CutReason, Vec<Branch>)| {
        let reason = match reason {
            CutReason::Release => format!("later release than {}", at(node.critical_path.entry)),
            CutReason::Delivery => format!("longer delivery than {}", at(node.critical_path.exit)),
            CutReason::Bound(bound) => format!("bound {} cannot beat the best", report.context.scale.length(bound)),
            _ => "contradiction of an earlier shift".to_owned(),
        };
        format!("cut {}: {reason}", listed(branches.into_iter().map(|branch| shift(report, branch))))
    };
    groups.into_iter().map(line).collect()
}
