//! The jobs of a stretch as *stops*, in one *chain* for each family. A chain has the order of the plan.

use std::ops::Range;

use super::dial::Dial;
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::local::clock::Clock;
use crate::search::planner::local::held::restated;
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::local::tolls::PERIOD;
use crate::search::planner::machine::{Item, Machine, Setting};
use crate::search::planner::timing::Timed;

/// The range of a cell in jobs' lengths, and the cells that it gives to the usual job's window.
const CELL: (f32, f32) = (0.7, 4.0);
const USUAL_CELLS: f32 = 60.0;
/// A window is forecast for at most so many cells on each side of the job's place in the plan.
pub(super) const REACH: usize = 120;
/// A stretch with more cells for each job is mostly idle, and would take too much memory.
const MOST_CELLS_A_JOB: f32 = 8.0;
/// In jobs' lengths: how long before its release a job's window begins, and for how long it may be late.
const EARLY: f32 = 3.0;
const LATE: f32 = 30.0;

/// Times are in cells, but for those of the item.
#[derive(Clone)]
pub(super) struct Stop {
    /// Its deadline holds the earlier goals, and it has no weight unless the tardiness is the goal.
    pub item: Item,
    /// In the stretch.
    pub position: u16,
    pub chain: u16,
    /// These leave time for the jobs that must run before and after it.
    pub release: f32,
    pub deadline: f32,
    pub duration: f32,
    /// The sooner of the due date that counts and the deadline, and its weight for each cell of its duration.
    pub date: Time,
    pub worth: f32,
    /// Where pauses are limited: when the plan begins it if that is after a gap, and whether the gap is a pause.
    pub not_before: Time,
    pub follows_a_pause: bool,
    /// Its window. That of the stop which ends each chain is empty.
    pub cells: Range<usize>,
}

pub(super) struct Route {
    pub dial: Dial,
    /// Chain after chain.
    pub stops: Vec<Stop>,
    pub chains: Vec<Range<usize>>,
    /// By position: its stop.
    pub planned: Vec<u16>,
    /// By stop: those that must run before it. Empty if there are no precedences.
    pub earlier: Vec<Vec<u16>>,
    /// By chain: its setting with the least set-up.
    pub settings: Vec<Setting>,
    /// How the stretch finds the machine.
    pub first_setting: Setting,
    pub begins: Time,
    pub is_running: bool,
    /// The cost of a unit of changeover.
    pub thrift: i64,
    pub ends_the_plan: bool,
    /// No window goes beyond this cell.
    pub last_cell: usize,
}

