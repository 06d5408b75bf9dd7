//! Prices and makes a move, which lays some pieces of a [`Strip`] end to end in a new order.
//!
//! Each piece keeps its order and shifts in time. The price of time refuses most moves in O(1) a
//! piece; the rest are priced exactly, a vector of jobs at a time.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::strip::{FORBIDDEN, Pieces, Scratch, Strip};
use crate::search::planner::local::lanes::{LANE_NUMBERS, LANES, rise};

/// What shifting some jobs costs, and how far the last of them shifts.
#[derive(Clone, Copy)]
struct Shifted {
    cost: f32,
    onward: f32,
}

pub(super) struct Mover {
    level: Level,
    /// How much later the machine is ready for each piece, and for the jobs after them.
    shifts: Vec<f32>,
    scratch: Scratch,
    /// The share of what a move's delay costs the jobs after it that is reckoned at the price of time instead.
    /// It is below 1, so that no deadline is missed.
    pub lenience: f32,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Mover {
    pub fn new() -> Self {
        Self { level: Level::new(), shifts: Vec::new(), scratch: Default::default(), lenience: 0.0, work: 0 }
    }

    /// Makes the move if it keeps the rules and adds no more than `allowed` to the cost, leniently reckoned.
    #[inline]
    pub fn attempt(&mut self, strip: &mut Strip, pieces: &Pieces, allowed: f32) -> bool {
        dispatch!(self.level, simd => self.attempt_with(simd, strip, pieces, allowed))
    }

    /// Starts the whole strip later by `delay`, if that lowers the cost.
    pub fn attempt_delay(&mut self, strip: &mut Strip, delay: f32) {
        let all = 1..strip.last + 1;
        self.work += all.len() / 2;
        dispatch!(self.level, simd => if strip.shift::<_, false>(simd, all.clone(), delay).cost < 0.0 {
            strip.shift::<_, true>(simd, all, delay);
            strip.lateness[0] += delay;
        });
    }

    #[inline(always)]
    fn attempt_with<S: Simd>(&mut self, simd: S, strip: &mut Strip, pieces: &Pieces, allowed: f32) -> bool {
        let span =
            pieces.iter().fold(pieces[0].clone(), |all, one| all.start.min(one.start)..all.end.max(one.end));
        let (tail, mut cost) = (span.end..strip.last + 1, 0.0);
        let tail_price = strip.price[tail.start] - strip.thrift;
        for longest_timed in [LANES + 1, usize::MAX] {
            let Some(own) = self.price(simd, strip, pieces, &span, longest_timed) else { return false };
            if own + self.shifts[pieces.len()] * tail_price > allowed {
                return false;
            }
            cost = own;
            if pieces.iter().all(|piece| piece.len() <= longest_timed) {
                break;
            }
        }
        let last_shift = self.shifts[pieces.len()];
        self.work += if last_shift == 0.0 { 0 } else { tail.len() / 4 };
        let later = strip.shift::<_, false>(simd, tail.clone(), last_shift).cost;
        let lenience = if last_shift > 0.0 { self.lenience } else { 0.0 };
        let reckoned = (1.0 - lenience) * later + lenience * last_shift * tail_price.max(0.0);
        if cost + reckoned > allowed || (strip.has_precedences() && !self.keeps_precedences(strip, pieces)) {
            return false;
        }
        let expected = cfg!(debug_assertions)
            .then(|| strip.audited_cost().map(|old| (old, old + f64::from(cost + later))));
        for (piece, &shift) in pieces.iter().chain([&tail]).zip(&self.shifts) {
            strip.shift::<_, true>(simd, piece.clone(), shift);
        }
        self.work += 200 + span.len() + if last_shift == 0.0 { 0 } else { tail.len() / 3 };
        strip.rearrange(pieces, span.start, &mut self.scratch);
        debug_assert!(
            expected
                .flatten()
                .zip(strip.audited_cost())
                .is_some_and(|((old, expected), new)| { (new - expected).abs() <= 1e-4 * (1.0 + old + new) })
        );
        true
    }

    /// The change in the pieces' own cost; `None` if a succession is forbidden. Beyond its first job,
    /// a piece of more than `longest_timed` jobs is only estimated.
    #[inline(always)]
    fn price<S: Simd>(
        &mut self,
        simd: S,
        strip: &mut Strip,
        pieces: &Pieces,
        span: &Range<usize>,
        longest_timed: usize,
    ) -> Option<f32> {
        let (mut previous, mut free, mut cost) = (span.start - 1, strip.end(span.start - 1), 0.0);
        self.shifts.clear();
        for piece in pieces {
            let (shift, rest) = (strip.shift_after(previous, free, piece.start)?, piece.start + 1..piece.end);
            let first = strip.shift_one::<false>(piece.start, shift);
            let rest = if rest.is_empty() || piece.len() > longest_timed {
                Shifted { cost: first.onward * (strip.price[rest.start] - strip.price[rest.end]), ..first }
            } else {
                self.work += 20 + rest.len() / 4;
                strip.shift::<_, false>(simd, rest, first.onward)
            };
            self.work += 30;
            self.shifts.push(shift);
            (previous, cost) = (piece.end - 1, cost + first.cost + rest.cost);
            free = strip.end(previous) + rest.onward;
        }
        self.shifts.push(strip.shift_after(previous, free, span.end)?);
        Some(if strip.thrift > 0.0 {
            cost + strip.thrift * strip.added_changeover(pieces, span)
        } else {
            cost
        })
    }

    /// Two jobs that change their order lie in different pieces, so pieces that keep their order among
    /// themselves need not be looked at: all but the single jobs if those do, or else the longest.
    fn keeps_precedences(&mut self, strip: &Strip, pieces: &Pieces) -> bool {
        let longest = (0..pieces.len()).max_by_key(|&rank| pieces[rank].len());
        let rows_stay = pieces.iter().filter(|piece| piece.len() > 1).is_sorted_by_key(|piece| piece.start);
        let stays = |rank: usize| if rows_stay { pieces[rank].len() > 1 } else { Some(rank) == longest };
        let lies_in = |pieces: &[Range<usize>], at: usize| pieces.iter().any(|piece| piece.contains(&at));
        (0..pieces.len()).filter(|&rank| !stays(rank)).all(|rank| {
            pieces[rank].clone().all(|position| {
                self.work += 8;
                !strip.predecessors(position).any(|earlier| lies_in(&pieces[rank + 1..], earlier))
                    && !strip.successors(position).any(|later| lies_in(&pieces[..rank], later))
            })
        })
    }
}

impl Strip {
    #[inline(always)]
    fn added_changeover(&self, pieces: &Pieces, span: &Range<usize>) -> f32 {
        let lasts = [span.start - 1].into_iter().chain(pieces.iter().map(|piece| piece.end - 1));
        let firsts = pieces.iter().map(|piece| piece.start).chain([span.end]);
        lasts.zip(firsts).map(|(last, first)| self.join(last, first) - self.join(first - 1, first)).sum()
    }

