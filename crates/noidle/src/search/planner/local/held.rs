//! Restates a job for the search of one goal, so that the earlier goals stay as good as a plan has them.

use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::timing::Timed;

/// The job at a position, with a deadline that holds those goals. The changeovers cannot be among them.
///
/// For a lateness it is due when it would be as late as the plan's latest.
pub(super) fn restated(machine: &Machine, plan: &Timed, position: usize, goal: Goal, held: &[Goal]) -> Item {
    let mut item = machine.items[plan.order[position] as usize];
    for goal in held {
        item.deadline = item.deadline.min(match goal {
            Goal::Lateness => item.latest_end(Some(plan.measures.lateness)),
            Goal::LateJobs if item.weight > 0 && !plan.is_late(machine, position) => item.due,
            Goal::Tardiness if item.weight > 0 => item.due.max(plan.free(machine, position + 1)),
            _ => FAR,
        });
    }
    if goal != Goal::Lateness {
        return item;
    }
    Item { due: item.promise + plan.measures.lateness, weight: (item.promise < FAR).into(), ..item }
}
