//! Improves long plans, in which a changeover delays hundreds of jobs.
//!
//! A *batch* is a row of jobs of one family. A rebatching anneals a stretch, and may first give it a
//! new [`Layout`], or [`Chase`] its late jobs, or [`Reheat`] only its head. A [`Strip`] is only a likeness of the
//! plan, so the whole plan is timed again before a new order is believed.

mod annealer;
mod chase;
pub(super) mod commission;
mod corner;
mod draw;
mod filling;
mod grouping;
mod handover;
pub(super) mod knot;
mod layout;
pub(super) mod neighbours;
mod pursuit;
mod regroup;
mod reheat;
mod shift;
mod splice;
mod stages;
mod strip;
#[cfg(test)]
mod tests;
mod thaw;
mod tow;
mod transfer;
mod weave;
mod wheel;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use self::annealer::Annealer;
use self::chase::Chase;
use self::commission::Commission;
use self::filling::fill_within_batches;
use self::handover::{Cooling, Handover};
use self::layout::Layout;
use self::neighbours::Neighbours;
use self::pursuit::pursue;
use self::reheat::Reheat;
use self::stages::{Climate, Focus, STAGES};
use self::strip::Strip;
pub(super) use self::thaw::Nerve;
pub(super) use self::weave::Lesson;
use super::excerpt::patched;
use super::recipe::Scales;
use super::way::Way;
use crate::model::goal::Goal;
use crate::search::planner::dispatch::fill_shifts;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::Timed;

/// The work between two offers of a plan, as a multiple of what the last one took.
const OFFER_SPACING: u64 = 20;
/// For each job, in the cost of a typical one that is late by its length.
const LEEWAY: f32 = 0.1;
/// The later jobs make room if a layout adds more to their cost than this share of the strip's, with its leeway.
const CROWDING: f32 = 0.15;
/// The annealing that levels a layout's latest jobs: its first temperature, its least work on each job, and its share
/// of the last annealing's.
const LEVELLING_HEAT: f64 = 0.02;
const LEVELLING_WORK: (usize, f64) = (15_000, 0.3);

enum Phase {
    Laying(Layout),
    Annealing { stage_work: u64, next: Option<Cooling> },
    Finished,
    GivenUp,
}

impl Phase {
    fn annealing(work: usize, next: Option<Cooling>) -> Self {
        Self::Annealing { stage_work: (work as u64).div_ceil(STAGES).max(1), next }
    }
}

/// What changes some jobs' costs from stage to stage.
enum Drive {
    Chase(Chase),
    Reheat(Reheat),
    Pursuit,
}

/// One annealing of a stretch of the best plan, perhaps in a new layout.
pub(super) struct Rebatching {
    pub goal: Goal,
    pub way: Way,
    /// For the next weave.
    pub lesson: Lesson,
    strip: Strip,
    phase: Phase,
    annealer: Annealer,
    drive: Option<Drive>,
    random: Xoshiro256PlusPlus,
    climate: Climate,
    /// The present cooling's stages that are over, and its work so far.
    stage: u64,
    work: u64,
    /// The strip's value and its cost at first, and what a gain is a share of.
    first_value: f64,
    first_cost: f32,
    stake: f64,
    /// The strip's least value that has been offered, and the work at which the next offer may be made.
    record: f64,
    next_offer: u64,
}

