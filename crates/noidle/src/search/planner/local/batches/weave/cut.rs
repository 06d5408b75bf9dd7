//! Decides where a path's long batch is cut.
//!
//! It may end after any of several jobs at almost the same cost. A beam that kept all those paths would have room
//! for few orders of batches. So a path runs on by itself while the forecast clearly favours that, and must go to
//! another family where it clearly does not.

use super::chains::Chains;
use super::length::Length;
use super::market::Market;
use super::node::Node;
use super::stitch::Stitch;
use crate::search::planner::local::batches::strip::Strip;

/// Both choices are kept if they differ by less than this share of the changeovers' spread: in batches that
/// are nearly short, and in long ones.
const DOUBTS: (f32, f32) = (0.2, 0.015);
/// The most jobs that a path takes in one step.
const LONGEST_LEAD: usize = 16;
/// The forecast knows nothing of the changeover after the stretch, so the beam alone cuts its last jobs.
const LAST_JOBS: usize = 30;

pub(super) enum Verdict {
    GoesOn(Stitch),
    Open,
    Cut,
}

#[derive(Clone, Copy)]
pub(super) struct Cutter {
    /// As a time.
    doubt: f32,
    longest_lead: usize,
}

impl Cutter {
    /// For batches of this length, with so many jobs `left`. It leaves short ones open, and all in a beam
    /// that has room for every path.
    pub fn new(chains: &Chains, length: Length, left: usize, has_room: bool) -> Self {
        let longest_lead = if has_room || length == Length::SHORT { 0 } else { LONGEST_LEAD };
        Self {
            doubt: length.blend(DOUBTS) * chains.spread,
            longest_lead: longest_lead.min(left.saturating_sub(LAST_JOBS)),
        }
    }

    /// On a node that has taken `lead` jobs in this step, ends `at` this share of a cell and has these links next.
    #[inline(always)]
    pub fn verdict(
        self,
        strip: &Strip,
        market: &Market,
        (node, heads): (&Node, &[u16]),
        at: (usize, f32),
        lead: usize,
    ) -> Verdict {
        if lead >= self.longest_lead {
            return Verdict::Open;
        }
        match going_on(strip, market, node, heads, at) {
            Some((stitch, loss)) if loss < -self.doubt => Verdict::GoesOn(stitch),
            Some((_, loss)) if loss > self.doubt => Verdict::Cut,
            _ => Verdict::Open,
        }
    }
}

/// The next job of the node's batch, and by how much it is worse than leaving the family, as a time.
/// `None` if it breaks a rule, or the node has not looked so far ahead.
#[inline(always)]
fn going_on(
    strip: &Strip,
    market: &Market,
    node: &Node,
    heads: &[u16],
    at: (usize, f32),
) -> Option<(Stitch, f32)> {
    let (Market { chains, forecast, .. }, number) = (market, usize::from(node.step.link) + 1);
    let (last, link) = (&chains.links[number - 1], &chains.links[number]);
    let stitch = Stitch::new(strip, forecast, (node.step.end, last.order.setting), link)?;
    let rise = stitch.surplus(forecast, number)? + node.cost_at(stitch.at)? - node.cost_at(at)?;
    let loss = rise / forecast.prices.of_cells[at.0] - forecast.tolls.exit(usize::from(link.chain), at.0);
    chains.is_free(number, heads).then_some((stitch, loss))
}
