//! The jobs of a stretch as [stops](Stop), in one *chain* for each family. A chain has the order of the plan.

use std::ops::Range;

use super::dial::Dial;
use super::stop::{REACH, Stop, window};
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::local::clock::{Clock, MOST_SHIFTS_A_JOB, open_times};
use crate::search::planner::local::held::restated;
use crate::search::planner::local::tolls::PERIOD;
use crate::search::planner::machine::{Item, Machine, Setting};
use crate::search::planner::timing::Timed;

/// The range of a cell in jobs' lengths, and the cells that it gives to the usual job's window.
const CELL: (f32, f32) = (0.7, 4.0);
const USUAL_CELLS: f32 = 60.0;
/// In jobs' lengths: the longest that the cells of a forecast span.
pub(super) const LONGEST_WINDOW: f32 = CELL.1 * REACH as f32;
/// A stretch with more cells for each job is mostly idle, and would take too much memory.
const MOST_CELLS_A_JOB: usize = 8;

pub(super) struct Route {
    pub dial: Dial,
    /// Chain after chain. Each is followed by a stop that only marks its end.
    pub stops: Vec<Stop>,
    pub chains: Vec<Range<usize>>,
    /// By position: its stop.
    pub planned: Vec<u16>,
    /// By stop: those that must run before it. Empty if there are no precedences.
    pub earlier: Vec<Vec<u16>>,
    /// By chain: its setting with the least set-up.
    pub settings: Vec<Setting>,
    /// By chain, and last for the beginning: all chains, by the changeover to them. Its own is first.
    pub followers: Vec<Vec<(f32, u16)>>,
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
    /// For the last of these goals, with the [haste](super::itinerary::Stage) of a lateness and the length of a typical
    /// job. `None` if the usual window is longer than so many of those, the machine is mostly idle, or it has too many
    /// shifts.
    pub fn new(
        machine: &Machine,
        plan: &Timed,
        goals: &[Goal],
        positions: Range<usize>,
        haste: Time,
        (job, longest_window): (f64, f32),
    ) -> Option<Self> {
        let ((&goal, held), first) = (goals.split_last()?, positions.start);
        let item = |position: usize| match (goal, restated(machine, plan, position, goal, held)) {
            (Goal::Changeovers, item) => Item { weight: 0, ..item },
            (Goal::Lateness, item) if item.weight > 0 => {
                Item { due: item.due - haste, deadline: item.deadline.min(item.due), ..item }
            }
            (_, item) => item,
        };
        let items: Vec<_> = positions.clone().map(item).collect();
        let dial = fitting_dial(machine, plan, &items, first, (job, longest_window))?;
        let stop = |(item, position): (Item, usize)| Stop::new(machine, plan, &dial, item, position, first);
        let mut stops: Vec<_> = items.into_iter().zip(first..).map(stop).collect();
        let farthest =
            stops.iter().map(|stop| stop.cells.end.saturating_add(stop.duration as usize)).max()?;
        (farthest <= MOST_CELLS_A_JOB * stops.len() + REACH).then_some(())?;

        let numbered = plan.order[positions.clone()].iter().copied().zip(0..stops.len());
        let mut pairs = machine.precedences.pairs_among(numbered);
        pairs.sort_unstable();
        leave_time(&mut stops, &pairs);
        stops.sort_by_key(|stop| stop.item.family);
        let before = first.checked_sub(1).map_or(machine.origin(), |at| plan.order[at] as usize);
        let mut route = Self {
            dial,
            stops: Vec::new(),
            chains: Vec::new(),
            planned: vec![0; stops.len()],
            earlier: Vec::new(),
            settings: Vec::new(),
            followers: Vec::new(),
            first_setting: machine.items[before].setting(),
            begins: plan.free(machine, first),
            is_running: first > 0 || machine.is_running,
            thrift: (goal == Goal::Changeovers).into(),
            ends_the_plan: positions.end == plan.order.len(),
            last_cell: (farthest + REACH).next_multiple_of(PERIOD),
        };
        route.link(&stops, &pairs);
        route.followers = route
            .settings
            .iter()
            .chain([&route.first_setting])
            .enumerate()
            .map(|from| route.followers_of(machine, from))
            .collect();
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
            self.stops.push(Stop { chain, ..members[0].clone() });
            self.settings.extend(members.iter().map(|stop| stop.item.setting()).min_by_key(|own| own.setup));
        }
        if !pairs.is_empty() {
            self.earlier = vec![Vec::new(); self.stops.len()];
        }
        for &(earlier, later) in pairs {
            self.earlier[usize::from(self.planned[later])].push(self.planned[earlier]);
        }
    }

    fn followers_of(&self, machine: &Machine, (from, setting): (usize, &Setting)) -> Vec<(f32, u16)> {
        let time = |to: usize| match setting.changeover_to(self.settings[to], &machine.table) {
            _ if from == to => f32::NEG_INFINITY,
            ..0 => f32::INFINITY,
            time => self.dial.cells(time),
        };
        let mut followers: Vec<_> = (0..self.settings.len()).map(|to| (time(to), to as u16)).collect();
        followers.sort_by(|one, other| one.0.total_cmp(&other.0));
        followers
    }

    #[inline(always)]
    pub fn stop(&self, number: u16) -> &Stop {
        &self.stops[usize::from(number)]
    }
}

/// One whose cells suit the usual window of these items, which the plan has from the position `first` on.
fn fitting_dial(
    machine: &Machine,
    plan: &Timed,
    items: &[Item],
    first: usize,
    (job, longest): (f64, f32),
) -> Option<Dial> {
    let (begins, count) = (plan.free(machine, first), plan.order.len());
    (open_times(machine, plan.free(machine, count)).len() <= MOST_SHIFTS_A_JOB * count).then_some(())?;
    let in_jobs = Dial::new(Clock::new(machine, plan, 0), begins, job, 1.0);
    let windows =
        items.iter().zip(first + 1..).map(|(item, next)| window(&in_jobs, item, plan.free(machine, next)));
    let mut lengths: Vec<_> = windows.map(|window| window.end - window.start).collect();
    let usual = *lengths.select_nth_unstable_by(items.len() / 2, f32::total_cmp).1;
    let cell = (usual / USUAL_CELLS).clamp(CELL.0, CELL.1);
    (usual <= longest).then(|| Dial::new(in_jobs.clock, begins, job, cell))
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
