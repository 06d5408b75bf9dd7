//! Builds the order from the front, filling each gap before a cut by subset sum.
//!
//! A state is the set of open jobs and the range of offsets still possible. A job may come next
//! only if all more urgent ones still fit after it. Each rule below drops a child only when another
//! child, or a state already refuted, does at least as well, so every failure is a true one and can
//! be remembered.
//!
//! - **Most urgent first.** If the most urgent open job is released, moving it to the front delays
//!   only jobs that still end by its deadline. It is the only child.
//! - **No needless waiting.** The machine never waits for a job while another could run and end.
//! - **Twins.** Of two jobs of equal duration, the more urgent goes first once it is released:
//!   swapping them harms neither.
//! - **Sleeping.** Once a released job has failed to come next, it is not tried further on until a
//!   job has run that could not have been delayed by it; until then it could be moved back to where
//!   it failed. So a gap's subsets are enumerated, and not their permutations.
//! - **Sums.** The work up to the next narrow cut must be a sum that the open jobs reach.

use super::job_set::{contains, insert, members, remove};
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::meter::{Attempt, Halt, Meter, Technique};
use crate::search::auto::propagate::cuts::{Cut, Cuts};
use crate::search::auto::structures::failure_table::FailureTable;
use crate::search::auto::structures::refill;
use crate::search::auto::structures::subset_sum::SubsetSum;
use crate::search::auto::windows::{FOREVER, Windows};

/// A node costs O(n) and holds two sets, so larger problems are left to the other techniques.
pub const MOST_JOBS: usize = 4096;

/// Jobs are held most urgent first.
#[derive(Clone, Copy)]
struct Job {
    release: Time,
    duration: Time,
    deadline: Time,
    id: u32,
    /// The most urgent job of the same duration.
    first_twin: u32,
    open_predecessors: u32,
    /// Where its successors stand in `Filling::arcs`.
    successors: (u32, u32),
}

impl Job {
    /// Whether it can be moved later without passing a successor.
    fn may_yield(&self) -> bool {
        self.successors.0 == self.successors.1
    }
}

#[derive(Clone, Copy)]
struct State {
    /// The job that led here; unused at the root.
    job: usize,
    work: Time,
    least_offset: Time,
    most_offset: Time,
    /// `most_offset` before any child had failed.
    most_offset_at_entry: Time,
}

impl State {
    fn now(&self) -> Time {
        self.least_offset + self.work
    }
}

#[derive(Default)]
pub struct Filling {
    may_idle: bool,
    longest: Time,
    jobs: Vec<Job>,
    arcs: Vec<(u32, u32)>,
    cuts: Vec<Cut>,
    path: Vec<State>,
    open: Vec<u64>,
    /// For each state on the path, the sleeping jobs and then the children that have failed.
    barred: Vec<u64>,
    failures: FailureTable,
    /// The jobs that fill the gap up to `planned_cut`, while the search follows that plan.
    plan: Vec<u64>,
    planned_cut: Option<usize>,
    sums: SubsetSum,
    candidates: Vec<usize>,
    durations: Vec<Time>,
    scratch: Vec<u32>,
    twin_seen: Vec<u64>,
    sum_steps: u64,
    node_steps: u64,
}

impl Filling {
    /// Takes a copy of normalised windows.
    pub fn begin(&mut self, windows: &Windows, cuts: &mut Cuts, meter: &mut Meter) -> Attempt {
        cuts.find(windows, meter)?.clone_into(&mut self.cuts);
        (self.may_idle, self.longest) = (windows.mode() == Mode::AllowIdle, windows.longest_duration());
        self.jobs.clear();
        self.jobs.extend(windows.by_urgency().iter().rev().map(|&id| Job {
            release: windows.release(id),
            duration: windows.duration(id),
            deadline: windows.deadline(id),
            id,
            first_twin: 0,
            open_predecessors: 0,
            successors: (0, 0),
        }));
        self.find_twins();
        self.link_precedences(windows);
        let words = self.jobs.len().div_ceil(64);
        for set in [&mut self.open, &mut self.plan, &mut self.twin_seen] {
            refill(set, words, 0);
        }
        (0..self.jobs.len()).for_each(|job| insert(&mut self.open, job));
        refill(&mut self.barred, 2 * words, 0);
        self.failures.reset(words);
        (self.planned_cut, self.sum_steps, self.node_steps) = (None, 0, 0);
        let most_offset = self.most_offset_of_open_jobs(0);
        let root = State {
            job: 0,
            work: 0,
            least_offset: windows.start(),
            most_offset,
            most_offset_at_entry: most_offset,
        };
        refill(&mut self.path, 1, root);
        meter.spend(8 * self.jobs.len())
    }

