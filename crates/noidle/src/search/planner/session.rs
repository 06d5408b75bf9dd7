//! One search from start to end: first plans and bounds, and then rounds until it is settled or stopped.

use std::ops::ControlFlow;

use super::bound::classic::Classic;
use super::bound::simple::simple_bound;
use super::closeness::completed;
use super::crew::{Worker, run_round};
use super::dispatch::dispatch;
use super::entries::Entries;
use super::local::stretch::LONG_REBATCHING;
use super::meter::Meter;
use super::standing::{Finding, Standing};
use super::timing::{Timed, best_timing, overrun, quick_timing};
use super::urgency::{Rule, by_promise, rules_for, rules_within};
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::limits::{Observer, Progress, Stop};

/// The work of each thread in a round, which grows quickly until it is long. Other threads start after the
/// short ones.
const FIRST_ROUND: u64 = 1 << 15;
const SHORT_ROUND: u64 = 1 << 18;
const LONG_ROUND: u64 = 1 << 23;
/// Threads wait for each other less in longer rounds, so those grow on to one in so many of all the work.
const ROUNDS: u64 = 64;
const LONGEST_ROUND: u64 = 1 << 25;
/// The work of the paper's engine in its first attempt, beyond that for each job.
const FIRST_CLASSIC_WORK: u64 = 1 << 18;
/// After this much work the beam may hold so much memory that freeing it would overrun a time limit.
const LONG_SEARCH: u64 = 1 << 32;
/// Each thread may hold tables of all the jobs and of those that it rebatches, so a huge book has fewer threads.
const MOST_JOB_COPIES: usize = 2_000_000;
/// A longer book is just sorted for its first order, since that cannot be cut short.
const MOST_JOBS_DISPATCHED_FIRST: usize = 20_000;

pub(super) struct Session<'a, 'o> {
    pub standing: Standing<'a>,
    pub meter: Meter,
    pub entries: &'a Entries,
    pub threads: usize,
    pub observer: Observer<'o>,
}

impl Session<'_, '_> {
    /// Starts from these orders, which it prefers to any as good: one of some jobs, and one of all.
    pub fn run(&mut self, old: Option<&[u32]>, initial: Option<&[u32]>) {
        let Standing { machine, goals, .. } = self.standing;
        self.meter.count_nodes(1);
        for (rank, &goal) in goals.iter().enumerate() {
            self.standing.learn(Finding::Bound { rank, value: simple_bound(machine, self.entries, goal) });
        }
        self.offer_first_orders(old, initial);
        let copies = machine.job_count() + machine.job_count().min(LONG_REBATCHING);
        let most_threads = self.threads.min(MOST_JOB_COPIES.div_ceil(copies));
        let (mut workers, mut steps) = (Vec::new(), FIRST_ROUND);
        // When the paper's engine has its next attempt, and with how much work.
        let mut classic = Some((0, FIRST_CLASSIC_WORK + 1000 * machine.job_count() as u64));
        while self.goes_on() {
            if let Some((_, work)) = classic.filter(|&(due, _)| self.meter.work() >= due) {
                // It has about half of the work if it solves the book itself, and otherwise little.
                let wait = if self.classic().is_exact() { work } else { 64 * work };
                classic = self.relax(work).then(|| (self.meter.work() + wait, 4 * work));
                self.offer_reprieves();
                continue;
            }
            for index in workers.len()..if steps <= SHORT_ROUND { 1 } else { most_threads } {
                workers.push(Worker::new(&self.standing, index));
            }
            run_round(&mut workers, &mut self.standing, self.entries, steps, &mut self.meter);
            steps = (steps + steps / 2).min((self.meter.work() / ROUNDS).clamp(LONG_ROUND, LONGEST_ROUND));
        }
        if self.meter.work() > LONG_SEARCH {
            // If no thread can be had, the memory is freed here instead.
            std::thread::Builder::new().spawn(move || drop(workers)).ok();
        }
    }

    /// Reports progress, and says whether there is more to do.
    fn goes_on(&mut self) -> bool {
        let progress = self.progress();
        if (self.observer)(&progress).is_break() {
            self.meter.halt(Stop::Interrupted);
        }
        !self.standing.is_settled() && self.meter.poll().is_none()
    }

    fn progress(&self) -> Progress {
        Progress {
            elapsed: self.meter.began().elapsed(),
            nodes: self.meter.nodes(),
            objective: self.standing.score().map(|score| score[0]),
            lower_bound: (!self.standing.is_infeasible).then_some(self.standing.bounds[0]),
        }
    }

    /// The given orders and the first of its own are timed whatever the limits.
    fn offer_first_orders(&mut self, old: Option<&[u32]>, initial: Option<&[u32]>) {
        let Standing { machine, goals, .. } = self.standing;
        let (rules, unlimited) = (rules_for(machine, goals[0]), &mut Meter::unlimited());
        let is_huge = machine.job_count() > MOST_JOBS_DISPATCHED_FIRST;
        let first = if is_huge { None } else { dispatch(machine, self.entries, rules[0], unlimited) };
        self.standing.fallback = first.unwrap_or_else(|| by_promise(machine)).into();
        let first = self.standing.fallback.clone();
        for order in old.map(|old| completed(old, &first)).as_deref().into_iter().chain(initial) {
            let quick = quick_timing(machine, order, goals, unlimited);
            let best = quick.as_ref().and_then(|_| best_timing(machine, order, goals, &mut self.meter));
            self.offer(best);
            self.offer(quick);
        }
        self.standing.try_order(&first, unlimited);
        self.offer_dispatched(rules.into_iter().skip(usize::from(!is_huge)));
    }

