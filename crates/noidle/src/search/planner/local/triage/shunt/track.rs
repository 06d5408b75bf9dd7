//! A fixed row of berths, each taken or empty, that says in O(log n) whether its jobs keep their limits.
//!
//! It is a tree of [spans](Span). Times are in working time, so it is exact only if every job resumes after a closing.

use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::local::triage::seats::{Seat, Usher};

const NO_JOB: u32 = u32::MAX;

/// Some jobs in a row.
#[derive(Clone, Copy)]
pub(super) struct Span {
    /// From the first start to the last end, with no wait.
    length: Time,
    /// The earliest start that needs no wait, and the latest that keeps the limits. That is at most `-FAR` if none
    /// does, or if a succession is forbidden.
    earliest: Time,
    latest: Time,
    first: u32,
    last: u32,
}

impl Span {
    pub const EMPTY: Self = Self { length: 0, earliest: -FAR, latest: FAR, first: NO_JOB, last: NO_JOB };

    pub fn of(usher: &Usher, job: u32, limit: Time) -> Self {
        let item = usher.item(job);
        let (earliest, latest) = (usher.worked(item.release), usher.worked(limit) - item.duration);
        let latest = if earliest > latest { -FAR } else { latest };
        Self { length: item.duration, earliest, latest, first: job, last: job }
    }

    /// Of a row's first seat. Where waits count, the machine must go on from its end.
    pub fn origin(usher: &Usher, seat: &Seat) -> Self {
        let earliest = usher.worked(seat.end);
        let latest = if usher.counts_waits { earliest } else { FAR };
        Self { length: 0, earliest, latest, first: seat.job, last: seat.job }
    }

    #[inline(always)]
    fn is_broken(&self) -> bool {
        self.latest <= -FAR
    }

    #[inline(always)]
    fn then(&self, next: &Self, usher: &Usher) -> Self {
        let is_joint = usher.has_changeovers && self.last != NO_JOB && next.first != NO_JOB;
        let changeover = if is_joint { usher.changeover(self.last, next.first) } else { 0 };
        let offset = self.length + changeover.max(0);
        let breaks = changeover < 0 || self.earliest + offset > next.latest;
        Self {
            length: offset + next.length,
            earliest: self.earliest.max(next.earliest - offset),
            latest: if breaks { -FAR } else { self.latest.min(next.latest - offset) },
            first: if self.first == NO_JOB { next.first } else { self.first },
            last: if next.last == NO_JOB { self.last } else { next.last },
        }
    }
}

pub(super) struct Track {
    /// The root is at 1, and the berths are the second half. The first berth holds the origin.
    spans: Vec<Span>,
    /// The spans that have been overwritten since the last commit, and where they were.
    journal: Vec<(usize, Span)>,
}

impl Track {
    pub fn new(berths: &[Span], usher: &Usher) -> Self {
        let half = berths.len().next_power_of_two();
        let mut spans = vec![Span::EMPTY; 2 * half];
        spans[half..][..berths.len()].copy_from_slice(berths);
        (1..half).rev().for_each(|at| spans[at] = spans[2 * at].then(&spans[2 * at + 1], usher));
        Self { spans, journal: Vec::new() }
    }

    /// The work and the changeovers.
    pub fn length(&self) -> Time {
        self.spans[1].length
    }

    /// Empties one berth and fills another, and returns the spans that changed. Berth 0 stands for none.
    #[inline]
    pub fn shift(&mut self, from: usize, (to, span): (usize, Span), usher: &Usher) -> usize {
        let (half, before) = (self.spans.len() / 2, self.journal.len());
        let changes = [(from, Span::EMPTY), (to, span)].into_iter().filter(|&(berth, _)| berth > 0);
        changes.for_each(|(berth, span)| self.write(half + berth, span));
        let [mut one, mut other] =
            [(from, to), (to, from)].map(|(at, or)| half + if at > 0 { at } else { or });
        while one > 1 {
            (one, other) = (one / 2, other / 2);
            self.join_at(one, usher);
            if other != one {
                self.join_at(other, usher);
            }
        }
        self.journal.len() - before
    }

    pub fn commit(&mut self) {
        self.journal.clear();
    }

    pub fn roll_back(&mut self) {
        self.journal.drain(..).rev().for_each(|(at, span)| self.spans[at] = span);
    }

    /// Whether every job keeps its limit and, where waits count, none waits.
    #[inline]
    pub fn is_sound(&self, usher: &Usher) -> bool {
        let whole = &self.spans[1];
        !whole.is_broken() && (!usher.counts_waits || whole.earliest <= whole.latest)
    }

    /// The first berth whose job breaks its limit or may not follow the one before, if the machine waits freely.
    pub fn first_breach(&self, usher: &Usher) -> Option<usize> {
        let (half, mut at) = (self.spans.len() / 2, 1);
        if !self.spans[1].is_broken() {
            return None;
        }
        let mut before = Span::EMPTY;
        while at < half {
            let with_left = before.then(&self.spans[2 * at], usher);
            let is_left = with_left.is_broken();
            (at, before) = if is_left { (2 * at, before) } else { (2 * at + 1, with_left) };
        }
        Some(at - half)
    }

    #[inline(always)]
    fn join_at(&mut self, at: usize, usher: &Usher) {
        self.write(at, self.spans[2 * at].then(&self.spans[2 * at + 1], usher));
    }

    #[inline(always)]
    fn write(&mut self, at: usize, span: Span) {
        self.journal.push((at, std::mem::replace(&mut self.spans[at], span)));
    }
}
