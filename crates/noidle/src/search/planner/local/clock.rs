//! *Expected time*: open time, with what the end of a shift usually gains or loses.
//!
//! It lets paths be compared though only some of them have passed a closing.

use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;
use crate::search::planner::timing::Timed;

/// Empty shifts after the plan's last.
const SPARE_SHIFTS: usize = 2;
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
        let (gain, end) = (mean_overrun(machine, plan) + hope, plan.free(machine, plan.order.len()));
        let mut expected = 0;
        let spans = open_times(machine, end).map(|(opens, closes)| {
            let span = Span { opens, closes, expected };
            expected += (closes - opens + gain).max((closes - opens) / 2 + 1);
            span
        });
        Self { spans: spans.collect() }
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
fn mean_overrun(machine: &Machine, plan: &Timed) -> Time {
    let overruns = plan.begins.windows(2).zip(1..).filter_map(|(begins, next)| {
        let closes = machine.calendar.next_closed(begins[0]);
        let is_busy = closes <= begins[1] && machine.items[plan.order[next] as usize].release < closes;
        is_busy.then(|| {
            let worked = machine.calendar.worked(begins[1]) - machine.calendar.worked(begins[0]);
            let item = &machine.items[plan.order[next - 1] as usize];
            plan.placement(machine, next - 1).start - begins[0] + item.duration - worked
        })
    });
    let (sum, count) = overruns.fold((0, 0), |(sum, count), overrun| (sum + overrun, count + 1));
    sum / count.max(1)
}
