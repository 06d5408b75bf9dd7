//! Makes a [`Strip`] from a stretch of a plan, in working time and in units that keep its times small.

use std::sync::Arc;

use super::{Burden, FARTHEST, Order, Strip, Ties, Typical};
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::local::batches::commission::Commission;
use crate::search::planner::local::clock::{Clock, open_times};
use crate::search::planner::local::lanes::LANES;
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::timing::Timed;

/// The most jobs beyond the movable ones whose cost is counted.
const LONGEST_TAIL: usize = 4096;
/// Where changeovers are the goal, each unit costs as much as so many jobs that are beyond their limits by a unit.
const THRIFT: f32 = 16.0;
/// Errors of rounding add up like a random walk as jobs move. So where times are rounded, a deadline is sooner by so
/// many units times the root of the jobs.
const MARGIN: f32 = 0.5;
/// The share of a shift that a changeover may take, where the ends of shifts matter.
const FULLEST_SHIFT: f64 = 0.75;
/// For the changeovers, each such shift seems shorter by this share of a job, or few orders would keep their deadlines.
const RESERVE: f64 = 0.1;

impl Strip {
    /// The commission gives the jobs their dates and weights.
    pub fn new(machine: &Machine, plan: &Timed, scales: Scales, commission: &Commission) -> Self {
        let Commission { ref movable, counted_until, goal, .. } = *commission;
        let until = counted_until.min(movable.end + LONGEST_TAIL);
        let reserve = if goal == Goal::Changeovers { RESERVE * scales.job } else { 0.0 };
        let worked = working_time(machine, plan, reserve as Time);
        let zero = worked(plan.free(machine, movable.start));
        let span = worked(plan.free(machine, until)) - zero;
        let coarseness = (4 * span / FARTHEST).checked_ilog2().unwrap_or(0);
        let date = |time: Time| ((worked(time) - zero) >> coarseness).clamp(-FARTHEST, FARTHEST) as f32;
        let before = movable.start.checked_sub(1).map_or(machine.origin() as u32, |at| plan.order[at]);
        let end = Item { family: machine.family_count as u32, ..Item::BLANK };
        let ignores_releases = goal == Goal::Changeovers && commission.has_no_haste(machine);
        let jobs = (movable.start..until).map(|position| {
            let item = commission.item(machine, plan, position);
            (plan.order[position], if ignores_releases { Item { release: -FAR, ..item } } else { item })
        });
        let items: Vec<_> =
            [(before, machine.items[before as usize])].into_iter().chain(jobs).chain([(0, end)]).collect();
        let margin = if coarseness > 0 { (MARGIN * (items.len() as f32).sqrt()).floor() } else { 0.0 };
        let due = |item: &Item| date(item.due) - if goal == Goal::Changeovers { margin } else { 0.0 };
        let durations = rounded_durations(machine, items.iter().map(|(_, item)| item), coarseness);
        let orders = items.iter().zip(durations).map(|((job, item), duration)| Order {
            job: *job,
            setting: item.setting(),
            release: date(item.release),
            duration: duration as f32,
            due: due(item),
        });
        let orders: Vec<_> = orders.collect();
        let column = |value: &dyn Fn(&Item) -> f32| {
            items.iter().map(|(_, item)| value(item)).chain([0.0; LANES]).collect::<Vec<_>>()
        };
        let in_units = |time: f64| (time / (1_u64 << coarseness) as f64) as f32;
        let weight = scales.for_goal(goal).weight as f32;
        let is_first = movable.start == 0 && !machine.is_running;
        let mut strip = Self {
            ties: Ties::new(&orders, &machine.precedences),
            orders,
            burdens: items
                .iter()
                .map(|(_, item)| Burden { weight: item.weight as f32, pressure: 0.0 })
                .collect(),
            table: Arc::clone(&machine.table),
            longest_changeover: longest_changeover(machine, plan).unwrap_or(Time::MAX),
            coarseness,
            typical: Typical { job: in_units(scales.job), weight, changeover: in_units(scales.changeover) },
            begins_run: machine.has_rigid_runs()
                && (is_first || plan.begins[movable.start] > plan.free(machine, movable.start)),
            postponed: 0.0,
            movable: movable.len(),
            last: until - movable.start,
            index: (0..items.len() as u32).collect(),
            tags: [items.iter().map(|(_, item)| item.family as u8).collect(), Vec::new()],
            groups: Vec::new(),
            weight: column(&|item| item.weight as f32),
            lateness: column(&|item| -due(item)),
            room: column(&|item| date(item.deadline) - margin),
            slack: column(&|_| 0.0),
            price: column(&|_| 0.0),
            wait_price: if machine.has_rigid_runs() { weight } else { 0.0 },
            thrift: if goal == Goal::Changeovers { THRIFT } else { 0.0 },
            overdraft: 0.0,
            fine: 0.0,
            cap: f32::INFINITY,
            caution: 0.0,
        };
        strip.lateness[0] += if machine.has_rigid_runs() { date(plan.begins[movable.start]) } else { 0.0 };
        strip.set_fine(0.0);
        strip.time_jobs();
        // Rounding must not make a deadline of the given plan seem missed.
        strip.room.iter_mut().for_each(|room| *room = room.max(0.0));
        strip
    }

