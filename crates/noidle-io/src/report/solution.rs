//! `solve` and `evaluate`: one schedule of one machine, or the reason that there is none.

use std::ops::Range;
use std::time::{Duration, Instant};

use noidle::{
    Algorithm, Conflict, Mode, Options, OrderError, PathKind, Schedule, Slot, Solver, Status, Stop, Time,
    Tree,
};

use super::field::Field;
use super::reason::{
    Reason, conflict_sentence, critical_path_field, objective_in_words, objective_value, stop_in_words,
};
use super::request::{OnProgress, Recorder, Request};
use super::sheet::{Cell, Data, Datum, Measure, Sheet};
use super::{Chart, Content, Improvement, Report, Verdict, check, mode_in_words};
use crate::Instance;
use crate::error::{Error, Result};
use crate::text::quoted;

/// A recorded tree holds no more nodes than this, nor more jobs in all its orders than the next.
const MOST_TREE_NODES: usize = 100_000;
const MOST_TREE_JOBS: usize = 5_000_000;

pub(super) struct Solution<'a> {
    pub instance: &'a Instance,
    pub mode: Mode,
    pub algorithm: Option<Algorithm>,
    pub status: Status,
    pub lower_bound: Option<Time>,
    pub stop: Stop,
    pub nodes: u64,
    pub elapsed: Duration,
    pub schedule: Option<(Schedule, Reason)>,
    pub conflict: Option<Conflict>,
    pub history: Vec<Improvement>,
    pub tree: Option<Tree>,
}

impl Request {
    /// The best schedule, with its reason; or, if there is none, the jobs that conflict.
    pub fn solve(&self, instance: &Instance, on_progress: OnProgress) -> Result<Report> {
        Ok(Report(self.search(instance, self.mode, self.algorithm, on_progress)?.content()))
    }

    /// The earliest schedule of an order of the jobs' names, with its critical path and any rule it breaks.
    pub fn evaluate(&self, instance: &Instance, order: &[impl AsRef<str>]) -> Result<Report> {
        let (problem, began) = (&instance.problem, Instant::now());
        let error = |cause: String| Error::at(instance.label(), format!("the order {cause}"));
        let find = instance.context.jobs.index(problem.job_count());
        let indices = order.iter().map(AsRef::as_ref).map(|name| {
            find(name.trim()).ok_or_else(|| error(format!("names {}, which is no job", quoted(name))))
        });
        let schedule =
            noidle::evaluate(problem, &indices.collect::<Result<Vec<_>>>()?, self.mode).map_err(|fault| {
                match fault {
                    OrderError::Repeated { job } => {
                        error(format!("names job {} twice", quoted(&instance.job_name(job))))
                    }
                    OrderError::Missing { job } => {
                        error(format!("leaves out job {}", quoted(&instance.job_name(job))))
                    }
                    other => Error::new(other),
                }
            })?;
        let (path, lower_bound) = (schedule.critical_path(), noidle::preemptive_bound(problem, self.mode));
        let violations = check::violations_of_schedule(instance, &schedule);
        let status = match () {
            () if !violations.is_empty() => Status::Infeasible,
            () if schedule.objective() == lower_bound => Status::Optimal,
            () => Status::Feasible,
        };
        let reason = Reason::new(instance, &schedule, false);
        let (schedule, lower_bound, elapsed) = (Some((schedule, reason)), Some(lower_bound), began.elapsed());
        let (conflict, history, tree) = Default::default();
        let solution = Solution {
            instance,
            mode: self.mode,
            algorithm: None,
            status,
            lower_bound,
            stop: Stop::Completed,
            nodes: 0,
            elapsed,
            schedule,
            conflict,
            history,
            tree,
        };
        let mut content = solution.content();
        let shape = match path.kind() {
            PathKind::SingleJob => "a single job",
            PathKind::Block => "a block",
            PathKind::IBlock => "an i-block",
        };
        content.sentences.push(format!(
            "The critical path is {shape}: a = {}, b = {}.",
            path.entry + 1,
            path.exit + 1
        ));
        content.sentences.extend(violations.iter().take(20).map(check::Violation::sentence));
        content.fields.push((
            "violations".into(),
            Field::List(violations.iter().map(check::Violation::field).collect()),
        ));
        Ok(Report(content))
    }

    /// Fails, without searching, if the algorithm cannot do what is asked of it.
    pub fn check_support(&self, instance: &Instance) -> Result<()> {
        self.options(instance, self.algorithm)
            .check_support(&instance.problem)
            .map_err(|error| Error::at(instance.label(), error))
    }

