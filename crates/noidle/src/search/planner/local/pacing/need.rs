//! Whether a book needs pacing. Where the machine has many jobs to choose from and is never short of work, long
//! batches matter more, and the other searches make those.

use super::outline::Outline;
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;

/// Jobs are made to order if the usual one is due within so many jobs' lengths of its release, and if this share of
/// them would wait for less than that share of all the work.
const SHORT_LEAD: f64 = 40.0;
const PROMPT_JOBS: f64 = 0.25;
const SHORT_WAIT: f64 = 0.1;
/// The share of a mean changeover that a good plan has before each job, and that if they are a goal within dates.
const THRIFTY: (f64, f64) = (0.75, 0.2);
/// A machine starves if it would then wait for longer than so many jobs take, and than this share of the usual lead.
const STARVED: (f64, f64) = (2.0, 0.25);

pub(super) fn needs_pacing(machine: &Machine, goals: &[Goal], outline: &Outline, job_length: f64) -> bool {
    let lead = usual_lead(machine);
    let short_wait = SHORT_WAIT * machine.jobs().iter().map(|item| item.duration as f64).sum::<f64>();
    let prompt = waits(machine, outline, 0.0).filter(|&wait| wait < short_wait).count();
    let is_made_to_order = lead.is_some_and(|lead| lead < SHORT_LEAD * job_length)
        && prompt as f64 > PROMPT_JOBS * machine.job_count() as f64;
    let is_dated = goals[0] != Goal::Changeovers || machine.jobs().iter().any(|item| item.deadline < FAR);
    let thrift = if goals.contains(&Goal::Changeovers) && is_dated { THRIFTY.1 } else { THRIFTY.0 };
    let idle = waits(machine, outline, thrift * outline.mean_changeover()).map(|wait| (-wait).max(0.0));
    let starves = idle.sum::<f64>() > (STARVED.0 * job_length).max(STARVED.1 * lead.unwrap_or(0.0));
    // Without dates it costs nothing to start late.
    is_made_to_order || (starves && machine.pauses.is_some() && (lead.is_some() || machine.is_running))
}

/// The median time from a job's release to its first date; `None` if no job has one.
fn usual_lead(machine: &Machine) -> Option<f64> {
    let dates =
        machine.jobs().iter().map(|item| (item.release.max(machine.begins), item.due.min(item.deadline)));
    let mut leads: Vec<_> =
        dates.filter(|&(_, date)| date < FAR).map(|(release, date)| date - release).collect();
    let middle = leads.len().checked_sub(1)? / 2;
    Some(*leads.select_nth_unstable(middle).1 as f64)
}

/// How long each job waits in the order of the releases, or below zero how long the machine waits for it.
fn waits(machine: &Machine, outline: &Outline, changeover: f64) -> impl Iterator<Item = f64> {
    let mut free = machine.is_running.then_some(machine.begins as f64);
    outline.by_release.iter().map(move |&job| {
        let item = &machine.items[job as usize];
        let release = item.release.max(machine.begins) as f64;
        let ready = free.map_or(release, |free| free + changeover);
        free = Some(ready.max(release) + item.duration as f64);
        ready - release
    })
}
