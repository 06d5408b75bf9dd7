//! Makes fewer jobs late by giving them each other's places, while the machine does just what it did.
//!
//! Jobs of one length, family, set-up and rule at closing are *doubles*: any of them fills another's place exactly.
//! So the shifts stay as well packed as they were, and no changeover or pause is added.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::Timed;

/// The work is quadratic in a group of doubles, so a larger one is taken in parts.
const MOST_DOUBLES: usize = 400;

/// Recasts the best plan within its lateness, the longest jobs first, for at most about so much work.
pub(crate) fn recast(standing: &mut Standing, work: u64, meter: &mut Meter) {
    let Some(best) = standing.best.clone() else { return };
    let order = recast_order(standing.machine, &best, meter.work().saturating_add(work), meter);
    if order != best.order {
        standing.try_order(&order, meter);
    }
}

/// Jobs with precedences stay where they are.
fn recast_order(machine: &Machine, plan: &Timed, until: u64, meter: &mut Meter) -> Vec<u32> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (position, &job) in plan.order.iter().enumerate() {
        let (item, arcs) = (&machine.items[job as usize], &machine.precedences);
        if arcs.predecessors(job as usize).is_empty() && arcs.successors(job as usize).is_empty() {
            groups
                .entry((Reverse(item.duration), item.family, item.setup, item.rule as u8))
                .or_default()
                .push(position);
        }
    }
    meter.spend(50 * plan.order.len());
    let mut order = plan.order.clone();
    let parts = groups
        .values()
        .flat_map(|group| group.chunks(group.len().div_ceil(group.len().div_ceil(MOST_DOUBLES))));
    for positions in parts.filter(|positions| positions.len() > 1) {
        if meter.work() >= until || meter.spend(positions.len() * (100 + 3 * positions.len())).is_stopped() {
            break;
        }
        if let Some(cast) = Troupe::new(machine, plan, positions).best_cast() {
            positions
                .iter()
                .zip(cast)
                .for_each(|(&position, double)| order[position] = plan.order[positions[double]]);
        }
    }
    order
}

/// A job, with the places of its doubles that it may take. They are numbered in order of time.
#[derive(Clone, Copy)]
struct Double {
    /// The place that it has in the plan.
    own: usize,
    weight: i64,
    first: usize,
    /// The places from these on are late, and are barred.
    late_from: usize,
    barred_from: usize,
}

/// The doubles, by the first place that is barred.
struct Troupe(Vec<Double>);

impl Troupe {
    fn new(machine: &Machine, plan: &Timed, positions: &[usize]) -> Self {
        let item = |position: usize| &machine.items[plan.order[position] as usize];
        let places: Vec<_> = positions.iter().map(|&position| plan.placement(machine, position)).collect();
        let doubles =
            positions.iter().map(|&position| item(position)).enumerate().map(|(own, item)| Double {
                own,
                weight: item.weight,
                first: places.partition_point(|place| place.start < item.release),
                late_from: places.partition_point(|place| place.end <= item.due),
                barred_from: places
                    .partition_point(|place| place.end <= item.latest_end(Some(plan.measures.lateness))),
            });
        let mut doubles: Vec<_> = doubles.collect();
        doubles.sort_by_key(|double| (double.barred_from, Reverse(double.weight)));
        Self(doubles)
    }

    /// By place: the place in the plan of the job that takes it. `None` if no less weight is late than in the plan.
    ///
    /// The heaviest jobs, and of those the most urgent, are the first to be barred from their late places.
    fn best_cast(mut self) -> Option<Vec<usize>> {
        let mut hopefuls: Vec<_> = self
            .0
            .iter()
            .copied()
            .filter(|double| {
                double.weight > 0 && (double.first + 1..double.barred_from).contains(&double.late_from)
            })
            .collect();
        hopefuls.sort_by_key(|double| (Reverse(double.weight), double.late_from));
        for hopeful in hopefuls {
            let from = self.0.iter().position(|double| double.own == hopeful.own)?;
            let to = self.0.partition_point(|double| double.barred_from <= hopeful.late_from);
            self.0[from].barred_from = hopeful.late_from;
            self.0[to..=from].rotate_right(1);
            if self.places().is_none() {
                self.0[to..=from].rotate_left(1);
                self.0[from] = hopeful;
            }
        }
        let (mut cast, mut gain) = (vec![0; self.0.len()], 0);
        for (double, place) in self.0.iter().zip(self.places()?) {
            cast[place] = double.own;
            gain += double.weight
                * (i64::from(double.own >= double.late_from) - i64::from(place >= double.late_from));
        }
        (gain > 0).then_some(cast)
    }

    /// Each double in turn takes its first free place. That finds places for all, if there are any.
    fn places(&self) -> Option<Vec<usize>> {
        // By place: itself if it is free, and otherwise one that is no later than the next free one.
        let mut skips: Vec<_> = (0..=self.0.len()).collect();
        let mut places = Vec::with_capacity(self.0.len());
        for double in &self.0 {
            let mut place = double.first;
            while skips[place] != place {
                skips[place] = skips[skips[place]];
                place = skips[place];
            }
            if place >= double.barred_from {
                return None;
            }
            skips[place] = place + 1;
            places.push(place);
        }
        Some(places)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::planner::local::triage::tests::plans;

    #[test]
    fn the_same_times_keep_every_rule_and_no_more_weight_is_late() {
        let mut gains = 0;
        for (case, machine, plan) in
            [None, Some(0), Some(2)].into_iter().flat_map(|pauses| plans(500, 120, pauses))
        {
            let order = recast_order(&machine, &plan, u64::MAX, &mut Meter::unlimited());
            let mut sorted = order.clone();
            sorted.sort_unstable();
            assert!(sorted.into_iter().eq(0..order.len() as u32) && machine.allows(&order), "{case:?}");
            let ((found, meets_deadlines), before) = (machine.measure(&order, &plan.begins), plan.measures);
            assert!(meets_deadlines && found.lateness <= before.lateness, "{case:?}");
            assert_eq!(found.changeovers, before.changeovers, "{case:?}");
            assert_eq!(found.late_jobs < before.late_jobs, order != plan.order, "{case:?}");
            gains += usize::from(order != plan.order);
        }
        assert!(gains > 100, "{gains}");
    }
}
