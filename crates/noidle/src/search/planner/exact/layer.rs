//! The states that have the same number of jobs left, each with the labels that no other beats.
//!
//! Two beginnings can go on alike if they leave the same jobs and end in the same family, so those
//! make a state. Sets are compared in full: a hash only finds them.

use super::outlook::Rest;
use super::question::Question;
use crate::model::job::Time;
use crate::search::planner::label::Label;

pub(super) const NONE: u32 = u32::MAX;
/// About this many ranks are looked at to choose a cutoff.
const SAMPLE: usize = 2048;

#[derive(Clone, Copy)]
pub(super) struct State {
    /// Of the set alone.
    pub hash: u64,
    /// The last job of one of its labels. The others end in the same family.
    pub last: u32,
    pub first_entry: u32,
    pub rest: Rest,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub label: Label,
    /// The lower, the more promising; infinite once it is beaten.
    pub rank: f64,
    /// A bound on the aim's last sum.
    pub bound: f64,
    pub job: u32,
    /// The place of the jobs before it in the beam's trail.
    pub trail: u32,
    pub next: u32,
}

#[derive(Default)]
pub(super) struct Layer {
    pub states: Vec<State>,
    pub entries: Vec<Entry>,
    /// The jobs that each state has left, one set after another.
    sets: Vec<u64>,
    /// Open addressing; its length is a power of two.
    slots: Vec<u32>,
}

impl Layer {
    pub fn clear(&mut self, expected: usize) {
        self.states.clear();
        self.entries.clear();
        self.sets.clear();
        self.slots.clear();
        self.slots.resize((4 * expected).next_power_of_two().max(16), NONE);
    }

    #[inline]
    pub fn left(&self, state: usize, words: usize) -> &[u64] {
        &self.sets[state * words..][..words]
    }

    /// The slot that holds this state, or the empty one in which it belongs.
    #[inline]
    pub fn slot_of(&self, question: &Question, state: &State, left: &[u64]) -> usize {
        let setting = question.setting(state.last as usize);
        self.probe(state.hash, setting, |index| {
            let other = &self.states[index];
            other.hash == state.hash
                && question.setting(other.last as usize) == setting
                && self.left(index, left.len()) == left
        })
    }

    /// Trims a label by those in a slot, and returns whether any of it is left.
    #[inline]
    pub fn spares(&self, question: &Question, slot: usize, label: &mut Label, settled: Time) -> bool {
        let mut next = self.states.get(self.slots[slot] as usize).map_or(NONE, |state| state.first_entry);
        while let Some(other) = self.entries.get(next as usize) {
            if !label.trim(&other.label, settled, &question.machine, &question.aim) {
                return false;
            }
            next = other.next;
        }
        true
    }

    /// Adds an entry to the state in a slot, and trims the others by it.
    #[inline]
    pub fn insert(
        &mut self,
        question: &Question,
        slot: usize,
        (state, left): (State, &[u64]),
        mut entry: Entry,
        settled: Time,
    ) {
        if self.slots[slot] == NONE {
            self.slots[slot] = self.states.len() as u32;
            self.states.push(State { first_entry: NONE, ..state });
            self.sets.extend(left);
        }
        let state = &mut self.states[self.slots[slot] as usize];
        let (mut next, mut place) = (state.first_entry, self.entries.len());
        entry.next = NONE;
        while let Some(other) = self.entries.get_mut(next as usize) {
            let index = std::mem::replace(&mut next, other.next);
            if other.label.trim(&entry.label, settled, &question.machine, &question.aim) {
                other.next = std::mem::replace(&mut entry.next, index);
            } else {
                (other.rank, place) = (f64::INFINITY, index as usize);
            }
        }
        state.first_entry = place as u32;
        match self.entries.get_mut(place) {
            Some(beaten) => *beaten = entry,
            None => self.entries.push(entry),
        }
        if 2 * self.states.len() > self.slots.len() {
            self.grow(question);
        }
    }

    /// A rank that about `width` entries do not exceed.
    pub fn cutoff(&self, width: usize) -> f64 {
        if self.entries.len() <= width {
            return f64::INFINITY;
        }
        let spacing = self.entries.len().div_ceil(SAMPLE);
        let mut ranks: Vec<_> = self.entries.iter().step_by(spacing).map(|entry| entry.rank).collect();
        *ranks.select_nth_unstable_by((width - 1) / spacing, f64::total_cmp).1
    }

    #[inline]
    fn probe(&self, hash: u64, setting: usize, is_match: impl Fn(usize) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = (hash as usize).wrapping_add(setting.wrapping_mul(0x9E37_79B1)) & mask;
        while self.slots[slot] != NONE && !is_match(self.slots[slot] as usize) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    fn grow(&mut self, question: &Question) {
        self.slots = vec![NONE; 4 * self.slots.len()];
        for (index, state) in self.states.iter().enumerate() {
            let slot = self.probe(state.hash, question.setting(state.last as usize), |_| false);
            self.slots[slot] = index as u32;
        }
    }
}
