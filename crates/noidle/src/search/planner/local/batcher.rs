//! Chooses when a long plan is [rebatched](super::batches), for which goal, how, and which stretch of it.
//!
//! Each rebatching starts from the best plan, and is longer than the last. The other tasks fit the
//! last details better, so they share the work.

use std::ops::{Range, RangeInclusive};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt};

use super::batches::neighbours::Neighbours;
use super::batches::{Commission, Rebatching};
use super::recipe::{Scales, between};
use super::stretch::blamed;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::Timed;

/// In a shorter plan the other tasks do better.
const FEWEST_JOBS: usize = 250;
const FEWEST_JOBS_FOR_LATE_JOBS: usize = 60;
const FEWEST_JOBS_WOVEN: usize = 120;
const LONGEST_STRETCH: usize = 4000;
/// The work on each job is this, plus a share of all the earlier work on each. Weaves gain by
/// building on each other, so they grow more slowly.
const LEAST_WORK: f64 = 150_000.0;
const GROWTH: f64 = 0.8;
const WEAVES_GROWTH: f64 = 0.3;
/// The first temperature of the first annealing, and of one after a weave. That of any other is drawn
/// from a range that doubles with each failure.
const FIRST_HEAT: f64 = 1.5;
const WOVEN_HEATS: (f64, f64) = (0.06, 0.22);
const LEAST_HEAT: f64 = 0.12;
const MOST_DOUBLINGS: u32 = 3;
/// With this many typical jobs late, the other tasks have half of the work on the tardiness.
const EVEN_BACKLOG: f64 = 40.0;
const SHARE_BESIDE_WEAVES: f64 = 0.06;
/// Annealing orders a few families well, and a weave's nodes have an entry for each.
const FAMILIES_WOVEN: RangeInclusive<usize> = 10..=256;
/// What annealing alone and weaving are first expected to gain, and the loss that halves such a hope again.
const FIRST_HOPES: [f64; 2] = [0.0004, 0.006];
const CLEAR_LOSS: f64 = 0.03;

pub(super) struct Batcher {
    rebatching: Option<Rebatching>,
    neighbours: Option<Neighbours>,
    scales: Scales,
    /// Its own work so far, and the work to which that entitles the other tasks.
    work: u64,
    owed: f64,
    /// The rebatchings that have ended, and those begun since one bettered the best plan.
    ended: usize,
    failures: u32,
    /// The share of the tardiness that annealing alone, and weaving, are expected to gain.
    hopes: [f64; 2],
}

impl Batcher {
    pub fn new(scales: Scales, may_weave: bool) -> Self {
        let hopes = [FIRST_HOPES[0], if may_weave { FIRST_HOPES[1] } else { 0.0 }];
        Self { rebatching: None, neighbours: None, scales, work: 0, owed: 0.0, ended: 0, failures: 0, hopes }
    }

    /// Whether it has ended more than one rebatching.
    pub fn is_under_way(&self) -> bool {
        self.ended > 1
    }

