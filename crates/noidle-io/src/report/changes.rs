//! How a new plan differs from the old one that `--keep` gave.

use super::field::Field;
use crate::model::plant::{OldPlan, Placed};
use crate::run::brief::Brief;
use crate::run::solution::Solution;
use crate::text::{counted, listed};

/// Jobs, in the new running order.
#[derive(Default)]
pub struct Changes {
    new: Vec<usize>,
    moved: Vec<usize>,
    newly_late: Vec<usize>,
}

impl Changes {
    pub fn new(brief: &Brief, old: &OldPlan, solution: &Solution) -> Self {
        let (problem, mut changes) = (&brief.instance.problem, Self::default());
        let mut before = vec![None; problem.job_count()];
        old.slots.iter().for_each(|slot| before[slot.job] = Some(slot));
        let is_late = |slot: &Placed| {
            problem.job(slot.job).due.is_some_and(|due| slot.end + problem.job(slot.job).delivery > due)
        };
        for slot in solution.slots().filter(|slot| !slot.is_kept) {
            let Some(old) = before[slot.job] else {
                changes.new.push(slot.job);
                continue;
            };
            changes.moved.extend((old.start != slot.start).then_some(slot.job));
            changes.newly_late.extend((is_late(&slot) && !is_late(old)).then_some(slot.job));
        }
        changes
    }

    pub fn sentence(&self, brief: &Brief) -> String {
        let (plant, scale) = (&brief.instance.plant, &brief.context.scale);
        let lists = [("New", &self.new), ("Moved", &self.moved), ("Newly late", &self.newly_late)];
        let lists = lists.into_iter().filter(|(_, jobs)| !jobs.is_empty());
        let lists: String = lists
            .map(|(title, jobs)| {
                format!(" {title}: {}.", listed(jobs.iter().map(|&job| brief.instance.job_name(job))))
            })
            .collect();
        let (kept, now) = (counted(plant.kept().count(), "job"), scale.spoken(plant.now.unwrap_or(0)));
        format!(
            "Kept: {kept} that began before {now}.{}",
            if lists.is_empty() { " Nothing else has changed." } else { &lists }
        )
    }

    pub fn field(&self, brief: &Brief, old: &OldPlan) -> Field {
        let names = |jobs: &[usize]| Field::names(&brief.context.jobs, jobs.iter().copied());
        Field::object([
            ("new", names(&self.new)),
            ("moved", names(&self.moved)),
            ("newly_late", names(&self.newly_late)),
            ("dropped", Field::List(old.dropped.iter().map(|name| name.as_str().into()).collect())),
        ])
    }
}
