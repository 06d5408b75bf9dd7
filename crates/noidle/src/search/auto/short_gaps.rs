//! Reserves jobs for the gaps that few subsets can fill, before longer gaps use those jobs up.
//!
//! A gap of two or three jobs may have one filling in the whole problem, while a gap of ten has
//! many. So the short gaps between cuts are filled first, shortest first, and the chosen jobs are
//! confined to them. This is a guess and no deduction: it serves only to find schedules.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::meter::{Attempt, Meter, Technique};
use super::propagate::cuts::Cut;
use super::structures::subset_sum::SubsetSum;
use super::windows::Windows;
use crate::model::job::Time;

/// A gap is short if it holds no more than this many jobs of mean duration, its rush job included.
const MOST_JOBS: Time = 7;

#[derive(Default)]
pub(super) struct ShortGaps {
    /// Each cut, and the moments left to it: one, once a gap beside it is filled.
    cuts: Vec<(Cut, Time, Time)>,
    /// `(length, index of its first cut)`.
    gaps: Vec<(Time, usize)>,
    jobs: Vec<u32>,
    candidates: Vec<u32>,
    durations: Vec<Time>,
    sums: SubsetSum,
}

impl ShortGaps {
    pub fn reserve(
        &mut self,
        windows: &mut Windows,
        cuts: &[Cut],
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Attempt {
        let mean = windows.work() / windows.len() as Time;
        self.cuts.clear();
        self.cuts.extend(
            cuts.iter()
                .filter(|cut| cut.latest - cut.earliest <= mean / 8)
                .map(|&cut| (cut, cut.earliest, cut.latest)),
        );
        self.gaps.clear();
        let gaps = self.cuts.windows(2).map(|pair| pair[1].1 - pair[0].1).zip(0..);
        self.gaps.extend(gaps.filter(|&(length, _)| length <= MOST_JOBS * mean));
        self.gaps.sort_unstable();
        if self.gaps.is_empty() || (8 * self.gaps.len() * windows.len()) as u64 > meter.left() {
            return Ok(());
        }
        self.jobs.clear();
        self.jobs.extend(windows.jobs());
        self.jobs.shuffle(random);
        for index in 0..self.gaps.len() {
            self.fill(windows, self.gaps[index].1, meter)?;
        }
        Ok(())
    }

    fn fill(&mut self, windows: &mut Windows, gap: usize, meter: &mut Meter) -> Attempt {
        meter.spend(2 * windows.len())?;
        let ((from, first_begin, last_begin), (to, first_end, last_end)) =
            (self.cuts[gap], self.cuts[gap + 1]);
        self.candidates.clear();
        self.durations.clear();
        let mut work = 0;
        for &job in &self.jobs {
            let (release, latest_start) = (windows.release(job), windows.latest_start(job));
            if release >= from.earliest && latest_start < to.earliest {
                work += windows.duration(job);
            } else if release <= from.earliest && windows.deadline(job) >= to.latest {
                self.candidates.push(job);
                self.durations.push(windows.duration(job));
            }
        }
        let (enough, limit) = (first_end - last_begin - work, last_end - first_begin - work);
        if enough <= 0 || limit < 0 {
            return Ok(());
        }
        let sum = self.sums.fill(&self.durations, enough, limit, meter)?.sum;
        if sum >= enough {
            Technique::ShortGaps.fired();
            for &chosen in self.sums.chosen() {
                windows.raise_release(self.candidates[chosen], from.earliest)?;
                windows.lower_deadline(self.candidates[chosen], to.latest)?;
            }
            let begin = first_begin.max(first_end - work - sum);
            self.cuts[gap] = (from, begin, begin);
            self.cuts[gap + 1] = (to, begin + work + sum, begin + work + sum);
        }
        Ok(())
    }
}