    /// How much later the machine is ready for the job at `position` if it follows one that ends at `free`.
    #[inline(always)]
    fn shift_after(&self, previous: usize, free: f32, position: usize) -> Option<f32> {
        let join = self.join(previous, position);
        (join < FORBIDDEN).then_some(free + join - (self.slack[position] + self.order(position).release))
    }

    /// Prices a shift and, if `MAKES`, makes it.
    /// Whole vectors shift alike, up to a job that waits, would wait, misses its deadline or would.
    #[inline(always)]
    fn shift<S: Simd, const MAKES: bool>(&mut self, simd: S, jobs: Range<usize>, mut shift: f32) -> Shifted {
        let load = |column: &[f32], at: usize| f32x16::from_slice(simd, &column[at..at + LANES]);
        let (mut at, mut costs, mut cost) = (jobs.start, f32x16::splat(simd, 0.0), 0.0);
        while at < jobs.end && shift != 0.0 && cost < f32::INFINITY {
            let (lateness, room, slack) =
                (load(&self.lateness, at), load(&self.room, at), load(&self.slack, at));
            let obstacles = (slack.simd_lt((-shift).max(0.0)) | room.simd_lt(shift.max(0.0))).to_bitmask();
            let is_clear = obstacles == 0 && at + LANES <= jobs.end;
            let (mut alike, mut by) = (LANES, f32x16::splat(simd, shift));
            if !is_clear {
                alike = (obstacles.trailing_zeros() as usize).min(jobs.end - at);
                by = load(&LANE_NUMBERS, 0).simd_lt(alike as f32).select(by, f32x16::splat(simd, 0.0));
            }
            if MAKES {
                (lateness + by).store_slice(&mut self.lateness[at..at + LANES]);
                (room - by).store_slice(&mut self.room[at..at + LANES]);
                (slack + by).store_slice(&mut self.slack[at..at + LANES]);
            } else {
                let late = rise(lateness, by, 0.0..self.cap);
                let nearly_late = rise(lateness, by, -self.typical.job..0.0);
                costs += load(&self.weight, at) * (late + nearly_late * self.caution);
            }
            at += alike;
            if !is_clear && at < jobs.end {
                let one = self.shift_one::<MAKES>(at, shift);
                (at, cost, shift) = (at + 1, cost + one.cost, one.onward);
            }
        }
        Shifted { cost: cost + costs.reduce_sum(), onward: shift }
    }

    #[inline(always)]
    fn shift_one<const MAKES: bool>(&mut self, at: usize, shift: f32) -> Shifted {
        let (lateness, slack) = (self.lateness[at], self.slack[at]);
        let onward = (slack + shift).max(0.0) - slack.max(0.0);
        let cost = self.weight[at] * (self.tariff(lateness + onward) - self.tariff(lateness))
            + self.fine_for(at, onward);
        if MAKES {
            (self.lateness[at], self.slack[at]) = (lateness + onward, slack + shift);
            self.room[at] -= onward;
        }
        Shifted { cost: cost + self.wait_price * (onward - shift), onward }
    }
}
