//! The times of the stops of a [`Leg`], when a job may be shared between two stops of its family.
//!
//! A stop takes its changeover and its jobs' work, and they all count as running at its middle. The cost
//! is then smooth in the shares. Its slope in one is the job's own saving plus its work at the price of
//! time, so the shares go down by projected gradient steps with momentum. O(jobs + stops) a step.

use std::collections::BTreeMap;

use fearless_simd::{Level, dispatch};

use super::leg::Leg;
use super::lot::Lot;
use super::parties::Parties;
use super::tariff::Tariff;
use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::local::lanes::LANES;
use crate::search::planner::machine::Setting;

/// An open leg's stops are this factor of those that it begins with, and two turns more.
const SPARE_STOPS: f32 = 1.5;
/// The steps of a spell, and those after which each job that is whole looks for another rival stop.
const SPELL: usize = 12;
const STEPS_A_LOOK: usize = 3;
/// The share that moves for a saving of one typical weight on each unit of work, and its factors after a
/// step that lowers the cost and after one that raises it.
const FIRST_RATE: f32 = 0.035;
const RATE_FACTORS: (f32, f32) = (1.03, 0.7);
const MOMENTUM: f32 = 0.87;
/// The toll fades out around the horizon, over this share of the time until then.
const DUSK: f32 = 0.3;
/// The work of one step for a job, its looks included, and for a stop.
const JOB_WORK: usize = 9;
const STOP_WORK: usize = 2;
/// The work of linking a stop to its kin.
const LINK_WORK: usize = 20;

#[derive(Clone, Copy, Default)]
pub(super) struct Stop {
    changeover: f32,
    /// Its family's stops before and after it. If there is only one of those, it stands for both.
    pub kin: [u32; 2],
    /// The work of its jobs, and what a unit of delay costs them. Both are being summed for the next step.
    pub load: f32,
    pub slope: f32,
    /// Its middle, and what a unit of delay from there on adds to the leg's cost.
    pub time: f32,
    pub price: f32,
}

#[derive(Clone)]
pub(super) struct Timetable {
    leg: Leg,
    lots: Vec<Lot>,
    parties: Parties,
    stops: Vec<Stop>,
    first_rate: f32,
    rate: f32,
    /// Of the jobs, before the last step. It counts the tariff's haste only beyond that of the strip's order, `zero`.
    pub cost: f64,
    zero: f64,
}

impl Timetable {
    /// Its first times are those at which the leg's phases reach each stop.
    pub fn new(strip: &Strip, leg: Leg, tariff: Tariff) -> Self {
        let mut timetable = Self::as_phased(strip, leg, tariff, |leg, (_, phase)| leg.turn_about(phase));
        timetable.assign_afresh(strip, tariff);
        timetable
    }

    /// Each job is at the first stop of its family from its phase on, or else at the last. `turn_of` gives the number
    /// of jobs in a job's turn.
    pub fn as_phased(
        strip: &Strip,
        leg: Leg,
        tariff: Tariff,
        turn_of: impl Fn(&Leg, (usize, f32)) -> f32,
    ) -> Self {
        let zero = leg.positions().map(|position| f64::from(tariff.haste * strip.end(position))).sum();
        let (jobs, round) = (&leg.jobs, &leg.round);
        let count =
            leg.stop_count.unwrap_or((SPARE_STOPS * jobs[jobs.len() - 1].1) as usize + 2 * round.len());
        let mut stops = linked_stops(strip, &leg, count);
        let mut job = |(position, phase): (usize, f32), tariff: Tariff| {
            let (terms, reached) = (tariff.terms(strip, position), phase as usize);
            stops[reached].load += terms.duration;
            let is_own = |&stop: &usize| round[stop % round.len()].family == strip.setting(position).family;
            let own = (reached..count).chain((0..reached).rev()).find(is_own);
            (position, terms, own.expect("each family has a stop") as u32)
        };
        let lot = |jobs: &[(usize, f32)]| {
            let (tariff, scale) = tariff.for_turns(turn_of(&leg, jobs[jobs.len() / 2]));
            Lot::new(&jobs.iter().map(|&own| job(own, tariff)).collect::<Vec<_>>(), tariff, scale)
        };
        let mut lots: Vec<_> = jobs.chunks(LANES).map(lot).collect();
        let parties = Parties::new(strip.precedences_among(&Vec::from_iter(leg.positions())), &mut lots);
        let rate = FIRST_RATE / strip.typical.weight;
        Self { leg, lots, parties, stops, first_rate: rate, rate, cost: f64::INFINITY, zero }
    }

    /// Before any step: gives the jobs to the stops that suit them, at the strip's own prices.
    pub fn assign_afresh(&mut self, strip: &Strip, tariff: Tariff) {
        for &(position, phase) in self.leg.jobs.iter() {
            self.stops[phase as usize].slope += strip.own_price(position) + tariff.haste;
        }
        self.time_stops();
        self.price_stops();
        self.assign_jobs();
    }

    /// Gives each stop the time and price of the one so many stops later, and the jobs to the stops that
    /// then suit them. Returns the work done.
    pub fn warp(&mut self, shift: impl Fn(f32) -> f32) -> usize {
        let old = self.stops.clone();
        for (number, stop) in self.stops.iter_mut().enumerate() {
            let model = &old[((number as f32 + shift(number as f32)) as usize).min(old.len() - 1)];
            (stop.time, stop.price, stop.load) = (model.time, model.price, 0.0);
        }
        self.assign_jobs();
        (self.rate, self.cost) = (self.first_rate, f64::INFINITY);
        4 * self.step_work() + std::mem::take(&mut self.parties.work)
    }

