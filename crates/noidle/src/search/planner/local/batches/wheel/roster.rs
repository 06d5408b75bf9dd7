//! The stop at which each job of a wheel runs, counted through all of its turns.

use std::ops::Range;

use super::leg::Leg;
use super::timetable::Timetable;
use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::machine::Setting;

#[derive(Clone)]
pub(super) struct Roster {
    /// The position before the stretch.
    pub before: usize,
    /// The stops of the first turn, and the share of all changeovers that counts.
    pub round: Vec<Setting>,
    pub sweep: f32,
    /// Each job's position and its stop, by stop. A job's *rank* is its index here.
    pub jobs: Vec<(usize, usize)>,
    /// What a unit of changeover costs beyond the delay to these jobs.
    pub toll: f32,
}

impl Roster {
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.jobs.iter().map(|&(position, _)| position)
    }

    /// By rank, and once more after the last: when the jobs before it end, if every stop is made.
    pub fn times(&self, strip: &Strip) -> Vec<f32> {
        let (mut times, mut made, mut last) = (vec![strip.end(self.before)], 0, strip.setting(self.before));
        for &(position, stop) in &self.jobs {
            let stops = (std::mem::replace(&mut made, stop + 1)..=stop).map(|stop| self.setting(stop));
            let changeovers: f32 =
                stops.map(|next| strip.changeover(std::mem::replace(&mut last, next), next)).sum();
            times.push(times[times.len() - 1] + self.sweep * changeovers + strip.order(position).duration);
        }
        times
    }

    /// The ranks of the jobs at these stops.
    pub fn ranks_at(&self, stops: Range<usize>) -> Range<usize> {
        let first_from = |stop: usize| self.jobs.partition_point(|&(_, own)| own < stop);
        first_from(stops.start)..first_from(stops.end)
    }

    /// Those that are made from the job before these ranks to the last of them.
    pub fn stops_of(&self, ranks: &Range<usize>) -> Range<usize> {
        let made_before = |rank: usize| rank.checked_sub(1).map_or(0, |last| self.jobs[last].1 + 1);
        made_before(ranks.start)..made_before(ranks.end)
    }

    /// All the jobs of some stops, spread over so many stops more. Unless they are the last jobs, the leg is closed and
    /// ends where they do. So it begins elsewhere, unless whole turns are added.
    pub fn leg(&self, strip: &Strip, ranks: &Range<usize>, added: isize) -> Leg {
        let (stops, times, turn) = (self.stops_of(ranks), self.times(strip), self.round.len());
        let (count, first) = (stops.len().saturating_add_signed(added), stops.start as isize - added);
        let (first, pace) = (first.rem_euclid(turn as isize) as usize, count as f32 / stops.len() as f32);
        let phased = |&(position, stop): &(usize, usize)| (position, pace * (stop - stops.start) as f32);
        Leg {
            begins: times[ranks.start],
            before: strip.setting(ranks.start.checked_sub(1).map_or(self.before, |last| self.jobs[last].0)),
            round: (first..first + turn).map(|stop| self.setting(stop)).collect(),
            sweep: self.sweep,
            jobs: self.jobs[ranks.clone()].iter().map(phased).collect(),
            horizon: times[ranks.end],
            toll: if ranks.end < self.jobs.len() { 0.0 } else { self.toll },
            stop_count: (ranks.end < self.jobs.len()).then_some(count),
        }
    }

    /// Takes the stops of a timetable of such a [leg](Self::leg).
    pub fn adopt(&mut self, ranks: &Range<usize>, added: isize, timetable: &Timetable) {
        let first = self.stops_of(ranks).start;
        if ranks.start == 0 {
            self.round = timetable.round_from(0);
        }
        self.jobs[ranks.end..].iter_mut().for_each(|(_, stop)| *stop = stop.saturating_add_signed(added));
        let jobs = timetable.jobs().into_iter().map(|(position, stop)| (position, first + stop));
        self.jobs.splice(ranks.clone(), jobs);
    }

    fn setting(&self, stop: usize) -> Setting {
        self.round[stop % self.round.len()]
    }
}
