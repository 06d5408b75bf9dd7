//! Mends the commonest conflict by one subset sum: a job with little slack, among jobs with plenty.
//!
//! Of its neighbours, a subset that ends just when the late job can start goes before it, and the rest
//! behind. The new stretch is timed before it is kept. That costs a tenth of an exact search of the stretch.

use super::sweep::Sweep;
use crate::model::job::Time;
use crate::search::auto::meter::{Attempt, Meter};
use crate::search::auto::structures::subset_sum::SubsetSum;
use crate::search::auto::windows::Windows;

/// The most neighbours on each side.
const RADIUS: usize = 8;

#[derive(Default)]
pub struct Regroup {
    durations: Vec<Time>,
    sums: SubsetSum,
    stretch: Vec<u32>,
}

impl Regroup {
    /// Returns the first position that it changed, if it mended the job at `late`.
    pub fn mend(
        &mut self,
        windows: &Windows,
        order: &mut [u32],
        late: usize,
        sweep: &Sweep,
        meter: &mut Meter,
    ) -> Attempt<Option<usize>> {
        meter.spend(8 * RADIUS)?;
        let (job, reach) = (order[late], RADIUS as Time * (windows.work() / windows.len() as Time));
        let is_loose = |&&other: &&u32| {
            windows.release(other) <= windows.latest_start(job) - reach
                && windows.deadline(other) >= windows.deadline(job) + reach
        };
        let first = late - order[..late].iter().rev().take(RADIUS).take_while(is_loose).count();
        let last = late + order[late + 1..].iter().take(RADIUS).take_while(is_loose).count();
        let begin = sweep.time_at(sweep.mark_before(first, windows, order));
        let (enough, limit) = (windows.release(job) - begin, windows.latest_start(job) - begin);
        if limit < 0 || windows.arc_count() > 0 {
            return Ok(None);
        }
        let neighbours = || order[first..=last].iter().copied().filter(|&other| other != job);
        self.durations.clear();
        self.durations.extend(neighbours().map(|other| windows.duration(other)));
        if self.sums.fill(&self.durations, enough, limit, meter)?.sum < enough {
            return Ok(None);
        }
        let chosen = self.sums.chosen().iter().fold(0u32, |bits, position| bits | 1 << position);
        let side = |bit| {
            neighbours()
                .zip(0..)
                .filter(move |(_, position)| chosen >> position & 1 == bit)
                .map(|(other, _)| other)
        };
        self.stretch.clear();
        self.stretch.extend(side(1).chain([job]).chain(side(0)));
        let end = self.stretch.iter().try_fold(begin, |now, &job| {
            (windows.release(job)..=windows.latest_start(job))
                .contains(&now)
                .then(|| now + windows.duration(job))
        });
        Ok(end.map(|_| {
            order[first..=last].copy_from_slice(&self.stretch);
            first
        }))
    }
}
