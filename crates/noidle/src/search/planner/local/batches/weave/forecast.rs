//! What the rest of each chain would cost if it had the machine to itself, but paid for its time.
//!
//! A dynamic program fills each link's rows from the end of its chain, and so batches the jobs as suits
//! them best. Its choices are soft, since a short changeover is not on offer at every time.

use std::array::from_fn;

use super::chains::{Chains, Link};
use super::outlook::Outlook;
use super::prices::{AHEAD, Prices};
use super::row::{REACH, ROW, Row, later, odds_of_other, soft_least};
use super::temper::Factors;
use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::local::tolls::{PERIOD, Tolls};

/// What each unit of time beyond a link's rows costs, in weights of a typical job.
const PENALTY: f32 = 1000.0;
/// A job may have to wait for others, so it begins to cost so many cells before it is due.
const CAUTION: f32 = 0.63;
/// In the spread of the changeovers: the range of those on offer, how far above the typical one a job
/// must go that cannot wait, and the difference within which a batch may either go on or end.
const LUCK: f32 = 0.54;
pub(super) const HASTE: f32 = 0.37;
const INDIFFERENCE: f32 = 0.1;
/// That of the [`Tolls`], in the same unit.
const SOFTNESS: f32 = 0.18;

pub(super) struct Forecast {
    pub prices: Prices,
    pub tolls: Tolls,
    /// As a time.
    caution: f32,
    /// By link: the first cell of its rows, and the least that the chain from there on costs.
    first_cells: Vec<u32>,
    leasts: Vec<f64>,
    outlooks: Vec<Outlook>,
}

/// By cell: how often a link begins a batch if it is waiting, and how often it goes on with one that it can.
pub(super) struct Odds {
    pub enters: Row,
    pub stays: Row,
}

impl Forecast {
    /// The work of a link's rows, and of looking ahead along one chain.
    pub const LINK_WORK: usize = 2500;
    pub const CHAIN_WORK: usize = 4;

    /// Its chains are yet to be [filled](Self::fill).
    pub fn new(chains: &Chains, prices: Prices, factors: Factors) -> Self {
        let first_cell =
            |link: &Link| (prices.cell_of(link.end).0.saturating_sub(REACH) / PERIOD * PERIOD) as u32;
        Self {
            first_cells: chains.links.iter().map(first_cell).collect(),
            leasts: vec![0.0; chains.links.len()],
            outlooks: vec![Outlook::ENDED; chains.links.len()],
            tolls: Tolls::new(
                &chains.followers,
                chains.typical,
                SOFTNESS * chains.spread,
                prices.of_cells.len(),
            ),
            caution: factors.caution * CAUTION * prices.cell,
            prices,
        }
    }

    /// Works out the rows from this link to the end of its chain. It returns their odds, the last link's
    /// first, unless it `is_final` and keeps their outlooks instead.
    #[inline(always)]
    pub fn fill(&mut self, strip: &Strip, chains: &Chains, from: usize, is_final: bool) -> Vec<Odds> {
        let (chain, links) = (usize::from(chains.links[from].chain), chains.jobs_from(from));
        let first = self.first_cell(links.end);
        let ([_, exit], prices) = (self.toll_rows(chain, first), self.prices.row(first));
        let mut onward = from_fn(|at| exit[at] * prices[at]);
        let mut odds = Vec::with_capacity(if is_final { 0 } else { links.len() });
        for number in links.rev() {
            self.fill_link(strip, chains, number, &mut onward, (!is_final).then_some(&mut odds));
        }
        odds
    }

    /// `onward` is what the rest of the chain costs if this link has just ended, and then if the one before has.
    #[inline(always)]
    fn fill_link(
        &mut self,
        strip: &Strip,
        chains: &Chains,
        number: usize,
        onward: &mut Row,
        odds: Option<&mut Vec<Odds>>,
    ) {
        let (link, first, cell) = (&chains.links[number], self.first_cell(number), self.prices.cell);
        let ([entry, exit], prices) =
            (self.toll_rows(usize::from(link.chain), first), self.prices.row(first));
        let behind = first as f32 - self.first_cell(number + 1) as f32;
        let (own, after) =
            (self.own_costs(strip, link, first), later(onward, behind + link.order.duration / cell));
        let starting: Row = from_fn(|at| own[at] + after[at]);

        let started = later(&starting, chains.typical / cell);
        let entering: Row = from_fn(|at| started[at] + chains.typical * prices[at]);
        let hasty = from_fn(|at| entering[at] + (HASTE * chains.spread + entry[at]) * prices[at]);
        let (waiting, enters) = await_luck(&hasty, prices, LUCK * chains.spread);
        let leaving: Row = from_fn(|at| waiting[at] + exit[at] * prices[at]);
        let stayed = later(&starting, link.within / cell);
        let staying: Row = from_fn(|at| stayed[at] + link.within * prices[at]);
        let width = |at: usize| INDIFFERENCE * chains.spread * prices[at];
        if let Some(odds) = odds {
            odds.push(Odds {
                enters,
                stays: from_fn(|at| odds_of_other(leaving[at], staying[at], width(at))),
            });
        } else {
            self.leasts[number] = self.leasts[number + 1] + f64::from(waiting[0]);
            let penalty = PENALTY * strip.typical.weight * cell;
            self.outlooks[number].fill(&waiting, &entering, &later(onward, behind), penalty);
        }
        *onward = from_fn(|at| soft_least(leaving[at], staying[at], width(at)) - waiting[0]);
    }

