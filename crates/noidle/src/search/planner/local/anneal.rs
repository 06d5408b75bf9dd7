//! Simulated annealing, in episodes that each work on one goal and grow longer.
//!
//! The most that a move may cost is drawn before the move is priced, so pricing can stop as soon as
//! that is exceeded. Penalties rise while the order breaks what they guard, and fall while it does
//! not, which keeps the search near the border where the best plans are.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};

use super::guide::Guide;
use super::line::Line;
use super::moves::Move;
use super::recipe::{Recipe, Scales};
use super::screen::Verdict;
use crate::model::goal::{Goal, Measures};
use crate::model::job::Time;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::{Timed, best_timing};

/// Moves that count as one node.
const BATCH: usize = 64;
/// The times in an episode that the temperature and the prices change.
const STAGES: u64 = 64;

pub(crate) struct Annealer<'a> {
    machine: &'a Machine,
    goals: &'a [Goal],
    scales: Scales,
    random: Xoshiro256PlusPlus,
    /// Draws from the exponential distribution.
    tolerances: Vec<f64>,
    line: Line,
    recipe: Recipe,
    temperature: f64,
    episodes: u64,
    /// The stage of the episode, the work in each, and the work left in this one.
    stage: u64,
    stage_work: u64,
    work_left: u64,
    /// The measures of the best plan that anyone is known to have.
    record: Option<Measures>,
    least_lateness: Time,
    found: Option<Timed>,
}

impl<'a> Annealer<'a> {
    pub fn new(machine: &'a Machine, goals: &'a [Goal], seed: u64) -> Self {
        Self {
            machine,
            goals,
            scales: Scales::of(machine),
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            tolerances: (0..1024).map(|index| -((f64::from(index) + 0.5) / 1024.0).ln()).collect(),
            line: Line::default(),
            recipe: Recipe::default(),
            temperature: 0.0,
            episodes: 0,
            stage: STAGES,
            stage_work: 0,
            work_left: 0,
            record: None,
            least_lateness: 0,
            found: None,
        }
    }

    /// Searches until its turn is over, and returns a plan if it finds a better one.
    pub fn take_turn(&mut self, standing: &Standing, meter: &mut Meter) -> Option<Timed> {
        let record = standing.best.as_ref().map(|best| best.measures);
        self.least_lateness = standing.bound_of(Goal::Lateness).unwrap_or(0);
        if std::mem::replace(&mut self.record, record) != record {
            self.work_left = 0;
        }
        while meter.may_go_on() && !self.record.is_some_and(|record| standing.is_proved(&record)) {
            let open = self.record.map(|record| standing.open_ranks(&record)).unwrap_or_default();
            let is_moot = self.recipe.rank.map_or(self.record.is_some(), |rank| !open.contains(&rank));
            if is_moot || (self.work_left == 0 && self.stage == STAGES) {
                self.begin_episode(standing, &open);
            }
            if self.work_left == 0 {
                self.begin_stage(meter);
            }
            while self.work_left > 0 && meter.may_go_on() {
                let work: usize = (0..BATCH).map(|_| self.try_move()).sum();
                self.work_left = self.work_left.saturating_sub(work as u64);
                meter.count_nodes(1);
                meter.spend(work);
            }
        }
        let found = self.found.take()?;
        let retimed = best_timing(self.machine, &found.order, self.goals, meter);
        retimed.into_iter().chain([found]).min_by_key(|timed| timed.measures.score(self.goals))
    }

    fn begin_episode(&mut self, standing: &Standing, open: &[usize]) {
        let (order, begins) = match self.found.as_ref().or(standing.best.as_ref()) {
            Some(best) => (&best.order, &best.begins[..]),
            None => (&standing.fallback, &[][..]),
        };
        if self.record.is_some() || self.episodes == 0 {
            self.line.load(self.machine, order, begins);
        }
        // The first open goal has every other episode.
        let turn = self.episodes as usize;
        let rank = open.get(if turn.is_multiple_of(2) || open.len() < 2 {
            0
        } else {
            1 + turn / 2 % (open.len() - 1)
        });
        self.recipe = Recipe::draw(self.goals, rank.copied(), &mut self.random);
        let jobs = self.machine.job_count() as f64;
        let growth = (1.0 + self.episodes as f64).powf(1.5);
        self.stage_work = (100.0 * jobs * growth) as u64;
        (self.episodes, self.stage, self.work_left) = (self.episodes + 1, 0, 0);
    }

