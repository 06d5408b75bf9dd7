//! What a job costs a [stowing](super), if it runs now and if it is left for later.

use rand::rngs::Xoshiro256PlusPlus;

use super::guess::Guess;
use crate::model::calendar::AtClosing;
use crate::model::job::Time;
use crate::search::planner::local::clock::Clock;
use crate::search::planner::local::shifts::terms::Terms;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::timing::Timed;

pub(super) struct Tariff {
    pub terms: Terms,
    pub clock: Clock,
    pub guess: Guess,
}

impl Tariff {
    pub fn new(machine: &Machine, plan: &Timed, terms: Terms, random: &mut Xoshiro256PlusPlus) -> Self {
        let clock = Clock::new(machine, plan, 0);
        Self { guess: Guess::draw(&terms, clock.shift_count(), random), terms, clock }
    }

    /// For the next pass, since the last may have shown that the shifts hold more.
    pub fn renew(&mut self, machine: &Machine, plan: &Timed, random: &mut Xoshiro256PlusPlus) {
        self.clock = Clock::new(machine, plan, 0);
        self.guess = Guess::draw(&self.terms, self.clock.shift_count(), random);
    }

    #[inline(always)]
    pub fn item(&self, job: u32) -> &Item {
        &self.terms.items[job as usize]
    }

    /// For a unit of expected time, of a job that is to end about then.
    #[inline(always)]
    pub fn slope(&self, item: &Item, end: Time) -> f64 {
        let Guess { blur, earliness, .. } = self.guess;
        let risk = (item.release + item.duration + blur - end).clamp(0, 2 * blur) as f64 / (2 * blur) as f64;
        self.terms.dilation * self.terms.slope_near(item, end, blur) - earliness * risk
    }

    /// Of a job that ends then.
    #[inline(always)]
    pub fn cost(&self, item: &Item, end: Time) -> f64 {
        self.terms.cost(item, end) + self.terms.breach((end - item.deadline).max(0))
    }

    /// Of a job that is to end about then, when time has this price. It cannot end before `soonest`.
    pub fn cost_later(&self, item: &Item, end: Time, price: f64, soonest: Time) -> f64 {
        let (Self { terms, guess, .. }, end) = (self, end.max(soonest));
        let blur = guess.blur.min(end - soonest);
        let surplus =
            if item.rule == AtClosing::Continue { (item.duration - guess.threshold).max(0) } else { 0 };
        (terms.estimate(item, end - blur) + terms.estimate(item, end + blur)) / 2.0
            + terms.breach((soonest - item.deadline).max(0))
            + price * (item.duration as f64 - guess.reserve * surplus as f64)
    }
}
