//! Puts the jobs that a roster has given up back into its order. A planner would not leave them all to the very end.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::roster::Roster;
use super::seats::{Seat, Usher};
use super::shunt::weight_for_length;
use crate::model::calendar::FAR;
use crate::model::job::Time;

/// The given-up jobs that are tried for each gap.
const FILLERS: usize = 8;

/// Which gaps they may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Filling {
    /// Those where they delay no other job.
    Idle,
    /// Those where they make no other late, the heaviest for their length first. That lowers the tardiness.
    Slack,
}

/// The order of all the jobs of a roster.
pub(super) fn whole_order(roster: &Roster, usher: &Usher, filling: Filling) -> Vec<u32> {
    let mut backlog = Backlog {
        usher,
        filling,
        coming: &roster.given_up,
        released: BTreeSet::new(),
        awaited: (0..usher.job_count() as u32).map(|job| usher.predecessors(job).len()).collect(),
    };
    let (mut order, mut before) = (Vec::new(), roster.seats[0]);
    for (at, next) in roster.seats.iter().enumerate().skip(1) {
        let is_end = at + 1 == roster.seats.len();
        while let Some(seat) = backlog.take(&before, next, is_end) {
            order.push(seat.job);
            before = seat;
        }
        if !is_end {
            order.push(next.job);
            usher.successors(next.job).iter().for_each(|&later| backlog.awaited[later as usize] -= 1);
        }
        before = usher.after(&before, next).expect("the succession has been tried");
    }
    order.extend(backlog.released.iter().map(|&(_, job)| job).chain(backlog.coming.iter().rev().copied()));
    order
}

struct Backlog<'a> {
    usher: &'a Usher,
    filling: Filling,
    /// The last release first.
    coming: &'a [u32],
    /// The best first. Some may be released soon.
    released: BTreeSet<(Reverse<Time>, u32)>,
    /// By job: its predecessors that are not yet placed.
    awaited: Vec<usize>,
}

impl Backlog<'_> {
    /// A job that fits between these seats, with the least changeover.
    fn take(&mut self, before: &Seat, next: &Seat, is_end: bool) -> Option<Seat> {
        // A wait for a release would use up slack, but not idle time.
        let (usher, fewest) = (self.usher, if self.filling == Filling::Idle { FILLERS } else { 1 });
        while let Some((&job, others)) = self.coming.split_last()
            && (usher.item(job).release <= before.end || self.released.len() < fewest)
        {
            self.released.insert((Reverse(self.priority(job)), job));
            self.coming = others;
        }
        let latest = if self.filling == Filling::Slack { next.latest } else { next.end };
        let fitting = self.released.iter().take(FILLERS).filter_map(|&entry| {
            let is_ready = self.awaited[entry.1 as usize] == 0;
            let seat = usher.after(before, &Seat::new(entry.1, FAR)).filter(|_| is_ready)?;
            let moved = usher.after(&seat, next)?;
            let fits = is_end || (moved.end <= latest && usher.count_waits(&[*before, seat]) == 0);
            fits.then_some((entry, seat, seat.changeover + moved.changeover))
        });
        let (entry, seat, _) = fitting.min_by_key(|&(.., changeovers)| changeovers)?;
        self.released.remove(&entry);
        Some(seat)
    }

    fn priority(&self, job: u32) -> Time {
        let item = self.usher.item(job);
        match self.filling {
            Filling::Idle => -item.release,
            // The bits of floats that are not negative sort as the floats do.
            Filling::Slack => weight_for_length(item).to_bits() as Time,
        }
    }
}
