//! Anneals the choice of the late jobs while the order of the others stays as it is.
//!
//! A job that becomes late moves far, and gives room to all the jobs that it passes, which no window sees. Here each
//! job has one [berth](berths) where it is on time and one where it is late. A trial brings a job back, and then makes
//! others late until the [track] keeps its limits again.

mod berths;
#[cfg(test)]
mod tests;
mod track;
mod yard;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt};

use self::berths::{Berth, Role, lay_out};
use self::yard::{Choice, Yard};
use super::roster::Roster;
use super::seats::Usher;
use super::window::Mood;
use crate::search::planner::local::walk::unit_allowance;
use crate::search::planner::machine::{Item, Machine};

/// The berths of more jobs would take too long to lay out between two looks at the clock.
const MOST_JOBS: usize = 20_000;
const TRIALS_A_JOB: usize = 6;
const TRIALS_A_STEP: usize = 16;
/// The most jobs that a trial makes late.
const MOST_VICTIMS: usize = 5;
/// Each job of a trial is the best of up to so many. Those for a victim are sought in so many berths.
const MOST_RIVALS: usize = 3;
const BERTHS_SEARCHED: usize = 40;
/// Those lie within a reach of the breach, which is at least this power of the number of berths before it.
const LEAST_REACH: f64 = 0.4;

pub(super) struct Shunt {
    before: Roster,
    mood: Mood,
    yard: Yard,
    /// The late jobs that have a berth where they are on time.
    late: Vec<u32>,
    /// The berths whose jobs are yet to be settled, and the trials that are left after that.
    unsettled: usize,
    trials: usize,
}

impl Shunt {
    /// A track does not see the ends of shifts.
    pub fn suits(machine: &Machine) -> bool {
        !machine.has_ends_to_fill() && machine.job_count() <= MOST_JOBS
    }

    /// If the roster has a wait that counts, there is nothing to do.
    pub fn new(roster: Roster, usher: &Usher, mood: Mood, random: &mut Xoshiro256PlusPlus) -> Self {
        let yard = Yard::new(lay_out(&roster, usher, random), &roster.seats[0], usher);
        let late =
            roster.given_up.iter().copied().filter(|&job| yard.choices[job as usize].on_time > 0).collect();
        let (unsettled, trials) = match yard.track.is_sound(usher) {
            true => (yard.berths.len() - 1, TRIALS_A_JOB * usher.item_count()),
            false => (0, 0),
        };
        Self { before: roster, mood, yard, late, unsettled, trials }
    }

    /// Returns the work done.
    pub fn step(&mut self, usher: &Usher, random: &mut Xoshiro256PlusPlus) -> usize {
        for _ in 0..TRIALS_A_STEP {
            if self.unsettled > 0 {
                self.settle(self.yard.berths[self.unsettled], usher);
                self.unsettled -= 1;
            } else if !self.is_over() {
                self.try_recall(usher, random);
                self.trials -= 1;
            }
        }
        std::mem::take(&mut self.yard.work)
    }

    pub fn is_over(&self) -> bool {
        self.unsettled == 0 && (self.trials == 0 || self.late.is_empty())
    }

    /// After any step. A closing may hold a job of no length longer than the track says, and then nothing changes.
    pub fn into_roster(self, usher: &Usher) -> Roster {
        let Self { before, yard, .. } = self;
        let mut seats: Vec<_> =
            [before.seats[0]].into_iter().chain(yard.seats()).chain([usher.end_of_plan()]).collect();
        if !usher.time_ends(&mut seats, 1) {
            return before;
        }
        let seated = before.seats[1..before.seats.len() - 1].iter().map(|seat| seat.job);
        let given_up =
            seated.chain(before.given_up).filter(|&job| yard.choices[job as usize].taken == 0).collect();
        Roster::new(seats, given_up, usher)
    }

