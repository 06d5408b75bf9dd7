//! Mends an order from left to right, by solving a few jobs around each late one exactly.
//!
//! The rest of the order stays as it is, so independent conflicts cost their sum, and the size of
//! the problem costs one pass. A stretch that cannot be mended is widened, or joined by stretches
//! from elsewhere that may hold the durations it lacks; the jobs between then move as one. This
//! only ever finds schedules. The proofs come from testing the same stretch as a core.

mod regroup;
mod sweep;

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use self::regroup::Regroup;
use self::sweep::{Mark, Sweep};
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::cores::Cores;
use crate::search::auto::exact::Exact;
use crate::search::auto::meter::{Attempt, Guess, Halt, Meter, guess, if_decided};
use crate::search::auto::part::Part;
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::{FOREVER, Windows};

/// The positions freed on each side of a conflict. It doubles with each round.
const FIRST_RADIUS: usize = 3;
const MOST_ROUNDS: u32 = 24;
/// From this round on, an odd patience frees only a quarter as many of the settled jobs.
const FIRST_LOPSIDED_ROUND: u32 = 3;
/// A stretch gets this much for each job, doubled every second round, or else this part of what is left.
const STEPS_PER_JOB: u64 = 2000;
const STRETCHES_PER_BUDGET: u64 = 12;
/// Scattered stretches are tried from this round on, this many radii around, each for this much.
const FIRST_SCATTERED_ROUND: u32 = 2;
const SCATTERED_RADII: usize = 16;
const SCATTERED_STEPS: u64 = 30_000;
/// Mending one conflict can open another, so the count is capped.
const MOST_REPAIRS_PER_JOB: usize = 4;

/// What a repair works with besides its own memory.
pub(super) struct Tools<'a> {
    pub windows: &'a Windows,
    pub order: &'a mut [u32],
    pub exact: &'a mut Exact,
    pub cores: &'a mut Cores,
}

pub(super) struct Repair {
    sweep: Sweep,
    regroup: Regroup,
    /// The positions that are free to move, in order; the first and last bound the stretch.
    free: Vec<Range<usize>>,
    delaying_jobs: Vec<u32>,
    part: Part,
    random: Xoshiro256PlusPlus,
}

impl Default for Repair {
    fn default() -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(0);
        Self {
            sweep: Sweep::default(),
            regroup: Regroup::default(),
            free: Vec::new(),
            delaying_jobs: Vec::new(),
            part: Part::default(),
            random,
        }
    }
}

impl Repair {
    pub fn reseed(&mut self) {
        self.random = Xoshiro256PlusPlus::seed_from_u64(0);
    }

    /// The late jobs that the last call mended by delaying all that follows, in order.
    pub fn delaying_jobs(&self) -> &[u32] {
        &self.delaying_jobs
    }

    /// Mends Schrage's order, with `steps` for each conflict. Returns the job that stays late, if any.
    pub fn mend(
        &mut self,
        tools: &mut Tools,
        steps: u64,
        patience: u32,
        meter: &mut Meter,
    ) -> Attempt<Option<u32>> {
        let windows = tools.windows;
        self.sweep.begin(windows);
        self.delaying_jobs.clear();
        let budget = meter.left();
        let mut repairs_left = MOST_REPAIRS_PER_JOB * windows.len();
        while let Some(late) = self.sweep.next_late(windows, tools.order, meter)? {
            // That leaves no job late up to the end of its stretch, so it always gains ground.
            if Technique::Regroup.is_on()
                && let Some(first) = self.regroup.mend(windows, tools.order, late, &self.sweep, meter)?
            {
                Technique::Regroup.fired();
                self.sweep.return_to(first);
                continue;
            }
            repairs_left -= 1;
            // Giving up wastes the work so far, so a conflict may cost as much again.
            let steps = steps + (budget - meter.left());
            if repairs_left == 0
                || if_decided(self.resolve(tools, late, patience, &mut meter.share(steps)))?.is_none()
            {
                return Ok(Some(tools.order[late]));
            }
            self.sweep.return_to(self.free[0].start);
        }
        Ok(None)
    }

