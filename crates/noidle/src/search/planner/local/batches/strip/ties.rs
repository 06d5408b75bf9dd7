//! The precedences between the jobs of a [`Strip`], as limits on where each may go.

use std::ops::RangeInclusive;

use super::{Order, Strip};
use crate::model::precedence::Precedences;

/// Both are by the index of an order, and empty if there are no precedences.
#[derive(Default)]
pub(super) struct Ties {
    precedences: Precedences,
    positions: Vec<u32>,
}

impl Ties {
    /// The first and the last of the orders stand for the rest of the plan.
    pub fn new(orders: &[Order], precedences: &Precedences) -> Self {
        if precedences.is_empty() {
            return Self::default();
        }
        let pairs = precedences.pairs_among((1..orders.len() - 1).map(|index| (orders[index].job, index)));
        Self {
            precedences: Precedences::new(orders.len(), &pairs).expect("the plan keeps its precedences"),
            positions: (0..orders.len() as u32).collect(),
        }
    }

    /// Of the orders that now lie from position `first` on.
    #[inline(always)]
    pub fn note_positions(&mut self, indices: &[u32], first: usize) {
        if !self.positions.is_empty() {
            indices.iter().zip(first as u32..).for_each(|(&index, at)| self.positions[index as usize] = at);
        }
    }
}

impl Strip {
    /// The positions of the jobs that must run before this one.
    #[inline(always)]
    pub fn predecessors(&self, position: usize) -> impl Iterator<Item = usize> {
        self.tied_to(position, false)
    }

    #[inline(always)]
    pub fn successors(&self, position: usize) -> impl Iterator<Item = usize> {
        self.tied_to(position, true)
    }

    /// Its successors or its predecessors.
    #[inline(always)]
    pub fn tied_to(&self, position: usize, is_later: bool) -> impl ExactSizeIterator<Item = usize> {
        let others = self.ties.precedences.tied_to(self.index[position] as usize, is_later);
        others.iter().map(|&index| self.ties.positions[index as usize] as usize)
    }

    pub fn has_precedences(&self) -> bool {
        !self.ties.precedences.is_empty()
    }

    #[inline(always)]
    pub fn is_tied(&self, position: usize) -> bool {
        self.has_precedences() && self.ties.precedences.is_tied(self.index[position] as usize)
    }

    /// Those between the jobs at these positions, which are numbered from 0.
    pub fn precedences_among(&self, positions: &[usize]) -> Precedences {
        if !self.has_precedences() {
            return Precedences::default();
        }
        let pairs = self.ties.precedences.pairs_among(positions.iter().map(|&at| self.index[at]).zip(0..));
        Precedences::new(positions.len(), &pairs).expect("a part of a graph with no cycle has none")
    }

    /// If the movable positions were in this order.
    pub fn keeps_precedences(&self, order: &[usize]) -> bool {
        if !self.has_precedences() {
            return true;
        }
        let mut has_run = vec![false; self.movable + 1];
        order.iter().all(|&position| {
            has_run[position] = true;
            self.predecessors(position).all(|earlier| has_run[earlier])
        })
    }

    /// The positions just before which a job may go, if all the others stay.
    #[inline(always)]
    pub fn open_places(&self, position: usize) -> RangeInclusive<usize> {
        self.predecessors(position).max().map_or(0, |last| last + 1)
            ..=self.successors(position).min().unwrap_or(usize::MAX)
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::Book;
    use crate::search::planner::local::batches::tests::{timed, whole_strip};
    use crate::search::planner::machine::Machine;
    use crate::{Job, Problem};

    #[test]
    fn a_jobs_open_places_follow_the_moves_of_those_to_which_it_is_tied() {
        let problem = Problem::new((0..6).map(|_| Job::new(0, 1, 0))).unwrap();
        let book = Book::new(problem.with_precedences([(5, 2), (2, 0)]).unwrap());
        let machine = Machine::new(&book, None).unwrap();
        let mut strip = whole_strip(&machine, &timed(&machine, &[5, 4, 3, 2, 1, 0]).unwrap());
        assert_eq!([1, 2, 4].map(|position| strip.open_places(position)), [0..=4, 0..=usize::MAX, 2..=6]);
        let orders = [[2, 1, 3, 4, 6, 5], [4, 1, 2, 3, 5, 6]];
        assert_eq!(orders.map(|order| strip.keeps_precedences(&order)), [true, false]);
        assert!(strip.reorder(&orders[0], None));
        assert_eq!(strip.open_places(4), 3..=5);
    }
}
