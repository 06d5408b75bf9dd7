//! One order that is changed move by move, and the best plan that it has passed through.

use std::sync::LazyLock;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::guide::Guide;
use super::line::Line;
use super::moves::Move;
use super::recipe::{Recipe, Scales, Traits};
use super::screen::Verdict;
use crate::model::goal::{Goal, Measures};
use crate::model::job::Time;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::{Timed, quick_timing};

const JOBS_A_SKIPPED_RECORD: u64 = 250;

/// Evenly spaced quantiles of the exponential distribution.
static ALLOWANCES: LazyLock<[f64; 1024]> =
    LazyLock::new(|| std::array::from_fn(|index| -((index as f64 + 0.5) / 1024.0).ln()));

/// The rise in cost that a temperature of 1 allows, given some random bits.
#[inline]
pub(super) fn unit_allowance(bits: usize) -> f64 {
    ALLOWANCES[bits % ALLOWANCES.len()]
}

pub(super) struct Walk {
    pub machine: Machine,
    pub goals: Vec<Goal>,
    pub scales: Scales,
    pub random: Xoshiro256PlusPlus,
    pub line: Line,
    pub recipe: Recipe,
    /// The share of the episode that is over.
    pub progress: f64,
    temperature: f64,
    /// The measures of the best plan that anyone is known to have, and that plan if it was found here.
    pub record: Option<Measures>,
    pub found: Option<Timed>,
    pub least_lateness: Time,
    /// How often the guide has changed. Costs from different guides do not compare.
    pub repricings: u64,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Walk {
    pub fn new(machine: Machine, goals: Vec<Goal>, scales: Scales, recipe: Recipe, seed: u64) -> Self {
        Self {
            machine,
            goals,
            scales,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            line: Line::default(),
            recipe,
            progress: 0.0,
            temperature: 0.0,
            record: None,
            found: None,
            least_lateness: 0,
            repricings: 0,
            work: 0,
        }
    }

    /// For the last of these goals on an [excerpt](super::excerpt)'s machine, from the order that it has.
    pub fn on_excerpt(
        machine: Machine,
        goals: Vec<Goal>,
        (traits, scales): (Traits, Scales),
        seed: u64,
        meter: &mut Meter,
    ) -> Self {
        let order: Vec<_> = (0..machine.job_count() as u32).collect();
        let timed = quick_timing(&machine, &order, &goals, meter);
        let rank = timed.is_some().then_some(goals.len() - 1);
        let recipe = Recipe::new(&machine, &goals, rank, (traits, scales), false);
        let mut walk = Self::new(machine, goals, scales, recipe, seed);
        walk.start_from(timed.as_ref(), &order);
        walk
    }

    /// Starts from a plan if there is one, and otherwise from an order.
    pub fn start_from(&mut self, plan: Option<&Timed>, order: &[u32]) {
        let (order, begins) = plan.map_or((order, &[][..]), |plan| (&plan.order, &plan.begins));
        self.line.load(&self.machine, order, begins);
        self.record = plan.map(|plan| plan.measures);
    }

    /// Takes note of what the other searches have found.
    pub fn hear_of(&mut self, standing: &Standing) {
        let old = std::mem::replace(&mut self.record, standing.best.as_ref().map(|best| best.measures));
        if self.line.guide.lateness.is_some()
            && old.map(|old| old.lateness) != self.record.map(|new| new.lateness)
        {
            self.reprice();
        }
    }

    /// Brings the guide up to date with the recipe and the record.
    pub fn reprice(&mut self) {
        let counted = &self.goals[..self.recipe.rank.map_or(0, |rank| rank + 1)];
        let held = self.record.filter(|_| counted.contains(&Goal::Lateness)).map(|record| record.lateness);
        let (target, lateness) = match held {
            Some(held) if counted.last() == Some(&Goal::Lateness) => {
                let (grain, gap) = (self.machine.grain, (held - self.least_lateness) as f64);
                (
                    Some(held - grain - (gap * self.recipe.ambition) as Time / grain * grain),
                    Some(held - grain),
                )
            }
            held => (held, held),
        };
        let may_be_late = self.record.is_none_or(|record| record.late_jobs > 0);
        let prices = self.recipe.prices(&self.goals, self.scales, self.progress, may_be_late);
        self.line.guide = Guide::new(&self.machine, prices, target, lateness);
        self.line.retime(&self.machine);
        (self.temperature, self.repricings) = (self.recipe.temperature(self.progress), self.repricings + 1);
        self.work += 40 * self.line.last();
    }

    pub fn jump_to(&mut self, order: &[u32]) {
        self.line.order.copy_from_slice(order);
        self.line.retime(&self.machine);
        self.work += 20 * order.len();
    }

    /// A random rise in cost that the temperature allows.
    #[inline]
    pub fn allowance(&mut self) -> f64 {
        self.temperature * unit_allowance(self.random.next_u64() as usize)
    }

    /// Makes a move if it adds no more than `allowed` to the cost.
    #[inline]
    pub fn attempt(&mut self, step: &Move, allowed: f64) -> bool {
        match self.line.screen(&self.machine, step, allowed, &mut self.work) {
            Verdict::TooDear => false,
            Verdict::Open { keeps_runs } => self.time_in_full(step, allowed, keeps_runs),
        }
    }

    fn time_in_full(&mut self, step: &Move, allowed: f64, keeps_runs: bool) -> bool {
        let (machine, line) = (&self.machine, &mut self.line);
        if !step.keeps_precedences(&line.order, &line.position, machine) {
            return false;
        }
        step.apply(line);
        let trial = line.try_order(machine, step.span(), line.cost() + allowed, keeps_runs);
        self.work += 30 + step.span().len() + 6 * trial.timed.len();
        if trial.cost.is_none() {
            step.undo(line);
            return false;
        }
        self.work += 40 + 8 * trial.timed.len() + (line.last() + 1 - trial.timed.end) / 2;
        line.keep_changed(machine, trial.timed);
        debug_assert!(line.is_up_to_date(machine));
        // In a long order nearly every move is a record at first, and copying each would take most of the time.
        if line.version.is_multiple_of(1 + line.last() as u64 / JOBS_A_SKIPPED_RECORD) {
            self.note_record();
        }
        true
    }

    /// Keeps the present order if it is the best so far.
    #[inline]
    pub fn note_record(&mut self) {
        let beats = |measures: &Measures, record: Option<Measures>| {
            record.is_none_or(|record| measures.score(&self.goals) < record.score(&self.goals))
        };
        let lateness = self.line.guide.lateness.or(self.record.map(|record| record.lateness)).unwrap_or(0);
        if self.line.tally.faults > 0
            || !beats(&Measures { lateness, ..self.line.tally.measures }, self.record)
        {
            return;
        }
        self.work += 10 * self.line.last();
        let timed = self.line.timed(&self.machine);
        if beats(&timed.measures, self.record) {
            let old = self.record.replace(timed.measures);
            let is_as_late = old.is_some_and(|old| old.lateness == timed.measures.lateness);
            self.found = Some(timed);
            if self.line.guide.lateness.is_some() && !is_as_late {
                self.reprice();
            }
        }
    }
}
