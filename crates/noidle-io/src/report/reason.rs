//! Says what a schedule achieves and why, or why there is none.

use noidle::{Conflict, CriticalPath, Mode, PathKind, Schedule, Stop, Time};

use super::field::Field;
use crate::model::instance::Instance;
use crate::run::bottleneck::Bottleneck;
use crate::text::{listed, shortened};

impl Bottleneck {
    pub fn name(&self) -> &'static str {
        if self.path.kind() == PathKind::IBlock { "critical i-block" } else { "critical block" }
    }

    pub fn sentence(&self, instance: &Instance, schedule: &Schedule) -> String {
        let (scale, slots) = (&instance.context.scale, schedule.slots());
        let name = |position: usize| shortened(&instance.job_name(slots[position].job), 60);
        let (first, last, released) =
            (name(self.path.entry), name(self.path.exit), scale.moment(slots[self.path.entry].start));
        let jobs = listed(self.positions(schedule.slots().len()).map(name));
        let work = scale.length_in_words(slots[self.path.exit].end - slots[self.path.entry].start);
        let result =
            if instance.problem.has_due_dates() { "has the greatest lateness" } else { "is delivered last" };
        let starts_at_release = |slot: noidle::Slot| slot.start == instance.problem.job(slot.job).release;
        let is_held_back = schedule.mode() == Mode::NoIdle
            && !starts_at_release(slots[0])
            && starts_at_release(slots[self.path.entry]);
        let holds_back = match scale.moment(slots[0].start) {
            start if is_held_back => {
                format!(
                    " The machine may not pause, so the release of job {first} at {released} holds \
                     back the start to {start}."
                )
            }
            _ => String::new(),
        };
        if self.path.entry == self.path.exit {
            format!(
                "Job {first} is the bottleneck, and the proof: it starts the moment it is released \
                 and still {result}.{holds_back}"
            )
        } else if self.is_proof {
            format!(
                "Jobs {jobs} are the bottleneck, and the proof: none is released before {released}, \
                 and they need {work} on the machine, so no order does better.{holds_back}"
            )
        } else if self.path.entry < self.path.exit {
            format!(
                "Jobs {jobs} are the bottleneck: they run from the release of job {first} at \
                 {released} to job {last}, which {result}.{holds_back}"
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
            ("holds_back_start", name(self.path.entry)),
            ("sets_objective", name(self.path.exit)),
            (
                "bottleneck",
                Field::names(&instance.context.jobs, self.positions(schedule.slots().len()).map(job)),
            ),
        ])
    }
}

/// The paper's `a` and `b`, counted from 1, and what they make.
pub fn critical_path_field(path: CriticalPath) -> Field {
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

pub fn mode_in_words(mode: Mode) -> &'static str {
    if mode == Mode::NoIdle { "without idling" } else { "with idling allowed" }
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
            "{clash}, because a machine that may not pause must wait for later releases. Allowing \
             idle time (--allow-idle) would resolve it."
        ),
        Some(false) if mode == Mode::NoIdle => format!("{clash}. Allowing idle time would not resolve it."),
        Some(false) => format!("{clash}."),
        None => {
            format!("{clash} without idling. Whether allowing idle time would resolve it was not settled.")
        }
    }
}
