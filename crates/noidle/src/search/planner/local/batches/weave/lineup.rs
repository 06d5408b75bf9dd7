//! Puts each family's jobs in the order of its [chain](super::chains).
//!
//! The strip's order suits its present batches, so it would hold every weave near them. So each job is *pulled* some
//! of the way to the time at which it is cheapest. Where batches are long, most jobs end long before they are due and
//! in no telling order, so they need a stronger pull, towards times that are farther off. Many of those cost about
//! the same, and the very cheapest would be a matter of chance, so their middle is taken.

use std::ops::Range;

use super::length::Length;
use super::prices::Prices;
use super::row::REACH;
use crate::search::planner::local::batches::strip::Strip;

/// In short batches and in long ones: the least pull, the share of the drawn one that adds to it, and the cells on
/// each side within which a job's cheapest time is sought.
const LEAST_PULLS: (f32, f32) = (0.0, 0.45);
const DRAWN_SHARES: (f32, f32) = (1.0, 2.0);
const SIGHTS: (f32, f32) = (64.0, 250.0);
/// A typical job does not mind this share of a changeover's cost, at its own price plus a share of the first.
const TOLERANCES: (f32, f32) = (0.0, 0.02);
const PRICE_FLOOR: f32 = 0.02;

/// A job's position in the strip, and about when it will end.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub position: usize,
    pub end: f32,
    /// If every job ended between its own two of these times, all the precedences would be kept.
    pub window: (f32, f32),
}

/// Family after family.
pub(super) fn lined_up(
    strip: &Strip,
    stretch: Range<usize>,
    prices: &Prices,
    drawn_pull: f32,
    length: Length,
) -> Vec<Place> {
    let pull = (length.blend(LEAST_PULLS) + length.blend(DRAWN_SHARES) * drawn_pull).min(1.0);
    let (sight, first, last) =
        (length.blend(SIGHTS) * prices.cell, strip.end(stretch.start - 1), strip.end(stretch.end - 1));
    let pulled = |position: usize| {
        let cheapest = cheapest_end(strip, position, prices, sight, length.blend(TOLERANCES));
        ((1.0 - pull) * strip.end(position) + pull * cheapest).clamp(first, last)
    };
    let mut places = in_turn(strip, stretch.clone(), stretch.map(pulled).collect());
    // The sort is stable, so jobs with one end stay in an order that keeps the precedences.
    places.sort_by_key(|place| (strip.setting(place.position).family, place.end as i64));
    places
}

/// A job that would end before a predecessor meets it halfway. Otherwise two chains could wait for each other.
fn in_turn(strip: &Strip, stretch: Range<usize>, ends: Vec<f32>) -> Vec<Place> {
    let rank = |position: usize| stretch.contains(&position).then(|| position - stretch.start);
    let earlier = |own: usize| strip.predecessors(stretch.start + own).filter_map(rank);
    let later = |own: usize| strip.successors(stretch.start + own).filter_map(rank);
    let (mut delayed, mut advanced) = (ends.clone(), ends);
    for (own, mirrored) in (0..stretch.len()).zip((0..stretch.len()).rev()) {
        delayed[own] = earlier(own).map(|other| delayed[other]).fold(delayed[own], f32::max);
        advanced[mirrored] = later(mirrored).map(|other| advanced[other]).fold(advanced[mirrored], f32::min);
    }
    let end = |own: usize| delayed[own].midpoint(advanced[own]);
    let place = |own: usize| {
        let halfway = |other: usize| end(own).midpoint(end(other));
        let soonest = earlier(own).map(halfway).fold(f32::NEG_INFINITY, f32::max);
        let latest = later(own).map(halfway).fold(f32::INFINITY, f32::min);
        Place { position: stretch.start + own, end: end(own), window: (soonest, latest) }
    };
    (0..stretch.len()).map(place).collect()
}

