//! The random moves of a sweep. Each is returned only if it costs no more than is allowed.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::reel::Reel;
use super::springs::Spring;
use super::window::{WIDTH, Window};
use crate::model::job::Time;
use crate::search::planner::local::moves::{Bits, Move};
use crate::search::planner::machine::Machine;

/// How far a swap looks for a job of the same family, and how many jobs share a bulge.
pub(super) const NEARBY: usize = 16;
/// Half of the far swaps fetch one of so many jobs that fall due next.
const FETCHED: usize = 32;
/// The share of a spring's stiffness with which a bulge is resisted.
const BULGES_STIFFNESS: f64 = 0.6;
/// A pause moves by at most so many jobs.
const PAUSES_REACH: usize = 8;
/// Of 256 scans, so many are for one job. The others' blocks have up to so many more.
const SINGLES: usize = 170;
const MORE_JOBS: usize = 4;
/// Of the places that a scan finds, so many are priced exactly.
const TRIES: usize = 3;

pub(super) struct Scene<'a> {
    pub machine: &'a Machine,
    pub reel: &'a Reel,
    pub window: &'a Window,
    pub springs: &'a [Spring],
}

impl Scene<'_> {
    /// An insertion, a swap or an exchange of blocks that touch, within the window.
    #[inline(always)]
    pub fn near_move<S: Simd>(&self, simd: S, bits: Bits, allowed: f32) -> Option<Move> {
        let step = any_move(self.window.movable(self.reel), bits)?;
        self.costs_at_most(simd, &step, allowed).then_some(step)
    }

    /// The move of a short block to one of the places that suit it.
    #[inline(always)]
    pub fn scanned_move<S: Simd>(&self, simd: S, mut bits: Bits, allowed: f32) -> Option<Move> {
        let movable = self.window.movable(self.reel);
        let length = if bits.take(8) < SINGLES { 1 } else { 1 + bits.spread(MORE_JOBS) };
        let start = movable.start + bits.finely_below(movable.len().checked_sub(length)? + 1, 8);
        let turn = bits.take(5) as u32;
        let mut places = (self.likely_places(simd, start..start + length, allowed) as u32).rotate_right(turn);
        for _ in 0..TRIES {
            (places != 0).then_some(())?;
            let lane = (places.trailing_zeros() + turn) as usize % WIDTH;
            let step = Move::insertion(start..start + length, movable.start + lane)?;
            if self.costs_at_most(simd, &step, allowed) {
                return Some(step);
            }
            places &= places - 1;
        }
        None
    }

    #[inline(always)]
    fn costs_at_most<S: Simd>(&self, simd: S, step: &Move, allowed: f32) -> bool {
        let ([late, middle, early], [first, second, third, rest]) =
            (step.stretches(), self.reel.shifts(self.machine, step));
        let shifts = [(early.start, third), (middle.start, second), (late.start, first), (late.end, rest)];
        let allowed = allowed - self.rise_beyond(rest);
        let least = self.window.least_rise(middle, second)
            + self.window.least_rise(late.end..self.window.last() + 1, rest)
            + self.least_rise_of_block(early, third)
            + self.least_rise_of_block(late, first);
        least <= allowed && self.window.rise(simd, shifts) <= allowed
    }

    /// A swap with a job beyond the window, and how much longer it makes the plan there. `bulges` has that of the
    /// earlier swaps, and `falling_due` the jobs that are due after the window begins, the soonest first.
    #[inline(always)]
    pub fn far_swap<S: Simd>(
        &self,
        simd: S,
        (bulges, falling_due): (&[Time], &[u32]),
        bits: Bits,
        allowed: f32,
    ) -> Option<(Move, Time)> {
        let (Self { reel, window, .. }, (near, far)) = (self, self.far_pair(falling_due, bits)?);
        let ((own, shift), (_, bulge)) = (self.replaced(near, far), self.replaced(far, near));
        let (one, other, there) = (reel.load(near), reel.load(far), reel.ends[far]);
        let swapped = window.tariff.cost(other, reel.ends[near] + own) - window.cost(near)
            + (window.tariff.cost(one, there) - window.tariff.cost(other, there));
        let strain = (bulges[far / NEARBY] as f64 + bulge as f64 / 2.0) * self.springs[far].stiffness;
        let stretched = bulge as f64 * (self.springs[far].price + BULGES_STIFFNESS * strain);
        let allowed = allowed - swapped - stretched as f32 - self.rise_beyond(shift);
        let is_cheap = window.least_rise(near + 1..window.last() + 1, shift) <= allowed
            && window.rise(simd, [(near + 1, shift)]) <= allowed;
        Some((Move::exchange(near..near + 1, far..far + 1).filter(|_| is_cheap)?, bulge))
    }

    /// Another position in the window for the gate at this one.
    #[inline(always)]
    pub fn new_gate<S: Simd>(&self, simd: S, gate: usize, mut bits: Bits, allowed: f32) -> Option<usize> {
        let (distance, wait) = (bits.spread(PAUSES_REACH), self.reel.gaps[gate].wait);
        let (to, shift) =
            if bits.take(1) == 0 { (gate + distance, -wait) } else { (gate.checked_sub(distance)?, wait) };
        let is_free = self.window.movable(self.reel).contains(&to) && !self.reel.gaps[to].is_gate;
        (is_free && self.window.rise(simd, [(gate.min(to), shift), (gate.max(to), 0)]) <= allowed)
            .then_some(to)
    }

    #[inline(always)]
    fn rise_beyond(&self, shift: Time) -> f32 {
        self.springs[self.window.last()].rise(self.reel.ends[self.window.last()], shift)
    }

    /// A block that moves far is often one job, whose slope says little. So its first job is priced exactly.
    #[inline(always)]
    fn least_rise_of_block(&self, Range { start, end }: Range<usize>, shift: Time) -> f32 {
        self.window.tariff.cost(self.reel.load(start), self.reel.ends[start] + shift)
            - self.window.cost(start)
            + self.window.least_rise(start + 1..end, shift)
    }

    /// A position in the window and one well beyond it, usually with jobs of one family.
    #[inline(always)]
    fn far_pair(&self, falling_due: &[u32], mut bits: Bits) -> Option<(usize, usize)> {
        let (reel, last) = (self.reel, self.window.last());
        let (near, seeks_kin) = (self.window.first + bits.finely_below(WIDTH - 1, 8), bits.take(2) > 0);
        if bits.take(1) == 0 {
            let far = reel.places[*falling_due.get(bits.spread(FETCHED) - 1)? as usize] as usize;
            (far > last + 1).then_some(())?;
            Some((if seeks_kin { self.kin_of(far, near..last) } else { near }, far))
        } else {
            let far = last + 1 + bits.spread(reel.last - last - 1);
            Some((
                near,
                if seeks_kin { self.kin_of(near, far..(far + NEARBY).min(reel.last + 1)) } else { far },
            ))
        }
    }

    /// The first of these positions whose job has the family of that at `position`, or else the very first.
    #[inline(always)]
    fn kin_of(&self, position: usize, among: Range<usize>) -> usize {
        let (family, first) = (self.reel.load(position).setting.family, among.start);
        let is_kin = |&job: &u32| self.reel.loads[job as usize].setting.family == family;
        first + self.reel.order[among].iter().position(is_kin).unwrap_or(0)
    }

    /// If the job at `other` took a place: how much later it would end than the one there now, and the job after it.
    #[inline(always)]
    fn replaced(&self, place: usize, other: usize) -> (Time, Time) {
        let Self { machine, reel, .. } = *self;
        let own = reel.length(machine, place - 1, other) - reel.length(machine, place - 1, place);
        (own, own + reel.length(machine, other, place + 1) - reel.length(machine, place, place + 1))
    }
}

#[inline(always)]
pub(super) fn any_move(among: Range<usize>, mut bits: Bits) -> Option<Move> {
    let length = 1 + bits.spread(Some(among.len() - 1).filter(|&most| most > 0)?);
    let start = among.start + bits.finely_below(among.len() + 1 - length, 8);
    let (end, cut) = (start + length, start + 1 + bits.finely_below(length - 1, 8));
    let cuts = [(start + 1, start + 1), (end - 1, end - 1), (start + 1, end - 1), (cut, cut)][bits.take(2)];
    Move::exchange(start..cuts.0, cuts.1..end)
}
