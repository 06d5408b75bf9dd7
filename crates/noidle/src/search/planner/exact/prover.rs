//! Chooses what the beam is asked, and how wide it is.
//!
//! It works on the first goal that is not proved, and asks for a plan that beats the best. Each level
//! asks that from both ends with a wider beam, after giving the relaxations as much work as the last
//! level took. A lateness has no bound until its question is refused, so a lower target is tried too.

use super::beam::{Answer, Beam};
use super::mirror::has_mirror;
use super::question::{Direction, Question};
use crate::model::goal::Goal;
use crate::search::planner::aim::Aim;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::timing::best_timing;

/// Beyond this many jobs the tables that are quadratic in them take too long.
const MOST_JOBS: usize = 2048;
const WIDENING: usize = 3;
/// Relaxations are built once a level has taken this much work.
const WORTH_RELAXING: u64 = 1 << 20;

/// One beam that is to be run.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Attempt {
    direction: Direction,
    /// Whether its target is below that of beating the best plan.
    is_probe: bool,
}

/// A question that is kept from level to level.
struct Inquiry {
    attempt: Attempt,
    target: i64,
    question: Question,
    is_relaxed: bool,
}

#[derive(Default)]
pub(crate) struct Prover {
    /// The goal at hand; `None` while there is no plan.
    rank: Option<usize>,
    width: usize,
    /// The attempts that this level has still to make, the next one last.
    pending: Vec<Attempt>,
    inquiries: Vec<Inquiry>,
    /// The beam of the next attempt, once it has begun.
    beam: Option<Beam>,
    /// The work of the beams of this level, and what the next attempt may still spend on its relaxations.
    level_work: u64,
    relaxing_work: u64,
    relaxing_left: u64,
    /// A probe's target is this many halvings of the gap above the bound.
    caution: u32,
    is_exhausted: bool,
}

impl Prover {
    pub fn can_help(&self, standing: &Standing) -> bool {
        standing.machine.job_count() <= MOST_JOBS
            && !(self.is_exhausted && self.rank == standing.first_open_rank())
    }

    /// Searches until its turn is over or it has learnt something.
    pub fn take_turn(&mut self, standing: &Standing, meter: &mut Meter) -> Vec<Finding> {
        let mut findings = Vec::new();
        if self.rank != standing.first_open_rank() {
            *self = Self { rank: standing.first_open_rank(), ..Self::default() };
        }
        while findings.is_empty() && meter.may_go_on() && self.can_help(standing) {
            match self.pending.last() {
                Some(&attempt) => self.pursue(attempt, standing, meter, &mut findings),
                None => self.begin_level(standing),
            }
            findings.retain(|finding| standing.is_news(finding));
        }
        findings
    }

    fn is_about_lateness(&self, standing: &Standing) -> bool {
        self.rank.is_some_and(|rank| standing.goals[rank] == Goal::Lateness)
    }

    fn begin_level(&mut self, standing: &Standing) {
        let widest = Beam::widest(standing.machine.job_count() + 1);
        self.is_exhausted = self.width == widest;
        self.width = (self.width * WIDENING).clamp(1, widest);
        self.relaxing_work = std::mem::take(&mut self.level_work);
        self.relaxing_left = self.relaxing_work;
        let directions = match has_mirror(standing.machine, &self.aim(standing, 0)) {
            true => &[Direction::Backward, Direction::Forward][..],
            false => &[Direction::Forward],
        };
        if self.is_about_lateness(standing) {
            let direction = directions[self.caution as usize % directions.len()];
            self.pending.push(Attempt { direction, is_probe: true });
        }
        self.pending.extend(directions.iter().map(|&direction| Attempt { direction, is_probe: false }));
    }

    fn aim(&self, standing: &Standing, target: i64) -> Aim {
        self.rank.map_or(Aim::new(&[]), |rank| standing.aim(rank, target))
    }

    /// The targets that are still worth asking for.
    fn open_targets(&self, standing: &Standing) -> (i64, i64) {
        match self.rank.zip(standing.score()) {
            Some((rank, score)) => {
                (standing.bounds[rank], score[rank] - standing.machine.step(standing.goals[rank]))
            }
            None => (0, 0),
        }
    }

