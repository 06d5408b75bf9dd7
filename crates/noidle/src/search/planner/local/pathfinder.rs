//! Seeks a first plan for a long book with deadlines, and with changeovers or the ends of shifts to fill.
//!
//! A [`Convoy`] and a [`Rebuilder`] need a plan to start from. So they work on a copy of the machine whose deadlines
//! are only due dates. A plan with no tardiness there misses none of them.

use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;

use super::batcher::serves;
use super::convoy::Convoy;
use super::effort::Effort;
use super::rebuilder::Rebuilder;
use super::recipe::Scales;
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::Timed;

/// Each thread holds its own copy.
const MOST_JOBS: usize = 50_000;
const GOALS: &[Goal] = &[Goal::Tardiness];
/// The other tasks' work for each step of its own. They fit the last details better.
const OTHERS_SHARE: f64 = 0.25;

pub(super) struct Pathfinder {
    lenient: Machine,
    scales: Scales,
    /// On the lenient machine.
    best: Option<Arc<Timed>>,
    convoy: Option<Convoy>,
    rebuilder: Rebuilder,
    work: u64,
    /// By the rebuilder, since the convoy was last told.
    gain: f64,
}

impl Pathfinder {
    /// For the thread with this index; `None` if it does not suit the book.
    pub fn new(machine: &Machine, index: usize) -> Option<Self> {
        let has_deadline = |item: &Item| item.deadline < machine.horizon;
        let is_hard = machine.has_changeovers || machine.has_ends_to_fill();
        let suits = is_hard && machine.job_count() <= MOST_JOBS && serves(machine, GOALS);
        if !suits || !machine.jobs().iter().any(has_deadline) {
            return None;
        }
        let mut lenient = machine.clone();
        for item in &mut lenient.items {
            *item = Item { due: item.deadline, weight: has_deadline(item).into(), deadline: FAR, ..*item };
        }
        let scales = Scales::of(&lenient);
        Some(Self {
            scales,
            convoy: Convoy::new(&lenient, GOALS, scales, index),
            rebuilder: Rebuilder::new(&lenient, scales, index),
            lenient,
            best: None,
            work: 0,
            gain: 0.0,
        })
    }

    /// The one that misses the deadlines least and keeps every other rule.
    pub fn best_order(&self) -> Option<&[u32]> {
        self.best.as_ref().map(|best| &best.order[..])
    }

    /// Goes on until a trip of its convoy or the turn ends. Returns false if the other searches are to go on instead.
    pub fn travel(
        &mut self,
        standing: &mut Standing,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let Some(convoy) = self.convoy.as_mut().filter(|_| !self.rebuilder.batcher.is_at_work()) else {
            return false;
        };
        let mut own = lenient_standing(&self.lenient, self.best.take());
        if own.best.is_none() {
            own.try_order(&standing.fallback, meter);
        }
        let has_worked = convoy.advance(&mut own, random, meter);
        hand_over(&own, standing, meter);
        self.best = own.best;
        has_worked
    }

    /// Of some work by any search but the convoy.
    pub fn watch(&mut self, work: u64) {
        let gain = std::mem::take(&mut self.gain);
        self.convoy.iter_mut().for_each(|convoy| convoy.watch(Effort { work, gain }));
    }

    /// Goes on until a rebatching, an errand or the turn ends, from `order` if it has no better one. Returns false if
    /// the other tasks, which have done `their_work`, are to go on instead.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        order: &[u32],
        their_work: u64,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let (mut own, began) = (lenient_standing(&self.lenient, self.best.take()), meter.work());
        let (rebuilder, before) = (&mut self.rebuilder, own.score());
        if !rebuilder.batcher.is_at_work() {
            own.try_order(order, meter);
        }
        let is_due = rebuilder.batcher.is_at_work() || their_work as f64 >= OTHERS_SHARE * self.work as f64;
        let mut has_worked = rebuilder.fills_shifts(&mut own, random, meter);
        if !has_worked && is_due {
            let open = own.open_ranks();
            has_worked = rebuilder.batcher.advance(&mut own, &open, self.scales, random, meter);
            rebuilder.watch(&own, meter);
        }
        self.gain += own.gain_since(before);
        hand_over(&own, standing, meter);
        self.work += if has_worked { meter.work() - began } else { 0 };
        self.best = own.best;
        has_worked || standing.best.is_some()
    }
}

