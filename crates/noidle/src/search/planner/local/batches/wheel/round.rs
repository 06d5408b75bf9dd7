//! A short round of a stretch's families, with a second stop for those that it passes again.

use std::collections::BTreeMap;
use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::local::blur::blurred;
use crate::search::planner::machine::Setting;
use crate::search::planner::meter::Meter;

/// The rounds from which the shortest is taken, and the times that each family is placed in one.
const ROUNDS: usize = 8;
const PLACINGS: usize = 3;
/// A family lies on the way if a stop adds no more than this share of the mean changeover.
const SLIGHT_DETOUR: f32 = 0.2;
/// No job stands for more stops than this, however short the round is beside the stretch's changeovers.
const MOST_STOPS_A_JOB: f32 = 8.0;

pub(super) struct Round<'a> {
    strip: &'a Strip,
    pub stops: Vec<Setting>,
}

impl<'a> Round<'a> {
    /// It begins where it is quickest to, after the job before the stretch.
    pub fn shortest(
        strip: &'a Strip,
        stretch: Range<usize>,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Self {
        let settings = stretch.clone().map(|position| strip.setting(position));
        let families: BTreeMap<_, _> = settings.map(|setting| (setting.family, setting)).collect();
        let mut families: Vec<_> = families.into_values().collect();
        let rounds = (0..ROUNDS).map(|_| {
            families.shuffle(random);
            Self::through(strip, &families)
        });
        let mut round =
            rounds.min_by(|one, other| one.length().total_cmp(&other.length())).expect("there are rounds");
        round.stop_on_the_way();
        round.begin_after(strip.setting(stretch.start - 1));
        meter.spend(families.len() * (10 * ROUNDS * PLACINGS * families.len() + 2 * stretch.len()));
        round
    }

    /// Puts each family in turn where it adds least.
    fn through(strip: &'a Strip, families: &[Setting]) -> Self {
        let mut round = Self { strip, stops: Vec::new() };
        for &family in families.iter().cycle().take(PLACINGS * families.len()) {
            round.stops.retain(|stop| stop.family != family.family);
            let place = round.cheapest(family, 0..round.stops.len()).map_or(0, |(place, _)| place);
            round.stops.insert(place, family);
        }
        round
    }

    /// Gives a second stop to each family that the round passes again.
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

    /// By position: the stops that would take `pace` times the changeovers that the strip has about there.
    pub fn paces(&self, stretch: Range<usize>, pace: f32) -> Vec<f32> {
        let joins: Vec<_> = stretch.map(|position| self.strip.join(position - 1, position)).collect();
        let length = self.length().max(1.0);
        let turns = (joins.iter().sum::<f32>() / length).max(1.0);
        let stops = |join: f32| (pace * join / length * self.stops.len() as f32).clamp(0.0, MOST_STOPS_A_JOB);
        blurred(&joins, (joins.len() as f32 / turns / 2.0) as usize).into_iter().map(stops).collect()
    }
}
