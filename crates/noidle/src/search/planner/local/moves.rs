//! The one kind of move, an exchange of two blocks of jobs, and how moves are drawn.
//!
//! Blocks that touch make an insertion, and blocks of one job a swap. Distances are spread evenly
//! over their orders of magnitude. With changeovers, blocks and places often follow the families,
//! since a run of one family is seldom worth breaking.

use std::ops::Range;

use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;

use super::joins::LONGEST_SCAN;
use super::line::Line;
use super::recipe::Scales;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;

/// Exchanges two blocks of positions. `early` ends no later than `late` starts.
#[derive(Clone, Debug)]
pub(super) struct Move {
    early: Range<usize>,
    late: Range<usize>,
}

/// Small random numbers, cut from one large one.
pub(super) struct Bits(pub u64);

impl Bits {
    #[inline]
    pub fn take(&mut self, count: u32) -> usize {
        let taken = self.0 & ((1 << count) - 1);
        self.0 >>= count;
        taken as usize
    }

    /// Nearly even if `count` is far below 4096.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        self.finely_below(count, 12)
    }

    /// Uses up so many bits.
    #[inline]
    pub fn finely_below(&mut self, count: usize, bits: u32) -> usize {
        ((self.take(bits) as u64 * count as u64) >> bits) as usize
    }

    /// From 1 to `most`, with each power of two about as likely as the next.
    #[inline]
    pub fn spread(&mut self, most: usize) -> usize {
        let magnitude = (self.take(6) * (most.ilog2() as usize + 1)) >> 6;
        1 + self.below(most.min(2 << magnitude))
    }
}

