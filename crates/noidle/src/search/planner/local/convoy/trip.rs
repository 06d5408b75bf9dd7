//! One beam along one stretch of a plan. It goes in *legs*, and the market opens again after each, since no beam does
//! just what was forecast.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{Level, dispatch};
use rand::rngs::Xoshiro256PlusPlus;

use super::beam::Beam;
use super::bearing::Bearing;
use super::escort::timetable;
use super::forecast::Forecast;
use super::itinerary::Stage;
use super::market::Market;
use super::route::Route;
use crate::model::goal::Goal;
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::timing::{Timed, timing_from};

/// So many later jobs compete for the machine, and may be taken early.
const MARGIN: usize = 120;
/// A market's rounds before the first leg, for the other goals and for the changeovers, and before each later one.
const FIRST_ROUNDS: (usize, usize) = (8, 4);
const LATER_ROUNDS: usize = 1;
/// The cells that a later market covers.
const HORIZON: usize = 100;
/// A leg goes on until the beam has done so many times the last market's work, within a range of jobs.
const BEAMS_WORK: f32 = 2.0;
const LEG: (usize, usize) = (6, 50);
/// A typical changeover is at least this share of the book's.
const LEAST_TYPICAL: f32 = 0.1;

pub(super) struct Brief<'a> {
    /// It serves the last, and holds the others.
    pub goals: &'a [Goal],
    pub stage: Stage,
    pub scales: Scales,
    pub has_pattern: bool,
    /// In jobs' lengths, for the usual job.
    pub longest_window: f32,
}

pub(super) struct Trip {
    plan: Arc<Timed>,
    first: usize,
    route: Route,
    forecast: Forecast,
    /// While it is open.
    market: Option<Market>,
    beam: Beam,
    /// The layer at which the leg began, and the work that it is still to have.
    leg: (usize, f32),
}

impl Trip {
    /// `None` if the stretch does not suit.
    pub fn new(
        machine: &Machine,
        plan: Arc<Timed>,
        brief: Brief,
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<Self> {
        let Brief { goals, stage: Stage { positions, width, haste }, scales, has_pattern, longest_window } =
            brief;
        let (goal, end) = (*goals.last()?, plan.order.len().min(positions.end + MARGIN));
        let route =
            Route::new(machine, &plan, goals, positions.start..end, haste, (scales.job, longest_window))?;
        let typical = typical_changeover(machine, &plan, positions.clone(), goal);
        let typical = typical.unwrap_or(scales.changeover).max(f64::from(LEAST_TYPICAL) * scales.changeover);
        let bearing = Bearing::draw((goal, has_pattern), scales.for_goal(goal), typical, &route.dial, random);
        let mut forecast = Forecast::new(&route, bearing);
        let beam = Beam::new(machine, &route, &forecast, positions.len(), width, random);
        let (census, rounds) = (
            beam.census(&route, &forecast),
            if goal == Goal::Changeovers { FIRST_ROUNDS.1 } else { FIRST_ROUNDS.0 },
        );
        let market = Some(Market::new(&mut forecast, &route, census, rounds, route.last_cell));
        Some(Self { plan, first: positions.start, route, forecast, market, beam, leg: (0, 0.0) })
    }

    /// Goes on until the turn ends. Returns false once it is over.
    pub fn advance(&mut self, machine: &Machine, meter: &mut Meter) -> bool {
        dispatch!(Level::new(), _simd => {
            while meter.may_go_on() {
                let is_market = self.market.is_some();
                let (goes_on, work) = (self.step(machine).is_some(), std::mem::take(&mut self.forecast.work));
                self.leg.1 += if is_market { BEAMS_WORK } else { -1.0 } * work as f32;
                meter.count_nodes(1);
                meter.spend(work);
                if !goes_on {
                    return false;
                }
            }
            true
        })
    }

    #[inline(always)]
    fn step(&mut self, machine: &Machine) -> Option<()> {
        let Self { route, forecast, beam, .. } = self;
        if let Some(market) = &mut self.market {
            if !market.advance(route, forecast) {
                self.market = None;
                beam.look_ahead(route, forecast)?;
            }
        } else if beam.is_extended() {
            beam.move_on(machine, route, forecast);
            (beam.layer.number < beam.length).then_some(())?;
            let jobs = beam.layer.number - self.leg.0;
            if jobs >= LEG.1 || (jobs >= LEG.0 && self.leg.1 <= 0.0) {
                let census = beam.census(route, forecast);
                self.market = Some(Market::new(forecast, route, census, LATER_ROUNDS, HORIZON));
                self.leg = (beam.layer.number, 0.0);
            }
        } else {
            beam.extend(machine, route, forecast);
        }
        Some(())
    }

    /// The plan with the escort's order, if that has gained since it was last asked.
    pub fn news(&mut self, machine: &Machine, meter: &mut Meter) -> Option<Timed> {
        std::mem::take(&mut self.beam.has_gained).then_some(())?;
        let (Timed { order: old, begins, .. }, stops) = (&*self.plan, self.beam.escorts_stops(&self.route));
        let (mut order, mut not_before) = (old.clone(), begins.clone());
        meter.spend(30 * (order.len() + stops.len()));
        for (job, &(stop, _)) in order[self.first..].iter_mut().zip(&stops) {
            *job = old[self.first + usize::from(self.route.stop(stop).position)];
        }
        if machine.pauses.is_some() {
            let own = timetable(machine, &self.route, &stops)?;
            not_before[self.first..][..own.len()].copy_from_slice(&own);
        } else {
            not_before.fill(machine.begins);
        }
        let timed = timing_from(machine, &order, &not_before);
        debug_assert!(timed.is_some(), "the escort keeps every rule");
        timed
    }
}

/// The mean of those between two families. One before a wait costs no time, so it counts only for the changeovers.
fn typical_changeover(machine: &Machine, plan: &Timed, positions: Range<usize>, goal: Goal) -> Option<f64> {
    let item = |position: usize| &machine.items[plan.order[position] as usize];
    let counted = positions.skip(1).filter(|&position| {
        let has_waited = plan.placement(machine, position).start == item(position).release;
        item(position - 1).family != item(position).family && (goal == Goal::Changeovers || !has_waited)
    });
    let times = counted.map(|position| machine.changeover(item(position - 1), item(position)) as f64);
    let (sum, count) = times.fold((0.0, 0), |(sum, count), time| (sum + time, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}