/// When the job at this position would best end, within `sight` of now, if it paid for its time alone. With a
/// `tolerance`, it is the middle of the times that cost about as little.
fn cheapest_end(strip: &Strip, position: usize, prices: &Prices, sight: f32, tolerance: f32) -> f32 {
    let (order, now, step) = (strip.order(position), strip.end(position), 2.0 * sight / REACH as f32);
    let latest = now + strip.room[position].min(sight);
    let earliest = (order.release + order.duration).max(now - sight).min(latest);
    let grid = (0..=REACH).map(|steps| now - sight + steps as f32 * step);
    let between = grid.filter(|&end| earliest < end && end < latest);
    let ends = [earliest].into_iter().chain(between).chain([latest, order.due.max(earliest).min(latest)]);
    let cost =
        |end: f32| strip.weight[position] * strip.tariff(end - order.due) + order.duration * prices.at(end);
    let costs = ends.map(|end| (cost(end), end));
    let (least, best) = costs.clone().min_by(|one, other| one.0.total_cmp(&other.0)).unwrap_or((0.0, now));
    let price = prices.at(best) + PRICE_FLOOR * prices.of_cells[0];
    let trifle = tolerance * price * strip.typical.changeover * order.duration / strip.typical.job;
    if trifle <= 0.0 {
        return best;
    }
    let (total, weight) = costs.fold((0.0, 0.0), |(total, weight), (cost, end)| {
        let share = ((least - cost) / trifle).exp();
        (total + share * end, weight + share)
    });
    total / weight
}

#[cfg(test)]
mod tests {
    use super::super::temper::Temper;
    use super::*;
    use crate::search::planner::local::batches::tests::{in_a_row, timed, whole_strip};
    use crate::search::planner::machine::Machine;
    use crate::{Job, Problem, plan::Book};

    #[test]
    fn only_in_long_batches_are_early_jobs_always_pulled_towards_the_order_of_their_due_dates() {
        // The third job is due long after the fourth, which is of its family, and the last hundred are late.
        let (machine, plan) = in_a_row(300, |job| match job {
            3 => Some(5000),
            ..200 => Some(20_000),
            _ => Some(0),
        });
        let strip = whole_strip(&machine, &plan);
        let prices = Prices::new(&strip, 1..301, Temper::PLAIN.factors);
        let third = |pull, length| lined_up(&strip, 1..301, &prices, pull, length)[2].position;
        let long = Length::of(0.1);
        assert_eq!([third(0.0, long), third(0.0, Length::SHORT)], [4, 3]);
    }

    #[test]
    fn jobs_that_would_end_out_of_turn_meet_halfway_and_their_windows_do_not_overlap() {
        let problem = Problem::new((0..4).map(|_| Job::new(0, 1, 0))).unwrap();
        let book = Book::new(problem.with_precedences([(0, 1), (1, 3)]).unwrap());
        let machine = Machine::new(&book, None).unwrap();
        let strip = whole_strip(&machine, &timed(&machine, &[0, 1, 2, 3]).unwrap());
        let places = in_turn(&strip, 1..5, vec![30.0, 10.0, 5.0, 60.0]);
        let (places, never): (Vec<_>, _) =
            (places.iter().map(|place| (place.window.0, place.end, place.window.1)).collect(), f32::INFINITY);
        assert_eq!(
            places,
            [(-never, 20.0, 20.0), (20.0, 20.0, 40.0), (-never, 5.0, never), (40.0, 60.0, never)]
        );
    }

    #[test]
    fn a_job_that_costs_about_the_same_at_many_times_is_pulled_to_their_middle() {
        let (machine, plan) = in_a_row(300, |job| Some(if job < 200 { 20_000 } else { 0 }));
        let strip = whole_strip(&machine, &plan);
        let prices = Prices::new(&strip, 1..301, Temper::PLAIN.factors);
        let (now, sight) = (strip.end(100), 20.0 * prices.cell);
        let shift = |tolerance| (cheapest_end(&strip, 100, &prices, sight, tolerance) - now) / sight;
        let [strict, tolerant, careless] = [0.0, TOLERANCES.1, 1e6].map(shift);
        assert!(
            strict.abs() > 0.9 && tolerant.abs() < strict.abs() && careless.abs() < 0.05,
            "{strict} {tolerant} {careless}"
        );
    }
}
