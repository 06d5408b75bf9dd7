//! A job that goes past one to which a precedence ties it takes that one in *tow*, to the nearest place that suits it.
//!
//! The steps of one order lie in different batches, and each holds the others in place. Moving one of them alone
//! costs far more than single jobs' temperature allows, even where moving them all would gain.

use std::iter::successors;

use super::strip::{Kinship, Strip};
use super::transfer::{Transfer, cheaper};

/// The most jobs that one takes in tow.
const LONGEST_TOW: usize = 6;
/// The ends of batches at which a job in tow may open one of its own.
const OPENINGS: usize = 8;
/// The work of a look at a tie, of its transfer into a batch, and of an opening.
const WORK: (usize, usize, usize) = (12, 80, 25);

/// The transfers of one move.
#[derive(Default)]
pub(super) struct Tow {
    pub transfers: Vec<Transfer>,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Tow {
    /// Adds a job's transfer and those that it takes in tow, and returns what they cost together. That is infinite if
    /// they break a precedence, or if it gives up since they already cost `most`.
    #[inline]
    pub fn add(&mut self, strip: &Strip, lead: Transfer, most: f32) -> f32 {
        let (first, mut cost, is_forward) = (self.transfers.len(), lead.cost, lead.place > lead.from);
        self.transfers.push(lead);
        for index in first.. {
            let Some(&own) = self.transfers.get(index) else { break };
            let (mut behind, ahead) =
                (strip.tied_to(own.from, !is_forward), strip.tied_to(own.from, is_forward));
            self.work += WORK.0 * (behind.len() + ahead.len());
            if !behind.all(|other| self.is_beyond(other, own.place, !is_forward)) {
                return f32::INFINITY;
            }
            for other in ahead {
                if self.is_beyond(other, own.place, is_forward) {
                    continue;
                }
                if self.has(other) || cost >= most || self.transfers.len() - first > LONGEST_TOW {
                    return f32::INFINITY;
                }
                let towed = self.towed(strip, other, own, is_forward);
                self.transfers.push(towed);
                cost += towed.cost;
            }
        }
        cost
    }

    /// Whether the job at this position has a transfer.
    #[inline]
    pub fn has(&self, from: usize) -> bool {
        self.transfers.iter().any(|transfer| transfer.from == from)
    }

    /// Whether a job will lie after a place, or before it. One that goes to that very place may do either.
    #[inline]
    fn is_beyond(&self, job: usize, place: usize, is_after: bool) -> bool {
        match self.transfers.iter().find(|transfer| transfer.from == job) {
            Some(moved) => moved.place == place || (moved.place > place) == is_after,
            None => (job >= place) == is_after,
        }
    }

    /// To the first batch of its family beyond the `lead`, or to a new one on the way if that is cheaper.
    #[inline]
    fn towed(&mut self, strip: &Strip, from: usize, lead: Transfer, is_forward: bool) -> Transfer {
        let setting = strip.setting(from);
        self.work += WORK.1;
        if setting.family == strip.setting(lead.from).family {
            return strip.transfer(from, lead.place, 0.0);
        }
        let batch = strip.batch_beyond(Kinship::Family, lead.place, setting, is_forward);
        let nowhere = Transfer { from, place: lead.place, cost: f32::INFINITY };
        let mut best = batch.as_ref().map_or(nowhere, |batch| strip.transfer_into(from, batch));
        if best.cost <= strip.typical.changeover * (strip.price[lead.place].max(0.0) + strip.typical.weight) {
            return best;
        }
        let is_on_the_way =
            |place: &usize| batch.as_ref().is_none_or(|batch| !(batch.start..=batch.end).contains(place));
        for place in ends_of_batches(strip, lead.place, is_forward).take(OPENINGS).take_while(is_on_the_way) {
            let mut around = [strip.setting(place - 1), strip.setting(place)];
            if place == lead.place {
                around[usize::from(!is_forward)] = strip.setting(lead.from);
            }
            best = cheaper(best, strip.transfer_between(from, place, around));
            self.work += WORK.2;
        }
        best
    }
}

/// The places between two batches, from this one on.
#[inline]
fn ends_of_batches(strip: &Strip, place: usize, is_forward: bool) -> impl Iterator<Item = usize> {
    let next = move |&place: &usize| match is_forward {
        true => (place <= strip.movable).then(|| strip.batch(Kinship::Family, place).end),
        false => (place > 1).then(|| strip.batch(Kinship::Family, place - 1).start),
    };
    let is_within = place > 1 && strip.setting(place - 1).family == strip.setting(place).family;
    successors(Some(place), next).skip(is_within.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::{Book, Changeovers};
    use crate::search::planner::local::batches::regroup::Regrouping;
    use crate::search::planner::local::batches::tests::{timed, whole_strip};
    use crate::search::planner::machine::Machine;
    use crate::{Job, Problem};

    /// The order after one job is sent to a place, or `None` if that costs more than it saves. Only the last job is
    /// late, and each changeover takes 10.
    fn sent(families: &[usize], pairs: &[(usize, usize)], from: usize, place: usize) -> Option<Vec<usize>> {
        let count = families.len();
        let jobs = (1..=count).map(|position| Job::new(0, 100, 0).with_due((position == count).then_some(0)));
        let pairs = pairs.iter().map(|(earlier, later)| (earlier - 1, later - 1));
        let book = Book::new(Problem::new(jobs).unwrap().with_precedences(pairs).unwrap());
        let changeovers = Changeovers::new(families.to_vec(), 4).with_setups(vec![10; count]);
        let machine = Machine::new(&book.with_changeovers(changeovers).unwrap(), None).unwrap();
        let strip = whole_strip(&machine, &timed(&machine, &Vec::from_iter(0..count as u32)).unwrap());
        let mut pieces = Vec::new();
        Regrouping::default().send(&strip, strip.transfer(from, place, 0.0), 0.0, &mut pieces);
        let order: Vec<_> = pieces.into_iter().flatten().collect();
        let first = *order.iter().min()?;
        Some((1..first).chain(order.iter().copied()).chain(first + order.len()..=count).collect())
    }

    #[test]
    fn a_late_job_takes_its_earlier_steps_to_the_last_batches_of_their_families_before_it() {
        let (families, steps) = ([0, 1, 2, 3, 3, 3, 3, 0, 1, 2], [(8, 9), (9, 10)]);
        let order = sent(&families, &steps, 10, 4).unwrap();
        let rank = |position: usize| order.iter().position(|&other| other == position).unwrap();
        assert_eq!([8, 9, 10].map(|position| rank(position) / 2), [0, 1, 2]);
    }

    #[test]
    fn a_job_in_tow_shares_the_place_of_its_kin_or_opens_a_batch() {
        assert_eq!(sent(&[0, 3, 3, 3, 0, 0], &[(5, 6)], 6, 2).unwrap(), [1, 5, 6, 2, 3, 4]);
        assert_eq!(
            sent(&[2, 0, 3, 3, 3, 1, 0], &[(6, 7)], 7, 3).unwrap().last_chunk(),
            Some(&[2, 7, 3, 4, 5])
        );
    }

    #[test]
    fn no_job_takes_a_long_chain_in_tow() {
        let is_sent = |steps: usize| {
            let pairs: Vec<_> = (20 - steps..20).map(|earlier| (earlier, earlier + 1)).collect();
            sent(&[0; 20], &pairs, 20, 1).is_some()
        };
        assert!(is_sent(LONGEST_TOW) && !is_sent(LONGEST_TOW + 1));
    }
}