impl Rebatching {
    pub fn new(
        machine: &Machine,
        plan: &Timed,
        scales: Scales,
        commission: Commission,
        meter: &mut Meter,
    ) -> Self {
        let Commission { goal, way, lesson, seed, .. } = commission;
        let (mut strip, mut random) =
            (Strip::new(machine, plan, scales, &commission), Xoshiro256PlusPlus::seed_from_u64(seed));
        if way.is_rough() {
            strip.allow_overdraft();
        }
        let grouping = strip.find_groups(machine);
        meter.spend(100 * strip.last + plan.order.len() + grouping);
        let (first_value, mut annealer) = (strip.value(goal), Annealer::new(machine, &strip, &commission));
        let climate = Climate::new(&commission);
        climate.begin_stage(&mut strip, &mut annealer, 0);
        let first_cost = strip.cost_of(1..=strip.last);
        let stake = if goal == Goal::Lateness { strip.changeovers() } else { first_value };
        let layout = Layout::new((machine, plan, scales), &strip, &commission, &mut random, meter);
        let drive = match way {
            Way::Chase => Some(Drive::Chase(Chase::new(&strip, &mut random))),
            Way::Reheat => Reheat::new(&strip, &mut random).map(Drive::Reheat),
            _ => commission.risks_breaches().then_some(Drive::Pursuit),
        };
        match &drive {
            Some(Drive::Chase(chase)) => annealer.last_fixed = chase.last_fixed,
            Some(Drive::Reheat(reheat)) => annealer.head = Some(reheat.head),
            Some(Drive::Pursuit) | None => {}
        }
        Self {
            goal,
            way,
            lesson,
            strip,
            phase: layout.map_or(Phase::annealing(commission.work(), None), Phase::Laying),
            annealer,
            drive,
            random,
            climate,
            stage: 0,
            work: 0,
            first_value,
            first_cost,
            stake,
            // Where the strip is a rough likeness, its values say little about the plan that it began with.
            record: if machine.has_ends_to_fill() { f64::INFINITY } else { first_value },
            next_offer: 0,
        }
    }

