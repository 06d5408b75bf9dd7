//! First orders: always run the most urgent released job, unless another saves enough changeover.
//!
//! Each family keeps its released jobs in a heap. With few families all their tops are compared, and
//! otherwise only the present family's and the most urgent of all. O(n log n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::entries::Entries;
use super::machine::{Item, Machine};
use crate::model::calendar::FAR;
use crate::model::job::Time;

/// All families are compared if that takes no more steps than this.
const MOST_COMPARISONS: usize = 1 << 21;

#[derive(Clone, Copy, Debug)]
pub(super) enum Urgency {
    /// By due date, or by deadline if that is sooner.
    Promise,
    Deadline,
    /// By duration over weight.
    Ratio,
    /// Releases are ignored too, so only the changeovers count.
    None,
}

type Queue<T> = BinaryHeap<Reverse<(T, u32)>>;

/// A unit of changeover weighs as much as `thrift` units of urgency. The order keeps the precedences.
pub(super) fn dispatch(machine: &Machine, entries: &Entries, urgency: Urgency, thrift: f64) -> Vec<u32> {
    let jobs = machine.jobs();
    let keys = keys(machine, urgency);
    let release = |job: u32| if matches!(urgency, Urgency::None) { -FAR } else { jobs[job as usize].release };
    let mut waiting: Vec<_> =
        (0..jobs.len()).map(|job| machine.precedences.predecessors(job).len()).collect();
    let mut coming: Queue<Time> = (0..jobs.len() as u32)
        .filter(|&job| waiting[job as usize] == 0)
        .map(|job| Reverse((release(job), job)))
        .collect();
    let (mut ready, mut by_family) = (Queue::new(), vec![Queue::new(); machine.family_count]);
    let compared =
        if entries.examples.len() * jobs.len() <= MOST_COMPARISONS { &entries.examples[..] } else { &[] };
    let (mut order, mut is_done) = (Vec::with_capacity(jobs.len()), vec![false; jobs.len()]);
    let (mut free, mut previous) = (machine.begins, &machine.items[machine.origin()]);
    while order.len() < jobs.len() {
        while let Some(&Reverse((_, job))) = coming.peek().filter(|next| next.0.0 <= free) {
            coming.pop();
            ready.push(Reverse((keys[job as usize], job)));
            if machine.has_changeovers {
                by_family[jobs[job as usize].family as usize].push(Reverse((keys[job as usize], job)));
            }
        }
        let top = |queue: &mut Queue<Time>| {
            while queue.peek().is_some_and(|top| is_done[top.0.1 as usize]) {
                queue.pop();
            }
            queue.peek().map(|top| top.0.1 as usize)
        };
        let price = |job: usize| match machine.changeover(previous, &jobs[job]) {
            ..0 => f64::INFINITY,
            time => keys[job] as f64 + thrift * time as f64,
        };
        let families = compared.iter().map(|&job| jobs[job].family).chain([previous.family]);
        let tops = families.filter_map(|family| top(by_family.get_mut(family as usize)?));
        let choice = top(&mut ready)
            .into_iter()
            .chain(tops)
            .map(|job| (price(job), job))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        match (choice, coming.peek()) {
            (Some((price, job)), next) if price.is_finite() || next.is_none() => {
                free = machine.place(&jobs[job], machine.changeover(previous, &jobs[job]).max(0), free).end;
                (previous, is_done[job]) = (&jobs[job], true);
                order.push(job as u32);
                for &later in machine.precedences.successors(job) {
                    waiting[later as usize] -= 1;
                    if waiting[later as usize] == 0 {
                        coming.push(Reverse((release(later), later)));
                    }
                }
            }
            (_, next) => free = next.expect("precedences have no cycle").0.0,
        }
    }
    order
}

/// A job is as urgent as any that waits for it.
fn keys(machine: &Machine, urgency: Urgency) -> Vec<Time> {
    // Without due dates a promise is not a moment, so it is counted from the horizon.
    let offset = if machine.jobs().iter().all(|item| item.due == FAR) { machine.horizon } else { 0 };
    let heaviest = machine.jobs().iter().map(|item| item.weight).max().unwrap_or(0) as f64;
    let key = |item: &Item| match urgency {
        Urgency::Promise => item.deadline.min(item.promise + offset),
        Urgency::Deadline => item.deadline.min(item.promise + offset + machine.horizon),
        Urgency::Ratio => (item.duration as f64 * heaviest / item.weight as f64).min(FAR as f64) as Time,
        Urgency::None => 0,
    };
    let mut keys: Vec<_> = machine.jobs().iter().map(key).collect();
    for &job in machine.precedences.topological().iter().rev() {
        for &earlier in machine.precedences.predecessors(job as usize) {
            keys[earlier as usize] =
                keys[earlier as usize].min(keys[job as usize] - machine.items[job as usize].duration);
        }
    }
    keys
}
