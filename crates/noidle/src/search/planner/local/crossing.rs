//! Takes the best pieces of two plans.
//!
//! Wherever both have done the same jobs, a plan may go on as either does. A dynamic program chooses the pieces. So
//! gains in different parts of the plan add up, though they were found apart. Where pauses are limited, each piece
//! keeps its own times as far as it can.

use std::ops::Range;
use std::sync::Arc;

use crate::model::calendar::Calendar;
use crate::model::goal::Measures;
use crate::model::job::Time;
use crate::search::planner::machine::{Machine, Setting};
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::timing::Timed;

/// The most that are kept after each piece.
const MOST_BLENDS: usize = 6;

/// The beginning of a plan.
#[derive(Clone, Copy)]
struct Blend {
    measures: Measures,
    setting: Setting,
    free: Time,
    /// The index of the one before its last piece, and which plan that piece is from.
    previous: usize,
    source: usize,
}

/// Offers a plan, and its best blend with the best plan. Returns whether that has improved.
pub(super) fn offer_crossed(standing: &mut Standing, plan: &Arc<Timed>, meter: &mut Meter) -> bool {
    let (best, before) = (standing.best.clone(), standing.score());
    standing.learn(Finding::Plan(Arc::clone(plan)));
    if let Some(best) = best.filter(|best| !Arc::ptr_eq(best, plan)) {
        meter.spend(50 * plan.order.len());
        if let Some((order, not_before)) = crossed(standing, [&best, plan]) {
            standing.try_timetable(&order, &not_before);
        }
    }
    standing.score() < before
}

/// An order, and times before which its changeovers do not begin. `None` if every blend that it kept broke a rule.
fn crossed(standing: &Standing, plans: [&Timed; 2]) -> Option<(Vec<u32>, Vec<Time>)> {
    let (machine, pieces) = (standing.machine, pieces(standing.machine, plans));
    // Less lateness in one piece is seldom of any use.
    let measures = Measures {
        lateness: plans[0].measures.lateness.min(plans[1].measures.lateness),
        ..Measures::default()
    };
    let setting = machine.items[machine.origin()].setting();
    let mut blends = vec![Blend { measures, setting, free: machine.begins, previous: 0, source: 0 }];
    let (mut living, mut children) = (0..1, Vec::new());
    for (piece, is_shared) in &pieces {
        for (source, plan) in plans.iter().enumerate().take(if *is_shared { 1 } else { 2 }) {
            let then = |previous: usize| {
                Blend { previous, source, ..blends[previous] }.then(machine, plan, piece.clone())
            };
            children.extend(living.clone().filter_map(then));
        }
        children.sort_by_key(|child: &Blend| (child.measures.score(standing.goals), child.free));
        let earliest = children.iter().map(|child| child.free).min()?;
        living = blends.len()..blends.len();
        for child in children.drain(..) {
            let has_room = living.len() < MOST_BLENDS || child.free == earliest;
            if has_room && !blends[living.clone()].iter().any(|kept| kept.leaves_no_less(machine, &child)) {
                blends.push(child);
                living.end += 1;
            }
        }
    }
    let (mut order, mut times, mut blend) =
        (plans[0].order.clone(), plans[0].begins.clone(), blends[living.start]);
    for (piece, _) in pieces.into_iter().rev() {
        let source = plans[blend.source];
        order[piece.clone()].copy_from_slice(&source.order[piece.clone()]);
        piece.for_each(|position| times[position] = not_before(machine, source, position));
        blend = blends[blend.previous];
    }
    Some((order, times))
}

fn not_before(machine: &Machine, plan: &Timed, position: usize) -> Time {
    if machine.pauses.is_some() { plan.begins[position] } else { machine.begins }
}