    fn offer_reprieves(&mut self) {
        if let ([Goal::Lateness, Goal::LateJobs, ..], Some([lateness, ..])) =
            (self.standing.goals, self.standing.score())
        {
            self.offer_dispatched(rules_within(lateness));
        }
    }

    fn offer_dispatched(&mut self, rules: impl Iterator<Item = Rule>) {
        for rule in rules {
            if self.goes_on() {
                let order = dispatch(self.standing.machine, self.entries, rule, &mut self.meter);
                order.into_iter().for_each(|order| self.offer_order(order));
            }
        }
    }

    /// While there is no plan, the searches start from the order that misses the deadlines least.
    fn offer_order(&mut self, order: Vec<u32>) {
        self.standing.try_order(&order, &mut self.meter);
        let Standing { machine, best, fallback, .. } = &mut self.standing;
        if best.is_none() && overrun(machine, &order) < overrun(machine, fallback) {
            *fallback = order.into();
        }
    }

    fn offer(&mut self, timed: Option<Timed>) {
        timed.into_iter().for_each(|timed| self.standing.learn(Finding::plan(timed)));
    }

    fn classic(&self) -> Classic<'_> {
        Classic { machine: self.standing.machine, entries: self.entries, threads: self.threads }
    }

    /// Gives the paper's engine an attempt, and returns whether more work might show more.
    fn relax(&mut self, work: u64) -> bool {
        let (Standing { machine, goals, .. }, progress) = (&self.standing, self.progress());
        let (machine, goals) = (*machine, *goals);
        let classic = Classic { machine, entries: self.entries, threads: self.threads };
        let is_first_goal = goals[0] == Goal::Lateness;
        let greatest = machine.horizon - machine.jobs().iter().map(|item| item.promise).min().unwrap_or(0);
        let ceiling =
            self.standing.best.as_ref().map_or(greatest, |best| best.measures.lateness - machine.grain);
        let floor = self
            .standing
            .bound_of(Goal::Lateness)
            .unwrap_or_else(|| simple_bound(machine, self.entries, Goal::Lateness));
        let (is_exact, began, mut is_interrupted) = (classic.is_exact(), self.meter.began(), false);
        let mut forward = |relaxed: &Progress| {
            let objective = relaxed
                .objective
                .filter(|_| is_first_goal && is_exact)
                .into_iter()
                .chain(progress.objective)
                .min();
            let lower_bound = relaxed.lower_bound.filter(|_| is_first_goal).max(progress.lower_bound);
            let nodes = progress.nodes + relaxed.nodes;
            is_interrupted |=
                (self.observer)(&Progress { elapsed: began.elapsed(), nodes, objective, lower_bound })
                    .is_break();
            if is_interrupted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let work = (!is_exact || goals != [Goal::Lateness]).then_some(work);
        let relaxed = classic.solve((floor, ceiling), work, &mut self.meter, &mut forward);
        if let Some(order) = relaxed.order {
            self.standing.try_order(&order, &mut self.meter);
        }
        if is_interrupted {
            self.meter.halt(Stop::Interrupted);
        }
        if relaxed.is_infeasible || relaxed.least_lateness > Some(greatest) {
            self.standing.learn(Finding::Infeasible);
        } else if let Some(least) = relaxed.least_lateness {
            self.learn_lateness(least);
        }
        !relaxed.is_final
            && (self.standing.best.is_none()
                || self.standing.first_open_rank() == self.standing.rank_of(Goal::Lateness))
    }

    /// If some job must be late, it weighs at least as much as the lightest.
    fn learn_lateness(&mut self, least: Time) {
        let dated = self.standing.machine.jobs().iter().filter(|item| item.due < FAR);
        let lightest = dated.map(|item| item.weight).min().filter(|_| least > 0).unwrap_or(0);
        for (goal, value) in
            [(Goal::Lateness, least), (Goal::LateJobs, lightest), (Goal::Tardiness, lightest * least)]
        {
            if let Some(rank) = self.standing.rank_of(goal) {
                self.standing.learn(Finding::Bound { rank, value });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::BookKind;
    use crate::search::planner::machine::Machine;

    #[test]
    fn without_a_plan_the_searches_do_not_start_from_an_order_that_ignores_the_deadlines() {
        let book = BookKind::named("furnace").unwrap().generate(250, 0).unwrap();
        let machine =
            Machine::new(&book.with_jobs(|_, job| job.with_deadline(job.due)).unwrap(), None).unwrap();
        let (entries, goals) = (&Entries::of(&machine), &[Goal::Changeovers]);
        let (standing, observer) =
            (Standing::new(&machine, goals), &mut |_: &Progress| ControlFlow::Continue(()));
        let mut session = Session { standing, meter: Meter::unlimited(), entries, threads: 1, observer };
        session.offer_first_orders(None, None);
        let thrifty =
            dispatch(&machine, entries, rules_for(&machine, goals[0])[0], &mut session.meter).unwrap();
        let [(_, chosen), (_, first)] =
            [&session.standing.fallback, &thrifty].map(|order| overrun(&machine, order));
        assert!(session.standing.best.is_none() && 0 < chosen && chosen < first / 10, "{chosen} {first}");
    }
}