    fn begin_stage(&mut self, meter: &mut Meter) {
        if self.stage > 0 {
            self.adapt_penalties();
        }
        self.temperature = self.recipe.temperature(self.stage as f64 / STAGES as f64);
        self.reprice();
        (self.stage, self.work_left) = (self.stage + 1, self.stage_work);
        meter.spend(30 * self.machine.job_count());
    }

    fn adapt_penalties(&mut self) {
        let adapt = |penalty: &mut f64, is_broken: bool| {
            *penalty = (*penalty * if is_broken { 1.2 } else { 0.85 }).clamp(0.01, 1e6);
        };
        let (Some(rank), Some(record)) = (self.recipe.rank, self.record) else { return };
        if self.goals[rank] != Goal::Lateness {
            adapt(&mut self.recipe.rule_penalty, self.line.tally.faults > 0);
        }
        for (penalty, &goal) in self.recipe.goal_penalties.iter_mut().zip(&self.goals[..rank]) {
            adapt(penalty, self.line.tally.measures.of(goal) > record.of(goal));
        }
    }

    /// Brings the guide up to date with the recipe and the record.
    fn reprice(&mut self) {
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
        let prices = self.recipe.prices(self.goals, self.scales, self.stage as f64 / STAGES as f64);
        self.line.guide = Guide::new(self.machine, prices, target, lateness);
        self.line.retime(self.machine);
    }

    /// Returns the work done.
    #[inline]
    fn try_move(&mut self) -> usize {
        let (machine, line) = (self.machine, &mut self.line);
        let draw = self.random.next_u64() as usize;
        let allowed = self.temperature * self.tolerances[draw % self.tolerances.len()];
        if !line.resumes.is_empty() && (draw >> 10).is_multiple_of(64) {
            return self.try_other_pause(allowed);
        }
        let Some(step) = Move::draw(line, machine, &mut self.random) else { return 15 };
        let mut steps = 0;
        let verdict = line.screen(machine, &step, allowed, &mut steps);
        let work = 45 + 2 * steps;
        let Verdict::Open { keeps_runs } = verdict else { return work };
        if !step.keeps_precedences(line, machine) {
            return work;
        }
        step.apply(line);
        let trial = line.try_order(machine, step.span(), line.cost() + allowed, keeps_runs);
        let work = work + 20 + step.span().len() + 5 * trial.timed.len();
        if trial.cost.is_none() {
            step.undo(line);
            return work;
        }
        let work = work + 7 * trial.timed.len() + (line.last() + 1 - trial.timed.end) / 2;
        line.keep_changed(machine, trial.timed);
        debug_assert!(line.is_up_to_date(machine));
        work + self.note_record()
    }

    /// Puts one pause before another job.
    fn try_other_pause(&mut self, allowed: f64) -> usize {
        let (machine, line) = (self.machine, &mut self.line);
        let old = line.resumes.clone();
        line.resumes[self.random.random_range(..old.len())] =
            machine.items[self.random.random_range(..line.last())].release;
        line.resumes.sort_unstable();
        let work = 12 * line.last();
        if line.try_order(machine, 1..line.order.len(), line.cost() + allowed, false).cost.is_none() {
            line.resumes = old;
            return work / 2;
        }
        line.keep_all(machine);
        work + self.note_record()
    }

    /// Keeps the present order if it is the best so far, and returns the work done.
    #[inline]
    fn note_record(&mut self) -> usize {
        let beats = |measures: &Measures, record: Option<Measures>| {
            record.is_none_or(|record| measures.score(self.goals) < record.score(self.goals))
        };
        let lateness = self.line.guide.lateness.or(self.record.map(|record| record.lateness)).unwrap_or(0);
        if self.line.tally.faults > 0
            || !beats(&Measures { lateness, ..self.line.tally.measures }, self.record)
        {
            return 0;
        }
        let timed = self.line.timed(self.machine);
        if beats(&timed.measures, self.record) {
            let old = self.record.replace(timed.measures);
            let is_as_late = old.is_some_and(|old| old.lateness == timed.measures.lateness);
            self.found = Some(timed);
            if self.line.guide.lateness.is_some() && !is_as_late {
                self.reprice();
            }
        }
        10 * self.machine.job_count()
    }
}
