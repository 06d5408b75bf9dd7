//! Fits a *draft* order to the ends of the shifts, with a beam that moves no job far.
//!
//! A path is judged by its cost and that of the other jobs in the draft's order, run in [expected time](clock). So it
//! pays for the changeovers of the jobs that it passes over, and for any time that it wastes.

mod clock;
mod path;

use self::clock::Clock;
use self::path::{Path, Sieve, Step};
use super::terms::Terms;
use crate::model::job::Time;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::timing::Timed;

/// A path's bits must cover twice the reach.
pub(super) const LONGEST_REACH: usize = 60;
/// The jobs beyond the reach that are estimated one by one. The rest have a price for each unit of time.
const MARGIN: usize = 4;
const LAYERS_A_PRICING: usize = 16;
/// The most jobs that a price counts.
const FARTHEST: usize = 4096;
/// Time is of some use even if no job is late: as much as to this share of a typical one that is.
const LEAST_PRICE: f64 = 0.3;
/// A job's slope is its mean within so many jobs' lengths.
const BLUR: f64 = 8.0;
/// The end of a shift is expected to be used better than in the best plan, by this share of a job.
const HOPE: f64 = 0.05;
/// Costs are as [narrow](Terms::narrow) as after this share of a cooling.
const NARROWNESS: f64 = 0.3;
/// A forbidden succession that is still to come can be mended, in the time of so many typical changeovers.
const DETOUR: f64 = 4.0;
const WIDEST: usize = 1 << 12;
/// For each job that a path has left within its reach.
const WORK_A_JOB: usize = 50;

/// A job that a path has left, as it would run in the draft's order.
#[derive(Clone, Copy)]
struct Waiting {
    position: usize,
    changeover: Time,
    cost: f64,
    /// For a unit of expected time.
    slope: f64,
}

pub(super) struct Size {
    /// How far a job may move.
    pub reach: usize,
    pub work: u64,
    /// Of paths, in all the layers.
    pub most_steps: usize,
}

pub(super) struct Fitting {
    terms: Terms,
    clock: Clock,
    draft: Vec<u32>,
    /// By job.
    positions: Vec<u32>,
    reach: usize,
    blur: Time,
    /// By position: what a unit of expected time costs the jobs from there on.
    prices: Vec<f64>,
    layer: usize,
    paths: Vec<Path>,
    expanded: usize,
    sieve: Sieve,
    /// The last of each kept path. The first is that of no job.
    steps: Vec<Step>,
    waiting: Vec<Waiting>,
}