    fn options(&self, instance: &Instance, algorithm: Algorithm) -> Options {
        let options = Options::new().algorithm(algorithm).limits(self.limits.clone()).threads(self.threads);
        let tree_nodes = (MOST_TREE_JOBS / instance.problem.job_count()).clamp(1, MOST_TREE_NODES);
        if self.records_tree { options.record_tree(tree_nodes) } else { options }
    }

    pub(super) fn search<'a>(
        &self,
        instance: &'a Instance,
        mode: Mode,
        algorithm: Algorithm,
        on_progress: OnProgress,
    ) -> Result<Solution<'a>> {
        let problem = &instance.problem;
        let options = self.options(instance, algorithm).mode(mode);
        let (mut solver, mut recorder) = (Solver::new(), Recorder::new(on_progress));
        solver
            .solve_with_progress(problem, &options, |progress| recorder.record(progress))
            .map_err(|error| Error::at(instance.label(), error))?;
        let outcome = solver.into_outcome();
        let (status, elapsed) = (outcome.status(), outcome.elapsed());
        Ok(Solution {
            instance,
            mode,
            algorithm: Some(algorithm),
            status,
            lower_bound: outcome.lower_bound(),
            stop: outcome.stop(),
            nodes: outcome.nodes(),
            elapsed,
            conflict: (status == Status::Infeasible)
                .then(|| noidle::find_conflict(problem, mode, &self.limits.left_after(elapsed))),
            history: recorder.history,
            tree: outcome.tree().cloned(),
            schedule: outcome.into_schedule().map(|schedule| {
                let reason = Reason::new(instance, &schedule, status == Status::Optimal);
                (schedule, reason)
            }),
        })
    }
}

impl Instance {
    /// Jackson's preemptive bound, in the file's own unit.
    pub fn preemptive_bound(&self, mode: Mode) -> Datum<'static> {
        self.number(noidle::preemptive_bound(&self.problem, mode))
    }

    /// A release, due date or deadline on the solver's integer scale, as the file gave it.
    pub fn moment(&self, time: Time) -> Datum<'static> {
        Cell::Time(Measure::Moment, time).datum(&self.context.scale)
    }

    /// A length, an objective or a bound on the solver's integer scale, in the file's own unit.
    pub fn number(&self, time: Time) -> Datum<'static> {
        Cell::Time(Measure::Length, time).datum(&self.context.scale)
    }
}

