//! Makes fewer jobs late in a given order, at no cost to its greatest lateness, with fixed work.

use std::time::Instant;

use super::local::improver::Improver;
use super::machine::Machine;
use super::meter::Meter;
use super::options::PlanOptions;
use super::standing::{Finding, Standing};
use super::timing::best_timing;
use crate::model::book::Book;
use crate::model::goal::Goal;
use crate::model::schedule::check_order;
use crate::search::limits::Limits;

const GOALS: [Goal; 3] = [Goal::Lateness, Goal::LateJobs, Goal::Tardiness];
/// The work is this times the square of the number of jobs, up to the most.
const WORK_PER_PAIR: u64 = 3000;
const MOST_WORK: u64 = 30_000_000;

/// An order with fewer late jobs, and then less tardiness, and no greater lateness.
///
/// It takes a few milliseconds, and the same input always gives the same order. Of the options only
/// the pauses and the interrupt apply. An order that breaks a rule comes back as it is.
pub fn tidy(book: &Book, order: &[usize], options: &PlanOptions) -> Vec<usize> {
    tidied(book, order, options).unwrap_or_else(|| order.to_vec())
}

fn tidied(book: &Book, order: &[usize], options: &PlanOptions) -> Option<Vec<usize>> {
    check_order(book.problem(), order).ok().filter(|()| book.problem().has_due_dates())?;
    let machine = Machine::new(book, options.pauses).ok()?;
    let order: Vec<_> = order.iter().map(|&job| job as u32).collect();
    let mut meter =
        Meter::new(Limits { interrupt: options.limits.interrupt.clone(), ..Limits::new() }, Instant::now());
    let timed =
        best_timing(&machine, Some(&order).filter(|order| machine.allows(order))?, &GOALS, &mut meter)?;
    let mut standing = Standing::new(&machine, &GOALS);
    // The lateness is held, not searched.
    standing.bounds = [Some(timed.measures).filter(|measures| measures.late_jobs > 0)?.lateness, 0, 0, 0];
    standing.learn(Finding::plan(timed));
    meter.begin_turn((WORK_PER_PAIR * (order.len() as u64).min(1 << 20).pow(2)).min(MOST_WORK));
    Improver::new(&machine, 0).take_turn(&mut standing, &mut meter);
    Some(standing.best?.order.iter().map(|&job| job as usize).collect())
}
