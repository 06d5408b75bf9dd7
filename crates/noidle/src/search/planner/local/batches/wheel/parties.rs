//! Keeps the precedences in a [timetable](super::timetable): no job's stop comes before that of an earlier job.
//!
//! A tied job can seldom change its stop alone. So it forms a *party* with those that it would pass, and all of them
//! have the same share at their rival stops.

use std::sync::Arc;

use super::lot::Lot;
use super::timetable::Stop;
use crate::model::precedence::Precedences;
use crate::search::planner::local::lanes::LANES;

const LARGEST_PARTY: usize = 6;
/// In stops of its family. A round may have two close together, and the first alone may not repay the others' moves.
const LEADERS_REACH: usize = 2;
/// The most times that each job looks for a cheaper stop when all are assigned anew.
const MOST_PASSES: usize = 6;
/// The work of a job's cost at one stop, and of its part in a step.
const WORK: (usize, usize) = (8, 4);

/// Jobs are numbered as in the leg.
#[derive(Clone)]
pub(super) struct Parties {
    precedences: Arc<Precedences>,
    /// Each after its predecessors.
    tied: Arc<[u32]>,
    /// Party after party: each job with its rival stop. And where each party ends.
    members: Vec<(u32, u32)>,
    ends: Vec<usize>,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Parties {
    /// Takes the choice of the tied jobs' stops from their lots.
    pub fn new(precedences: Precedences, lots: &mut [Lot]) -> Self {
        let tied = precedences.topological().iter().copied().filter(|&job| precedences.is_tied(job as usize));
        let tied: Arc<[u32]> = tied.collect();
        tied.iter().map(|&job| seat(job)).for_each(|(lot, lane)| lots[lot].is_tied[lane] = true);
        Self { precedences: precedences.into(), tied, members: Vec::new(), ends: Vec::new(), work: 0 }
    }

    /// Gives the members of each party their mean pull.
    #[inline(always)]
    pub fn pull_together(&mut self, lots: &mut [Lot]) {
        let mut first = 0;
        for &end in &self.ends {
            let party = &self.members[std::mem::replace(&mut first, end)..end];
            let (mut force, mut mass) = (0.0, 0.0);
            for (lot, lane) in party.iter().map(|&(job, _)| seat(job)) {
                let own = lots[lot].mass(lane);
                (force, mass) = (force + own * lots[lot].pulls[lane], mass + own);
            }
            party
                .iter()
                .map(|&(job, _)| seat(job))
                .for_each(|(lot, lane)| lots[lot].pulls[lane] = force / mass);
        }
        self.work += WORK.1 * self.members.len();
    }

    /// The parties that are whole break up, and new ones form wherever that saves something.
    pub fn regroup(&mut self, lots: &mut [Lot], stops: &[Stop]) {
        let (old, mut first) = (std::mem::take(&mut self.members), 0);
        self.ends.retain_mut(|end| {
            let party = &old[std::mem::replace(&mut first, *end)..*end];
            let is_whole = lots[seat(party[0].0).0].is_whole(seat(party[0].0).1);
            if is_whole {
                party.iter().map(|&(job, _)| seat(job)).for_each(|(lot, lane)| lots[lot].settle(lane));
            } else {
                self.members.extend(party);
            }
            *end = self.members.len();
            !is_whole
        });
        for index in 0..self.tied.len() {
            let first = self.members.len();
            if self.form(self.tied[index], lots, stops) {
                for &(job, rival) in &self.members[first..] {
                    lots[seat(job).0].stops[1][seat(job).1] = rival;
                }
                self.ends.push(self.members.len());
            }
        }
    }

    pub fn are_in_turn(&self, lots: &[Lot]) -> bool {
        let follows = |job: u32, earlier: u32| stops_of(lots, earlier)[0] <= stops_of(lots, job)[0];
        let earlier = |job: u32| self.precedences.predecessors(job as usize).iter();
        self.tied.iter().all(|&job| earlier(job).all(|&earlier| follows(job, earlier)))
    }

    /// Puts each job whole at a stop that is in turn, if it has one, and moves parties while that saves something.
    pub fn assign(&mut self, lots: &mut [Lot], stops: &[Stop]) {
        self.members.clear();
        self.ends.clear();
        self.tied.iter().map(|&job| seat(job)).for_each(|(lot, lane)| lots[lot].settle(lane));
        if !self.push_into_turn(true, lots, stops) {
            self.push_into_turn(false, lots, stops);
        }
        for _ in 0..MOST_PASSES {
            let mut has_moved = false;
            for index in 0..self.tied.len() {
                has_moved |= self.form(self.tied[index], lots, stops);
                self.members.drain(..).for_each(|(job, rival)| lots[seat(job).0].put(seat(job).1, rival));
            }
            if !has_moved {
                break;
            }
        }
    }

    /// Takes each job on past its predecessors, or back before its successors. Returns false if one runs out of stops.
    fn push_into_turn(&mut self, is_forward: bool, lots: &mut [Lot], stops: &[Stop]) -> bool {
        let mut has_room = true;
        for index in 0..self.tied.len() {
            let job = self.tied[if is_forward { index } else { self.tied.len() - 1 - index }];
            let behind = self.precedences.tied_to(job as usize, !is_forward);
            let limits = behind.iter().map(|&other| stops_of(lots, other)[0]);
            self.work += WORK.0 + behind.len();
            let Some(limit) = (if is_forward { limits.max() } else { limits.min() }) else { continue };
            let is_in_turn = |&stop: &u32| if is_forward { stop >= limit } else { stop <= limit };
            match kin_of(stops, stops_of(lots, job)[0], is_forward).find(is_in_turn) {
                Some(stop) => lots[seat(job).0].put(seat(job).1, stop),
                None => has_room = false,
            }
        }
        has_room
    }

    /// Adds a party to the members, led by this job to a near stop of its family, if that saves anything.
    #[inline]
    fn form(&mut self, leader: u32, lots: &[Lot], stops: &[Stop]) -> bool {
        let ([own, rival], (lot, lane), first) = (stops_of(lots, leader), seat(leader), self.members.len());
        if own != rival {
            return false;
        }
        let cost = |stop: u32| lots[lot].full_cost(lane, &stops[stop as usize]);
        let present = cost(own);
        self.work += WORK.0;
        for is_forward in [false, true] {
            let mut last_saving = 0.0;
            for rival in kin_of(stops, own, is_forward).skip(1).take(LEADERS_REACH) {
                let saving = present - cost(rival);
                self.work += WORK.0;
                if saving <= std::mem::replace(&mut last_saving, saving) {
                    break;
                }
                if self.gather((leader, rival), saving, lots, stops).is_some() {
                    return true;
                }
                self.members.truncate(first);
            }
        }
        false
    }

    /// `None` if those that the leader would pass cannot go along, or would use up its saving.
    fn gather(&mut self, leader: (u32, u32), mut saving: f32, lots: &[Lot], stops: &[Stop]) -> Option<()> {
        let (first, is_forward) = (self.members.len(), leader.1 > stops_of(lots, leader.0)[0]);
        self.members.push(leader);
        for index in first.. {
            let Some(&(job, limit)) = self.members.get(index) else { break };
            let ahead = self.precedences.tied_to(job as usize, is_forward);
            self.work += ahead.len();
            for &other in ahead {
                let is_passed = |stop: u32| if is_forward { stop < limit } else { stop > limit };
                let member = self.members[first..].iter().find(|member| member.0 == other);
                let [own, rival] = member.map_or_else(|| stops_of(lots, other), |member| [member.1; 2]);
                if !is_passed(own) && !is_passed(rival) {
                    continue;
                }
                (member.is_none() && own == rival && self.members.len() - first < LARGEST_PARTY)
                    .then_some(())?;
                let ((lot, lane), rival) =
                    (seat(other), kin_of(stops, own, is_forward).find(|&stop| !is_passed(stop))?);
                let cost = |stop: u32| lots[lot].full_cost(lane, &stops[stop as usize]);
                (saving, self.work) = (saving + cost(own) - cost(rival), self.work + 3 * WORK.0);
                (saving > 0.0).then(|| self.members.push((other, rival)))?;
            }
        }
        Some(())
    }
}

/// A job's lot and lane.
#[inline(always)]
fn seat(job: u32) -> (usize, usize) {
    (job as usize / LANES, job as usize % LANES)
}

/// Its own and its rival, which are the same unless it is in a party.
#[inline(always)]
fn stops_of(lots: &[Lot], job: u32) -> [u32; 2] {
    let (lot, lane) = seat(job);
    [lots[lot].stops[0][lane], lots[lot].stops[1][lane]]
}

/// This stop, and those of its family after it or before it.
#[inline]
fn kin_of(stops: &[Stop], stop: u32, is_forward: bool) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(stop), move |&stop| {
        Some(stops[stop as usize].kin[usize::from(is_forward)]).filter(|&kin| (kin > stop) == is_forward)
    })
}
