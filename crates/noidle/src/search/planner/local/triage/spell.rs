//! Cools over some [passes](super::pass), from the best plan. The whole plan is timed again before a new order is
//! believed.

use std::ops::ControlFlow;

use rand::rngs::Xoshiro256PlusPlus;

use super::backlog::{Filling, whole_order};
use super::pass::Pass;
use super::roster::Roster;
use super::seats::Usher;
use super::window::Mood;
use crate::model::goal::Goal;
use crate::search::planner::local::recipe::{Scales, cooled};
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::Timed;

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
    pass: Pass,
    /// The number of that pass, from 1, and of the last.
    number: u32,
    passes: u32,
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
        (passes, scales): (u32, Scales),
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Self {
        let roster = Roster::of(machine, usher, plan);
        meter.spend(100 * plan.order.len());
        let record = roster.saved(usher);
        Self {
            pass: Pass::new(machine, roster, usher, (1, mood(scales, 1, passes)), random),
            number: 1,
            passes,
            scales,
            record,
            gain: 0,
        }
    }

    /// Goes on until a pass or the turn ends.
    pub fn advance(
        mut self,
        standing: &mut Standing,
        usher: &Usher,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> ControlFlow<Cure, Self> {
        while let Some(work) = self.pass.step(usher, random) {
            meter.spend(work);
            meter.count_nodes(1);
            if !meter.may_go_on() {
                return ControlFlow::Continue(self);
            }
        }
        let roster = self.pass.into_roster(usher);
        meter.spend(20 * standing.machine.job_count());
        let saved = roster.saved(usher);
        // Another roster that saves as much may be better in a later goal.
        let has_later_goal = standing.goals.last() != Some(&Goal::LateJobs);
        if saved > self.record || (saved == self.record && has_later_goal) {
            (self.record, self.gain) = (saved, self.gain + offer(&roster, usher, standing, meter));
        }
        if self.number == self.passes {
            let batch = if standing.machine.has_changeovers { roster.mean_batch(usher) } else { 1.0 };
            return ControlFlow::Break(Cure { gain: self.gain, batch });
        }
        let number = self.number + 1;
        let pass = Pass::new(
            standing.machine,
            roster,
            usher,
            (number, mood(self.scales, number, self.passes)),
            random,
        );
        ControlFlow::Continue(Self { pass, number, ..self })
    }
}

pub(super) fn mood(Scales { job, weight, .. }: Scales, number: u32, passes: u32) -> Mood {
    Mood {
        temperature: weight * cooled(f64::from(number) / f64::from(passes), HEATS.0, HEATS.1),
        changeover_price: THRIFT * weight / job,
        typical_length: job,
    }
}

/// Returns the weight of late jobs by which the roster betters the best plan.
pub(super) fn offer(roster: &Roster, usher: &Usher, standing: &mut Standing, meter: &mut Meter) -> i64 {
    let late = |standing: &Standing| standing.best.as_ref().map_or(0, |best| best.measures.late_jobs);
    let before = late(standing);
    let next_goal = standing.goals.iter().skip_while(|&&goal| goal != Goal::LateJobs).nth(1);
    let filling = if next_goal == Some(&Goal::Tardiness) { Filling::Slack } else { Filling::Idle };
    let order = &whole_order(roster, usher, filling);
    meter.spend(50 * order.len());
    standing.try_order(order, meter);
    before - late(standing)
}
