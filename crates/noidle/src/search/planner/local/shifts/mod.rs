//! Plans the ends of shifts, where a job must finish before closing or may run on after it.
//!
//! The other searches work on an order, in which any move spoils the ends of all the later shifts. A [`Packing`] keeps
//! each shift apart from the rest, and a [`Fitting`] or a [`Stowing`] makes all their ends anew. The [`Foreman`]
//! chooses between them.

mod board;
mod broker;
mod contest;
mod fees;
mod fitting;
mod packing;
mod shares;
mod stowing;
mod terms;
#[cfg(test)]
mod tests;
mod tool;
mod trade;

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use self::board::Board;
use self::contest::{Contest, Method};
use self::fitting::{Fitting, LONGEST_REACH, Size};
use self::packing::Packing;
use self::shares::{Party, Shares};
use self::stowing::Stowing;
use self::terms::Terms;
use self::tool::{Ending, Tool};
use super::clock::{MOST_SHIFTS_A_JOB, open_times};
use super::effort::{Effort, Mark};
use super::errand::{Errand, Errands};
use super::recipe::{Scales, between};
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::{Timed, earliest_begins};

/// A shorter book is soon proved. In a longer one, a pass over the jobs could overrun a time limit.
const JOBS: RangeInclusive<usize> = 20..=50_000;
/// In longer shifts a trade takes long to price, and the ends matter little.
const MOST_JOBS_A_SHIFT: usize = 64;
/// One errand in so many is for the second open goal.
const FOR_NEXT_GOAL: u32 = 4;
/// An errand's work: so much for each job, and this share of all the earlier work of the party that pays.
const PACKING_WORK: (f64, f64) = (250_000.0, 0.4);
const FITTING_WORK: (f64, f64) = (70_000.0, 0.1);
/// A stowing has this share of a fitting's.
const STOWING_WORK: f64 = 0.6;
/// The work for each job falls beyond so many, so that the first errands end soon.
const LONG_PLAN: f64 = 3000.0;
/// For each job beyond those, the other searches first have this much work, since their first gains come sooner.
const HEAD_START: f64 = 150_000.0;
/// Those two with changeovers, since a new layout gains far more than a packing of the plan before it.
const LAYOUTS_HEAD_START: (f64, f64) = (500.0, 400_000.0);
/// The steps that a fitting may keep on the first few threads, and on the others. Each takes eight bytes.
const WIDE_FITTERS: usize = 8;
const MOST_STEPS: (usize, usize) = (1 << 21, 1 << 17);
const SHORTEST_REACH: f64 = 30.0;
/// A fitted draft that loses by less than this share is packed in place of the best plan.
const RIVALS_LOSS: f64 = 0.05;
/// A packing that loses by more than this share was too bold.
const TELLING_LOSS: f64 = 0.005;
/// The [boldness](Packing::new): at first, its range, and its factors after a packing that was too bold and any other.
const FIRST_BOLDNESS: f64 = 0.7;
const BOLDNESS: (f64, f64) = (0.1, 4.0);
const DAUNTING: f64 = 0.4;
const HEARTENING: f64 = 1.3;

/// An order that does not see the ends of shifts.
pub(super) struct Draft {
    pub goal: Goal,
    pub order: Vec<u32>,
}

pub(super) struct Foreman {
    scales: Scales,
    most_steps: usize,
    shares: Shares,
    /// Each with the party that pays for it.
    errands: Errands<(Tool, Party)>,
    draft: Option<Draft>,
    /// For drafts, and for the best plan.
    contest: Contest,
    refitting: Contest,
    /// The goal of the last draft, and the share by which that fell short of the best plan, until it is taken.
    pub drafts_loss: Option<(Goal, f64)>,
    /// A fitted draft that may beat the best plan once it is packed, after the rank of its goal.
    rival: Option<(usize, Vec<u32>)>,
    /// By rank.
    boldness: [f64; Goal::ALL.len()],
}

impl Foreman {
    /// For the thread with this index; `None` if it does not suit the book.
    pub fn new(machine: &Machine, scales: Scales, index: usize) -> Option<Self> {
        let jobs = machine.job_count() as f64;
        let (most_jobs, head_start) =
            if machine.has_changeovers { LAYOUTS_HEAD_START } else { (LONG_PLAN, HEAD_START) };
        (machine.has_ends_to_fill() && JOBS.contains(&machine.job_count())).then(|| Self {
            scales,
            most_steps: if index < WIDE_FITTERS { MOST_STEPS.0 } else { MOST_STEPS.1 },
            shares: Shares::new(head_start * (jobs - most_jobs).max(0.0)),
            errands: Errands::new(FOR_NEXT_GOAL),
            draft: None,
            contest: Contest::new(),
            refitting: Contest::new(),
            drafts_loss: None,
            rival: None,
            boldness: [FIRST_BOLDNESS; Goal::ALL.len()],
        })
    }

    /// Of some work by the other searches, whose effort counts only if there was a plan.
    pub fn watch(&mut self, effort: Option<Effort>, draft: Option<Draft>) {
        if let Some(effort) = effort {
            self.shares.charge(Party::Others, effort);
        }
        if draft.is_some() {
            self.draft = draft;
            self.contest.begin();
        }
    }

