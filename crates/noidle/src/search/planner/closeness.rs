//! Keeps a new plan close to an old order, as far as that costs nothing in the goals.
//!
//! The distance is the number of pairs of old jobs that have changed places. Each job in turn moves
//! to where that is least, or part of the way, if the plan stays as good. The work is limited.

use super::machine::Machine;
use super::meter::Meter;
use super::timing::{Timed, best_timing};
use crate::model::goal::Goal;

const WORK: u64 = 20_000_000;

/// The old order, with each new job after as many old ones as it follows in `guide`.
pub(super) fn completed(old: &[u32], guide: &[u32]) -> Vec<u32> {
    let (ranks, mut old) = (ranks(old, guide.len()), old.iter());
    guide
        .iter()
        .filter_map(|job| if ranks[*job as usize].is_some() { old.next() } else { Some(job) })
        .copied()
        .collect()
}

pub(super) fn draw_near(
    machine: &Machine,
    goals: &[Goal],
    old: &[u32],
    mut best: Timed,
    meter: &mut Meter,
) -> Timed {
    let (ranks, score) = (ranks(old, machine.job_count()), best.measures.score(goals));
    let as_good = |order: &[u32], meter: &mut Meter| {
        let timed = best_timing(machine, Some(order).filter(|order| machine.allows(order))?, goals, meter);
        timed.filter(|timed| timed.measures.score(goals) <= score)
    };
    meter.begin_turn(WORK);
    // Every old job in its old order cannot be bettered.
    if let Some(timed) = as_good(&completed(old, &best.order), meter) {
        return timed;
    }
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        for position in 0..best.order.len() {
            let mut home = best_place(&best.order, position, &ranks);
            while meter.spend(4 * best.order.len()).is_left() && home != position {
                let mut order = best.order.clone();
                let job = order.remove(position);
                order.insert(home, job);
                if let Some(timed) = as_good(&order, meter) {
                    (best, has_moved) = (timed, true);
                    break;
                }
                let nearer = if home < position {
                    position - (position - home) / 2..position + 1
                } else {
                    position..position + (home - position) / 2 + 1
                };
                home =
                    nearer.start + best_place(&best.order[nearer.clone()], position - nearer.start, &ranks);
            }
            if !meter.spend(0).is_left() {
                return best;
            }
        }
    }
    best
}

fn ranks(old: &[u32], job_count: usize) -> Vec<Option<usize>> {
    let mut ranks = vec![None; job_count];
    old.iter().enumerate().for_each(|(rank, &job)| ranks[job as usize] = Some(rank));
    ranks
}

/// The nearest position at which the job at `position` has changed places with the fewest others.
fn best_place(order: &[u32], position: usize, ranks: &[Option<usize>]) -> usize {
    let Some(own) = ranks[order[position] as usize] else { return position };
    let mut best = (0, position);
    let mut walk = |places: &mut dyn Iterator<Item = usize>| {
        let mut change = 0;
        for place in places {
            change += ranks[order[place] as usize]
                .map_or(0, |rank| if (rank < own) == (place < position) { 1 } else { -1 });
            best = if change < best.0 { (change, place) } else { best };
        }
    };
    walk(&mut (0..position).rev());
    walk(&mut (position + 1..order.len()));
    best.1
}
