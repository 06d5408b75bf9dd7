//! Plans all the stops of one family anew, as the cheapest that leave none of its jobs' windows without one.
//!
//! Dropping a stop by itself would strand its jobs until the others had moved up. O(stops + the family's jobs).

use std::collections::VecDeque;

use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;

use super::cargo::Cargo;
use super::fine::{EARLY, LATE, Span};
use super::row::Row;
use crate::search::planner::local::moves::Bits;

/// In temperatures: the most that chance adds to a stop's cost, what a present stop is spared, and the fine for the
/// most by which it may miss a window.
const NOISE: f32 = 2.2;
const LOYALTY: f32 = 0.45;
const TOLERANCE: f32 = 0.4;
const PLACE_WORK: usize = 12;

/// The cheapest stops that end with one at a place, or just before it.
#[derive(Clone, Copy)]
struct Label {
    cost: f32,
    /// By when the next must start.
    reach: f32,
    place: usize,
    is_new: bool,
    previous: usize,
}

#[derive(Default)]
pub(super) struct Cover {
    pub dropped: Vec<usize>,
    pub added: Vec<usize>,
    /// For each of the family's jobs: the latest start that suits it and all those released after it.
    reaches: Vec<f32>,
    labels: Vec<Label>,
    /// Those that still reach, from the cheapest. A later one reaches at least as far.
    queue: VecDeque<usize>,
}

impl Cover {
    /// Fills its two lists. `None` if it finds no other stops.
    pub fn plan(
        &mut self,
        (row, cargo): (&mut Row, &Cargo),
        family: u16,
        (temperature, stop_price): (f32, f32),
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<()> {
        let (jobs, mut bits) = (&cargo.jobs[cargo.of_family(family)], Bits(random.next_u64()));
        row.work += PLACE_WORK * row.stops.len() + 4 * jobs.len();
        let tolerance = row.stiffness.reach(TOLERANCE * temperature) * fraction(&mut bits);
        let limit = |job: usize, side: usize| jobs[job].limits(jobs[job].window())[side].time;
        self.reaches.clear();
        self.reaches.resize(jobs.len() + 1, f32::INFINITY);
        for job in (0..jobs.len()).rev() {
            self.reaches[job] = self.reaches[job + 1].min(limit(job, LATE) + tolerance);
        }
        let load: f32 = jobs.iter().map(|job| job.duration).sum();
        let half = 0.5 * load / row.kin[family as usize].len() as f32;

        self.labels.clear();
        self.queue.clear();
        self.add(Label { cost: 0.0, reach: self.reaches[0], place: 0, is_new: false, previous: 0 });
        let (mut place, mut released) = (1, 0);
        while place <= row.last() {
            let is_new = row.stops[place].family != family;
            let next = place + usize::from(!is_new);
            let free = row.free(place - 1);
            let span = if is_new { Span { start: free - half, end: free + half } } else { row.span(place) };
            if self.labels.len().is_multiple_of(7) {
                bits = Bits(random.next_u64());
            }
            let chance = temperature * (NOISE * fraction(&mut bits) - if is_new { 0.0 } else { LOYALTY });
            // No stop seems to gain, or it would take every short cut at once.
            let cost = (row.detour(place - 1, family, next) + stop_price + chance).max(0.1 * stop_price);
            while released < jobs.len() && limit(released, EARLY) <= span.end + tolerance {
                released += 1;
            }
            while self.labels[*self.queue.front()?].reach < span.start {
                self.queue.pop_front();
            }
            let previous = self.queue[0];
            let (cost, reach) = (self.labels[previous].cost + cost, self.reaches[released]);
            self.add(Label { cost, reach, place, is_new, previous });
            place = next + 1;
        }
        self.trace(row, family)
    }

    #[inline(always)]
    fn add(&mut self, label: Label) {
        while self.queue.back().is_some_and(|&last| self.labels[last].cost >= label.cost) {
            self.queue.pop_back();
        }
        self.queue.push_back(self.labels.len());
        self.labels.push(label);
    }

    fn trace(&mut self, row: &Row, family: u16) -> Option<()> {
        let mut index = *self.queue.iter().find(|&&index| self.labels[index].reach == f32::INFINITY)?;
        self.added.clear();
        self.dropped.clear();
        self.dropped.extend(row.kin[family as usize].iter().map(|&id| row.place(id)));
        while index > 0 {
            let Label { place, is_new, previous, .. } = self.labels[index];
            match is_new {
                true => self.added.push(place),
                false => self.dropped.retain(|&other| other != place),
            }
            index = previous;
        }
        self.added.reverse();
        (self.added.len() + self.dropped.len() > 0).then_some(())
    }
}

/// From 0 to 1.
#[inline(always)]
fn fraction(bits: &mut Bits) -> f32 {
    bits.take(8) as f32 / 256.0
}
