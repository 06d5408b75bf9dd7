//! An order whose jobs follow each other without a gap, but at some gates. It may break releases and deadlines.

use super::window::WIDTH;
use crate::model::job::Time;
use crate::search::planner::local::moves::Move;
use crate::search::planner::machine::{Item, Machine, Setting};
use crate::search::planner::timing::{Timed, earliest_begins};

/// A job. Its dates are ends.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub setting: Setting,
    pub duration: Time,
    pub earliest: Time,
    pub due: Time,
    pub latest: Time,
    /// In those of a typical job.
    pub weight: f32,
}

impl Load {
    pub fn new(item: &Item, unit_of_weight: f64) -> Self {
        Self {
            setting: item.setting(),
            duration: item.duration,
            earliest: item.release + item.duration,
            due: item.due,
            latest: item.deadline,
            weight: (item.weight as f64 / unit_of_weight) as f32,
        }
    }
}

/// What lies before a job's changeover.
#[derive(Clone, Copy, Default)]
pub(super) struct Gap {
    /// Whether the machine may wait here.
    pub is_gate: bool,
    pub wait: Time,
}

pub(super) struct Reel {
    /// By job: the book's, the origin, and one of no length for padding.
    pub loads: Vec<Load>,
    pub places: Vec<u32>,
    /// The jobs, the soonest due first.
    pub by_due: Vec<u32>,
    /// By position. The origin is at 0, and the padding follows the last job, so that a window never runs off the end.
    pub order: Vec<u32>,
    pub gaps: Vec<Gap>,
    pub ends: Vec<Time>,
    /// The position of the last job.
    pub last: usize,
}

impl Reel {
    /// It has no gate and no times yet. `loads` has the jobs and the origin.
    pub fn new(machine: &Machine, mut loads: Vec<Load>, jobs: &[u32]) -> Self {
        let (last, origin) = (jobs.len(), machine.origin() as u32);
        loads.push(Load::new(&Item { family: machine.family_count as u32, ..Item::BLANK }, 1.0));
        let order = [&[origin], jobs, &[origin + 1; WIDTH]].concat();
        let mut places = vec![0; loads.len()];
        order.iter().zip(0..).for_each(|(&job, place)| places[job as usize] = place);
        let (gaps, ends) = (vec![Gap::default(); order.len()], vec![machine.begins; order.len()]);
        let mut by_due = jobs.to_vec();
        by_due.sort_by_key(|&job| loads[job as usize].due);
        Self { loads, places, by_due, order, gaps, ends, last }
    }

    /// With a plan's times. Where pauses are limited, its gates are the plan's.
    pub fn of_plan(machine: &Machine, loads: Vec<Load>, plan: &Timed) -> Self {
        let mut reel = Self::new(machine, loads, &plan.order);
        for (position, begin) in (1..).zip(&plan.begins) {
            let wait = begin - reel.ends[position - 1];
            let is_gate = wait > 0 || machine.pauses.is_none() || (position == 1 && !machine.is_running);
            reel.gaps[position] = Gap { is_gate, wait };
            reel.ends[position] = begin + reel.length(machine, position - 1, position);
        }
        reel
    }

    pub fn jobs(&self) -> &[u32] {
        &self.order[1..=self.last]
    }

    /// How many jobs are due before the one at this position ends.
    pub fn due_before(&self, position: usize) -> usize {
        self.by_due.partition_point(|&job| self.loads[job as usize].due < self.ends[position])
    }

    #[inline(always)]
    pub fn load(&self, position: usize) -> &Load {
        &self.loads[self.order[position] as usize]
    }

    /// From the job at one position to that at another. Negative if that is forbidden.
    #[inline(always)]
    pub fn changeover(&self, machine: &Machine, from: usize, to: usize) -> Time {
        self.load(from).setting.changeover_to(self.load(to).setting, &machine.table)
    }

    /// The same and the second job's duration. A forbidden changeover takes no time.
    #[inline(always)]
    pub fn length(&self, machine: &Machine, from: usize, to: usize) -> Time {
        self.changeover(machine, from, to).max(0) + self.load(to).duration
    }

    /// How far a move would shift the ends of its three stretches, in their new order, and of the jobs after it.
    /// The gaps at its cuts stay in their order.
    #[inline(always)]
    pub fn shifts(&self, machine: &Machine, step: &Move) -> [Time; 4] {
        let [late, middle, early] = step.stretches();
        let first = self.shift(machine, early.start - 1, early.start, late.start);
        let second = first + self.shift(machine, late.end - 1, middle.start, middle.start);
        let (before, by) = if middle.is_empty() { (late.end - 1, first) } else { (middle.end - 1, second) };
        let third = by + self.shift(machine, before, late.start, early.start);
        [first, second, third, third + self.shift(machine, early.end - 1, late.end, late.end)]
    }

    /// Of the job at `head`, if it followed the one at `before` with the gap that is now at `gap`.
    #[inline(always)]
    fn shift(&self, machine: &Machine, before: usize, gap: usize, head: usize) -> Time {
        self.ends[before] + self.gaps[gap].wait + self.length(machine, before, head) - self.ends[head]
    }

    /// Whether a move keeps the precedences, and makes no forbidden succession.
    pub fn allows(&self, machine: &Machine, step: &Move) -> bool {
        let (span, mut before) = (step.span(), step.span().start - 1);
        let mut stretches = step.stretches().into_iter().chain(std::iter::once(span.end..span.end + 1));
        stretches.all(|stretch| {
            stretch.is_empty()
                || self.changeover(machine, std::mem::replace(&mut before, stretch.end - 1), stretch.start)
                    >= 0
        }) && step.keeps_precedences(&self.order, &self.places, machine)
    }

    /// Leaves the ends as they are.
    pub fn apply(&mut self, step: &Move) {
        let (span, [late, middle, early]) = (step.span(), step.stretches());
        if (early.len(), late.len()) == (1, 1) {
            self.order.swap(early.start, late.start);
            return self.seat([early.start, late.start].into_iter());
        }
        let at_cuts = [early.start, middle.start, late.start].map(|cut| self.gaps[cut]);
        exchange(&mut self.order[span.clone()], early.len(), late.len());
        exchange(&mut self.gaps[span.clone()], early.len(), late.len());
        for (cut, gap) in
            [span.start, span.start + late.len(), span.end - early.len()].into_iter().zip(at_cuts)
        {
            self.gaps[cut] = gap;
        }
        self.seat(span);
    }

    fn seat(&mut self, positions: impl Iterator<Item = usize>) {
        positions.for_each(|position| self.places[self.order[position] as usize] = position as u32);
    }

    /// The earliest begins that keep the releases, and wait at its gates alone.
    pub fn timetable(&self, machine: &Machine) -> Vec<Time> {
        let mut begins = earliest_begins(machine, self.jobs());
        for position in (1..self.last).rev().filter(|&position| !self.gaps[position + 1].is_gate) {
            begins[position - 1] = begins[position] - self.length(machine, position - 1, position);
        }
        begins
    }
}

/// Exchanges so many values at the front with so many at the back.
fn exchange<T>(values: &mut [T], front: usize, back: usize) {
    values.rotate_left(front);
    let rest = values.len() - front;
    values[..rest].rotate_right(back);
}
