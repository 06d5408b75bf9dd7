//! `check`: tests a plan against the jobs as they were given. It shares no code with the searches.

use noidle::{Job, Mode, Schedule};

use super::field::Field;
use super::request::Request;
use super::sheet::{Data, Sheet};
use super::{Content, Report, Verdict, mode_in_words};
use crate::error::{Error, Result};
use crate::model::instance::Context;
use crate::read::plan::{self, Entry, Plan};
use crate::text::{counted, shortened};
use crate::{Instance, ReadOptions, Source, Table};

pub(super) struct Violation {
    job: Option<String>,
    rule: &'static str,
    message: String,
}

impl Violation {
    pub fn sentence(&self) -> String {
        format!("Job {} {}.", shortened(self.job.as_deref().unwrap_or(""), 60), self.message)
    }

    pub fn field(&self) -> Field {
        Field::object([
            ("job", self.job.as_deref().into()),
            ("rule", self.rule.into()),
            ("message", self.message.as_str().into()),
        ])
    }
}

impl Request {
    /// Verifies the plan in a file, and lists each violation by job.
    pub fn check(&self, instance: &Instance, plan: &Source, options: &ReadOptions) -> Result<Report> {
        let read =
            plan::read(plan, instance, self.mode, options).map_err(|error| error.within(&plan.name))?;
        report(instance, &read, self.mode)
    }

    /// As [`Request::check`], for a table with the columns `job` and `start`.
    pub fn check_table(&self, instance: &Instance, plan: &Table, options: &ReadOptions) -> Result<Report> {
        report(instance, &plan::read_table(plan, instance, self.mode, options)?, self.mode)
    }
}

pub(super) fn violations_of_schedule(instance: &Instance, schedule: &Schedule) -> Vec<Violation> {
    let entries = schedule.slots().iter().map(|slot| Entry {
        name: instance.job_name(slot.job).into_owned(),
        place: String::new(),
        start: slot.start.into(),
        end: None,
        delivered: None,
    });
    let plan =
        Plan { scale: instance.context.scale.clone(), entries: entries.collect(), claimed_objective: None };
    inspect(instance, &plan, schedule.mode()).0
}

fn report(instance: &Instance, plan: &Plan, mode: Mode) -> Result<Report> {
    let (violations, objective) = inspect(instance, plan, mode);
    let (scale, is_valid) = (&plan.scale, violations.is_empty());
    let too_large = |_| Error::new("the plan's times are too large or too fine to be held exactly");
    let objective = objective.filter(|_| is_valid).map(i64::try_from).transpose().map_err(too_large)?;
    let headline = match objective {
        Some(objective) if instance.problem.has_due_dates() => format!(
            "The plan is valid {}: its greatest lateness is {}.",
            mode_in_words(mode),
            scale.length_in_words(objective)
        ),
        Some(objective) => format!(
            "The plan is valid {}: its last delivery is at {}.",
            mode_in_words(mode),
            scale.moment(objective)
        ),
        None => format!("The plan is rejected, for {}.", counted(violations.len(), "violation")),
    };
    let columns = [
        ("job", Data::texts(violations.iter().map(|violation| violation.job.as_deref().unwrap_or("")))),
        ("rule", Data::texts(violations.iter().map(|violation| violation.rule))),
        ("message", Data::texts(violations.iter().map(|violation| &violation.message))),
    ];
    let fields = vec![
        ("valid", is_valid.into()),
        ("objective", objective.map(Field::number).into()),
        ("allow_idle", (mode == Mode::AllowIdle).into()),
        ("violations", Field::List(violations.iter().map(Violation::field).collect())),
    ];
    let context = Context { scale: scale.clone(), ..instance.context.clone() };
    let verdict = if is_valid { Verdict::Produced } else { Verdict::Rejected };
    Ok(Report(
        Content::new(&context, verdict, vec![headline], Sheet::new(violations.len(), columns))
            .with_fields(fields),
    ))
}

/// An entry of the plan, with the job that it names.
struct Run<'a> {
    index: usize,
    job: Job,
    entry: &'a Entry,
    end: i128,
}

