//! Chooses the episodes of the local search: their goal, their part of the plan, their recipe and their length.
//!
//! Each starts from the best plan. They grow longer with the root of the work so far, so that first
//! results come at once and no one episode takes much of the time. A recipe that has led to a
//! better plan is tried again with a few changes.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};

use super::episode::Episode;
use super::excerpt::Excerpt;
use super::recipe::{Recipe, Scales, Traits};
use super::walk::Walk;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::timing::{Timed, best_timing, quick_goals};

/// What is left of the best rate of gain after each episode that does not reach it.
const FADING: f64 = 0.8;

struct Task {
    episode: Episode,
    /// The goal that is to improve, among the book's.
    rank: Option<usize>,
    traits: Traits,
    excerpt: Option<Excerpt>,
    /// Its work so far, and how much the goal has fallen by it.
    work: u64,
    gain: i64,
}

pub(crate) struct Improver {
    random: Xoshiro256PlusPlus,
    scales: Scales,
    task: Option<Task>,
    episodes: usize,
    work: u64,
    /// By goal, the traits that have lately gained most for their work, and that rate.
    champions: [(Traits, f64); Goal::ALL.len()],
    /// While there is no plan, the order with which the last episode ended.
    unfinished: Option<Vec<u32>>,
}

impl Improver {
    pub fn new(machine: &Machine, seed: u64) -> Self {
        let (random, scales) = (Xoshiro256PlusPlus::seed_from_u64(seed), Scales::of(machine));
        Self {
            random,
            scales,
            task: None,
            episodes: 0,
            work: 0,
            champions: [(Traits::FIRST, 0.0); Goal::ALL.len()],
            unfinished: None,
        }
    }

    /// Searches until its turn is over, and notes what it finds in its own copy of the standing.
    pub fn take_turn(&mut self, standing: &mut Standing, meter: &mut Meter) {
        let mut is_timed_well = true;
        while meter.may_go_on() && !standing.is_settled() {
            let (before, open) = (meter.work(), standing.open_ranks());
            let is_wanted =
                |task: &Task| task.rank.map_or(standing.best.is_none(), |rank| open.contains(&rank));
            let mut task =
                self.task.take().filter(is_wanted).unwrap_or_else(|| self.new_task(standing, &open, meter));
            if task.excerpt.is_none() {
                task.episode.walk.hear_of(standing);
            }
            let goes_on = task.episode.advance(meter);
            let found = match &task.excerpt {
                None => task.episode.walk.found.take(),
                Some(excerpt) if !goes_on => {
                    patched(excerpt, task.episode.walk.found.take(), standing, meter)
                }
                Some(_) => None,
            };
            if let Some(plan) = found.map(Finding::plan).filter(|plan| standing.is_news(plan)) {
                let value =
                    |standing: &Standing| standing.score().map_or(0, |score| score[task.rank.unwrap_or(0)]);
                let old = value(standing);
                standing.learn(plan);
                (task.gain, is_timed_well) =
                    (task.gain + (old - value(standing)).max(0), task.excerpt.is_some());
            }
            task.work += meter.work() - before;
            self.work += meter.work() - before;
            if goes_on {
                self.task = Some(task);
            } else {
                self.judge(task);
            }
        }
        if let Some(best) =
            standing.best.as_ref().filter(|_| !is_timed_well && standing.machine.pauses.is_some())
        {
            let retimed = best_timing(
                standing.machine,
                &best.order,
                quick_goals(standing.machine, standing.goals),
                meter,
            );
            retimed.into_iter().for_each(|timed| standing.learn(Finding::plan(timed)));
        }
    }

    fn judge(&mut self, task: Task) {
        let (champion, rate) =
            (&mut self.champions[task.rank.unwrap_or(0)], task.gain as f64 / task.work as f64);
        *champion = if rate > champion.1 { (task.traits, rate) } else { (champion.0, champion.1 * FADING) };
        self.unfinished = task.rank.is_none().then(|| task.episode.walk.line.order[1..].to_vec());
    }

