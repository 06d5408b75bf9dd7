//! Says why a schedule of the paper's machine is no better.

use noidle::{CriticalPath, Mode, PathKind, Schedule, Slot};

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
            (name(self.path.entry), name(self.path.exit), scale.spoken(slots[self.path.entry].start));
        let jobs = listed(self.positions(schedule.slots().len()).map(name));
        let work = scale.length_in_words(slots[self.path.exit].end - slots[self.path.entry].start);
        let result =
            if instance.problem.has_due_dates() { "has the greatest lateness" } else { "is delivered last" };
        let starts_at_release = |slot: Slot| slot.start == instance.problem.job(slot.job).release;
        let is_held_back = schedule.mode() == Mode::NoIdle
            && !starts_at_release(slots[0])
            && starts_at_release(slots[self.path.entry]);
        let holds_back = match scale.spoken(slots[0].start) {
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
