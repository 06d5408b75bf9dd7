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
    /// The stages that have begun, the work in each, and the work left in this one.
    stages: u64,
    stage_work: u64,
    work_left: u64,
}

impl Episode {
    /// If the method is breeding, it takes the population until it is over.
    pub fn new(mut walk: Walk, work: u64, population: &mut Population) -> Self {
        walk.reprice();
        let descent = match walk.recipe.method {
            Method::Annealing => None,
            Method::Kicking => Some(Descent::new(&walk, None)),
            Method::Breeding => Some(Descent::new(&walk, Some(population.take()))),
        };
        Self { walk, descent, stages: 1, stage_work: work / STAGES, work_left: work / STAGES }
    }

    pub fn into_population(self) -> Option<Population> {
        self.descent?.population
    }

    /// Goes on until it finds a better plan or the turn ends. Returns false once it is over.
    pub fn advance(&mut self, meter: &mut Meter) -> bool {
        let record = self.walk.record;
        while self.walk.record == record && meter.may_go_on() {
            if self.work_left == 0 && self.descent.as_ref().is_none_or(Descent::is_at_rest) {
                self.walk.note_record();
                if self.stages == STAGES {
                    return false;
                }
                self.begin_stage();
            }
            match &mut self.descent {
                Some(descent) => descent.step(&mut self.walk),
                None => anneal(&mut self.walk),
            }
            let work = std::mem::take(&mut self.walk.work);
            self.work_left = self.work_left.saturating_sub(work as u64);
            meter.count_nodes(1);
            meter.spend(work);
        }
        true
    }

    fn begin_stage(&mut self) {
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
        self.walk.progress = self.stages as f64 / STAGES as f64;
        self.walk.reprice();
        (self.stages, self.work_left) = (self.stages + 1, self.stage_work);
    }
}
