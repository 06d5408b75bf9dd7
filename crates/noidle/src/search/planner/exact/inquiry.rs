//! One question that is asked again and again with wider beams, and whose relaxations improve between them.
//!
//! The relaxations get as much work as the beams, so a question that a narrow beam settles never pays for them.

use super::beam::Beam;
use super::question::{Direction, Question};
use crate::model::job::Time;
use crate::search::planner::aim::Aim;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;

/// The work that beams do before the first relaxation, for each pair of jobs.
const FIRST_DEBT: i64 = 500;
/// The size of a relaxation's network, for each pair of jobs and at most.
const STEPS_A_PASS_PER_PAIR: f64 = 500.0;
const MOST_STEPS_A_PASS: f64 = 2e6;

/// What a step has shown about the plans that meet the aim.
pub(super) enum Reply {
    /// There are none.
    Refused,
    /// None has less than `bound` in the last sum, and there is more to do.
    Pending { bound: i64 },
    /// The beam has ended, with this order of the book's jobs if it found one.
    Ended { bound: i64, order: Option<Vec<u32>>, crowded_layers: usize },
}

pub(super) struct Inquiry {
    question: Question,
    beam: Option<Beam>,
    /// The work of its beams less that of its relaxations. They improve while it is above zero.
    credit: i64,
}

impl Inquiry {
    /// `None` if it is plain already that no plan meets the aim.
    pub fn new(machine: &Machine, aim: Aim, direction: Direction, meter: &mut Meter) -> Option<Self> {
        let question = Question::new(machine, aim, direction, meter)?;
        let credit = -FIRST_DEBT * (machine.job_count() as i64).pow(2);
        Some(Self { question, beam: None, credit })
    }

    /// Whether an aim differs from its own only by lower caps. Anything else changes the windows.
    pub fn can_turn_to(&self, aim: &Aim) -> bool {
        *aim == Aim { caps: aim.caps, ..self.question.aim } && self.question.aim.admits(&aim.caps)
    }

    /// Lowers the caps on the sums. All that was discarded before is beyond the new caps as well.
    pub fn tighten(&mut self, aim: Aim) {
        debug_assert!(self.can_turn_to(&aim));
        self.question.aim = aim;
    }

    /// Makes one pass of a relaxation, or runs the beam until it or the turn ends.
    /// A good plan ends at about `last_end`.
    pub fn step(&mut self, width: usize, last_end: impl FnOnce() -> Time, meter: &mut Meter) -> Reply {
        let (question, before) = (&mut self.question, meter.work());
        let Some(beam) = &mut self.beam else {
            // Time prices are of no use until their cycle ends, so that goes on even in debt.
            let relaxes = self.credit > 0 || question.is_pricing_time();
            if relaxes && !question.improve_relaxations(meter) {
                if question.relaxations.is_empty() {
                    let steps = STEPS_A_PASS_PER_PAIR * (question.machine.job_count() as f64).powi(2);
                    question.relax(last_end(), steps.min(MOST_STEPS_A_PASS), meter);
                }
                question.begin_cycle();
            }
            self.credit -= (meter.work() - before) as i64;
            let Some(bound) = question.relaxed_bound() else { return Reply::Refused };
            if !relaxes || question.relaxations.is_empty() {
                question.prepare_relaxations(meter);
                self.beam = Some(Beam::new(question, width));
            }
            return Reply::Pending { bound };
        };
        let answer = beam.advance(question, meter);
        self.credit += (meter.work() - before) as i64;
        let Some(answer) = answer else { return Reply::Pending { bound: 0 } };
        self.beam = None;
        let value = answer.found.as_ref().map(|(_, sums)| sums[question.aim.focus().unwrap_or(0)]);
        let order = answer.found.map(|(order, _)| question.order_in_book(&order));
        match value.into_iter().chain(answer.dropped.map(|bound| bound.ceil() as i64)).min() {
            Some(bound) => Reply::Ended { bound, order, crowded_layers: answer.crowded_layers },
            None => Reply::Refused,
        }
    }
}
