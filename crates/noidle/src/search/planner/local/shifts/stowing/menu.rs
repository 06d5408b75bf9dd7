//! The jobs that may run in the rest of a shift: those of the next lots, and some that later lots of their families
//! could spare.

use std::ops::Range;

use super::queue::{Prospect, Queue};
use super::tariff::Tariff;
use crate::model::calendar::AtClosing;
use crate::model::job::Time;
use crate::search::planner::local::clock::Moment;
use crate::search::planner::machine::Machine;

/// A load has a bit for each. A course that goes beyond them is the last, and its other offers are left.
pub(super) const MOST_OFFERS: usize = u128::BITS as usize;
/// A lot has a course if its first job would end within so many jobs' lengths of the next opening.
const REACH: f64 = 2.5;
/// A course has spares from so many later lots, and from any others among so many jobs.
const LENDERS: (usize, usize) = (3, 256);
/// So many that cost least, and so many more for the night.
const SPARES: (usize, usize) = (6, 3);

#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub job: u32,
    /// Whether it is in the course's own lot, and whether a job there waits for it.
    pub is_own: bool,
    pub is_awaited: bool,
    /// Its cost if it is not taken, and what is added to that if its course is not the shift's last.
    pub cost_left: f64,
    pub cost_passed: f64,
}

/// The offers for one lot.
pub(super) struct Course {
    pub family: u32,
    pub offers: Range<usize>,
    /// The lot that takes the jobs which are passed over.
    pub refuge: Option<usize>,
}

pub(super) struct Menu {
    pub offers: Vec<Offer>,
    pub courses: Vec<Course>,
    pub closes: Time,
    /// The next opening, and the price of time from then on.
    pub morning: Moment,
    pub price: f64,
    /// The first lot that is out of reach.
    beyond: usize,
}

impl Menu {
    /// For a shift that closes, from the moment of the queue's last survey.
    pub fn new(machine: &Machine, tariff: &Tariff, queue: &mut Queue, free: Moment) -> Self {
        let (clock, closes) = (&tariff.clock, machine.calendar.next_closed(free.time));
        let morning = clock.open_from(closes, free.shift);
        let (lots, prospect) = (&queue.lots[queue.front..queue.horizon], |job: &u32| queue.prospect(*job));
        let today = lots.iter().flat_map(|lot| &lot.jobs).map(prospect).take_while(|own| own.end <= closes);
        let price = today.last().unwrap_or(prospect(&lots[0].jobs[0])).price;
        let reach = clock.expected(morning) + (REACH * tariff.terms.scales.job) as Time;
        let latest = clock.real(reach, &mut { morning.shift });
        let near = 1 + lots[1..].iter().take_while(|lot| prospect(&lot.jobs[0]).end <= latest).count();
        let beyond = queue.front + near;
        let mut menu = Self { offers: Vec::new(), courses: Vec::new(), closes, morning, price, beyond };
        for lot in queue.front..beyond {
            if menu.offers.len() < MOST_OFFERS {
                queue.put_urgent_first(machine, tariff, lot);
                menu.add_course(machine, tariff, queue, lot);
            }
        }
        menu
    }

    fn add_course(&mut self, machine: &Machine, tariff: &Tariff, queue: &Queue, lot: usize) {
        let (first, refuge) = (self.offers.len(), queue.kin(lot, self.beyond).next());
        for &job in &queue.lots[lot].jobs {
            let awaited_in = queue.first_to_await(machine, job).unwrap_or(usize::MAX);
            let cost_left = self.cost_at(tariff, job, queue.prospect(job));
            let cost_there = refuge
                .filter(|&refuge| refuge <= awaited_in)
                .map_or(f64::INFINITY, |refuge| self.cost_in(tariff, queue, job, refuge));
            let (is_awaited, cost_passed) = (awaited_in == lot, cost_there - cost_left);
            self.offers.push(Offer { job, is_own: true, is_awaited, cost_left, cost_passed });
        }
        self.add_spares(machine, tariff, queue, lot);
        self.courses.push(Course {
            family: queue.lots[lot].family,
            offers: first..self.offers.len(),
            refuge,
        });
    }

    /// Those that it costs least to run now, and those that gain most by running on after closing.
    fn add_spares(&mut self, machine: &Machine, tariff: &Tariff, queue: &Queue, lot: usize) {
        let mut spares: Vec<(f64, Offer)> = Vec::new();
        let (kin, far) = (queue.kin(lot, self.beyond).enumerate(), queue.lot_after(LENDERS.1));
        for (_, later) in kin.take_while(|&(index, later)| index < LENDERS.0 || later < far) {
            let first = spares.len();
            for &job in &queue.lots[later].jobs {
                let (item, friction) = (tariff.item(job), self.price * tariff.guess.friction);
                let cost_left = self.cost_at(tariff, job, queue.prospect(job)) - friction;
                let loss = tariff.cost(item, self.closes) + self.price * item.duration as f64 - cost_left;
                let is_ready = item.release < self.closes && queue.is_free(machine, job);
                let offer = Offer { job, is_own: false, is_awaited: false, cost_left, cost_passed: 0.0 };
                spares.push((if is_ready { loss } else { f64::INFINITY }, offer));
            }
            // The lot keeps one job, and the same one for every course.
            spares[first..].sort_by(|one, other| one.0.total_cmp(&other.0));
            spares.pop();
        }
        spares.retain(|(loss, own)| loss.is_finite() && self.offers.iter().all(|other| other.job != own.job));
        spares.sort_by(|one, other| one.0.total_cmp(&other.0));
        self.offers.extend(spares.drain(..spares.len().min(SPARES.0)).map(|(_, offer)| offer));
        spares.retain(|(_, offer)| tariff.item(offer.job).rule == AtClosing::Continue);
        let by_night =
            |(loss, offer): &(f64, Offer)| loss - self.price * tariff.item(offer.job).duration as f64;
        spares.sort_by(|one, other| by_night(one).total_cmp(&by_night(other)));
        self.offers.extend(spares.iter().take(SPARES.1).map(|&(_, offer)| offer));
    }

    /// Of a job that moves to a later lot, at the best place there that is safe from its deadline.
    fn cost_in(&self, tariff: &Tariff, queue: &Queue, job: u32, lot: usize) -> f64 {
        let (item, guess) = (tariff.item(job), &tariff.guess);
        let places = queue.lots[lot].jobs.iter().map(|&other| queue.prospect(other));
        let safe = places.filter(|place| place.end + guess.blur <= item.deadline);
        safe.map(|place| self.cost_at(tariff, job, place)).fold(f64::INFINITY, f64::min)
            + self.price * (guess.friction + guess.reluctance * item.duration as f64)
    }

    /// Of a job that takes such a place, but runs no sooner than in the morning.
    fn cost_at(&self, tariff: &Tariff, job: u32, Prospect { end, price, .. }: Prospect) -> f64 {
        let (item, price) = (tariff.item(job), if end <= self.closes { self.price } else { price });
        tariff.cost_later(item, end, price, self.morning.time + item.duration)
    }
}