    /// Searches on from where it paused, and pauses again at the first node after `steps`.
    pub fn resume(&mut self, order: &mut Vec<u32>, steps: u64, meter: &mut Meter) -> Attempt {
        let pause_at = meter.left().saturating_sub(steps);
        while let Some(&state) = self.path.last() {
            if meter.left() < pause_at {
                return Err(Halt::Undecided);
            }
            let placed = self.path.len() - 1;
            if placed == self.jobs.len() {
                Technique::Filling.fired();
                order.clear();
                order.extend(self.path[1..].iter().map(|state| self.jobs[state.job].id));
                return Ok(());
            }
            let steps = 16 + 4 * (self.jobs.len() - placed);
            meter.spend(steps)?;
            self.node_steps += steps as u64;
            let is_alive =
                state.least_offset <= state.most_offset && self.can_reach_next_cut(state, meter)?;
            match is_alive.then(|| self.next_child(state)).flatten() {
                Some((job, most_offset)) => {
                    meter.visit_node()?;
                    self.enter(state, job, most_offset);
                }
                None => {
                    self.failures.insert(&self.open, state.least_offset, state.most_offset_at_entry);
                    self.leave();
                }
            }
        }
        Err(Halt::Refuted)
    }

    /// Whether the search so far has spent far more on subset sums than on its nodes.
    pub fn is_mostly_sums(&self) -> bool {
        self.sum_steps > 2 * self.node_steps
    }

    fn find_twins(&mut self) {
        self.scratch.clear();
        self.scratch.extend(0..self.jobs.len() as u32);
        self.scratch.sort_unstable_by_key(|&job| (self.jobs[job as usize].duration, job));
        let mut first = self.scratch[0];
        for &job in &self.scratch {
            if self.jobs[job as usize].duration != self.jobs[first as usize].duration
                || !Technique::Twins.is_on()
            {
                first = job;
            }
            self.jobs[job as usize].first_twin = first;
        }
    }

    fn link_precedences(&mut self, windows: &Windows) {
        for (job, rank) in self.jobs.iter().zip(0..) {
            self.scratch[job.id as usize] = rank;
        }
        let rank = |id: u32| self.scratch[id as usize];
        self.arcs.clear();
        self.arcs.extend(windows.arcs().map(|(earlier, later)| (rank(earlier), rank(later))));
        self.arcs.sort_unstable();
        for (&(earlier, later), index) in self.arcs.iter().zip(0..) {
            let job = &mut self.jobs[earlier as usize];
            job.successors = (if job.may_yield() { index } else { job.successors.0 }, index + 1);
            self.jobs[later as usize].open_predecessors += 1;
        }
    }

    /// The greatest offset from which the open jobs, most urgent first, meet their deadlines.
    fn most_offset_of_open_jobs(&self, mut work: Time) -> Time {
        members(&self.open).fold(FOREVER, |most, job| {
            work += self.jobs[job].duration;
            most.min(self.jobs[job].deadline - work)
        })
    }

    /// Makes a plan for the next narrow cut, unless there is one or the sums rule out any.
    fn can_reach_next_cut(&mut self, state: State, meter: &mut Meter) -> Attempt<bool> {
        let most_offset = |cut: &Cut| if self.may_idle { cut.most_offset } else { state.most_offset };
        let width = |cut: &Cut| cut.latest - cut.earliest + most_offset(cut) - state.least_offset;
        let ahead = self.cuts.partition_point(|cut| cut.earliest <= state.now());
        let next = (ahead..self.cuts.len()).find(|&index| width(&self.cuts[index]) < self.longest);
        if next.is_some() && next == self.planned_cut {
            return Ok(true);
        }
        self.planned_cut = None;
        self.plan.fill(0);
        let Some(cut) = next.map(|index| self.cuts[index]).filter(|_| Technique::FillSums.is_on()) else {
            return Ok(true);
        };
        let goes_before = |job: &usize| self.jobs[*job].release < cut.earliest;
        // Only a job due before the cut can wake a sleeper in time.
        let sleepers_may_wake =
            members(&self.open).find(goes_before).is_some_and(|job| self.jobs[job].deadline < cut.latest);
        let asleep = &self.barred[self.barred.len() - 2 * self.open.len()..];
        let mut now = state.now();
        self.candidates.clear();
        self.durations.clear();
        for index in members(&self.open).filter(goes_before) {
            let job = &self.jobs[index];
            let may_run =
                (sleepers_may_wake || !contains(asleep, index)) && job.release + job.duration <= cut.latest;
            if job.deadline - job.duration < cut.earliest {
                if !may_run {
                    return Ok(false);
                }
                now += job.duration;
                insert(&mut self.plan, index);
            } else if may_run {
                self.candidates.push(index);
                self.durations.push(job.duration);
            }
        }
        if now > cut.latest {
            return Ok(false);
        }
        let left = meter.left();
        let filled = self.sums.fill(&self.durations, cut.earliest - now, cut.latest - now, meter)?;
        self.sum_steps += left - meter.left();
        if now + filled.at_most + most_offset(&cut) - state.least_offset < cut.earliest {
            Technique::FillSums.fired();
            return Ok(false);
        }
        self.sums.chosen().iter().for_each(|&chosen| insert(&mut self.plan, self.candidates[chosen]));
        self.planned_cut = next;
        Ok(true)
    }

