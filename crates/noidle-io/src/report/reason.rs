//! Says what a schedule achieves and why, or why there is none.

use noidle::{Conflict, Mode, PathKind, Schedule, Stop, Time, proving_run};

use super::field::Field;
use crate::Instance;
use crate::text::{listed, shortened};

/// The jobs that set a schedule's objective.
pub struct Reason {
    /// The positions of the job whose release starts the critical path, and of the one that ends it.
    entry: usize,
    exit: usize,
    /// Whether the jobs from `entry` to `exit` show by themselves that no schedule is better.
    is_proof: bool,
}

impl Reason {
    /// `seeks_proof` lets a run that proves the schedule optimal stand in for the paper's block.
    pub fn new(instance: &Instance, schedule: &Schedule, seeks_proof: bool) -> Self {
        let path = schedule.critical_path();
        match seeks_proof.then(|| proving_run(&instance.problem, schedule)).flatten() {
            Some(run) => Self { entry: *run.start(), exit: *run.end(), is_proof: true },
            None => Self { entry: path.entry, exit: path.exit, is_proof: path.kind() == PathKind::SingleJob },
        }
    }

    pub fn contains(&self, position: usize) -> bool {
        if self.entry <= self.exit {
            (self.entry..=self.exit).contains(&position)
        } else {
            position >= self.entry || position <= self.exit
        }
    }

    pub fn name(&self) -> &'static str {
        if self.entry <= self.exit { "critical block" } else { "critical i-block" }
    }

    fn positions(&self, schedule: &Schedule) -> impl ExactSizeIterator<Item = usize> + use<> {
        let (count, entry) = (schedule.slots().len(), self.entry);
        (0..(self.exit + count - entry) % count + 1)
            .map(move |step| if entry + step < count { entry + step } else { entry + step - count })
    }

    pub fn sentence(&self, instance: &Instance, schedule: &Schedule) -> String {
        let (scale, slots) = (&instance.context.scale, schedule.slots());
        let name = |position: usize| shortened(&instance.job_name(slots[position].job), 60);
        let (first, last, released) =
            (name(self.entry), name(self.exit), scale.moment(slots[self.entry].start));
        let jobs = listed(self.positions(schedule).map(name));
        let work = scale.length_in_words(slots[self.exit].end - slots[self.entry].start);
        let result =
            if instance.problem.has_due_dates() { "has the greatest lateness" } else { "is delivered last" };
        let holds_back = match scale.moment(slots[0].start) {
            start if schedule.mode() == Mode::NoIdle && self.entry > 0 => {
                format!(
                    " The machine may not pause, so the release of job {first} at {released} holds back the start to {start}."
                )
            }
            _ => String::new(),
        };
        if self.entry == self.exit {
            format!(
                "Job {first} is the bottleneck, and the proof: it starts the moment it is released and still {result}.{holds_back}"
            )
        } else if self.is_proof {
            format!(
                "Jobs {jobs} are the bottleneck, and the proof: none is released before {released}, and they need {work} on the machine, so no order does better.{holds_back}"
            )
        } else if self.entry < self.exit {
            format!(
                "Jobs {jobs} are the bottleneck: they run from the release of job {first} at {released} to job {last}, which {result}.{holds_back}"
            )
        } else {
            format!(
                "{} The bottleneck goes on from there to job {last}, which {result}.",
                holds_back.trim_start()
            )
        }
    }

    pub fn field(&self, instance: &Instance, schedule: &Schedule, sentence: &str) -> Field {
        let job = |position: usize| schedule.slots()[position].job;
        let name = |position: usize| Field::from(&*instance.job_name(job(position)));
        Field::object([
            ("text", sentence.into()),
            ("is_proof", self.is_proof.into()),
            ("holds_back_start", name(self.entry)),
            ("sets_objective", name(self.exit)),
            ("bottleneck", Field::names(&instance.context.jobs, self.positions(schedule).map(job))),
        ])
    }
}

/// The paper's `a` and `b`, counted from 1, and what they make.
pub fn critical_path_field(path: noidle::CriticalPath) -> Field {
    let kind = match path.kind() {
        PathKind::SingleJob => "single_job",
        PathKind::Block => "block",
        PathKind::IBlock => "i_block",
    };
    Field::object([
        ("a", Field::count(path.entry + 1)),
        ("b", Field::count(path.exit + 1)),
        ("kind", kind.into()),
    ])
}

/// An objective as a value: a moment, or a lateness.
pub fn objective_value(instance: &Instance, objective: Time) -> String {
    let scale = &instance.context.scale;
    if instance.problem.has_due_dates() { scale.length_in_words(objective) } else { scale.moment(objective) }
}

/// An objective as a clause.
pub fn objective_in_words(instance: &Instance, objective: Time) -> String {
    let amount = || instance.context.scale.length_in_words(objective.abs());
    match objective {
        _ if !instance.problem.has_due_dates() => {
            format!("the last delivery is at {}", objective_value(instance, objective))
        }
        ..0 => format!("every job is on time, with at least {} to spare", amount()),
        0 => "every job is on time, with nothing to spare".into(),
        1.. => format!("the greatest lateness is {}", amount()),
    }
}

/// Why a search ended early, in brackets; nothing if it did not.
pub fn stop_in_words(stop: Stop) -> &'static str {
    match stop {
        Stop::Completed => "",
        Stop::TimeLimit => " (time limit reached)",
        Stop::NodeLimit => " (node limit reached)",
        _ => " (interrupted)",
    }
}

pub fn conflict_sentence(instance: &Instance, conflict: &Conflict, mode: Mode) -> String {
    let jobs = listed(conflict.jobs.iter().map(|&job| instance.job_name(job)));
    let clash = match conflict.jobs.len() {
        1 => format!("Job {jobs} cannot meet its deadline"),
        _ if conflict.idling_resolves == Some(false) => format!(
            "Jobs {jobs} conflict: even with no other job, they cannot all run in time for their deadlines"
        ),
        _ => format!("Jobs {jobs} cannot all meet their deadlines"),
    };
    match conflict.idling_resolves {
        Some(true) => format!(
            "{clash}, because a machine that may not pause must wait for later releases. Allowing idle time (--allow-idle) would resolve it."
        ),
        Some(false) if mode == Mode::NoIdle => format!("{clash}. Allowing idle time would not resolve it."),
        Some(false) => format!("{clash}."),
        None => {
            format!("{clash} without idling. Whether allowing idle time would resolve it was not settled.")
        }
    }
}
