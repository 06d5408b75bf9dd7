//! When the machine is closed, and where a job and its changeover fit.
//!
//! *Working time* counts only open moments, so it stands still while the machine is closed. A table
//! of evenly spaced moments finds the closing after any time in O(1) if closings are spread evenly,
//! and in O(log n) at worst.

use super::job::Time;

/// Later than any plan ends, yet far from overflow.
pub(crate) const FAR: Time = 1 << 61;

/// What becomes of a job that meets a closed time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum AtClosing {
    /// The changeover and the job lie wholly in open time.
    #[default]
    Finish,
    /// Work stops at closing and goes on at opening. The job starts in open time.
    Resume,
    /// The changeover and the job's start lie in open time; the job then runs on unattended.
    Continue,
}

/// A job and its changeover on the timeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Placement {
    pub begin: Time,
    pub start: Time,
    pub end: Time,
    /// All three may move later together by up to this much.
    pub room: Time,
}

/// The open time that ends at one closed interval.
#[derive(Clone, Copy, Debug)]
struct Shift {
    closes: Time,
    reopens: Time,
    /// All the closed time before `closes`.
    closed_before: Time,
    /// The first later shift that is longer than this one.
    next_longer: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Calendar {
    closed: Vec<(Time, Time)>,
    /// One for each closed interval, and a last one that never ends.
    shifts: Vec<Shift>,
    /// `marks[k]` is the shift of the moment `k << mark_bits`.
    marks: Vec<usize>,
    mark_bits: u32,
}

impl Calendar {
    /// Sorts the intervals, drops the empty ones and merges those that overlap or touch.
    pub fn new(mut closed: Vec<(Time, Time)>) -> Self {
        closed.retain(|(from, to)| from < to);
        closed.sort_unstable();
        closed.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1;
            kept.1 = if joins { kept.1.max(next.1) } else { kept.1 };
            joins
        });
        let mut shifts = Vec::with_capacity(closed.len() + 1);
        let mut closed_before = 0;
        for &(closes, reopens) in closed.iter().chain(&[(2 * FAR, 2 * FAR)]) {
            shifts.push(Shift { closes, reopens, closed_before, next_longer: closed.len() });
            closed_before += reopens - closes;
        }
        let length = |index: usize| closed[index].0 - closed[index - 1].1;
        for index in (1..closed.len()).rev() {
            let mut longer = index + 1;
            while longer < closed.len() && length(longer) <= length(index) {
                longer = shifts[longer].next_longer;
            }
            shifts[index].next_longer = longer;
        }
        let last = closed.last().map_or(0, |&(_, to)| to.max(0));
        let mark_bits = (last / (8 * shifts.len() as Time) + 1).ilog2() + 1;
        let marks = (0..=(last >> mark_bits) + 1)
            .map(|mark| closed.partition_point(|&(_, to)| to <= mark << mark_bits))
            .collect();
        Self { closed, shifts, marks, mark_bits }
    }

    pub fn closed(&self) -> &[(Time, Time)] {
        &self.closed
    }

    #[inline]
    pub fn is_always_open(&self) -> bool {
        self.closed.is_empty()
    }

    /// The first closed moment at or after `time`; beyond [`FAR`] if there is none.
    #[inline]
    pub fn next_closed(&self, time: Time) -> Time {
        self.shifts[self.shift_of(time)].closes.max(time)
    }

    /// Whether the machine stands still from `free` to `begin` though it is open throughout.
    #[inline]
    pub fn is_pause(&self, free: Time, begin: Time) -> bool {
        // Most jobs follow at once, and need no search of the shifts.
        begin != free && Self::is_pause_before(self.next_closed(free), free, begin)
    }

    /// The same, if it is known when the machine next `closes`.
    #[inline(always)]
    pub fn is_pause_before(closes: Time, free: Time, begin: Time) -> bool {
        free < begin && begin <= closes
    }

    /// `time` in working time.
    #[inline]
    pub fn worked(&self, time: Time) -> Time {
        if self.is_always_open() {
            return time;
        }
        let shift = &self.shifts[self.shift_of(time)];
        time.min(shift.closes) - shift.closed_before
    }

    /// The open moment that has this working time.
    pub fn moment(&self, worked: Time) -> Time {
        self.moment_from(0, worked).0
    }

    /// The earliest place for a job whose changeover begins at `free` or later.
    #[inline]
    pub fn place(
        &self,
        free: Time,
        changeover: Time,
        release: Time,
        duration: Time,
        rule: AtClosing,
    ) -> Placement {
        let mut begin = free.max(release - changeover);
        let (open_for, mut room) = (open_for(changeover, duration, rule), FAR);
        if !self.is_always_open() && open_for > 0 {
            let mut index = self.shift_of(begin);
            if begin + open_for > self.shifts[index].closes {
                if rule == AtClosing::Resume {
                    return self.place_in_pieces(free, changeover, release, duration);
                }
                index += 1;
                while self.shifts[index].closes - self.shifts[index - 1].reopens < open_for {
                    index = self.shifts[index].next_longer;
                }
                begin = self.shifts[index - 1].reopens;
            }
            room = room.min(self.shifts[index].closes - begin - open_for);
        }
        Placement { begin, start: begin + changeover, end: begin + changeover + duration, room }
    }

    /// When the changeover begins of a job that is placed so as to end at `end`.
    pub fn begin_for(&self, end: Time, changeover: Time, duration: Time, rule: AtClosing) -> Time {
        match rule {
            AtClosing::Resume => self.moment(self.worked(end) - duration - changeover),
            AtClosing::Finish | AtClosing::Continue => end - duration - changeover,
        }
    }

    /// The latest `free` from which a job that is released would be [placed](Self::place) to end by `end`. `None` if
    /// it fits none of the last few shifts before that, since there may be very many.
    #[inline]
    pub fn latest_free(&self, end: Time, changeover: Time, duration: Time, rule: AtClosing) -> Option<Time> {
        const MOST_SHIFTS: usize = 16;
        let (begin, open_for) = (end - duration - changeover, open_for(changeover, duration, rule));
        if self.is_always_open() || open_for == 0 {
            return Some(begin);
        }
        if rule == AtClosing::Resume {
            return Some(self.moment(self.worked(end + 1 - duration.min(1)) - open_for));
        }
        (0..=self.shift_of(begin)).rev().take(MOST_SHIFTS).find_map(|index| {
            let begin = begin.min(self.shifts[index].closes - open_for);
            (index == 0 || begin >= self.shifts[index - 1].reopens).then_some(begin)
        })
    }

    fn place_in_pieces(&self, free: Time, changeover: Time, release: Time, duration: Time) -> Placement {
        let worked = (self.worked(free) + changeover).max(self.worked(release));
        let (begin, first) = self.moment_from(self.shift_of(free), worked - changeover);
        let (start, middle) = self.moment_from(first, worked);
        let (last_moment, last) = self.moment_from(middle, worked + (duration - 1).max(0));
        let room = |moment: Time, index: usize| self.shifts[index].closes - 1 - moment;
        let room = room(begin, first).min(room(start, middle)).min(room(last_moment, last)).min(FAR);
        Placement { begin, start, end: last_moment + duration.min(1), room }
    }

    /// The open moment with this working time, and its shift, which is not before `index`.
    #[inline]
    fn moment_from(&self, mut index: usize, worked: Time) -> (Time, usize) {
        let is_over = |shift: &Shift| shift.closes - shift.closed_before <= worked;
        index += usize::from(is_over(&self.shifts[index]));
        if is_over(&self.shifts[index]) {
            index += self.shifts[index..].partition_point(is_over);
        }
        (worked + self.shifts[index].closed_before, index)
    }

    /// The first shift whose closed interval ends after `time`.
    #[inline]
    fn shift_of(&self, time: Time) -> usize {
        let (first, last) = match usize::try_from(time >> self.mark_bits) {
            Ok(mark) if mark + 1 < self.marks.len() => (self.marks[mark], self.marks[mark + 1]),
            Ok(_) => return self.closed.len(),
            Err(_) => (0, self.closed.len()),
        };
        first + self.shifts[first..last].partition_point(|shift| shift.reopens <= time)
    }
}

/// The open time that a job needs from the begin of its changeover.
#[inline]
fn open_for(changeover: Time, duration: Time, rule: AtClosing) -> Time {
    changeover
        + match rule {
            AtClosing::Finish => duration,
            AtClosing::Resume => duration.max(1),
            AtClosing::Continue => 1,
        }
}