    /// Begins the round so many stops further on, or back. The times are left for a [warp](Self::warp) to use.
    /// Returns the work done.
    pub fn rotate(&mut self, strip: &Strip, stops: i32) -> usize {
        let turn = self.turn() as u32;
        let skipped = stops.rem_euclid(turn as i32) as u32;
        self.leg.round.rotate_left(skipped as usize);
        let linked = linked_stops(strip, &self.leg, self.stops.len());
        for (stop, linked) in self.stops.iter_mut().zip(linked) {
            (stop.changeover, stop.kin) = (linked.changeover, linked.kin);
        }
        for stop in self.lots.iter_mut().flat_map(|lot| lot.stops.as_flattened_mut()) {
            *stop = if *stop < skipped { *stop + turn } else { *stop } - skipped;
        }
        LINK_WORK * self.stops.len()
    }

    /// Takes a spell of steps, and returns the work done.
    pub fn settle(&mut self) -> usize {
        dispatch!(Level::new(), _simd => for step in 1..=SPELL {
            self.step(step % STEPS_A_LOOK == 0);
        });
        SPELL * self.step_work() + std::mem::take(&mut self.parties.work)
    }

    pub fn cost_with_toll(&self) -> f64 {
        let Leg { begins, horizon, toll, .. } = self.leg;
        let fading = 1.0 / (DUSK * (horizon - begins)).max(1.0);
        let tolled = |stop: &Stop| stop.changeover * (0.5 + (horizon - stop.time) * fading).clamp(0.0, 1.0);
        self.cost + f64::from(toll * self.stops.iter().map(tolled).sum::<f32>())
    }

    /// Whether no job's stop comes before that of a predecessor. A closed leg may have too few stops for that.
    pub fn is_in_turn(&self) -> bool {
        self.parties.are_in_turn(&self.lots)
    }

    pub fn price(&self, stop: usize) -> f32 {
        self.stops[stop].price
    }

    /// `None` if its leg is open.
    pub fn stop_count(&self) -> Option<usize> {
        self.leg.stop_count
    }

    /// The number of stops in a turn.
    pub fn turn(&self) -> usize {
        self.leg.round.len()
    }

    pub fn stops_before_horizon(&self) -> usize {
        self.stops.partition_point(|stop| stop.time < self.leg.horizon)
    }

    /// The turn that begins at this stop.
    pub fn round_from(&self, stop: usize) -> Vec<Setting> {
        self.leg.round.iter().cycle().skip(stop % self.turn()).take(self.turn()).copied().collect()
    }

    /// Each job's position and the stop that has most of it, by stop and then by due date.
    pub fn jobs(&self) -> Vec<(usize, usize)> {
        let mut jobs: Vec<_> = self.lots.iter().flat_map(Lot::jobs).collect();
        jobs.sort_by_key(|&(_, stop, due)| (stop, due as i64));
        jobs.into_iter().map(|(position, stop, _)| (position, stop)).collect()
    }

    #[inline(always)]
    fn step(&mut self, looks_for_rivals: bool) {
        self.time_stops();
        let mut cost = -self.zero;
        for lot in &mut self.lots {
            cost += f64::from(lot.cost(&mut self.stops));
        }
        self.price_stops();
        let has_risen = cost > std::mem::replace(&mut self.cost, cost);
        self.rate *= if has_risen { RATE_FACTORS.1 } else { RATE_FACTORS.0 };
        for lot in &mut self.lots {
            lot.find_pulls(&self.stops);
        }
        self.parties.pull_together(&mut self.lots);
        for lot in &mut self.lots {
            lot.move_shares(self.rate, if has_risen { 0.0 } else { MOMENTUM });
            lot.load(&mut self.stops);
            if looks_for_rivals {
                lot.choose_rivals(&self.stops);
            }
        }
        if looks_for_rivals {
            self.parties.regroup(&mut self.lots, &self.stops);
        }
    }

    fn step_work(&self) -> usize {
        JOB_WORK * LANES * self.lots.len() + STOP_WORK * self.stops.len()
    }

    fn time_stops(&mut self) {
        let mut time = self.leg.begins;
        for stop in &mut self.stops {
            stop.time = time + stop.changeover + stop.load / 2.0;
            time += stop.changeover + std::mem::take(&mut stop.load);
        }
    }

    fn price_stops(&mut self) {
        let mut price = 0.0;
        for stop in self.stops.iter_mut().rev() {
            stop.price = price + stop.slope / 2.0;
            price += std::mem::take(&mut stop.slope);
        }
    }

    fn assign_jobs(&mut self) {
        self.parties.assign(&mut self.lots, &self.stops);
        dispatch!(Level::new(), _simd => for lot in &mut self.lots {
            lot.assign(&self.stops);
            lot.load(&mut self.stops);
        });
    }
}

/// There must be two turns of them or more.
fn linked_stops(strip: &Strip, leg: &Leg, count: usize) -> Vec<Stop> {
    let (mut stops, mut lasts, mut before): (Vec<Stop>, _, _) = (Vec::new(), BTreeMap::new(), leg.before);
    for (&setting, number) in leg.round.iter().cycle().zip(0..count as u32) {
        let last = lasts.insert(setting.family, number);
        if let Some(last) = last {
            let kin = &mut stops[last as usize].kin;
            *kin = [if kin[0] == last { number } else { kin[0] }, number];
        }
        let changeover = leg.sweep * strip.changeover(std::mem::replace(&mut before, setting), setting);
        stops.push(Stop { changeover, kin: [last.unwrap_or(number); 2], ..Stop::default() });
    }
    stops
}