    /// Goes on until the turn ends. Returns false once it is over.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        neighbours: &mut Neighbours,
        meter: &mut Meter,
    ) -> bool {
        while !standing.is_settled() && meter.may_go_on() {
            match &mut self.phase {
                Phase::Laying(layout) => {
                    if !layout.advance(&self.strip, &mut self.random, meter) {
                        self.lesson = layout.lesson().unwrap_or(self.lesson);
                        let handover = layout.handover(&self.strip);
                        self.phase = handover.map_or(Phase::GivenUp, |handover| self.adopt(&handover));
                    }
                }
                &mut Phase::Annealing { stage_work, next } => {
                    if !self.anneal(stage_work, standing, neighbours, meter) {
                        let next = next.or_else(|| self.levelling(stage_work * STAGES));
                        self.phase = next.map_or(Phase::Finished, |next| self.cool(next, None));
                    }
                }
                Phase::Finished | Phase::GivenUp => break,
            }
            meter.count_nodes(1);
            if matches!(self.phase, Phase::Finished) {
                self.offer(standing, meter);
            }
        }
        !matches!(self.phase, Phase::Finished | Phase::GivenUp)
    }

    /// An order that fixes some jobs is annealed only to make room for them, which it may not need.
    fn adopt(
        &mut self,
        &Handover { ref order, most_rise, beginning, making_room, cooling }: &Handover,
    ) -> Phase {
        let head = making_room.map_or(self.strip.last, |cooling| cooling.last_fixed);
        let cost = |strip: &Strip| strip.cost_of(order.iter().copied());
        let later_cost = |strip: &Strip| strip.cost_of(head + 1..=strip.last);
        let (before, later_before) = (cost(&self.strip), later_cost(&self.strip));
        if !self.strip.reorder(order, beginning)
            || cost(&self.strip) > most_rise * before + self.leeway(order.len())
        {
            return Phase::GivenUp;
        }
        if cooling.last_fixed == self.strip.movable || (cooling.last_fixed > 0 && self.gain() > 0.0) {
            return Phase::Finished;
        }
        let bearable = CROWDING * (self.first_cost + self.leeway(self.strip.movable));
        match making_room.filter(|_| later_cost(&self.strip) > later_before + bearable) {
            Some(making_room) => self.cool(making_room, Some(cooling)),
            None => self.cool(cooling, None),
        }
    }

    fn cool(&mut self, Cooling { last_fixed, seams, work }: Cooling, next: Option<Cooling>) -> Phase {
        (self.annealer.last_fixed, self.annealer.seams) = (last_fixed, seams);
        (self.stage, self.work, self.next_offer) = (0, 0, 0);
        self.climate.begin_stage(&mut self.strip, &mut self.annealer, 0);
        Phase::annealing(work, next)
    }

    /// A layout for the lateness has little excess in all, so its greatest is then levelled. `None` for any other.
    fn levelling(&mut self, last_work: u64) -> Option<Cooling> {
        let focus = self.climate.focus.as_mut().filter(|focus| **focus == Focus::Steady)?;
        (*focus, self.climate.heat) = (Focus::Narrow, LEVELLING_HEAT);
        let (least, share) = LEVELLING_WORK;
        Some(Cooling::after(0, least * self.strip.movable + (share * last_work as f64) as usize))
    }

    /// Returns false when it is cold.
    fn anneal(
        &mut self,
        stage_work: u64,
        standing: &mut Standing,
        neighbours: &mut Neighbours,
        meter: &mut Meter,
    ) -> bool {
        let work = self.annealer.advance(&mut self.strip, standing.machine, neighbours, &mut self.random);
        self.work += work as u64;
        meter.spend(work);
        let stage = self.work / stage_work;
        if stage < STAGES && stage > std::mem::replace(&mut self.stage, stage) {
            let may_offer = self.work >= self.next_offer && !self.strip.is_overdrawn();
            if may_offer && self.strip.value(self.goal) < self.record {
                self.offer(standing, meter);
            }
            let progress = stage as f64 / STAGES as f64;
            meter.spend(match &self.drive {
                Some(Drive::Chase(chase)) => chase.press(&mut self.strip, progress),
                Some(Drive::Reheat(reheat)) => reheat.give_grace(&mut self.strip, progress),
                Some(Drive::Pursuit) => pursue(&mut self.strip),
                None => 0,
            });
            self.climate.begin_stage(&mut self.strip, &mut self.annealer, stage);
            meter.spend(8 * self.strip.last);
        }
        stage < STAGES
    }

    /// The share of its first value that the strip has lost; -1 if it was given up or misses a deadline. A lateness has
    /// no zero, so there it is a share of the changeovers.
    pub fn gain(&self) -> f64 {
        let gain = self.first_value - self.strip.value(self.goal);
        match self.phase {
            Phase::GivenUp => -1.0,
            _ if self.strip.is_overdrawn() => -1.0,
            _ if gain >= 0.0 || self.goal == Goal::Lateness => gain / self.stake.max(1.0),
            _ => gain / (self.stake + f64::from(self.leeway(self.strip.movable))).max(1.0),
        }
    }

    /// Whether it has an order in which no job is late.
    pub fn keeps_dates(&self) -> bool {
        !matches!(self.phase, Phase::GivenUp) && self.strip.value(Goal::LateJobs) == 0.0
    }

    /// The movable jobs in their present order.
    pub fn jobs(&self) -> Vec<u32> {
        self.strip.jobs()
    }

    /// A loss that says little, even if it is a large share of a small tardiness.
    fn leeway(&self, jobs: usize) -> f32 {
        LEEWAY * jobs as f32 * self.strip.typical.job * self.strip.typical.weight
    }

    /// If the strip waits where it may not, the timing delays the jobs before, so its value sets no record. Nor does
    /// it while a deadline is missed.
    fn offer(&mut self, standing: &mut Standing, meter: &mut Meter) {
        let (strip, machine, before) = (&self.strip, standing.machine, meter.work());
        let Some(best) = standing.best.as_ref().filter(|_| meter.stop().is_none()) else { return };
        let order = patched(&best.order, &strip.jobs());
        standing.try_order(&order, meter);
        // Each way to fill the ends of shifts gains time, but may break a date or add a changeover.
        if machine.has_ends_to_fill() {
            let filled = fill_shifts(machine, &order, meter);
            for order in filled.into_iter().chain([fill_within_batches(machine, order, meter)]) {
                standing.try_order(&order, meter);
            }
        }
        self.next_offer = self.work + OFFER_SPACING * (meter.work() - before);
        let is_in_time = self.goal != Goal::Changeovers || strip.value(Goal::LateJobs) == 0.0;
        if is_in_time && !strip.is_overdrawn() && (strip.wait_price == 0.0 || !strip.has_wait()) {
            self.record = strip.value(self.goal);
        }
    }
}
