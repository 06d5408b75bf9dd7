//! The stops of a [thaw](super) in their order, with their times and fines. A vector shifts sixteen at once.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::fine::{EARLY, LATE, Limit, OPEN, Span, Stiffness};
use crate::search::planner::local::lanes::{LANE_NUMBERS, LANES};
use crate::search::planner::local::mileage::Mileage;

const PIECE_WORK: usize = 8;
const VECTOR_WORK: usize = 3;
const RETIME_WORK: usize = 7;

/// A batch.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    /// It keeps this wherever it goes.
    pub id: u32,
    pub family: u16,
    pub jobs: u32,
    /// Its jobs' time, and how long the machine waits after them.
    pub load: f32,
    pub wait: f32,
    pub limits: [Limit; 2],
    /// What a unit of delay to the later stops cost when the row was last [priced](Row::reprice).
    pub rent: f32,
}

impl Stop {
    pub fn empty(id: u32, family: u16) -> Self {
        Self { id, family, jobs: 0, load: 0.0, wait: 0.0, limits: OPEN, rent: 0.0 }
    }

    #[inline(always)]
    fn span_from(&self, start: f32) -> Span {
        Span { start, end: start + self.load }
    }
}

#[derive(Clone)]
pub(super) enum Piece {
    /// The stops at these places, of which there is at least one.
    Kept(Range<usize>),
    /// A stop that is new, or takes the id of one that is gone.
    New(Stop),
    Gone(usize),
}

/// The pieces take the place of some stops, each of which is kept or gone.
pub(super) struct Move<'a> {
    pub places: Range<usize>,
    pub pieces: &'a [Piece],
}

/// The first and the last stop stand for the rest of the plan, and never move.
pub(super) struct Row {
    pub mileage: Mileage,
    pub stiffness: Stiffness,
    pub stops: Vec<Stop>,
    /// By place, and padded so that a vector may be loaded from any. Excesses and weights are by side.
    pub starts: Vec<f32>,
    excesses: [Vec<f32>; 2],
    weights: [Vec<f32>; 2],
    /// By id: its place. By family: the ids of its stops, in order. And the ids that no stop has.
    places: Vec<u32>,
    pub kin: Vec<Vec<u32>>,
    pub spare_ids: Vec<u32>,
    /// Steps that the meter has not been told of.
    pub work: usize,
    scratch: Vec<Stop>,
    level: Level,
}

impl Row {
    /// The stops' ids are their places.
    pub fn new(mileage: Mileage, stops: Vec<Stop>) -> Self {
        let most = mileage.sizes.iter().sum::<usize>() + 2;
        let (column, mut kin) = (vec![0.0; most + LANES], vec![Vec::new(); mileage.sizes.len() + 1]);
        stops[1..].iter().for_each(|stop| kin[stop.family as usize].push(stop.id));
        let mut row = Self {
            mileage,
            stiffness: Stiffness::default(),
            starts: column.clone(),
            excesses: [column.clone(), column.clone()],
            weights: [column.clone(), column],
            places: vec![0; most],
            kin,
            spare_ids: (stops.len() as u32..most as u32).rev().collect(),
            stops,
            work: 0,
            scratch: Vec::new(),
            level: Level::new(),
        };
        row.retime(1..row.stops.len());
        row
    }

    /// The place of the stop that stands for the later jobs.
    #[inline(always)]
    pub fn last(&self) -> usize {
        self.stops.len() - 1
    }

    #[inline(always)]
    pub fn place(&self, id: u32) -> usize {
        self.places[id as usize] as usize
    }

    pub fn id_count(&self) -> usize {
        self.places.len()
    }

    #[inline(always)]
    pub fn span(&self, place: usize) -> Span {
        self.stops[place].span_from(self.starts[place])
    }

    /// When the changeover after the stop at this place begins.
    #[inline(always)]
    pub fn free(&self, place: usize) -> f32 {
        self.starts[place] + self.stops[place].load + self.stops[place].wait
    }

    #[inline(always)]
    pub fn time(&self, from: u16, to: u16) -> f32 {
        self.mileage.time(from, to) as f32
    }

    /// The changeover if the stop at `to` followed the one at `from`.
    #[inline(always)]
    pub fn join(&self, from: usize, to: usize) -> f32 {
        self.time(self.stops[from].family, self.stops[to].family)
    }