impl Fitting {
    /// `plan` shows how much the ends of shifts gain or lose, and which jobs are the latest.
    pub fn new(
        machine: &Machine,
        plan: &Timed,
        mut terms: Terms,
        draft: Vec<u32>,
        Size { reach, work, most_steps }: Size,
    ) -> Self {
        let ends: Vec<_> =
            (1..).zip(&plan.order).map(|(next, &job)| (job, plan.free(machine, next))).collect();
        terms.narrow(NARROWNESS, &ends);
        let (job, count) = (terms.scales.job, draft.len());
        let clock = Clock::new(machine, plan, (HOPE * job) as Time);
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
            terms,
            clock,
            draft,
            positions,
            reach,
            blur: (BLUR * job) as Time + 1,
            prices: vec![0.0; count + 1],
            layer: 0,
            paths: vec![root],
            expanded: 0,
            sieve: Sieve::new(width),
            steps: Vec::with_capacity(width * count),
            waiting: Vec::new(),
        }
    }

    pub fn is_over(&self) -> bool {
        self.layer == self.draft.len() || self.paths.is_empty()
    }

    /// Extends one path in every way, and returns the work done.
    pub fn advance(&mut self, machine: &Machine) -> usize {
        let mut work = WORK_A_JOB * self.reach;
        if self.expanded == 0 && self.layer.is_multiple_of(LAYERS_A_PRICING) {
            work += 10 * self.reprice(machine);
        }
        let path = self.paths[self.expanded];
        self.steps.push(path.step);
        let promise = self.look_ahead(machine, &path);
        self.extend(machine, &path, promise);
        self.expanded += 1;
        if self.expanded == self.paths.len() {
            self.sieve.pour(&mut self.paths);
            (self.layer, self.expanded) = (self.layer + 1, 0);
        }
        work
    }

    /// Once it is over. `None` if every path broke a rule.
    pub fn best_order(&self) -> Option<Vec<u32>> {
        let last = self.paths.iter().min_by(|one, other| one.cost.total_cmp(&other.cost))?.step;
        let steps = std::iter::successors(Some(last), |step| Some(self.steps[step.previous as usize]));
        let mut order: Vec<_> =
            steps.take(self.layer).map(|step| self.draft[step.position as usize]).collect();
        order.reverse();
        Some(order)
    }

    #[inline(always)]
    fn item(&self, position: usize) -> &Item {
        &self.terms.items[self.draft[position] as usize]
    }

    #[inline(always)]
    fn slope(&self, item: &Item, end: Time) -> f64 {
        self.terms.dilation * self.terms.slope_near(item, end, self.blur)
    }

    /// The first position whose job is not estimated by itself.
    fn horizon(&self) -> usize {
        self.draft.len().min(self.layer + self.reach + MARGIN)
    }

    /// As the best path has it, since time that it has gained makes fewer jobs late. Returns the jobs counted.
    fn reprice(&mut self, machine: &Machine) -> usize {
        let Path { mut setting, free, .. } = self.paths[0];
        let (mut expected, mut shift) = (self.clock.expected(free), free.shift);
        let counted = self.layer..self.draft.len().min(self.layer + FARTHEST);
        for position in counted.clone() {
            let item = self.item(position);
            expected += setting.changeover_to(item.setting(), &machine.table).max(0) + item.duration;
            setting = item.setting();
            self.prices[position] = self.slope(item, self.clock.real(expected, &mut shift));
        }
        // Time is of some use even if no job is late.
        self.prices[counted.end] = self.terms.dilation * self.terms.scales.weight * LEAST_PRICE;
        counted.clone().rev().for_each(|position| self.prices[position] += self.prices[position + 1]);
        counted.len()
    }

    /// Lists the jobs that a path has left before the horizon, and returns its promise.
    fn look_ahead(&mut self, machine: &Machine, path: &Path) -> f64 {
        let (mut expected, mut shift) = (self.clock.expected(path.free), path.free.shift);
        let (mut setting, mut promise, horizon) = (path.setting, path.cost, self.horizon());
        self.waiting.clear();
        for position in (path.front as usize..horizon).filter(|&position| !path.has_done(position)) {
            let item = self.item(position);
            let changeover = self.time_or_detour(setting.changeover_to(item.setting(), &machine.table));
            (expected, setting) = (expected + changeover + item.duration, item.setting());
            let end = self.clock.real(expected, &mut shift);
            let (cost, slope) = (
                self.terms.estimate(item, end) + self.terms.thrift * changeover as f64,
                self.slope(item, end),
            );
            promise += cost;
            self.waiting.push(Waiting { position, changeover, cost, slope });
        }
        if horizon < self.draft.len() {
            let changeover =
                self.time_or_detour(setting.changeover_to(self.item(horizon).setting(), &machine.table));
            (expected, promise) = (expected + changeover, promise + self.terms.thrift * changeover as f64);
        }
        promise + self.prices[horizon] * expected as f64
    }

    #[inline(always)]
    fn time_or_detour(&self, changeover: Time) -> Time {
        if changeover < 0 { (DETOUR * self.terms.scales.changeover) as Time } else { changeover }
    }

    /// A child's promise is the path's, changed by the slopes of the jobs that it delays or advances.
    fn extend(&mut self, machine: &Machine, path: &Path, promise: f64) {
        let (horizon, closes) = (self.horizon(), machine.calendar.next_closed(path.free.time));
        let all = self.prices[horizon] + self.waiting.iter().map(|job| job.slope).sum::<f64>();
        let is_overdue = path.front as usize + self.reach <= self.layer;
        let (mut after, beyond) = (all, (horizon < self.draft.len()).then_some(horizon));
        for index in 0..if is_overdue { 1 } else { self.waiting.len() } {
            let job = self.waiting[index];
            let item = self.item(job.position);
            let changeover = path.setting.changeover_to(item.setting(), &machine.table);
            after -= job.slope;
            if job.position >= self.layer + self.reach || changeover < 0 {
                continue;
            }
            let place = machine.place_after(item, changeover, path.free.time, &mut { closes });
            let free = self.clock.open_from(place.end, path.free.shift);
            // If the machine may not wait, the earlier jobs of the shift are delayed instead.
            let run_slope =
                if place.begin < closes && machine.pauses.is_some() { path.run_slope } else { 0.0 };
            let own = self.terms.cost(item, place.end)
                + self.terms.thrift * changeover as f64
                + run_slope * (place.begin - path.free.time) as f64;

            let join = |from: usize, to: usize| {
                self.time_or_detour(machine.changeover(self.item(from), self.item(to)))
            };
            let (first, next) =
                (self.waiting[0], self.waiting.get(index + 1).map(|next| next.position).or(beyond));
            let (to_first, over_gap) = match index.checked_sub(1).map(|before| self.waiting[before].position)
            {
                Some(before) => (
                    join(job.position, first.position) - first.changeover,
                    next.map_or(0, |next| join(before, next) - join(job.position, next)),
                ),
                None => (0, 0),
            };
            let delay = self.clock.expected(free) - self.clock.expected(path.free) + to_first;
            let advance = job.changeover + item.duration - over_gap;
            let promise = promise + own - job.cost + (all - job.slope) * delay as f64
                - after * advance as f64
                + self.terms.thrift * (to_first + over_gap) as f64;
            if promise < self.sieve.bar
                && place.end <= item.deadline
                && self.is_ready(machine, path, job.position)
            {
                let (front, done) = path.with_done(job.position);
                self.sieve.add(Path {
                    front,
                    done,
                    setting: item.setting(),
                    free,
                    cost: path.cost + own,
                    promise,
                    run_slope: if free.time == place.end {
                        run_slope + job.slope / self.terms.dilation
                    } else {
                        0.0
                    },
                    step: Step { position: job.position as u32, previous: self.steps.len() as u32 - 1 },
                });
            }
        }
    }

    #[inline]
    fn is_ready(&self, machine: &Machine, path: &Path, position: usize) -> bool {
        let earlier = machine.precedences.predecessors(self.draft[position] as usize);
        earlier.iter().all(|&job| path.has_done(self.positions[job as usize] as usize))
    }
}
