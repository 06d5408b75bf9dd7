//! An aim, with everything that is worked out once before a beam looks for a plan that meets it.

use std::sync::Arc;

use super::job_set::{toggle, words_for};
use super::lagrangian::Lagrangian;
use super::mirror::{is_timeless, mirror, timeless};
use super::network::Network;
use super::reach::Reach;
use super::windows::Windows;
use crate::model::calendar::{Calendar, FAR};
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::aim::Aim;
use crate::search::planner::bound::working_time::{least_last_end, working_clock};
use crate::search::planner::entries::Entries;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;

/// The end of the plan from which a beam builds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

/// A bound on the sum at a place of the aim or, with none, on the work that misses its deadline.
pub(super) struct Relaxation {
    pub place: Option<usize>,
    pub lagrangian: Lagrangian,
}

pub(super) struct Question {
    /// Its jobs are numbered by their latest ends.
    pub machine: Machine,
    pub aim: Aim,
    pub entries: Entries,
    pub reach: Reach,
    pub windows: Windows,
    pub clock: Arc<Calendar>,
    /// Each job's latest end on that clock.
    pub latest_on_clock: Vec<Time>,
    pub least_last_end: Time,
    pub relaxations: Vec<Relaxation>,
    /// For each family, the set of its jobs.
    kin: Vec<u64>,
    direction: Direction,
    /// Each job's number in the book.
    names: Vec<u32>,
}

impl Question {
    /// `None` if it is plain already that no plan meets the aim.
    pub fn new(book: &Machine, aim: Aim, direction: Direction, meter: &mut Meter) -> Option<Self> {
        let simpler = is_timeless(book, &aim).then(|| timeless(book));
        let book = simpler.as_ref().unwrap_or(book);
        let mirrored = (direction == Direction::Backward).then(|| mirror(book, &aim));
        let book = mirrored.as_ref().unwrap_or(book);
        let mut names: Vec<_> = (0..book.job_count() as u32).collect();
        names.sort_by_key(|&job| (aim.latest_end(&book.items[job as usize]), book.items[job as usize].due));
        let machine = book.renumbered(&names);
        let entries = Entries::of(&machine);
        let reach = Reach::new(&machine, &entries);
        meter.spend(reach.steps());
        let windows = Windows::new(&machine, &aim, &entries, &reach, meter)?;
        let clock = working_clock(&machine);
        let latest_on_clock = machine.jobs().iter().map(|item| clock.worked(aim.latest_end(item))).collect();
        let (least_last_end, relaxations) = (least_last_end(&machine), Vec::new());
        let words = words_for(names.len());
        let mut kin = vec![0; reach.family_count * words];
        reach.families.iter().enumerate().for_each(|(job, family)| toggle(&mut kin[family * words..], job));
        Some(Self {
            machine,
            aim,
            entries,
            reach,
            windows,
            clock,
            latest_on_clock,
            least_last_end,
            relaxations,
            kin,
            direction,
            names,
        })
    }

    /// Adds a relaxation for each sum that one can bound. A good plan ends at about `last_end`.
    pub fn relax(&mut self, last_end: Time, most_steps: f64, meter: &mut Meter) {
        let Self { machine, aim, entries, windows, .. } = &*self;
        let deadlines = windows.latest_end.iter().copied();
        let has_all_deadlines = deadlines.clone().all(|latest| latest < FAR);
        let last_deadline =
            deadlines.filter(|&latest| latest < FAR).max().map(|latest| latest.min(machine.horizon));
        let last_due = (last_end + (last_end - machine.begins) / 16).min(machine.horizon);
        let wanted = [
            (Some(Goal::LateJobs), aim.late_jobs.map(|_| last_due)),
            (Some(Goal::Tardiness), aim.tardiness.map(|_| last_due)),
            (Some(Goal::Changeovers), aim.changeovers.and(last_deadline).filter(|_| has_all_deadlines)),
            (None, last_deadline.filter(|_| aim.focus().is_none())),
        ];
        let relaxations = wanted.into_iter().filter_map(|(goal, until)| {
            let network = Network::new(machine, entries, windows, goal, (until?, most_steps), meter)?;

            Some(Relaxation {
                place: goal.and_then(|goal| aim.place(goal)),
                lagrangian: Lagrangian::new(network),
            })
        });
        self.relaxations = relaxations.collect();
    }

    /// Plans more passes for each relaxation.
    pub fn begin_cycle(&mut self) {
        let mean_duration = self.machine.jobs().iter().map(|item| item.duration).sum::<Time>() as f64
            / self.names.len() as f64;
        for Relaxation { place, lagrangian } in &mut self.relaxations {
            lagrangian.begin_cycle(1.0 + place.map_or(mean_duration, |place| self.aim.caps[place] as f64));
        }
    }

    pub fn is_pricing_time(&self) -> bool {
        self.relaxations.iter().any(|relaxation| relaxation.lagrangian.is_pricing_time())
    }

    /// Gives one pass to the first relaxation that can use it, and returns whether there was one.
    pub fn improve_relaxations(&mut self, meter: &mut Meter) -> bool {
        self.relaxations.iter_mut().any(|relaxation| relaxation.lagrangian.improve(meter))
    }

    pub fn prepare_relaxations(&mut self, meter: &mut Meter) {
        self.relaxations.iter_mut().for_each(|relaxation| relaxation.lagrangian.prepare(meter));
    }

    /// The relaxations' bound on the last sum; `None` if they show that no plan meets the aim.
    pub fn relaxed_bound(&self) -> Option<i64> {
        self.relaxations.iter().try_fold(0, |on_focus, Relaxation { place, lagrangian }| {
            let bound = lagrangian.bound();
            (bound <= self.cap(*place)).then_some(if *place == self.aim.focus() {
                bound.ceil() as i64
            } else {
                on_focus
            })
        })
    }

    /// The jobs of this job's family.
    #[inline]
    pub fn kin(&self, job: usize) -> &[u64] {
        let words = words_for(self.names.len());
        &self.kin[self.reach.families[job] * words..][..words]
    }

    /// All that later jobs need to know of this one.
    #[inline]
    pub fn setting(&self, job: usize) -> usize {
        if self.machine.has_changeovers { self.machine.items[job].family as usize } else { 0 }
    }

    /// The most that a relaxation's bound may be in a plan that meets the aim.
    #[inline]
    pub fn cap(&self, place: Option<usize>) -> f64 {
        place.map_or(0.0, |place| self.aim.caps[place] as f64)
    }

    /// The book's order that an order of this question's jobs stands for.
    pub fn order_in_book(&self, order: &[u32]) -> Vec<u32> {
        let names = order.iter().map(|&job| self.names[job as usize]);
        match self.direction {
            Direction::Forward => names.collect(),
            Direction::Backward => names.rev().skip(1).collect(),
        }
    }
}
