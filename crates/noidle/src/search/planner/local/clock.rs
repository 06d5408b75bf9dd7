//! *Expected time*: open time, with what the end of a shift usually gains or loses.
//!
//! It lets paths be compared though only some of them have passed a closing.

use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;
use crate::search::planner::timing::Timed;

/// Empty shifts after the plan's last.
const SPARE_SHIFTS: usize = 2;
/// A shift is expected to end like so many on either side, since a plan fills its shifts only while time is dear.
const NEAR_SHIFTS: usize = 16;
/// A search that passes the shifts one by one is not for plans with more.
pub(super) const MOST_SHIFTS_A_JOB: usize = 16;

#[derive(Clone, Copy)]
struct Span {
    opens: Time,
    closes: Time,
    /// The expected time at its opening.
    expected: Time,
}

/// A real moment in a shift, or after the opening of the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Moment {
    pub time: Time,
    pub shift: u32,
}

pub(super) struct Clock {
    spans: Vec<Span>,
}

impl Clock {
    /// It expects the ends of shifts to be used as in this plan, and better by `hope`.
    pub fn new(machine: &Machine, plan: &Timed, hope: Time) -> Self {
        let (overruns, end) = (Overruns::of(machine, plan), plan.free(machine, plan.order.len()));
        let mut expected = 0;
        let spans = open_times(machine, end).map(|(opens, closes)| {
            let gain = overruns.mean_near(closes) + hope;
            let span = Span { opens, closes, expected };
            expected += (closes - opens + gain).max((closes - opens) / 2 + 1);
            span
        });
        Self { spans: spans.collect() }
    }

    pub fn shift_count(&self) -> usize {
        self.spans.len()
    }

    /// The first open moment from `time` on, which is not before this shift.
    #[inline]
    pub fn open_from(&self, time: Time, mut shift: u32) -> Moment {
        while self.spans[shift as usize].closes <= time && shift as usize + 1 < self.spans.len() {
            shift += 1;
        }
        Moment { time: time.max(self.spans[shift as usize].opens), shift }
    }

    /// The same from any shift.
    pub fn moment(&self, time: Time) -> Moment {
        let passed = self.spans.partition_point(|span| span.closes <= time);
        self.open_from(time, passed.min(self.spans.len() - 1) as u32)
    }

    #[inline]
    pub fn expected(&self, moment: Moment) -> Time {
        let span = self.spans[moment.shift as usize];
        span.expected + moment.time - span.opens
    }

    /// The real time at which work ends at this expected one. `shift` is not after it, and moves on to it.
    #[inline]
    pub fn real(&self, expected: Time, shift: &mut u32) -> Time {
        while self.spans.get(*shift as usize + 1).is_some_and(|next| next.expected < expected) {
            *shift += 1;
        }
        let span = self.spans[*shift as usize];
        span.opens + expected - span.expected
    }
}

/// The open times from the machine's beginning to a little after `last`.
pub(super) fn open_times(machine: &Machine, last: Time) -> impl ExactSizeIterator<Item = (Time, Time)> {
    let closed = machine.calendar.closed();
    let first = closed.partition_point(|&(closes, _)| closes <= machine.begins);
    let after = closed.partition_point(|&(closes, _)| closes <= last) + 1 + SPARE_SHIFTS;
    (first..after.min(closed.len() + 1)).map(move |index| {
        let opens = index.checked_sub(1).map_or(-FAR, |before| closed[before].1);
        (opens.max(machine.begins), closed.get(index).map_or(FAR, |&(closes, _)| closes))
    })
}

/// By how much the last job of a shift ends after its closing, where the next job was there to be run.
struct Overruns {
    closings: Vec<Time>,
    /// The sum of the overruns before each, and of all.
    sums: Vec<Time>,
}

impl Overruns {
    /// A job that waits for many shifts counts only the first, since a better order would not.
    fn of(machine: &Machine, plan: &Timed) -> Self {
        let (calendar, mut closings, mut sums) = (&machine.calendar, Vec::new(), vec![0]);
        for (position, begins) in plan.begins.windows(2).enumerate() {
            let closes = calendar.next_closed(begins[0]);
            if closes <= begins[1] && machine.items[plan.order[position + 1] as usize].release < closes {
                let place = plan.placement(machine, position);
                let item = &machine.items[plan.order[position] as usize];
                let worked = |time: Time| calendar.worked(time) - calendar.worked(begins[0]);
                let work = worked(place.start) + item.duration;
                closings.push(closes);
                sums.push(sums[sums.len() - 1] + work - worked(place.end.max(closes)));
            }
        }
        Self { closings, sums }
    }

    fn mean_near(&self, closes: Time) -> Time {
        let own = self.closings.partition_point(|&other| other < closes);
        let (first, last) = (own.saturating_sub(NEAR_SHIFTS), self.closings.len().min(own + NEAR_SHIFTS));
        (self.sums[last] - self.sums[first]) / (last - first).max(1) as Time
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::{AtClosing, Book};
    use crate::search::planner::timing::timing_from;
    use crate::{Job, Problem};

    #[test]
    fn a_shift_is_expected_to_hold_what_those_near_it_do() {
        // Each shift of 100 has one job: at first of 130, and then of 70, for which the next has to wait.
        let jobs = (0..100).map(|job| Job::new(0, if job < 50 { 130 } else { 70 }, 0));
        let rules = (0..100).map(|job| if job < 50 { AtClosing::Continue } else { AtClosing::Finish });
        let nights = (0..110).map(|day| (200 * day + 100, 200 * day + 200));
        let book =
            Book::new(Problem::new(jobs).unwrap()).with_closed_times(nights.collect(), rules.collect());
        let machine = Machine::new(&book.unwrap(), None).unwrap();
        let plan = timing_from(&machine, &Vec::from_iter(0..100), &[0; 100]).unwrap();
        let clock = Clock::new(&machine, &plan, 0);
        let by = |day: Time| clock.expected(clock.moment(200 * day));
        assert_eq!([20, 80].map(|day| by(day + 1) - by(day)), [130, 70]);
    }
}