    /// Goes on until a rebatching or the turn ends. Returns false if the other tasks, which have done
    /// `their_work`, are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        open_ranks: &[usize],
        their_work: u64,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let (machine, goals, before) = (standing.machine, standing.goals, meter.work());
        let Some(best) = standing.best.clone() else { return false };
        let ranks: Vec<_> = open_ranks.iter().filter(|&&rank| serves(machine, &goals[..=rank])).collect();
        self.rebatching.take_if(|rebatching| !ranks.iter().any(|&&rank| goals[rank] == rebatching.goal));
        if self.rebatching.is_none() && !ranks.is_empty() && their_work as f64 >= self.owed {
            let &rank = ranks[usize::from(ranks.len() > 1 && self.work > 0 && random.random_ratio(1, 4))];
            let commission = self.commission(machine, &best, &goals[..=rank], random);
            self.failures += 1;
            self.rebatching = Some(Rebatching::new(machine, &best, self.scales, commission, meter));
        }
        let Some(rebatching) = &mut self.rebatching else { return false };
        let rank = standing.rank_of(rebatching.goal).expect("it serves an open goal");
        let neighbours = self.neighbours.get_or_insert_with(|| Neighbours::of(machine));
        let goes_on = rebatching.advance(standing, neighbours, meter);
        let share = self.others_share(machine, &goals[..=rank], &best);
        if !goes_on {
            self.finish();
        }
        if standing.score() != Some(best.measures.score(goals)) {
            self.failures = 0;
        }
        self.work += meter.work() - before;
        // A goal that has stopped improving may be at its best, and the later ones wait.
        self.owed += share * f64::from(self.failures.max(1)) * (meter.work() - before) as f64;
        true
    }

    fn would_weave(&self, machine: &Machine, goals: &[Goal]) -> bool {
        suits_weaves(machine, goals) && self.hopes[1] > self.hopes[0]
    }

    /// The other tasks' work for each step of its own. They alone see closings as they are, but a weave
    /// would undo their details.
    fn others_share(&self, machine: &Machine, goals: &[Goal], best: &Timed) -> f64 {
        let backlog = best.measures.late_jobs as f64 / self.scales.weight;
        let would_weave = self.would_weave(machine, goals);
        let share = match goals[goals.len() - 1] {
            _ if would_weave && self.ended == 0 => 0.0,
            _ if would_weave => SHARE_BESIDE_WEAVES,
            Goal::Tardiness => (EVEN_BACKLOG / backlog).powi(2).clamp(0.15, 10.0),
            Goal::LateJobs => 0.4,
            _ => 0.7,
        };
        if machine.has_ends_to_fill() { share.max(1.0) } else { share }
    }

    /// The first annealing gains much from a poor order, which says nothing about the next.
    fn finish(&mut self) {
        if let Some(ended) =
            self.rebatching.take().filter(|ended| ended.goal == Goal::Tardiness && self.ended > 0)
        {
            let (gain, hope) = (ended.gain(), &mut self.hopes[usize::from(ended.weaves)]);
            *hope = (*hope + gain.max(0.0)) / if gain < -CLEAR_LOSS { 4.0 } else { 2.0 };
        }
        self.ended += 1;
    }

    /// For the last of these goals.
    fn commission(
        &self,
        machine: &Machine,
        plan: &Timed,
        goals: &[Goal],
        random: &mut Xoshiro256PlusPlus,
    ) -> Commission {
        let goal = goals[goals.len() - 1];
        let blamed = blamed(machine, plan, goal, random);
        let run = run_around(machine, plan, blamed);
        let extent = run.len().min(LONGEST_STRETCH);
        let first = blamed.saturating_sub(random.random_range(..extent)).clamp(run.start, run.end - extent);
        let weaves = self.ended > 0 && self.would_weave(machine, goals);
        let hottest = LEAST_HEAT * f64::from(2 << self.failures.min(MOST_DOUBLINGS));
        let (heat, growth) = match weaves {
            true => (between(random.random(), WOVEN_HEATS.0, WOVEN_HEATS.1), WEAVES_GROWTH),
            false if self.work > 0 => (between(random.random(), LEAST_HEAT, hottest), GROWTH),
            false => (FIRST_HEAT, GROWTH),
        };
        Commission {
            movable: first..first + extent,
            counted_until: run.end,
            goal,
            lateness: (goals.len() > 1).then_some(plan.measures.lateness),
            weaves_around: weaves.then_some(blamed),
            heat,
            work_per_job: (LEAST_WORK + growth * self.work as f64 / plan.order.len() as f64) as usize,
            seed: random.next_u64(),
        }
    }
}

/// Whether it works on the last of these goals. Only a lateness can be held, and without changeovers
/// the paper's engine sees to that.
fn serves(machine: &Machine, goals: &[Goal]) -> bool {
    match goals {
        _ if suits_weaves(machine, goals) => true,
        [Goal::LateJobs] | [Goal::Lateness, Goal::LateJobs] => {
            machine.job_count() >= FEWEST_JOBS_FOR_LATE_JOBS
        }
        [Goal::Tardiness] | [Goal::Lateness, Goal::Tardiness] => machine.job_count() >= FEWEST_JOBS,
        [Goal::Lateness] => machine.job_count() >= FEWEST_JOBS && machine.has_changeovers,
        _ => false,
    }
}

/// A weave needs changeovers that depend on the order, and its prices know nothing of a lateness that is held.
fn suits_weaves(machine: &Machine, goals: &[Goal]) -> bool {
    goals == [Goal::Tardiness]
        && machine.job_count() >= FEWEST_JOBS_WOVEN
        && FAMILIES_WOVEN.contains(&machine.family_count)
        && machine.has_changeovers
        && !machine.shares_rows()
}

/// The positions around this one with no pause between them; all of them if waiting is free.
fn run_around(machine: &Machine, plan: &Timed, position: usize) -> Range<usize> {
    let (count, begins_run) = (plan.order.len(), |&at: &usize| plan.free(machine, at) < plan.begins[at]);
    if !machine.has_rigid_runs() {
        return 0..count;
    }
    (1..=position).rfind(begins_run).unwrap_or(0)..(position + 1..count).find(begins_run).unwrap_or(count)
}
