//! The times of a wheel's stops, when a job may be shared between two stops of its family.
//!
//! A stop takes its changeover and its jobs' work, and they all count as running at its middle. The cost
//! is then smooth in the shares. Its slope in one is the job's own saving plus its work at the price of
//! time, so the shares go down by projected gradient steps with momentum. O(jobs + stops) a step.

use std::collections::BTreeMap;
use std::ops::Range;

use super::tariff::{Tariff, Terms};
use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::machine::Setting;

const NO_STOP: u32 = u32::MAX;
/// The stops on offer are this factor of those that it begins with, and two turns more.
const SPARE_STOPS: f32 = 1.5;
/// The steps of a spell, and those after which each job that is whole looks for another rival stop.
const SPELL: usize = 12;
const STEPS_A_LOOK: usize = 6;
/// The share that moves for a saving of one typical weight on each unit of work, and its factors after a
/// step that lowers the cost and after one that raises it.
const FIRST_RATE: f32 = 0.02;
const RATE_FACTORS: (f32, f32) = (1.03, 0.7);
const MOMENTUM: f32 = 0.87;
const TOP_SPEED: f32 = 0.2;
/// Time is dear while it costs this share of what it does at first.
const DEAR: f32 = 0.03;
/// The work of one step for a job, its looks included, and for a stop.
const JOB_WORK: usize = 35;
const STOP_WORK: usize = 5;
/// The work of linking a stop to its kin.
const LINK_WORK: usize = 20;

#[derive(Clone, Copy)]
struct Job {
    terms: Terms,
    position: u32,
    /// Its own stop and a rival, the share of it that is at the rival, and how far that last moved.
    stops: [u32; 2],
    share: f32,
    speed: f32,
    /// By how much less it costs at the rival, before it pays for its time.
    saving: f32,
}

#[derive(Clone, Copy, Default)]
struct Stop {
    changeover: f32,
    /// Its family's stops before and after it.
    kin: [u32; 2],
    /// The work of its jobs, and what a unit of delay costs them. Both are being summed for the next step.
    load: f32,
    slope: f32,
    /// Its middle, and what a unit of delay from there on costs.
    time: f32,
    price: f32,
}

#[derive(Clone)]
pub(super) struct Timetable {
    jobs: Vec<Job>,
    stops: Vec<Stop>,
    /// The stops of each turn, and what the machine is set to before the first.
    round: Vec<Setting>,
    before: Setting,
    /// The share of each changeover that it counts.
    sweep: f32,
    tariff: Tariff,
    begins: f32,
    /// The price of time after the stretch.
    last_price: f32,
    first_rate: f32,
    rate: f32,
    /// Before the last step. It counts the tariff's haste only beyond that of the strip's order, `zero`.
    pub cost: f64,
    zero: f64,
}

impl Timetable {
    /// Its first times are those at which the strip reaches each stop. `phases` are the stops made by each position.
    pub fn new(
        strip: &Strip,
        stretch: Range<usize>,
        round: Vec<Setting>,
        sweep: f32,
        phases: &[f32],
        tariff: Tariff,
    ) -> Self {
        let count = (SPARE_STOPS * phases[phases.len() - 1]) as usize + 2 * round.len();
        let before = strip.setting(stretch.start - 1);
        let mut stops = linked_stops(strip, before, &round, sweep, count);
        let job = |(position, &phase): (usize, &f32)| {
            let (terms, reached) = (tariff.terms(strip, position), phase as usize);
            stops[reached].load += terms.duration;
            stops[reached].slope += strip.own_price(position) + tariff.haste;
            let is_own = |&stop: &usize| round[stop % round.len()].family == strip.setting(position).family;
            let own = (reached..).find(is_own).expect("a whole turn follows the last phase") as u32;
            Job { terms, position: position as u32, stops: [own; 2], share: 0.0, speed: 0.0, saving: 0.0 }
        };
        let first_rate = FIRST_RATE / strip.typical.weight;
        let mut timetable = Self {
            jobs: stretch.clone().zip(phases).map(job).collect(),
            stops,
            round,
            before,
            sweep,
            tariff,
            begins: strip.end(stretch.start - 1),
            last_price: strip.price[stretch.end].max(0.0),
            first_rate,
            rate: first_rate,
            cost: f64::INFINITY,
            zero: stretch.map(|position| f64::from(tariff.haste * strip.end(position))).sum(),
        };
        timetable.time_stops();
        timetable.price_stops();
        timetable.assign_jobs();
        timetable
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
        3 * self.step_work()
    }

    /// Begins the round so many stops further on, or back. The times are left for a [warp](Self::warp) to use.
    /// Returns the work done.
    pub fn rotate(&mut self, strip: &Strip, stops: i32) -> usize {
        let turn = self.turn() as u32;
        let skipped = stops.rem_euclid(turn as i32) as u32;
        self.round.rotate_left(skipped as usize);
        let linked = linked_stops(strip, self.before, &self.round, self.sweep, self.stops.len());
        for (stop, linked) in self.stops.iter_mut().zip(linked) {
            (stop.changeover, stop.kin) = (linked.changeover, linked.kin);
        }
        for job in &mut self.jobs {
            job.stops = job.stops.map(|stop| if stop < skipped { stop + turn } else { stop } - skipped);
        }
        LINK_WORK * self.stops.len()
    }