    /// What a stop of this family adds to the changeovers between those at two places.
    #[inline(always)]
    pub fn detour(&self, before: usize, family: u16, after: usize) -> f32 {
        self.time(self.stops[before].family, family) + self.time(family, self.stops[after].family)
            - self.join(before, after)
    }

    pub fn changeovers(&self) -> f64 {
        self.mileage.time_along(self.stops.iter().map(|stop| stop.family))
    }

    #[inline(always)]
    pub fn fine(&self, place: usize) -> f32 {
        let side = |side: usize| self.weights[side][place] * self.stiffness.fine(self.excesses[side][place]);
        side(EARLY) + side(LATE)
    }

    /// What a move adds to the changeovers. It is immense if a succession would be forbidden.
    #[inline(always)]
    pub fn lengthening(&self, Move { places, pieces }: &Move) -> f32 {
        let (mut family, mut rise) = (self.stops[places.start - 1].family, 0.0);
        for piece in *pieces {
            let mut enter = |first: u16, last: u16| self.time(std::mem::replace(&mut family, last), first);
            rise += match piece {
                Piece::Kept(own) => {
                    enter(self.stops[own.start].family, self.stops[own.end - 1].family)
                        - self.join(own.start - 1, own.start)
                }
                Piece::New(stop) => enter(stop.family, stop.family),
                &Piece::Gone(place) => -self.join(place - 1, place),
            };
        }
        rise + self.time(family, self.stops[places.end].family) - self.join(places.end - 1, places.end)
    }

    /// Makes a move, unless it would add more than `allowed` to the fines.
    pub fn attempt(&mut self, change: &Move, allowed: f32) -> bool {
        self.work += PIECE_WORK * (2 + change.pieces.len())
            + VECTOR_WORK * (self.stops.len() - change.places.start) / LANES;
        let rise = dispatch!(self.level, simd => self.fines_rise(simd, change));
        if rise <= allowed {
            let before = if cfg!(debug_assertions) { self.audited_fines() } else { 0.0 };
            self.make(change);
            debug_assert!(self.is_near(self.audited_fines(), before + f64::from(rise), before));
        }
        rise <= allowed
    }

    /// What it adds to the fines if these stops come so much later.
    pub fn delay_cost(&mut self, places: Range<usize>, delay: f32) -> f32 {
        self.work += PIECE_WORK + VECTOR_WORK * places.len() / LANES;
        dispatch!(self.level, simd => self.shifted(simd, places, delay).reduce_sum())
    }

    /// Gives a stop another load, wait or limits.
    pub fn revise(&mut self, stop: Stop) {
        let place = self.place(stop.id);
        let old = std::mem::replace(&mut self.stops[place], stop);
        self.note(place);
        self.shift(place + 1, stop.load + stop.wait - old.load - old.wait);
    }

    /// Sets the stops' rents.
    pub fn reprice(&mut self) {
        let mut rent = 0.0;
        for (place, stop) in self.stops.iter_mut().enumerate().rev() {
            let slope =
                |side: usize| self.weights[side][place] * self.stiffness.slope(self.excesses[side][place]);
            (stop.rent, rent) = (rent, rent + slope(LATE) - slope(EARLY));
        }
    }

    #[inline(always)]
    fn fines_rise<S: Simd>(&self, simd: S, Move { places, pieces }: &Move) -> f32 {
        let (mut free, mut family) = (self.free(places.start - 1), self.stops[places.start - 1].family);
        let (mut rises, mut rise) = (f32x16::splat(simd, 0.0), 0.0);
        for piece in pieces.iter().chain([&Piece::Kept(places.end..self.stops.len())]) {
            match piece {
                Piece::Kept(own) => {
                    let delay =
                        free + self.time(family, self.stops[own.start].family) - self.starts[own.start];
                    rises += self.shifted(simd, own.clone(), delay);
                    (free, family) = (self.free(own.end - 1) + delay, self.stops[own.end - 1].family);
                }
                Piece::New(stop) => {
                    let span = stop.span_from(free + self.time(family, stop.family));
                    rise += self.stiffness.fine_of(span, stop.limits);
                    (free, family) = (span.end + stop.wait, stop.family);
                }
                &Piece::Gone(place) => rise -= self.fine(place),
            }
        }
        rise + rises.reduce_sum()
    }

