//! Keeps the precedences in a [timetable](super::timetable): no job's stop comes before that of an earlier job.
//!
//! A tied job can seldom change its stop alone. So it forms a *party* with those that it would pass, and all of them
//! have the same share at their rival stops.

use std::sync::Arc;

use super::lot::Lot;
use super::timetable::Stop;
use crate::model::precedence::Precedences;
use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::local::lanes::LANES;

const LARGEST_PARTY: usize = 6;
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
    /// For the jobs at these positions.
    pub fn new(strip: &Strip, positions: &[usize]) -> Self {
        let precedences = strip.precedences_among(positions);
        let tied = precedences.topological().iter().copied().filter(|&job| precedences.is_tied(job as usize));
        Self {
            tied: tied.collect(),
            precedences: precedences.into(),
            members: Vec::new(),
            ends: Vec::new(),
            work: 0,
        }
    }

    pub fn is_tied(&self, job: usize) -> bool {
        self.precedences.is_tied(job)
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

    /// Puts each job whole at a stop that is in turn, and moves parties from stop to stop while that saves something.
    pub fn assign(&mut self, lots: &mut [Lot], stops: &[Stop]) {
        self.members.clear();
        self.ends.clear();
        for &job in self.tied.iter() {
            let earlier =
                self.precedences.predecessors(job as usize).iter().map(|&job| stops_of(lots, job)[0]);
            let ((lot, lane), soonest) = (seat(job), earlier.max().unwrap_or(0));
            self.work += WORK.0 + self.precedences.predecessors(job as usize).len();
            lots[lot].settle(lane);
            let own = lots[lot].stops[0][lane];
            lots[lot].put(lane, stop_beyond(stops, own, soonest.max(own), true).unwrap_or(own));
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

    /// Adds a party to the members, in which this job goes to its family's stop before or after, if that saves anything.
    #[inline]
    fn form(&mut self, leader: u32, lots: &[Lot], stops: &[Stop]) -> bool {
        let ([own, rival], (lot, lane), first) = (stops_of(lots, leader), seat(leader), self.members.len());
        if own != rival {
            return false;
        }
        let cost = |stop: u32| lots[lot].full_cost(lane, &stops[stop as usize]);
        let (present, kin) = (cost(own), stops[own as usize].kin);
        self.work += 3 * WORK.0;
        for (rival, saving) in kin.map(|rival| (rival, present - cost(rival))) {
            if saving <= 0.0 {
                continue;
            }
            if self.gather((leader, rival), saving, lots, stops).is_some() {
                return true;
            }
            self.members.truncate(first);
            let farther = stops[rival as usize].kin[usize::from(rival > own)];
            if farther != own {
                let more = present - cost(farther);
                self.work += WORK.0;
                if more > saving && self.gather((leader, farther), more, lots, stops).is_some() {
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
            let ahead = match is_forward {
                true => self.precedences.successors(job as usize),
                false => self.precedences.predecessors(job as usize),
            };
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
                let ((lot, lane), rival) = (seat(other), stop_beyond(stops, own, limit, is_forward)?);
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

/// The first stop of this one's family that is at the limit or beyond it, going forward or back.
#[inline]
fn stop_beyond(stops: &[Stop], mut stop: u32, limit: u32, is_forward: bool) -> Option<u32> {
    while stop != limit && (stop < limit) == is_forward {
        stop = Some(stops[stop as usize].kin[usize::from(is_forward)])
            .filter(|&kin| (kin > stop) == is_forward)?;
    }
    Some(stop)
}
