//! What the beam needs to know of a chain from one link on, by the place of a cell in the link's rows.

use std::array::from_fn;

use super::prices::AHEAD;
use super::row::{ROW, Row};

#[derive(Clone)]
pub(super) struct Outlook {
    waiting: Row,
    regrets: Row,
    gains: Row,
}

impl Outlook {
    /// That of the link that ends a chain.
    pub const ENDED: Self = Self { waiting: [0.0; ROW], regrets: [f32::INFINITY; ROW], gains: [0.0; ROW] };

    /// From what the chain costs if the link waits, enters after a typical changeover, or has just ended.
    /// A link that is about to leave its row costs `penalty` more for each cell.
    #[inline(always)]
    pub fn fill(&mut self, waiting: &Row, entering: &Row, ended: &Row, penalty: f32) {
        let overdue = |at: usize| penalty * at.saturating_sub(ROW - 2 * AHEAD) as i32 as f32;
        self.waiting = from_fn(|at| waiting[at] - waiting[0] + overdue(at));
        self.gains = from_fn(|at| ended[at] - waiting[0] - self.waiting[at]);
        self.regrets = from_fn(|at| entering[at] - waiting[at]);
        (0..ROW - 1).for_each(|at| self.regrets[at] = self.regrets[at].min(self.regrets[at + 1]));
        self.regrets[..AHEAD - 2].fill(f32::INFINITY);
    }

    /// From this cell on: what the chain costs if the machine is elsewhere, above the least that it can.
    /// A row begins with equal cells, which stand for all before it.
    #[inline]
    pub fn waiting(&self, at: usize) -> &[f32] {
        &self.waiting[at.min(ROW - AHEAD)..][..AHEAD]
    }

    /// What it adds to that to begin a batch within this cell, after a typical changeover.
    #[inline]
    pub fn regret(&self, at: usize) -> f32 {
        self.regrets[at.min(ROW - 1)]
    }

    /// In this cell and the next: what it adds if the link has just ended, apart from its own cost.
    /// `None` if the link may not move so far forward.
    #[inline]
    pub fn gains(&self, at: usize) -> Option<&[f32]> {
        (at >= AHEAD).then(|| &self.gains[at.min(ROW - 2)..][..2])
    }
}
