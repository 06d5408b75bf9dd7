//! The places at which one order of a strip can go on as another does.

use crate::search::planner::local::batches::strip::Strip;

/// The most by which the two orders' numbers of jobs before a seam differ.
pub(super) const REACH: usize = 3;
/// What a stray adds to a seam's roughness, in typical changeovers.
pub(super) const STRAY: f32 = 0.25;

/// An order of a strip's movable positions, between the two that lie beyond them.
pub(super) struct Strand {
    pub order: Vec<usize>,
    /// By position: where it is in the order.
    pub ranks: Vec<usize>,
}

impl Strand {
    pub fn new(order: Vec<usize>) -> Self {
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &position)| ranks[position] = rank);
        Self { order, ranks }
    }
}

/// One strand up to its rank `last`, and then another from its rank `next`. A *stray* is a job that would
/// so run twice, or never.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seam {
    pub last: usize,
    pub next: usize,
    /// As a time: the changeover that it adds, and something for each stray.
    pub roughness: f32,
}

/// By `last`: the smoothest seam. O(`REACH`) for each.
pub(super) fn seams(strip: &Strip, from: &Strand, to: &Strand) -> Vec<Seam> {
    let (count, stray) = (from.order.len() - 1, STRAY * strip.typical.changeover);
    // The first rank of `to` within reach, and how many of those before it `from` has had.
    let (mut first, mut shared) = (1, 0);
    let smoothest = |last: usize| {
        shared += usize::from(to.ranks[from.order[last]] < first);
        let has_had = |rank: usize| usize::from(from.ranks[to.order[rank]] <= last);
        if first + REACH <= last {
            (first, shared) = (first + 1, shared + has_had(first));
        }
        let (mut best, mut shared) = (Seam { last, next: last + 1, roughness: f32::INFINITY }, shared);
        let own = strip.join(from.order[last], from.order[last + 1]);
        for next in first..=count.min(last + 1 + REACH) {
            let replaced = (own + strip.join(to.order[next - 1], to.order[next])) / 2.0;
            let strays = last + 1 + next - 2 * shared;
            let roughness = strip.join(from.order[last], to.order[next]) - replaced + stray * strays as f32;
            best = if roughness < best.roughness { Seam { last, next, roughness } } else { best };
            shared += has_had(next);
        }
        best
    };
    (0..count).map(smoothest).collect()
}
