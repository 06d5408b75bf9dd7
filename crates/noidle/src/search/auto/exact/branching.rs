//! Carlier's branching, with propagation at each node and a memory for where it fails.
//!
//! If a job is late in Schrage's schedule, some less urgent job began just before a run of more
//! urgent ones was released. It cannot fit inside that run, so it goes before all of it or after
//! all of it. Any late job will do, and the search takes the one that has failed most often: a
//! hard conflict is then settled first, and not again beneath each choice made for an easy one.
//!
//! Without idling, propagation knows the start of the run only as a range, and is the weaker the
//! wider that is. So the search may first halve the range a few times.

use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::dispatch::Dispatch;
use crate::search::auto::meter::{Attempt, Halt, Meter};
use crate::search::auto::propagate::Propagator;
use crate::search::auto::structures::refill;
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::{Checkpoint, FOREVER, Windows};

#[derive(Clone, Copy)]
pub enum Decision {
    JobEndsBy(u32, Time),
    JobStartsFrom(u32, Time),
    RunEndsBy(Time),
    RunStartsFrom(Time),
}

impl Decision {
    pub fn apply(self, windows: &mut Windows) {
        match self {
            Self::JobEndsBy(job, time) => windows.mirrored(|mirror| mirror.raise_head(job, -time)),
            Self::JobStartsFrom(job, time) => windows.raise_head(job, time),
            Self::RunEndsBy(time) => windows.lower_end(time),
            Self::RunStartsFrom(time) => windows.raise_start(time),
        }
    }
}

/// A node's children, and the late job that they are meant to settle.
#[derive(Clone, Copy)]
struct Fork {
    before: Checkpoint,
    late_job: u32,
    children: [Decision; 2],
}

#[derive(Default)]
pub struct Branching {
    /// The nodes whose second child is still to be searched.
    forks: Vec<Fork>,
    failures: Vec<u64>,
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
        halvings: u32,
        propagator: &mut Propagator,
        dispatch: &mut Dispatch,
        order: &mut Vec<u32>,
        meter: &mut Meter,
    ) -> Attempt {
        let root = windows.checkpoint();
        let widest =
            if windows.mode() == Mode::NoIdle { windows.leeway() >> halvings.min(60) } else { FOREVER };
        self.forks.clear();
        let mut taken: Option<(u32, Decision)> = None;
        let ending = loop {
            let mut visit = || {
                meter.visit_node()?;
                taken.inspect(|(_, decision)| decision.apply(windows));
                propagator.narrow(windows, meter)?;
                dispatch.schrage(windows, order, meter)?;
                let Some(late) = self.most_troubled_late_position(windows, order) else { return Ok(None) };
                let children = if windows.leeway() > widest {
                    halves(windows)
                } else {
                    Technique::Branching.deduce(windows, |windows| sides(windows, &order[..=late], 0))?
                };
                Technique::Branching.divides(windows, children, Decision::apply);
                Ok(Some(Fork { before: windows.checkpoint(), late_job: order[late], children }))
            };
            match visit() {
                Ok(None) => break Ok(()),
                Ok(Some(fork)) => {
                    Technique::Branching.fired();
                    taken = Some((fork.late_job, fork.children[0]));
                    self.forks.push(fork);
                }
                Err(Halt::Refuted) => {
                    if let Some((late_job, _)) = taken {
                        self.failures[late_job as usize] += 1;
                    }
                    let Some(fork) = self.forks.pop() else { break Err(Halt::Refuted) };
                    windows.undo(fork.before);
                    taken = Some((fork.late_job, fork.children[1]));
                }
                Err(halt) => break Err(halt),
            }
        };
        windows.undo(root);
        windows.sort();
        ending
    }

    fn most_troubled_late_position(&self, windows: &Windows, order: &[u32]) -> Option<usize> {
        let late = windows.latenesses(order).enumerate().filter(|&(_, lateness)| lateness > 0);
        late.max_by_key(|&(position, lateness)| (self.failures[order[position] as usize], lateness))
            .map(|(position, _)| position)
    }
}

fn halves(windows: &Windows) -> [Decision; 2] {
    let middle = windows.start() + windows.leeway() / 2;
    [Decision::RunEndsBy(middle + windows.work()), Decision::RunStartsFrom(middle + 1)]
}

/// Carlier's two children for a Schrage order whose last job is later than `allowed`.
pub fn sides(windows: &Windows, order: &[u32], allowed: Time) -> Attempt<[Decision; 2]> {
    let deadline = windows.deadline(order[order.len() - 1]);
    let (mut release, mut work) = (FOREVER, 0);
    for &job in order.iter().rev() {
        if windows.deadline(job) > deadline {
            return Ok([
                Decision::JobEndsBy(job, deadline - work),
                Decision::JobStartsFrom(job, release + work),
            ]);
        }
        release = release.min(windows.release(job));
        work += windows.duration(job);
        if release + work > deadline + allowed {
            break;
        }
    }
    Err(Halt::Refuted)
}
