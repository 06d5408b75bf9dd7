//! Chooses when a long plan is [rebatched](super::batches), for which goal, how, and which stretch of it.
//!
//! Each rebatching starts from the best plan, and is longer than the last of its kind. The other tasks fit
//! the last details better, so they share the work.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt};

use super::batches::commission::Commission;
use super::batches::knot::knots_share;
use super::batches::neighbours::Neighbours;
use super::batches::pattern::has_pattern;
use super::batches::{Lesson, Rebatching};
use super::recipe::{Scales, between};
use super::rota::Rota;
use super::stock::Stock;
use super::stretch::{blamed, rebatched_extent};
use super::way::Way;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::Timed;

/// In a shorter plan the other tasks do better.
const FEWEST_JOBS: usize = 250;
const FEWEST_JOBS_FOR_LATE_JOBS: usize = 60;
/// The first open goal has so many times the work of the next.
const FIRST_GOALS_LEAD: u64 = 3;
/// The first temperature of the first annealing.
const FIRST_HEAT: f64 = 1.5;
/// The rebatchings that come before any knot or chase.
const BEFORE_DETAILS: usize = 3;
/// The share of its work that goes to chases.
const CHASES: f64 = 0.2;
/// Knots get only this part of their share where weaves, which mostly do better, suit too.
const KNOTS_BESIDE_WEAVES: f64 = 0.15;
/// A knot with less than this share gets no work, since even one search of it would take far more.
const LEAST_KNOTS_SHARE: f64 = 0.005;
/// With this many typical jobs late, the other tasks have half of the work on the tardiness.
const EVEN_BACKLOG: f64 = 40.0;
/// Beside new layouts they have this share. It falls beyond so many jobs, since their steps grow slower.
const SHARE_BESIDE_LAYOUTS: f64 = 0.06;
const LONG_PLAN: f64 = 500.0;
/// If two orders' tardiness differs by this share, the worse has no piece worth splicing.
const MOST_DONORS_GAP: f64 = 0.25;

pub(super) struct Batcher {
    rebatching: Option<Rebatching>,
    neighbours: Option<Neighbours>,
    /// Its own work so far, and the work to which that entitles the other tasks.
    work: u64,
    owed: f64,
    /// The parts of its work that went to each goal, to each way, and to the present rebatching.
    work_of_goals: [u64; Goal::ALL.len()],
    work_of_ways: [u64; Way::ALL.len()],
    present_work: u64,
    /// The rebatchings that have ended, and those begun since one bettered the best plan. Splices do not count.
    ended: usize,
    failures: u32,
    rota: Rota,
    lesson: Lesson,
    stock: Stock,
}

