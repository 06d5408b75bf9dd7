//! Work for one goal that may take many turns.

use super::effort::Effort;
use crate::search::planner::standing::Standing;

pub(super) struct Errand<Tool> {
    pub tool: Tool,
    /// Of its goal.
    pub rank: usize,
    /// So far.
    pub effort: Effort,
}

impl<Tool> Errand<Tool> {
    pub fn new(tool: Tool, rank: usize) -> Self {
        Self { tool, rank, effort: Effort::default() }
    }
}

/// Those of one search, one at a time.
pub(super) struct Errands<Tool> {
    in_hand: Option<Errand<Tool>>,
    asked: u32,
    for_next_goal: u32,
}

impl<Tool> Errands<Tool> {
    /// One in so many is for the second goal that the search serves.
    pub fn new(for_next_goal: u32) -> Self {
        Self { in_hand: None, asked: 0, for_next_goal }
    }

    /// Until the next turn.
    pub fn put_by(&mut self, errand: Errand<Tool>) {
        self.in_hand = Some(errand);
    }

    /// The one that was put by, unless its goal has been proved since.
    pub fn resume(&mut self, standing: &Standing) -> Option<Errand<Tool>> {
        self.in_hand.take().filter(|errand| standing.is_open(errand.rank))
    }

    /// For a new one, among the ranks of the open goals that the search serves.
    pub fn next_rank(&mut self, ranks: &[usize]) -> Option<usize> {
        self.asked += 1;
        ranks.get(usize::from(self.asked.is_multiple_of(self.for_next_goal))).or(ranks.first()).copied()
    }
}
