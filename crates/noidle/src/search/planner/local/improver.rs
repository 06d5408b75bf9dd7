//! Chooses the tasks of the local search: their goal, their part of the plan, their recipe and their length.
//!
//! They grow longer with the root of the work so far, so that first results come at once and no one
//! task takes much of the time.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::batcher::Batcher;
use super::convoy::Convoy;
use super::effort::Mark;
use super::itinerary::Itinerary;
use super::pacing::Pacer;
use super::pathfinder::Pathfinder;
use super::population::Population;
use super::rebuilder::Rebuilder;
use super::recipe::{SHORT_PLAN, Scales, Traits};
use super::stretch::can_join_runs;
use super::task::{Brief, Task};
use super::triage::Triage;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// A task's work on each job is the first of these, plus the second times the root of the work so far on each.
const LEAST_WORK: f64 = 20_000.0;
const GROWTH: f64 = 400.0;
/// Triage may hold 10 MB beside a rebatching, so only so many threads do it.
const MOST_TRIAGERS: usize = 8;

pub(crate) struct Improver {
    random: Xoshiro256PlusPlus,
    scales: Scales,
    task: Option<Task>,
    rebuilder: Option<Rebuilder>,
    triage: Option<Triage>,
    convoy: Option<Convoy>,
    itinerary: Option<Itinerary>,
    pacer: Option<Pacer>,
    pathfinder: Option<Pathfinder>,
    tasks: usize,
    work: u64,
    /// By goal.
    populations: [Population; Goal::ALL.len()],
    /// While there is no plan, the order with which the last task ended.
    unfinished: Option<Vec<u32>>,
}

impl Improver {
    /// For the thread with this index.
    pub fn new(standing: &Standing, index: usize) -> Self {
        let (Standing { machine, goals, best, .. }, brief) = (standing, Self::brief(standing.machine));
        Self {
            random: Xoshiro256PlusPlus::seed_from_u64(index as u64),
            rebuilder: Some(Rebuilder::new(machine, brief.scales, index)),
            triage: (index < MOST_TRIAGERS).then(|| Triage::new(machine, goals, brief.scales)).flatten(),
            convoy: Convoy::new(machine, goals, brief.scales, index),
            itinerary: Itinerary::new(machine, goals),
            pacer: Pacer::new(machine, goals, brief.scales, index),
            pathfinder: best.is_none().then(|| Pathfinder::new(machine, index)).flatten(),
            ..brief
        }
    }

    /// For a few milliseconds of work, in which a long annealing would not cool.
    pub fn brief(machine: &Machine) -> Self {
        Self {
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            scales: Scales::of(machine),
            task: None,
            rebuilder: None,
            triage: None,
            convoy: None,
            itinerary: None,
            pacer: None,
            pathfinder: None,
            tasks: 0,
            work: 0,
            populations: Default::default(),
            unfinished: None,
        }
    }

    /// Searches until its turn is over, and notes what it finds in its own copy of the standing.
    pub fn take_turn(&mut self, standing: &mut Standing, meter: &mut Meter) {
        if let Some(pacer) = &mut self.pacer {
            pacer.begin_turn(standing, meter);
        }
        if let Some(convoy) = &mut self.convoy {
            convoy.begin_turn(standing, meter);
        }
        while meter.may_go_on() && !standing.is_settled() {
            let is_rebatching = self.batcher().is_some_and(Batcher::is_at_work);
            // It is of no more use once there is a plan.
            self.pathfinder.take_if(|_| standing.best.is_some());
            let (pathfinder, convoy) =
                (self.pathfinder.as_mut(), self.convoy.as_mut().filter(|_| !is_rebatching));
            if self.itinerary.as_mut().is_some_and(|own| own.advance(standing, &mut self.random, meter))
                || pathfinder.is_some_and(|pathfinder| pathfinder.travel(standing, &mut self.random, meter))
                || convoy.is_some_and(|convoy| convoy.advance(standing, &mut self.random, meter))
            {
                continue;
            }
            let mark = Mark::new(standing, meter);
            self.work_apart_from_convoy(standing, is_rebatching, meter);
            if let Some(pathfinder) = &mut self.pathfinder {
                pathfinder.watch(mark.effort(standing, meter).work);
            }
            if let Some((itinerary, effort)) =
                self.itinerary.as_mut().zip(mark.effort_on_plan(standing, meter))
            {
                itinerary.watch(effort);
            }
            if let Some((convoy, effort)) = self.convoy.as_mut().zip(mark.effort_on_plan(standing, meter)) {
                convoy.watch(effort);
            }
        }
    }

