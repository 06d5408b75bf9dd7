//! Draws the moves of a [tour](super::tour). Each takes out a row of stops and puts one in, mostly beside a neighbour.

use std::ops::Range;

use super::atlas::Atlas;
use super::boarding::{Key, Stop};
use crate::search::planner::local::mileage::NEIGHBOURS;
use crate::search::planner::local::moves::Bits;

/// The most stops that move for the sake of one short changeover.
const LONGEST_ROW: usize = 8;

/// The stops at `out` go, and new ones come just before the stop that is now at `place`. That is the end of `out` if
/// they take its place.
pub(super) struct Change {
    pub out: Range<usize>,
    pub place: usize,
}

pub(super) struct Draw<'a> {
    pub atlas: &'a Atlas,
    /// With the two that stand for the ends of the plan. And by family, the keys of its stops.
    pub stops: &'a [Stop],
    pub keys: &'a [Vec<Key>],
    /// Receives the new stops, whose keys are still to be set.
    pub new: &'a mut Vec<Stop>,
    /// For the neighbours.
    pub bits: Bits,
}

impl Draw<'_> {
    /// Every family keeps a stop, and has no more of them than it has jobs.
    #[inline]
    pub fn change(&mut self, mut bits: Bits) -> Option<Change> {
        let last = self.stops.len() - 1;
        let (at, is_after) = (1 + bits.finely_below(last - 1, 20), bits.take(1) == 0);
        let spare = (self.keys[self.stops[at].family as usize].len() > 1).then_some(at..at + 1);
        match bits.below(20) {
            0..2 => spare.map(|out| Change { place: out.end, out }),
            2..5 => self.newcomer(at + usize::from(is_after)..at + usize::from(is_after), is_after),
            5..8 => self.newcomer(spare?, is_after),
            8..16 => {
                let end = last.min(at + if bits.take(1) == 0 { 1 } else { bits.spread(LONGEST_ROW) });
                self.row(at..end, is_after, bits.take(2) == 0)
            }
            16 => self.reversal(at),
            _ => self.exchange(at, bits.take(3) == 0),
        }
    }

    /// In the place of these stops: a neighbour of the one before them, or after.
    fn newcomer(&mut self, out: Range<usize>, is_after: bool) -> Option<Change> {
        let sides = [out.start - 1, out.end];
        let family = self.neighbour(sides[usize::from(!is_after)], is_after);
        let has_job = self.keys[family as usize].len() < self.atlas.mileage.sizes[family as usize];
        (has_job && sides.iter().all(|&side| self.stops[side].family != family)).then_some(())?;
        self.new.push(Stop { family, key: 0 });
        Some(Change { place: out.end, out })
    }

    /// Goes after a neighbour, or before one.
    fn row(&mut self, out: Range<usize>, is_after: bool, is_reversed: bool) -> Option<Change> {
        let edge = if is_after == is_reversed { out.end - 1 } else { out.start };
        let place = self.beside(edge, !is_after) + usize::from(is_after);
        (place < out.start || place > out.end).then(|| self.new.extend(&self.stops[out.clone()]))?;
        if is_reversed {
            self.new.reverse();
        }
        Some(Change { out, place })
    }

    /// It brings a neighbour to the stop before this place.
    fn reversal(&mut self, at: usize) -> Option<Change> {
        let other = self.beside(at - 1, true);
        let out = if other > at { at..other + 1 } else { other + 1..at };
        self.new.extend(self.stops.get(out.clone()).filter(|row| row.len() > 1)?.iter().rev());
        Some(Change { place: out.end, out })
    }

    /// Two adjacent rows of any length change places, so that two of the three new changeovers are short. One of those
    /// may be the end of the plan.
    fn exchange(&mut self, at: usize, is_to_end: bool) -> Option<Change> {
        let second = self.beside(at - 1, true);
        let mut cuts =
            [at, second, if is_to_end { self.stops.len() - 1 } else { self.beside(second - 1, true) }];
        let first = (0..3).min_by_key(|&index| cuts[index])?;
        cuts.rotate_left(first);
        let [start, middle, end] = cuts;
        (start < middle && middle < end).then_some(())?;
        let (out, place) =
            if middle - start < end - middle { (start..middle, end) } else { (middle..end, start) };
        self.new.extend(&self.stops[out.clone()]);
        Some(Change { out, place })
    }

    /// A family that is quick after, or before, the stop at this place.
    #[inline]
    fn neighbour(&mut self, place: usize, is_after: bool) -> u16 {
        self.atlas.mileage.neighbour(self.stops[place].family, is_after, NEIGHBOURS, &mut self.bits)
    }

    /// The place of a stop of such a family.
    #[inline]
    fn beside(&mut self, place: usize, is_after: bool) -> usize {
        let keys = &self.keys[self.neighbour(place, is_after) as usize];
        let key = keys[self.bits.finely_below(keys.len(), 16)];
        self.stops.partition_point(|stop| stop.key < key)
    }
}
