//! The default solver: closes the gap between a bound and a schedule by probing targets in it.
//!
//! The root costs two sorts, and with a short plunge it settles most problems. After that, each round
//! probes the lower bound and then bisects, with twice the budget of the round before. A refuted target
//! raises the bound, a met one gives a schedule, and an undecided one is left for the next round.
//! `docs/auto.md` is the map.

mod cores;
mod dispatch;
mod effort;
mod exact;
mod gaps;
mod intervals;
mod meter;
mod part;
mod plunge;
mod probe;
mod propagate;
mod repair;
mod root;
mod structures;
mod technique;
#[cfg(test)]
mod tests;
mod threads;
mod windows;

use self::effort::Effort;
use self::meter::{Attempt, Halt, Meter};
use self::plunge::Plunge;
use self::probe::Probe;
use self::root::Root;
use self::threads::Threads;
use super::incumbent::Incumbent;
use super::limits::Stop;
use crate::model::problem::{Mode, Problem};

/// A round gives up after this many undecided targets.
const MOST_UNDECIDED: u32 = 2;
/// After this many cheap refutations in a row, the next target halves the gap.
const CLIMBS_PER_HALVING: u32 = 4;

#[derive(Default)]
pub(crate) struct Auto {
    root: Root,
    plunge: Plunge,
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
        let Self { root, plunge, probe } = self;
        let threads = Threads::for_jobs(problem.job_count(), threads);
        root.load(problem, mode, threads);
        let (objective, bound) =
            probe.exact.dispatch.schrage_and_jackson(root.windows(), &mut probe.order, threads);
        root.prove(bound, best);
        root.offer_with_objective(objective, &probe.order, best);
        probe.begin();
        if let Err(Halt::Stopped(stop)) =
            plunge.search(root, &mut probe.exact.dispatch, &mut probe.order, best)
        {
            return Err(stop);
        }
        let mut effort = Effort::first(problem.job_count());
        while matches!(self.root.open_targets(best), (lowest, highest) if lowest <= highest) {
            if let Err(Halt::Stopped(stop)) = self.round(effort, best) {
                return Err(stop);
            }
            effort = effort.doubled();
        }
        Ok(())
    }

    fn round(&mut self, effort: Effort, best: &mut Incumbent) -> Attempt {
        let (mut floor, mut ceiling) = self.root.open_targets(best);
        let (mut target, mut undecided, mut climbs) = (floor, 0, 0);
        while floor <= ceiling && undecided < MOST_UNDECIDED {
            let verdict = self.probe.decide(&self.root, target, effort, best);
            match verdict {
                Ok(()) => {}
                Err(Halt::Refuted) => {
                    self.root.prove(target + 1, best);
                    self.climb(effort, best)?;
                    floor = self.root.open_targets(best).0;
                    climbs += 1;
                }
                Err(Halt::Undecided) => (floor, undecided) = (target + 1, undecided + 1),
                stopped => return stopped,
            }
            ceiling = self.root.open_targets(best).1;
            // A bound from a small core is usually the optimum. A full search costs much the same for
            // any target, so it is best spent on the one that ends the matter. Halving now and then
            // keeps the number of probes logarithmic.
            target = match verdict {
                _ if best.objective().is_none() => ceiling,
                Err(Halt::Refuted) if self.probe.needed_full_search() => ceiling,
                Err(Halt::Refuted) if climbs % CLIMBS_PER_HALVING != 0 => floor,
                _ => floor + (ceiling - floor) / 2,
            };
        }
        Ok(())
    }

    /// Raises the bound as far as the last refutation reaches, by lengthening strides and then halving.
    fn climb(&mut self, effort: Effort, best: &mut Incumbent) -> Attempt {
        let ((mut floor, mut ceiling), mut stride) = (self.root.open_targets(best), 0);
        while floor <= ceiling && !self.probe.needed_full_search() {
            let target = floor + stride.min((ceiling - floor) / 2);
            if self.probe.refutes_again(
                &self.root,
                target,
                effort,
                &mut Meter::unlimited(&mut best.monitor),
            )? {
                self.root.prove(target + 1, best);
                (floor, stride) = (target + 1, (4 * stride + 1).min(ceiling - floor));
            } else {
                ceiling = target - 1;
            }
        }
        Ok(())
    }
}
