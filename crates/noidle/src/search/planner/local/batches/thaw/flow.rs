//! Draws the moves of a [thaw](super), and makes those that the temperature allows.

use std::ops::Range;

use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;

use super::cargo::Cargo;
use super::cover::Cover;
use super::row::{Move, Piece, Row, Stop};
use super::seating::{ALL, Pull, Revision, Seating};
use crate::search::planner::local::moves::Bits;
use crate::search::planner::local::walk::unit_allowance;

const NEIGHBOURS: usize = 6;
const LONGEST_REVERSAL: usize = 40;
/// In units: what any stop costs, so that those which lie on the way do not pile up.
const STOP_PRICE: f32 = 0.05;
/// In typical jobs: how much wider the limits of a job are if it has a choice of stops, and the least change of a wait.
const GRACE: f32 = 3.0;
const LEAST_WAIT: f32 = 0.25;
/// Moves of jobs and waits have this share of the temperature, since they are there to make room for the others.
const CALM: f32 = 0.03;
const DRAW_WORK: usize = 30;

/// Where the machine may wait.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Waits {
    Nowhere,
    AtFirst,
    Anywhere,
}

pub(super) struct Flow {
    pub row: Row,
    pub cargo: Cargo,
    pub waits: Waits,
    pub temperature: f32,
    least_wait: f32,
    stop_price: f32,
    seating: Seating,
    cover: Cover,
    pieces: Vec<Piece>,
    /// Of the present move: what it may cost, and random bits.
    allowance: f32,
    bits: Bits,
}

impl Flow {
    pub fn new(row: Row, cargo: Cargo, waits: Waits, typical_job: f32) -> Self {
        Self {
            least_wait: (LEAST_WAIT * typical_job).ceil().max(1.0),
            stop_price: STOP_PRICE * row.mileage.unit as f32,
            seating: Seating::new(&row, GRACE * typical_job),
            row,
            cargo,
            waits,
            temperature: 0.0,
            cover: Cover::default(),
            pieces: Vec::new(),
            allowance: 0.0,
            bits: Bits(0),
        }
    }

    /// After the fines have changed.
    pub fn refresh(&mut self) {
        self.row.reprice();
        for family in 0..=self.row.mileage.end() {
            self.seating.refresh(&mut self.row, &mut self.cargo, family);
        }
    }

    /// `None` if it has made no move.
    #[inline]
    pub fn step(&mut self, random: &mut Xoshiro256PlusPlus) -> Option<()> {
        self.row.work += DRAW_WORK;
        let mut bits = Bits(random.next_u64());
        self.bits = Bits(random.next_u64());
        self.allowance = self.temperature * unit_allowance(bits.take(10)) as f32;
        let (at, is_after) = (1 + bits.finely_below(self.row.last() - 1, 16), bits.take(1) == 0);
        let kind = bits.take(8);
        self.seating.luck = bits.0 as u32;
        match kind {
            0 => self.replan(self.row.stops[at].family, random),
            1..9 => self.drop(at),
            9..39 => self.add(at, is_after),
            39..47 => self.replace(at, is_after),
            47..67 => self.pour(at, is_after),
            67..77 => self.move_wait(at, is_after),
            77..173 => self.carry(at, is_after),
            173..227 => self.exchange(at),
            227..248 => self.swap(at),
            _ => self.reverse(at),
        }
    }

    fn replan(&mut self, family: u16, random: &mut Xoshiro256PlusPlus) -> Option<()> {
        let Self { row, cargo, cover, .. } = self;
        cover.plan((row, cargo), family, (self.temperature, self.stop_price), random)?;
        let Cover { dropped, added, .. } = cover;
        let allowed = self.allowance - self.stop_price * (added.len() as f32 - dropped.len() as f32);
        self.seating.attempt(row, cargo, &[Revision { dropped, added, ..Revision::of(family) }], allowed)
    }

    fn drop(&mut self, at: usize) -> Option<()> {
        let (dropped, allowed) = (&[at], self.allowance + self.stop_price);
        (-self.row.detour(at - 1, self.row.stops[at].family, at + 1) <= allowed).then_some(())?;
        let revision = self.dropping(dropped)?;
        self.seating.attempt(&mut self.row, &mut self.cargo, &[revision], allowed)
    }

