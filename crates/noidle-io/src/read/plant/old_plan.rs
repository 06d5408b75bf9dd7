//! `--keep`: an old plan, perhaps corrected by hand, as far as its jobs are still among the orders.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::model::account::{Account, Spot};
use crate::model::calendar::{Closed, Closing};
use crate::model::instance::Instance;
use crate::model::names::Finder;
use crate::model::plan::Plan;
use crate::model::plant::{OldPlan, Placed};
use crate::text::{listed, quoted};

/// The past is taken as it was: only a job that ends before it starts, or stands twice, is a fault.
pub fn keep(instance: &mut Instance, mut plan: Plan, account: &mut Account) -> Result<()> {
    let (problem, plant, scale) = (&instance.problem, &instance.plant, &instance.context.scale);
    plan.entries.sort_by_key(|entry| (entry.start, entry.end));
    let [first, last] =
        [plan.entries.first(), plan.entries.last()].map(|entry| entry.map_or(0, |entry| entry.start));
    let longest = problem.jobs().map(|job| job.duration).max().unwrap_or(0);
    let closed = plant.calendar.closed_for_work(first, last, longest, scale);
    let (closed, finder) = (Closed(&closed), Finder::new(&instance.context.jobs, problem.job_count()));
    let (mut old, mut is_planned) = (OldPlan::default(), vec![false; problem.job_count()]);
    for entry in &plan.entries {
        let Some(job) = finder.find(&entry.name) else {
            old.dropped.push(entry.name.clone());
            continue;
        };
        let (start, duration, resumes) =
            (entry.start, problem.job(job).duration, plant.rule(job) == Closing::Resume);
        let end = entry.end.unwrap_or(if resumes { closed.after(start, duration) } else { start + duration });
        let changeover = plant.changeover(old.slots.last().map(|before| before.job), job).unwrap_or(0);
        let begin = if resumes { closed.before(start, changeover) } else { start - changeover };
        // A start that was corrected to just after the job before leaves no room for the whole changeover.
        let begin = old.slots.last().map_or(begin, |before| begin.max(before.end.min(start)));
        let is_kept = plant.now.is_some_and(|now| begin < now);
        let name = quoted(&entry.name);
        if std::mem::replace(&mut is_planned[job], true) {
            account.fault(Spot::named(&entry.place), format!("job {name} is in the plan twice"));
        } else if end < start && is_kept {
            account.fault(Spot::named(&entry.place), format!("job {name} ends before it starts"));
        }
        old.slots.push(Placed { job, begin, start, end, changeover, follows_pause: false, is_kept });
    }
    if old.slots.is_empty() && !old.dropped.is_empty() {
        account.warn(
            Spot::default(),
            "none of the plan's jobs is among the orders, so nothing is kept; check that it is their \
             plan",
        );
    } else if !old.dropped.is_empty() {
        let names = listed(old.dropped.iter());
        account
            .notes
            .push(format!("Dropped from the old plan, since they are no longer among the orders: {names}."));
    }
    if old.slots.iter().any(|slot| scale.is_clock() && scale.local(slot.end.into()).is_none()) {
        return Err(Error::new("the plan runs past the end of the calendar"));
    }
    Arc::make_mut(&mut instance.plant).old_plan = Some(old);
    Ok(())
}
