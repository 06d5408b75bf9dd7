//! Turns an itinerary into an order of the jobs.

use super::atlas::Atlas;
use crate::search::planner::machine::Machine;

/// It must strand no job. The jobs of a stop keep their `old` order, which must keep the precedences.
pub(super) fn order_along(machine: &Machine, atlas: &Atlas, families: &[u16], old: &[u32]) -> Vec<u32> {
    let mut own_stops = vec![Vec::new(); atlas.sizes.len()];
    families.iter().enumerate().for_each(|(stop, &family)| own_stops[family as usize].push(stop));
    let mut stops = vec![0; old.len()];
    for job in old.iter().map(|&job| job as usize) {
        let earlier = machine.precedences.predecessors(job).iter().map(|&earlier| stops[earlier as usize]);
        let (own, soonest) = (&own_stops[atlas.families[job] as usize], earlier.max().unwrap_or(0));
        stops[job] = own[own.partition_point(|&stop| stop < soonest)];
    }

    // A stop that no job needs may be a short cut, which holds only if a job runs there.
    let mut loads = vec![0; families.len()];
    stops.iter().for_each(|&stop| loads[stop] += 1);
    let mut empty = own_stops;
    empty.iter_mut().for_each(|own| own.retain(|&stop| loads[stop] == 0));
    for job in old.iter().rev().map(|&job| job as usize) {
        let later = machine.precedences.successors(job).iter().map(|&later| stops[later as usize]);
        let (own, empty) = (stops[job], &mut empty[atlas.families[job] as usize]);
        let limit = later.min().unwrap_or(usize::MAX);
        let last = empty.partition_point(|&stop| stop <= limit).checked_sub(1);
        if let Some(last) = last.filter(|&last| empty[last] > own && loads[own] > 1) {
            (stops[job], loads[own]) = (empty.remove(last), loads[own] - 1);
        }
    }
    let mut order = old.to_vec();
    order.sort_by_key(|&job| stops[job as usize]);
    order
}