    /// Goes on until an errand or the turn ends. Returns false if the other searches are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let mark = Mark::new(standing, meter);
        let Some(mut errand) =
            self.errands.resume(standing).or_else(|| self.new_errand(standing, random, meter))
        else {
            return false;
        };
        let ending = errand.tool.0.advance(errand.rank, standing, random, meter);
        errand.effort += mark.effort(standing, meter);
        match ending {
            Some(ending) => self.finish(errand, ending),
            None => self.errands.put_by(errand),
        }
        true
    }

    fn finish(&mut self, errand: Errand<(Tool, Party)>, ending: Ending) {
        let Errand { tool: (_, payer), rank, effort } = errand;
        self.shares.charge(payer, effort);
        match payer {
            Party::Packing => {
                let factor = if ending.loss > TELLING_LOSS { DAUNTING } else { HEARTENING };
                self.boldness[rank] = (factor * self.boldness[rank]).clamp(BOLDNESS.0, BOLDNESS.1);
            }
            Party::Others => self.finish_draft(rank, ending),
            Party::Fitting => drop(self.refitting.judge(ending)),
        }
    }

    /// Unless the other method is to have it too.
    fn finish_draft(&mut self, rank: usize, ending: Ending) {
        if let Some(Ending { order, loss, .. }) = self.contest.judge(ending) {
            self.drafts_loss = self.draft.take().map(|draft| (draft.goal, loss));
            if loss > 0.0 && loss < RIVALS_LOSS {
                self.rival = Some((rank, order));
            }
        }
    }

    /// A draft is fitted at once, at the cost of the searches that made it.
    fn new_errand(
        &mut self,
        standing: &Standing,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Option<Errand<(Tool, Party)>> {
        let (machine, best) = (standing.machine, standing.best.as_deref()?);
        let (jobs, wanted) = (machine.job_count() as f64, self.draft.as_ref().map(|draft| draft.goal));
        let payer = if wanted.is_some() { Party::Others } else { self.shares.next() };
        if payer == Party::Others && wanted.is_none() {
            return None;
        }
        let (least, share) = if payer == Party::Packing { PACKING_WORK } else { FITTING_WORK };
        let work =
            (least * jobs.min((jobs * LONG_PLAN).sqrt()) + share * self.shares.work_of(payer) as f64) as u64;
        meter.spend(100 * machine.job_count());
        let Some(rank) = self.next_rank(standing, payer, wanted).filter(|_| has_short_shifts(machine, best))
        else {
            self.shares.pass(payer, work);
            self.draft = None;
            return None;
        };
        let terms = Terms::new(machine, best, &standing.goals[..=rank], self.scales);
        let order = || self.draft.as_ref().map_or(&best.order, |draft| &draft.order).clone();
        let contest = if wanted.is_some() { &self.contest } else { &self.refitting };
        let tool = if payer == Party::Packing {
            let board = match self.rival.take_if(|rival| rival.0 == rank) {
                Some((_, order)) => Board::new(machine, terms, &order, &earliest_begins(machine, &order)),
                None => Board::new(machine, terms, &best.order, &best.begins),
            };
            Tool::Packing(Box::new(Packing::new(machine, board, self.boldness[rank], work, random)))
        } else if contest.method() == Method::Stowing {
            let work = (STOWING_WORK * work as f64) as u64;
            Tool::Stowing(Box::new(Stowing::new(machine, best, terms, order(), work, random)))
        } else {
            let reach = between(random.random(), SHORTEST_REACH, LONGEST_REACH as f64) as usize;
            let size = Size { reach, work, most_steps: self.most_steps };
            Tool::Fitting(Box::new(Fitting::new(machine, best, terms, order(), size)))
        };
        Some(Errand::new((tool, payer), rank))
    }

    /// Of the goal for the next errand, which must be the one that is `wanted` if any is.
    fn next_rank(&mut self, standing: &Standing, payer: Party, wanted: Option<Goal>) -> Option<usize> {
        let mut ranks = standing.open_ranks();
        ranks.retain(|&rank| serves(standing.machine, &standing.goals[..=rank], payer));
        match wanted {
            Some(goal) => ranks.into_iter().find(|&rank| standing.goals[rank] == goal),
            None => self.errands.next_rank(&ranks),
        }
    }
}

/// Whether a party's errands work on the last of these goals.
fn serves(machine: &Machine, goals: &[Goal], payer: Party) -> bool {
    match goals {
        [held @ .., _] if held.contains(&Goal::Changeovers) => false,
        // A job that is given up as late goes beyond a fitting's reach.
        [.., Goal::LateJobs] => payer == Party::Packing,
        // Without dates the changeovers do not depend on the shifts.
        [Goal::Changeovers] => machine.jobs().iter().any(|item| item.deadline < FAR),
        _ => true,
    }
}

/// And not far more of them than it has jobs.
fn has_short_shifts(machine: &Machine, plan: &Timed) -> bool {
    let (count, closing) = (plan.order.len(), |begin: &Time| machine.calendar.next_closed(*begin));
    let shifts = plan.begins.chunk_by(|one, next| closing(one) == closing(next));
    shifts.map(|shift| shift.len().pow(2)).sum::<usize>() <= MOST_JOBS_A_SHIFT * count
        && open_times(machine, plan.free(machine, count)).len() <= MOST_SHIFTS_A_JOB * count
}
