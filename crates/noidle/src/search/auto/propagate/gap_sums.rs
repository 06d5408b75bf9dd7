//! Bounds the idle time from the sums that the durations can reach.
//!
//! The work before a cut is that of the jobs which must precede it, plus a subset of those which
//! may. The same holds between two cuts. Where no such sum reaches the cut, the rest is idle time
//! or a later start, which raises the offset from there on. An offset above what the deadlines
//! allow is a refutation; so is, without idling, any waste between two cuts.

use super::cuts::Cut;
use crate::search::auto::meter::{Attempt, Halt, Meter, Technique, if_decided, require};
use crate::search::auto::structures::subset_sum::SubsetSum;
use crate::search::auto::windows::{FOREVER, Windows};
use crate::{Mode, Time};

/// Sums that take longer than this to settle are almost always reachable.
const STEPS_PER_GAP: u64 = 1 << 18;

#[derive(Default)]
pub struct GapSums {
    optional: Vec<Time>,
    sums: SubsetSum,
}

impl GapSums {
    pub fn propagate(&mut self, windows: &mut Windows, cuts: &[Cut], meter: &mut Meter) -> Attempt {
        let may_idle = windows.mode() == Mode::AllowIdle;
        let (mut offset, mut previous) = (windows.start(), None::<&Cut>);
        for cut in cuts {
            if let Some(previous) = previous {
                let (enough, limit) = (cut.earliest - previous.latest, cut.latest - previous.earliest);
                let waste = self.shortfall(windows, previous.earliest, cut, enough, limit, meter)?;
                require(may_idle || waste == 0)?;
                offset += waste;
            }
            offset = offset.max(cut.least_offset);
            offset +=
                self.shortfall(windows, -FOREVER, cut, cut.earliest - offset, cut.latest - offset, meter)?;
            require(offset <= cut.most_offset)?;
            previous = Some(cut);
        }
        if !may_idle {
            windows.raise_start(offset);
        }
        Ok(())
    }

    /// How far below `enough` the work between the cut at `from` and `cut` must stay, given that it
    /// is at most `limit`.
    fn shortfall(
        &mut self,
        windows: &Windows,
        from: Time,
        cut: &Cut,
        mut enough: Time,
        mut limit: Time,
        meter: &mut Meter,
    ) -> Attempt<Time> {
        meter.spend(windows.len())?;
        self.optional.clear();
        for &job in windows.by_release().iter().take_while(|&&job| windows.release(job) < cut.earliest) {
            let (latest_start, duration) = (windows.latest_start(job), windows.duration(job));
            if windows.release(job) >= from && latest_start < cut.earliest {
                (enough, limit) = (enough - duration, limit - duration);
            } else if latest_start >= from && windows.earliest_end(job) <= cut.latest {
                self.optional.push(duration);
            }
        }
        if limit < 0 {
            return Err(Halt::Refuted);
        }
        let filled =
            if_decided(self.sums.fill(&self.optional, enough, limit, &mut meter.share(STEPS_PER_GAP)))?;
        let shortfall = filled.map_or(0, |filled| (enough - filled.at_most).max(0));
        if shortfall > 0 {
            Technique::GapSums.fired();
        }
        Ok(shortfall)
    }
}
