//! Mends an order from left to right, by solving a few jobs around each late one exactly.
//!
//! The rest of the order stays as it is, so independent conflicts cost their sum, and the size of
//! the problem costs one pass. A stretch that cannot be mended is widened. This only ever finds
//! schedules. The proofs come from testing the same stretch as a core.

mod regroup;
mod sweep;

use std::ops::Range;

use self::regroup::Regroup;
use self::sweep::{Mark, Sweep};
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::cores::Cores;
use crate::search::auto::exact::Exact;
use crate::search::auto::meter::{Attempt, Guess, Halt, Meter, guess, if_decided};
use crate::search::auto::part::Part;
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::Windows;

/// The positions freed on each side of a conflict. It doubles with each round.
const FIRST_RADIUS: usize = 3;
const MOST_ROUNDS: u32 = 24;
/// From this round on, an odd patience frees only a quarter as many of the settled jobs.
const FIRST_LOPSIDED_ROUND: u32 = 3;
/// A stretch gets this much for each job, doubled every second round, or else this part of what is left.
const STEPS_PER_JOB: u64 = 2000;
const STRETCHES_PER_BUDGET: u64 = 12;
/// Mending one conflict can open another, so the count is capped.
const MOST_REPAIRS_PER_JOB: usize = 4;

/// What a repair works with besides its own memory.
pub(super) struct Tools<'a> {
    pub windows: &'a Windows,
    pub order: &'a mut [u32],
    pub exact: &'a mut Exact,
    pub cores: &'a mut Cores,
}

#[derive(Default)]
pub(super) struct Repair {
    sweep: Sweep,
    regroup: Regroup,
    delaying_jobs: Vec<u32>,
    part: Part,
}

impl Repair {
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
            let first = match repairs_left {
                0 => None,
                _ => if_decided(self.resolve(tools, late, patience, &mut meter.share(steps)))?,
            };
            let Some(first) = first else { return Ok(Some(tools.order[late])) };
            self.sweep.return_to(first);
        }
        Ok(None)
    }

    /// Tries ever wider neighbourhoods. Only after `patience` of them may the jobs behind be delayed.
    /// Returns the first position that has changed.
    fn resolve(
        &mut self,
        tools: &mut Tools,
        late: usize,
        patience: u32,
        meter: &mut Meter,
    ) -> Attempt<usize> {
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
                if self.reorder(tools, stretch.clone(), late, may_delay, &mut meter.share(steps))?.is_some() {
                    Technique::Repair.fired();
                    return Ok(stretch.start);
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
            meter.spend(1)?;
        }
        Err(Halt::Undecided)
    }

    /// Solves a stretch exactly, and writes a success back into the order. That the other jobs
    /// stay where they are is only a guess.
    fn reorder(
        &mut self,
        tools: &mut Tools,
        stretch: Range<usize>,
        late: usize,
        may_delay: bool,
        meter: &mut Meter,
    ) -> Guess<()> {
        let first = stretch.start;
        let mark = self.sweep.mark_before(first, tools.windows, tools.order);
        let old_end = self.build_part(tools, stretch, mark, late);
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
        tools.order[first..].iter_mut().zip(order).for_each(|(place, &job)| *place = self.part.member(job));
        Ok(Some(()))
    }

    /// Builds the problem of the stretch, which begins at `mark`, and returns the time at which the stretch now ends.
    fn build_part(&mut self, tools: &Tools, stretch: Range<usize>, mark: Mark, late: usize) -> Time {
        let (windows, order) = (tools.windows, &*tools.order);
        let (mut now, mut work) = (self.sweep.time_at(mark), mark.work);
        self.part.reset(windows.mode(), now, windows.end());
        for position in stretch {
            let job = order[position];
            now = now.max(windows.release(job)) + windows.duration(job);
            work += windows.duration(job);
            // Later conflicts are left for later.
            let is_excused = position > late && now > windows.deadline(job);
            let deadline = if is_excused { now + windows.longest_duration() } else { windows.deadline(job) };
            self.part.push(job, windows.release(job), windows.duration(job), deadline);
        }
        self.part.finish(windows);
        let most_offset =
            if windows.mode() == Mode::NoIdle { mark.most_offset } else { windows.end() - windows.work() };
        self.part.windows.lower_end(most_offset + work);
        now
    }
}
