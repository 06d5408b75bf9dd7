//! The decision problem that every technique works on: can each job run inside its window?
//!
//! A target for the objective turns each tail into a deadline. Deadlines are stored as the releases
//! of mirrored time, so a rule is written for releases alone and run again after
//! [`Windows::mirror`]. Jobs are numbered so that every precedence goes from lower to higher.
//!
//! Every change to a window goes on a trail, so a search returns to a [`Checkpoint`] without copying.
//!
//! The *offset* of a job is its start less the work before it. It never falls along a schedule, and
//! without idling it is the same for all jobs.

mod arcs;
mod side;

use self::arcs::Arcs;
use self::side::{Side, Window};
use super::meter::{Attempt, require};
use crate::bound::lift::earliest_start;
use crate::model::job::Time;
use crate::model::problem::Mode;

/// Later than any moment of any schedule, with room to add and subtract a problem's times.
pub(super) const FOREVER: Time = Time::MAX / 4;

/// A head as it was before it was raised.
struct Change {
    is_reversed: bool,
    job: u32,
    head: Time,
}

/// A state to which [`Windows::undo`] can return.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    changes: usize,
    is_mirrored: bool,
    edges: (Time, Time),
}

#[derive(Default)]
pub(super) struct Windows {
    /// The present direction of time, and the other.
    near: Side,
    far: Side,
    jobs: Vec<Window>,
    work: Time,
    longest: Time,
    mode: Mode,
    arcs: Arcs,
    trail: Vec<Change>,
}

/// Building.
impl Windows {
    /// Begins a new problem whose jobs all run between `start` and `end`.
    pub fn reset(&mut self, mode: Mode, start: Time, end: Time) {
        for (side, edge, is_reversed) in [(&mut self.near, start, false), (&mut self.far, -end, true)] {
            side.order.clear();
            side.disturb();
            (side.edge, side.is_reversed) = (edge, is_reversed);
        }
        self.jobs.clear();
        self.trail.clear();
        self.mode = mode;
    }

    /// Adds a job, which must come after all the jobs that precede it.
    #[inline]
    pub fn push(&mut self, release: Time, duration: Time, deadline: Time) {
        self.jobs.push(Window { heads: [release, -deadline], duration });
    }

    /// As [`Windows::push`] for many jobs, in a loop tight enough for their cache misses to overlap.
    pub fn extend(&mut self, jobs: impl Iterator<Item = (Time, Time, Time)>) {
        self.jobs.extend(
            jobs.map(|(release, duration, deadline)| Window { heads: [release, -deadline], duration }),
        );
    }

    /// Ends the building, with the precedences and a guess at the order by release.
    /// The guess at the order by deadline is that of the jobs' numbers.
    pub fn finish(&mut self, arcs: impl Iterator<Item = (u32, u32)>, by_release: impl Iterator<Item = u32>) {
        self.set_totals_and_orders(by_release);
        self.arcs.set(arcs);
        self.sort();
    }

    /// As [`Windows::finish`] with no precedences, where both orders and the gapless start are known.
    /// Checking them would cost a cache miss for each job.
    pub fn finish_sorted(&mut self, by_release: impl Iterator<Item = u32>, gapless_start: Time) {
        self.set_totals_and_orders(by_release);
        self.arcs.set(std::iter::empty());
        for side in [&mut self.near, &mut self.far] {
            debug_assert!(side.order.is_sorted_by_key(|&job| side.head(&self.jobs[job as usize])));
            side.is_sorted = true;
        }
        debug_assert_eq!(self.gapless_start(), gapless_start);
        self.near.gapless_start = Some(gapless_start);
    }

    fn set_totals_and_orders(&mut self, by_release: impl Iterator<Item = u32>) {
        (self.work, self.longest) = self
            .jobs
            .iter()
            .fold((0, 0), |(work, longest), job| (work + job.duration, job.duration.max(longest)));
        self.near.order.extend(by_release);
        self.far.order.extend(self.jobs().rev());
    }

    /// Becomes a copy of unmirrored windows, with every deadline `delay` later.
    pub fn copy_from(&mut self, other: &Self, delay: Time) {
        self.reset(other.mode, other.start(), other.end() + delay);
        let delayed = |job: &Window| Window { heads: [job.heads[0], job.heads[1] - delay], ..*job };
        self.jobs.extend(other.jobs.iter().map(delayed));
        for (side, from, shift) in [(&mut self.near, &other.near, 0), (&mut self.far, &other.far, -delay)] {
            side.order.extend_from_slice(&from.order);
            side.is_sorted = from.is_sorted;
            side.gapless_start = from.gapless_start.map(|start| start + shift);
        }
        self.arcs.copy_from(&other.arcs);
        (self.work, self.longest) = (other.work, other.longest);
    }
}

/// The two directions of time.
impl Windows {
    /// Reverses time. An order that fits the result fits the original when read backwards.
    pub fn mirror(&mut self) {
        std::mem::swap(&mut self.near, &mut self.far);
    }

    /// Runs `action` in mirrored time.
    pub fn mirrored<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        self.mirror();
        let result = action(self);
        self.mirror();
        result
    }

    pub fn is_mirrored(&self) -> bool {
        self.near.is_reversed
    }
}

/// Reading, in the present direction.
impl Windows {
    pub fn len(&self) -> usize {
        self.jobs.len()
    }

