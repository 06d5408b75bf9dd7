//! What a job's end costs, in one form for every goal.

use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::local::held::restated;
use crate::search::planner::local::recipe::{Scales, between};
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::timing::Timed;

/// A unit of time beyond a deadline costs as much as so many typical jobs that are late by one.
const BREACH: f64 = 1e6;
/// And as much as so many in an [estimate](Terms::estimate).
const CAUTION: f64 = 4.0;
/// For the changeovers, a typical one costs as much as a tardiness of so many jobs' lengths.
const THRIFT: f64 = 5.0;
/// For the late jobs, a unit of weight costs as much as that of so many. This share of it is paid at once, and the
/// rest over a span that narrows from the first of these to the last, in jobs' lengths.
const LATE_JOB: f64 = 30.0;
const LATE_STEP: f64 = 0.7;
const LATE_SPANS: (f64, f64) = (150.0, 14.0);
/// A lateness is led by the latest jobs: first this share of all, and at last so many. The slope of each grows by
/// twice the curve for each job's length.
const FOCUS: (f64, f64) = (0.25, 1.3);
const CURVE: f64 = 0.2;
/// A search that does not cool has costs as [narrow](Terms::narrow) as after this share of a cooling.
const NARROWNESS: f64 = 0.3;

pub(super) struct Terms {
    pub goal: Goal,
    /// The jobs and the origin. Deadlines hold the earlier goals, and due dates stand for this one.
    pub items: Vec<Item>,
    pub scales: Scales,
    /// The real time that passes for each unit of the machine's.
    pub dilation: f64,
    /// The cost of a unit of changeover.
    pub thrift: f64,
    /// How much sooner than its due date a job begins to cost.
    haste: Time,
    /// A unit of weight costs the step once it is late, and then rises by the slope and the curve up to the cap.
    step: f64,
    slope: f64,
    curve: f64,
    cap: f64,
}

impl Terms {
    /// For the last of these goals.
    pub fn new(machine: &Machine, plan: &Timed, goals: &[Goal], scales: Scales) -> Self {
        let (&goal, held) = goals.split_last().expect("it has a goal");
        let mut items = machine.items.clone();
        for (position, &job) in plan.order.iter().enumerate() {
            items[job as usize] = restated(machine, plan, position, goal, held);
        }
        if goal == Goal::Changeovers {
            items.iter_mut().for_each(|item| item.weight = 0);
        }
        let thrift = if goal == Goal::Changeovers { THRIFT * scales.job / scales.changeover } else { 0.0 };
        let curve = if goal == Goal::Lateness { CURVE / scales.job } else { 0.0 };
        let scales = scales.for_goal(goal);
        Self {
            goal,
            items,
            scales,
            thrift,
            dilation: dilation(machine, plan),
            haste: 0,
            step: 0.0,
            slope: 1.0,
            curve,
            cap: f64::INFINITY,
        }
    }

    /// The goals that are flat almost everywhere begin as broad slopes, which narrow as a cooling goes on.
    /// `ends` has each job with its present end.
    pub fn narrow(&mut self, progress: f64, ends: &[(u32, Time)]) {
        match self.goal {
            Goal::Lateness => {
                let dated = ends.iter().map(|&(job, end)| (&self.items[job as usize], end));
                let mut rooms: Vec<_> =
                    dated.filter(|(item, _)| item.weight > 0).map(|(item, end)| item.due - end).collect();
                let late = between(progress, FOCUS.0 * rooms.len() as f64, FOCUS.1) as usize;
                if let Some(last) = rooms.len().checked_sub(1) {
                    self.haste = *rooms.select_nth_unstable(late.min(last)).1;
                }
            }
            Goal::LateJobs => {
                self.cap = self.scales.job * between(progress, LATE_SPANS.0, LATE_SPANS.1);
                self.step = LATE_STEP * self.late_job();
                self.slope = (1.0 - LATE_STEP) * self.late_job() / self.cap;
            }
            Goal::Tardiness | Goal::Changeovers => {}
        }
    }

    /// For a search that does not cool. The plan shows which jobs are the latest.
    pub fn narrowed(mut self, machine: &Machine, plan: &Timed) -> Self {
        let ends = (1..).zip(&plan.order).map(|(next, &job)| (job, plan.free(machine, next)));
        self.narrow(NARROWNESS, &Vec::from_iter(ends));
        self
    }

    /// The whole cost of a unit of weight that is late, where the late jobs are the goal.
    pub fn late_job(&self) -> f64 {
        LATE_JOB * self.scales.job
    }

    /// Without that of its deadline.
    #[inline(always)]
    pub fn cost(&self, item: &Item, end: Time) -> f64 {
        let excess = (end + self.haste - item.due).max(0);
        let (is_late, excess) = (excess.min(1) as f64, excess as f64);
        let counted = if excess < self.cap { excess } else { self.cap };
        item.weight as f64 * (self.step * is_late + counted * (self.slope + self.curve * counted))
    }

    /// Of so much time beyond deadlines.
    #[inline(always)]
    pub fn breach(&self, excess: Time) -> f64 {
        BREACH * self.scales.weight * excess as f64
    }

    /// For a job whose end is not yet known, so that it may still meet a deadline which this one misses.
    #[inline(always)]
    pub fn estimate(&self, item: &Item, end: Time) -> f64 {
        self.cost(item, end) + CAUTION * self.scales.weight * (end - item.deadline).max(0) as f64
    }

    /// The mean slope of a job's cost within `blur` of this end.
    #[inline(always)]
    pub fn slope_near(&self, item: &Item, end: Time, blur: Time) -> f64 {
        (self.estimate(item, end + blur) - self.estimate(item, end - blur)) / (2 * blur) as f64
    }
}

/// The machine's time is that in which it is open, unless jobs run on for longer.
fn dilation(machine: &Machine, plan: &Timed) -> f64 {
    let end = plan.free(machine, plan.order.len());
    let open = machine.calendar.worked(end) - machine.calendar.worked(machine.begins);
    let work = machine.jobs().iter().map(|item| item.duration).sum::<Time>() + plan.measures.changeovers;
    ((end - machine.begins) as f64 / open.max(work).max(1) as f64).max(1.0)
}