    /// The most promising child not yet tried, and the greatest offset at which it can run.
    fn next_child(&mut self, state: State) -> Option<(usize, Time)> {
        let now = state.now();
        let (asleep, failed) =
            self.barred[self.barred.len() - 2 * self.open.len()..].split_at(self.open.len());
        self.twin_seen.fill(0);
        let (mut work, mut room, mut first_end) = (state.work, FOREVER, None);
        let mut best = None;
        for (place, index) in members(&self.open).enumerate() {
            let job = &self.jobs[index];
            let most_offset = state.most_offset.min(room - job.duration);
            work += job.duration;
            room = room.min(job.deadline - work);
            if job.open_predecessors > 0 {
                continue;
            }
            let (is_released, follows_twin) =
                (job.release <= now, contains(&self.twin_seen, job.first_twin as usize));
            if is_released {
                insert(&mut self.twin_seen, job.first_twin as usize);
            }
            let fits = state.least_offset.max(job.release - state.work) <= most_offset;
            let is_allowed = fits && !contains(asleep, index) && !contains(failed, index);
            if place == 0 && is_released {
                return is_allowed.then_some((index, most_offset));
            }
            if !is_allowed {
                continue;
            }
            if follows_twin && job.may_yield() {
                Technique::Twins.fired();
                continue;
            }
            if self.may_idle
                && !is_released
                && job.release >= *first_end.get_or_insert_with(|| self.first_end(now))
            {
                continue;
            }
            let is_planned = contains(&self.plan, index) || self.planned_cut.is_none();
            if is_planned && is_released {
                return Some((index, most_offset));
            }
            let preference = 2 * u8::from(is_released) + u8::from(is_planned);
            if best.is_none_or(|(best, _)| preference > best) {
                best = Some((preference, (index, most_offset)));
            }
        }
        best.map(|(_, child)| child)
    }

    /// The earliest moment by which some job can have both started, strictly, and ended.
    fn first_end(&self, now: Time) -> Time {
        let ready = members(&self.open).map(|job| &self.jobs[job]).filter(|job| job.open_predecessors == 0);
        ready.map(|job| now.max(job.release) + job.duration.max(1)).min().unwrap_or(FOREVER)
    }

    fn enter(&mut self, parent: State, index: usize, most_offset: Time) {
        let job = self.jobs[index];
        let (work, least_offset) =
            (parent.work + job.duration, parent.least_offset.max(job.release - parent.work));
        remove(&mut self.open, index);
        for &(_, later) in &self.arcs[job.successors.0 as usize..job.successors.1 as usize] {
            self.jobs[later as usize].open_predecessors -= 1;
        }
        if !contains(&self.plan, index) || least_offset > parent.least_offset {
            self.planned_cut = None;
        }
        let slack = job.deadline - work - if self.may_idle { least_offset } else { most_offset };
        let words = self.open.len();
        let parents = self.barred.len() - 2 * words;
        self.barred.resize(parents + 4 * words, 0);
        let (above, asleep) = self.barred[parents..].split_at_mut(2 * words);
        for sleeper in members(&above[..words]).filter(|&sleeper| self.jobs[sleeper].duration <= slack) {
            insert(asleep, sleeper);
        }
        let most_offset = if self.may_idle { self.most_offset_of_open_jobs(work) } else { most_offset };
        self.path.push(State {
            job: index,
            work,
            least_offset,
            most_offset,
            most_offset_at_entry: most_offset,
        });
        let is_finished = self.path.len() > self.jobs.len();
        if !is_finished
            && Technique::FailureTable.is_on()
            && self.failures.covers(&self.open, least_offset, most_offset)
        {
            Technique::FailureTable.fired();
            self.leave();
        }
    }

    /// Returns from a failed state, and bars its job in the parent.
    fn leave(&mut self) {
        let index = self.path.pop().map_or(0, |state| state.job);
        let Some(parent) = self.path.last_mut() else { return };
        let (job, words) = (self.jobs[index], self.open.len());
        insert(&mut self.open, index);
        for &(_, later) in &self.arcs[job.successors.0 as usize..job.successors.1 as usize] {
            self.jobs[later as usize].open_predecessors += 1;
        }
        self.planned_cut = None;
        self.barred.truncate(self.barred.len() - 2 * words);
        let parents = self.barred.len() - 2 * words;
        let (asleep, failed) = self.barred[parents..].split_at_mut(words);
        insert(failed, index);
        if members(&self.open).next() == Some(index) && (!self.may_idle || job.release <= parent.now()) {
            // It was the best child at every offset at which it is released.
            parent.most_offset = parent.most_offset.min(job.release - parent.work - 1);
        }
        if job.release <= parent.now() && Technique::Sleeping.is_on() {
            Technique::Sleeping.fired();
            insert(asleep, index);
            for other in members(&self.open).filter(|&other| other > index) {
                let twin = &self.jobs[other];
                let is_ready = twin.release <= parent.now() && twin.open_predecessors == 0;
                if twin.first_twin == job.first_twin && twin.may_yield() && is_ready {
                    insert(asleep, other);
                }
            }
        }
    }
}
