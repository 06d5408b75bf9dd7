//! Bounds the idle time from the sums that the durations can reach.
//!
//! The work before a cut is that of the jobs which must precede it, plus a subset of those which
//! may. The same holds between two cuts. Where no such sum reaches the cut, the rest is idle time
//! or a later start, which raises the offset from there on. An offset above what the deadlines
//! allow is a refutation; so is, without idling, any waste between two cuts.
//!
//! Where neighbouring cuts are only a few moments wide, the least offset is kept for each moment,
//! since meeting one cut early or late decides which sums the next gap needs.

use super::cuts::Cut;
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::meter::{Attempt, Meter, if_decided, require};
use crate::search::auto::structures::refill;
use crate::search::auto::structures::subset_sum::SubsetSum;
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::{FOREVER, Windows};

/// Sums that take longer than this to settle are almost always reachable.
const STEPS_PER_GAP: u64 = 1 << 11;

/// Cuts up to this wide are followed moment by moment.
const MOST_MOMENTS: Time = 32;

/// A cut with more jobs than this around it is passed over, which keeps the rule near-linear.
const MOST_NEARBY_JOBS: usize = 2048;

#[derive(Default)]
pub struct GapSums {
    /// The jobs released before the current cut, but for those that must start before the last one.
    nearby: Vec<u32>,
    /// The work that must run in the current gap, and the durations that may.
    required: Time,
    optional: Vec<Time>,
    sums: SubsetSum,
    /// For each moment of the last cut, the least offset with which it can be met; then of the next.
    offsets: Vec<Time>,
    next_offsets: Vec<Time>,
}

impl GapSums {
    pub fn propagate(&mut self, windows: &mut Windows, cuts: &[Cut], meter: &mut Meter) -> Attempt {
        let may_idle = windows.mode() == Mode::AllowIdle;
        let (mut offset, mut previous) = (windows.start(), None::<&Cut>);
        let mut unreleased = windows.by_release().iter().copied().peekable();
        let (mut past_work, mut kept) = (0, 0);
        self.nearby.clear();
        for cut in cuts {
            self.nearby.extend(std::iter::from_fn(|| {
                unreleased.next_if(|&job| windows.release(job) < cut.earliest)
            }));
            let is_crowded = self.nearby.len() > MOST_NEARBY_JOBS;
            refill(&mut self.next_offsets, moments(cut).0, offset);
            if let Some(previous) = previous.filter(|_| !is_crowded) {
                self.collect(windows, previous.earliest, cut, meter)?;
                self.cross_gap(previous, cut, may_idle, meter)?;
            }
            if !is_crowded || self.nearby.len() > 2 * kept {
                let past = self.nearby.extract_if(.., |job| windows.latest_start(*job) < cut.earliest);
                past_work += past.map(|job| windows.duration(job)).sum::<Time>();
                kept = self.nearby.len();
            }
            offset = cut.least_offset.max(self.next_offsets.iter().copied().min().unwrap_or(FOREVER));
            if !is_crowded && offset <= cut.most_offset {
                self.collect(windows, -FOREVER, cut, meter)?;
                self.required += past_work;
                let work = self.most_work(cut.earliest - offset, cut.latest - offset, meter)?;
                offset = offset.max(work.map_or(FOREVER, |work| cut.earliest - work));
            }
            if offset > cut.least_offset {
                Technique::GapSums.fired();
            }
            require(offset <= cut.most_offset)?;
            let bounded = |&least: &Time| if least > cut.most_offset { FOREVER } else { least.max(offset) };
            self.offsets.clear();
            self.offsets.extend(self.next_offsets.iter().map(bounded));
            previous = Some(cut);
        }
        if !may_idle {
            windows.raise_start(offset);
        }
        Ok(())
    }

    /// Finds the least offset at each moment of `to`, from those at the moments of `from`.
    fn cross_gap(&mut self, from: &Cut, to: &Cut, may_idle: bool, meter: &mut Meter) -> Attempt {
        let ((_, from_spread), (_, to_spread)) = (moments(from), moments(to));
        let shortest = to.earliest - from.latest;
        self.next_offsets.fill(FOREVER);
        // Each reachable amount of work in turn, from the most that fits down to one that always does.
        let mut limit = to.latest - from.earliest;
        let is_fine = from_spread + to_spread == 0;
        while let Some(work) = self.most_work(if is_fine { limit } else { shortest }, limit, meter)? {
            meter.spend(self.offsets.len() * self.next_offsets.len())?;
            for (&offset, left_at) in
                self.offsets.iter().zip(from.earliest..).filter(|&(&offset, _)| offset < FOREVER)
            {
                for (next, reached_at) in self.next_offsets.iter_mut().zip(to.earliest..) {
                    let waste = if is_fine { reached_at - left_at - work } else { (shortest - work).max(0) };
                    if waste == 0 || (waste > 0 && may_idle) {
                        *next = (*next).min(offset + waste);
                    }
                }
            }
            if work <= shortest || !is_fine {
                break;
            }
            limit = work - 1;
        }
        Ok(())
    }

    /// Gathers the jobs that may run between the cut at `from` and `cut`.
    fn collect(&mut self, windows: &Windows, from: Time, cut: &Cut, meter: &mut Meter) -> Attempt {
        self.required = 0;
        self.optional.clear();
        for &job in &self.nearby {
            let (latest_start, duration) = (windows.latest_start(job), windows.duration(job));
            if windows.release(job) >= from && latest_start < cut.earliest {
                self.required += duration;
            } else if latest_start >= from && windows.earliest_end(job) <= cut.latest {
                self.optional.push(duration);
            }
        }
        meter.spend(2 * self.nearby.len())
    }

    /// No less than the most work up to `limit` that the gathered jobs make, and equal to it where
    /// that is below `enough` and not too dear to find. `None` if even the required work is more.
    fn most_work(&mut self, enough: Time, limit: Time, meter: &mut Meter) -> Attempt<Option<Time>> {
        let (enough, room) = (enough - self.required, limit - self.required);
        if room < 0 {
            return Ok(None);
        }
        let filled =
            if_decided(self.sums.fill(&self.optional, enough, room, &mut meter.share(STEPS_PER_GAP)))?;
        Ok(Some(self.required + filled.map_or(room, |filled| filled.at_most)))
    }
}

/// How many moments of a cut are told apart, and the time that each spans beyond its first instant.
fn moments(cut: &Cut) -> (usize, Time) {
    let width = (cut.latest - cut.earliest).max(0);
    if width < MOST_MOMENTS { (width as usize + 1, 0) } else { (1, width) }
}
