//! Makes fewer jobs late in a given order, at no cost to its greatest lateness, with fixed work.

use std::time::Instant;

use super::dispatch::dispatch;
use super::entries::Entries;
use super::local::improver::Improver;
use super::local::triage::brief::shunt_briefly;
use super::local::triage::recast::recast;
use super::machine::Machine;
use super::meter::Meter;
use super::options::PlanOptions;
use super::standing::{Finding, Standing};
use super::timing::quick_timing;
use super::urgency::rules_within;
use crate::model::book::Book;
use crate::model::goal::Goal;
use crate::model::schedule::check_order;
use crate::search::limits::Limits;

const GOALS: [Goal; 3] = [Goal::Lateness, Goal::LateJobs, Goal::Tardiness];
/// The work is this times the square of the number of jobs, up to the most.
const WORK_PER_PAIR: u64 = 3000;
const MOST_WORK: u64 = 12_000_000;
/// Up to so many quarters of it choose the late jobs. The general search has the rest, and sees to the tardiness too.
const SHUNTS_QUARTERS: u64 = 3;
/// In a longer order that work would be spent before anything was gained.
const MOST_JOBS: usize = 50_000;
/// The work of each of the two methods that mend a plan after a search has stopped, and the most jobs that they take.
const MENDING: u64 = 3_000_000;
const MOST_JOBS_MENDED: usize = 20_000;

/// An order with fewer late jobs, and then less tardiness, and no greater lateness.
///
/// It takes a few hundredths of a second at most, and the same input always gives the same order. Of the options only
/// the pauses and the interrupt apply. An order that breaks a rule, or has more than 50,000 jobs,
/// comes back as it is.
pub fn tidy(book: &Book, order: &[usize], options: &PlanOptions) -> Vec<usize> {
    tidied(book, order, options).unwrap_or_else(|| order.to_vec())
}

fn tidied(book: &Book, order: &[usize], options: &PlanOptions) -> Option<Vec<usize>> {
    check_order(book.problem(), order)
        .ok()
        .filter(|()| book.problem().has_due_dates() && order.len() <= MOST_JOBS)?;
    let machine = Machine::new(book, options.pauses).ok()?;
    let order: Vec<_> = order.iter().map(|&job| job as u32).collect();
    let mut meter =
        Meter::new(Limits { interrupt: options.limits.interrupt.clone(), ..Limits::new() }, Instant::now());
    let timed = quick_timing(&machine, &order, &GOALS, &mut meter)?;
    let mut standing = Standing::new(&machine, &GOALS);
    // The lateness is held, not searched.
    standing.bounds = [Some(timed.measures).filter(|measures| measures.late_jobs > 0)?.lateness, 0, 0, 0];
    standing.learn(Finding::plan(timed));
    let work = (WORK_PER_PAIR * (order.len() as u64).pow(2)).min(MOST_WORK);
    let until = meter.work() + work;
    meter.begin_turn(work);
    let entries = Entries::of(&machine);
    for rule in rules_within(standing.bounds[0]) {
        if meter.may_go_on()
            && let Some(order) = dispatch(&machine, &entries, rule, &mut meter)
        {
            standing.try_order(&order, &mut meter);
        }
    }
    shunt_briefly(&mut standing, until.saturating_sub(meter.work()) / 4 * SHUNTS_QUARTERS, &mut meter);
    meter.begin_turn(until.saturating_sub(meter.work()));
    Improver::brief(&machine).take_turn(&mut standing, &mut meter);
    recast(&mut standing, work / 2, &mut meter);
    Some(standing.best?.order.iter().map(|&job| job as usize).collect())
}

/// Each gain in the lateness undoes a search's work on the late jobs, and the last may have come just before its stop.
pub(super) fn mend_late_jobs(standing: &mut Standing) {
    if standing.goals.starts_with(&GOALS[..2])
        && standing.is_open(1)
        && standing.machine.job_count() <= MOST_JOBS_MENDED
    {
        let meter = &mut Meter::unlimited();
        shunt_briefly(standing, MENDING, meter);
        recast(standing, MENDING, meter);
    }
}
