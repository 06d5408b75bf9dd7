//! The moves on a [`Board`]: some jobs of one shift change places with some of another, or of the same.

use std::ops::Range;

use super::board::{Board, Place};
use super::broker::Broker;
use crate::search::planner::local::moves::Bits;
use crate::search::planner::machine::Machine;

/// Partners in one shift gain little, so only one pair in 2 to this power is tried.
const NEGLECT: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Swap,
    /// The job goes beside its partner.
    Join,
    /// And another job of that shift takes its place.
    Displace,
    /// It goes with the next job, for one or two.
    Pair,
    /// Its batch goes before or after the partner's, or in place of it.
    Batch,
    /// The first or the last job of its shift goes over the closing.
    Spill,
    /// It moves within its shift, alone or with its batch.
    Within,
}

const URN: [Kind; 8] =
    [Kind::Swap, Kind::Swap, Kind::Join, Kind::Displace, Kind::Pair, Kind::Batch, Kind::Spill, Kind::Within];

/// Two shifts with their new jobs. If they are one, the second list is empty.
#[derive(Default)]
pub(super) struct Trade {
    pub shifts: [usize; 2],
    pub jobs: [Vec<u32>; 2],
}

impl Trade {
    /// Becomes a random trade of this job. `None` if that would change nothing, or is out of the question.
    #[inline]
    pub fn draw(
        &mut self,
        machine: &Machine,
        board: &Board,
        broker: &Broker,
        job: usize,
        mut bits: Bits,
    ) -> Option<()> {
        let place = |job: usize| {
            let Place { shift, position } = board.places[job];
            (shift as usize, position as usize)
        };
        let (kind, (own, at)) = (URN[bits.take(3)], place(job));
        let count = board.shifts[own].jobs.len();
        let (other, there) = match kind {
            Kind::Spill if bits.take(1) == 0 => {
                let next = (own + 1 < board.shifts.len()).then_some(own + 1)?;
                return self.exchange(board, (own, count - 1..count), (next, 0..0));
            }
            Kind::Spill => {
                let after = board.shifts[own.checked_sub(1)?].jobs.len();
                return self.exchange(board, (own, 0..1), (own - 1, after..after));
            }
            Kind::Within => (own, bits.below(count + 1)),
            _ => place(broker.partner(board, job, &mut bits)?),
        };
        if other == own && kind != Kind::Within && bits.take(NEGLECT) > 0 {
            return None;
        }
        let others = board.shifts[other].jobs.len();
        let batch = |shift: usize, at: usize| batch_around(machine, &board.shifts[shift].jobs, at);
        let (given, taken) = match kind {
            Kind::Displace if other != own => {
                return self.displace(board, (own, at), (other, there), bits.below(others));
            }
            Kind::Swap | Kind::Displace | Kind::Spill => (at..at + 1, there..there + 1),
            Kind::Join => {
                let gap = there + bits.take(1);
                (at..at + 1, gap..gap)
            }
            Kind::Batch if machine.has_changeovers => {
                let Range { start, end } = batch(other, there);
                (batch(own, at), [start..start, end..end, start..end][bits.below(3)].clone())
            }
            Kind::Pair | Kind::Batch => (at..count.min(at + 2), there..others.min(there + 1 + bits.take(1))),
            Kind::Within if machine.has_changeovers && bits.take(1) == 0 => (batch(own, at), there..there),
            Kind::Within => (at..at + 1, there..there),
        };
        self.exchange(board, (own, given), (other, taken))
    }

    /// Of two blocks, each in a shift. One may be empty.
    #[inline]
    fn exchange(
        &mut self,
        board: &Board,
        (own, given): (usize, Range<usize>),
        (other, taken): (usize, Range<usize>),
    ) -> Option<()> {
        let (ours, theirs) = (&board.shifts[own].jobs, &board.shifts[other].jobs);
        if own == other {
            let is_first = (given.start, given.end) < (taken.start, taken.end);
            let (early, late) = if is_first { (given, taken) } else { (taken, given) };
            let least_gap = usize::from(early.is_empty() || late.is_empty());
            let between = ours.get(early.end..late.start).filter(|between| between.len() >= least_gap)?;
            let (before, after) = (&ours[..early.start], &ours[late.end..]);
            self.set([own; 2], &[before, &ours[late], between, &ours[early], after], &[]);
            return Some(());
        }
        let (leaving, coming) = (&ours[given.clone()], &theirs[taken.clone()]);
        (are_released(board, leaving, other) && are_released(board, coming, own)).then(|| {
            let our_parts = [&ours[..given.start], coming, &ours[given.end..]];
            self.set([own, other], &our_parts, &[&theirs[..taken.start], leaving, &theirs[taken.end..]]);
        })
    }

    /// A job goes after the one `there` in another shift, and takes the place of the one that is `ousted` from it.
    #[inline]
    fn displace(
        &mut self,
        board: &Board,
        (own, at): (usize, usize),
        (other, there): (usize, usize),
        ousted: usize,
    ) -> Option<()> {
        self.exchange(board, (own, at..at + 1), (other, ousted..ousted + 1))?;
        match ousted <= there {
            true => self.jobs[1][ousted..=there].rotate_left(1),
            false => self.jobs[1][there + 1..=ousted].rotate_right(1),
        }
        Some(())
    }

    #[inline(always)]
    fn set(&mut self, shifts: [usize; 2], ours: &[&[u32]], theirs: &[&[u32]]) {
        self.shifts = shifts;
        for (jobs, parts) in self.jobs.iter_mut().zip([ours, theirs]) {
            jobs.clear();
            parts.iter().for_each(|part| jobs.extend_from_slice(part));
        }
    }

    /// Each shift that it changes, with its new jobs.
    #[inline]
    pub fn parts(&self) -> impl Iterator<Item = (usize, &[u32])> {
        let count = 1 + usize::from(self.shifts[0] != self.shifts[1]);
        self.shifts.into_iter().zip(self.jobs.iter().map(Vec::as_slice)).take(count)
    }
}

#[inline]
fn are_released(board: &Board, jobs: &[u32], shift: usize) -> bool {
    jobs.iter().all(|&job| board.terms.items[job as usize].release < board.shifts[shift].closes)
}

/// The row of one family around this position.
#[inline]
fn batch_around(machine: &Machine, jobs: &[u32], at: usize) -> Range<usize> {
    let is_kin = |job: &&u32| machine.items[**job as usize].family == machine.items[jobs[at] as usize].family;
    at - jobs[..at].iter().rev().take_while(is_kin).count()..at + jobs[at..].iter().take_while(is_kin).count()
}