    /// A neighbour, beside the stop at this place.
    fn add(&mut self, at: usize, is_after: bool) -> Option<()> {
        let (family, place) = (self.neighbour(at, is_after), at + usize::from(is_after));
        let (added, allowed) = (&[place], self.allowance - self.stop_price);
        self.is_worth_adding(family, self.row.detour(place - 1, family, place) - allowed).then_some(())?;
        let revision = self.adding(family, added, place - 1)?;
        self.seating.attempt(&mut self.row, &mut self.cargo, &[revision], allowed)
    }

    /// By a neighbour of the stop before it, or after.
    fn replace(&mut self, at: usize, is_after: bool) -> Option<()> {
        let (old, new) =
            (self.row.stops[at].family, self.neighbour(if is_after { at - 1 } else { at + 1 }, is_after));
        let [old_detour, new_detour] = [old, new].map(|family| self.row.detour(at - 1, family, at + 1));
        (new != old && self.is_worth_adding(new, new_detour - old_detour - self.allowance)).then_some(())?;
        let places = &[at];
        let revisions = [self.dropping(places)?, self.adding(new, places, at + 1)?];
        self.seating.attempt(&mut self.row, &mut self.cargo, &revisions, self.allowance)
    }

    /// `None` if it is its family's only stop.
    fn dropping<'a>(&mut self, dropped: &'a [usize; 1]) -> Option<Revision<'a>> {
        let family = self.row.stops[dropped[0]].family;
        let postponed = [None, Some(0), Some(ALL / 2), Some(ALL)][self.bits.take(2)];
        (self.row.kin[family as usize].len() > 1).then_some(Revision {
            dropped,
            postponed,
            ..Revision::of(family)
        })
    }

    /// `None` if the stop at either end of the gap has that family. One end is just before the added place.
    fn adding<'a>(&mut self, family: u16, added: &'a [usize; 1], other_end: usize) -> Option<Revision<'a>> {
        let ends = [added[0] - 1, added[0], other_end];
        ends.iter().all(|&end| self.row.stops[end].family != family).then_some(())?;
        let shares = [(); 2].map(|()| [0, 0, 0, ALL / 16, ALL / 8, ALL / 4, ALL, ALL][self.bits.take(3)]);
        let pull = Some(Pull { index: self.stops_before(family, added[0]), shares });
        Some(Revision { added, pull, ..Revision::of(family) })
    }

    /// Whether a new stop of this family might win back such a loss. It is taken to save only its family's fines.
    fn is_worth_adding(&self, family: u16, loss: f32) -> bool {
        loss <= self.row.kin[family as usize].iter().map(|&id| self.row.fine(self.row.place(id))).sum()
    }

    /// The stop at this place takes some jobs from the next of its family, or the last.
    fn pour(&mut self, at: usize, is_after: bool) -> Option<()> {
        let family = self.row.stops[at].family;
        let index = self.stops_before(family, at);
        let other =
            *self.row.kin[family as usize].get(if is_after { index + 1 } else { index.wrapping_sub(1) })?;
        let (other, mut shares) = (self.row.place(other), [0; 2]);
        let Stop { jobs, load, .. } = self.row.stops[other];
        let share = self.bits.spread(jobs as usize) as f32 / jobs as f32;
        let (between, delay) = if is_after { (at + 1..other, load) } else { (other + 1..at, -load) };
        let allowed = CALM * self.allowance;
        (self.row.delay_cost(between, 0.5 * share * delay) <= allowed).then_some(())?;
        shares[usize::from(is_after)] = (share * ALL as f32) as u32;
        let revision = Revision { pull: Some(Pull { index, shares }), ..Revision::of(family) };
        self.seating.attempt(&mut self.row, &mut self.cargo, &[revision], allowed)
    }

    /// Between the stop before this place, or the first, and a later one. The last has any amount to give or take.
    fn move_wait(&mut self, at: usize, is_delay: bool) -> Option<()> {
        let last = self.row.last();
        let (early, late) = match self.waits {
            Waits::Nowhere => return None,
            Waits::AtFirst => (0, last),
            Waits::Anywhere => (
                if self.bits.take(3) == 0 { 0 } else { at - 1 },
                last.min(at - 1 + self.bits.spread(2 * last)),
            ),
        };
        let (giver, wanted) =
            (if is_delay { late } else { early }, self.least_wait * (1 << self.bits.take(3)) as f32);
        let amount = if giver == last { wanted } else { wanted.min(self.row.stops[giver].wait) };
        let delay = if is_delay { amount } else { -amount };
        (amount > 0.0 && self.row.delay_cost(early + 1..late + 1, delay) <= CALM * self.allowance)
            .then_some(())?;
        for (place, change) in [(early, delay), (late, -delay)].into_iter().filter(|&(place, _)| place < last)
        {
            let stop = self.row.stops[place];
            self.row.revise(Stop { wait: stop.wait + change, ..stop });
        }
        Some(())
    }

    /// A few stops go after a neighbour, or before one.
    fn carry(&mut self, at: usize, is_after: bool) -> Option<()> {
        let end = self.row.last().min(at + [1, 1, 1, 1, 2, 2, 3, 5][self.bits.take(3)]);
        let place = self.beside(if is_after { at } else { end - 1 }, !is_after) + usize::from(is_after);
        self.rotate(if place < at { [place, at, end] } else { [at, end, place] })
    }

    /// Two adjacent rows of any length change places, so that two of the three new changeovers are short.
    fn exchange(&mut self, at: usize) -> Option<()> {
        let second = self.beside(at - 1, true);
        let third = if self.bits.take(4) == 0 { self.row.last() } else { self.beside(second - 1, true) };
        let mut cuts = [at, second, third];
        cuts.rotate_left((0..3).min_by_key(|&index| [at, second, third][index])?);
        self.rotate(cuts)
    }

    #[inline(always)]
    fn rotate(&mut self, [start, middle, end]: [usize; 3]) -> Option<()> {
        (start < middle && middle < end).then_some(())?;
        self.permute(start..end, &[Piece::Kept(middle..end), Piece::Kept(start..middle)])
    }

    /// Two rows of about one length, so that the stops between them hardly shift.
    fn swap(&mut self, at: usize) -> Option<()> {
        let (other, length) = (self.beside(at - 1, true), [1, 1, 1, 2, 3, 4, 5, 7][self.bits.take(3)]);
        let (early, late) = (at.min(other), at.max(other));
        let end = late + if length == 1 { 1 } else { length - 1 + self.bits.below(3) };
        (early + length < late && end <= self.row.last()).then_some(())?;
        self.permute(early..end, &[late..end, early + length..late, early..early + length].map(Piece::Kept))
    }

    /// It brings a neighbour to the stop before this place.
    fn reverse(&mut self, at: usize) -> Option<()> {
        let other = self.beside(at - 1, true);
        let places = if other > at { at..other + 1 } else { other + 1..at };
        (2..=LONGEST_REVERSAL).contains(&places.len()).then_some(())?;
        self.row.work += 4 * places.len();
        let mut pieces = std::mem::take(&mut self.pieces);
        pieces.clear();
        pieces.extend(places.clone().rev().map(|place| Piece::Kept(place..place + 1)));
        let outcome = self.permute(places, &pieces);
        self.pieces = pieces;
        outcome
    }

    /// It is taken to save no fines but those of its first and last stops.
    #[inline(always)]
    fn permute(&mut self, places: Range<usize>, pieces: &[Piece]) -> Option<()> {
        let change = &Move { places, pieces };
        let allowed = self.allowance - self.row.lengthening(change);
        let hope = self.row.fine(change.places.start) + self.row.fine(change.places.end - 1);
        (allowed + hope >= 0.0 && self.row.attempt(change, allowed)).then_some(())
    }

    #[inline(always)]
    fn neighbour(&mut self, place: usize, is_after: bool) -> u16 {
        self.row.mileage.neighbour(self.row.stops[place].family, is_after, NEIGHBOURS, &mut self.bits)
    }

    /// The place of a stop of a neighbour: its last before this place, or its next.
    #[inline(always)]
    fn beside(&mut self, place: usize, is_after: bool) -> usize {
        let family = self.neighbour(place, is_after);
        let (index, kin) =
            (self.stops_before(family, place) + self.bits.take(1), &self.row.kin[family as usize]);
        self.row.place(kin[index.clamp(1, kin.len()) - 1])
    }

    #[inline(always)]
    fn stops_before(&self, family: u16, place: usize) -> usize {
        self.row.kin[family as usize].partition_point(|&id| self.row.place(id) < place)
    }
}
