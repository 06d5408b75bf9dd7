//! The least time from a plan's first visit to one family to its first visit to another. O(jobs + families³).
//!
//! Each job pays at least its family's *base*, whatever job it follows, so distances count only what lies beyond that.
//! A plan may go round by other families, but only by those with a second job, since it has visited them before.

use super::arborescence::NO_ARC;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::meter::Meter;

/// The machine's grain, in units so small that whole tolls can be fine ones. Every path's length is a multiple of it.
pub(super) const GRAIN: i64 = 256;
/// In grains. No sum over the families can then overflow.
const LONGEST: i64 = 1 << 30;

/// Node 0 is the beginning of the plan, and the last node its end. Those between are the families that have jobs.
pub(super) struct Distances {
    pub nodes: usize,
    /// A row for each node, of the arcs into it.
    pub arcs: Vec<i64>,
    /// By arc: the node that it goes round by, or 0. By node but the first: its family.
    detours: Vec<u16>,
    families: Vec<u32>,
    grain: i64,
    bases: i64,
}

impl Distances {
    /// `None` if a changeover is too long.
    pub fn of(machine: &Machine, meter: &mut Meter) -> Option<Self> {
        let (families, origin) = (
            machine.quickest_of_each_family(machine.jobs().iter().map(Item::setting)),
            machine.items[machine.origin()].setting(),
        );
        let nodes = families.len() + 2;
        meter.spend(10 * machine.job_count() + nodes.pow(3));
        let (mut arcs, mut bases) = (vec![NO_ARC; nodes * nodes], 0);
        for (to, &(own, jobs)) in (1..).zip(&families) {
            let sources = [origin].into_iter().chain(families.iter().map(|&(other, _)| other));
            let times: Vec<_> = sources.map(|from| from.changeover_to(own, &machine.table)).collect();
            let base = times[1..].iter().copied().filter(|&time| time >= 0).min().unwrap_or(0);
            bases += base * jobs as i64;
            for (from, &time) in times.iter().enumerate().filter(|&(from, &time)| from != to && time >= 0) {
                let grains = Some((time - base) / machine.grain).filter(|grains| grains.abs() <= LONGEST)?;
                arcs[to * nodes + from] = GRAIN * grains;
            }
            arcs[(nodes - 1) * nodes + to] = 0;
        }
        let mut detours = vec![0; arcs.len()];
        for by in (1..nodes - 1).filter(|by| families[by - 1].1 > 1) {
            let firsts = arcs[by * nodes..][..nodes].to_vec();
            for (row, detours) in arcs.chunks_mut(nodes).zip(detours.chunks_mut(nodes)).take(nodes - 1) {
                let second = row[by];
                for ((arc, detour), first) in row.iter_mut().zip(detours).zip(&firsts).skip(1) {
                    if first + second < *arc {
                        (*arc, *detour) = (first + second, by as u16);
                    }
                }
            }
        }
        (0..nodes).for_each(|node| arcs[node * nodes + node] = NO_ARC);
        let families = families.iter().map(|(own, _)| own.family).collect();
        Some(Self { nodes, arcs, detours, families, grain: machine.grain, bases })
    }

    /// Of an arborescence's arcs between families, and at least one grain.
    pub fn mean_arc(&self, sources: &[usize]) -> f64 {
        let arcs =
            (1..self.nodes).filter(|&to| sources[to] > 0).map(|to| self.arcs[to * self.nodes + sources[to]]);
        (arcs.sum::<i64>() as f64 / self.nodes as f64).max(GRAIN as f64)
    }

    /// The families along a path, with those that it goes round by. `sources` has the node before each.
    pub fn families_along(&self, sources: &[usize]) -> Vec<u32> {
        let firsts = std::iter::successors(Some(sources[self.nodes - 1]), |&node| Some(sources[node]));
        let (mut ahead, mut last) = (Vec::from_iter(firsts.take_while(|&node| node > 0)), 0);
        let mut families = Vec::new();
        while let Some(&next) = ahead.last() {
            match self.detours[next * self.nodes + last] {
                0 => {
                    families.push(self.families[next - 1]);
                    last = next;
                    ahead.pop();
                }
                by => ahead.push(by.into()),
            }
        }
        families
    }

    /// The least changeovers of a plan, if no path is shorter than this.
    pub fn changeovers(&self, length: i64) -> i64 {
        self.bases + self.grain * (length + GRAIN - 1).div_euclid(GRAIN)
    }
}