    /// Takes a spell of steps, and returns the work done.
    pub fn settle(&mut self) -> usize {
        for step in 1..=SPELL {
            self.time_stops();
            let cost = self.cost_jobs();
            self.price_stops();
            let has_risen = cost > std::mem::replace(&mut self.cost, cost);
            self.rate *= if has_risen { RATE_FACTORS.1 } else { RATE_FACTORS.0 };
            self.move_shares(if has_risen { 0.0 } else { MOMENTUM });
            if step % STEPS_A_LOOK == 0 {
                self.choose_rivals();
            }
        }
        SPELL * self.step_work()
    }

    /// The number of stops in a turn.
    pub fn turn(&self) -> usize {
        self.round.len()
    }

    /// The number of stops before time grows cheap.
    pub fn dear_stops(&self) -> usize {
        self.stops.iter().take_while(|stop| stop.price >= DEAR * self.stops[0].price).count()
    }

    /// The positions by the stop that has most of each, and then by due date.
    pub fn order(&self) -> Vec<usize> {
        let mut jobs: Vec<_> = self.jobs.iter().collect();
        jobs.sort_by_key(|job| (job.main_stop(), job.terms.due as i64));
        jobs.iter().map(|job| job.position as usize).collect()
    }

    fn step_work(&self) -> usize {
        JOB_WORK * self.jobs.len() + STOP_WORK * self.stops.len()
    }

    fn time_stops(&mut self) {
        let mut time = self.begins;
        for stop in &mut self.stops {
            stop.time = time + stop.changeover + stop.load / 2.0;
            time += stop.changeover + std::mem::take(&mut stop.load);
        }
    }

    fn price_stops(&mut self) {
        let mut price = self.last_price;
        for stop in self.stops.iter_mut().rev() {
            stop.price = price + stop.slope / 2.0;
            price += std::mem::take(&mut stop.slope);
        }
    }

    fn cost_jobs(&mut self) -> f64 {
        let mut total = -self.zero;
        for job in &mut self.jobs {
            let [own, rival] = job.stops.map(|stop| stop as usize);
            let [here, there] = [own, rival].map(|stop| self.tariff.of(&job.terms, self.stops[stop].time));
            self.stops[own].slope += (1.0 - job.share) * here.1;
            self.stops[rival].slope += job.share * there.1;
            job.saving = here.0 - there.0;
            total += f64::from(here.0 - job.share * job.saving);
        }
        total
    }

    fn move_shares(&mut self, momentum: f32) {
        for job in &mut self.jobs {
            let ([own, rival], duration) = (job.stops.map(|stop| stop as usize), job.terms.duration);
            let pull = job.saving / duration.max(1.0) + self.stops[own].price - self.stops[rival].price;
            let speed = (momentum * job.speed + self.rate * pull).clamp(-TOP_SPEED, TOP_SPEED);
            let share = (job.share + speed).clamp(0.0, 1.0);
            (job.speed, job.share) = (share - job.share, share);
            self.stops[own].load += (1.0 - share) * duration;
            self.stops[rival].load += share * duration;
        }
    }

    fn choose_rivals(&mut self) {
        for job in self.jobs.iter_mut().filter(|job| job.share == 0.0 || job.share == 1.0) {
            job.put_at(job.main_stop(), &self.stops, &self.tariff);
        }
    }

    /// Each job goes whole from stop to stop while that saves something.
    fn assign_jobs(&mut self) {
        for job in &mut self.jobs {
            let mut cost = job.cost_at(&self.stops[job.main_stop() as usize], &self.tariff);
            let mut rival_cost = job.put_at(job.main_stop(), &self.stops, &self.tariff);
            while rival_cost < cost {
                (cost, rival_cost) = (rival_cost, job.put_at(job.stops[1], &self.stops, &self.tariff));
            }
            self.stops[job.stops[0] as usize].load += job.terms.duration;
        }
    }
}

impl Job {
    fn main_stop(&self) -> u32 {
        self.stops[usize::from(self.share > 0.5)]
    }

    /// With the price of its time.
    #[inline(always)]
    fn cost_at(&self, stop: &Stop, tariff: &Tariff) -> f32 {
        tariff.of(&self.terms, stop.time).0 + self.terms.duration * stop.price
    }

    /// Its rival becomes the cheaper of the stops before and after this one. Returns what it would cost there.
    #[inline(always)]
    fn put_at(&mut self, own: u32, stops: &[Stop], tariff: &Tariff) -> f32 {
        let [before, after] = stops[own as usize].kin.map(|kin| match stops.get(kin as usize) {
            Some(stop) => (self.cost_at(stop, tariff), kin),
            None => (f32::INFINITY, own),
        });
        let (cost, rival) = if before.0 < after.0 { before } else { after };
        (self.stops, self.share, self.speed) = ([own, rival], 0.0, 0.0);
        cost
    }
}

fn linked_stops(
    strip: &Strip,
    mut before: Setting,
    round: &[Setting],
    sweep: f32,
    count: usize,
) -> Vec<Stop> {
    let (mut stops, mut lasts): (Vec<Stop>, _) = (Vec::new(), BTreeMap::new());
    for (&setting, number) in round.iter().cycle().zip(0..count as u32) {
        let last = lasts.insert(setting.family, number);
        last.into_iter().for_each(|last| stops[last as usize].kin[1] = number);
        let changeover = sweep * strip.changeover(std::mem::replace(&mut before, setting), setting);
        stops.push(Stop { changeover, kin: [last.unwrap_or(NO_STOP), NO_STOP], ..Stop::default() });
    }
    stops
}
