//! Cools over some [sweeps](super::sweep), from the best plan. The whole plan is timed again before a new order is
//! believed.

use std::ops::ControlFlow;

use rand::rngs::Xoshiro256PlusPlus;

use super::roster::Roster;
use super::seats::Usher;
use super::sweep::Sweep;
use super::window::Mood;
use crate::search::planner::local::recipe::{Scales, cooled};
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::timing::{Timed, quick_timing};

/// The first and the last temperature, in typical weights.
const HEATS: (f64, f64) = (0.06, 0.015);
/// The price of changeovers, as a share of what a typical job weighs for its length.
const THRIFT: f64 = 0.15;

/// What a spell has come to.
pub(super) struct Cure {
    /// The weight of late jobs by which it has bettered the best plan.
    pub gain: i64,
    /// The mean jobs in a batch of its last roster; 1 without changeovers.
    pub batch: f64,
}

pub(super) struct Spell {
    sweep: Sweep,
    /// The number of that sweep, from 1, and of the last.
    number: u32,
    sweeps: u32,
    scales: Scales,
    /// The most weight that a roster has saved.
    record: i64,
    gain: i64,
}

impl Spell {
    pub fn new(
        machine: &Machine,
        usher: &Usher,
        plan: &Timed,
        (sweeps, scales): (u32, Scales),
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Self {
        let mut roster = Roster::of(machine, usher, plan);
        roster.prepare(usher);
        meter.spend(100 * plan.order.len());
        let record = roster.saved(usher);
        Self {
            sweep: Sweep::new(roster, mood(scales, 1, sweeps), random),
            number: 1,
            sweeps,
            scales,
            record,
            gain: 0,
        }
    }

    /// Goes on until a sweep or the turn ends.
    pub fn advance(
        mut self,
        standing: &mut Standing,
        usher: &Usher,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> ControlFlow<Cure, Self> {
        while !self.sweep.is_over() {
            if !meter.may_go_on() {
                return ControlFlow::Continue(self);
            }
            meter.spend(self.sweep.step(usher, random));
            meter.count_nodes(1);
        }
        let mut roster = self.sweep.into_roster();
        roster.prepare(usher);
        meter.spend(20 * standing.machine.job_count());
        let saved = roster.saved(usher);
        if saved > self.record {
            (self.record, self.gain) = (saved, self.gain + offer(&roster.order(usher), standing, meter));
        }
        if self.number == self.sweeps {
            let batch = if standing.machine.has_changeovers { roster.mean_batch(usher) } else { 1.0 };
            return ControlFlow::Break(Cure { gain: self.gain, batch });
        }
        let number = self.number + 1;
        let sweep = Sweep::new(roster, mood(self.scales, number, self.sweeps), random);
        ControlFlow::Continue(Self { sweep, number, ..self })
    }
}

fn mood(Scales { job, weight, .. }: Scales, number: u32, sweeps: u32) -> Mood {
    Mood {
        temperature: weight * cooled(f64::from(number) / f64::from(sweeps), HEATS.0, HEATS.1),
        changeover_price: THRIFT * weight / job,
        typical_length: job,
    }
}

/// Returns the weight of late jobs by which the order betters the best plan.
fn offer(order: &[u32], standing: &mut Standing, meter: &mut Meter) -> i64 {
    let late = |standing: &Standing| standing.best.as_ref().map_or(0, |best| best.measures.late_jobs);
    let before = late(standing);
    meter.spend(50 * order.len());
    if let Some(timed) = quick_timing(standing.machine, order, standing.goals, meter) {
        standing.learn(Finding::plan(timed));
    }
    before - late(standing)
}
