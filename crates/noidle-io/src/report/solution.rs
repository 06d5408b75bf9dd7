//! `solve` and `evaluate`: one schedule of one machine, or the reason that there is none.

use std::ops::Range;

use noidle::{Algorithm, Conflict, Mode, PathKind, Schedule, Slot, Status, Time};

use super::content::{Chart, Content, Verdict};
use super::field::Field;
use super::reason::{
    conflict_sentence, critical_path_field, mode_in_words, objective_in_words, objective_value, stop_in_words,
};
use super::sheet::{Data, Measure, Sheet};
use crate::model::instance::Instance;
use crate::run::bottleneck::Bottleneck;
use crate::run::check::Violation;
use crate::run::solution::Solution;

pub fn solved(solution: Solution) -> Content {
    let (sheet, explanation) = (sheet(solution.instance, &[&solution]), solution.explanation());
    let (rows, fields) =
        (0..sheet.rows, solution.fields(0..sheet.rows, explanation.as_deref().unwrap_or("")));
    let sentences = [solution.headline()].into_iter().chain(explanation).collect();
    let content =
        Content::new(&solution.instance.context, solution.verdict(), sentences, sheet).with_fields(fields);
    let charts = solution.chart(String::new(), rows).into_iter().collect();
    Content { charts, history: solution.history, tree: solution.tree, ..content }
}

pub fn evaluated(solution: Solution, violations: &[Violation]) -> Content {
    let path = solution.schedule.as_ref().map(|(schedule, _)| schedule.critical_path());
    let mut content = solved(solution);
    content.sentences.extend(path.map(|path| {
        let shape = match path.kind() {
            PathKind::SingleJob => "a single job",
            PathKind::Block => "a block",
            PathKind::IBlock => "an i-block",
        };
        format!("The critical path is {shape}: a = {}, b = {}.", path.entry + 1, path.exit + 1)
    }));
    content.sentences.extend(violations.iter().take(20).map(Violation::sentence));
    content
        .fields
        .push(("violations".into(), Field::List(violations.iter().map(Violation::field).collect())));
    content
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
}

/// The solutions' schedules, one after another.
pub(super) fn sheet(instance: &Instance, solutions: &[&Solution]) -> Sheet {
    let problem = &instance.problem;
    let schedules = || solutions.iter().filter_map(|solution| solution.schedule.as_ref());
    fn gather<'a, T>(
        schedules: impl Iterator<Item = &'a (Schedule, Bottleneck)>,
        value: impl Fn(&Slot) -> T,
    ) -> Vec<T> {
        let mut values = Vec::new();
        schedules.for_each(|(schedule, _)| values.extend(schedule.slots().iter().map(&value)));
        values
    }
    let optional = |is_present: bool, measure, value: &dyn Fn(&Slot) -> Option<Time>| {
        Data::OptionalTimes(measure, gather(schedules().filter(|_| is_present), value))
    };
    let critical = schedules().flat_map(|(schedule, reason)| {
        (0..schedule.slots().len()).map(|position| reason.path.contains(position))
    });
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