impl Route {
    /// For the last of these goals; `None` if the jobs' windows are too long, or the machine is mostly idle.
    pub fn new(
        machine: &Machine,
        plan: &Timed,
        goals: &[Goal],
        positions: Range<usize>,
        haste: Time,
        scales: Scales,
    ) -> Option<Self> {
        let (&goal, held) = goals.split_last()?;
        let items = positions.clone().map(|position| restated(machine, plan, position, goal, held));
        let for_goal = |item: Item| match goal {
            Goal::Changeovers => Item { weight: 0, ..item },
            Goal::Lateness if item.weight > 0 => {
                Item { due: item.due - haste, deadline: item.deadline.min(item.due), ..item }
            }
            _ => item,
        };
        let items: Vec<_> = items.map(for_goal).collect();
        let ends: Vec<_> = positions.clone().map(|position| plan.free(machine, position + 1)).collect();
        let (clock, begins) = (Clock::new(machine, plan, 0), plan.free(machine, positions.start));
        let rough = Dial::new(clock, begins, scales.job);
        let mut lengths: Vec<_> =
            items.iter().zip(&ends).map(|(item, &end)| window(&rough, item, end, 1.0)).collect();
        let length = |window: &Range<f32>| window.end - window.start;
        let middle = lengths.len() / 2;
        let usual = length(lengths.select_nth_unstable_by(middle, |a, b| length(a).total_cmp(&length(b))).1);
        let cell = (usual / USUAL_CELLS).clamp(CELL.0, CELL.1);
        let dial = Dial::new(rough.clock, begins, f64::from(cell) * scales.job);
        let last_end = dial.at_time(ends[ends.len() - 1]);
        if usual > cell * REACH as f32 || last_end > MOST_CELLS_A_JOB * items.len() as f32 {
            return None;
        }

        let numbered = plan.order[positions.clone()].iter().copied().zip(0..items.len());
        let mut pairs = machine.precedences.pairs_among(numbered);
        pairs.sort_unstable();
        let stop = |(position, (&item, &end)): (usize, (&Item, &Time))| {
            let (window, end) = (window(&dial, &item, end, cell.recip()), dial.at_time(end) as usize);
            let first = (window.start as usize).max(end.saturating_sub(REACH));
            let free = position.checked_sub(1).map_or(begins, |before| ends[before]);
            let begin = plan.begins[positions.start + position];
            let is_running = positions.start + position > 0 || machine.is_running;
            let has_gap = machine.pauses.is_some() && begin > free;
            Stop {
                item,
                position: position as u16,
                chain: 0,
                release: dial.at_time(item.release),
                deadline: dial.at_time(item.deadline),
                duration: dial.cells(item.duration),
                date: if item.weight > 0 { item.due.min(item.deadline) } else { item.deadline },
                worth: item.weight as f32 / (dial.cells(item.duration) + f32::EPSILON),
                not_before: if has_gap { begin } else { Time::MIN },
                follows_a_pause: has_gap && is_running && machine.calendar.is_pause(free, begin),
                cells: first..(window.end as usize).min(end + REACH - 3) + 3,
            }
        };
        let mut stops: Vec<_> = items.iter().zip(&ends).enumerate().map(stop).collect();
        leave_time(&mut stops, &pairs);
        stops.sort_by_key(|stop| stop.item.family);
        let before = positions.start.checked_sub(1).map_or(machine.origin(), |at| plan.order[at] as usize);
        let mut route = Self {
            begins,
            is_running: positions.start > 0 || machine.is_running,
            dial,
            stops: Vec::new(),
            chains: Vec::new(),
            planned: vec![0; items.len()],
            earlier: Vec::new(),
            settings: Vec::new(),
            first_setting: machine.items[before].setting(),
            thrift: (goal == Goal::Changeovers).into(),
            ends_the_plan: positions.end == plan.order.len(),
            last_cell: (last_end as usize + REACH).next_multiple_of(PERIOD),
        };
        route.link(&stops, &pairs);
        Some(route)
    }

    /// Takes stops that are in the order of their chains, and the precedences between their positions.
    fn link(&mut self, stops: &[Stop], pairs: &[(usize, usize)]) {
        for (members, chain) in stops.chunk_by(|one, next| one.item.family == next.item.family).zip(0..) {
            self.chains.push(self.stops.len()..self.stops.len() + members.len());
            for stop in members {
                self.planned[usize::from(stop.position)] = self.stops.len() as u16;
                self.stops.push(Stop { chain, ..stop.clone() });
            }
            self.stops.push(Stop { chain, cells: 0..0, ..members[0].clone() });
            self.settings
                .extend(members.iter().min_by_key(|stop| stop.item.setup).map(|stop| stop.item.setting()));
        }
        if !pairs.is_empty() {
            self.earlier = vec![Vec::new(); self.stops.len()];
        }
        for &(earlier, later) in pairs {
            self.earlier[usize::from(self.planned[later])].push(self.planned[earlier]);
        }
    }

    #[inline(always)]
    pub fn stop(&self, number: u16) -> &Stop {
        &self.stops[usize::from(number)]
    }
}

/// The cells in which a job may well run that now ends at `end`, where a typical one takes `job` cells.
fn window(dial: &Dial, item: &Item, end: Time, job: f32) -> Range<f32> {
    let late = if item.weight > 0 && item.due < FAR {
        dial.at_time(item.due.max(end)) + LATE * job
    } else {
        f32::INFINITY
    };
    (dial.at_time(item.release) - EARLY * job).max(0.0)..late.min(dial.at_time(item.deadline))
}

/// The pairs are sorted, and each goes forward.
fn leave_time(stops: &mut [Stop], pairs: &[(usize, usize)]) {
    for &(earlier, later) in pairs {
        stops[later].release = stops[later].release.max(stops[earlier].release + stops[earlier].duration);
    }
    for &(earlier, later) in pairs.iter().rev() {
        stops[earlier].deadline = stops[earlier].deadline.min(stops[later].deadline - stops[later].duration);
    }
}