impl Batcher {
    /// For the thread with this index.
    pub fn new(index: usize) -> Self {
        Self {
            rebatching: None,
            neighbours: None,
            work: 0,
            owed: 0.0,
            work_of_goals: Default::default(),
            work_of_ways: Default::default(),
            present_work: 0,
            ended: 0,
            failures: 0,
            rota: Rota::new(index),
            lesson: Lesson::FIRST,
            stock: Stock::default(),
        }
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn is_at_work(&self) -> bool {
        self.rebatching.is_some()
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
        scales: Scales,
        their_work: u64,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let (machine, goals, before) = (standing.machine, standing.goals, meter.work());
        let Some(best) = standing.best.clone() else { return false };
        let ranks: Vec<_> = open_ranks.iter().filter(|&&rank| serves(machine, &goals[..=rank])).collect();
        self.rebatching.take_if(|rebatching| !ranks.iter().any(|&&rank| goals[rank] == rebatching.goal));
        if self.rebatching.is_none() && !ranks.is_empty() && their_work as f64 >= self.owed {
            let had = |place: usize| self.work_of_goals[goals[*ranks[place]] as usize];
            let &rank = ranks[usize::from(ranks.len() > 1 && FIRST_GOALS_LEAD * had(1) < had(0))];
            // Changeovers with no pattern seldom make a good wheel.
            if self.ended == 0 && Way::Weave.suits(machine, &goals[..=rank]) && !has_pattern(machine) {
                self.rota.put_first(Way::Weave);
            }
            let commission = self.commission(machine, &best, &goals[..=rank], random);
            self.begin(&commission, &best);
            self.rebatching = Some(Rebatching::new(machine, &best, scales, commission, meter));
        }
        let Some(rebatching) = &mut self.rebatching else { return false };
        let rank = standing.rank_of(rebatching.goal).expect("it serves an open goal");
        let neighbours = self.neighbours.get_or_insert_with(|| Neighbours::of(machine));
        let goes_on = rebatching.advance(standing, neighbours, meter);
        let work = meter.work() - before;
        self.work_of_ways[rebatching.way as usize] += work;
        self.work_of_goals[rebatching.goal as usize] += work;
        if rebatching.way == Way::Splice {
            self.stock.learn(work, share_gained(&best, standing));
        }
        (self.work, self.present_work) = (self.work + work, self.present_work + work);
        let share =
            self.others_share(machine, &goals[..=rank], best.measures.late_jobs as f64 / scales.weight);
        if !goes_on {
            self.finish();
        }
        if standing.score() != Some(best.measures.score(goals)) {
            self.failures = 0;
        }
        // A goal that has stopped improving may be at its best, and the later ones wait.
        self.owed += share * f64::from(self.failures.max(1)) * work as f64;
        true
    }

    /// The other tasks' work for each step of its own, with so many typical jobs late. They alone see
    /// closings as they are, but a new layout of many families would undo their details.
    fn others_share(&self, machine: &Machine, goals: &[Goal], backlog: f64) -> f64 {
        let would_lay_anew = Way::Weave.suits(machine, goals);
        let share = match goals[goals.len() - 1] {
            _ if would_lay_anew && self.ended == 0 => 0.0,
            _ if would_lay_anew => SHARE_BESIDE_LAYOUTS * (LONG_PLAN / machine.job_count() as f64).min(1.0),
            Goal::Tardiness => (EVEN_BACKLOG / backlog).powi(2).clamp(0.15, 10.0),
            Goal::LateJobs => 0.4,
            _ => 0.7,
        };
        if machine.has_ends_to_fill() { share.max(1.0) } else { share }
    }

    /// The plan becomes a donor, since a new layout that betters it would lose its good pieces.
    fn begin(&mut self, commission: &Commission, plan: &Timed) {
        self.present_work = 0;
        self.failures += u32::from(!matches!(commission.way, Way::Knot | Way::Splice | Way::Chase));
        if commission.goal == Goal::Tardiness && commission.way != Way::Splice && self.ended > 0 {
            self.stock.keep(&plan.order[commission.movable.clone()], commission.around);
        }
    }

    /// The first annealing gains much from a poor order, which says nothing about the next.
    fn finish(&mut self) {
        let Some(ended) = self.rebatching.take().filter(|ended| ended.way != Way::Splice) else { return };
        if ended.goal == Goal::Tardiness && self.ended > 0 {
            if ended.gain().abs() < MOST_DONORS_GAP {
                self.stock.add(&ended.jobs(), self.present_work);
            }
            self.rota.charge(ended.way, self.present_work, ended.gain());
            self.lesson = ended.lesson;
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
        let (&goal, held) = goals.split_last().expect("it has a goal");
        let spliced = self.stock.position().filter(|_| Way::Splice.suits(machine, goals));
        let blamed = spliced.unwrap_or_else(|| blamed(machine, plan, goal, random));
        let run = run_around(machine, plan, blamed);
        let extent = rebatched_extent(machine, plan, goal, run.clone());
        let first = blamed.saturating_sub(random.random_range(..extent)).clamp(run.start, run.end - extent);
        let chosen = match spliced {
            Some(_) => Way::Splice,
            None => self
                .owed_detail(machine, plan, goals, blamed)
                .unwrap_or_else(|| self.rota.next(|way| way.suits(machine, goals))),
        };
        // The first rebatching only anneals, so that a layout has a fair plan to learn from. A weave needs little.
        let (way, (coolest, hottest)) = match self.ended {
            0 => (Way::Nothing, (FIRST_HEAT, FIRST_HEAT)),
            _ => (chosen, chosen.heats(machine, goals, self.failures)),
        };
        let paid_as = if self.ended == 0 && Way::Weave.suits(machine, goals) { Way::Weave } else { chosen };
        let growth = if paid_as == Way::Weave { self.lesson.growth() } else { 1.0 };
        let earlier = growth * self.work_of_goals[goal as usize] as f64 / plan.order.len() as f64;
        Commission {
            movable: first..first + extent,
            counted_until: run.end,
            goal,
            lateness: held.contains(&Goal::Lateness).then_some(plan.measures.lateness),
            holds_late_jobs: held.contains(&Goal::LateJobs),
            way,
            around: blamed,
            lesson: self.lesson,
            donors: if way == Way::Splice { self.stock.draw(random) } else { Vec::new() },
            heat: between(random.random(), coolest, hottest),
            work_per_job: paid_as.work_per_job(machine, goals, earlier),
            seed: random.next_u64(),
        }
    }

    /// A way that works on a part of the plan, and has had less than its share.
    fn owed_detail(&self, machine: &Machine, plan: &Timed, goals: &[Goal], blamed: usize) -> Option<Way> {
        if self.ended < BEFORE_DETAILS {
            return None;
        }
        let had = |way: Way| self.work_of_ways[way as usize] as f64;
        let chases = CHASES * self.lesson.chasing() * self.work as f64;
        if Way::Chase.suits(machine, goals) && had(Way::Chase) < chases {
            return Some(Way::Chase);
        }
        let part = if Way::Weave.suits(machine, goals) { KNOTS_BESIDE_WEAVES } else { 1.0 };
        let is_owed = |share: f64| {
            share >= LEAST_KNOTS_SHARE && had(Way::Knot) < share * (self.work as f64 - had(Way::Knot))
        };
        (Way::Knot.suits(machine, goals) && is_owed(part * knots_share(machine, plan, blamed)))
            .then_some(Way::Knot)
    }
}

/// Of this plan's tardiness, in the best plan. A strip's own gain may not be real.
fn share_gained(plan: &Timed, standing: &Standing) -> f64 {
    let tardiness = plan.measures.tardiness;
    standing.best.as_ref().map_or(0, |best| tardiness - best.measures.tardiness) as f64
        / tardiness.max(1) as f64
}

/// Whether it works on the last of these goals. Changeovers cannot be held, and without them the paper's
/// engine sees to the lateness.
fn serves(machine: &Machine, goals: &[Goal]) -> bool {
    match goals {
        _ if Way::Weave.suits(machine, goals) => true,
        [Goal::LateJobs] | [Goal::Lateness, Goal::LateJobs] => {
            machine.job_count() >= FEWEST_JOBS_FOR_LATE_JOBS
        }
        [held @ .., Goal::Tardiness] if !held.contains(&Goal::Changeovers) => {
            machine.job_count() >= FEWEST_JOBS
        }
        [Goal::Lateness] => machine.job_count() >= FEWEST_JOBS && machine.has_changeovers,
        _ => false,
    }
}

/// The positions around this one with no pause between them; all of them if waiting is free.
fn run_around(machine: &Machine, plan: &Timed, position: usize) -> Range<usize> {
    let (count, begins_run) = (plan.order.len(), |&at: &usize| plan.free(machine, at) < plan.begins[at]);
    if !machine.has_rigid_runs() {
        return 0..count;
    }
    (1..=position).rfind(begins_run).unwrap_or(0)..(position + 1..count).find(begins_run).unwrap_or(count)
}