fn lenient_standing(lenient: &Machine, best: Option<Arc<Timed>>) -> Standing<'_> {
    let mut own = Standing::new(lenient, GOALS);
    (own.best, own.bounds[0]) = (best, 0);
    own
}

/// Its best plan, if that misses no deadline.
fn hand_over(own: &Standing, standing: &mut Standing, meter: &mut Meter) {
    if let Some(found) = own.best.as_ref().filter(|best| best.measures.tardiness == 0) {
        standing.try_timetable(&found.order, &found.begins);
        standing.try_order(&found.order, meter);
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::plan::{AtClosing, Book, BookKind};
    use crate::search::planner::local::convoy::tests::planted;
    use crate::search::planner::urgency::by_promise;
    use crate::{Job, Problem};

    #[test]
    fn it_finds_a_plan_where_the_order_of_the_deadlines_misses_them() {
        let book = BookKind::named("furnace").unwrap().generate(250, 0).unwrap();
        assert!(Pathfinder::new(&Machine::new(&book, None).unwrap(), 0).is_none());
        let book = book.with_jobs(|_, job| job.with_deadline(job.due.map(|due| due + 2000))).unwrap();
        let (machine, meter) = (&Machine::new(&book, None).unwrap(), &mut Meter::unlimited());
        let (mut standing, order) = (Standing::new(machine, &[Goal::Changeovers]), by_promise(machine));
        standing.try_order(&order, meter);
        assert!(standing.best.is_none());
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        assert!(Pathfinder::new(machine, 0).unwrap().advance(&mut standing, &order, 0, random, meter));
        assert!(standing.best.is_some());
    }

    #[test]
    fn its_convoy_finds_a_plan_where_the_windows_are_short() {
        let book = planted(160, 1, 150, false).0.with_jobs(|_, job| job.with_deadline(job.due)).unwrap();
        let (machine, meter) = (&Machine::new(&book, None).unwrap(), &mut Meter::unlimited());
        let (mut standing, mut pathfinder) =
            (Standing::new(machine, &[Goal::Changeovers]), Pathfinder::new(machine, 0).unwrap());
        standing.fallback = by_promise(machine).into();
        standing.try_order(&by_promise(machine), meter);
        assert!(standing.best.is_none());
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        for _ in 0..3 {
            pathfinder.travel(&mut standing, random, meter);
            pathfinder.watch(1 << 40);
        }
        assert!(standing.best.is_some());
    }

    #[test]
    fn it_fills_the_shifts_where_only_that_meets_the_deadlines() {
        let jobs = [2, 3, 5].into_iter().flat_map(|length| [Job::new(0, length, 0).with_deadline(240); 12]);
        let closed = (0..40).map(|day| (20 * day + 10, 20 * day + 20)).collect();
        let book =
            Book::new(Problem::new(jobs).unwrap()).with_closed_times(closed, vec![AtClosing::Finish; 36]);
        let (machine, meter) = (&Machine::new(&book.unwrap(), Some(0)).unwrap(), &mut Meter::unlimited());
        let (mut standing, order) = (Standing::new(machine, &[Goal::Lateness]), Vec::from_iter(0..36));
        let (mut pathfinder, random) =
            (Pathfinder::new(machine, 0).unwrap(), &mut Xoshiro256PlusPlus::seed_from_u64(0));
        for _ in 0..4 {
            pathfinder.advance(&mut standing, &order, u64::MAX, random, meter);
        }
        assert_eq!(standing.score().map(|score| score[0]), Some(230));
    }
}
