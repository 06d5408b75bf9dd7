//! Makes one order of a strip and a piece of a donor, and finds places for the strays.

use super::seam::{Seam, Strand};
use crate::search::planner::local::batches::strip::{FORBIDDEN, Strip};
use crate::search::planner::meter::Meter;

/// Each stray may take time in the length of the strip, and with more of them the piece is hardly the donor's.
const MOST_STRAYS: usize = 150;
/// A stray goes no farther than this from where the strip and the donor have it.
const REACH: usize = 100;
/// In typical weights: what any unit of time costs beyond its price, and one before a release or after a deadline.
const THRIFT: f32 = 0.1;
const PENALTY: f32 = 1000.0;

/// The movable positions in their new order, which may break a rule; `None` if there are too many strays.
pub(super) fn grafted(
    strip: &Strip,
    donor: &Strand,
    [entry, exit]: [Seam; 2],
    meter: &mut Meter,
) -> Option<Vec<usize>> {
    let (gap, ranks) = (entry.last + 1..exit.next, entry.next..exit.last + 1);
    let is_stray = |position: &usize| gap.contains(position) != ranks.contains(&donor.ranks[*position]);
    let piece = donor.order[ranks.clone()].iter().copied();
    let strays: Vec<_> = gap.clone().chain(piece.clone()).filter(is_stray).collect();
    if strays.len() > MOST_STRAYS {
        return None;
    }
    let joined = (0..gap.start).chain(piece).chain(gap.end..donor.order.len());
    let mut graft = Graft::new(strip, joined.filter(|position| !is_stray(position)).collect());
    let work: usize = strays.into_iter().map(|stray| graft.insert(stray, donor.ranks[stray])).sum();
    meter.spend(work + 8 * strip.movable);
    Some(graft.order[1..=strip.movable].to_vec())
}

struct Graft<'a> {
    strip: &'a Strip,
    /// As in a [`Strand`], but without the strays that are yet to be placed.
    order: Vec<usize>,
    /// About when each ends.
    ends: Vec<f32>,
}

impl<'a> Graft<'a> {
    /// A forbidden succession takes no time, since a stray may yet mend it.
    fn new(strip: &'a Strip, order: Vec<usize>) -> Self {
        let mut ends = vec![strip.end(0)];
        for pair in order.windows(2) {
            let (job, join) = (strip.order(pair[1]), strip.join(pair[0], pair[1]));
            let ready = ends[ends.len() - 1] + if join < FORBIDDEN { join } else { 0.0 };
            ends.push(ready.max(job.release) + job.duration);
        }
        Self { strip, order, ends }
    }

    /// Puts a stray, which has this rank in the donor, where it costs least. Returns the work done.
    fn insert(&mut self, stray: usize, rank: usize) -> usize {
        let end = (stray.max(rank) + REACH).min(self.order.len() - 1);
        let places = stray.min(rank).saturating_sub(REACH).min(end - 1)..end;
        let offers = places.clone().map(|after| (self.offer(stray, after), after));
        let ((_, taken), after) =
            offers.min_by(|one, other| one.0.0.total_cmp(&other.0.0)).expect("there is a place");
        self.order.insert(after + 1, stray);
        self.ends.insert(after + 1, self.ends[after]);
        let delay = if taken.abs() < FORBIDDEN / 2.0 { taken } else { 0.0 };
        self.ends[after + 1..].iter_mut().for_each(|end| *end += delay);
        10 * places.len() + self.order.len() / 4
    }

    /// What a stray costs after this rank, with the price of its time, and how much time that is.
    #[inline]
    fn offer(&self, stray: usize, after: usize) -> (f32, f32) {
        let (strip, job, around) =
            (self.strip, self.strip.order(stray), [self.order[after], self.order[after + 1]]);
        let start = self.ends[after] + strip.join(around[0], stray);
        let taken =
            job.duration + strip.detour_between(around.map(|position| strip.setting(position)), job.setting);
        let end = start + job.duration;
        let breach = (job.release - start).max(0.0) + (end - strip.deadline(stray)).max(0.0);
        let own = strip.weight[stray] * strip.tariff(end - job.due) + PENALTY * strip.typical.weight * breach;
        (own + (strip.price[after + 1].max(0.0) + THRIFT * strip.typical.weight) * taken, taken)
    }
}
