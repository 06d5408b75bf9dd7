//! The paper's problem as a relaxation, solved by the paper's engine.
//!
//! Each job takes its least changeover as part of its duration. That is exact if its changeover is
//! always the same, the machine never closes, and it may pause never or at will. With closed times
//! a target for the lateness becomes a deadline in working time, and targets are tried by halving.

use std::ops::ControlFlow;

use super::working_time::working_clock;
use crate::model::calendar::{Calendar, FAR};
use crate::model::job::{Job, Time};
use crate::model::problem::{Mode, Problem};
use crate::search::limits::{Limits, Progress, Stop};
use crate::search::options::Options;
use crate::search::outcome::Status;
use crate::search::planner::entries::Entries;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::meter::Meter;
use crate::search::solver::Solver;

/// The steps of this engine that one of the paper's engine is worth.
const STEP_COST: u64 = 4;

pub(crate) struct Classic<'a> {
    pub machine: &'a Machine,
    pub entries: &'a Entries,
    pub threads: usize,
}

/// What the relaxation has shown.
#[derive(Default)]
pub(crate) struct Relaxed {
    pub is_infeasible: bool,
    pub least_lateness: Option<Time>,
    /// Its best order, which keeps the precedences.
    pub order: Option<Vec<u32>>,
    /// Whether more work would show nothing more.
    pub is_final: bool,
}

impl Classic<'_> {
    pub fn is_exact(&self) -> bool {
        let machine = self.machine;
        self.entries.is_exact
            && machine.calendar.is_always_open()
            && machine.pauses.is_none_or(|pauses| pauses == 0 && !machine.is_running)
    }

    /// Looks for the least lateness in `floor..=ceiling`, with a limit on the work of each attempt.
    /// Progress is reported in the relaxation's terms.
    pub fn solve(
        &self,
        (mut floor, mut ceiling): (Time, Time),
        work: Option<u64>,
        meter: &mut Meter,
        on_progress: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Relaxed {
        let (clock, grain) = (working_clock(self.machine), self.machine.grain);
        let date = |time: Time| (time < FAR).then_some(time);
        if self.machine.calendar.is_always_open() {
            return self.attempt(
                &clock,
                |item| (date(item.promise), date(item.deadline)),
                work,
                meter,
                on_progress,
            );
        }
        let mut result = Relaxed { is_final: true, ..Relaxed::default() };
        let mut target = ceiling;
        while floor <= ceiling && meter.poll().is_none() {
            let dates = |item: &Item| (date(item.latest_end(Some(target))), None);
            let mut is_decided =
                |progress: &Progress| match progress.objective.is_some_and(|excess| excess <= 0) {
                    true => ControlFlow::Break(()),
                    false if progress.lower_bound > Some(0) => ControlFlow::Break(()),
                    false => on_progress(&Progress { objective: None, lower_bound: None, ..*progress }),
                };
            let attempt = self.attempt(&clock, dates, work, meter, &mut is_decided);
            if attempt.least_lateness > Some(0) {
                (floor, result.least_lateness) = (target + grain, Some(target + grain));
            } else {
                (ceiling, result.order) = (target - grain, attempt.order);
            }
            result.is_final &= attempt.is_final;
            target = floor + (ceiling - floor) / grain / 2 * grain;
        }
        result
    }

    /// Solves the relaxation with these due dates and deadlines for the jobs' ends.
    fn attempt(
        &self,
        clock: &Calendar,
        dates: impl Fn(&Item) -> (Option<Time>, Option<Time>),
        work: Option<u64>,
        meter: &mut Meter,
        on_progress: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Relaxed {
        let Self { machine, entries, threads } = *self;
        let release = |job: usize| clock.worked(entries.earliest_start(machine, job)) - entries.least[job];
        let zero = (0..machine.job_count()).map(release).min().unwrap_or(0).min(0);
        let jobs = machine.jobs().iter().enumerate().map(|(job, item)| {
            let (due, deadline) = dates(item);
            let on_clock = |date: Option<Time>| date.map(|date| clock.worked(date) - zero);
            Job::new(release(job) - zero, item.duration + entries.least[job], 0)
                .with_due(on_clock(due))
                .with_deadline(on_clock(deadline))
        });
        let never_waits = machine.pauses == Some(0) && entries.is_exact && machine.calendar.is_always_open();
        let options = Options::new()
            .mode(if never_waits { Mode::NoIdle } else { Mode::AllowIdle })
            .limits(Limits { work: work.map(|work| work / STEP_COST), ..meter.limits() })
            .threads(threads);
        // Times near the limit may not fit once they are moved; then nothing is learnt.
        let mut solver = Solver::new();
        let outcome = Problem::new(jobs)
            .and_then(|problem| problem.with_precedences(machine.precedences.pairs()))
            .ok()
            .and_then(|problem| solver.solve_with_progress(&problem, &options, on_progress).ok());
        let Some(outcome) = outcome else { return Relaxed { is_final: true, ..Relaxed::default() } };
        meter.count_nodes(outcome.nodes());
        Relaxed {
            is_infeasible: outcome.status() == Status::Infeasible,
            least_lateness: outcome.lower_bound(),
            order: outcome.schedule().map(|schedule| schedule.order().map(|job| job as u32).collect()),
            is_final: outcome.stop() != Stop::NodeLimit,
        }
    }
}
