//! Shares the work between one search and all the others, by what each side has lately gained.

use super::effort::Effort;

/// A gain fades e times in this share of the work so far.
const MEMORY: f64 = 0.3;

/// What has lately been gained, and for how much work.
#[derive(Clone, Copy, Default)]
struct Record {
    gain: f64,
    work: f64,
}

impl Record {
    fn add(&mut self, Effort { work, gain }: Effort) {
        (self.work, self.gain) = (self.work + work as f64, self.gain + gain);
    }

    /// Never zero, so that of two that gain nothing, the one that has worked less comes first.
    fn gain_a_step(self) -> f64 {
        (self.gain + f64::EPSILON) / (1.0 + self.work)
    }
}

#[derive(Default)]
pub(super) struct Rivalry {
    own: Record,
    others: Record,
    /// Of both sides.
    pub work: f64,
    /// The work that the others are to do before its next turn.
    owed: f64,
}

impl Rivalry {
    pub fn is_due(&self) -> bool {
        self.owed <= 0.0
    }

    /// By some work of any search.
    pub fn age(&mut self, work: u64) {
        self.work += work as f64;
        let fading = (-(work as f64) / (1.0 + MEMORY * self.work)).exp();
        for record in [&mut self.own, &mut self.others] {
            (record.gain, record.work) = (fading * record.gain, fading * record.work);
        }
    }

    /// Of some work by the other searches.
    pub fn watch(&mut self, effort: Effort) {
        self.age(effort.work);
        self.others.add(effort);
        self.owed -= effort.work as f64;
    }

    /// Of some work of its own. For each step the others are owed the ratio of their gains, within a range.
    pub fn charge(&mut self, effort: Effort, (least, most): (f64, f64)) {
        self.age(effort.work);
        self.own.add(effort);
        let ratio = self.others.gain_a_step() / self.own.gain_a_step();
        self.owed += ratio.clamp(least, most) * effort.work as f64;
    }
}