    fn pursue(
        &mut self,
        attempt: Attempt,
        standing: &Standing,
        meter: &mut Meter,
        findings: &mut Vec<Finding>,
    ) {
        let (machine, (floor, ceiling)) = (standing.machine, self.open_targets(standing));
        let probe =
            floor + (((ceiling - floor) / machine.grain) >> (self.caution + 1).min(62)) * machine.grain;
        let target = if attempt.is_probe { probe } else { ceiling };
        if attempt.is_probe && floor == ceiling {
            return self.end_attempt();
        }
        let mut index = self.inquiries.iter().position(|inquiry| inquiry.attempt == attempt);
        if let Some(stale) = index.filter(|&index| self.inquiries[index].target != target) {
            // A lower cap on a sum only prunes more, but another lateness changes the windows.
            if self.is_about_lateness(standing) {
                self.inquiries.swap_remove(stale);
                (index, self.beam) = (None, None);
            } else {
                self.inquiries[stale].target = target;
                self.inquiries[stale].question.aim = self.aim(standing, target);
            }
        }
        if index.is_none() {
            let Some(question) = Question::new(machine, self.aim(standing, target), attempt.direction, meter)
            else {
                return findings.push(self.refusal(target));
            };
            self.inquiries.push(Inquiry { attempt, target, question, is_relaxed: false });
        }
        let index = index.unwrap_or(self.inquiries.len() - 1);
        if self.beam.is_none() {
            return self.relax(index, standing, meter, findings);
        }
        let (question, before) = (&self.inquiries[index].question, meter.work());
        let answer = self.beam.as_mut().and_then(|beam| beam.advance(question, meter));
        self.level_work += meter.work() - before;
        if let Some(answer) = answer {
            self.conclude(index, answer, standing, meter, findings);
        }
    }

    /// Improves the relaxations by one pass, or begins the beam if they have had their share.
    fn relax(&mut self, index: usize, standing: &Standing, meter: &mut Meter, findings: &mut Vec<Finding>) {
        let (machine, before) = (standing.machine, meter.work());
        let Inquiry { target, question, is_relaxed, .. } = &mut self.inquiries[index];
        if self.relaxing_work >= WORTH_RELAXING && !std::mem::replace(is_relaxed, true) {
            question.relax(last_end(machine, standing), meter);
        }
        let is_improving = self.relaxing_left > 0 && question.improve_relaxations(meter);
        self.relaxing_left = self.relaxing_left.saturating_sub(meter.work() - before);
        let (target, bound) = (*target, question.relaxed_bound());
        if bound.is_some() && !is_improving {
            question.prepare_relaxations(meter);
            self.beam = Some(Beam::new(question, self.width));
        }
        findings.extend(
            bound.map_or(Some(self.refusal(target)), |bound| self.sum_bound(standing, bound, target)),
        );
    }

    fn conclude(
        &mut self,
        index: usize,
        answer: Answer,
        standing: &Standing,
        meter: &mut Meter,
        findings: &mut Vec<Finding>,
    ) {
        let Inquiry { attempt, target, question, .. } = &self.inquiries[index];
        let is_decided = answer.found.is_some() || answer.dropped.is_none();
        match &answer.found {
            None if is_decided => findings.push(self.refusal(*target)),
            found => {
                let value = found.as_ref().zip(question.aim.focus()).map(|((_, sums), focus)| sums[focus]);
                let missed = answer.dropped.map(|bound| bound.ceil() as i64);
                findings.extend(
                    value
                        .into_iter()
                        .chain(missed)
                        .min()
                        .and_then(|bound| self.sum_bound(standing, bound, *target)),
                );
            }
        }
        if let Some((order, _)) = answer.found {
            findings.extend(
                best_timing(standing.machine, &question.order_in_book(&order), standing.goals, meter)
                    .map(Finding::Plan),
            );
        }
        let is_news = findings.iter().any(|finding| standing.is_news(finding));
        if attempt.is_probe {
            self.caution = if is_decided { self.caution.saturating_sub(1) } else { self.caution + 1 };
        }
        // What has decided one lateness may well decide the next.
        if is_decided && is_news && self.is_about_lateness(standing) {
            self.beam = None;
        } else {
            self.end_attempt();
        }
    }

    fn end_attempt(&mut self) {
        self.pending.pop();
        (self.beam, self.relaxing_left) = (None, self.relaxing_work);
    }

    fn refusal(&self, target: i64) -> Finding {
        self.rank.map_or(Finding::Infeasible, |rank| Finding::Bound { rank, value: target + 1 })
    }

    /// `bound` holds for the plans that reach the target in a goal that is a sum.
    fn sum_bound(&self, standing: &Standing, bound: i64, target: i64) -> Option<Finding> {
        let rank = self.rank.filter(|_| !self.is_about_lateness(standing))?;
        Some(Finding::Bound { rank, value: bound.min(target + 1) })
    }
}

fn last_end(machine: &Machine, standing: &Standing) -> i64 {
    let last =
        standing.best.as_ref().and_then(|best| machine.successions(&best.order).zip(&best.begins).last());
    last.map_or(machine.horizon, |((item, changeover), &begin)| machine.place(item, changeover, begin).end)
}
