//! Chooses when a long plan is [rebatched](super::batches), for which goal, and which stretch of it.
//!
//! Each annealing starts from the best plan, usually cool enough to keep its shape, and is longer
//! than the last. The other tasks fit the last details better, so they share the work.

use std::ops::Range;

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
const LONGEST_STRETCH: usize = 4000;
/// The work on each job is this, plus a share of all the earlier work on each.
const LEAST_WORK: f64 = 150_000.0;
const GROWTH: f64 = 0.8;
/// The first temperature of the first annealing. That of a later one is drawn from a range that
/// doubles with each failure.
const FIRST_HEAT: f64 = 1.5;
const LEAST_HEAT: f64 = 0.12;
const MOST_DOUBLINGS: u32 = 3;
/// With this many typical jobs late, the other tasks have half of the work on the tardiness.
const EVEN_BACKLOG: f64 = 40.0;

#[derive(Default)]
pub(super) struct Batcher {
    rebatching: Option<Rebatching>,
    neighbours: Option<Neighbours>,
    /// Its own work so far, and the work to which that entitles the other tasks.
    work: u64,
    owed: f64,
    /// The annealings since one bettered the best plan.
    failures: u32,
}

impl Batcher {
    /// Goes on until an annealing or the turn ends. Returns false if the other tasks, which have done
    /// `their_work`, are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        (scales, their_work): (Scales, u64),
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let (machine, goals, before) = (standing.machine, standing.goals, meter.work());
        let Some(best) = standing.best.clone() else { return false };
        let ranks: Vec<_> =
            standing.open_ranks().into_iter().filter(|&rank| serves(machine, &goals[..=rank])).collect();
        self.rebatching.take_if(|rebatching| !ranks.iter().any(|&rank| goals[rank] == rebatching.goal));
        if self.rebatching.is_none() && !ranks.is_empty() && their_work as f64 >= self.owed {
            let rank = ranks[usize::from(ranks.len() > 1 && self.work > 0 && random.random_ratio(1, 4))];
            let commission = self.commission(machine, &best, &goals[..=rank], random);
            self.failures += 1;
            self.rebatching = Some(Rebatching::new(machine, &best, scales, commission, meter));
        }
        let Some(rebatching) = &mut self.rebatching else { return false };
        let share = others_share(machine, rebatching.goal, best.measures.late_jobs as f64 / scales.weight);
        let neighbours = self.neighbours.get_or_insert_with(|| Neighbours::of(machine));
        if !rebatching.advance(standing, neighbours, meter) {
            self.rebatching = None;
        }
        if standing.score() != Some(best.measures.score(goals)) {
            self.failures = 0;
        }
        self.work += meter.work() - before;
        // A goal that has stopped improving may be at its best, and the later ones wait.
        self.owed += share * f64::from(self.failures.max(1)) * (meter.work() - before) as f64;
        true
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
        let work_per_job = LEAST_WORK + GROWTH * self.work as f64 / plan.order.len() as f64;
        let hottest = LEAST_HEAT * f64::from(2 << self.failures.min(MOST_DOUBLINGS));
        Commission {
            movable: first..first + extent,
            counted_until: run.end,
            goal,
            lateness: (goals.len() > 1).then_some(plan.measures.lateness),
            heat: if self.work == 0 { FIRST_HEAT } else { between(random.random(), LEAST_HEAT, hottest) },
            work: (work_per_job * extent as f64) as u64,
            seed: random.next_u64(),
        }
    }
}

/// Whether it works on the last of these goals. Only a lateness can be held, and without changeovers
/// the paper's engine sees to that.
fn serves(machine: &Machine, goals: &[Goal]) -> bool {
    match goals {
        [Goal::LateJobs] | [Goal::Lateness, Goal::LateJobs] => {
            machine.job_count() >= FEWEST_JOBS_FOR_LATE_JOBS
        }
        [Goal::Tardiness] | [Goal::Lateness, Goal::Tardiness] => machine.job_count() >= FEWEST_JOBS,
        [Goal::Lateness] => machine.job_count() >= FEWEST_JOBS && machine.has_changeovers,
        _ => false,
    }
}

/// The other tasks' work for each step of its own. They alone see closings as they are.
fn others_share(machine: &Machine, goal: Goal, backlog: f64) -> f64 {
    let share = match goal {
        Goal::Tardiness => (EVEN_BACKLOG / backlog).powi(2).clamp(0.15, 10.0),
        Goal::LateJobs => 0.4,
        _ => 0.7,
    };
    if machine.has_ends_to_fill() { share.max(1.0) } else { share }
}

/// The positions around this one with no pause between them; all of them if waiting is free.
fn run_around(machine: &Machine, plan: &Timed, position: usize) -> Range<usize> {
    let (count, begins_run) = (plan.order.len(), |&at: &usize| plan.free(machine, at) < plan.begins[at]);
    if !machine.has_rigid_runs() {
        return 0..count;
    }
    (1..=position).rfind(begins_run).unwrap_or(0)..(position + 1..count).find(begins_run).unwrap_or(count)
}
