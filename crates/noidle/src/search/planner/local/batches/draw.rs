//! Draws the moves of a [`Strip`]: jobs between the batches of their family, and batches to cheap changeovers.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt};

use super::neighbours::Neighbours;
use super::regroup::Regrouping;
use super::strip::{Kinship, Pieces, Strip};
use crate::search::planner::local::moves::{Bits, Move};
use crate::search::planner::machine::{Machine, Setting};

/// The farthest that a batch moves, and that a job does without regard to its family.
const BATCH_REACH: usize = 512;
const JOB_REACH: usize = 32;
/// The most places by which a rescued job is early.
const RESCUE_REACH: usize = 256;
/// The families that compete for a new batch.
const RIVALS: usize = 4;
/// A reversal is not priced if it adds more than so many typical changeovers at its two ends.
const REVERSAL_DETOUR: f32 = 0.25;

/// A *part* is a batch, its head, its tail or one job. A *neighbour* is a family with a cheap changeover.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    JobNearby,
    JobToKin,
    SwapKin,
    /// A late job goes back to about where it would be on time, with any predecessors in tow.
    Rescue,
    PartToKin,
    PartToNeighbour,
    SwapBatches,
    /// Several batches in a row: anywhere, or so that two of the three new changeovers are cheap.
    Batches,
    BatchesBetweenNeighbours,
    /// Several batches in a row run in the opposite order.
    Reverse,
    /// See [`Regrouping`].
    Close,
    Open,
    Replace,
    /// A job goes to a near batch of its family, and takes others in [tow](super::tow).
    Tow,
}

/// How often each kind is drawn.
const SHARES: [(Kind, usize); 13] = [
    (Kind::JobNearby, 1),
    (Kind::JobToKin, 3),
    (Kind::SwapKin, 2),
    (Kind::PartToKin, 2),
    (Kind::PartToNeighbour, 4),
    (Kind::SwapBatches, 1),
    (Kind::Batches, 1),
    (Kind::BatchesBetweenNeighbours, 3),
    (Kind::Reverse, 1),
    (Kind::Close, 2),
    (Kind::Open, 3),
    (Kind::Replace, 5),
    (Kind::Rescue, 3),
];
/// And where there are precedences.
const TOWS: usize = 5;

impl Kind {
    /// Each kind as often as it should be drawn.
    pub fn urn(has_changeovers: bool, has_precedences: bool) -> Vec<Self> {
        let shares = SHARES
            .into_iter()
            .filter(|(kind, _)| has_changeovers || kind.is_light() || *kind == Self::Rescue)
            .chain(has_precedences.then_some((Self::Tow, TOWS)));
        shares.flat_map(|(kind, share)| std::iter::repeat_n(kind, share)).collect()
    }

    /// Whether it is also drawn for the batches of groups.
    pub fn suits_groups(self) -> bool {
        matches!(self, Self::PartToKin | Self::PartToNeighbour | Self::Close | Self::Open | Self::Replace)
    }

    /// Whether it changes no changeover, as a rule.
    pub fn is_light(self) -> bool {
        matches!(self, Self::JobNearby | Self::JobToKin | Self::SwapKin | Self::Tow)
    }
}

/// One draw around the position `at`.
pub(super) struct Draw<'a> {
    pub machine: &'a Machine,
    pub strip: &'a Strip,
    pub neighbours: &'a mut Neighbours,
    pub random: &'a mut Xoshiro256PlusPlus,
    pub kinship: Kinship,
    pub at: usize,
    pub pieces: &'a mut Pieces,
}

