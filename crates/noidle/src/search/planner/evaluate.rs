//! The plan of a given order.

use super::machine::Machine;
use super::meter::Meter;
use super::options::PlanOptions;
use super::timing::{Timed, best_timing};
use crate::model::book::{Book, BookError};
use crate::model::plan::{Plan, PlanSlot};
use crate::model::schedule::{OrderError, check_order};

/// Why an order has no plan. Jobs are given by index, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its variant")]
pub enum EvaluateError {
    #[error(transparent)]
    Book(#[from] BookError),
    #[error(transparent)]
    Order(#[from] OrderError),
    /// `previous` is `None` if `job` is the first.
    #[error("the job at index {job} may never follow what runs before it")]
    Forbidden { previous: Option<usize>, job: usize },
    #[error("the machine would wait for the job at index {job}, and no pause is left")]
    TooManyPauses { job: usize },
}

/// The best timing of an order, for the options' goals and pauses. Limits do not apply.
///
/// It meets the deadlines if any timing does. If none does they are ignored, as precedences are.
pub fn evaluate(book: &Book, order: &[usize], options: &PlanOptions) -> Result<Plan, EvaluateError> {
    check_order(book.problem(), order)?;
    let machine = Machine::new(book, options.pauses)?;
    let jobs: Vec<_> = order.iter().map(|&job| job as u32).collect();
    if let Some(position) = machine.successions(&jobs).position(|(_, changeover)| changeover < 0) {
        return Err(EvaluateError::Forbidden {
            previous: order[..position].last().copied(),
            job: order[position],
        });
    }
    let meter = &mut Meter::unlimited();
    if let Some(timed) = best_timing(&machine, &jobs, &options.goals, meter) {
        return Ok(plan_of(book, &machine, &timed));
    }
    let machine = machine.without_deadlines();
    if let Some(timed) = best_timing(&machine, &jobs, &options.goals, meter) {
        return Ok(plan_of(book, &machine, &timed));
    }
    let (mut fits, mut fails) = (0, jobs.len());
    while fits + 1 < fails {
        let length = fits.midpoint(fails);
        *(if best_timing(&machine, &jobs[..length], &[], meter).is_some() {
            &mut fits
        } else {
            &mut fails
        }) = length;
    }
    Err(EvaluateError::TooManyPauses { job: order[fits] })
}

pub(super) fn plan_of(book: &Book, machine: &Machine, timed: &Timed) -> Plan {
    let mut free = machine.is_running.then_some(machine.begins);
    let places = machine.successions(&timed.order).zip(&timed.begins).zip(&timed.order);
    let slots = places.map(|(((item, changeover), &begin), &job)| {
        let (job, place) = (job as usize, machine.place(item, changeover, begin));
        PlanSlot {
            job,
            begin,
            start: place.start,
            end: place.end,
            delivered: place.end + book.problem().job(job).delivery,
            changeover,
            follows_pause: free.replace(place.end).is_some_and(|free| machine.calendar.is_pause(free, begin)),
        }
    });
    Plan { slots: slots.collect(), measures: timed.measures }
}
