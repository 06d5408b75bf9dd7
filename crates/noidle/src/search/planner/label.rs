//! The ways in which some jobs can have been run, and how one more job follows them.
//!
//! When pauses are limited an earlier end is not always better: a later release may need the
//! current run to be delayed. So a label is a range of ends over which the cost is linear, and a job
//! splits it where it becomes late or meets a closing. This is exact, and its cost does not depend
//! on the size of the times.
//!
//! An end can stand in for a later one, at its own cost, in three cases:
//! - it has a pause to spare;
//! - closed time lies between the two, since a gap that holds closed time is free;
//! - it is *settled*: no job that remains would have to wait for its release. Running each of them
//!   as early as possible then leaves only gaps that hold closed time.

use std::cmp::Ordering;

use super::aim::{Aim, Sums};
use super::machine::{Item, Machine};
use crate::model::calendar::FAR;
use crate::model::job::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Label {
    /// The last job can end at any time from `first` to `last`.
    pub first: Time,
    pub last: Time,
    /// The sums if it ends at `first`.
    pub sums: Sums,
    /// The tardiness that each unit of delay adds.
    pub slope: i64,
    pub pauses: u32,
}

/// One job that is to follow.
pub(super) struct Step<'a> {
    pub machine: &'a Machine,
    pub aim: &'a Aim,
    pub item: &'a Item,
    pub changeover: Time,
    /// An end of this job at or after this is settled.
    pub settled: Time,
}

impl Label {
    /// Before the first job.
    pub fn origin(machine: &Machine) -> Self {
        let last = if machine.is_running { machine.begins } else { FAR };
        Self { first: machine.begins, last, sums: [0; 3], slope: 0, pauses: 0 }
    }

    /// The same label without the ends before `first`.
    #[inline]
    pub fn delayed_to(mut self, first: Time, aim: &Aim) -> Self {
        if let Some(place) = aim.tardiness {
            self.sums[place] += self.slope * (first - self.first);
        }
        Self { first, ..self }
    }

    /// Drops the ends, at either side of the range, that `other` reaches or stands in for at no more
    /// cost. Returns whether any is left.
    #[inline]
    pub fn trim(&mut self, other: &Self, settled: Time, machine: &Machine, aim: &Aim) -> bool {
        if other.pauses > self.pauses || other.first > self.last {
            return true;
        }
        let stands_in = other.first >= settled
            || other.pauses < self.pauses
            || (other.last < self.first && machine.calendar.next_closed(other.first) < self.first);
        let other = if stands_in { Self { last: FAR, slope: 0, ..*other } } else { *other };
        let (mut from, mut to) = (self.first.max(other.first), self.last.min(other.last));
        if from > to {
            return true;
        }
        let (own, others) = (self.delayed_to(from, aim).sums, other.delayed_to(from, aim).sums);
        match aim.tardiness {
            Some(place) if self.slope != other.slope && own[..place] == others[..place] => {
                // `other` is as good at `from + delay` if `lead + gain * delay >= 0`.
                let loses_ties = others[place + 1..] > own[place + 1..];
                let (lead, gain) =
                    (own[place] - others[place] - i64::from(loses_ties), self.slope - other.slope);
                match gain.cmp(&0) {
                    Ordering::Greater if lead < 0 => from += (-lead - 1) / gain + 1,
                    Ordering::Less if lead < 0 => return true,
                    Ordering::Less => to = to.min(from + lead / -gain),
                    _ => {}
                }
            }
            _ if others > own => return true,
            _ => {}
        }
        if from <= to && to == self.last {
            self.last = from - 1;
        } else if from <= to && from == self.first {
            *self = self.delayed_to(to + 1, aim);
        }
        self.first <= self.last
    }
}

impl Step<'_> {
    /// Hands over each label that follows from `label`, and whether the job joins its run.
    /// If it does not, the job before ends at `label.first`.
    #[inline]
    pub fn follow(&self, label: &Label, mut emit: impl FnMut(Label, bool)) {
        let Self { machine, item, changeover, .. } = *self;
        let earliest = machine.place(item, changeover, label.first);
        let rested = Label { last: FAR, slope: 0, ..*label };
        let Some(allowed) = machine.pauses else {
            return self.price(rested, earliest.end, earliest.end, &mut |label| emit(label, false));
        };
        if earliest.begin <= label.last {
            self.slide(label, &mut |label| emit(label, true));
        }
        let closed = machine.calendar.next_closed(label.first);
        let is_pause = label.first < earliest.begin && earliest.begin <= closed;
        // If the job need not wait, a pause is better kept for later.
        if is_pause && (label.pauses as usize) < allowed {
            self.slide(&Label { pauses: label.pauses + 1, ..rested }, &mut |label| emit(label, false));
        }
        // If it has joined and ends before the closing, that end stands in for all beyond it.
        if closed < FAR && (earliest.begin > label.first || earliest.end > closed) {
            self.slide(&Label { first: closed + 1, ..rested }, &mut |label| emit(label, false));
        }
    }

    /// Begins the changeover at each time in the label's range, until an earlier end stands in.
    #[inline]
    fn slide(&self, label: &Label, emit: &mut impl FnMut(Label)) {
        let mut place = self.machine.place(self.item, self.changeover, label.first);
        let limit = self.machine.calendar.next_closed(place.end).min(self.aim.latest_end(self.item));
        while place.begin <= label.last && place.end <= limit {
            let room = place.room.min(label.last - place.begin);
            let last = (place.end + room).min(limit).min(self.settled.max(place.end));
            self.price(label.delayed_to(place.begin, self.aim), place.end, last, emit);
            if last >= self.settled.min(limit) || place.begin + room >= label.last {
                return;
            }
            place = self.machine.place(self.item, self.changeover, place.begin + room + 1);
        }
    }

    /// Adds the job's own cost for the ends from `first` to `last`.
    #[inline]
    fn price(&self, before: Label, first: Time, last: Time, emit: &mut impl FnMut(Label)) {
        let Self { aim, item, .. } = *self;
        if first > aim.latest_end(item) {
            return;
        }
        let mut label = Label { first, last, ..before };
        if let Some(place) = aim.changeovers {
            label.sums[place] += self.changeover;
        }
        if last > item.due && item.weight > 0 && aim.counts_due_dates() {
            if first <= item.due {
                emit(Label { last: item.due, ..label });
                label = label.delayed_to(item.due + 1, aim);
            }
            if let Some(place) = aim.late_jobs {
                label.sums[place] += item.weight;
            }
            if let Some(place) = aim.tardiness {
                label.sums[place] += item.weight * (label.first - item.due);
                label.slope += item.weight;
            }
        }
        emit(label);
    }
}
