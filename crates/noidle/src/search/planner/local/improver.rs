//! Chooses the tasks of the local search: their goal, their part of the plan, their recipe and their length.
//!
//! They grow longer with the root of the work so far, so that first results come at once and no one
//! task takes much of the time. The traits that have lately gained most are tried again with a few changes.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::population::Population;
use super::recipe::{Scales, Traits};
use super::task::{Brief, Task};
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// A task's work on each job is the first of these, plus the second times the root of the work so far on each.
const LEAST_WORK: f64 = 20_000.0;
const GROWTH: f64 = 400.0;
/// What is left of the best rate of gain after each task that does not reach it.
const FADING: f64 = 0.8;

/// What is remembered of the work on one goal.
struct Experience {
    champion: Traits,
    /// Its gain for a step of work.
    rate: f64,
    population: Population,
}

pub(crate) struct Improver {
    random: Xoshiro256PlusPlus,
    scales: Scales,
    task: Option<Task>,
    tasks: usize,
    work: u64,
    experience: [Experience; Goal::ALL.len()],
    /// While there is no plan, the order with which the last task ended.
    unfinished: Option<Vec<u32>>,
}

impl Improver {
    pub fn new(machine: &Machine, seed: u64) -> Self {
        let (random, scales) = (Xoshiro256PlusPlus::seed_from_u64(seed), Scales::of(machine));
        let experience = std::array::from_fn(|_| Experience {
            champion: Traits::FIRST,
            rate: 0.0,
            population: Population::default(),
        });
        Self { random, scales, task: None, tasks: 0, work: 0, experience, unfinished: None }
    }

    /// Searches until its turn is over, and notes what it finds in its own copy of the standing.
    pub fn take_turn(&mut self, standing: &mut Standing, meter: &mut Meter) {
        while meter.may_go_on() && !standing.is_settled() {
            let (before, open) = (meter.work(), standing.open_ranks());
            let is_wanted =
                |task: &Task| task.brief.rank.map_or(standing.best.is_none(), |rank| open.contains(&rank));
            let mut task =
                self.task.take().filter(is_wanted).unwrap_or_else(|| self.new_task(standing, &open, meter));
            let goes_on = task.advance(standing, meter);
            task.work += meter.work() - before;
            self.work += meter.work() - before;
            if goes_on {
                self.task = Some(task);
            } else {
                self.learn_from(task);
            }
        }
    }

    fn learn_from(&mut self, task: Task) {
        let (Brief { rank, traits, .. }, rate) = (task.brief, task.gain as f64 / task.work as f64);
        let experience = &mut self.experience[rank.unwrap_or(0)];
        if rate > experience.rate {
            (experience.champion, experience.rate) = (traits, rate);
        } else {
            experience.rate *= FADING;
        }
        self.unfinished = rank.is_none().then(|| task.episode.walk.line.order[1..].to_vec());
        if let Some(population) = task.episode.into_population() {
            experience.population = population;
        }
    }

    fn new_task(&mut self, standing: &Standing, open: &[usize], meter: &mut Meter) -> Task {
        let (turn, count) = (self.tasks, standing.machine.job_count());
        self.tasks += 1;
        // The first open goal has two tasks in three.
        let place = if turn % 3 < 2 || open.len() < 2 { 0 } else { 1 + turn / 3 % (open.len() - 1) };
        let rank = open.get(place).copied();
        let experience = &mut self.experience[rank.unwrap_or(0)];
        let traits =
            if turn == 0 { Traits::FIRST } else { Traits::draw(experience.champion, &mut self.random) };
        let work_per_job =
            (LEAST_WORK + GROWTH * (self.work as f64 / count as f64).sqrt()) * traits.patience();
        let scales =
            self.scales.with_late_weight(standing.best.as_ref().map_or(0, |best| best.measures.late_jobs));
        let (brief, extent) = (Brief { rank, traits, scales, work_per_job }, traits.extent(standing.machine));
        match standing.best.as_deref().zip(rank).filter(|_| extent < count * 2 / 3) {
            Some(best) => Task::on_excerpt(brief, standing, best, extent, &mut self.random, meter),
            None => {
                let order = self.unfinished.as_ref().unwrap_or(&standing.fallback);
                Task::on_whole(brief, standing, order, &mut experience.population, self.random.next_u64())
            }
        }
    }
}
