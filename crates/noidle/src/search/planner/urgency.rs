//! The rules by which jobs are [dispatched](super::dispatch).

use super::machine::{Item, Machine};
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Urgency {
    /// By due date, or by deadline if that is sooner.
    Promise,
    Deadline,
    /// By duration over weight.
    Ratio,
    /// Releases are ignored too, so only the changeovers count.
    None,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub urgency: Urgency,
    /// A unit of changeover weighs as much as this many units of urgency.
    pub thrift: f64,
    pub fills_shifts: bool,
    /// A job that is late in any case becomes less urgent by this much.
    pub reprieve: Time,
}

/// A job is as urgent as any that waits for it.
pub(super) fn keys(machine: &Machine, urgency: Urgency) -> Vec<Time> {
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

/// The rules that are worth trying for a first goal, the most promising first.
pub(super) fn rules_for(machine: &Machine, goal: Goal) -> Vec<Rule> {
    let urgencies = [
        (Urgency::None, machine.has_changeovers && goal == Goal::Changeovers),
        (Urgency::Deadline, machine.jobs().iter().any(|item| item.deadline < machine.horizon)),
        (Urgency::Promise, true),
        (Urgency::Ratio, matches!(goal, Goal::Tardiness | Goal::LateJobs)),
    ];
    let has_ends_to_fill = machine.has_ends_to_fill();
    let mut rules = Vec::new();
    for (urgency, _) in urgencies.into_iter().filter(|&(_, is_wanted)| is_wanted) {
        let is_timed = urgency != Urgency::None;
        let reprieve = if goal == Goal::LateJobs && urgency == Urgency::Promise {
            machine.horizon - machine.begins
        } else {
            0
        };
        let thrifts: &[f64] = if machine.has_changeovers && is_timed {
            &[256.0, 16.0, 4096.0, 64.0, 1024.0, 2.0, 0.0]
        } else {
            &[1.0]
        };
        let fillings: &[bool] = if has_ends_to_fill && is_timed { &[true, false] } else { &[false] };
        rules.extend(fillings.iter().flat_map(|&fills_shifts| {
            thrifts.iter().map(move |&thrift| Rule { urgency, thrift, fills_shifts, reprieve })
        }));
    }
    rules
}

/// Rules that make fewer jobs late by letting the late ones use some of a lateness that is held.
pub(super) fn rules_within(lateness: Time) -> impl Iterator<Item = Rule> {
    let rule = move |share: f64| Rule {
        urgency: Urgency::Promise,
        thrift: 64.0,
        fills_shifts: false,
        reprieve: (share * lateness as f64) as Time,
    };
    [0.2, 0.5, 0.75, 0.9].into_iter().map(rule)
}

/// The jobs by due date alone, which takes one sort. It keeps the precedences.
pub(super) fn by_promise(machine: &Machine) -> Vec<u32> {
    let keys = keys(machine, Urgency::Promise);
    let in_turn =
        |place: u32| machine.precedences.topological().get(place as usize).map_or(place, |&job| job);
    let mut places: Vec<_> =
        (0..keys.len() as u32).map(|place| (keys[in_turn(place) as usize], place)).collect();
    places.sort_unstable();
    places.into_iter().map(|(_, place)| in_turn(place)).collect()
}
