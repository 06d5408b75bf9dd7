//! A plan as the row of its jobs that are on time or needed, and those that are given up.

use std::cmp::Reverse;

use super::seats::{Seat, Usher};
use crate::model::calendar::FAR;
use crate::search::planner::machine::Machine;
use crate::search::planner::timing::Timed;

pub(super) struct Roster {
    /// From the machine's origin to the end of the plan, with their ends timed.
    pub seats: Vec<Seat>,
    pub given_up: Vec<u32>,
}

impl Roster {
    /// The seats' ends must be timed. It times their latest and soonest ends, and puts the last release first.
    pub fn new(mut seats: Vec<Seat>, mut given_up: Vec<u32>, usher: &Usher) -> Self {
        usher.time_latest_ends(&mut seats);
        usher.time_soonest_ends(&mut seats);
        given_up.sort_unstable_by_key(|&job| Reverse((usher.item(job).release, job)));
        Self { seats, given_up }
    }

    /// A late job keeps its seat if it has a deadline, or if the next job would lose time or wait without it.
    pub fn of(machine: &Machine, usher: &Usher, plan: &Timed) -> Self {
        let begins = if machine.has_rigid_runs() { plan.begins[0] } else { machine.begins };
        let origin = Seat { end: begins, ..Seat::new(machine.origin() as u32, FAR) };
        let jobs = (1..).zip(&plan.order).map(|(after, &job)| {
            let item = usher.item(job);
            let is_on_time = plan.free(machine, after) <= item.due;
            Seat::new(job, if is_on_time { item.due.min(item.deadline) } else { item.deadline })
        });
        let mut all: Vec<_> = [origin].into_iter().chain(jobs).chain([usher.end_of_plan()]).collect();
        let is_timed = usher.time_ends(&mut all, 1);
        debug_assert!(is_timed, "no job ends later than in the plan");
        usher.time_soonest_ends(&mut all);
        let (mut seats, mut given_up) = (vec![origin], Vec::new());
        for (at, seat) in all.iter().enumerate().skip(1) {
            let before = seats[seats.len() - 1];
            let is_spared_by = |next: &Seat| {
                usher.after(&before, next).is_some_and(|moved| {
                    moved.end <= next.end
                        && usher.count_waits(&[before, moved]) <= usher.count_waits(&[*seat, *next])
                })
            };
            if usher.saved(seat) == 0
                && all.get(at + 1).is_some_and(|next| usher.may_give_up(seat.job) && is_spared_by(next))
            {
                given_up.push(seat.job);
            } else {
                seats.push(usher.after(&before, seat).expect("the succession has been tried"));
            }
        }
        Self::new(seats, given_up, usher)
    }

    /// The weight of the jobs that are to be on time.
    pub fn saved(&self, usher: &Usher) -> i64 {
        self.seats.iter().map(|seat| usher.saved(seat)).sum()
    }

    /// The mean number of seats in a row that are of one family.
    pub fn mean_batch(&self, usher: &Usher) -> f64 {
        let batches =
            self.seats.chunk_by(|one, next| usher.item(one.job).family == usher.item(next.job).family);
        self.seats.len() as f64 / batches.count() as f64
    }
}