impl Move {
    /// The positions whose jobs change.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.early.start..self.late.end
    }

    /// The old positions of the jobs of the span, in their new order.
    #[inline]
    pub fn stretches(&self) -> [Range<usize>; 3] {
        [self.late.clone(), self.early.end..self.late.start, self.early.clone()]
    }

    /// Draws a move between the positions `at` and `other`; `None` if the draw falls off the line.
    #[inline]
    pub fn draw(
        line: &Line,
        machine: &Machine,
        scales: Scales,
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<Self> {
        let (mut bits, mut more) = (Bits(random.next_u64()), Bits(random.next_u64()));
        let last = line.last();
        let at = 1 + bits.finely_below(last, 32);
        if line.guide.prices.late_job > 0.0
            && line.posts[at].end > line.item(machine, at).due
            && more.take(2) > 0
        {
            return Self::rescue(line, machine, at, more);
        }
        let (distance, is_forward) = (bits.spread(last), bits.take(1) == 0);
        let other = if is_forward { at + distance } else { at.wrapping_sub(distance) };
        if !(1..=last).contains(&other) {
            return None;
        }
        let run = |position: usize| line.family_run(machine, position);
        let up_to = |position: usize, length: usize| position..(position + length).min(last + 1);
        let beside = |block: Range<usize>| if is_forward { block.end } else { block.start };
        if machine.has_changeovers && more.take(2) == 0 {
            return Self::guided(line, machine, scales, (at, other), more);
        }
        // The first eight kinds know nothing of families.
        match bits.take(if machine.has_changeovers { 4 } else { 3 }) {
            0..=2 => Self::insertion(at..at + 1, beside(other..other + 1)),
            3..=5 => Self::exchange(at..at + 1, other..other + 1),
            6 => Self::exchange(up_to(at, 1 + more.take(1)), up_to(other, 1 + more.spread(2))),
            7..=9 => Self::insertion(up_to(at, 1 + more.spread(last.min(32))), beside(other..other + 1)),
            // Whole runs of a family: one, two that change places, or several in a row.
            10 | 11 => Self::insertion(run(at), beside(run(other))),
            12 => Self::exchange(run(at), run(other)),
            13 => Self::insertion(
                run(at).start..run(up_to(at, more.spread(last.min(32))).end - 1).end,
                beside(run(other)),
            ),
            // The head or tail of a run, usually to the next job of its family.
            _ => {
                let block = if more.take(1) == 0 { at..run(at).end } else { run(at).start..at + 1 };
                let family = line.item(machine, at).family;
                let is_kin = |position: &usize| line.item(machine, *position).family == family;
                let kin = match is_forward {
                    true => (other.max(block.end)..=last).take(LONGEST_SCAN).find(is_kin),
                    false => (1..=other.min(block.start - 1)).rev().take(LONGEST_SCAN).find(is_kin),
                };
                match kin.filter(|_| more.take(2) > 0) {
                    Some(kin) => Self::insertion(block, kin + usize::from(!is_forward)),
                    None => Self::insertion(block, beside(run(other))),
                }
            }
        }
    }

    /// Moves a late job to a place before it is due, usually beside its family.
    #[inline]
    fn rescue(line: &Line, machine: &Machine, at: usize, mut bits: Bits) -> Option<Self> {
        let item = line.item(machine, at);
        let latest = line.posts[..at].partition_point(|post| post.end <= item.due - item.duration);
        let place = (latest + 1).checked_sub(bits.spread(2 * LONGEST_SCAN)).filter(|&place| place > 0)?;
        let is_kin = |position: &usize| line.item(machine, *position).family == item.family;
        let kin = (1..=place).rev().take(LONGEST_SCAN).find(is_kin).filter(|_| bits.take(2) > 0);
        Self::insertion(at..at + 1, kin.unwrap_or(place))
    }

    /// Takes out a block where that adds little changeover, and puts it in at the first place from
    /// `other` on where the whole move adds little.
    #[inline]
    fn guided(
        line: &Line,
        machine: &Machine,
        scales: Scales,
        (at, other): (usize, usize),
        mut bits: Bits,
    ) -> Option<Self> {
        let allowed =
            (2.0 * scales.changeover * (bits.take(6) as f64 / 64.0).powi(2)) as Time + line.paid(at);
        let closing = |after: usize| line.join(machine, at - 1, after) - line.paid(after);
        let mut after = (at + bits.spread(16)).min(line.order.len());
        while after < line.order.len().min(at + LONGEST_SCAN) && closing(after) > allowed - line.paid(at) / 2
        {
            after += 1;
        }
        let first = if other > at { after + other - at } else { other };
        let places = first..(first + LONGEST_SCAN).min(line.order.len() + 1);
        Self::insertion(at..after, line.cheap_place(machine, &(at..after), places, allowed - closing(after))?)
    }

    /// Moves a block to just before the job that is now at `place`.
    #[inline]
    pub fn insertion(block: Range<usize>, place: usize) -> Option<Self> {
        if place > block.end {
            Some(Self { late: block.end..place, early: block })
        } else {
            (place < block.start).then_some(Self { early: place..block.start, late: block })
        }
    }

    #[inline]
    pub fn exchange(one: Range<usize>, other: Range<usize>) -> Option<Self> {
        let (early, late) = if one.start < other.start { (one, other) } else { (other, one) };
        (early.end <= late.start).then_some(Self { early, late })
    }

    /// `places` has the position of each job in the order.
    #[inline]
    pub fn keeps_precedences(&self, order: &[u32], places: &[u32], machine: &Machine) -> bool {
        let is_clear = |jobs: &[u32], passed: Range<usize>| {
            jobs.iter().all(|&job| !passed.contains(&(places[job as usize] as usize)))
        };
        let (precedences, Self { early, late }) = (&machine.precedences, self);
        precedences.is_empty()
            || (order[early.clone()]
                .iter()
                .all(|&job| is_clear(precedences.successors(job as usize), early.end..late.end))
                && order[late.clone()]
                    .iter()
                    .all(|&job| is_clear(precedences.predecessors(job as usize), early.start..late.start)))
    }

    /// Changes the order, but not the posts.
    #[inline]
    pub fn apply(&self, line: &mut Line) {
        let mut next = self.early.start;
        for stretch in self.stretches() {
            for post in &line.posts[stretch] {
                line.order[next] = post.job;
                next += 1;
            }
        }
    }

    #[inline]
    pub fn undo(&self, line: &mut Line) {
        for position in self.span() {
            line.order[position] = line.posts[position].job;
        }
    }
}
