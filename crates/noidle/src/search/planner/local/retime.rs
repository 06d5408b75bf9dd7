//! Times a changed order, only as far as it differs and only while it may still be cheap enough.
//!
//! When pauses are limited, a job that would wait takes the next pause if the line has put one
//! there; or else delays its run if that still fits; or else waits until after the next closing.
//! Such a timing is valid and nearly always the best. [`timing`](super::super::timing) has the last word.

use std::ops::Range;

use super::line::{Line, Post};
use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;

/// The result of timing a trial.
pub(super) struct Trial {
    /// The positions that were timed.
    pub timed: Range<usize>,
    /// The cost of the whole order, unless it exceeds the limit.
    pub cost: Option<f64>,
}

/// How a run is entered.
#[derive(Clone, Copy)]
struct Entry {
    from: Time,
    pauses: u32,
    /// Waiting that no rule allows.
    excess: Time,
}

impl Line {
    /// Times the whole order afresh.
    pub fn retime(&mut self, machine: &Machine) {
        self.try_order(machine, 1..self.order.len(), f64::INFINITY, false);
        self.keep_all(machine);
    }

    /// Whether timing the order afresh gives what the moves have added up to.
    pub fn is_up_to_date(&self, machine: &Machine) -> bool {
        let mut fresh = self.clone();
        fresh.retime(machine);
        let is_near = |kept: f64, fresh: f64| (kept - fresh).abs() <= 1e-3 * (1.0 + fresh.abs());
        self.posts
            .iter()
            .zip(&fresh.posts)
            .all(|(kept, fresh)| kept.end == fresh.end && is_near(kept.cost, fresh.cost))
            && (self.tally, &self.idle) == (fresh.tally, &fresh.idle)
            && (&self.slack_before, &self.slack_after) == (&fresh.slack_before, &fresh.slack_after)
    }

    /// Times an order that differs from the posts at the positions `moved`. If `keeps_runs`, no job
    /// that is timed will wait and the run starts when it did.
    #[inline]
    pub fn try_order(
        &mut self,
        machine: &Machine,
        moved: Range<usize>,
        limit: f64,
        keeps_runs: bool,
    ) -> Trial {
        if machine.pauses.is_none() || keeps_runs {
            self.try_each_job(machine, moved, limit)
        } else {
            self.try_each_run(machine, moved, limit)
        }
    }

    fn try_each_job(&mut self, machine: &Machine, moved: Range<usize>, limit: f64) -> Trial {
        let Post { run, pauses, mut end, mut cost, .. } = self.posts[moved.start - 1];
        let (old_cost, mut previous) = (self.cost(), self.item(machine, moved.start - 1));
        let mut closes = machine.calendar.next_closed(end);
        for position in moved.start..self.order.len() {
            let (job, item) = (self.order[position], self.item(machine, position));
            let (changeover, price) = self.guide.changeover(machine, previous, item);
            end = machine.place_after(item, changeover, end, &mut closes).end;
            cost += price + self.guide.cost(job, end);
            let is_faulty = machine.changeover(previous, item) < 0;
            self.trial[position] = Post { job, run, pauses, is_faulty, changeover, from: 0, end, cost };
            previous = item;
            // Once the rest is as it was and no earlier, it costs no less than it did.
            let old = &self.posts[position];
            let is_no_earlier = position >= moved.end && end >= old.end;
            let least = if is_no_earlier { cost + (old_cost - old.cost) } else { cost };
            if least > limit || (is_no_earlier && end == old.end) {
                return Trial { timed: moved.start..position + 1, cost: (least <= limit).then_some(least) };
            }
        }
        Trial { timed: moved.start..self.order.len(), cost: Some(cost) }
    }

    fn try_each_run(&mut self, machine: &Machine, moved: Range<usize>, limit: f64) -> Trial {
        let start = self.posts[moved.start - 1].run as usize;
        // The cost of a faulty entry is not stored, so such a run is entered afresh from the beginning.
        let start = if self.posts[start].is_faulty { 0 } else { start };
        let mut entry = Entry { from: self.posts[start].from, pauses: self.posts[start].pauses, excess: 0 };
        let (mut first, mut cost, old_cost) = (start, self.posts[start.max(1) - 1].cost, self.cost());
        loop {
            let (next, next_entry, delay) = self.time_run(machine, first, entry);
            cost += entry.excess as f64 * self.guide.prices.excess;
            for post in &mut self.trial[first.max(1)..next] {
                post.end += delay;
                cost += post.cost + self.guide.cost(post.job, post.end);
                post.cost = cost;
            }
            let Some(old) = self.posts.get(next).filter(|_| cost <= limit) else {
                return Trial { timed: start..next, cost: (cost <= limit).then_some(cost) };
            };
            (first, entry) = (next, next_entry);
            let is_comparable = next > moved.end && old.run as usize == next && old.pauses == entry.pauses;
            if is_comparable && entry.from >= old.from && entry.excess == 0 && !old.is_faulty {
                let least = cost + (old_cost - self.posts[next - 1].cost);
                let is_same = entry.from == old.from && self.trial[next - 1].end == self.posts[next - 1].end;
                if least > limit || is_same {
                    return Trial { timed: start..next, cost: (least <= limit).then_some(least) };
                }
            }
        }
    }

    /// Fills in the trial for the run that begins at `first`: ends that lack the run's delay, and the
    /// changeovers' costs. Returns the next run's first position and entry, and the delay.
    #[inline]
    fn time_run(&mut self, machine: &Machine, first: usize, entry: Entry) -> (usize, Entry, Time) {
        let Entry { from, pauses, excess } = entry;
        let (mut free, mut room, mut delay) =
            if first == 0 { (machine.begins, 0, 0) } else { (from, FAR, 0) };
        if first == 0 && !machine.is_running {
            return (1, Entry { from: free, pauses: 0, excess: 0 }, 0);
        }
        let mut previous = self.item(machine, first.max(1) - 1);
        let mut closes = machine.calendar.next_closed(free);
        for position in first.max(1)..self.order.len() {
            let (job, item) = (self.order[position], self.item(machine, position));
            let (changeover, cost) = self.guide.changeover(machine, previous, item);
            let place = machine.place_after(item, changeover, free, &mut closes);
            if place.begin > free && position > first {
                let (wait, closed) = (place.begin - free, machine.calendar.next_closed(free));
                let next = Entry { from: free, pauses, excess: 0 };
                let resume = self.resumes.get(pauses as usize);
                if place.begin > closed {
                    return (position, Entry { from: place.begin, ..next }, delay);
                } else if resume
                    .is_some_and(|&resume| resume <= item.release || (wait > room && closed >= FAR))
                {
                    return (position, Entry { pauses: pauses + 1, ..next }, delay);
                } else if wait > room && closed < FAR {
                    return (position, Entry { from: closed + 1, ..next }, delay);
                } else if wait > room {
                    return (position, Entry { excess: wait, ..next }, delay);
                }
                (delay, room) = (delay + wait, room - wait);
            }
            (free, room) = (place.end, room.min(place.room));
            let is_faulty = machine.changeover(previous, item) < 0 || (position == first && excess > 0);
            let (run, end) = (first as u32, free - delay);
            self.trial[position] = Post { job, run, pauses, is_faulty, changeover, from, end, cost };
            previous = item;
        }
        (self.order.len(), entry, delay)
    }
}
