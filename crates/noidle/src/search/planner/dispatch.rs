//! First orders: always run the most urgent released job, unless another saves enough changeover
//! or makes better use of the end of a shift.
//!
//! Each family keeps its released jobs in a heap. With few families all their tops are compared, and
//! otherwise only the present family's and the most urgent of all. O(n log n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::entries::Entries;
use super::machine::{Item, Machine};
use super::meter::Meter;
use super::urgency::{Rule, Urgency, keys};
use crate::model::calendar::FAR;
use crate::model::job::Time;

/// All families are compared if they are this few, or if that takes no more than so many steps.
const FEW_FAMILIES: usize = 64;
const MOST_COMPARISONS: usize = 1 << 21;
/// The most urgent jobs that are tried for the end of a shift.
const FILLERS: usize = 24;
/// The key of a job that has run.
const DONE: Time = Time::MAX;

/// Jobs by a time, the earliest first.
type Queue = BinaryHeap<Reverse<(Time, u32)>>;

struct Dispatcher<'a> {
    machine: &'a Machine,
    rule: Rule,
    keys: Vec<Time>,
    /// The released jobs whose predecessors are done. Stale entries leave only when they come to the top.
    ready: Queue,
    by_family: Vec<Queue>,

    is_reprieved: Vec<bool>,
    free: Time,
    previous: &'a Item,
}

/// An order that keeps the precedences; `None` if the meter stops.
pub(super) fn dispatch(
    machine: &Machine,
    entries: &Entries,
    rule: Rule,
    meter: &mut Meter,
) -> Option<Vec<u32>> {
    dispatch_by(machine, &entries.examples, rule, keys(machine, rule.urgency), meter)
}

/// Keeps to an order, but fills the end of each shift with one of the next jobs.
pub(super) fn fill_shifts(machine: &Machine, order: &[u32], meter: &mut Meter) -> Option<Vec<u32>> {
    let mut keys = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&job, place)| keys[job as usize] = place);
    let rule = Rule { urgency: Urgency::Promise, thrift: 0.0, fills_shifts: true, reprieve: 0 };
    dispatch_by(machine, &[], rule, keys, meter)
}

/// `examples` has a job of each family that is to be compared.
fn dispatch_by(
    machine: &Machine,
    examples: &[usize],
    rule: Rule,
    keys: Vec<Time>,
    meter: &mut Meter,
) -> Option<Vec<u32>> {
    let (jobs, families) = (machine.jobs(), examples.len());
    let release = |job: u32| {
        Reverse((if rule.urgency == Urgency::None { -FAR } else { jobs[job as usize].release }, job))
    };
    let mut waiting: Vec<_> =
        (0..jobs.len()).map(|job| machine.precedences.predecessors(job).len()).collect();
    let mut coming: Queue =
        (0..jobs.len() as u32).filter(|&job| waiting[job as usize] == 0).map(release).collect();
    let compares_all =
        machine.has_changeovers && (families <= FEW_FAMILIES || families * jobs.len() <= MOST_COMPARISONS);
    let compared: Vec<_> = examples.iter().filter(|_| compares_all).map(|&job| jobs[job].family).collect();
    let mut dispatcher = Dispatcher {
        machine,
        rule,
        keys,
        ready: Queue::new(),
        by_family: vec![Queue::new(); if machine.has_changeovers { machine.family_count } else { 0 }],

        is_reprieved: vec![false; jobs.len()],
        free: machine.begins,
        previous: &machine.items[machine.origin()],
    };
    let mut order = Vec::with_capacity(jobs.len());
    while order.len() < jobs.len() && !meter.spend(100 + 5 * compared.len()).is_stopped() {
        while let Some(&Reverse((_, job))) = coming.peek().filter(|next| next.0.0 <= dispatcher.free) {
            coming.pop();
            dispatcher.release(job);
        }
        match (dispatcher.choose(&compared), coming.peek()) {
            (Some(job), _) if dispatcher.reprieves(job) => {}
            // Rather than make a forbidden succession, it waits for another job.
            (Some(job), next)
                if next.is_none() || machine.changeover(dispatcher.previous, &jobs[job]) >= 0 =>
            {
                dispatcher.run(job);
                order.push(job as u32);
                for &later in machine.precedences.successors(job) {
                    waiting[later as usize] -= 1;
                    coming.extend((waiting[later as usize] == 0).then(|| release(later)));
                }
            }
            (_, next) => dispatcher.free = next.expect("precedences have no cycle").0.0,
        }
    }
    (order.len() == jobs.len()).then_some(order)
}

