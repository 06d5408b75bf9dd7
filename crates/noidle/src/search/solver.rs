//! Runs the chosen search and checks its answer.

use std::ops::ControlFlow;

use super::auto::Auto;
use super::block::Block;
use super::carlier::Carlier;
use super::incumbent::Incumbent;
use super::limits::{Limits, Monitor, Observer, Progress, Stop};
use super::options::{Algorithm, Options};
use super::outcome::{Outcome, Status};
use super::schrage::Schrage;
use super::tree::Tree;
use crate::model::book::BookError;
use crate::model::problem::Problem;
use crate::model::schedule::{OrderError, evaluate};
use crate::model::verify::verify;

/// Why a search gave no outcome.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant")]
pub enum SolveError {
    #[error("the {0} algorithm cannot honour deadlines; use auto")]
    DeadlinesUnsupported(Algorithm),
    #[error("the {0} algorithm cannot honour precedences; use auto")]
    PrecedencesUnsupported(Algorithm),
    #[error("the {0} algorithm has no search tree to record; use block or carlier")]
    TreeUnsupported(Algorithm),
    #[error(transparent)]
    Book(#[from] BookError),
    #[error(transparent)]
    Order(#[from] OrderError),
    #[error("the answer failed its final check ({0}); this is a bug in noidle")]
    FailedCheck(&'static str),
}

/// Solves one problem. To solve many, reuse a [`Solver`].
pub fn solve(problem: &Problem, options: &Options) -> Result<Outcome, SolveError> {
    let mut solver = Solver::new();
    solver.solve(problem, options)?;
    Ok(solver.into_outcome())
}

/// The working memory of the searches. It grows to fit and is kept from call to call, but for what
/// sorting a very large problem takes. Nothing else carries over, so a result never depends on earlier calls.
pub struct Solver {
    auto: Auto,
    block: Block,
    carlier: Carlier,
    schrage: Schrage,
    best_order: Vec<u32>,
    placed: Vec<u64>,
    outcome: Outcome,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// A solver that holds no memory yet.
    pub fn new() -> Self {
        Self {
            auto: Auto::default(),
            block: Block::default(),
            carlier: Carlier::default(),
            schrage: Schrage::default(),
            best_order: Vec::new(),
            placed: Vec::new(),
            outcome: Outcome::empty(),
        }
    }

    /// Searches until the problem is settled or a limit is reached.
    pub fn solve(&mut self, problem: &Problem, options: &Options) -> Result<&Outcome, SolveError> {
        self.run(problem, options, &options.limits, None)
    }

    /// As [`Solver::solve`], calling `on_progress` on this thread for each better schedule or bound,
    /// and about every 20 ms. It may stop the search by returning [`ControlFlow::Break`].
    pub fn solve_with_progress(
        &mut self,
        problem: &Problem,
        options: &Options,
        mut on_progress: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<&Outcome, SolveError> {
        self.run(problem, options, &options.limits, Some(&mut on_progress))
    }

    /// Frees the working memory and keeps the last outcome, without copying it.
    /// If nothing was solved, its status is [`Status::Unknown`].
    pub fn into_outcome(self) -> Outcome {
        self.outcome
    }

    fn run<'a>(
        &mut self,
        problem: &Problem,
        options: &Options,
        limits: &'a Limits,
        observer: Option<Observer<'a>>,
    ) -> Result<&Outcome, SolveError> {
        let outcome = &mut self.outcome;
        (outcome.status, outcome.lower_bound) = (Status::Unknown, None);
        options.check_support(problem)?;
        let known =
            options.initial.as_ref().map(|order| evaluate(problem, order, options.mode)).transpose()?;
        outcome.tree = options.tree_nodes.map(Tree::new);
        let observer = observer.map(|observer| observer as Observer<'_>);
        let mut best = Incumbent::new(Monitor::new(limits, observer), &mut self.best_order);
        let (tasks, mode, tree) = (problem.tasks(), options.mode, outcome.tree.as_mut());
        let ending = match options.algorithm {
            Algorithm::Block => self.block.search(tasks, mode, &mut best, tree),
            Algorithm::Auto => self.auto.search(problem, mode, options.threads, &mut best),
            Algorithm::Carlier => self.carlier.search(tasks, mode, &mut best, tree),
            Algorithm::Schrage => self.schrage.start(tasks, mode, &mut best).map(drop),
        };
        // It is offered last, so that the published searches visit the nodes that they always do.
        if let Some(known) = known.filter(|known| verify(problem, known, &mut self.placed).is_ok()) {
            best.offer(known.objective(), known.order().map(|job| job as u32));
        }
        let status = match best.objective() {
            Some(objective) => {
                outcome.schedule.set_order(problem, best.order().iter().map(|&job| job as usize), mode);
                verify(problem, &outcome.schedule, &mut self.placed).map_err(SolveError::FailedCheck)?;
                if outcome.schedule.objective() != objective || best.lower_bound() > Some(objective) {
                    return Err(SolveError::FailedCheck("the schedule contradicts the search"));
                }
                if best.lower_bound() == Some(objective) { Status::Optimal } else { Status::Feasible }
            }
            None if ending.is_ok() => Status::Infeasible,
            None => Status::Unknown,
        };
        outcome.status = status;
        outcome.lower_bound = best.lower_bound().filter(|_| status != Status::Infeasible);
        outcome.stop = ending.err().unwrap_or(Stop::Completed);
        outcome.nodes = best.monitor.nodes();
        outcome.elapsed = best.monitor.elapsed();
        Ok(outcome)
    }
}

impl Options {
    /// Fails, as a search would before it began, if the algorithm cannot do what is asked of it.
    pub fn check_support(&self, problem: &Problem) -> Result<(), SolveError> {
        match self.algorithm {
            algorithm @ (Algorithm::Auto | Algorithm::Schrage) if self.tree_nodes.is_some() => {
                Err(SolveError::TreeUnsupported(algorithm))
            }
            Algorithm::Auto => Ok(()),
            algorithm if problem.has_deadlines() => Err(SolveError::DeadlinesUnsupported(algorithm)),
            algorithm if problem.has_precedences() => Err(SolveError::PrecedencesUnsupported(algorithm)),
            _ => Ok(()),
        }
    }
}
