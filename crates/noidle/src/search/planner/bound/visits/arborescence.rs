//! The cheapest choice of one arc into each node by which node 0 reaches them all, by Edmonds's method in O(nodes²).
//!
//! Each node takes its cheapest arc, and that cost comes off all the arcs into it. A cycle of such arcs becomes one
//! *group*, which then does the same.

/// Twice this does not overflow.
pub(super) const NO_ARC: i64 = 1 << 61;

#[derive(Clone, Copy, PartialEq)]
enum State {
    New,
    OnPath,
    Reached,
}

/// The first groups are the nodes.
#[derive(Clone, Copy, Default)]
struct Group {
    /// The index of its arc, and the group that it became a part of.
    arc: usize,
    whole: usize,
}

/// `costs` has a row for each node, of the arcs into it. Returns the cost, and by node where its arc comes from; `None`
/// if a node cannot be reached.
pub(super) fn cheapest(nodes: usize, costs: Vec<i64>) -> Option<(i64, Vec<usize>)> {
    let mut table = Table { nodes, arcs: (0..costs.len() as u32).collect(), costs };
    let (mut groups, mut total) = (vec![Group::default(); nodes], 0);
    // A group lives in the row and the column of one of its nodes.
    let (mut residents, mut states) = (Vec::from_iter(0..nodes), vec![State::New; nodes]);
    states[0] = State::Reached;
    for start in 1..nodes {
        let mut path = Vec::from_iter((states[start] == State::New).then_some(start));
        while let Some(&to) = path.last() {
            states[to] = State::OnPath;
            let (from, cost) = table.take_cheapest_into(to)?;
            (groups[residents[to]].arc, total) = (table.arcs[to * nodes + from] as usize, total + cost);
            match states[from] {
                State::New => path.push(from),
                State::Reached => path.drain(..).for_each(|node| states[node] = State::Reached),
                State::OnPath => {
                    let whole = groups.len();
                    groups.push(Group::default());
                    while let Some(part) = path.pop_if(|&mut last| last != from) {
                        groups[residents[part]].whole = whole;
                        table.merge(part, from);
                    }
                    groups[std::mem::replace(&mut residents[from], whole)].whole = whole;
                }
            }
        }
    }
    Some((total, sources(nodes, &groups)))
}

/// A group's arc takes the place of those of the parts that it enters.
fn sources(nodes: usize, groups: &[Group]) -> Vec<usize> {
    let (mut sources, mut is_entered) = (vec![0; nodes], vec![false; groups.len()]);
    for group in (1..groups.len()).rev() {
        if !is_entered[group] {
            let mut part = groups[group].arc / nodes;
            sources[part] = groups[group].arc % nodes;
            while part != group {
                is_entered[part] = true;
                part = groups[part].whole;
            }
        }
    }
    sources
}

/// The cheapest arc between each two groups: what is left of its cost, and its index.
struct Table {
    nodes: usize,
    costs: Vec<i64>,
    arcs: Vec<u32>,
}

impl Table {
    /// Where it comes from, and its cost.
    fn take_cheapest_into(&mut self, to: usize) -> Option<(usize, i64)> {
        let row = &mut self.costs[to * self.nodes..][..self.nodes];
        row[to] = NO_ARC;
        let least = row.iter().copied().min().filter(|&least| least < NO_ARC)?;
        let from = row.iter().position(|&cost| cost == least)?;
        row.iter_mut().for_each(|cost| *cost = if *cost < NO_ARC { *cost - least } else { NO_ARC });
        Some((from, least))
    }

    fn merge(&mut self, part: usize, whole: usize) {
        let nodes = self.nodes;
        (0..nodes).for_each(|from| self.keep_cheaper(part * nodes + from, whole * nodes + from));
        (0..nodes).for_each(|to| self.keep_cheaper(to * nodes + part, to * nodes + whole));
    }

    #[inline(always)]
    fn keep_cheaper(&mut self, gone: usize, kept: usize) {
        let cost = std::mem::replace(&mut self.costs[gone], NO_ARC);
        if cost < self.costs[kept] {
            (self.costs[kept], self.arcs[kept]) = (cost, self.arcs[gone]);
        }
    }
}