impl Dispatcher<'_> {
    fn release(&mut self, job: u32) {
        let entry = Reverse((self.keys[job as usize], job));
        self.ready.push(entry);
        if let Some(queue) = self.by_family.get_mut(self.machine.items[job as usize].family as usize) {
            queue.push(entry);
        }
    }

    /// Puts a job back with less urgency if it would be late, but only once.
    fn reprieves(&mut self, job: usize) -> bool {
        let item = &self.machine.items[job];
        let is_put_back = self.rule.reprieve > 0 && !self.is_reprieved[job] && self.end_of(item) > item.due;
        if is_put_back {
            (self.keys[job], self.is_reprieved[job]) =
                (item.deadline.min(self.keys[job] + self.rule.reprieve), true);
            self.release(job as u32);
        }
        is_put_back
    }

    fn end_of(&self, item: &Item) -> Time {
        self.machine.place(item, self.machine.changeover(self.previous, item).max(0), self.free).end
    }

    fn run(&mut self, job: usize) {
        let item = &self.machine.items[job];
        (self.free, self.previous, self.keys[job]) = (self.end_of(item), item, DONE);
    }

    fn choose(&mut self, compared: &[u32]) -> Option<usize> {
        let (machine, previous, thrift) = (self.machine, self.previous, self.rule.thrift);
        let price = |(key, job): (Time, u32)| match machine.changeover(previous, &machine.items[job as usize])
        {
            ..0 => (f64::INFINITY, job as usize),
            time => (key as f64 + thrift * time as f64, job as usize),
        };
        let urgent = top(&mut self.ready, &self.keys);
        let families = compared.iter().chain([&previous.family]);
        let tops = families.filter_map(|&family| top(self.by_family.get_mut(family as usize)?, &self.keys));
        let (_, job) =
            urgent.into_iter().chain(tops).map(price).min_by(|one, other| one.0.total_cmp(&other.0))?;
        Some(if self.rule.fills_shifts { self.last_of_shift(job) } else { job })
    }

    /// If `job` would be the last of its shift, or miss it: the longest urgent job that can begin at once.
    fn last_of_shift(&mut self, job: usize) -> usize {
        let (machine, item) = (self.machine, &self.machine.items[job]);
        if !machine.may_end_shift(self.previous, item, self.free) {
            return job;
        }
        let queue = self.by_family.get_mut(item.family as usize).unwrap_or(&mut self.ready);
        let urgent: Vec<_> =
            std::iter::from_fn(|| top(queue, &self.keys).and_then(|_| queue.pop())).take(FILLERS).collect();
        queue.extend(&urgent);
        let begins_at_once = |&other: &usize| {
            let changeover = machine.changeover(self.previous, &machine.items[other]);
            changeover >= 0 && machine.place(&machine.items[other], changeover, self.free).begin == self.free
        };
        let fitting = urgent.iter().map(|entry| entry.0.1 as usize).filter(begins_at_once);
        fitting.min_by_key(|&other| Reverse(machine.items[other].duration)).unwrap_or(job)
    }
}

fn top(queue: &mut Queue, keys: &[Time]) -> Option<(Time, u32)> {
    while queue.peek().is_some_and(|top| keys[top.0.1 as usize] != top.0.0) {
        queue.pop();
    }
    queue.peek().map(|top| top.0)
}