    /// The rises of these stops' fines, in no order.
    #[inline(always)]
    fn shifted<S: Simd>(&self, simd: S, places: Range<usize>, delay: f32) -> f32x16<S> {
        let (nothing, Stiffness { linear, square }) = (f32x16::splat(simd, 0.0), self.stiffness);
        let (mut rises, mut at) = (nothing, places.start);
        while at < places.end && delay != 0.0 {
            let is_within = f32x16::from_slice(simd, &LANE_NUMBERS).simd_lt((places.end - at) as f32);
            for (side, by) in [(EARLY, -delay), (LATE, delay)] {
                let excesses = f32x16::from_slice(simd, &self.excesses[side][at..at + LANES]);
                let (old, new) = (excesses.max(0.0), (excesses + by).max(0.0));
                let weights = f32x16::from_slice(simd, &self.weights[side][at..at + LANES]);
                rises += is_within.select(weights * (new - old) * ((new + old) * square + linear), nothing);
            }
            at += LANES;
        }
        rises
    }

    fn make(&mut self, Move { places, pieces }: &Move) {
        let mut new = std::mem::take(&mut self.scratch);
        for piece in *pieces {
            match piece {
                Piece::Kept(own) => new.extend_from_slice(&self.stops[own.clone()]),
                Piece::New(stop) => {
                    new.push(*stop);
                    self.kin[stop.family as usize].push(stop.id);
                }
                &Piece::Gone(place) => {
                    let Stop { id, family, .. } = self.stops[place];
                    let kin = &mut self.kin[family as usize];
                    kin.iter().position(|&own| own == id).map(|index| kin.remove(index));
                }
            }
        }
        let changed = places.start..places.start + new.len();
        self.stops.splice(places.clone(), new.drain(..));
        self.scratch = new;
        if changed == *places {
            self.retime(changed.clone());
            let next = changed.end;
            self.shift(next, self.free(next - 1) + self.join(next - 1, next) - self.starts[next]);
        } else {
            self.retime(changed.start..self.stops.len());
        }
        for stop in &self.stops[changed] {
            let (kin, place) = (&mut self.kin[stop.family as usize], |&id: &u32| self.places[id as usize]);
            self.work += 2 + kin.len();
            if !kin.is_sorted_by_key(place) {
                kin.sort_unstable_by_key(place);
            }
        }
    }

    fn retime(&mut self, places: Range<usize>) {
        self.work += RETIME_WORK * places.len();
        for place in places {
            self.starts[place] = self.free(place - 1) + self.join(place - 1, place);
            self.places[self.stops[place].id as usize] = place as u32;
            self.note(place);
        }
    }

    /// Copies a stop into the columns.
    #[inline(always)]
    fn note(&mut self, place: usize) {
        let limits = self.stops[place].limits;
        for (side, excess) in self.span(place).excesses(limits).into_iter().enumerate() {
            (self.excesses[side][place], self.weights[side][place]) = (excess, limits[side].weight);
        }
    }

    /// Of all the stops from this place on.
    fn shift(&mut self, first: usize, delay: f32) {
        if delay != 0.0 {
            let ([early, late], places) = (&mut self.excesses, first..self.stops.len());
            self.work += 10 + places.len() / 3;
            for (column, by) in [(&mut self.starts, delay), (early, -delay), (late, delay)] {
                column[places.clone()].iter_mut().for_each(|value| *value += by);
            }
        }
    }

    /// From a fresh timing.
    pub fn audited_fines(&self) -> f64 {
        let mut free = self.free(0);
        let fines = self.stops.windows(2).map(|pair| {
            let span = pair[1].span_from(free + self.time(pair[0].family, pair[1].family));
            free = span.end + pair[1].wait;
            f64::from(self.stiffness.fine_of(span, pair[1].limits))
        });
        fines.sum()
    }

    /// Within the errors of rounding, in sums as large as these.
    fn is_near(&self, one: f64, other: f64, third: f64) -> bool {
        (one - other).abs() <= 1e-3 * (one + third + self.mileage.unit)
    }
}
