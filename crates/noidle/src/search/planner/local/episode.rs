//! One run of one method on one goal, from hot to cold.
//!
//! Penalties rise while the order breaks what they guard, and fall while it does not, which keeps
//! the search near the border where the best plans are.

use super::anneal::anneal;
use super::descent::Descent;
use super::population::Population;
use super::recipe::Method;
use super::walk::Walk;
use crate::model::goal::Goal;
use crate::search::planner::meter::Meter;

/// The times that the temperature and the prices change.
const STAGES: u64 = 48;
/// A penalty's factor after a stage that ends with its rule broken, and with it kept.
const RISE: f64 = 1.25;
const FALL: f64 = 0.85;

pub(super) struct Episode {
    pub walk: Walk,
    /// `None` if the method is annealing.
    descent: Option<Descent>,
    /// The stages that are over, the work in each, and the work so far.
    stage: u64,
    stage_work: u64,
    work: u64,
}

impl Episode {
    /// If the method is breeding, it takes the population until it is over.
    pub fn new(mut walk: Walk, work: u64, population: &mut Population) -> Self {
        walk.reprice();
        let descent = match walk.recipe.method {
            Method::Annealing => None,
            Method::Kicking => Some(Descent::new(&mut walk, None)),
            Method::Breeding => Some(Descent::new(&mut walk, Some(population.take()))),
        };
        Self { walk, descent, stage: 0, stage_work: (work / STAGES).max(1), work: 0 }
    }

    pub fn into_population(self) -> Option<Population> {
        self.descent?.population
    }

    /// Goes on until it finds a better plan or the turn ends. Returns false once it is over.
    pub fn advance(&mut self, meter: &mut Meter) -> bool {
        let record = self.walk.record;
        while self.walk.record == record && meter.may_go_on() {
            // A stage ends only at rest, and one descent from a poor order may take the work of many.
            let stage = self.work / self.stage_work;
            if stage > self.stage && self.descent.as_ref().is_none_or(Descent::is_at_rest) {
                self.walk.note_record();
                if stage >= STAGES {
                    return false;
                }
                self.begin_stage(stage);
            }
            match &mut self.descent {
                Some(descent) => descent.step(&mut self.walk),
                None => anneal(&mut self.walk),
            }
            let work = std::mem::take(&mut self.walk.work);
            self.work += work as u64;
            meter.count_nodes(1);
            meter.spend(work);
        }
        true
    }

    fn begin_stage(&mut self, stage: u64) {
        let adapt = |penalty: &mut f64, is_broken: bool| {
            *penalty = (*penalty * if is_broken { RISE } else { FALL }).clamp(0.01, 1e6);
        };
        let Walk { recipe, goals, line, record, .. } = &mut self.walk;
        if let (Some(rank), Some(record)) = (recipe.rank, record) {
            if goals[rank] != Goal::Lateness {
                adapt(&mut recipe.rule_penalty, line.tally.faults > 0);
            }
            for (penalty, &goal) in recipe.goal_penalties.iter_mut().zip(&goals[..rank]) {
                adapt(penalty, line.tally.measures.of(goal) > record.of(goal));
            }
        }
        (self.stage, self.walk.progress) = (stage, stage as f64 / STAGES as f64);
        self.walk.reprice();
    }
}