impl Solution<'_> {
    pub fn objective(&self) -> Option<Time> {
        self.schedule.as_ref().map(|(schedule, _)| schedule.objective())
    }

    pub fn verdict(&self) -> Verdict {
        match self.status {
            Status::Optimal | Status::Feasible => Verdict::Produced,
            Status::Infeasible => Verdict::Rejected,
            Status::Unknown => Verdict::Undecided,
        }
    }

    pub fn headline(&self) -> String {
        let (instance, mode, stopped) = (self.instance, mode_in_words(self.mode), stop_in_words(self.stop));
        let Some(result) = self.objective().map(|objective| objective_in_words(instance, objective)) else {
            return match self.status {
                Status::Infeasible => format!("No plan exists {mode}."),
                _ => format!("No plan was found {mode}{stopped}, but one may exist."),
            };
        };
        let bound = objective_value(instance, self.lower_bound.unwrap_or(0));
        let measure = if instance.problem.has_due_dates() { "a greatest lateness of " } else { "" };
        match (self.status, self.algorithm) {
            (Status::Optimal, _) => format!("Optimal {mode}: {result}."),
            (Status::Infeasible, _) => format!("This order breaks a deadline or a precedence {mode}."),
            (_, None) => format!("In this order, {mode}, {result}. No plan can beat {measure}{bound}."),
            _ => format!("Not proved optimal{stopped}: {mode}, {result}. No plan can beat {measure}{bound}."),
        }
    }

    pub fn explanation(&self) -> Option<String> {
        let reason =
            self.schedule.as_ref().map(|(schedule, reason)| reason.sentence(self.instance, schedule));
        reason.or_else(|| {
            self.conflict.as_ref().map(|conflict| conflict_sentence(self.instance, conflict, self.mode))
        })
    }

    /// `rows` are its rows of the sheet.
    pub fn fields(&self, rows: Range<usize>, explanation: &str) -> Vec<(&'static str, Field)> {
        let (instance, schedule) = (self.instance, self.schedule.as_ref());
        let lateness = instance.problem.has_due_dates().then_some("lateness");
        let conflict = |conflict: &Conflict| {
            let jobs = Field::names(&instance.context.jobs, conflict.jobs.iter().copied());
            Field::object([
                ("text", explanation.into()),
                ("jobs", jobs),
                ("idling_resolves", conflict.idling_resolves.into()),
            ])
        };
        vec![
            ("status", self.status.into()),
            ("objective", self.objective().map(Field::number).into()),
            ("lower_bound", self.lower_bound.map(Field::number).into()),
            ("nodes", Field::count(self.nodes)),
            ("seconds", self.elapsed.into()),
            ("stop", self.stop.into()),
            ("allow_idle", (self.mode == Mode::AllowIdle).into()),
            ("algorithm", self.algorithm.map(Algorithm::name).into()),
            ("objective_kind", if lateness.is_some() { "greatest_lateness" } else { "last_delivery" }.into()),
            (
                "critical_path",
                schedule.map(|(schedule, _)| critical_path_field(schedule.critical_path())).into(),
            ),
            (
                "reason",
                schedule.map(|(schedule, reason)| reason.field(instance, schedule, explanation)).into(),
            ),
            ("conflict", self.conflict.as_ref().map(conflict).into()),
            (
                "schedule",
                schedule
                    .map(|_| {
                        Field::rows(rows, ["job", "start", "end", "delivered"].into_iter().chain(lateness))
                    })
                    .into(),
            ),
        ]
    }

    pub fn chart(&self, title: String, rows: Range<usize>) -> Option<Chart> {
        let (_, reason) = self.schedule.as_ref()?;
        Some(Chart { title, critical_name: reason.name().into(), lanes: vec![("machine".into(), rows)] })
    }

    fn content(self) -> Content {
        let (sheet, explanation) = (sheet(self.instance, &[&self]), self.explanation());
        let (rows, fields) =
            (0..sheet.rows, self.fields(0..sheet.rows, explanation.as_deref().unwrap_or("")));
        let sentences = [self.headline()].into_iter().chain(explanation).collect();
        let content =
            Content::new(&self.instance.context, self.verdict(), sentences, sheet).with_fields(fields);
        let charts = self.chart(String::new(), rows).into_iter().collect();
        Content { charts, history: self.history, tree: self.tree, ..content }
    }
}

/// The solutions' schedules, one after another.
pub(super) fn sheet(instance: &Instance, solutions: &[&Solution]) -> Sheet {
    let problem = &instance.problem;
    let schedules = || solutions.iter().filter_map(|solution| solution.schedule.as_ref());
    fn gather<'a, T>(
        schedules: impl Iterator<Item = &'a (Schedule, Reason)>,
        value: impl Fn(&Slot) -> T,
    ) -> Vec<T> {
        let mut values = Vec::new();
        schedules.for_each(|(schedule, _)| values.extend(schedule.slots().iter().map(&value)));
        values
    }
    let optional = |is_present: bool, measure, value: &dyn Fn(&Slot) -> Option<Time>| {
        Data::OptionalTimes(measure, gather(schedules().filter(|_| is_present), value))
    };
    let critical = schedules()
        .flat_map(|(schedule, reason)| (0..schedule.slots().len()).map(|position| reason.contains(position)));
    let columns = [
        ("job", Data::Names(instance.context.jobs.clone(), gather(schedules(), |slot| slot.job as u32))),
        ("release", Data::Times(Measure::Moment, gather(schedules(), |slot| problem.job(slot.job).release))),
        ("start", Data::Times(Measure::Moment, gather(schedules(), |slot| slot.start))),
        ("end", Data::Times(Measure::Moment, gather(schedules(), |slot| slot.end))),
        ("delivered", Data::Times(Measure::Moment, gather(schedules(), |slot| slot.delivered))),
        ("due", optional(problem.has_due_dates(), Measure::Moment, &|slot| problem.job(slot.job).due)),
        (
            "lateness",
            optional(problem.has_due_dates(), Measure::Length, &|slot| {
                Some(slot.delivered - problem.job(slot.job).due?)
            }),
        ),
        (
            "deadline",
            optional(problem.has_deadlines(), Measure::Moment, &|slot| problem.job(slot.job).deadline),
        ),
        ("critical", Data::Flags(critical.collect())),
    ];
    Sheet::new(schedules().count() * problem.job_count(), columns)
}
