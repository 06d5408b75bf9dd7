//! What the rest of each chain would cost if it had the machine to itself, but paid for its time.
//!
//! Each link has rows of the cells around its present place. A dynamic program fills them from the end
//! of the chain, and so batches its jobs as suits them best.

use std::array::from_fn;

use super::chains::{Chains, Link};
use super::prices::{AHEAD, Prices, REACH};
use crate::search::planner::local::batches::strip::Strip;

const ROW: usize = 2 * REACH;
/// What a broken limit costs for each unit of time, in weights of a typical job.
const PENALTY: f32 = 1000.0;
/// Two times to begin a batch are both worth having if they differ by less than this share of a changeover.
const INDIFFERENCE: f32 = 0.2;

type Row = [f32; ROW];

pub(super) struct Forecast {
    pub prices: Prices,
    /// By link: the first cell of its rows.
    first_cells: Vec<u32>,
    /// From the last link backwards.
    rows: Vec<Rows>,
    /// The cost of the chain from the link that was filled last, if the one before it has just ended.
    onward: Row,
}

struct Rows {
    /// What the chain from this link on costs if the machine is elsewhere, above the least that it can.
    waiting: Row,
    /// What it adds to that to begin a batch within this cell, after a typical changeover.
    regrets: Row,
    /// What it adds to that if the link has just ended, apart from its own cost.
    gains: Row,
    /// By how much the least exceeds that of the next link.
    least: f32,
}

impl Forecast {
    /// The work of a link's rows, and of looking ahead along one chain.
    pub const LINK_WORK: usize = 8000;
    pub const CHAIN_WORK: usize = 6;

    /// It has no rows until it has [grown](Self::grow).
    pub fn new(chains: &Chains, prices: Prices) -> Self {
        let first_cell = |link: &Link| prices.cell_of(link.end).0.saturating_sub(REACH) as u32;
        let first_cells = chains.links.iter().map(first_cell).collect();
        Self { prices, first_cells, rows: Vec::with_capacity(chains.links.len()), onward: [0.0; ROW] }
    }

    /// Fills the rows of one more link. Returns false if there is none.
    pub fn grow(&mut self, strip: &Strip, chains: &Chains) -> bool {
        let Some(number) = (chains.links.len() - self.rows.len()).checked_sub(1) else { return false };
        let ended =
            Rows { waiting: [0.0; ROW], regrets: [f32::INFINITY; ROW], gains: [0.0; ROW], least: 0.0 };
        let rows;
        (rows, self.onward) = match chains.links[number].is_job() {
            true => self.rows_of_job(strip, chains, number),
            false => (ended, [0.0; ROW]),
        };
        self.rows.push(rows);
        true
    }

    /// Also returns the next `onward`.
    fn rows_of_job(&self, strip: &Strip, chains: &Chains, number: usize) -> (Rows, Row) {
        let Link { order, weight, deadline, chain, .. } = chains.links[number];
        let (onward, penalty) = (&self.onward, PENALTY * strip.typical.weight);
        let (first, cell, chain) = (self.first_cells[number] as usize, self.prices.cell, usize::from(chain));
        let (prices, begins) = (&self.prices.of_cells[first..first + ROW], self.prices.time_of(first));
        let behind = first as f32 - self.first_cells[number + 1] as f32;
        let after = shifted(onward, behind + order.duration / cell);
        let mut starting: Row = from_fn(|at| {
            let end = begins + at as i32 as f32 * cell + order.duration;
            let own = weight * strip.tariff(end - order.due) + penalty * (end - deadline).max(0.0);
            own + order.duration * prices[at] + after[at]
        });
        let released = (((order.release - begins) / cell).ceil() as usize).clamp(AHEAD, ROW - 1);
        (0..released).rev().for_each(|at| starting[at] = starting[at + 1] + prices[at] * cell);

        let toll = (chains.typical + chains.entry[chain] + chains.exit[chain]).max(0.0);
        let started = shifted(&starting, chains.typical / cell);
        let entering: Row = from_fn(|at| toll * prices[at] + started[at]);
        let (mut waiting, mut least) = ([0.0; ROW], f32::INFINITY);
        for at in (AHEAD..ROW).rev() {
            least = soft_least(least, entering[at], INDIFFERENCE * chains.typical * prices[at]);
            waiting[at] = least;
        }
        waiting[..AHEAD].fill(least);

        let overdue = |at: usize| penalty * cell * at.saturating_sub(ROW - 2 * AHEAD) as i32 as f32;
        let regret = |at: usize| entering[at] - waiting[at];
        let (ended, above_least): (_, Row) =
            (shifted(onward, behind), from_fn(|at| waiting[at] - least + overdue(at)));
        let mut regrets: Row = from_fn(|at| regret(at).min(regret((at + 1).min(ROW - 1))));
        regrets[..AHEAD - 2].fill(f32::INFINITY);
        let gains = from_fn(|at| ended[at] - least - above_least[at] + chains.exit[chain] * prices[at]);

        let own = strip.changeover(order.setting, order.setting).min(ROW as f32 * cell);
        let staying = shifted(&starting, own / cell);
        let onward = from_fn(|at| waiting[at].min(own * prices[at] + staying[at]) - least);
        (Rows { waiting: above_least, regrets, gains, least }, onward)
    }