    fn work_apart_from_convoy(&mut self, standing: &mut Standing, is_rebatching: bool, meter: &mut Meter) {
        if let Some(pacer) = self.pacer.as_mut().filter(|_| !is_rebatching)
            && pacer.advance(standing, &mut self.random, meter)
        {
            return;
        }
        if let Some(rebuilder) = &mut self.rebuilder
            && rebuilder.fills_shifts(standing, &mut self.random, meter)
        {
            return;
        }
        let mark = Mark::new(standing, meter);
        self.work_on_order(standing, self.task.is_none() && !is_rebatching, meter);
        if let Some(pacer) = &mut self.pacer {
            pacer.watch(mark.effort(standing, meter));
        }
        if let Some(rebuilder) = &mut self.rebuilder {
            rebuilder.watch(standing, meter);
        }
    }

    fn batcher(&self) -> Option<&Batcher> {
        self.rebuilder.as_ref().map(|rebuilder| &rebuilder.batcher)
    }

    /// Gives one of the searches that move jobs in an order its turn. `is_free` if none has a stretch in hand.
    fn work_on_order(&mut self, standing: &mut Standing, is_free: bool, meter: &mut Meter) {
        if self.task.is_none() && self.seeks_a_path(standing, meter) {
            return;
        }
        let their_work = self.work + self.batcher().map_or(0, Batcher::work);
        // Triage moves jobs far, so a stretch that was in hand meanwhile would no longer fit the plan.
        if let Some(triage) = self.triage.as_mut().filter(|_| is_free)
            && triage.advance(standing, their_work, &mut self.random, meter)
        {
            return;
        }
        let open = standing.open_ranks();
        if self.task.is_none()
            && let Some(Rebuilder { batcher, .. }) = &mut self.rebuilder
            && batcher.is_due(self.work)
            && batcher.advance(standing, &open, self.scales, &mut self.random, meter)
        {
            return;
        }
        let before = meter.work();
        let is_wanted = |task: &Task| task.rank.map_or(standing.best.is_none(), |rank| open.contains(&rank));
        let mut task =
            self.task.take().filter(is_wanted).unwrap_or_else(|| self.new_task(standing, &open, meter));
        let goes_on = task.advance(standing, meter);
        self.work += meter.work() - before;
        if goes_on {
            self.task = Some(task);
        } else {
            self.finish(task);
        }
    }

    /// Whether the pathfinder has had a turn.
    fn seeks_a_path(&mut self, standing: &mut Standing, meter: &mut Meter) -> bool {
        let Some(pathfinder) = &mut self.pathfinder else { return false };
        let fallback = standing.fallback.clone();
        let order = self.unfinished.as_ref().unwrap_or(&fallback);
        pathfinder.advance(standing, order, self.work, &mut self.random, meter)
    }

    fn finish(&mut self, task: Task) {
        self.unfinished = task.rank.is_none().then(|| task.episode.walk.line.order[1..].to_vec());
        if let Some(population) = task.episode.into_population() {
            self.populations[task.rank.unwrap_or(0)] = population;
        }
    }

    fn new_task(&mut self, standing: &Standing, open: &[usize], meter: &mut Meter) -> Task {
        // The first task is for a first order, which rebatching may have left far behind.
        self.tasks = self.tasks.max(self.batcher().is_some_and(Batcher::is_under_way).into());
        let (turn, count) = (self.tasks, standing.machine.job_count());
        self.tasks += 1;
        // The first open goal has two tasks in three.
        let place = if turn % 3 < 2 || open.len() < 2 { 0 } else { 1 + turn / 3 % (open.len() - 1) };
        let rank = open.get(place).copied();

        let traits = if turn == 0 { Traits::FIRST } else { Traits::draw(&mut self.random) };
        // A long plan needs a longer first task to cool, and then has more parts to visit.
        let length = (count as f64 / SHORT_PLAN as f64).clamp(1.0, 5.0);
        let work_per_job = match turn {
            0 => LEAST_WORK * length,
            _ => LEAST_WORK * length.sqrt() + GROWTH / length * (self.work as f64 / count as f64).sqrt(),
        } * traits.patience();
        let scales =
            self.scales.with_late_weight(standing.best.as_ref().map_or(0, |best| best.measures.late_jobs));
        let brief = Brief { rank, traits, scales, work_per_job };
        let extent = traits.extent(standing.machine, rank.map(|rank| standing.goals[rank]));
        // Where runs move as wholes, an excerpt covers as much as the whole plan at far less cost.
        let joins_runs = rank.is_some_and(|rank| can_join_runs(standing.machine, &standing.goals[..=rank]));
        let extent = if joins_runs && count > SHORT_PLAN { extent.min(SHORT_PLAN) } else { extent };
        match standing.best.as_deref().zip(rank).filter(|_| extent < count * 2 / 3) {
            Some(best) => Task::on_excerpt(brief, standing, best, extent, &mut self.random, meter),
            None => {
                let nearest = self.pathfinder.as_ref().and_then(Pathfinder::best_order);
                let order = nearest.or(self.unfinished.as_deref()).unwrap_or(&standing.fallback);
                Task::on_whole(
                    brief,
                    standing,
                    order,
                    &mut self.populations[rank.unwrap_or(0)],
                    self.random.next_u64(),
                )
            }
        }
    }
}
