//! Finds the partner for a job's [trade](super::trade): one that runs near it, or near its due date.

use std::ops::Range;

use super::board::Board;
use crate::model::job::Time;
use crate::search::planner::local::moves::Bits;
use crate::search::planner::machine::Machine;

/// Of three partners, so many are of the job's family.
const KIN: usize = 2;
/// Of 16 partners for a late job, so many end near its due date.
const RESCUES: usize = 5;

/// Some jobs in an order that they lately had, from which near ones are drawn.
#[derive(Default)]
struct Row {
    /// Each with its end.
    jobs: Vec<(u32, Time)>,
    /// By job.
    positions: Vec<u32>,
}

impl Row {
    fn fill(&mut self, jobs: Vec<(u32, Time)>) {
        self.positions.resize(jobs.len(), 0);
        (0..).zip(&jobs).for_each(|(position, &(job, _))| self.positions[job as usize] = position);
        self.jobs = jobs;
    }

    /// One of the jobs at these positions. If the job is late, it is often one that ends a little before `due`.
    #[inline]
    fn near(&self, job: usize, due: Time, among: Range<usize>, bits: &mut Bits) -> Option<usize> {
        let (own, distance) = (self.positions[job] as usize, bits.spread(among.len()));
        let position = match bits.take(1) {
            _ if self.jobs[own].1 > due && bits.take(4) < RESCUES => {
                let in_time = self.jobs[among.start..own].partition_point(|&(_, end)| end <= due);
                (among.start + in_time + 1).wrapping_sub(distance)
            }
            0 => own + distance,
            _ => own.wrapping_sub(distance),
        };
        among.contains(&position).then(|| self.jobs[position].0 as usize)
    }
}

#[derive(Default)]
pub(super) struct Broker {
    by_time: Row,
    by_family: Row,
    /// Where each family begins in that row, and where the last ends.
    families: Vec<usize>,
}

impl Broker {
    /// `ends` has the jobs in their order.
    pub fn refresh(&mut self, machine: &Machine, ends: &[(u32, Time)]) {
        let family = |job: u32| machine.items[job as usize].family as usize;
        self.families = vec![0; machine.family_count + 1];
        ends.iter().for_each(|&(job, _)| self.families[family(job)] += 1);
        (0..machine.family_count).for_each(|index| self.families[index + 1] += self.families[index]);
        let mut grouped = vec![(0, 0); ends.len()];
        for &(job, end) in ends.iter().rev() {
            self.families[family(job)] -= 1;
            grouped[self.families[family(job)]] = (job, end);
        }
        self.by_family.fill(grouped);
        self.by_time.fill(ends.to_vec());
    }

    #[inline]
    pub fn partner(&self, board: &Board, job: usize, bits: &mut Bits) -> Option<usize> {
        let (family, due) = (board.terms.items[job].family as usize, board.terms.items[job].due);
        let kin = self.families[family]..self.families[family + 1];
        match bits.finely_below(3, 6) < KIN && kin.len() > 1 {
            true => self.by_family.near(job, due, kin, bits),
            false => self.by_time.near(job, due, 0..board.places.len(), bits),
        }
    }
}
