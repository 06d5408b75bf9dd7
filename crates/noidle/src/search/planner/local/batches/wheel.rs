//! Lays a strip out as turns of a *wheel*: a short round of the families, made again and again.
//!
//! Where families lie along a line, as temperatures do, a good plan is such a wheel. Annealing fits
//! each turn well, but cannot add or remove one.

use std::collections::BTreeMap;
use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::blur::blurred;
use super::strip::Strip;
use crate::search::planner::machine::Setting;
use crate::search::planner::meter::Meter;

/// The rounds from which the shortest is taken, and the times that each family is placed in one.
const ROUNDS: usize = 8;
const PLACINGS: usize = 3;
/// A family lies on the way if a stop adds no more than this share of the mean changeover.
const SLIGHT_DETOUR: f32 = 0.2;
/// The wheel stops so many jobs after the last that is late.
const MARGIN: usize = 20;

/// The first positions of a strip in a new order. Its turns take `pace` times the changeovers that
/// the strip has about there.
pub(super) fn wheeled(
    strip: &Strip,
    pace: f32,
    random: &mut Xoshiro256PlusPlus,
    meter: &mut Meter,
) -> Vec<usize> {
    let last_late = (1..=strip.movable).rfind(|&position| strip.cost(position) > 0.0).unwrap_or(0);
    let stretch = 1..strip.movable.min(last_late + MARGIN) + 1;
    let settings = stretch.clone().map(|position| strip.setting(position));
    let families: BTreeMap<_, _> = settings.map(|setting| (setting.family, setting)).collect();
    let mut families: Vec<_> = families.into_values().collect();
    let rounds = (0..ROUNDS).map(|_| {
        families.shuffle(random);
        Wheel::through(strip, &families)
    });
    let mut wheel =
        rounds.min_by(|one, other| one.length().total_cmp(&other.length())).expect("there are rounds");
    wheel.stop_on_the_way();
    wheel.begin_after(strip.setting(0));
    meter.spend(families.len() * (10 * ROUNDS * PLACINGS * families.len() + 2 * stretch.len()));
    wheel.order(stretch, pace)
}

struct Wheel<'a> {
    strip: &'a Strip,
    stops: Vec<Setting>,
}

impl<'a> Wheel<'a> {
    /// Puts each family in turn where it adds least.
    fn through(strip: &'a Strip, families: &[Setting]) -> Self {
        let mut wheel = Self { strip, stops: Vec::new() };
        for &family in families.iter().cycle().take(PLACINGS * families.len()) {
            wheel.stops.retain(|stop| stop.family != family.family);
            let place = wheel.cheapest(family, 0..wheel.stops.len()).map_or(0, |(place, _)| place);
            wheel.stops.insert(place, family);
        }
        wheel
    }

    /// Gives a second stop to each family that the wheel passes again.
    fn stop_on_the_way(&mut self) {
        let slight = SLIGHT_DETOUR * self.length() / self.stops.len() as f32;
        for family in self.stops.clone() {
            let is_apart =
                |&place: &usize| self.around(place).iter().all(|stop| stop.family != family.family);
            let cheapest = self.cheapest(family, (0..self.stops.len()).filter(is_apart));
            if let Some((place, _)) = cheapest.filter(|&(_, detour)| detour <= slight) {
                self.stops.insert(place, family);
            }
        }
    }

    fn begin_after(&mut self, setting: Setting) {
        let entry = |&place: &usize| self.strip.changeover(setting, self.stops[place]);
        let nearest = (0..self.stops.len()).min_by(|one, other| entry(one).total_cmp(&entry(other)));
        self.stops.rotate_left(nearest.unwrap_or(0));
    }

    /// The changeovers of one turn.
    fn length(&self) -> f32 {
        let joins = (0..self.stops.len()).map(|place| self.around(place));
        joins.map(|[before, after]| self.strip.changeover(before, after)).sum()
    }

    /// The stops on either side of a new one at this place.
    fn around(&self, place: usize) -> [Setting; 2] {
        [self.stops[place.checked_sub(1).unwrap_or(self.stops.len() - 1)], self.stops[place]]
    }

    /// The one of these places at which a stop adds least, and what it adds.
    fn cheapest(&self, family: Setting, places: impl Iterator<Item = usize>) -> Option<(usize, f32)> {
        let detours = places.map(|place| (place, self.strip.detour_between(self.around(place), family)));
        detours.min_by(|one, other| one.1.total_cmp(&other.1))
    }

    /// By position: the stops that the wheel has made by then.
    fn phases(&self, stretch: Range<usize>, pace: f32) -> Vec<f32> {
        let joins: Vec<_> = stretch.map(|position| self.strip.join(position - 1, position)).collect();
        let length = self.length().max(1.0);
        let turns = (joins.iter().sum::<f32>() / length).max(1.0);
        let mut phase = 0.0;
        let advance = |join: f32| {
            phase += pace * join / length * self.stops.len() as f32;
            phase
        };
        blurred(&joins, (joins.len() as f32 / turns / 2.0) as usize).into_iter().map(advance).collect()
    }

    /// Each job goes to its family's stop just before or just after where it is now. It takes the nearer,
    /// but a heavy job is loath to be late, and none goes before its release.
    fn order(&self, stretch: Range<usize>, pace: f32) -> Vec<usize> {
        let (strip, phases) = (self.strip, self.phases(stretch.clone(), pace));
        let phase_at = |time: f32| {
            phases[..strip.last_ending_by(time).min(phases.len())].last().map_or(0.0, |&phase| phase)
        };
        let stop_of = |&position: &usize| {
            let (order, phase) = (strip.order(position), phases[position - 1]);
            let is_own = |stop: &usize| self.stops[stop % self.stops.len()].family == order.setting.family;
            let later = (phase as usize + 1..).find(is_own).expect("each family has a stop");
            let earlier = (phase_at(order.release) as usize..=phase as usize).rfind(is_own);
            let would_be_late = later as f32 > phase_at(order.due);
            let loathing = if would_be_late { strip.weight[position] / strip.typical.weight } else { 1.0 };
            earlier
                .filter(|&earlier| phase - (earlier as f32) < loathing * (later as f32 - phase))
                .unwrap_or(later)
        };
        let mut positions: Vec<_> = stretch.collect();
        positions.sort_by_cached_key(stop_of);
        positions
    }
}