    /// Those to enter and to leave a chain.
    #[inline(always)]
    fn toll_rows(&self, chain: usize, first: usize) -> [Row; 2] {
        let mut rows = [[0.0; ROW]; 2];
        self.tolls.fill(chain, first, rows.each_mut().map(|row| &mut row[..]));
        rows
    }

    /// What a job's tardiness and its time cost if the machine is ready for it as each cell begins.
    #[inline(always)]
    fn own_costs(&self, strip: &Strip, link: &Link, first: usize) -> Row {
        let &Link { order, weight, deadline, fences: [before, after], .. } = link;
        let (begins, cell) = (self.prices.time_of(first), self.prices.cell);
        let midway = later(self.prices.row(first), order.duration / 2.0 / cell);
        from_fn(|at| {
            let ready = begins + at as i32 as f32 * cell;
            let end = ready.max(order.release) + order.duration;
            let tardiness = -soft_least(0.0, order.due - end, self.caution);
            let straying = strip.typical.weight
                * (before.height * (before.time - end).max(0.0) + after.height * (end - after.time).max(0.0));
            weight * tardiness
                + strip.fine * (end - deadline).max(0.0)
                + (end - ready) * midway[at]
                + straying
        })
    }

    /// The least that the chains from these links on cost, and what they add to it from a cell on.
    pub fn ahead(&self, heads: &[u16], cell: usize) -> (f64, [f32; AHEAD]) {
        let (mut least, mut sums) = (self.prices.spent((cell, 0.0)), self.prices.spent_ahead(cell));
        for head in heads.iter().map(|&head| usize::from(head)) {
            sums.iter_mut().zip(self.waiting(head, cell)).for_each(|(sum, waiting)| *sum += waiting);
            least += self.leasts[head];
        }
        (least, sums)
    }

    /// This and the next two are as in [`Outlook`].
    #[inline]
    pub fn waiting(&self, link: usize, cell: usize) -> &[f32] {
        self.outlooks[link].waiting(self.place(link, cell))
    }

    #[inline]
    pub fn regret(&self, link: usize, cell: usize) -> f32 {
        self.outlooks[link].regret(self.place(link, cell))
    }

    #[inline]
    pub fn gains(&self, link: usize, cell: usize) -> Option<&[f32]> {
        self.outlooks[link].gains(self.place(link, cell))
    }

    /// By how much the chain's least cost from this link on exceeds that from the next.
    #[inline]
    pub fn least(&self, link: usize) -> f32 {
        (self.leasts[link] - self.leasts[link + 1]) as f32
    }

    #[inline]
    pub fn first_cell(&self, link: usize) -> usize {
        self.first_cells[link] as usize
    }

    #[inline]
    pub fn place(&self, link: usize, cell: usize) -> usize {
        cell.saturating_sub(self.first_cell(link))
    }
}

/// What a job costs that may enter at any cell from each on, and how often it does at that cell. `hasty`
/// is what entering costs at worst, and `luck` the most time by which the changeover on offer is shorter.
#[inline(always)]
fn await_luck(hasty: &Row, prices: &Row, luck: f32) -> (Row, Row) {
    let (mut waiting, mut least) = (*hasty, hasty[ROW - 1]);
    // This is `soft_least`, with all that need not wait for the last cell worked out beforehand.
    let bests: Row = from_fn(|at| hasty[at] - luck * prices[at]);
    let bends: Row = from_fn(|at| 0.25 / (luck * prices[at]));
    for at in (AHEAD..ROW - 1).rev() {
        let lead = least - bests[at];
        if lead > 0.0 {
            let share = lead * bends[at];
            least = if share < 0.5 { least - lead * share } else { hasty[at] };
        }
        waiting[at] = least;
    }
    waiting[..AHEAD].fill(least);
    let mut enters = [0.0; ROW];
    (AHEAD..ROW - 1).for_each(|at| enters[at] = odds_of_other(waiting[at + 1], hasty[at], luck * prices[at]));
    enters[ROW - 1] = 1.0;
    (waiting, enters)
}
