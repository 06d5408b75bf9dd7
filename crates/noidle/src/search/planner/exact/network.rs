//! A relaxation in which jobs may run any number of times: a plan is a path through time.
//!
//! Time is a grid over the open hours. Real times are rounded down to it, waiting is free, and a job
//! is priced at the earliest end that its grid point allows, so every plan is a path that costs no
//! more than the plan. Jobs that start beyond the grid are left off the path and priced alone.

use std::collections::HashMap;

use super::windows::Windows;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::entries::Entries;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::meter::Meter;

const MOST_POINTS: f64 = 1e5;
/// With more kinds of job than this, each job just takes its least changeover.
const MOST_KINDS: usize = 48;

/// Running a job from one grid point.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub job: u32,
    pub to: u32,
    pub cost: f64,
}

/// A changeover between two kinds of job.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub points: usize,
    pub cost: f64,
}

pub(super) struct Network {
    zero: Time,
    unit: Time,
    /// The last grid point, at which every path has ended.
    pub end: usize,
    /// The mean number of grid points that a job takes, at least 1.
    pub mean_length: f64,
    /// Each job's kind. Jobs of one kind have the same changeovers.
    pub kinds: Vec<usize>,
    pub kind_count: usize,
    /// By kind, from by to. The last row is for the origin.
    pub links: Vec<Link>,
    /// The arcs from each grid point.
    pub arcs: Vec<Vec<Arc>>,
    /// What a job costs at least if it is not on the path.
    pub cost_apart: Vec<f64>,
}

impl Network {
    /// The grid runs up to `until`, and is so coarse that a pass takes about `most_steps` at most.
    /// With no goal, a job's cost is its work that finds no place.
    /// `None` if the meter stops.
    pub fn new(
        machine: &Machine,
        entries: &Entries,
        windows: &Windows,
        goal: Option<Goal>,
        (until, most_steps): (Time, f64),
        meter: &mut Meter,
    ) -> Option<Self> {
        let (jobs, calendar) = (machine.jobs(), &machine.calendar);
        let zero = calendar.worked(machine.begins);
        let span = (calendar.worked(until) - zero).max(1);
        let open_for = |job: usize| {
            (calendar.worked(windows.latest_end[job].min(until))
                - calendar.worked(windows.earliest_start[job]))
            .max(0)
        };
        let arc_time: f64 = (0..jobs.len()).map(|job| open_for(job) as f64).sum();
        let unit_for = |kinds: usize| {
            let steps = arc_time + span as f64 * (kinds * kinds) as f64;
            let unit = (steps / most_steps).max(span as f64 / MOST_POINTS);
            machine.grain * (unit / machine.grain as f64).ceil().max(1.0) as Time
        };
        let (mut kinds, mut examples) = kinds_of(machine);
        // A job that takes no grid step cannot be on a path, and without it a changeover might be longer.
        let takes_a_step = |item: &Item, unit: Time| {
            item.duration >= unit && (unit == machine.grain || calendar.is_always_open())
        };
        let keeps_kinds = machine.has_changeovers
            && examples.len() <= MOST_KINDS
            && jobs.iter().all(|item| takes_a_step(item, unit_for(examples.len())));
        if !keeps_kinds {
            (kinds, examples) = (vec![0; jobs.len()], vec![0]);
        }
        let (unit, origin) = (unit_for(examples.len()), machine.origin());
        let changeover_cost = |time: Time| if goal == Some(Goal::Changeovers) { time as f64 } else { 0.0 };
        let link = |from: usize, to: usize| match machine.changeover(&machine.items[from], &jobs[to]) {
            _ if !keeps_kinds => Link { points: 0, cost: 0.0 },
            ..0 => Link { points: 0, cost: f64::INFINITY },
            time => Link { points: (time.min(span) / unit) as usize, cost: changeover_cost(time) },
        };
        let links = examples
            .iter()
            .chain([&origin])
            .flat_map(|&from| examples.iter().map(move |&to| link(from, to)))
            .collect();
        let end = (span / unit + 1) as usize;
        let mut network = Self {
            zero,
            unit,
            end,
            mean_length: (jobs.iter().map(|item| item.duration as f64).sum::<f64>()
                / (jobs.len() as f64 * unit as f64))
                .max(1.0),
            kinds,
            kind_count: examples.len(),
            links,
            arcs: vec![Vec::new(); end],
            cost_apart: Vec::new(),
        };
        let moments: Vec<_> = (0..=end).map(|point| calendar.moment(zero + point as Time * unit)).collect();
        for (job, item) in jobs.iter().enumerate() {
            if meter.spend(20 * (open_for(job) / unit) as usize).is_stopped() {
                return None;
            }
            let changeover = if keeps_kinds { 0 } else { entries.least_anywhere(machine, job) };
            let item = Item { release: windows.earliest_start[job], ..*item };
            let cost = |end: Time| match goal {
                _ if end > windows.latest_end[job] => f64::INFINITY,
                Some(Goal::LateJobs) if end > item.due => item.weight as f64,
                Some(Goal::Tardiness) if end > item.due => (item.weight * (end - item.due)) as f64,
                _ => changeover_cost(changeover),
            };
            let earliest = machine.place(&item, changeover, machine.begins);
            let apart = match network.add_arcs(machine, (job, &item), changeover, &moments, cost) {
                true => cost(machine.place(&item, changeover, moments[end]).end),
                false => cost(earliest.end),
            };
            network.cost_apart.push(if goal.is_none() {
                apart.min((item.duration + unit) as f64)
            } else {
                apart
            });
        }
        Some(network)
    }

    /// The last grid point at or before `time`.
    #[inline]
    pub fn point(&self, machine: &Machine, time: Time) -> usize {
        (((machine.calendar.worked(time) - self.zero) / self.unit) as usize).min(self.end)
    }

    /// The work of one pass.
    pub fn steps(&self) -> usize {
        3 * self.arcs.iter().map(Vec::len).sum::<usize>()
            + self.end * self.kind_count * (8 + 3 * self.kind_count)
    }

    /// Adds none, and returns false, if the job can be too short to leave its grid point.
    fn add_arcs(
        &mut self,
        machine: &Machine,
        (job, item): (usize, &Item),
        changeover: Time,
        moments: &[Time],
        cost: impl Fn(Time) -> f64,
    ) -> bool {
        let mut arcs = Vec::new();
        let first = self.point(machine, machine.place(item, changeover, machine.begins).begin);
        for (from, &moment) in moments[..self.end].iter().enumerate().skip(first) {
            let place = machine.place(item, changeover, moment);
            let arc =
                Arc { job: job as u32, to: self.point(machine, place.end) as u32, cost: cost(place.end) };
            if arc.cost.is_infinite() {
                break;
            } else if arc.to as usize <= from {
                return false;
            } else if self.point(machine, place.begin) == from {
                arcs.push((from, arc));
            }
        }
        // A job of no length may run in closed time, before the moment of its grid point.
        let is_on_path = item.duration > 0;
        arcs.into_iter().filter(|_| is_on_path).for_each(|(from, arc)| self.arcs[from].push(arc));
        is_on_path
    }
}

/// Each job's kind, and a job of each kind.
fn kinds_of(machine: &Machine) -> (Vec<usize>, Vec<usize>) {
    let (mut numbers, mut examples) = (HashMap::new(), Vec::new());
    let kinds = machine.jobs().iter().enumerate().map(|(job, item)| {
        *numbers.entry((item.family, item.setup)).or_insert_with(|| {
            examples.push(job);
            examples.len() - 1
        })
    });
    (kinds.collect(), examples)
}
