//! The least time from the end of one job to the start of another, with any jobs between them.
//!
//! Changeovers need not obey the triangle inequality, so a way round through other families may be
//! quicker than the direct one. Floyd and Warshall's algorithm finds it in O(families³).

use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::entries::Entries;
use crate::search::planner::machine::{Item, Machine};

/// With more families than this, only each job's least changeover is used.
const MOST_FAMILIES: usize = 256;

pub(super) struct Reach {
    /// Each job's family, counted among those that have a job.
    pub families: Vec<usize>,
    pub family_count: usize,
    /// By family, from by to; empty if there are too many. Set-ups are left out.
    times: Vec<Time>,
    least: Vec<Time>,
    /// By job: whether taking it out of an order never delays, or forbids, the job after it.
    pub is_removable: Vec<bool>,
}

impl Reach {
    pub fn new(machine: &Machine, entries: &Entries) -> Self {
        let (jobs, count) = (machine.jobs(), entries.examples.len());
        let mut numbers = vec![0; machine.family_count];
        for (number, &job) in entries.examples.iter().enumerate() {
            numbers[jobs[job].family as usize] = number;
        }
        let families: Vec<_> = jobs.iter().map(|item| numbers[item.family as usize]).collect();
        let (least, is_removable) = (entries.least.clone(), vec![!machine.has_changeovers; jobs.len()]);
        let mut reach = Self { families, family_count: count, times: Vec::new(), least, is_removable };
        if count > MOST_FAMILIES || !machine.has_changeovers {
            return reach;
        }
        let bare = |job: usize| Item { setup: 0, ..jobs[job] };
        let pairs =
            entries.examples.iter().flat_map(|&from| entries.examples.iter().map(move |&to| (from, to)));
        let direct = pairs.map(|(from, to)| machine.changeover(&jobs[from], &bare(to)));
        reach.times = direct.map(|time| if time < 0 { FAR } else { time }).collect();
        // With closed times a longer changeover may fit no shift, though the whole takes less time.
        if machine.calendar.is_always_open() && jobs.iter().all(|item| item.setup == 0) {
            let saved: Vec<_> = (0..count).map(|via| reach.most_saved_by(via)).collect();
            reach.is_removable =
                jobs.iter().zip(&reach.families).map(|(item, &via)| saved[via] <= item.duration).collect();
        }
        let mut shortest = vec![FAR; count];
        for (item, &family) in jobs.iter().zip(&reach.families) {
            shortest[family] = shortest[family].min(item.duration);
        }
        for (via, shortest) in shortest.into_iter().enumerate() {
            let onward = reach.times[via * count..][..count].to_vec();
            for row in reach.times.chunks_mut(count) {
                let to_via = row[via] + shortest;
                row.iter_mut().zip(&onward).for_each(|(time, onward)| *time = (*time).min(to_via + onward));
            }
        }
        reach
    }

    /// The work that it took.
    pub fn steps(&self) -> usize {
        self.times.len() * self.family_count + self.family_count.pow(2)
    }

    /// [`FAR`] if `to` can never come after `from`.
    #[inline]
    pub fn between(&self, from: usize, to: usize) -> Time {
        let index = self.families[from] * self.family_count + self.families[to];
        self.times.get(index).map_or(self.least[to], |&time| time.max(self.least[to]))
    }

    /// The most changeover that going through this family saves.
    fn most_saved_by(&self, via: usize) -> Time {
        let onward = &self.times[via * self.family_count..][..self.family_count];
        let savings = self
            .times
            .chunks(self.family_count)
            .filter(|row| row[via] < FAR)
            .flat_map(|row| row.iter().zip(onward).map(|(direct, onward)| direct - row[via] - onward));
        savings.max().unwrap_or(0)
    }
}
