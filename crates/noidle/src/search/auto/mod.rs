//! The default solver: closes the gap between a bound and a schedule by probing targets in it.
//!
//! The root costs two sorts and settles most problems. After that, each round probes the lower bound
//! and then bisects, with twice the budget of the round before. A refuted target raises the bound,
//! a met one gives a schedule, and an undecided one is left for the next round.

mod cores;
mod dispatch;
mod exact;
mod meter;
mod part;
mod probe;
mod propagate;
mod repair;
mod root;
mod structures;
#[cfg(test)]
mod tests;
mod windows;

use self::meter::{Attempt, Halt, Meter};
use self::probe::{Effort, Probe};
use self::root::Root;
use super::incumbent::Incumbent;
use super::limits::Stop;
use crate::{Mode, Problem, Time};

/// A round gives up after this many undecided targets.
const MOST_UNDECIDED: u32 = 2;

#[derive(Default)]
pub(crate) struct Auto {
    root: Root,
    probe: Probe,
}

impl Auto {
    /// If it ends without a stop and without a schedule, there is none.
    pub fn search(
        &mut self,
        problem: &Problem,
        mode: Mode,
        threads: usize,
        best: &mut Incumbent,
    ) -> Result<(), Stop> {
        best.monitor.visit_node()?;
        let Self { root, probe } = self;
        root.load(problem, mode, threads);
        let (objective, bound) = probe.exact.dispatch.schrage_and_jackson(root.windows(), &mut probe.order);
        best.prove(bound);
        root.offer_with_objective(objective, &probe.order, best);
        probe.begin();
        let mut effort = Effort(0);
        while self.lowest_open(best) <= self.highest_open(best) {
            if let Err(Halt::Stopped(stop)) = self.round(effort, best) {
                return Err(stop);
            }
            effort.0 += 1;
        }
        Ok(())
    }

    fn lowest_open(&self, best: &Incumbent) -> Time {
        best.lower_bound().expect("the root gives a bound")
    }

    fn highest_open(&self, best: &Incumbent) -> Time {
        best.objective().map_or(self.root.worst_objective(), |objective| objective - 1)
    }

    fn round(&mut self, effort: Effort, best: &mut Incumbent) -> Attempt {
        let mut floor = self.lowest_open(best);
        let (mut target, mut undecided) = (floor, 0);
        while floor <= self.highest_open(best) && undecided < MOST_UNDECIDED {
            let mut has_climbed = false;
            let (w, was) = (best.monitor.work(), self.highest_open(best));
            let verdict = self.probe.decide(&self.root, target, effort, best);
            if std::env::var_os("TRACE").is_some() {
                eprintln!(
                    "e{} lb {} ub {} target {} {:?} by {:?} work {} t {:?}",
                    effort.0,
                    self.lowest_open(best),
                    was + 1,
                    target,
                    verdict,
                    self.probe.refuter,
                    best.monitor.work() - w,
                    best.monitor.elapsed()
                );
            }
            match verdict {
                Ok(()) => {}
                Err(Halt::Refuted) => {
                    best.prove(target + 1);
                    self.climb(effort, best)?;
                    floor = self.lowest_open(best);
                    has_climbed = floor > target + 1 || self.probe.was_cheap();
                }
                Err(Halt::Undecided) => (floor, undecided) = (target + 1, undecided + 1),
                stopped => return stopped,
            }
            let ceiling = self.highest_open(best);
            target = match best.objective() {
                None => ceiling,
                Some(_) if has_climbed => floor,
                Some(_) => floor + (ceiling - floor) / 2,
            };
        }
        Ok(())
    }

    /// Raises the bound as far as the last refutation reaches, by doubling and then halving.
    fn climb(&mut self, effort: Effort, best: &mut Incumbent) -> Attempt {
        let (mut ceiling, mut stride) = (self.highest_open(best), 0);
        while self.lowest_open(best) <= ceiling {
            let floor = self.lowest_open(best);
            let target = floor + stride.min((ceiling - floor) / 2);
            if self.probe.refutes_again(
                &self.root,
                target,
                effort,
                &mut Meter::unlimited(&mut best.monitor),
            )? {
                best.prove(target + 1);
                stride = (4 * stride + 1).min(ceiling - floor);
            } else {
                ceiling = target - 1;
            }
        }
        Ok(())
    }
}
