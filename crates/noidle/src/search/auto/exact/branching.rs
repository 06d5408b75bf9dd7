//! Carlier's branching, with propagation at each node and a memory for where it fails.
//!
//! If a job is late in Schrage's schedule, some less urgent job began just before a run of more
//! urgent ones was released. It cannot fit inside that run, so it goes before all of it or after
//! all of it. Any late job will do, and the search takes the one that has failed most often: a
//! hard conflict is then settled first, and not again beneath each choice made for an easy one.

use crate::Time;
use crate::search::auto::dispatch::Dispatch;
use crate::search::auto::meter::{Attempt, Halt, Meter, Technique};
use crate::search::auto::propagate::Propagator;
use crate::search::auto::structures::refill;
use crate::search::auto::windows::{Checkpoint, FOREVER, Windows};

#[derive(Clone, Copy)]
enum Decision {
    EndBy(Time),
    StartFrom(Time),
}

/// A node whose second child is still to be searched.
struct Fork {
    before: Checkpoint,
    late_job: u32,
    job: u32,
    second: Decision,
}

#[derive(Default)]
pub struct Branching {
    forks: Vec<Fork>,
    failures: Vec<u32>,
}

impl Branching {
    /// Prepares for a new problem. Between searches of the same one, the failures are kept.
    pub fn forget(&mut self, job_count: usize) {
        refill(&mut self.failures, job_count, 0);
    }

    /// Finds an order that fits the windows, and leaves them as they were.
    pub fn search(
        &mut self,
        windows: &mut Windows,
        propagator: &mut Propagator,
        dispatch: &mut Dispatch,
        order: &mut Vec<u32>,
        meter: &mut Meter,
    ) -> Attempt {
        let root = windows.checkpoint();
        self.forks.clear();
        let mut taken: Option<(u32, u32, Decision)> = None;
        let ending = loop {
            let mut visit = || {
                meter.visit_node()?;
                match taken {
                    Some((_, job, Decision::EndBy(time))) => windows.lower_deadline(job, time)?,
                    Some((_, job, Decision::StartFrom(time))) => windows.raise_release(job, time)?,
                    None => {}
                }
                propagator.narrow(windows, meter)?;
                dispatch.schrage(windows, order, meter)?;
                self.most_troubled_late_position(windows, order)
                    .map(|late| fork(windows, &order[..=late]))
                    .transpose()
            };
            match visit() {
                Ok(None) => break Ok(()),
                Ok(Some((first, fork))) => {
                    Technique::Branching.fired();
                    taken = Some((fork.late_job, fork.job, first));
                    self.forks.push(fork);
                }
                Err(Halt::Refuted) => {
                    if let Some((late_job, ..)) = taken {
                        self.failures[late_job as usize] = self.failures[late_job as usize].saturating_add(1);
                    }
                    let Some(fork) = self.forks.pop() else { break Err(Halt::Refuted) };
                    windows.undo(fork.before);
                    taken = Some((fork.late_job, fork.job, fork.second));
                }
                Err(halt) => break Err(halt),
            }
        };
        windows.undo(root);
        windows.sort();
        ending
    }

    fn most_troubled_late_position(&self, windows: &Windows, order: &[u32]) -> Option<usize> {
        let mut now = -FOREVER;
        let late_jobs = order.iter().enumerate().filter_map(|(position, &job)| {
            now = now.max(windows.release(job)) + windows.duration(job);
            let lateness = now - windows.deadline(job);
            (lateness > 0).then(|| (self.failures[job as usize], lateness, position))
        });
        late_jobs.max().map(|(.., position)| position)
    }
}

/// The two children for a Schrage order whose last job is late, the roomier first.
fn fork(windows: &Windows, order: &[u32]) -> Attempt<(Decision, Fork)> {
    let late_job = order[order.len() - 1];
    let deadline = windows.deadline(late_job);
    let (mut release, mut work) = (FOREVER, 0);
    for &job in order.iter().rev() {
        if windows.deadline(job) > deadline {
            let (ahead, behind) = (Decision::EndBy(deadline - work), Decision::StartFrom(release + work));
            let is_roomier_ahead = deadline - windows.release(job) > windows.deadline(job) - release;
            let (first, second) = if is_roomier_ahead { (ahead, behind) } else { (behind, ahead) };
            return Ok((first, Fork { before: windows.checkpoint(), late_job, job, second }));
        }
        release = release.min(windows.release(job));
        work += windows.duration(job);
        if release + work > deadline {
            break;
        }
    }
    Err(Halt::Refuted)
}
