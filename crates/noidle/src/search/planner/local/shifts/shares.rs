//! Shares the work between packings, fittings and the other searches.
//!
//! Which gains most depends on the book, and changes as the plan improves. So each is charged for its work, the more
//! the less it has lately gained, and the one that has been charged least goes next.

use crate::search::planner::local::effort::Effort;

/// What a party's earlier turns count for beside its last.
const MEMORY: f64 = 0.3;
/// The rate is the root of how far it falls short of the party that gains most, and at most this.
const HIGHEST_RATE: f64 = 4.0;
/// Fitting or stowing the best plan seldom gains, so it is charged so many times as much.
const FITTINGS_RATE: f64 = 6.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Party {
    Others,
    Packing,
    Fitting,
}

const PARTIES: [Party; 3] = [Party::Others, Party::Packing, Party::Fitting];

#[derive(Clone, Copy, Default)]
struct Account {
    charged: f64,
    work: u64,
    recent_gain: f64,
    recent_work: f64,
}

impl Account {
    fn gain_a_step(&self) -> f64 {
        self.recent_gain / self.recent_work.max(1.0)
    }
}

pub(super) struct Shares {
    accounts: [Account; PARTIES.len()],
    last: Option<Party>,
}

impl Shares {
    /// The other searches first have so much work to themselves.
    pub fn new(head_start: f64) -> Self {
        let charged = |party: Party| if party == Party::Others { 0.0 } else { head_start };
        Self {
            accounts: PARTIES.map(|party| Account { charged: charged(party), ..Account::default() }),
            last: None,
        }
    }

    pub fn next(&self) -> Party {
        let charged = |party: &Party| self.accounts[*party as usize].charged;
        PARTIES
            .into_iter()
            .min_by(|one, other| charged(one).total_cmp(&charged(other)))
            .expect("there are parties")
    }

    pub fn work_of(&self, party: Party) -> u64 {
        self.accounts[party as usize].work
    }

    pub fn charge(&mut self, party: Party, Effort { work, gain }: Effort) {
        let account = &mut self.accounts[party as usize];
        // The other searches have many short turns in a row, which count as one.
        let memory =
            if self.last.replace(party) == Some(party) && party == Party::Others { 1.0 } else { MEMORY };
        account.recent_gain = memory * account.recent_gain + gain;
        account.recent_work = memory * account.recent_work + work as f64;
        account.work += work;
        let own = account.gain_a_step();
        let best = self.accounts.iter().map(Account::gain_a_step).fold(0.0, f64::max);
        let rate = if best > own { (best / own).sqrt().min(HIGHEST_RATE) } else { 1.0 };
        self.accounts[party as usize].charged += rate * base_rate(party) * work as f64;
    }

    /// For a turn of so much work that the party could not take.
    pub fn pass(&mut self, party: Party, work: u64) {
        if party != Party::Others {
            self.accounts[party as usize].charged += HIGHEST_RATE * base_rate(party) * work as f64;
        }
    }
}

fn base_rate(party: Party) -> f64 {
    if party == Party::Fitting { FITTINGS_RATE } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The turns of each party among 130 of equal work, in which they gain so much.
    fn turns(gains: [f64; 3]) -> [u64; 3] {
        let mut shares = Shares::new(0.0);
        for _ in 0..130 {
            let party = shares.next();
            shares.charge(party, Effort { work: 1, gain: gains[party as usize] });
        }
        PARTIES.map(|party| shares.work_of(party))
    }

    #[test]
    fn a_party_that_gains_more_has_more_turns_but_none_is_shut_out() {
        assert_eq!(turns([0.0; 3]), [60, 60, 10]);
        let ([others, packings, fittings], [more, fewer, _]) =
            (turns([0.0, 0.1, 0.0]), turns([0.1, 0.025, 0.0]));
        assert!((3 * others..5 * others).contains(&packings) && fittings > 0);
        assert!(more.abs_diff(2 * fewer) <= 2);
    }
}
