//! Works out how much work each open gap must and may take, once some gaps have their fillers.
//!
//! A filler with one open gap left must go there. Each gap's work keeps its two posts apart and, without
//! idling, a filled gap ties them together, as the total work ties the ends of the run. The open fillers
//! must fit in the open gaps, so what one gap leaves empty is at most the room to spare. O(n).

use std::ops::RangeInclusive;

use super::layout::{Filler, Layout, Span};
use crate::model::job::Time;
use crate::search::auto::meter::{Attempt, require};
use crate::search::auto::structures::refill;
use crate::search::auto::windows::FOREVER;

/// What a gap's fillers ask of its posts.
#[derive(Clone, Copy)]
pub struct Load {
    work: Time,
    /// Their releases let them end no earlier, and their deadlines let them start no later.
    earliest_end: Time,
    latest_start: Time,
}

impl Load {
    const NONE: Self = Self { work: 0, earliest_end: -FOREVER, latest_start: FOREVER };

    /// Release order ends soonest, and in mirrored time so does deadline order.
    pub fn of(fillers: &mut [Filler]) -> Self {
        let mut load = Self::NONE;
        fillers.sort_unstable_by_key(|filler| filler.release);
        for filler in &*fillers {
            load.work += filler.duration;
            load.earliest_end = load.earliest_end.max(filler.release) + filler.duration;
        }
        fillers.sort_unstable_by_key(|filler| -filler.deadline);
        for filler in &*fillers {
            load.latest_start = load.latest_start.min(filler.deadline) - filler.duration;
        }
        load
    }
}

/// A gap that has no fillers yet.
#[derive(Clone, Default)]
pub struct OpenGap {
    pub gap: usize,
    /// The work of the fillers that can go nowhere else, and how many others may come.
    pub forced_work: Time,
    pub candidates: usize,
    /// Bounds on its work, the forced work included.
    pub least_work: Time,
    pub most_work: Time,
    /// The most work of the open gaps before it.
    room_before: Time,
    /// The fillers whose first open gap, and those whose last, it is: their count and their work.
    arriving: (usize, Time),
    leaving: (usize, Time),
}

#[derive(Default)]
pub struct Room {
    pub open_gaps: Vec<OpenGap>,
    /// For each post, the number of open gaps before it.
    open_before: Vec<usize>,
    starts: Vec<Span>,
    loads: Vec<Load>,
}