    /// Puts the jobs' ends into columns that so far hold only dates. Returns whether all keep within the overdraft.
    pub(super) fn time_jobs(&mut self) -> bool {
        let (mut free, mut is_in_time) = (self.end(0), true);
        for position in 1..=self.last {
            let (order, ready) = (*self.order(position), free + self.join(position - 1, position));
            free = ready.max(order.release) + order.duration;
            self.slack[position] = ready - order.release;
            self.lateness[position] += free;
            self.room[position] -= free;
            is_in_time &= self.room[position] >= -self.overdraft;
        }
        is_in_time
    }
}

/// In units of 2 to this power. Each takes up what the jobs and changeovers before it have lost, since that would
/// otherwise add up to many jobs' lengths.
fn rounded_durations<'a>(
    machine: &Machine,
    items: impl Iterator<Item = &'a Item>,
    coarseness: u32,
) -> impl Iterator<Item = Time> {
    let (mut previous, mut lost, rest) = (None, 0, (1 << coarseness) - 1);
    items.map(move |item| {
        let changeover = previous.replace(item).map_or(0, |previous| machine.changeover(previous, item));
        let duration = item.duration + lost + (changeover & rest);
        lost = duration & rest;
        duration >> coarseness
    })
}

/// Open time. Where the ends of shifts matter, it is the time that the plan finds in each, less a reserve.
fn working_time(machine: &Machine, plan: &Timed, reserve: Time) -> impl Fn(Time) -> Time {
    let clock = machine.has_ends_to_fill().then(|| Clock::new(machine, plan, -reserve));
    let before = machine.calendar.worked(machine.begins);
    move |time| match &clock {
        Some(clock) if time > machine.begins => clock.expected(clock.moment(time)),
        _ => machine.calendar.worked(time) - before,
    }
}

/// A changeover that nearly fills a shift would wait long for its turn, and one that overfills it would wait until the
/// machine no longer closes. The plan's own must stay allowed. `None` if the ends of shifts do not matter.
fn longest_changeover(machine: &Machine, plan: &Timed) -> Option<Time> {
    let end = machine.has_ends_to_fill().then(|| plan.free(machine, plan.order.len()))?;
    let shifts = open_times(machine, end).filter(|&(opens, closes)| opens < end && closes < FAR);
    let longest = shifts.map(|(opens, closes)| closes - opens).max()?;
    let own = machine.successions(&plan.order).map(|(_, changeover)| changeover);
    Some(own.fold((FULLEST_SHIFT * longest as f64) as Time, Time::max))
}