impl Blend {
    /// With the jobs at some positions of a plan; `None` if that breaks a rule.
    fn then(mut self, machine: &Machine, plan: &Timed, positions: Range<usize>) -> Option<Self> {
        let mut closes = machine.calendar.next_closed(self.free);
        for position in positions {
            let (item, open_until) = (&machine.items[plan.order[position] as usize], closes);
            let changeover =
                Some(self.setting.changeover_to(item.setting(), &machine.table)).filter(|&time| time >= 0)?;
            let place = machine.place_after(
                item,
                changeover,
                self.free.max(not_before(machine, plan, position)),
                &mut closes,
            );
            let is_pause = (position > 0 || machine.is_running)
                && Calendar::is_pause_before(open_until, self.free, place.begin);
            self.measures.pauses += usize::from(is_pause && machine.pauses.is_some());
            (self.setting, self.free) =
                (item.setting(), Some(place.end).filter(|&end| end <= item.deadline)?);
            item.add_to(&mut self.measures, changeover, place.end);
        }
        machine.pauses.is_none_or(|allowed| self.measures.pauses <= allowed).then_some(self)
    }

    /// Whether later jobs do as well after it as after the other.
    fn leaves_no_less(&self, machine: &Machine, other: &Self) -> bool {
        let is_as_early = self.free == other.free || (self.free < other.free && machine.pauses.is_none());
        self.setting.family == other.setting.family
            && is_as_early
            && self.measures.pauses <= other.measures.pauses
    }
}

/// The shortest ranges of positions that hold the same jobs in both plans, and the longest in which the plans agree,
/// each with whether they do.
fn pieces(machine: &Machine, [one, other]: [&Timed; 2]) -> Vec<(Range<usize>, bool)> {
    let mut positions = vec![0; one.order.len()];
    other.order.iter().enumerate().for_each(|(position, &job)| positions[job as usize] = position);
    let (mut pieces, mut first, mut last) = (Vec::<(Range<usize>, bool)>::new(), 0, 0);
    for (position, &job) in one.order.iter().enumerate() {
        last = last.max(positions[job as usize]);
        if last == position {
            let agrees =
                first == last && not_before(machine, one, first) == not_before(machine, other, first);
            match pieces.last_mut() {
                Some((piece, true)) if agrees => piece.end += 1,
                _ => pieces.push((first..last + 1, agrees)),
            }
            first = last + 1;
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::plan::Goal;
    use crate::search::planner::tests::tiny::Case;
    use crate::search::planner::timing::best_timing;
    use crate::search::planner::urgency::by_promise;

    /// Two plans differ by up to three swaps of neighbours, so all their blends can be tried.
    #[test]
    fn it_finds_the_best_blend_if_the_machine_may_wait_and_otherwise_often_beats_both_plans() {
        let (random, meter, mut gains) =
            (&mut Xoshiro256PlusPlus::seed_from_u64(0), &mut Meter::unlimited(), [0; 2]);
        for case in Case::many(6000, 20).filter(|case| case.book.problem().job_count() >= 9) {
            let machine = Machine::new(&case.book, case.pauses).unwrap();
            let (first, third) = (by_promise(&machine), machine.job_count() / 3);
            let swaps = [0, 1, 2].map(|part| part * third + random.random_range(..third - 1));
            let blend = |bits: usize| {
                let mut order = first.clone();
                (0..3)
                    .filter(|bit| bits >> bit & 1 == 1)
                    .for_each(|bit| order.swap(swaps[bit], swaps[bit] + 1));
                machine
                    .allows(&order)
                    .then(|| best_timing(&machine, &order, &case.goals, &mut Meter::unlimited()))?
            };
            let Some((one, other)) = blend(0b010).zip(blend(0b101)) else { continue };
            let better = one.measures.score(&case.goals).min(other.measures.score(&case.goals));
            let mut standing = Standing::new(&machine, &case.goals);
            standing.learn(Finding::plan(one));
            let before = standing.score();
            assert_eq!(offer_crossed(&mut standing, &Arc::new(other), meter), standing.score() < before);
            let (found, best) = (
                standing.score().unwrap(),
                (0..8).filter_map(blend).map(|plan| plan.measures.score(&case.goals)).min(),
            );
            let is_exact = case.pauses.is_none() && !case.goals.contains(&Goal::Lateness);
            assert!(found <= better && Some(found) >= best && (!is_exact || Some(found) == best), "{case:?}");
            gains[usize::from(case.pauses.is_some())] += usize::from(found < better);
        }
        assert!(gains.iter().all(|&gains| gains > 40), "{gains:?}");
    }
}
