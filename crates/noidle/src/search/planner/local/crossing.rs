//! Takes the best pieces of two orders, on a machine that may wait at will.
//!
//! Wherever both have done the same jobs, an order may go on as either does. A dynamic program chooses the pieces. So
//! gains in different parts of the plan add up, though they were found apart.

use std::ops::Range;

use crate::model::goal::{Measures, Score};
use crate::model::job::Time;
use crate::search::planner::machine::{Machine, Setting};
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// The most that are kept after each piece.
const MOST_BLENDS: usize = 6;

/// The beginning of an order.
#[derive(Clone, Copy)]
struct Blend {
    measures: Measures,
    setting: Setting,
    free: Time,
    /// The index of the one before its last piece, and which order that piece is from.
    previous: usize,
    source: usize,
}

/// Offers the best blend of an order and the best plan's. Returns whether that has improved the plan.
pub(super) fn offer_crossed(standing: &mut Standing, order: &[u32], meter: &mut Meter) -> bool {
    let (Some(best), before) = (standing.best.clone(), standing.score()) else { return false };
    meter.spend(if order == best.order { order.len() / 8 } else { 20 * order.len() });
    let floor =
        standing.bound_of(crate::model::goal::Goal::Lateness).unwrap_or(0).max(best.measures.lateness);
    let crossed = (order != best.order).then(|| crossed(standing, [&best.order, order], floor)).flatten();
    if let Some(crossed) = crossed.filter(|crossed| *crossed != best.order) {
        standing.try_order(&crossed, meter);
    }
    standing.score() < before
}

/// A lateness up to `lateness` counts as that. `None` if every blend that it kept broke a rule.
fn crossed(standing: &Standing, orders: [&[u32]; 2], lateness: Time) -> Option<Vec<u32>> {
    let (machine, pieces) = (standing.machine, pieces(orders));
    let (measures, setting) =
        (Measures { lateness, ..Measures::default() }, machine.items[machine.origin()].setting());
    let mut blends = vec![Blend { measures, setting, free: machine.begins, previous: 0, source: 0 }];
    let (mut living, mut children) = (0..1, Vec::new());
    let key = |blend: &Blend| -> (Score, Time) { (blend.measures.score(standing.goals), blend.free) };
    for (piece, is_shared) in &pieces {
        for (source, order) in orders.iter().enumerate().take(if *is_shared { 1 } else { 2 }) {
            let then = |previous: usize| {
                Blend { previous, source, ..blends[previous] }.then(machine, &order[piece.clone()])
            };
            children.extend(living.clone().filter_map(then));
        }
        children.sort_by_key(key);
        living = blends.len()..blends.len();
        let earliest = children.iter().map(|child: &Blend| child.free).min()?;
        for child in children.drain(..) {
            let beats = |kept: &Blend| kept.setting.family == child.setting.family && kept.free <= child.free;
            if !blends[living.clone()].iter().any(beats)
                && (living.len() < MOST_BLENDS || child.free == earliest)
            {
                blends.push(child);
                living.end += 1;
            }
        }
    }
    let (mut order, mut blend) = (orders[0].to_vec(), blends[living.start]);
    for (piece, _) in pieces.into_iter().rev() {
        order[piece.clone()].copy_from_slice(&orders[blend.source][piece]);
        blend = blends[blend.previous];
    }
    Some(order)
}

impl Blend {
    /// `None` if one of these jobs breaks a rule.
    fn then(mut self, machine: &Machine, jobs: &[u32]) -> Option<Self> {
        let mut closes = machine.calendar.next_closed(self.free);
        for item in jobs.iter().map(|&job| &machine.items[job as usize]) {
            let changeover =
                Some(self.setting.changeover_to(item.setting(), &machine.table)).filter(|&time| time >= 0)?;
            let end = machine.place_after(item, changeover, self.free, &mut closes).end;
            (self.setting, self.free) = (item.setting(), Some(end).filter(|&end| end <= item.deadline)?);
            item.add_to(&mut self.measures, changeover, end);
        }
        Some(self)
    }
}

/// The shortest ranges of positions that hold the same jobs in both orders, and the longest in which the orders agree,
/// each with whether they do.
fn pieces([one, other]: [&[u32]; 2]) -> Vec<(Range<usize>, bool)> {
    let mut positions = vec![0; one.len()];
    other.iter().enumerate().for_each(|(position, &job)| positions[job as usize] = position);
    let (mut pieces, mut first, mut last) = (Vec::<(Range<usize>, bool)>::new(), 0, 0);
    for (position, &job) in one.iter().enumerate() {
        last = last.max(positions[job as usize]);
        if last == position {
            match pieces.last_mut() {
                Some((piece, true)) if first == last => piece.end += 1,
                _ => pieces.push((first..last + 1, first == last)),
            }
            first = last + 1;
        }
    }
    pieces
}
