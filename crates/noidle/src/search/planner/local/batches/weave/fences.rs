//! Makes the chains' forecasts heed the precedences between them.
//!
//! Each chain plans for itself, so two tied jobs only agree on a time between them, a *fence*, and each pays for
//! straying beyond it. After each round of the market the fence moves towards the middle of their expected ends, and
//! grows higher for as long as those are out of turn.

use super::chains::Chains;

/// The least and the greatest height, and its factors after a round in which the jobs are in turn and out of it.
const HEIGHTS: (f32, f32) = (0.1, 2.0);
const GROWTH: (f32, f32) = (0.9, 1.4);
/// The share of the way that a fence moves in a round.
const STRIDE: f32 = 0.3;
/// Two jobs are out of turn unless their expected ends are so many typical jobs apart.
const GAP: f32 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Fence {
    /// Infinite if no job is tied on its side.
    pub time: f32,
    /// What a unit of time beyond it costs, in weights of a typical job.
    pub height: f32,
}

impl Fence {
    /// It is low at first, since the job beyond it can move too.
    pub fn at(time: f32) -> Self {
        Self { time, height: HEIGHTS.0 }
    }

    /// For a job that is expected to end then, and the nearest end on the fence's other side.
    fn mend(&mut self, (end, other): (f32, f32), is_in_turn: bool) {
        self.time += STRIDE * (end.midpoint(other) - self.time);
        self.height =
            (self.height * if is_in_turn { GROWTH.0 } else { GROWTH.1 }).clamp(HEIGHTS.0, HEIGHTS.1);
    }
}

/// `ends` are by link, and `None` for those that have run. A typical `job` takes so long. Returns the work done.
pub(super) fn mend_fences(chains: &mut Chains, ends: &[Option<f32>], job: f32) -> usize {
    // By link: the last end of a predecessor, and the first of a successor.
    let mut nearest = vec![(f32::NEG_INFINITY, f32::INFINITY); chains.earlier.len()];
    let ties = chains
        .earlier
        .iter()
        .enumerate()
        .flat_map(|(later, all)| all.iter().map(move |&link| (usize::from(link), later)));
    for (earlier, later) in ties {
        // A chain keeps its own order.
        let is_across = chains.links[earlier].chain != chains.links[later].chain;
        if let Some((first, second)) = ends[earlier].zip(ends[later]).filter(|_| is_across) {
            nearest[later].0 = nearest[later].0.max(first);
            nearest[earlier].1 = nearest[earlier].1.min(second);
        }
    }
    for ((link, end), (before, after)) in chains.links.iter_mut().zip(ends).zip(nearest) {
        let Some(end) = *end else { continue };
        for (fence, (other, lead)) in
            link.fences.iter_mut().zip([(before, end - before), (after, after - end)])
        {
            if other.is_finite() {
                fence.mend((end, other), lead >= GAP * job);
            } else {
                fence.height = 0.0;
            }
        }
    }
    chains.earlier.iter().map(|earlier| 10 + 5 * earlier.len()).sum()
}
