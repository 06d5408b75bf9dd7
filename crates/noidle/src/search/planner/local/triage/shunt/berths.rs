//! Where along a roster each job could be on time, and where it could be late.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use crate::model::job::Time;
use crate::search::planner::local::triage::roster::Roster;
use crate::search::planner::local::triage::seats::{Seat, Usher};

/// A berth may go back to its family by at least this power of the number of seats.
const LEAST_REACH: f64 = 0.5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The job's seat in the roster.
    Present,
    OnTime,
    Late,
}

#[derive(Clone, Copy)]
pub(super) struct Berth {
    pub job: u32,
    pub limit: Time,
    pub role: Role,
}

/// The roster's seats but the last, with the new berths among them. A job that may be given up has no late one.
///
/// A new berth is as late as its limit suggests, which costs the other jobs least: after the seats that must end
/// sooner. From there it goes back to before the job's successors, and to a batch of its family or between two batches.
pub(super) fn lay_out(roster: &Roster, usher: &Usher, random: &mut Xoshiro256PlusPlus) -> Vec<Berth> {
    let seats = &roster.seats[..roster.seats.len() - 1];
    let chart = Chart::new(seats, usher, random);
    let present = |(at, seat): (usize, &Seat)| {
        ((at, 0), Berth { job: seat.job, limit: seat.limit, role: Role::Present })
    };
    let mut berths: Vec<_> = seats.iter().enumerate().map(present).collect();
    for job in seats[1..].iter().map(|seat| seat.job).chain(roster.given_up.iter().copied()) {
        let (item, may_give_up) = (usher.item(job), usher.may_give_up(job));
        let may_be_late = item.weight > 0 && (item.due < item.deadline || may_give_up);
        let on_time = may_be_late.then_some((Role::OnTime, item.due.min(item.deadline)));
        let late = (!may_give_up).then_some((Role::Late, item.deadline));
        for (role, limit) in on_time.into_iter().chain(late) {
            berths.push((chart.place(usher, job, limit), Berth { job, limit, role }));
        }
    }
    berths.sort_unstable_by_key(|&(place, Berth { job, limit, .. })| (place, limit, job));
    berths.into_iter().map(|(_, berth)| berth).collect()
}

struct Chart<'a> {
    seats: &'a [Seat],
    /// By job; beyond the seats if it has none.
    positions: Vec<usize>,
    /// The seats that end a batch, and the same with their families first, in order.
    batch_ends: Vec<usize>,
    family_ends: Vec<(u32, usize)>,
    /// How many seats a berth may go back to join its family.
    reach: usize,
}

impl<'a> Chart<'a> {
    fn new(seats: &'a [Seat], usher: &Usher, random: &mut Xoshiro256PlusPlus) -> Self {
        let mut positions = vec![seats.len(); usher.item_count()];
        seats.iter().enumerate().for_each(|(at, seat)| positions[seat.job as usize] = at);
        let family = |at: usize| seats.get(at).map(|seat| usher.item(seat.job).family);
        let batch_ends: Vec<_> =
            (0..seats.len()).filter(|&at| at == 0 || family(at) != family(at + 1)).collect();
        let mut family_ends: Vec<_> = batch_ends.iter().filter_map(|&at| Some((family(at)?, at))).collect();
        family_ends.sort_unstable();
        let reach = (seats.len() as f64).powf(random.random_range(LEAST_REACH..1.0)) as usize;
        Self { seats, positions, batch_ends, family_ends, reach }
    }

    /// The seat after which the berth lies, and its rank there: that seat's family is first, and the next seat's last.
    fn place(&self, usher: &Usher, job: u32, limit: Time) -> (usize, u32) {
        let family_at = |at: usize| self.seats.get(at).map(|seat| usher.item(seat.job).family);
        let successors = usher.successors(job).iter();
        let before = successors.map(|&next| self.positions[next as usize]).min().unwrap_or(self.seats.len());
        let last = self.seats[1..before].partition_point(|seat| seat.latest <= limit);
        let family = usher.item(job).family;
        if family_at(last) == Some(family) {
            return (last, 1);
        }
        let kin = self.family_ends[..self.family_ends.partition_point(|&end| end < (family, last))].last();
        let is_near = |at: usize| last - at <= self.reach && self.seats[at].end >= usher.item(job).release;
        match kin {
            _ if family_at(last + 1) == Some(family) => (last, u32::MAX),
            Some(&(of, at)) if of == family && is_near(at) => (at, 1),
            _ => (self.batch_ends[self.batch_ends.partition_point(|&at| at <= last) - 1], family + 2),
        }
    }
}
