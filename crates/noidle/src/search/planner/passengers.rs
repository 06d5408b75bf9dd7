//! Gives the jobs to a row of *stops*, each of which is a batch of one family. O(n log n + precedences).

use super::machine::Machine;

/// Each job takes the first stop that it can; `None` if one has none after its predecessors. The jobs of a stop keep
/// their `old` order, which must keep the precedences.
pub(super) fn order_along(machine: &Machine, families: &[u32], old: &[u32]) -> Option<Vec<u32>> {
    let (mut own_stops, family) =
        (vec![Vec::new(); machine.family_count], |job: usize| machine.items[job].family as usize);
    families.iter().enumerate().for_each(|(stop, &family)| own_stops[family as usize].push(stop));
    let (mut stops, mut loads) = (vec![0; old.len()], vec![0; families.len()]);
    for job in old.iter().map(|&job| job as usize) {
        let earlier = machine.precedences.predecessors(job).iter().map(|&earlier| stops[earlier as usize]);
        let (own, soonest) = (&own_stops[family(job)], earlier.max().unwrap_or(0));
        stops[job] = *own.get(own.partition_point(|&stop| stop < soonest))?;
        loads[stops[job]] += 1;
    }

    // A stop that no job needs may be a short cut, which holds only if a job runs there.
    let mut empty = own_stops;
    empty.iter_mut().for_each(|own| own.retain(|&stop| loads[stop] == 0));
    for job in old.iter().rev().map(|&job| job as usize) {
        let later = machine.precedences.successors(job).iter().map(|&later| stops[later as usize]);
        let (own, empty, limit) = (stops[job], &mut empty[family(job)], later.min().unwrap_or(usize::MAX));
        let last = empty.partition_point(|&stop| stop <= limit).checked_sub(1);
        if let Some(last) = last.filter(|&last| empty[last] > own && loads[own] > 1) {
            (stops[job], loads[own]) = (empty.remove(last), loads[own] - 1);
        }
    }
    let mut order = old.to_vec();
    order.sort_by_key(|&job| stops[job as usize]);
    Some(order)
}