    /// From a cell on: `settled`, and what the time since then and the chains from these links on cost.
    pub fn ahead(&self, settled: f32, heads: &[u16], cell: usize) -> [f32; AHEAD] {
        let mut sums = self.prices.spent_ahead(cell).map(|spent| settled + spent);
        for &head in heads {
            sums.iter_mut()
                .zip(self.waiting(usize::from(head), cell))
                .for_each(|(sum, waiting)| *sum += waiting);
        }
        sums
    }

    /// From this cell on. A row begins with equal cells, which stand for all before it.
    #[inline]
    pub fn waiting(&self, link: usize, cell: usize) -> &[f32] {
        &self.rows(link).waiting[self.place(link, cell).min(ROW - AHEAD)..][..AHEAD]
    }

    #[inline]
    pub fn regret(&self, link: usize, cell: usize) -> f32 {
        self.rows(link).regrets[self.place(link, cell).min(ROW - 1)]
    }

    /// In this cell and the next; `None` if the link may not move so far forward.
    #[inline]
    pub fn gains(&self, link: usize, cell: usize) -> Option<&[f32]> {
        Some(self.place(link, cell))
            .filter(|&at| at >= AHEAD)
            .map(|at| &self.rows(link).gains[at.min(ROW - 2)..][..2])
    }

    #[inline]
    pub fn least(&self, link: usize) -> f32 {
        self.rows(link).least
    }

    #[inline]
    fn rows(&self, link: usize) -> &Rows {
        &self.rows[self.rows.len() - 1 - link]
    }

    #[inline]
    fn place(&self, link: usize, cell: usize) -> usize {
        cell.saturating_sub(self.first_cells[link] as usize)
    }
}

/// The values so many cells later. Those beyond an end are as at that end.
fn shifted(row: &Row, cells: f32) -> Row {
    let cells = cells.clamp(-(ROW as f32), ROW as f32);
    let (from, share) = ((ROW as f32 + cells.floor()) as usize, cells - cells.floor());
    let mut padded = [row[ROW - 1]; 3 * ROW + 1];
    padded[..ROW].fill(row[0]);
    padded[ROW..2 * ROW].copy_from_slice(row);
    let padded = &padded[from..=from + ROW];
    from_fn(|at| between(&padded[at..], share))
}

/// A share of the way from the first value to the second.
#[inline]
pub(super) fn between(values: &[f32], share: f32) -> f32 {
    values[0] + share * (values[1] - values[0])
}

/// A little below the lesser if the two are within `width`.
#[inline]
fn soft_least(one: f32, other: f32, width: f32) -> f32 {
    if other >= one + width {
        return one;
    }
    let overlap = (width - (one - other).abs()).max(0.0);
    one.min(other) - overlap * overlap * (0.25 / width)
}
