//! Chooses the offers of a [`Menu`] that fill its shift best. O(offers × cells).
//!
//! Of the *loads* that end in the same cell of time, it keeps the cheapest.

use super::menu::{Course, MOST_OFFERS, Menu};
use super::tariff::Tariff;
use crate::model::calendar::AtClosing;
use crate::model::job::Time;
use crate::search::planner::local::clock::Moment;
use crate::search::planner::machine::{Item, Machine, Setting};

const CELLS: usize = 256;
const LOAD_WORK: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Load {
    /// A bit for each offer, and the one that is kept to run on after closing.
    pub taken: u128,
    pub overnight: Option<u8>,
    /// Before that one.
    free: Time,
    setting: Setting,
    /// Less what its jobs and changeovers would have cost later.
    cost: f64,
}

pub(super) struct Choice {
    pub load: Load,
    /// The index of the shift's last course, and when the machine is free in a later shift.
    pub course: usize,
    pub free: Moment,
    cost: f64,
}

pub(super) struct Knapsack<'a> {
    machine: &'a Machine,
    tariff: &'a Tariff,
    menu: &'a Menu,
    begins: Moment,
    cell: Time,
    /// By cell, and by whether it has entered the present course and has a job for the night: the index of a new load.
    slots: Vec<u16>,
    /// By offer, once it may be kept for the night: roughly its cost there, since its start is not yet known.
    night_costs: [f64; MOST_OFFERS],
    best: Option<Choice>,
    pub work: usize,
}

impl<'a> Knapsack<'a> {
    pub fn new(machine: &'a Machine, tariff: &'a Tariff, menu: &'a Menu, begins: Moment) -> Self {
        let cell = (menu.closes - begins.time) / CELLS as Time + 1;
        let (slots, night_costs) = (vec![0; 4 * CELLS], [0.0; MOST_OFFERS]);
        Self { machine, tariff, menu, begins, cell, slots, night_costs, best: None, work: 0 }
    }

    /// `None` if no job fits.
    pub fn solve(&mut self, setting: Setting) -> Option<Choice> {
        let mut loads = vec![Load { taken: 0, overnight: None, free: self.begins.time, setting, cost: 0.0 }];
        for (index, course) in self.menu.courses.iter().enumerate() {
            let mut ending = loads.clone();
            for offer in course.offers.start..course.offers.end.min(MOST_OFFERS) {
                if self.menu.offers[offer].is_awaited {
                    self.close(&ending, index);
                }
                ending = self.decide(&ending, course, offer, true);
            }
            self.close(&ending, index);
            if index + 1 < self.menu.courses.len() {
                for offer in course.offers.clone() {
                    loads = self.decide(&loads, course, offer, false);
                }
                loads.retain(|load| load.setting.family == course.family);
            }
        }
        self.best.take()
    }

    /// Each load takes an offer or leaves it. In the shift's last course it may keep it for the night instead.
    fn decide(&mut self, loads: &[Load], course: &Course, index: usize, is_last: bool) -> Vec<Load> {
        let (&Menu { closes, price, .. }, offer) = (self.menu, self.menu.offers[index]);
        let (item, mut new) = (self.tariff.item(offer.job), Vec::with_capacity(2 * loads.len()));
        let passing = if is_last { 0.0 } else { offer.cost_passed };
        let may_run_on = is_last && !offer.is_awaited && item.rule != AtClosing::Finish;
        if may_run_on {
            self.night_costs[index] = self.cost_of_last(index, self.machine.place(item, 0, closes - 1).end).0;
        }
        self.work += LOAD_WORK * loads.len() + 50;
        for &load in loads {
            if passing.is_finite() && !offer.is_awaited {
                self.keep(&mut new, course, Load { cost: load.cost + passing, ..load });
            }
            let Some(changeover) = self.changeover(&load, item) else { continue };
            let free = item.release.max(load.free + changeover) + item.duration;
            if free <= closes {
                let cost =
                    load.cost + self.tariff.cost(item, free) - offer.cost_left - price * changeover as f64;
                let taken = load.taken | 1 << index;
                self.keep(&mut new, course, Load { taken, free, setting: item.setting(), cost, ..load });
            }
            if may_run_on && load.overnight.is_none() {
                let (overnight, cost) = (Some(index as u8), load.cost + self.night_costs[index]);
                self.keep(&mut new, course, Load { overnight, cost, ..load });
            }
        }
        new
    }

    #[inline(always)]
    fn slot(&self, course: &Course, load: &Load) -> usize {
        let cell = ((load.free - self.begins.time) / self.cell) as usize;
        4 * cell
            + 2 * usize::from(load.overnight.is_some())
            + usize::from(load.setting.family == course.family)
    }

    #[inline(always)]
    fn keep(&mut self, loads: &mut Vec<Load>, course: &Course, load: Load) {
        let (slot, count) = (self.slot(course, &load), loads.len());
        let rank = |load: &Load| load.cost + self.menu.price * (load.free - self.begins.time) as f64;
        match loads.get_mut(usize::from(self.slots[slot])).filter(|kept| self.slot(course, kept) == slot) {
            Some(kept) if rank(&load) < rank(kept) => *kept = load,
            Some(_) => {}
            None => {
                self.slots[slot] = count as u16;
                loads.push(load);
            }
        }
    }

    /// The shift ends with each of these loads.
    fn close(&mut self, loads: &[Load], course: usize) {
        self.work += 2 * LOAD_WORK * loads.len();
        for &load in loads {
            let ending = match load.overnight.map(usize::from) {
                Some(index) => {
                    self.run_on(&load, index).map(|(cost, free)| (cost - self.night_costs[index], free))
                }
                None => (load.taken != 0 && load.setting.family == self.menu.courses[course].family)
                    .then_some((0.0, self.menu.morning)),
            };
            if let Some((extra, free)) = ending
                && self.best.as_ref().is_none_or(|best| load.cost + extra < best.cost)
            {
                self.best = Some(Choice { load, course, free, cost: load.cost + extra });
            }
        }
    }

    /// What an offer costs as the last after a load, and when the machine is then free. `None` if it cannot begin.
    fn run_on(&self, load: &Load, index: usize) -> Option<(f64, Moment)> {
        let item = self.tariff.item(self.menu.offers[index].job);
        let changeover = self.changeover(load, item)?;
        let place = self.machine.place(item, changeover, load.free);
        let (cost, free) = self.cost_of_last(index, place.end);
        (place.begin < self.menu.closes).then_some((cost - self.menu.price * changeover as f64, free))
    }

    fn cost_of_last(&self, index: usize, end: Time) -> (f64, Moment) {
        let (&Menu { morning, price, .. }, offer, clock) =
            (self.menu, self.menu.offers[index], &self.tariff.clock);
        let free = clock.open_from(end.max(morning.time), morning.shift);
        let overrun = (clock.expected(free) - clock.expected(morning)) as f64;
        (self.tariff.cost(self.tariff.item(offer.job), end) - offer.cost_left + price * overrun, free)
    }

    #[inline(always)]
    fn changeover(&self, load: &Load, item: &Item) -> Option<Time> {
        Some(load.setting.changeover_to(item.setting(), &self.machine.table)).filter(|&time| time >= 0)
    }
}
