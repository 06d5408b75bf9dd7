//! Decides a problem with few distinct durations by a dynamic program over their counts.
//!
//! A state is a post, when it starts, and how many fillers of each duration are before it. Prices drop the
//! states whose other fillers cannot fill the rest. Of those that remain, a beam keeps the ones with the
//! widest margin, and it widens until a path is found or no state is cut; then there is no schedule.
//! A pass costs the width times the number of patterns.

use std::cmp::Reverse;

use super::layout::{Layout, Span};
use super::patterns::{Counts, Patterns, arrivals, slices, sum};
use super::prices::{KEPT, Prices, Worths};
use crate::search::auto::meter::{Attempt, Halt, Meter, guess};
use crate::search::auto::structures::refill;
use crate::search::auto::technique::Technique;

const FIRST_WIDTH: usize = 4;
const WIDENING: usize = 4;
/// Over all the posts: 40 MiB.
const MOST_STATES: usize = 1 << 20;
const UNASSIGNED: usize = usize::MAX;

/// Ordered best first, with equal states together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    /// The bits of a positive number, which are in the same order.
    margin: Reverse<u32>,
    counts: Counts,
    start: Span,
    parent: u32,
}

#[derive(Default)]
pub struct Counting {
    patterns: Patterns,
    prices: Prices,
    /// Post after post.
    states: Vec<State>,
    next: Vec<State>,
    pattern_worths: Vec<Worths>,
    /// The counts at each post of the path that was found.
    path: Vec<Counts>,
    gap_of: Vec<usize>,
}

impl Counting {
    pub fn applies_to(&mut self, layout: &Layout) -> bool {
        self.patterns.find_durations(layout)
    }

    /// Seeks a gap for each filler such that `finish`, which decides one such assignment, succeeds.
    pub fn search(
        &mut self,
        layout: &Layout,
        finish: &mut impl FnMut(&[usize], &mut Meter) -> Attempt,
        meter: &mut Meter,
    ) -> Attempt {
        self.patterns.list(layout, meter)?;
        Technique::Counting.fired();
        self.prices.search(layout, &self.patterns, meter)?;
        let mut width = FIRST_WIDTH;
        while !self.sweep(layout, width, meter)? {
            width *= WIDENING;
            if width * layout.posts.len() > MOST_STATES {
                return Err(Halt::Undecided);
            }
        }
        // Other paths, and other fillers for this one, have not been tried.
        self.assign_fillers(layout, meter)?;
        guess(finish(&self.gap_of, meter))?.ok_or(Halt::Undecided)
    }

    /// Whether a beam of this width finds a path.
    fn sweep(&mut self, layout: &Layout, width: usize, meter: &mut Meter) -> Attempt<bool> {
        let first = |(_, start)| State { margin: Reverse(0), counts: Counts::default(), start, parent: 0 };
        self.states.clear();
        self.states.extend(slices(layout, 0, layout.posts[0].start).map(first));
        let (mut layer, mut has_cut) = (0..self.states.len(), false);
        for gap in 0..layout.gap_count() {
            meter.visit_node()?;
            meter.spend(2 * KEPT * self.patterns.of(gap).len())?;
            self.pattern_worths.clear();
            self.pattern_worths
                .extend(self.patterns.of(gap).iter().map(|pattern| self.prices.worths(pattern.counts)));
            self.next.clear();
            for parent in layer {
                self.expand(layout, gap, parent, meter)?;
                if self.next.len() > 8 * width {
                    has_cut |= self.keep_best(width, meter)?;
                }
            }
            has_cut |= self.keep_best(width, meter)?;
            if self.next.is_empty() {
                return if has_cut { Ok(false) } else { Err(Halt::Refuted) };
            }
            layer = self.states.len()..self.states.len() + self.next.len();
            self.states.extend_from_slice(&self.next);
        }
        let ancestors = std::iter::successors(Some(self.states[layer.start]), |state| {
            Some(self.states[state.parent as usize])
        });
        self.path.clear();
        self.path.extend(ancestors.take(layout.posts.len()).map(|state| state.counts));
        self.path.reverse();
        Ok(true)
    }

    fn expand(&mut self, layout: &Layout, gap: usize, parent: usize, meter: &mut Meter) -> Attempt {
        let (state, totals) = (self.states[parent], self.patterns.totals());
        let left = self.prices.worths(std::array::from_fn(|kind| totals[kind] - state.counts[kind]));
        let (due, released) = (self.patterns.due[gap + 1], self.patterns.released[gap + 1]);
        for (pattern, used) in self.patterns.of(gap).iter().zip(&self.pattern_worths) {
            let counts = sum(state.counts, pattern.counts);
            if (0..counts.len()).all(|kind| (due[kind]..=released[kind]).contains(&counts[kind])) {
                for (slice, start) in arrivals(layout, gap, state.start, pattern.work) {
                    let margin = self.prices.margin(gap + 1, slice, &left, used);
                    let child = |margin: f32| State {
                        margin: Reverse(margin.to_bits()),
                        counts,
                        start,
                        parent: parent as u32,
                    };
                    self.next.extend(margin.map(child));
                }
            }
        }
        meter.spend(2 * KEPT + 8 * self.pattern_worths.len())
    }

    /// Returns whether it cut any state.
    fn keep_best(&mut self, width: usize, meter: &mut Meter) -> Attempt<bool> {
        meter.spend(24 * self.next.len())?;
        self.next.sort_unstable();
        self.next.dedup_by_key(|state| (state.counts, state.start));
        let cuts = self.next.len() > width;
        self.next.truncate(width);
        Ok(cuts)
    }

    /// Gives each gap the fillers that cannot wait, then those released before it, most urgent first.
    fn assign_fillers(&mut self, layout: &Layout, meter: &mut Meter) -> Attempt {
        refill(&mut self.gap_of, layout.fillers.len(), UNASSIGNED);
        for (gap, counts) in self.path.windows(2).enumerate() {
            let begin = layout.posts[gap].start.earliest + layout.posts[gap].duration;
            for (kind, &duration) in self.patterns.durations.iter().enumerate() {
                for _ in counts[0][kind]..counts[1][kind] {
                    meter.spend(layout.fillers.len())?;
                    let unassigned =
                        layout.fillers.iter().zip(&mut self.gap_of).filter(|(filler, assigned)| {
                            **assigned == UNASSIGNED && filler.duration == duration && filler.first_gap <= gap
                        });
                    let (_, assigned) = unassigned
                        .min_by_key(|(filler, _)| {
                            (filler.last_gap > gap, filler.release > begin, filler.deadline)
                        })
                        .expect("a path uses no more fillers than are released");
                    *assigned = gap;
                }
            }
        }
        Ok(())
    }
}
