//! Moves that open or close a batch, and send each job of its family where the price of time suits it.
//!
//! One job seldom repays a changeover, and no one place suits every job of a batch, so moves of one
//! block cannot change the number of batches.

use std::ops::Range;

use super::strip::{Kinship, Pieces, Strip};
use super::tow::Tow;
use super::transfer::Transfer;
use crate::search::planner::machine::Setting;

#[derive(Default)]
pub(super) struct Regrouping {
    tow: Tow,
    /// An estimate of what the whole move adds to the cost.
    cost: f32,
    leaving: Vec<usize>,
    work: usize,
}

impl Regrouping {
    /// The steps that the meter has not been told of.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.tow.work)
    }

    /// Shares out a batch between its family's batches before and after it.
    pub fn close(
        &mut self,
        strip: &Strip,
        kinship: Kinship,
        batch: Range<usize>,
        allowed: f32,
        pieces: &mut Pieces,
    ) {
        self.tow.transfers.clear();
        self.cost = strip.cost_without(&batch);
        let sides = strip.batches_around(kinship, &batch, strip.setting(batch.start));
        for from in batch {
            let [earlier, later] = sides.each_ref().map(|side| self.offer(strip, kinship, from, side));
            self.take_cheaper(strip, [earlier, later]);
            if self.cost > allowed {
                return;
            }
        }
        self.cut(strip, kinship, pieces);
    }

    /// Opens a batch of a family at `place`, from its batches on either
    /// side. If it `replaces` the nearer of them, the jobs that it does not suit go to the next beyond.
    pub fn open(
        &mut self,
        strip: &Strip,
        kinship: Kinship,
        (place, setting): (usize, Setting),
        replaces: bool,
        allowed: f32,
        pieces: &mut Pieces,
    ) {
        let entry = strip.changeover(strip.setting(place - 1), setting);
        self.tow.transfers.clear();
        self.cost = strip.detour(place, setting) * strip.price[place].max(0.0);
        let sides = strip.batches_around(kinship, &(place..place), setting);
        let distance = |batch: &Option<Range<usize>>| {
            batch.as_ref().map_or(usize::MAX, |batch| place.abs_diff(place.clamp(batch.start, batch.end)))
        };
        let nearer = usize::from(distance(&sides[1]) < distance(&sides[0]));
        for (side, batch) in sides.into_iter().enumerate() {
            let Some(batch) = batch else { continue };
            let offers = batch.clone().map(|from| strip.transfer(from, place, entry));
            self.work += 40 + 12 * batch.len();
            if replaces && side == nearer {
                let beyond = &strip.batches_around(kinship, &batch, setting)[side];
                for offer in offers {
                    let other = self.offer(strip, kinship, offer.from, beyond);
                    self.take_cheaper(strip, [offer, other]);
                }
            } else {
                for offer in offers.filter(|offer| offer.cost < 0.0) {
                    self.take(strip, offer, 0.0);
                }
            }
            let taken = self.tow.transfers.iter().filter(|transfer| batch.contains(&transfer.from));
            if taken.count() == batch.len() {
                self.cost += strip.cost_without(&batch);
            }
        }
        if self.cost <= allowed {
            self.cut(strip, kinship, pieces);
        }
    }

    /// Makes one transfer, with those that it takes in tow.
    pub fn send(&mut self, strip: &Strip, offer: Transfer, allowed: f32, pieces: &mut Pieces) {
        self.tow.transfers.clear();
        let from = offer.from;
        self.cost = if strip.is_alone(from) { strip.cost_without(&(from..from + 1)) } else { 0.0 };
        if self.take(strip, offer, allowed - self.cost) {
            self.cut(strip, Kinship::Family, pieces);
        }
    }

    /// A job's best transfer into a batch of its kin, if there is one.
    #[inline]
    fn offer(
        &mut self,
        strip: &Strip,
        kinship: Kinship,
        from: usize,
        batch: &Option<Range<usize>>,
    ) -> Transfer {
        match (batch, kinship) {
            (None, _) => Transfer { from, place: from, cost: f32::INFINITY },
            (Some(batch), Kinship::Family) => strip.transfer_into(from, batch),
            (Some(batch), Kinship::Group) => {
                self.work += 30;
                strip.transfer_among_families(from, batch)
            }
        }
    }

    /// Of two offers for one job, each with the jobs that it would take in tow.
    #[inline]
    fn take_cheaper(&mut self, strip: &Strip, [one, other]: [Transfer; 2]) {
        let [first, second] = if one.cost < other.cost { [one, other] } else { [other, one] };
        if strip.is_tied(first.from) {
            if self.tow.has(first.from) {
                return;
            }
            let count = self.tow.transfers.len();
            let cost = self.tow.add(strip, first, f32::INFINITY);
            self.tow.transfers.truncate(count);
            if second.cost < cost && self.take(strip, second, cost) {
                return;
            }
        }
        if !self.take(strip, first, f32::INFINITY) {
            self.cost = f32::INFINITY;
        }
    }

    /// Returns false, and takes none, if the job is in tow already or costs `most` or more with its own tow.
    #[inline]
    fn take(&mut self, strip: &Strip, transfer: Transfer, most: f32) -> bool {
        let count = self.tow.transfers.len();
        let cost = match strip.is_tied(transfer.from) {
            true if self.tow.has(transfer.from) => return false,
            true => self.tow.add(strip, transfer, most),
            false => {
                self.tow.transfers.push(transfer);
                transfer.cost
            }
        };
        self.work += 60;
        if cost < most {
            self.cost += cost;
        } else {
            self.tow.transfers.truncate(count);
        }
        cost < most
    }

    /// Of the jobs for one place, any that must run before another goes just before it.
    fn keep_turns(&mut self, strip: &Strip) {
        for mates in self.tow.transfers.chunk_by_mut(|one, next| one.place == next.place) {
            let mut done = 0;
            while let Some(&Transfer { from, .. }) = mates.get(done) {
                let is_earlier =
                    |mate: &Transfer| strip.predecessors(from).any(|earlier| earlier == mate.from);
                match mates[done..].iter().position(is_earlier) {
                    Some(offset) => mates[done..=done + offset].rotate_right(1),
                    None => done += 1,
                }
                self.work += 4 * (mates.len() - done);
            }
        }
    }

    /// Of the jobs for one place, each family's follow its first.
    fn gather_families(&mut self, strip: &Strip) {
        let batch = |transfer: &Transfer| (transfer.place, strip.setting(transfer.from).family);
        for next in 1..self.tow.transfers.len() {
            let last = batch(&self.tow.transfers[next - 1]);
            if let Some(offset) = self.tow.transfers[next..].iter().position(|later| batch(later) == last) {
                self.tow.transfers[next..=next + offset].rotate_right(1);
            }
        }
        self.work += self.tow.transfers.len().pow(2);
    }

    /// Turns the transfers into pieces. Jobs for one place go by their modified due date over their weight.
    fn cut(&mut self, strip: &Strip, kinship: Kinship, pieces: &mut Pieces) {
        let urgency = |&Transfer { from, place, .. }: &Transfer| {
            strip.order(from).duration.max(strip.order(from).due - strip.end(place - 1)) / strip.weight[from]
        };
        self.leaving.clear();
        self.leaving.extend(self.tow.transfers.iter().map(|transfer| transfer.from));
        self.leaving.sort_unstable();
        self.tow.transfers.sort_by(|one, other| {
            one.place.cmp(&other.place).then_with(|| urgency(one).total_cmp(&urgency(other)))
        });
        if kinship == Kinship::Group {
            self.gather_families(strip);
        }
        if strip.has_precedences() {
            self.keep_turns(strip);
        }
        let (Some(first), Some(&first_leaving)) = (self.tow.transfers.first(), self.leaving.first()) else {
            return;
        };
        let (mut next, mut arriving) = (first.place.min(first_leaving), self.tow.transfers.iter().peekable());
        for leaving in self.leaving.iter().copied().chain([usize::MAX]) {
            while let Some(transfer) = arriving.next_if(|transfer| transfer.place <= leaving) {
                pieces.extend([next..transfer.place, transfer.from..transfer.from + 1]);
                next = transfer.place;
            }
            if leaving < usize::MAX {
                pieces.push(next..leaving);
                next = leaving + 1;
            }
        }
        pieces.retain(|piece| !piece.is_empty());
    }
}
