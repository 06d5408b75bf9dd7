//! Ruin and recreate on a few seats in a row: take some jobs out, and put them and some given-up ones back greedily.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt};

use super::seats::{Seat, Usher};
use crate::model::job::Time;
use crate::search::planner::local::moves::Bits;
use crate::search::planner::local::walk::unit_allowance;

/// The most seats in each of the two strings that are emptied, and the most given-up jobs that are tried.
const LONGEST_RUINS: [usize; 2] = [4, 2];
const MOST_RECALLED: usize = 6;
/// Jobs are seated by their weight over their length, to which this share of a typical length is added.
const PADDING: f64 = 0.3;
/// Chance multiplies that ratio by up to one more than this.
const NOISE: f64 = 2.0;

/// What a sweep holds constant, in units of weight and of time.
#[derive(Clone, Copy)]
pub(super) struct Mood {
    pub temperature: f64,
    /// Of a unit of changeover, which leaves room for a later gain.
    pub changeover_price: f64,
    pub typical_length: f64,
}

#[derive(Default)]
pub(super) struct Window {
    /// The first and the last stay where they are.
    pub seats: Vec<Seat>,
    /// The given-up jobs that may be on time here, and some that are overdue by now.
    pub waiting: Vec<u32>,
    /// Those that were found to be overdue.
    pub overdue: Vec<u32>,
    /// By job, whether it has a seat beyond the window.
    pub is_ahead: Vec<bool>,
    trial: Vec<Seat>,
    /// The jobs without a seat in the trial, each with its priority.
    standing: Vec<(f64, u32)>,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Window {
    /// Makes one trial, and keeps it if the temperature allows.
    pub fn shuffle(&mut self, usher: &Usher, mood: Mood, random: &mut Xoshiro256PlusPlus) {
        let mut bits = Bits(random.next_u64());
        self.work += 60 + 10 * self.seats.len();
        if !self.ruin(usher, &mut bits) {
            return;
        }
        let recalled = self.recall(usher, 1 + bits.below(MOST_RECALLED), random);
        for (priority, job) in &mut self.standing {
            let (item, luck) = (usher.item(*job), random.random::<f64>());
            let ratio = item.weight as f64 / (item.duration as f64 + PADDING * mood.typical_length);
            *priority =
                if usher.may_give_up(*job) { ratio * (1.0 + NOISE * luck * luck) } else { f64::MAX * luck };
        }
        self.standing.sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
        let Some(()) = self.recreate(usher, random) else { return };
        let cost = |seats: &[Seat]| {
            let changeover = seats[1..].iter().map(|seat| seat.changeover).sum::<Time>() as f64;
            mood.changeover_price * changeover
                - seats.iter().map(|seat| usher.saved(seat)).sum::<i64>() as f64
        };
        if cost(&self.trial)
            <= cost(&self.seats) + mood.temperature * unit_allowance(random.next_u64() as usize)
            && usher.count_waits(&self.trial) <= usher.count_waits(&self.seats)
        {
            std::mem::swap(&mut self.seats, &mut self.trial);
            self.waiting.truncate(self.waiting.len() - recalled);
            self.waiting.extend(self.standing.iter().map(|&(_, job)| job));
        }
    }

    /// Returns false if the other seats cannot do without those jobs.
    fn ruin(&mut self, usher: &Usher, bits: &mut Bits) -> bool {
        let last = self.seats.len() - 1;
        let [one, other] = LONGEST_RUINS.map(|longest| {
            let first = 1 + bits.below(last);
            first..last.min(first + 1 + bits.below(longest))
        });
        let other = if bits.take(1) == 0 { other } else { 0..0 };
        self.trial.clear();
        self.standing.clear();
        for (at, &seat) in self.seats.iter().enumerate() {
            match one.contains(&at) || other.contains(&at) {
                true => self.standing.push((0.0, seat.job)),
                false => self.trial.push(seat),
            }
        }
        let is_timed = usher.time_ends(&mut self.trial, 1);
        if is_timed {
            usher.time_latest_ends(&mut self.trial);
        }
        is_timed
    }

    /// Draws at most so many waiting jobs, which move to the end of that list, and returns their number.
    fn recall(&mut self, usher: &Usher, most: usize, random: &mut Xoshiro256PlusPlus) -> usize {
        let mut count = 0;
        while count < most.min(self.waiting.len()) {
            let place = self.waiting.len() - 1 - count;
            self.waiting.swap(random.random_range(..=place), place);
            let (job, item) = (self.waiting[place], usher.item(self.waiting[place]));
            if item.weight == 0 || self.seats[0].end + item.duration > item.due {
                self.overdue.push(self.waiting.swap_remove(place));
            } else {
                self.standing.push((0.0, job));
                count += 1;
            }
        }
        count
    }

    /// Leaves standing the jobs that are given up. `None` if one with a deadline finds no seat.
    fn recreate(&mut self, usher: &Usher, random: &mut Xoshiro256PlusPlus) -> Option<()> {
        let (mut given_up, haste) = (0, [0, 1, 4][random.random_range(..3_usize)]);
        for index in 0..self.standing.len() {
            let job = self.standing[index].1;
            let item = usher.item(job);
            if self.seat(usher, Seat::new(job, item.due.min(item.deadline)), haste, random) {
                continue;
            }
            if usher.may_give_up(job) {
                self.standing.swap(given_up, index);
                given_up += 1;
            } else if !self.seat(usher, Seat::new(job, item.deadline), haste, random) {
                return None;
            }
        }
        self.standing.truncate(given_up);
        Some(())
    }

    /// Where it fits and adds least time, with a wait counted `haste` quarters. Ties go by chance or, in the
    /// greatest haste, by due date.
    fn seat(&mut self, usher: &Usher, new: Seat, haste: Time, random: &mut Xoshiro256PlusPlus) -> bool {
        let (duration, mut best) = (usher.item(new.job).duration, None);
        let places = self.places(usher, new.job);
        for (at, pair) in (1..).zip(self.trial.windows(2)).take(places.end - 1).skip(places.start - 1) {
            let (before, next) = (&pair[0], &pair[1]);
            if before.end + duration > new.limit {
                break;
            }
            self.work += 5;
            let Some(seat) = usher.after(before, &new).filter(|seat| seat.end <= new.limit) else { continue };
            let Some(moved) = usher.after(&seat, next).filter(|moved| moved.end <= next.latest) else {
                continue;
            };
            let detour = seat.changeover + moved.changeover - next.changeover;
            let wait = seat.end - duration - seat.changeover - before.end;
            let tie = if haste > 1 { u32::from(next.limit < new.limit) } else { random.next_u32() };
            let key = (4 * detour + haste * wait, tie, at);
            best = Some(best.map_or(key, |best| key.min(best)));
        }
        let Some((.., at)) = best else { return false };
        self.trial.insert(at, new);
        let is_timed = usher.time_ends(&mut self.trial, at);
        debug_assert!(is_timed, "it fits by the latest ends");
        usher.time_latest_ends(&mut self.trial[..=at + 1]);
        self.work += 20 + 4 * self.trial.len();
        true
    }

    /// Those in the trial at which a job keeps its precedences.
    fn places(&mut self, usher: &Usher, job: u32) -> Range<usize> {
        let earlier = usher.predecessors(job);
        let later = usher.successors(job);
        if earlier.is_empty() && later.is_empty() {
            return 1..self.trial.len();
        }
        self.work += earlier.len() + 4 * self.trial.len();
        if earlier.iter().any(|&job| self.is_ahead[job as usize]) {
            return 1..1;
        }
        let after = self.trial.iter().rposition(|seat| earlier.binary_search(&seat.job).is_ok());
        let before = self.trial.iter().position(|seat| later.binary_search(&seat.job).is_ok());
        after.map_or(1, |at| at + 1)..before.map_or(self.trial.len(), |at| at + 1)
    }
}
