//! A row of jobs that must each end by a limit, with their earliest and latest ends.
//!
//! With those, whether one more job fits between two is known in O(1).

use std::sync::Arc;

use crate::model::calendar::{Calendar, FAR};
use crate::model::job::Time;
use crate::model::precedence::Precedences;
use crate::search::planner::machine::{Item, Machine};

#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    pub job: u32,
    /// Its due date if it is to be on time, and otherwise its deadline.
    pub limit: Time,
    pub changeover: Time,
    pub end: Time,
    /// The latest end that lets it and all later jobs keep their limits.
    pub latest: Time,
    /// Where waits count: the earliest end, in working time, that makes no later job begin to wait.
    pub soonest: Time,
}

impl Seat {
    /// Not yet timed.
    pub fn new(job: u32, limit: Time) -> Self {
        Self { job, limit, changeover: 0, end: 0, latest: limit, soonest: -FAR }
    }
}

/// Times rows of seats. The first seat of a row only says when the machine is free, and for what it is set up.
pub(super) struct Usher {
    /// The machine's, and then one for the end of the plan.
    items: Vec<Item>,
    table: Arc<[Time]>,
    calendar: Arc<Calendar>,
    horizon: Time,
    pub counts_waits: bool,
    pub has_changeovers: bool,
    precedences: Precedences,
}

impl Usher {
    /// A lateness that is held becomes deadlines.
    pub fn new(machine: &Machine, lateness: Option<Time>) -> Self {
        let held = |item: &Item| Item { deadline: item.latest_end(lateness), ..*item };
        let end = Item { family: machine.family_count as u32, ..Item::BLANK };
        Self {
            items: machine.items.iter().map(held).chain([end]).collect(),
            table: Arc::clone(&machine.table),
            calendar: Arc::clone(&machine.calendar),
            horizon: machine.horizon,
            counts_waits: machine.pauses.is_some(),
            has_changeovers: machine.has_changeovers,
            precedences: machine.precedences.clone(),
        }
    }

    #[inline]
    pub fn predecessors(&self, job: u32) -> &[u32] {
        self.precedences.predecessors(job as usize)
    }

    #[inline]
    pub fn successors(&self, job: u32) -> &[u32] {
        self.precedences.successors(job as usize)
    }

    pub fn job_count(&self) -> usize {
        self.items.len() - 2
    }

    /// The jobs, the origin and the end of the plan.
    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    /// Negative if the succession is forbidden.
    #[inline(always)]
    pub fn changeover(&self, from: u32, to: u32) -> Time {
        self.item(from).setting().changeover_to(self.item(to).setting(), &self.table)
    }

    #[inline]
    pub fn worked(&self, time: Time) -> Time {
        self.calendar.worked(time)
    }

    #[inline(always)]
    pub fn item(&self, job: u32) -> &Item {
        &self.items[job as usize]
    }

    /// It takes no time, and follows any job at once.
    pub fn end_of_plan(&self) -> Seat {
        Seat::new(self.items.len() as u32 - 1, FAR)
    }

    /// Whether a job may run after all the others.
    #[inline]
    pub fn may_give_up(&self, job: u32) -> bool {
        self.item(job).deadline >= self.horizon && self.successors(job).is_empty()
    }

    /// The seat's weight if it is to be on time.
    #[inline]
    pub fn saved(&self, seat: &Seat) -> i64 {
        let item = self.item(seat.job);
        if seat.limit <= item.due { item.weight } else { 0 }
    }

    /// The seat as early as it can be after another; `None` if that succession is forbidden.
    #[inline(always)]
    pub fn after(&self, before: &Seat, seat: &Seat) -> Option<Seat> {
        let item = self.item(seat.job);
        let changeover = self.changeover(before.job, seat.job);
        (changeover >= 0).then(|| {
            let end = self.calendar.place(before.end, changeover, item.release, item.duration, item.rule).end;
            Seat { changeover, end, ..*seat }
        })
    }

    /// Times the seats from this one on, and says whether they keep their limits and the last its latest end.
    #[inline]
    pub fn time_ends(&self, seats: &mut [Seat], first: usize) -> bool {
        for at in first..seats.len() {
            match self.after(&seats[at - 1], &seats[at]) {
                Some(seat) if seat.end <= seat.limit => seats[at] = seat,
                _ => return false,
            }
        }
        seats.last().is_some_and(|last| last.end <= last.latest)
    }

    /// Of all but the last of these seats, whose ends must be timed and within their limits.
    #[inline]
    pub fn time_latest_ends(&self, seats: &mut [Seat]) {
        for at in (1..seats.len()).rev() {
            let (next, item) = (seats[at], self.item(seats[at].job));
            let free = self.calendar.latest_free(next.latest, next.changeover, item.duration, item.rule);
            let seat = &mut seats[at - 1];
            seat.latest = free.map_or(seat.end, |free| free.max(seat.end)).min(seat.limit);
        }
    }

    /// A job that waits already may wait longer.
    pub fn time_soonest_ends(&self, seats: &mut [Seat]) {
        for at in (1..seats.len()).rev().filter(|_| self.counts_waits) {
            let (next, item) = (seats[at], self.item(seats[at].job));
            let start = self.calendar.worked(item.release).max(next.soonest - item.duration);
            seats[at - 1].soonest =
                if self.waits(&seats[at - 1], &next) { -FAR } else { start - next.changeover };
        }
    }

    /// Whether the machine is ready for a seat before its release.
    #[inline]
    pub fn waits(&self, before: &Seat, seat: &Seat) -> bool {
        let release = self.item(seat.job).release;
        before.end < release
            && self.calendar.worked(before.end) + seat.changeover < self.calendar.worked(release)
    }

    /// The waits that count in a row, and one more if it ends too soon for the jobs after it.
    #[inline]
    pub fn count_waits(&self, seats: &[Seat]) -> usize {
        if !self.counts_waits {
            return 0;
        }
        let is_too_soon = seats.last().is_some_and(|last| self.calendar.worked(last.end) < last.soonest);
        seats.windows(2).filter(|pair| self.waits(&pair[0], &pair[1])).count() + usize::from(is_too_soon)
    }
}