impl Draw<'_> {
    /// Leaves the pieces empty if the draw comes to nothing, or is estimated to add more than `allowed`.
    #[inline]
    pub fn fill(
        &mut self,
        kind: Kind,
        is_forward: bool,
        regrouping: &mut Regrouping,
        allowed: f32,
    ) -> Option<()> {
        let (strip, kinship, at, mut bits) =
            (self.strip, self.kinship, self.at, Bits(self.random.next_u64()));
        let (setting, batch_at) = (strip.setting(at), |position: usize| strip.batch(kinship, position));
        let away = |distance: usize| {
            Some(if is_forward { at + distance } else { at.checked_sub(distance)? })
                .filter(|other| (1..=strip.movable).contains(other))
        };
        let kin = |from: usize, setting: Setting| {
            if is_forward {
                strip.kin_from(kinship, from, setting)
            } else {
                strip.kin_before(kinship, from + 1, setting)
            }
        };
        let part = |choice: usize| match (batch_at(at), choice) {
            (batch, 0) => at..batch.end,
            (batch, 1) => batch.start..at + 1,
            (_, 2) => at..at + 1,
            (batch, _) => batch,
        };
        match kind {
            Kind::JobNearby => {
                self.insert(at..at + 1, away(bits.spread(JOB_REACH))? + usize::from(is_forward))
            }
            Kind::JobToKin | Kind::SwapKin => {
                let batch = batch_at(kin(away(bits.spread(strip.movable))?, setting)?);
                let other = batch.start + bits.below(batch.len() + usize::from(kind == Kind::JobToKin));
                match kind {
                    Kind::JobToKin => self.insert(at..at + 1, other),
                    _ => self.exchange(at..at + 1, other..other + 1),
                }
            }
            Kind::Rescue => {
                let from = strip
                    .last_ending_by(strip.order(at).due.min(strip.deadline(at)))
                    .saturating_sub(bits.spread(RESCUE_REACH))
                    .min(at);
                let setting = if is_forward { setting } else { self.neighbour(at, false) };
                let batch = batch_at(strip.kin_before(kinship, from + 1, setting)?);
                let place = if is_forward { batch.start + bits.below(batch.len() + 1) } else { batch.end };
                if strip.predecessors(at).any(|earlier| earlier >= place) {
                    let around = [strip.setting(place - 1), strip.setting(place)];
                    regrouping.send(strip, strip.transfer_between(at, place, around), allowed, self.pieces);
                } else {
                    self.insert(at..at + 1, place);
                }
            }
            Kind::PartToKin => {
                let own = batch_at(at);
                let other = batch_at(kin(if is_forward { own.end } else { own.start - 1 }, setting)?);
                self.insert(part(bits.below(5)), if bits.take(1) == 0 { other.start } else { other.end });
            }
            Kind::PartToNeighbour => {
                let (from, follows) = (away(bits.spread(BATCH_REACH))?, bits.take(1) == 0);
                let other = batch_at(kin(from, self.neighbour(at, !follows))?);
                self.insert(part(bits.below(6)), if follows { other.end } else { other.start });
            }
            Kind::SwapBatches => self.exchange(batch_at(at), batch_at(away(bits.spread(BATCH_REACH))?)),
            Kind::Batches => {
                let last = strip.movable.min(at + bits.spread(JOB_REACH));
                let place = batch_at(away(bits.spread(BATCH_REACH))?).start;
                self.insert(batch_at(at).start..batch_at(last).end, place);
            }
            Kind::BatchesBetweenNeighbours => {
                let own = batch_at(at);
                let block =
                    own.start..strip.kin_from(kinship, own.end, self.neighbour(own.start - 1, true))?;
                let follows = bits.take(1) == 0;
                let setting = self.neighbour(if follows { block.start } else { block.end - 1 }, !follows);
                let other = batch_at(kin(if is_forward { block.end } else { block.start - 1 }, setting)?);
                self.insert(block, if follows { other.end } else { other.start });
            }
            Kind::Reverse => {
                let last = strip.movable.min(at + 2 + bits.spread(JOB_REACH));
                self.reverse(batch_at(at).start..batch_at(last).end);
            }
            Kind::Tow => {
                let own = strip.is_tied(at).then(|| batch_at(at))?;
                let from = if bits.take(2) == 0 { away(bits.spread(strip.movable))? } else { at };
                let from = if is_forward { from.max(own.end) } else { from.min(own.start - 1) };
                let offer = strip.transfer_into(at, &batch_at(kin(from, setting)?));
                regrouping.send(strip, offer, allowed, self.pieces);
            }
            Kind::Close => regrouping.close(strip, kinship, batch_at(at), allowed, self.pieces),
            Kind::Open | Kind::Replace => {
                let place = batch_at(at).start;
                let setting = self.newcomer(place)?;
                regrouping.open(
                    strip,
                    kinship,
                    (place, setting),
                    kind == Kind::Replace,
                    allowed,
                    self.pieces,
                );
            }
        }
        Some(())
    }

    /// A family that is cheap after, or before, the job at this position. Among groups any will do.
    #[inline(always)]
    fn neighbour(&mut self, position: usize, is_after: bool) -> Setting {
        let list = match self.kinship {
            Kinship::Family => self.neighbours.list(self.machine, self.strip.setting(position), is_after),
            Kinship::Group => &[],
        };
        match list {
            [] => self.strip.setting(self.random.random_range(1..=self.strip.movable)),
            list => list[Bits(self.random.next_u64()).below(list.len())],
        }
    }

    /// A family that is not yet at this place, and would add little changeover there.
    #[inline]
    fn newcomer(&mut self, place: usize) -> Option<Setting> {
        let present =
            [place - 1, place].map(|position| self.strip.kind(self.kinship, self.strip.setting(position)));
        let (mut least, mut best) = (f32::INFINITY, None);
        for rival in 0..RIVALS {
            let setting = self.neighbour(place - rival % 2, rival % 2 == 1);
            let detour = self.strip.detour(place, setting);
            if detour < least && !present.contains(&self.strip.kind(self.kinship, setting)) {
                (least, best) = (detour, Some(setting));
            }
        }
        best
    }

    /// Moves a block to just before the job that is now at `place`.
    #[inline]
    fn insert(&mut self, block: Range<usize>, place: usize) {
        self.cut(Move::insertion(block, place));
    }

    #[inline]
    fn exchange(&mut self, one: Range<usize>, other: Range<usize>) {
        self.cut(Move::exchange(one, other));
    }

    /// The jobs of each batch keep their order.
    #[inline]
    fn reverse(&mut self, Range { start, mut end }: Range<usize>) {
        let strip = self.strip;
        let old = strip.join(start - 1, start) + strip.join(end - 1, end);
        if strip.join(start - 1, end - 1) + strip.join(start, end)
            > old + REVERSAL_DETOUR * strip.typical.changeover
        {
            return;
        }
        while end > start {
            let first = strip.batch(self.kinship, end - 1).start.max(start);
            self.pieces.push(first..std::mem::replace(&mut end, first));
        }
    }

    #[inline]
    fn cut(&mut self, drawn: Option<Move>) {
        if let Some(drawn) = drawn {
            self.pieces.extend(drawn.stretches().into_iter().filter(|piece| !piece.is_empty()));
        }
    }
}
