//! Tests a plan against the jobs as they were given. It shares no code with the searches.

use noidle::{Job, Mode, Schedule};

use crate::model::instance::Instance;
use crate::model::names::Finder;
use crate::model::plan::{Entry, Plan};
use crate::text::shortened;

pub struct Violation {
    pub job: Option<String>,
    pub rule: &'static str,
    pub message: String,
}

pub struct Inspection {
    pub violations: Vec<Violation>,
    pub objective: Option<i128>,
}

pub fn violations_of_schedule(instance: &Instance, schedule: &Schedule) -> Vec<Violation> {
    let entries = schedule.slots().iter().map(|slot| Entry {
        name: instance.job_name(slot.job).into_owned(),
        place: String::new(),
        start: slot.start.into(),
        end: None,
        delivered: None,
    });
    let plan = Plan {
        scale: instance.context.scale.clone(),
        entries: entries.collect(),
        claimed_objective: None,
        warnings: Vec::new(),
    };
    inspect(instance, &plan, schedule.mode()).violations
}

/// An entry of the plan, with the job that it names.
struct Run<'a> {
    index: usize,
    job: Job,
    entry: &'a Entry,
    end: i128,
}

/// Sums are 128-bit, so no plan can overflow them.
pub fn inspect(instance: &Instance, plan: &Plan, mode: Mode) -> Inspection {
    let (problem, scale) = (&instance.problem, &plan.scale);
    let fine = |time: i64| i128::from(time) * (scale.one() / instance.context.scale.one());
    let mut violations = Vec::new();
    let mut broken = |job: &str, rule, message: String| {
        violations.push(Violation { job: Some(job.to_owned()), rule, message })
    };

    let finder = Finder::new(&instance.context.jobs, problem.job_count());
    let (mut runs, mut is_planned) = (Vec::new(), vec![false; problem.job_count()]);
    for entry in &plan.entries {
        match finder.find(&entry.name) {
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
    Inspection { violations, objective }
}
