//! Takes the jobs that a wheel runs before a predecessor to a later batch of their family.

use std::collections::BTreeMap;

use crate::search::planner::local::batches::strip::Strip;

/// Makes an order of the positions from `first` on keep the precedences, in O(n log n). A job that has no later batch
/// goes to the end.
pub(super) fn put_in_turn(strip: &Strip, first: usize, order: Vec<usize>) -> Vec<usize> {
    if !strip.has_precedences() {
        return order;
    }
    let (own, family) = (first..first + order.len(), |position: usize| strip.setting(position).family);
    // A job waits for its predecessors, and for its own place in the order.
    let awaited = |position: usize| 1 + strip.predecessors(position).filter(|at| own.contains(at)).count();
    let mut awaited: Vec<_> = own.clone().map(awaited).collect();
    let (mut order, mut ready, mut new) = (order.into_iter(), BTreeMap::<_, Vec<_>>::new(), Vec::new());
    let mut release = |position: usize, ready: &mut BTreeMap<_, Vec<_>>| {
        awaited[position - first] -= 1;
        if awaited[position - first] == 0 {
            ready.entry(family(position)).or_default().push(position);
        }
    };
    loop {
        let next = order.next().inspect(|&position| release(position, &mut ready)).map(family);
        let Some(open) = next.or_else(|| ready.keys().next().copied()) else { return new };
        while let Some(batch) = ready.remove(&open) {
            let later = batch.iter().flat_map(|&position| strip.successors(position));
            later.filter(|at| own.contains(at)).for_each(|position| release(position, &mut ready));
            new.extend(batch);
        }
    }
}
