//! The best times for a given order.
//!
//! With any number of pauses each job runs as early as it can, which is best for every goal. With
//! none and no closed time there is one run, which begins as early as its releases allow. Otherwise
//! [a dynamic program](super::delays) minimises the sums, and the least lateness is found by halving.

use super::aim::Aim;
use super::delays::best_begins;
use super::machine::Machine;
use super::meter::Meter;
use crate::model::calendar::Placement;
use crate::model::goal::{Goal, Measures};
use crate::model::job::Time;

/// The search gives an order its best timing only if its jobs times its runs are no more than this.
const MOST_TIMED_WELL: usize = 1500;

/// An order with its times.
#[derive(Clone, Debug)]
pub(crate) struct Timed {
    pub order: Vec<u32>,
    /// When each job's changeover begins, by position.
    pub begins: Vec<Time>,
    pub measures: Measures,
}

impl Timed {
    /// `None` if it misses a deadline.
    fn new(machine: &Machine, order: &[u32], begins: Vec<Time>) -> Option<Self> {
        let (measures, meets_deadlines) = machine.measure(order, &begins);
        meets_deadlines.then(|| Self { order: order.to_vec(), begins, measures })
    }

    /// Of the job at this position.
    pub fn placement(&self, machine: &Machine, position: usize) -> Placement {
        let item = |back: usize| {
            &machine.items[position.checked_sub(back).map_or(machine.origin(), |at| self.order[at] as usize)]
        };
        machine.place(item(0), machine.changeover(item(1), item(0)), self.begins[position])
    }

    /// When the job before this position ends.
    pub fn free(&self, machine: &Machine, position: usize) -> Time {
        position.checked_sub(1).map_or(machine.begins, |before| self.placement(machine, before).end)
    }

    pub fn is_late(&self, machine: &Machine, position: usize) -> bool {
        self.free(machine, position + 1) > machine.items[self.order[position] as usize].due
    }
}

/// A good timing of any order in about linear time; `None` if the order breaks a rule.
pub(super) fn quick_timing(
    machine: &Machine,
    order: &[u32],
    goals: &[Goal],
    meter: &mut Meter,
) -> Option<Timed> {
    let is_short = order.len().saturating_mul(machine.pauses.unwrap_or(0) + 1) <= MOST_TIMED_WELL;
    machine.allows(order).then(|| timing(machine, order, is_short.then_some(goals), meter))?
}

/// The timing that is best in the goals and then has the fewest pauses, or the best found by the
/// time that the meter stops. The order must have no forbidden succession.
pub(super) fn best_timing(
    machine: &Machine,
    order: &[u32],
    goals: &[Goal],
    meter: &mut Meter,
) -> Option<Timed> {
    timing(machine, order, Some(goals), meter)
}

/// With no goals, any timing will do.
fn timing(machine: &Machine, order: &[u32], goals: Option<&[Goal]>, meter: &mut Meter) -> Option<Timed> {
    meter.spend(30 * order.len());
    let earliest = Timed::new(machine, order, earliest_begins(machine, order))?;
    let Some(allowed) = machine.pauses.filter(|_| earliest.measures.pauses > 0) else {
        return Some(earliest);
    };
    let (least_lateness, is_open) = (earliest.measures.lateness, machine.calendar.is_always_open());
    let simple = match earliest.measures.pauses <= allowed {
        true => Some(earliest),
        false if is_open => evenly_paused(machine, order, earliest.begins, allowed),
        false => None,
    };
    if (is_open && allowed == 0) || (goals.is_none() && simple.is_some()) {
        return simple;
    }
    let (goals, jobs) = (goals.unwrap_or(&[]), machine.successions(order).collect::<Vec<_>>());
    let mut solve = |goals: &[Goal], lateness: Option<Time>| {
        Timed::new(machine, order, best_begins(machine, &Aim { lateness, ..Aim::new(goals) }, &jobs, meter)?)
    };
    let rank = goals.iter().position(|&goal| goal == Goal::Lateness);
    let earlier = &goals[..rank.unwrap_or(goals.len())];
    let key = |timed: &Timed| (timed.measures.score(goals), timed.measures.pauses);
    let mut best = solve(earlier, None).into_iter().chain(simple).min_by_key(key)?;
    if rank.is_none() {
        return Some(best);
    }
    let (mut floor, mut target) = (least_lateness, least_lateness);
    while floor < best.measures.lateness {
        match solve(earlier, Some(target)) {
            Some(found) if found.measures.score(earlier) <= best.measures.score(earlier) => best = found,
            _ => floor = target + machine.grain,
        }
        target = floor + (best.measures.lateness - floor) / machine.grain / 2 * machine.grain;
    }
    solve(goals, Some(best.measures.lateness)).into_iter().chain([best]).min_by_key(key)
}

/// Each job as early as it can be, but not before the time for its position. `None` if that breaks a rule.
pub(super) fn timing_from(machine: &Machine, order: &[u32], not_before: &[Time]) -> Option<Timed> {
    // The proofs take every value to be a multiple of the grain.
    let on_grain = |time: &Time| time - time.rem_euclid(machine.grain);
    let begins =
        machine.allows(order).then(|| begins_from(machine, order, not_before.iter().map(on_grain)))?;
    Timed::new(machine, order, begins)
        .filter(|timed| machine.pauses.is_none_or(|allowed| timed.measures.pauses <= allowed))
}

/// Each job as early as it can be, however many pauses that takes.
pub(super) fn earliest_begins(machine: &Machine, order: &[u32]) -> Vec<Time> {
    begins_from(machine, order, std::iter::repeat(machine.begins))
}

/// How far an order is from a plan: its forbidden successions, and then by how much its jobs miss their deadlines.
pub(super) fn overrun(machine: &Machine, order: &[u32]) -> (usize, i128) {
    let (mut free, mut forbidden, mut excess) = (machine.begins, 0, 0);
    for (item, changeover) in machine.successions(order) {
        free = machine.place(item, changeover.max(0), free).end;
        forbidden += usize::from(changeover < 0);
        excess += i128::from((free - item.deadline).max(0));
    }
    (forbidden, excess)
}

fn begins_from(machine: &Machine, order: &[u32], not_before: impl Iterator<Item = Time>) -> Vec<Time> {
    let mut free = machine.begins;
    let begin = |((item, changeover), not_before)| {
        let place = machine.place(item, changeover, free.max(not_before));
        free = place.end;
        place.begin
    };
    machine.successions(order).zip(not_before).map(begin).collect()
}

/// Closes all but `allowed` gaps of the earliest timing, on a machine that never closes, by delaying
/// the jobs before them. A gap stays if closing it would delay a job by more than a run's share of the idle time.
fn evenly_paused(machine: &Machine, order: &[u32], mut begins: Vec<Time>, allowed: usize) -> Option<Timed> {
    let lengths: Vec<_> =
        machine.successions(order).map(|(item, changeover)| changeover + item.duration).collect();
    let last = order.len() - 1;
    let idle = begins[last] - begins[0] - lengths[..last].iter().sum::<Time>();
    // A machine that is running needs a pause before its first run.
    let runs = Some(allowed + 1 - usize::from(machine.is_running)).filter(|&runs| runs > 0)?;
    for position in (0..last).rev() {
        let joined = begins[position + 1] - lengths[position];
        if joined - begins[position] <= idle / runs as Time {
            begins[position] = joined;
        }
    }
    Timed::new(machine, order, begins)
}