impl Room {
    /// `filled` has the load of each gap that is not open.
    pub fn measure<'a>(
        &mut self,
        layout: &Layout,
        filled: &[Option<Load>],
        open_fillers: impl Iterator<Item = &'a Filler>,
    ) -> Attempt {
        self.open_gaps.clear();
        refill(&mut self.open_before, 1, 0);
        for (gap, load) in filled.iter().enumerate() {
            self.open_gaps.extend(load.is_none().then(|| OpenGap { gap, ..OpenGap::default() }));
            self.open_before.push(self.open_gaps.len());
        }
        let open_work = self.tally(open_fillers)?;
        self.loads.clear();
        self.loads.extend(filled.iter().map(|load| load.unwrap_or(Load::NONE)));
        self.open_gaps.iter().for_each(|open| self.loads[open.gap].work = open.forced_work);
        self.bound_starts(layout, filled)?;
        self.bound_work(layout, filled, open_work)?;
        self.check_prefixes_and_suffixes(open_work)
    }

    /// The places in `open_gaps` of those that an open filler can go to.
    pub fn choices(&self, filler: &Filler) -> RangeInclusive<usize> {
        self.open_before[filler.first_gap]..=self.open_before[filler.last_gap + 1] - 1
    }

    /// The most work that all the gaps open to an open filler can take.
    pub fn room_for(&self, filler: &Filler) -> Time {
        let (first, last) = self.choices(filler).into_inner();
        self.open_gaps[last].room_before + self.open_gaps[last].most_work - self.open_gaps[first].room_before
    }

    /// Whether a load leaves both posts of its gap a moment to start.
    pub fn admits(&self, layout: &Layout, gap: usize, load: Load) -> bool {
        load.earliest_end <= self.starts[gap + 1].latest
            && load.latest_start >= self.starts[gap].earliest + layout.posts[gap].duration
    }

    /// Counts the fillers into their open gaps, and returns their work.
    fn tally<'a>(&mut self, open_fillers: impl Iterator<Item = &'a Filler>) -> Attempt<Time> {
        let mut open_work = 0;
        for filler in open_fillers {
            require(self.open_before[filler.first_gap] < self.open_before[filler.last_gap + 1])?;
            let (first, last) = self.choices(filler).into_inner();
            let add =
                |(count, work): (usize, Time)| (count + usize::from(first < last), work + filler.duration);
            self.open_gaps[first].arriving = add(self.open_gaps[first].arriving);
            self.open_gaps[last].leaving = add(self.open_gaps[last].leaving);
            self.open_gaps[first].forced_work += if first == last { filler.duration } else { 0 };
            open_work += filler.duration;
        }
        let mut present = 0;
        for open in &mut self.open_gaps {
            open.candidates = present + open.arriving.0;
            present = open.candidates - open.leaving.0;
        }
        Ok(open_work)
    }

    /// Forwards and backwards, and then again, since the ends of the run may have moved each other.
    fn bound_starts(&mut self, layout: &Layout, filled: &[Option<Load>]) -> Attempt {
        let (starts, last) = (&mut self.starts, layout.gap_count());
        starts.clear();
        starts.extend(layout.posts.iter().map(|post| post.start));
        let is_rigid = |gap: usize| !layout.may_idle && filled[gap].is_some();
        for _ in 0..2 {
            for (gap, load) in self.loads.iter().enumerate() {
                let free = starts[gap].shifted(layout.posts[gap].duration + load.work);
                let latest = if is_rigid(gap) { free.latest } else { FOREVER };
                let earliest = free.earliest.max(load.earliest_end);
                starts[gap + 1] = starts[gap + 1].within(Span { earliest, latest });
            }
            if !layout.may_idle {
                starts[last] = starts[last].within(starts[0].shifted(layout.work));
            }
            for (gap, load) in self.loads.iter().enumerate().rev() {
                let duration = layout.posts[gap].duration;
                let needed = starts[gap + 1].shifted(-duration - load.work);
                let earliest = if is_rigid(gap) { needed.earliest } else { -FOREVER };
                let latest = needed.latest.min(load.latest_start - duration);
                starts[gap] = starts[gap].within(Span { earliest, latest });
            }
            if !layout.may_idle {
                starts[0] = starts[0].within(starts[last].shifted(-layout.work));
            }
            require(starts.iter().all(|start| start.width() >= 0))?;
        }
        Ok(())
    }

    fn bound_work(&mut self, layout: &Layout, filled: &[Option<Load>], open_work: Time) -> Attempt {
        // A post between two open gaps lends its slack to one or the other, but not to both.
        let shared_slack = |post: usize| {
            let is_shared =
                post > 0 && post < filled.len() && filled[post - 1].is_none() && filled[post].is_none();
            if is_shared { self.starts[post].width() } else { 0 }
        };
        let (mut spare, mut room_before) = (-open_work, 0);
        for open in &mut self.open_gaps {
            let (from, to) = (self.starts[open.gap], self.starts[open.gap + 1]);
            open.most_work = to.latest - from.earliest - layout.posts[open.gap].duration;
            open.room_before = room_before;
            room_before += open.most_work;
            spare += open.most_work - shared_slack(open.gap);
        }
        for open in &mut self.open_gaps {
            open.least_work = open.most_work - spare - shared_slack(open.gap) - shared_slack(open.gap + 1);
            if !layout.may_idle {
                let slack = self.starts[open.gap].width() + self.starts[open.gap + 1].width();
                open.least_work = open.least_work.max(open.most_work - slack);
            }
        }
        require(spare >= 0)
    }

    /// The fillers that cannot go beyond a gap fit in those up to it, and likewise from the other end.
    fn check_prefixes_and_suffixes(&self, open_work: Time) -> Attempt {
        let all_room = self.open_gaps.last().map_or(0, |open| open.room_before + open.most_work);
        let (mut due, mut unreleased) = (0, open_work);
        self.open_gaps.iter().try_for_each(|open| {
            due += open.leaving.1;
            require(due <= open.room_before + open.most_work && unreleased <= all_room - open.room_before)?;
            unreleased -= open.arriving.1;
            Ok(())
        })
    }
}
