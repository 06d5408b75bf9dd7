//! Fits a *draft* order to the ends of the shifts, with a beam that moves no job far.
//!
//! A path is judged by its cost and the [`Outlook`] for the other jobs. So it pays for the changeovers of those that it
//! passes over, and for any time that it wastes.

mod outlook;
mod path;

use self::outlook::Outlook;
use self::path::{Path, Sieve, Step};
use super::terms::Terms;
use crate::model::job::Time;
use crate::search::planner::local::clock::Clock;
use crate::search::planner::machine::Machine;
use crate::search::planner::timing::Timed;

/// A path's bits must cover twice the reach.
pub(super) const LONGEST_REACH: usize = 60;
/// The jobs between the reach and the horizon.
const MARGIN: usize = 4;
const LAYERS_A_PRICING: usize = 16;
/// The end of a shift is expected to be used better than in the best plan, by this share of a job.
const HOPE: f64 = 0.05;
const WIDEST: usize = 1 << 12;
/// For each job that a path has left within its reach.
const WORK_A_JOB: usize = 50;

pub(super) struct Size {
    /// How far a job may move.
    pub reach: usize,
    pub work: u64,
    /// Of paths, in all the layers.
    pub most_steps: usize,
}

pub(super) struct Fitting {
    outlook: Outlook,
    /// In the draft, by job.
    positions: Vec<u32>,
    reach: usize,
    /// The jobs that each path has done, and the paths that have been extended.
    layer: usize,
    extended: usize,
    paths: Vec<Path>,
    sieve: Sieve,
    /// The last of each extended path. The first is that of no job.
    steps: Vec<Step>,
}

impl Fitting {
    /// `plan` shows how much the ends of shifts gain or lose, and which jobs are the latest.
    pub fn new(machine: &Machine, plan: &Timed, terms: Terms, draft: Vec<u32>, size: Size) -> Self {
        let terms = terms.narrowed(machine, plan);
        let (Size { reach, work, most_steps }, count) = (size, draft.len());
        let clock = Clock::new(machine, plan, (HOPE * terms.scales.job) as Time);
        let mut positions = vec![0; count];
        (0..).zip(&draft).for_each(|(position, &job)| positions[job as usize] = position);
        let width = (work as usize / (count * reach * WORK_A_JOB)).min(most_steps / count).clamp(1, WIDEST);
        let root = Path {
            front: 0,
            done: 0,
            setting: machine.items[machine.origin()].setting(),
            free: clock.open_from(machine.begins, 0),
            cost: 0.0,
            promise: 0.0,
            run_slope: 0.0,
            step: Step::default(),
        };
        Self {
            outlook: Outlook::new(terms, clock, draft),
            positions,
            reach,
            layer: 0,
            extended: 0,
            paths: vec![root],
            sieve: Sieve::new(width),
            steps: Vec::with_capacity(width * count),
        }
    }

    pub fn is_over(&self) -> bool {
        self.layer == self.positions.len() || self.paths.is_empty()
    }

    /// Extends one path in every way, and returns the work done.
    pub fn advance(&mut self, machine: &Machine) -> usize {
        let (path, mut work) = (self.paths[self.extended], WORK_A_JOB * self.reach);
        if self.extended == 0 && self.layer.is_multiple_of(LAYERS_A_PRICING) {
            work += 10 * self.outlook.reprice(machine, &path, self.layer);
        }
        self.steps.push(path.step);
        self.outlook.look_ahead(machine, &path, self.positions.len().min(self.layer + self.reach + MARGIN));
        let is_overdue = path.front as usize + self.reach <= self.layer;
        let within_reach = self.outlook.waiting.partition_point(|job| job.position < self.layer + self.reach);
        let closes = machine.calendar.next_closed(path.free.time);
        for index in 0..if is_overdue { 1 } else { within_reach } {
            self.child(machine, &path, index, closes).into_iter().for_each(|child| self.sieve.add(child));
        }
        self.extended += 1;
        if self.extended == self.paths.len() {
            self.sieve.pour(&mut self.paths);
            (self.layer, self.extended) = (self.layer + 1, 0);
        }
        work
    }

    /// Once it is over. `None` if every path broke a rule.
    pub fn best_order(&self) -> Option<Vec<u32>> {
        let last = self.paths.iter().min_by(|one, other| one.cost.total_cmp(&other.cost))?.step;
        let steps = std::iter::successors(Some(last), |step| Some(self.steps[step.previous as usize]));
        let mut order: Vec<_> =
            steps.take(self.layer).map(|step| self.outlook.draft[step.position as usize]).collect();
        order.reverse();
        Some(order)
    }

    /// A path, whose shift `closes` then, and the waiting job with this index. `None` if that breaks a rule, or
    /// promises too little.
    #[inline(always)]
    fn child(&self, machine: &Machine, path: &Path, index: usize, closes: Time) -> Option<Path> {
        let Outlook { terms, clock, draft, waiting, .. } = &self.outlook;
        let (job, item) = (waiting[index], self.outlook.item(waiting[index].position));
        let changeover =
            Some(path.setting.changeover_to(item.setting(), &machine.table)).filter(|&time| time >= 0)?;
        let place = machine.place_after(item, changeover, path.free.time, &mut { closes });
        let free = clock.open_from(place.end, path.free.shift);
        // If the machine may not wait, the earlier jobs of the shift are delayed instead.
        let run_slope = if place.begin < closes && machine.pauses.is_some() { path.run_slope } else { 0.0 };
        let delay = run_slope * (place.begin - path.free.time) as f64;
        let cost = path.cost + terms.cost(item, place.end) + terms.thrift * changeover as f64 + delay;
        let promise = cost + self.outlook.cost_after(machine, path, index, free);
        let is_done = |&earlier: &u32| path.has_done(self.positions[earlier as usize] as usize);
        let is_wanted = promise < self.sieve.bar
            && place.end <= item.deadline
            && machine.precedences.predecessors(draft[job.position] as usize).iter().all(is_done);
        is_wanted.then(|| {
            let (front, done) = path.with_done(job.position);
            let run_slope = if free.time == place.end { run_slope + job.slope / terms.dilation } else { 0.0 };
            let step = Step { position: job.position as u32, previous: self.steps.len() as u32 - 1 };
            Path { front, done, setting: item.setting(), free, cost, promise, run_slope, step }
        })
    }
}
