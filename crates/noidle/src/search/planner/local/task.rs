//! An episode on the whole plan or on an excerpt of it, and how what it finds reaches the standing.

use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;

use super::episode::Episode;
use super::excerpt::{Excerpt, Tail, goals_of_excerpt};
use super::population::Population;
use super::recipe::{Recipe, Scales, Traits};
use super::stretch::choose_groups;
use super::walk::Walk;
use crate::model::goal::Goal;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::timing::Timed;

const MOST_JOBS_PATCHED_EARLY: usize = 50_000;

/// What a task is to do.
#[derive(Clone, Copy)]
pub(super) struct Brief {
    /// The goal that is to improve, among the book's; `None` while there is no plan.
    pub rank: Option<usize>,
    pub traits: Traits,
    pub scales: Scales,
    pub work_per_job: f64,
}

pub(super) struct Task {
    pub rank: Option<usize>,
    pub episode: Episode,
    excerpt: Option<Excerpt>,
    has_found: bool,
}

impl Task {
    /// Starts from the best plan or, if there is none, from `order`.
    pub fn on_whole(
        brief: Brief,
        standing: &Standing,
        order: &[u32],
        population: &mut Population,
        seed: u64,
    ) -> Self {
        let recipe =
            Recipe::new(standing.machine, standing.goals, brief.rank, (brief.traits, brief.scales), true);
        let mut walk =
            Walk::new(standing.machine.clone(), standing.goals.to_vec(), brief.scales, recipe, seed);
        walk.start_from(standing.best.as_deref(), order);
        Self::new(brief, standing, walk, None, population)
    }

    /// Works on about `extent` jobs of the best plan, for the goals up to `rank`.
    pub fn on_excerpt(
        brief: Brief,
        standing: &Standing,
        (best, rank): (&Timed, usize),
        extent: usize,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Self {
        let (goals, held) = goals_of_excerpt(&standing.goals[..=rank], rank, best);
        let groups = choose_groups(standing.machine, best, &goals, extent, random);
        let (excerpt, machine) = Excerpt::new(standing.machine, best, &groups, held, Tail::Strict);
        let walk = Walk::on_excerpt(machine, goals, (brief.traits, brief.scales), random.next_u64(), meter);
        meter.spend(10 * best.order.len());
        Self::new(brief, standing, walk, Some(excerpt), &mut Population::default())
    }

    fn new(
        brief: Brief,
        standing: &Standing,
        mut walk: Walk,
        excerpt: Option<Excerpt>,
        population: &mut Population,
    ) -> Self {
        walk.least_lateness = standing.bound_of(Goal::Lateness).unwrap_or(0);
        let work = brief.work_per_job * walk.machine.job_count() as f64;
        let episode = Episode::new(walk, work as u64, population);
        Self { rank: brief.rank, episode, excerpt, has_found: false }
    }

    /// Goes on until it finds a better plan or the turn ends. Returns false once it is over.
    pub fn advance(&mut self, standing: &mut Standing, meter: &mut Meter) -> bool {
        if self.excerpt.is_none() {
            self.episode.walk.hear_of(standing);
        }
        let goes_on = self.episode.advance(meter);
        let order = match (&self.excerpt, standing.best.clone()) {
            (None, _) => {
                if let Some(found) = self.episode.walk.found.take() {
                    standing.learn(Finding::plan(found));
                    self.has_found = true;
                }
                // The walk's own timing may not be the best that its order has.
                let is_worth_timing = !goes_on && self.has_found && standing.machine.pauses.is_some();
                standing.best.as_ref().filter(|_| is_worth_timing).map(|best| best.order.clone())
            }
            // A patch is timed with the whole plan, so it waits for the end of the turn, or of the task.
            (Some(excerpt), Some(best))
                if !goes_on || (best.order.len() <= MOST_JOBS_PATCHED_EARLY && !meter.may_go_on()) =>
            {
                self.episode.walk.found.take().map(|found| excerpt.patch(&best.order, &found.order))
            }
            _ => None,
        };
        if let Some(order) = order {
            standing.try_order(&order, meter);
        }
        goes_on
    }
}