    pub fn jobs(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn work(&self) -> Time {
        self.work
    }

    pub fn longest_duration(&self) -> Time {
        self.longest
    }

    /// No job starts before this.
    pub fn start(&self) -> Time {
        self.near.edge
    }

    /// No job ends after this.
    pub fn end(&self) -> Time {
        -self.far.edge
    }

    /// The time between the start and the end that the work does not need.
    pub fn leeway(&self) -> Time {
        self.end() - self.start() - self.work
    }

    #[inline]
    pub fn release(&self, job: u32) -> Time {
        self.near.head(&self.jobs[job as usize]).max(self.near.edge)
    }

    #[inline]
    pub fn duration(&self, job: u32) -> Time {
        self.jobs[job as usize].duration
    }

    #[inline]
    pub fn deadline(&self, job: u32) -> Time {
        -self.far.head(&self.jobs[job as usize]).max(self.far.edge)
    }

    #[inline]
    pub fn earliest_end(&self, job: u32) -> Time {
        self.release(job) + self.duration(job)
    }

    #[inline]
    pub fn latest_start(&self, job: u32) -> Time {
        self.deadline(job) - self.duration(job)
    }

    /// Earliest release first.
    pub fn by_release(&self) -> &[u32] {
        debug_assert!(self.near.is_sorted);
        &self.near.order
    }

    /// Latest deadline first. Once precedences are propagated, a job follows its successors.
    pub fn by_urgency(&self) -> &[u32] {
        debug_assert!(self.far.is_sorted);
        &self.far.order
    }

    /// No gapless run starts earlier, whatever [`Windows::start`] is. O(n) if a release has changed.
    pub fn gapless_start(&mut self) -> Time {
        let arrival = |&job: &u32| (self.near.head(&self.jobs[job as usize]), self.duration(job));
        let start =
            self.near.gapless_start.unwrap_or_else(|| earliest_start(self.by_release().iter().map(arrival)));
        *self.near.gapless_start.insert(start)
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// A precedence as `(earlier, later)`. All arcs into a job have lower indices than those out of it.
    pub fn arc(&self, index: usize) -> (u32, u32) {
        self.arcs.get(index, self.is_mirrored())
    }

    pub fn arcs(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        (0..self.arcs.len()).map(|index| self.arc(index))
    }

    /// The jobs that precede this one in unmirrored time. Over all jobs, that is each arc once.
    pub fn linked_jobs(&self, job: u32) -> impl Iterator<Item = u32> + '_ {
        self.arcs.predecessors(job)
    }

    /// The end of the earliest schedule of an order, whether or not it meets the deadlines.
    pub fn end_of(&self, order: &[u32]) -> Time {
        order.iter().fold(self.start(), |free, &job| free.max(self.release(job)) + self.duration(job))
    }

    /// How late each job is in the earliest schedule of an order that waits only for releases.
    pub fn latenesses(&self, order: &[u32]) -> impl Iterator<Item = Time> {
        order.iter().scan(self.start(), |now, &job| {
            *now = self.release(job).max(*now) + self.duration(job);
            Some(*now - self.deadline(job))
        })
    }
}

/// Narrowing, and undoing it.
impl Windows {
    /// Brings both orders up to date.
    pub fn sort(&mut self) {
        self.near.sort(&self.jobs, self.arcs.len() > 0);
        self.far.sort(&self.jobs, self.arcs.len() > 0);
    }

    /// Raises a job's own release, even if the start is later still or the job no longer fits.
    #[inline]
    pub fn raise_head(&mut self, job: u32, release: Time) {
        let head = &mut self.jobs[job as usize].heads[usize::from(self.near.is_reversed)];
        if release > *head {
            self.trail.push(Change { is_reversed: self.near.is_reversed, job, head: *head });
            *head = release;
            self.near.disturb();
        }
    }

    #[inline]
    pub fn raise_release(&mut self, job: u32, release: Time) -> Attempt {
        if release > self.release(job) {
            require(release <= self.latest_start(job))?;
            self.raise_head(job, release);
        }
        Ok(())
    }

    pub fn lower_deadline(&mut self, job: u32, deadline: Time) -> Attempt {
        self.mirrored(|mirror| mirror.raise_release(job, -deadline))
    }

    pub fn raise_start(&mut self, start: Time) {
        self.near.edge = self.near.edge.max(start);
    }

    pub fn lower_end(&mut self, end: Time) {
        self.far.edge = self.far.edge.max(-end);
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let edges = (self.near.edge, self.far.edge);
        Checkpoint { changes: self.trail.len(), is_mirrored: self.is_mirrored(), edges }
    }

    pub fn has_changed_since(&self, checkpoint: Checkpoint) -> bool {
        self.trail.len() != checkpoint.changes || (self.near.edge, self.far.edge) != checkpoint.edges
    }

    /// Restores the windows and the direction of time.
    pub fn undo(&mut self, checkpoint: Checkpoint) {
        if self.is_mirrored() != checkpoint.is_mirrored {
            self.mirror();
        }
        for Change { is_reversed, job, head } in self.trail.drain(checkpoint.changes..).rev() {
            let side = if is_reversed == self.near.is_reversed { &mut self.near } else { &mut self.far };
            self.jobs[job as usize].heads[usize::from(is_reversed)] = head;
            side.disturb();
        }
        (self.near.edge, self.far.edge) = checkpoint.edges;
    }
}
