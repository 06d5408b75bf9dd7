//! Plans a book, and checks the answer.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::closeness::draw_near;
use super::entries::Entries;
use super::evaluate::plan_of;
use super::machine::Machine;
use super::meter::Meter;
use super::options::PlanOptions;
use super::outcome::{GoalResult, PlanOutcome};
use super::session::Session;
use super::standing::Standing;
use super::tidy::mend_late_jobs;
use super::timing::{Timed, best_timing};
use crate::model::book::Book;
use crate::model::schedule::{OrderError, check_order};
use crate::search::limits::{Limits, Progress, Stop};
use crate::search::outcome::Status;
use crate::search::solver::SolveError;

/// The last touches to a plan may take this much beyond a time limit or an interrupt.
const GRACE: Duration = Duration::from_millis(12);
/// Longer plans get no last touches after such a stop: one pass over them takes too long.
const MOST_JOBS_IN_GRACE: usize = 50_000;

/// The search ends this much before the time limit, for the passes over the plan that cannot be cut short.
const RESERVE_PER_JOB: Duration = Duration::from_nanos(700);

/// Searches until every goal is proved or a limit is reached.
///
/// `on_progress` is called on this thread about every 10 ms, with the value and the bound of the
/// first goal. It may stop the search by returning [`ControlFlow::Break`].
pub fn solve(
    book: &Book,
    options: &PlanOptions,
    mut on_progress: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<PlanOutcome, SolveError> {
    let (began, goals) = (Instant::now(), &options.goals[..]);
    let mut machine = Machine::new(book, options.pauses)?;
    // The earliest timing is best in every goal. A limit that it always keeps matters only to the last timing,
    // which saves pauses.
    let pauses = machine.pauses;
    machine.pauses = pauses.filter(|&pauses| machine.may_need_more_pauses_than(pauses));
    options.initial.iter().try_for_each(|order| check_order(book.problem(), order))?;
    options.close_to.iter().try_for_each(|order| match check_order(book.problem(), order) {
        Err(OrderError::Missing { .. }) => Ok(()),
        checked => checked,
    })?;
    let [initial, old] = [&options.initial, &options.close_to]
        .map(|order| Some(order.as_ref()?.iter().map(|&job| job as u32).collect::<Vec<_>>()));
    let mut session = Session {
        standing: Standing::new(&machine, goals),
        meter: Meter::new(options.limits.left_after(RESERVE_PER_JOB * machine.job_count() as u32), began),
        entries: &Entries::of(&machine),
        threads: options.threads,
        observer: &mut on_progress,
    };
    session.run(old.as_deref(), initial.as_deref());
    let Session { mut standing, mut meter, .. } = session;
    let mut stop = meter.poll().filter(|_| !standing.is_settled()).unwrap_or(Stop::Completed);
    mend_late_jobs(&mut standing);
    let Standing { best, bounds, is_infeasible, .. } = standing;
    machine.pauses = pauses;
    let plan = best.map(|best| {
        plan_of(
            book,
            &machine,
            &finished(&machine, options, Arc::unwrap_or_clone(best), old.as_deref(), (began, &mut stop)),
        )
    });
    if let Some(plan) = &plan {
        plan.verify(book, options.pauses).map_err(SolveError::FailedCheck)?;
        if is_infeasible || goals.iter().zip(bounds).any(|(&goal, bound)| plan.measures.of(goal) < bound) {
            return Err(SolveError::FailedCheck("the plan contradicts the search"));
        }
    }
    let results = goals.iter().zip(bounds).map(|(&goal, bound)| GoalResult {
        goal,
        value: plan.as_ref().map(|plan| plan.measures.of(goal)),
        lower_bound: (!is_infeasible).then_some(bound),
    });
    let goals: Vec<_> = results.collect();
    let status = match goals[0] {
        _ if is_infeasible => Status::Infeasible,
        GoalResult { value: None, .. } => Status::Unknown,
        GoalResult { value, lower_bound, .. } if value == lower_bound => Status::Optimal,
        _ => Status::Feasible,
    };
    Ok(PlanOutcome { status, plan, goals, stop, nodes: meter.nodes(), elapsed: began.elapsed() })
}

/// Gives the plan its best timing, and draws it near the old order. If a limit cuts that short, the
/// run has not ended by itself, and `stop` says so.
fn finished(
    machine: &Machine,
    options: &PlanOptions,
    best: Timed,
    old: Option<&[u32]>,
    (began, stop): (Instant, &mut Stop),
) -> Timed {
    let limits = match stop {
        Stop::TimeLimit | Stop::Interrupted if machine.job_count() > MOST_JOBS_IN_GRACE => return best,
        Stop::TimeLimit | Stop::Interrupted => Limits::new().time(began.elapsed() + GRACE),
        _ => options
            .limits
            .clone()
            .nodes(None)
            .time(options.limits.time.map(|time| time.saturating_add(GRACE))),
    };
    let (goals, mut meter) = (&options.goals, Meter::new(limits, began));
    let key = |timed: &Timed| (timed.measures.score(goals), timed.measures.pauses);
    let best = best_timing(machine, &best.order, goals, &mut meter)
        .filter(|timed| key(timed) <= key(&best))
        .unwrap_or(best);
    let best = match old {
        Some(old) => draw_near(machine, goals, old, best, &mut meter),
        None => best,
    };
    *stop = meter.stop().filter(|_| *stop == Stop::Completed).unwrap_or(*stop);
    best
}
