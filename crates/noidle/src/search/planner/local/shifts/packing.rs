//! Anneals which jobs each shift of a [`Board`] has.

use rand::rngs::Xoshiro256PlusPlus;

use rand::{Rng, RngExt};

use super::board::{Board, Tally, seat};
use super::broker::Broker;
use super::fees::{Fee, revise};
use super::trade::Trade;
use crate::model::goal::Goal;
use crate::search::planner::local::moves::Bits;
use crate::search::planner::local::recipe::{between, cooled};
use crate::search::planner::local::walk::unit_allowance;
use crate::search::planner::machine::Machine;

/// The times that the temperature and the fees change.
const STAGES: u64 = 200;
/// Draws that count as one node.
const DRAWS: usize = 64;
/// A trade is refused if it changes the times of more shifts than this.
const MOST_RETIMED: usize = 32;
/// Of 256 draws, so many are of a job in a shift that overflows, while any does.
const FOR_CROWDED: usize = 115;
/// The range of the first temperature, and the last unless that is over half of the first. The unit is the cost of a
/// typical job that is late by its length, and a share of the price of that time in the shift.
const HEATS: (f64, f64) = (0.025, 0.06);
const COLDEST: f64 = 0.02;
const PRICE_HEAT: f64 = 0.1;
const LATE_JOBS_PRICE_HEAT: f64 = 1.0;

pub(super) struct Packing {
    pub board: Board,
    fees: Vec<Fee>,
    broker: Broker,
    trade: Trade,
    /// The new tallies that the trade would give.
    retimed: Vec<(usize, Tally)>,
    /// Shifts that have lately overflowed.
    crowded: Vec<usize>,
    heat: f64,
    boldness: f64,
    /// Its part that is the same everywhere, and that for each unit of a shift's price.
    temperature: (f64, f64),
    stage: u64,
    stage_work: u64,
    work: u64,
}

impl Packing {
    /// A bolder one begins hotter, and lets shifts overflow more. About 1 undoes the ends of shifts, but few batches.
    pub fn new(
        machine: &Machine,
        board: Board,
        boldness: f64,
        work: u64,
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let mut packing = Self {
            fees: vec![Fee::default(); board.shifts.len()],
            board,
            broker: Broker::default(),
            trade: Trade::default(),
            retimed: Vec::new(),
            crowded: Vec::new(),
            boldness,
            heat: boldness * between(random.random(), HEATS.0, HEATS.1),
            temperature: (0.0, 0.0),
            stage: 0,
            stage_work: work.div_ceil(STAGES).max(1),
            work: 0,
        };
        packing.begin_stage(machine);
        packing
    }

    pub fn is_cold(&self) -> bool {
        self.stage >= STAGES
    }

    /// Makes the draws of one node. Returns the work done, and whether a stage has ended.
    pub fn advance(&mut self, machine: &Machine, random: &mut Xoshiro256PlusPlus) -> (usize, bool) {
        let mut work = 0;
        for _ in 0..DRAWS {
            let mut bits = Bits(random.next_u64());
            let job = self.draw_job(&mut bits);
            work += 50;
            if self.trade.draw(machine, &self.board, &self.broker, job, Bits(random.next_u64())).is_some() {
                let [one, other] = self.trade.shifts.map(|index| self.fees[index].price);
                let temperature = self.temperature.0 + self.temperature.1 * one.min(other);
                if self.rise(machine, &mut work) <= temperature * unit_allowance(bits.take(16)) {
                    self.make_trade(machine);
                }
            }
        }
        self.work += work as u64;
        let has_ended = self.work / self.stage_work > self.stage;
        if has_ended {
            self.stage = self.work / self.stage_work;
            work += self.begin_stage(machine);
        }
        (work, has_ended)
    }

    /// Returns the work done.
    fn begin_stage(&mut self, machine: &Machine) -> usize {
        let (progress, scales) = ((self.stage as f64 / STAGES as f64).min(1.0), self.board.terms.scales);
        let ends = self.board.ends(machine);
        self.broker.refresh(machine, &ends);
        self.board.terms.narrow(progress, &ends);
        self.board.retime(machine);
        revise(&mut self.fees, machine, &self.board, &ends, self.boldness, progress);
        let price_heat =
            if self.board.terms.goal == Goal::LateJobs { LATE_JOBS_PRICE_HEAT } else { PRICE_HEAT };
        let unit = scales.job * cooled(progress, self.heat, COLDEST.min(self.heat / 2.0));
        self.temperature = (unit * scales.weight * self.board.terms.dilation, unit * price_heat);
        let shifts = &self.board.shifts;
        self.crowded = (0..shifts.len()).filter(|&index| shifts[index].tally.excess > 0).collect();
        100 * (ends.len() + shifts.len())
    }

    #[inline]
    fn draw_job(&mut self, bits: &mut Bits) -> usize {
        if !self.crowded.is_empty() && bits.take(8) < FOR_CROWDED {
            let index = bits.finely_below(self.crowded.len(), 12);
            let shift = &self.board.shifts[self.crowded[index]];
            if shift.tally.excess > 0 {
                return shift.jobs[bits.finely_below(shift.jobs.len(), 10)] as usize;
            }
            self.crowded.swap_remove(index);
        }
        bits.finely_below(self.board.places.len(), 24)
    }

    /// Of the costs and the fees, if the trade were made.
    #[inline]
    fn rise(&mut self, machine: &Machine, work: &mut usize) -> f64 {
        let (shifts, [one, other]) = (&self.board.shifts, self.trade.shifts);
        let (mut index, last, mut rise) = (one.min(other), one.max(other), 0.0);
        let mut entry = shifts[index].tally.entry;
        self.retimed.clear();
        while self.retimed.len() < MOST_RETIMED {
            let traded = self.trade.parts().find(|&(traded, _)| traded == index);
            let jobs = traded.map_or(&shifts[index].jobs[..], |(_, jobs)| jobs);
            let (tally, exit) = self.board.time(machine, index, jobs, entry);
            *work += 40 + 14 * jobs.len();
            rise += self.fees[index].total(&tally) - self.fees[index].total(&shifts[index].tally);
            self.retimed.push((index, tally));
            (index, entry) = match shifts.get(index + 1) {
                Some(next) if !exit.is_like(next.tally.entry) => (index + 1, exit),
                _ if index < last => (last, shifts[last].tally.entry),
                _ => return rise,
            };
        }
        f64::INFINITY
    }

    /// Unless it breaks a precedence.
    #[inline]
    fn make_trade(&mut self, machine: &Machine) {
        let Board { shifts, places, .. } = &mut self.board;
        self.trade.parts().for_each(|(index, jobs)| seat(places, index, jobs));
        let is_in_turn = |&job: &u32| {
            let (job, place) = (job as usize, places[job as usize]);
            machine.precedences.predecessors(job).iter().all(|&other| places[other as usize] < place)
                && machine.precedences.successors(job).iter().all(|&other| places[other as usize] > place)
        };
        if !machine.precedences.is_empty() && !self.trade.jobs.iter().flatten().all(is_in_turn) {
            return self.trade.parts().for_each(|(index, _)| seat(places, index, &shifts[index].jobs));
        }
        self.trade.parts().for_each(|(index, jobs)| jobs.clone_into(&mut shifts[index].jobs));
        for &(index, tally) in &self.retimed {
            if std::mem::replace(&mut shifts[index].tally, tally).excess <= 0 && tally.excess > 0 {
                self.crowded.push(index);
            }
        }
    }
}