    /// Tries ever wider neighbourhoods. Only after `patience` of them may the jobs behind be delayed.
    fn resolve(&mut self, tools: &mut Tools, late: usize, patience: u32, meter: &mut Meter) -> Attempt {
        let (count, wanted) =
            (tools.order.len(), self.sweep.wanted_position(late, tools.windows, tools.order));
        for round in 0..MOST_ROUNDS {
            let radius = FIRST_RADIUS << round;
            // The jobs behind are settled, so those ahead are the cheaper ones to draw on.
            let behind =
                if round < FIRST_LOPSIDED_ROUND || patience.is_multiple_of(2) { radius } else { radius / 4 };
            let stretch = wanted.saturating_sub(behind)..count.min(late + 1 + radius);
            let may_delay = round >= patience;
            let steps = ((STEPS_PER_JOB * stretch.len() as u64) << (round / 2))
                .max(meter.left() / STRETCHES_PER_BUDGET);
            if stretch.len() < count || radius < count {
                self.free.clear();
                self.free.push(stretch.clone());
                if self.reorder(tools, late, may_delay, &mut meter.share(steps))?.is_some() {
                    Technique::Repair.fired();
                    return Ok(());
                }
                if Technique::SubsetCore.is_on() {
                    let jobs = &tools.order[stretch];
                    if_decided(tools.cores.test_subset(
                        tools.windows,
                        jobs,
                        tools.exact,
                        &mut meter.share(steps),
                    ))?;
                }
            }
            let scatters = round >= FIRST_SCATTERED_ROUND && Technique::ScatteredRepair.is_on();
            for _ in 0..u32::from(scatters) << round {
                self.scatter(wanted..late + 1, count, SCATTERED_RADII * radius);
                if self
                    .reorder(tools, late, round > patience + 1, &mut meter.share(SCATTERED_STEPS))?
                    .is_some()
                {
                    Technique::ScatteredRepair.fired();
                    return Ok(());
                }
                meter.spend(1)?;
            }
            meter.spend(1)?;
        }
        Err(Halt::Undecided)
    }

    /// Frees the conflict and a few short stretches within `reach` of it.
    fn scatter(&mut self, conflict: Range<usize>, count: usize, reach: usize) {
        self.free.clear();
        let mut around = |centre: Range<usize>, random: &mut Xoshiro256PlusPlus| {
            let (before, after) = (random.random_range(1..=6u32), random.random_range(0..=4u32));
            self.free
                .push(centre.start.saturating_sub(before as usize)..count.min(centre.end + after as usize));
        };
        around(conflict.clone(), &mut self.random);
        let nearby = conflict.start.saturating_sub(reach) as u32..count.min(conflict.end + reach) as u32;
        for _ in 0..self.random.random_range(1..=3u32) {
            let centre = self.random.random_range(nearby.clone()) as usize;
            around(centre..centre + 1, &mut self.random);
        }
    }

    /// Solves the free positions exactly, and writes a success back into the order. That the other jobs
    /// stay where they are is only a guess.
    fn reorder(&mut self, tools: &mut Tools, late: usize, may_delay: bool, meter: &mut Meter) -> Guess<()> {
        self.free.sort_unstable_by_key(|range| (range.start, range.end));
        let first = self.free[0].start;
        let mark = self.sweep.mark_before(first, tools.windows, tools.order);
        let old_end = self.build_part(tools, mark, late);
        let mut floor = old_end;
        let part = &mut self.part.windows;
        let found = meter.spend(2 * part.len()).and_then(|()| {
            if may_delay {
                tools.exact.finish_soonest(part, &mut floor, meter)
            } else {
                part.lower_end(floor);
                tools.exact.decide(part, meter)
            }
        });
        let Some(order) = guess(found)? else { return Ok(None) };
        if part.end_of(order) > old_end {
            self.delaying_jobs.push(tools.order[late]);
        }
        if part.mode() == Mode::NoIdle {
            self.sweep.raise_start(part.end_of(order) - part.work() - mark.work);
        }
        let jobs = order.iter().flat_map(|&job| self.part.run(job));
        tools.order[first..].iter_mut().zip(jobs).for_each(|(place, &job)| *place = job);
        Ok(Some(()))
    }

    /// Builds the problem of the stretch, which begins at `mark`, and returns the time at which the stretch now ends.
    fn build_part(&mut self, tools: &Tools, mark: Mark, late: usize) -> Time {
        let (windows, order) = (tools.windows, &*tools.order);
        let (mut now, mut work) = (self.sweep.time_at(mark), mark.work);
        self.part.reset(windows.mode(), now, windows.end());
        let mut position = self.free[0].start;
        for range in &self.free {
            while position < range.end {
                let run = &order[position..range.start.max(position + 1)];
                let run_start = now.max(windows.release(run[0]));
                let (mut advance, mut delay) = (FOREVER, FOREVER);
                for &job in run {
                    now = now.max(windows.release(job));
                    advance = advance.min(now - windows.release(job));
                    now += windows.duration(job);
                    work += windows.duration(job);
                    // Later conflicts are left for later.
                    let slack = windows.deadline(job) - now;
                    delay = delay.min(if slack < 0 && position > late {
                        windows.longest_duration()
                    } else {
                        slack
                    });
                    position += 1;
                }
                self.part.push(run, run_start - advance, now - run_start, now + delay);
            }
        }
        self.part.finish(windows);
        let most_offset =
            if windows.mode() == Mode::NoIdle { mark.most_offset } else { windows.end() - windows.work() };
        self.part.windows.lower_end(most_offset + work);
        now
    }
}
