//! With few distinct durations, a gap's fillers are a *pattern*: a count of each duration.
//!
//! A schedule is then a path from post to post, a pattern for each gap, whose counts add up to those of
//! the problem. Of the fillers' windows only this is kept: how many of each duration must, and may, come
//! before each post. So every schedule is such a path, though not every path is a schedule.

use std::ops::RangeInclusive;

use super::layout::{Layout, Span};
use crate::model::job::Time;
use crate::search::auto::meter::{Attempt, Halt, Meter};
use crate::search::auto::structures::refill;

pub const MOST_DURATIONS: usize = 8;
/// 6 MiB.
const MOST_PATTERNS: usize = 1 << 18;
/// A post's span is told apart in at most this many *slices*.
pub const SLICES: usize = 8;

/// For each duration, a number of fillers.
pub type Counts = [u16; MOST_DURATIONS];

#[derive(Clone, Copy)]
pub struct Pattern {
    pub counts: Counts,
    pub work: Time,
}

#[derive(Default)]
pub struct Patterns {
    /// Shortest first.
    pub durations: Vec<Time>,
    /// For each post, the fillers that must come before it, and those that may.
    pub due: Vec<Counts>,
    pub released: Vec<Counts>,
    patterns: Vec<Pattern>,
    /// Where each gap's patterns begin, and where the last end.
    firsts: Vec<usize>,
}

impl Patterns {
    /// Whether the fillers have few enough durations to be counted.
    pub fn find_durations(&mut self, layout: &Layout) -> bool {
        self.durations.clear();
        let is_countable = layout.fillers.iter().all(|filler| {
            if let Err(place) = self.durations.binary_search(&filler.duration) {
                self.durations.insert(place, filler.duration);
            }
            self.durations.len() <= MOST_DURATIONS
        });
        is_countable && (1..=usize::from(u16::MAX / 2)).contains(&layout.fillers.len())
    }

    /// The place of a filler's duration in the counts.
    pub fn kind(&self, duration: Time) -> usize {
        self.durations.partition_point(|&shorter| shorter < duration)
    }

    /// Lists every pattern of every gap, or gives up if they are too many.
    pub fn list(&mut self, layout: &Layout, meter: &mut Meter) -> Attempt {
        self.count_fillers(layout);
        self.patterns.clear();
        refill(&mut self.firsts, 1, 0);
        for (gap, posts) in layout.posts.windows(2).enumerate() {
            let (free, next) = (posts[0].start.shifted(posts[0].duration), posts[1].start);
            let work = next.earliest - free.latest - layout.most_idle..=next.latest - free.earliest;
            let supply = std::array::from_fn(|kind| self.released[gap + 1][kind] - self.due[gap][kind]);
            let empty = Pattern { counts: Counts::default(), work: 0 };
            self.extend(empty, self.durations.len() - 1, &supply, &work, meter)?;
            self.firsts.push(self.patterns.len());
        }
        Ok(())
    }

    pub fn of(&self, gap: usize) -> &[Pattern] {
        &self.patterns[self.firsts[gap]..self.firsts[gap + 1]]
    }

    /// All the fillers.
    pub fn totals(&self) -> Counts {
        self.due[self.due.len() - 1]
    }

    fn count_fillers(&mut self, layout: &Layout) {
        refill(&mut self.due, layout.posts.len(), Counts::default());
        refill(&mut self.released, layout.posts.len(), Counts::default());
        for filler in &layout.fillers {
            let kind = self.kind(filler.duration);
            self.due[filler.last_gap + 1][kind] += 1;
            self.released[filler.first_gap + 1][kind] += 1;
        }
        for counts in [&mut self.due, &mut self.released] {
            (1..counts.len()).for_each(|post| counts[post] = sum(counts[post - 1], counts[post]));
        }
    }

    /// Completes a pattern in every way with the durations up to `kind`.
    fn extend(
        &mut self,
        mut pattern: Pattern,
        kind: usize,
        supply: &Counts,
        work: &RangeInclusive<Time>,
        meter: &mut Meter,
    ) -> Attempt {
        while pattern.counts[kind] <= supply[kind] && pattern.work <= *work.end() {
            meter.spend(1)?;
            if kind > 0 {
                self.extend(pattern, kind - 1, supply, work, meter)?;
            } else if self.patterns.len() == MOST_PATTERNS {
                return Err(Halt::Undecided);
            } else if pattern.work >= *work.start() {
                self.patterns.push(pattern);
            }
            pattern.counts[kind] += 1;
            pattern.work += self.durations[kind];
        }
        Ok(())
    }
}

pub fn sum(first: Counts, second: Counts) -> Counts {
    std::array::from_fn(|kind| first[kind].saturating_add(second[kind]))
}

/// The parts of `span` in each slice of a post's own span, with the slices' numbers.
pub fn slices(layout: &Layout, post: usize, span: Span) -> impl Iterator<Item = (usize, Span)> {
    let whole = layout.posts[post].start;
    let (span, length) = (span.within(whole), whole.width() / SLICES as Time + 1);
    let number = move |moment: Time| {
        if length == 1 { moment - whole.earliest } else { (moment - whole.earliest) / length }
    };
    let numbers = if span.width() < 0 { 0..0 } else { number(span.earliest)..number(span.latest) + 1 };
    numbers.map(move |number| {
        let earliest = whole.earliest + number * length;
        (number as usize, span.within(Span { earliest, latest: earliest + length - 1 }))
    })
}

/// When the next post starts, slice by slice, if a gap's first post starts in `from` and it holds `work`.
/// With idling only the earliest moment matters.
pub fn arrivals(layout: &Layout, gap: usize, from: Span, work: Time) -> impl Iterator<Item = (usize, Span)> {
    let mut free = from.shifted(layout.posts[gap].duration + work);
    if layout.may_idle {
        free.earliest = free.earliest.max(layout.posts[gap + 1].start.earliest);
        free.latest = free.earliest;
    }
    slices(layout, gap + 1, free)
}
