//! Refuses most moves in constant time.
//!
//! A move leaves a few stretches of the order intact and shifts each in time. The changeovers at the
//! joins are looked up, and the shift of a stretch is priced by the tangent of its cost, which lies
//! below the cost because tardiness and excess are convex. A move that passes is priced job by job
//! between its ends, and only then is it timed in full. Shifts are in working time, which with
//! closings is only a good guess; but a refusal loses nothing more than a chance.

use std::ops::Range;

use super::line::Line;
use super::moves::Move;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;

/// With closings, the end of a shifted job must be looked up, which pays only in a short stretch.
const LONGEST_LOOKED_UP: usize = 4;

pub(super) enum Verdict {
    TooDear,
    /// It must be timed in full. If `keeps_runs`, every run starts when it did.
    Open {
        keeps_runs: bool,
    },
}

/// A stretch in its new place.
#[derive(Clone, Copy, Default)]
struct Shifted {
    first: usize,
    after: usize,
    /// How much later its first job ends.
    shift: Time,
    /// How much more the changeover before it costs.
    join: f64,
}

impl Line {
    /// Whether a move may add no more than `allowed` to the cost. `steps` counts the work.
    #[inline]
    pub fn screen(&self, machine: &Machine, step: &Move, allowed: f64, steps: &mut usize) -> Verdict {
        let (moved, last) = (step.span(), self.last());
        // A run that may have no gap moves as a whole: a job that would wait delays all before it.
        let is_rigid = machine.has_rigid_runs();
        let before = &self.posts[moved.start - 1];
        if is_rigid && before.run != self.posts[moved.end.min(last)].run {
            return Verdict::Open { keeps_runs: false };
        }
        *steps += 35;
        let [ahead, middle, behind] = step.stretches();
        let is_last_run = !is_rigid || before.run == self.posts[last].run;
        let run_end = match is_last_run {
            true => last + 1,
            false => moved.end + self.posts[moved.end..].partition_point(|post| post.run == before.run),
        };
        let mut stretches = [Shifted::default(); 4];
        let (mut free, mut previous) = (self.clock[moved.start - 1], self.item(machine, moved.start - 1));
        for (stretch, range) in stretches.iter_mut().zip([ahead, middle, behind, moved.end..run_end]) {
            if range.is_empty() {
                continue;
            }
            let (item, last) = (self.item(machine, range.start), range.end - 1);
            let (changeover, price) = self.guide.changeover(machine, previous, item);
            let start = if is_rigid {
                free + changeover
            } else {
                machine.calendar.worked(item.release).max(free + changeover)
            };
            let shift = start - self.start(range.start);
            let old_price = self.guide.changeover(machine, self.item(machine, range.start - 1), item).1;
            *stretch = Shifted { first: range.start, after: range.end, shift, join: price - old_price };
            (free, previous) = (self.clock[last] + self.absorbed(range, shift), self.item(machine, last));
        }

        let delay = if is_rigid { self.delay_of_run(moved.start - 1, &stretches) } else { 0 };
        if delay > 0 && before.run == 0 {
            return Verdict::Open { keeps_runs: false };
        }
        let mut change = self.tangent((before.run as usize).max(1)..moved.start, delay);
        for stretch in stretches.iter().filter(|stretch| stretch.after > 0) {
            change += stretch.join + self.tangent(stretch.first..stretch.after, stretch.shift + delay);
        }
        // The short stretches move far, so their tangents are the worst and are replaced first.
        let is_ahead_shorter =
            stretches[0].after - stretches[0].first <= stretches[2].after - stretches[2].first;
        for index in if is_ahead_shorter { [0, 2, 1] } else { [2, 0, 1] } {
            if change > allowed {
                return Verdict::TooDear;
            }
            let Shifted { first, after, shift, .. } = stretches[index];
            if shift + delay != 0
                && after > first
                && (after - first <= LONGEST_LOOKED_UP || machine.calendar.is_always_open())
            {
                *steps += 10 + 3 * (after - first);
                change += self.excess_over_tangent(machine, first..after, shift + delay, allowed - change);
            }
        }
        if change > allowed {
            return Verdict::TooDear;
        }
        // While a pause is left, a job that had joined the run may now take it.
        let is_undisturbed = is_rigid && delay == 0 && before.pauses as usize == self.resumes.len();
        Verdict::Open { keeps_runs: is_undisturbed && is_last_run }
    }

    /// The least shift of the last job of a stretch whose first is shifted by `shift`.
    #[inline]
    fn absorbed(&self, stretch: Range<usize>, shift: Time) -> Time {
        if shift <= 0 {
            shift
        } else {
            (shift - (self.idle[stretch.end - 1] - self.idle[stretch.start])).max(0)
        }
    }

    #[inline]
    fn tangent(&self, stretch: Range<usize>, shift: Time) -> f64 {
        let slopes = if shift < 0 { &self.relief } else { &self.slope };
        (slopes[stretch.end - 1] - slopes[stretch.start - 1]) * self.absorbed(stretch, shift) as f64
    }

    /// How much more a shifted stretch costs than its tangent says; it may stop beyond `enough`.
    #[inline]
    fn excess_over_tangent(&self, machine: &Machine, stretch: Range<usize>, shift: Time, enough: f64) -> f64 {
        let (shift, mut excess) = (self.absorbed(stretch.clone(), shift), 0.0);
        let slopes = if shift < 0 { &self.relief } else { &self.slope };
        for position in stretch {
            let (job, end) = (self.order[position], self.posts[position].end);
            let tangent = (slopes[position] - slopes[position - 1]) * shift as f64;
            let shifted = match machine.calendar.is_always_open() {
                true => end + shift,
                false => machine.calendar.moment(self.clock[position] + shift - 1) + 1,
            };
            excess += self.guide.cost(job, shifted) - self.guide.cost(job, end) - tangent;
            if excess > enough {
                break;
            }
        }
        excess
    }

    /// How much later a run without gaps must start, given its last unmoved position and the stretches after that.
    #[inline]
    fn delay_of_run(&self, unmoved: usize, stretches: &[Shifted; 4]) -> Time {
        let mut delay = -self.slack_before[unmoved];
        if stretches[3].after > 0 {
            delay = delay.max(-stretches[3].shift - self.slack_after[stretches[3].first]);
        }
        for &Shifted { first, after, shift, .. } in &stretches[..3] {
            if after > first && -shift - self.slack_after[first] > delay {
                delay = self.slack[first..after].iter().fold(delay, |delay, slack| delay.max(-shift - slack));
            }
        }
        delay
    }
}
