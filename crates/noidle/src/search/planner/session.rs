//! One search from start to end: first plans and bounds, and then rounds until it is settled or stopped.

use std::ops::ControlFlow;

use super::bound::classic::Classic;
use super::bound::simple::simple_bound;
use super::closeness::completed;
use super::crew::{Worker, run_round};
use super::dispatch::{Urgency, dispatch};
use super::entries::Entries;
use super::exact::prover::Prover;
use super::local::improver::Improver;
use super::meter::Meter;
use super::standing::{Finding, Standing};
use super::timing::{best_timing, quick_goals};
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::limits::{Observer, Progress, Stop};

/// The work of each thread in the first round, and in the longest. Other threads start after the short ones.
const FIRST_ROUND: u64 = 1 << 15;
const SHORT_ROUND: u64 = 1 << 18;
const LONGEST_ROUND: u64 = 1 << 23;
/// The work of the paper's engine in its first attempt, beyond that for each job.
const FIRST_CLASSIC_WORK: u64 = 1 << 18;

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
        self.standing.fallback = dispatch(machine, self.entries, Urgency::Promise, 0.0).into();
        let first = self.standing.fallback.clone();
        for order in old.map(|old| completed(old, &first)).as_deref().into_iter().chain(initial) {
            self.offer(order, goals, &mut Meter::unlimited());
        }
        self.offer(&first, &[], &mut Meter::unlimited());
        self.dispatch_in_other_ways();
        let mut workers: Vec<_> = Vec::new();
        let (mut steps, mut classic_work) =
            (FIRST_ROUND, Some(FIRST_CLASSIC_WORK + 1000 * first.len() as u64));
        let mut classic_is_due = 0;
        while self.goes_on() {
            if let Some(work) = classic_work.filter(|_| self.meter.work() >= classic_is_due) {
                classic_work = self.relax(work).then_some(4 * work);
                classic_is_due = self.meter.work() + work * if self.classic().is_exact() { 1 } else { 64 };
                continue;
            }
            while workers.len() < if steps <= SHORT_ROUND { 1 } else { self.threads } {
                let prover = workers.is_empty().then(Prover::default);
                workers.push(Worker { improver: Improver::new(machine, workers.len() as u64), prover });
            }
            run_round(&mut workers, &mut self.standing, steps, &mut self.meter);
            steps = (steps + steps / 2).min(LONGEST_ROUND);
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

    fn offer(&mut self, order: &[u32], goals: &[Goal], meter: &mut Meter) {
        let machine = self.standing.machine;
        if let Some(timed) =
            machine.allows(order).then(|| best_timing(machine, order, goals, meter)).flatten()
        {
            self.standing.learn(Finding::plan(timed));
        }
    }

    fn offer_found(&mut self, order: &[u32]) {
        let goals = quick_goals(self.standing.machine, self.standing.goals);
        let mut share = self.meter.share(0, 1);
        self.offer(order, goals, &mut share);
        self.meter.absorb(&share);
    }

    fn dispatch_in_other_ways(&mut self) {
        let Standing { machine, goals, .. } = self.standing;
        let has_deadlines = machine.jobs().iter().any(|item| item.deadline < machine.horizon);
        let urgencies = [
            (Urgency::None, machine.has_changeovers && goals[0] == Goal::Changeovers),
            (Urgency::Promise, true),
            (Urgency::Deadline, has_deadlines),
            (Urgency::Ratio, matches!(goals[0], Goal::Tardiness | Goal::LateJobs)),
        ];
        for (urgency, _) in urgencies.into_iter().filter(|&(_, is_wanted)| is_wanted) {
            let thrifts: &[f64] = match urgency {
                Urgency::None => &[1.0],
                _ if machine.has_changeovers => &[16.0, 256.0, 2.0, 4096.0, 64.0],
                _ => &[0.0],
            };
            for &thrift in thrifts {
                if self.goes_on() {
                    self.offer_found(&dispatch(machine, self.entries, urgency, thrift));
                }
            }
        }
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
            self.offer_found(&order);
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