/// The violations, and the plan's objective. Sums are 128-bit, so no plan can overflow them.
fn inspect(instance: &Instance, plan: &Plan, mode: Mode) -> (Vec<Violation>, Option<i128>) {
    let (problem, scale) = (&instance.problem, &plan.scale);
    let fine = |time: i64| i128::from(time) * (scale.one() / instance.context.scale.one());
    let mut violations = Vec::new();
    let mut broken = |job: &str, rule, message: String| {
        violations.push(Violation { job: Some(job.to_owned()), rule, message })
    };

    let find = instance.context.jobs.index(problem.job_count());
    let (mut runs, mut is_planned) = (Vec::new(), vec![false; problem.job_count()]);
    for entry in &plan.entries {
        // CSV puts an apostrophe before a name like a formula, and the table keeps runs of spaces from splitting one.
        let restored = || find(&entry.name.strip_prefix('\'').unwrap_or(&entry.name).replace('\u{A0}', " "));
        match find(&entry.name).or_else(restored) {
            None => broken(&entry.name, "unknown", format!("on {} is not among the jobs", entry.place)),
            Some(index) if std::mem::replace(&mut is_planned[index], true) => {
                broken(&entry.name, "duplicate", format!("is in the plan again on {}", entry.place))
            }
            Some(index) => runs.push(Run {
                index,
                job: problem.job(index),
                entry,
                end: entry.start + fine(problem.job(index).duration),
            }),
        }
    }
    for index in (0..problem.job_count()).filter(|&index| !is_planned[index]) {
        broken(&instance.job_name(index), "missing", "is not in the plan".into());
    }
    runs.sort_by_key(|run| (run.entry.start, run.end));
    let mut ends = vec![None; problem.job_count()];
    runs.iter().for_each(|run| ends[run.index] = Some(run.end));

    let (mut busiest, mut objective) = (None::<&Run>, None);
    for run in &runs {
        let (name, start, delivered) =
            (instance.job_name(run.index), run.entry.start, run.end + fine(run.job.delivery));
        let mut broken = |rule, message| broken(&name, rule, message);
        let (at, other) =
            (|time: i128| scale.moment(time), |index: usize| shortened(&instance.job_name(index), 60));
        if start < fine(run.job.release) {
            broken(
                "release",
                format!("starts at {}, before its release at {}", at(start), at(fine(run.job.release))),
            );
        }
        if let Some(end) = run.entry.end.filter(|&end| end != run.end) {
            broken(
                "duration",
                format!("is said to end at {}, but its duration makes that {}", at(end), at(run.end)),
            );
        }
        if let Some(stated) = run.entry.delivered.filter(|&stated| stated != delivered) {
            broken(
                "delivery",
                format!(
                    "is said to be delivered at {}, but its times make that {}",
                    at(stated),
                    at(delivered)
                ),
            );
        }
        if let Some(deadline) = run.job.deadline.map(fine).filter(|&deadline| delivered > deadline) {
            broken(
                "deadline",
                format!("is delivered at {}, after its deadline of {}", at(delivered), at(deadline)),
            );
        }
        for earlier in problem.predecessors(run.index).filter(|&earlier| ends[earlier] > Some(start)) {
            broken("after", format!("starts at {}, but must wait for job {}", at(start), other(earlier)));
        }
        match busiest {
            Some(before) if start < before.end => broken(
                "overlap",
                format!(
                    "starts at {}, while job {} runs until {}",
                    at(start),
                    other(before.index),
                    at(before.end)
                ),
            ),
            Some(before) if start > before.end && mode == Mode::NoIdle => broken(
                "idle",
                format!("starts at {}, but the machine has been idle since {}", at(start), at(before.end)),
            ),
            _ => {}
        }
        busiest = busiest.filter(|before| before.end > run.end).or(Some(run));
        objective = objective.max(if problem.has_due_dates() {
            run.job.due.map(|due| delivered - fine(due))
        } else {
            Some(delivered)
        });
    }
    if let Some((claimed, actual)) =
        plan.claimed_objective.zip(objective).filter(|(claimed, actual)| claimed != actual)
    {
        let message = format!(
            "the plan claims an objective of {}, but has {}",
            scale.number(claimed),
            scale.number(actual)
        );
        violations.push(Violation { job: None, rule: "objective", message });
    }
    (violations, objective)
}