    /// A job moves from its present berth to its new one of the same kind. If that does harm, the present one serves.
    fn settle(&mut self, Berth { job, limit, role }: Berth, usher: &Usher) {
        if role != Role::Present {
            return;
        }
        let (yard, item) = (&mut self.yard, usher.item(job));
        let (Choice { on_time, late, .. }, length) = (yard.choices[job as usize], yard.track.length());
        let is_late = limit > item.due || on_time == 0;
        let is_harmless = yard.shift(job, if is_late { late } else { on_time }, usher)
            && yard.track.is_sound(usher)
            && yard.track.length() <= length;
        yard.conclude(is_harmless);
        let choice = &mut yard.choices[job as usize];
        *(if is_late { &mut choice.late } else { &mut choice.on_time }) = choice.taken;
        self.late.extend((is_late && on_time > 0).then_some(job));
    }

    fn try_recall(&mut self, usher: &Usher, random: &mut Xoshiro256PlusPlus) {
        let merit = |&index: &usize| weight_for_length(usher.item(self.late[index]));
        let rivals =
            (0..random.random_range(1..=MOST_RIVALS)).map(|_| random.random_range(..self.late.len()));
        let index = rivals.max_by(|one, other| merit(one).total_cmp(&merit(other))).expect("one is drawn");
        let (job, length) = (self.late[index], self.yard.track.length());
        let mut budget =
            self.worth(usher.item(job)) + self.mood.temperature * unit_allowance(random.next_u64() as usize);
        self.yard.work += 40;
        let mut goes_on = self.yard.shift(job, self.yard.choices[job as usize].on_time, usher);
        while goes_on && let Some(breach) = self.yard.track.first_breach(usher) {
            goes_on = self.yard.moved.len() <= MOST_VICTIMS
                && self.draw_victim(breach, budget, usher, random).is_some_and(|victim| {
                    budget -= self.worth(usher.item(victim));
                    self.yard.shift(victim, self.yard.choices[victim as usize].late, usher)
                });
            self.yard.work += 60;
        }
        let yard = &mut self.yard;
        let changeovers = yard.track.length() - length - yard.added_work(usher);
        let is_kept = goes_on
            && yard.track.is_sound(usher)
            && self.mood.changeover_price * changeovers as f64 <= budget;
        if is_kept {
            self.late.swap_remove(index);
            self.late.extend(yard.moved[1..].iter().map(|&(victim, _)| victim));
        }
        yard.conclude(is_kept);
    }

    /// A job within the budget that is on time by the breach, and would be late after it.
    fn draw_victim(
        &mut self,
        breach: usize,
        budget: f64,
        usher: &Usher,
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<u32> {
        let reach = (breach as f64).powf(random.random_range(LEAST_REACH..1.0)) as usize;
        let (wanted, yard, mut searched) = (random.random_range(1..=MOST_RIVALS), &self.yard, 0);
        let is_fit = |&job: &u32| {
            let Choice { on_time, late, taken } = yard.choices[job as usize];
            taken == on_time
                && (1..=breach).contains(&(on_time as usize))
                && !(1..=breach).contains(&(late as usize))
                && self.worth(usher.item(job)) <= budget
                && job != yard.moved[0].0
        };
        let jobs = (0..BERTHS_SEARCHED).map(|_| yard.berths[breach - random.random_range(..reach)].job);
        let merit = |&job: &u32| weight_for_length(usher.item(job));
        let rivals = jobs.inspect(|_| searched += 1).filter(is_fit).take(wanted);
        let victim = rivals.min_by(|one, other| merit(one).total_cmp(&merit(other)));
        self.yard.work += 4 * searched;
        victim
    }

    /// Of a job's being on time. The time that it then takes is priced as that of a changeover.
    fn worth(&self, item: &Item) -> f64 {
        item.weight as f64 - self.mood.changeover_price * item.duration as f64
    }
}

pub(super) fn weight_for_length(item: &Item) -> f64 {
    item.weight as f64 / item.duration.max(1) as f64
}