    fn new_task(&mut self, standing: &Standing, open: &[usize], meter: &mut Meter) -> Task {
        let (Standing { machine, goals, .. }, turn) = (standing, self.episodes);
        self.episodes += 1;
        // The first open goal has two episodes in three.
        let rank = open
            .get(if turn % 3 < 2 || open.len() < 2 { 0 } else { 1 + turn / 3 % (open.len() - 1) })
            .copied();
        let traits = if turn == 0 {
            Traits::FIRST
        } else {
            Traits::draw(self.champions[rank.unwrap_or(0)].0, &mut self.random)
        };
        let (seed, count) = (self.random.next_u64(), machine.job_count());
        let part = standing.best.as_ref().zip(rank).filter(|_| traits.extent(count) < count * 2 / 3);
        let (mut walk, excerpt) = match part {
            Some((best, rank)) => {
                let is_counted = |&goal: &Goal| goal != Goal::Lateness || goal == goals[rank];
                let counted: Vec<_> = goals[..=rank].iter().copied().filter(is_counted).collect();
                let held = goals[..rank].contains(&Goal::Lateness).then_some(best.measures.lateness);
                let (excerpt, part) = Excerpt::new(
                    machine,
                    best,
                    &self.groups(machine, best, &counted, traits.extent(count)),
                    held,
                );
                let order: Vec<_> = (0..part.job_count() as u32).collect();
                let timed = best_timing(&part, &order, &counted, meter);
                let recipe = Recipe::new(&part, &counted, timed.as_ref().map(|_| counted.len() - 1), traits);
                let mut walk = Walk::new(part, counted, self.scales, recipe, seed);
                walk.start_from(timed.as_ref(), &order);
                (walk, Some(excerpt))
            }
            None => {
                let mut walk = Walk::new(
                    (*machine).clone(),
                    goals.to_vec(),
                    self.scales,
                    Recipe::new(machine, goals, rank, traits),
                    seed,
                );
                walk.start_from(
                    standing.best.as_deref(),
                    self.unfinished.as_ref().unwrap_or(&standing.fallback),
                );
                (walk, None)
            }
        };

        walk.least_lateness = standing.bound_of(Goal::Lateness).unwrap_or(0);
        let per_job = 20000.0 + 400.0 * (self.work as f64 / count as f64).sqrt();
        let work = per_job * walk.machine.job_count() as f64 * traits.patience();
        Task { episode: Episode::new(walk, work as u64), rank, traits, excerpt, work: 0, gain: 0 }
    }

    /// A stretch of the plan in which the last of these goals may gain.
    fn groups(
        &mut self,
        machine: &Machine,
        plan: &Timed,
        goals: &[Goal],
        wanted: usize,
    ) -> Vec<Range<usize>> {
        let count = plan.order.len();
        let item = |position: usize| &machine.items[plan.order[position] as usize];
        let is_to_blame = |&position: &usize| match goals[goals.len() - 1] {
            Goal::Lateness => {
                plan.free(machine, position + 1) - item(position).promise == plan.measures.lateness
            }
            Goal::LateJobs | Goal::Tardiness => plan.free(machine, position + 1) > item(position).due,
            Goal::Changeovers => true,
        };
        let from = self.random.random_range(..count);
        let blamed = (from..count).chain(0..from).find(is_to_blame).unwrap_or(from);
        let first = blamed
            .saturating_sub(self.random.random_range(..wanted * 5 / 4))
            .min(count.saturating_sub(wanted));
        if goals != [Goal::Changeovers] || !machine.calendar.is_always_open() || self.random.random_bool(0.3)
        {
            return (first..count.min(first + wanted)).map(|position| position..position + 1).collect();
        }
        // Changeovers alone depend on runs of one family, which are cut in a few places and move as wholes.
        let mut groups = Vec::new();
        let grow = |range: Range<usize>, random: &mut Xoshiro256PlusPlus, groups: &mut Vec<Range<usize>>| {
            let cut = if random.random() { range.start + 1 } else { random.random_range(range.clone()) };
            groups.extend([range.start..cut, cut..range.end].into_iter().filter(|part| !part.is_empty()));
        };
        let joins = |position: usize| {
            item(position - 1).family == item(position).family
                && plan.free(machine, position) == plan.begins[position]
        };
        let (mut start, mut end) = (blamed, blamed);
        while groups.len() < wanted && (start > 0 || end < count) {
            if end < count {
                let after = (end + 1..count).find(|&position| !joins(position)).unwrap_or(count);
                grow(std::mem::replace(&mut end, after)..after, &mut self.random, &mut groups);
            }
            if start > 0 {
                let first = (1..start).rev().find(|&position| !joins(position)).unwrap_or(0);
                grow(first..std::mem::replace(&mut start, first), &mut self.random, &mut groups);
            }
        }
        groups.sort_unstable_by_key(|group| group.start);
        groups
    }
}

fn patched(excerpt: &Excerpt, found: Option<Timed>, standing: &Standing, meter: &mut Meter) -> Option<Timed> {
    let (machine, order) = (standing.machine, excerpt.patch(&standing.best.as_ref()?.order, &found?.order));
    best_timing(
        machine,
        Some(&order).filter(|order| machine.allows(order))?,
        quick_goals(machine, standing.goals),
        meter,
    )
}
