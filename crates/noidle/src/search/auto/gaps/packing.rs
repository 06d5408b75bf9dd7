//! Fills the gaps one at a time, wherever they lie, beginning with the one that the fewest subsets fit.
//!
//! A gap of two or three jobs may have one filling in the whole problem, while a gap of ten has many. A
//! search from the front meets such gaps late, and then again beneath every filling of the long ones.
//!
//! A node's children are the subsets that fill its gap. If they were all listed and all are refuted, so
//! is the node. If they were too many to list, their failure proves nothing, and the search starts over
//! with other preferences. A node costs O(n log n) and the listing.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::layout::{Filler, Layout};
use super::room::{Load, OpenGap, Room};
use crate::model::job::Time;
use crate::search::auto::meter::{Attempt, Halt, Meter};
use crate::search::auto::structures::refill;
use crate::search::auto::structures::subset_list::{Coverage, ListingLimits, SubsetList};
use crate::search::auto::technique::Technique;

/// The search recurses once for each gap.
const MOST_GAPS: usize = 512;
/// A descent costs at least about this much for each gap and filler.
const LEAST_STEPS_PER_CHOICE: usize = 32;
/// The fewest subsets at which a listing stops. Every second descent lists four times as many, every fourth
/// sixteen times, and so on.
const LEAST_SUBSETS: usize = 4;
const MOST_DOUBLINGS: u32 = 10;
/// One listing may take about this share of the budget.
const STEPS_PER_SUM: u64 = 256;
/// With more candidates than this, the subsets of a long gap could never all be listed...
const MOST_LISTABLE: usize = 48;
/// ...so it takes the preferred ones outright, until it has room for about this many more.
const FREE_JOBS: Time = 8;
const OPEN: usize = usize::MAX;

/// One way to fill a gap.
struct Child {
    /// The mean over its work of the room that its fillers have elsewhere. The less, the better to use them here.
    freedom: f64,
    load: Load,
    /// Its fillers, as places in `Packing::members`.
    members: Range<usize>,
}

#[derive(Default)]
pub struct Packing {
    gap_of: Vec<usize>,
    filled: Vec<Option<Load>>,
    /// How often each gap has had no filling.
    failures: Vec<u32>,
    /// For each filler, the factor by which this descent misjudges its freedom.
    noise: Vec<f64>,
    /// The children of all the nodes on the path, and their fillers.
    children: Vec<Child>,
    members: Vec<usize>,
    descents: u64,
    listing_limits: ListingLimits,
    room: Room,
    subsets: SubsetList,
    /// The fillers that every child has, and `(freedom, filler)` for the candidates.
    taken: Vec<usize>,
    candidates: Vec<(f64, usize)>,
    scratch: Vec<Filler>,
}

impl Packing {
    /// Prepares for a new problem. Between searches of the same one, the descents go on differing.
    pub fn forget(&mut self) {
        self.descents = 0;
    }

    /// Whether the budget is likely to pay for a whole descent.
    pub fn applies_to(layout: &Layout, meter: &Meter) -> bool {
        let gaps = layout.gap_count();
        gaps <= MOST_GAPS && (LEAST_STEPS_PER_CHOICE * gaps * layout.fillers.len()) as u64 <= meter.left()
    }

    /// Seeks a gap for each filler such that `finish`, which decides one such assignment, succeeds.
    pub fn search(
        &mut self,
        layout: &Layout,
        finish: &mut impl FnMut(&[usize], &mut Meter) -> Attempt,
        meter: &mut Meter,
    ) -> Attempt {
        refill(&mut self.failures, layout.gap_count(), 0);
        let most_sums = usize::try_from(meter.left() / STEPS_PER_SUM).unwrap_or(usize::MAX);
        let mut attempts = 0u64;
        loop {
            (self.descents, attempts) = (self.descents + 1, attempts + 1);
            let mut random = Xoshiro256PlusPlus::seed_from_u64(self.descents);
            self.noise.clear();
            self.noise.extend(layout.fillers.iter().map(|_| random.random_range(1.0..2.0)));
            let doublings = (2 * attempts.trailing_zeros()).min(MOST_DOUBLINGS);
            self.listing_limits = ListingLimits { enough: LEAST_SUBSETS << doublings, most_sums };
            refill(&mut self.gap_of, layout.fillers.len(), OPEN);
            refill(&mut self.filled, layout.gap_count(), None);
            self.children.clear();
            self.members.clear();
            match self.descend(layout, finish, meter) {
                Err(Halt::Undecided) => meter.spend(1)?,
                decided => return decided,
            }
        }
    }

    fn descend(
        &mut self,
        layout: &Layout,
        finish: &mut impl FnMut(&[usize], &mut Meter) -> Attempt,
        meter: &mut Meter,
    ) -> Attempt {
        meter.visit_node()?;
        meter.spend(4 * layout.fillers.len() + 24 * layout.gap_count())?;
        let open_fillers = layout.fillers.iter().zip(&self.gap_of).filter(|&(_, &gap)| gap == OPEN);
        self.room.measure(layout, &self.filled, open_fillers.map(|(filler, _)| filler))?;
        let Some(place) = self.scarcest_gap(layout) else { return finish(&self.gap_of, meter) };
        let (gap, first_child, first_member) =
            (self.room.open_gaps[place].gap, self.children.len(), self.members.len());
        let coverage = self.list_children(layout, place, meter)?;
        Technique::Packing.fired();
        self.failures[gap] += u32::from(self.children.len() == first_child);
        for child in first_child..self.children.len() {
            let members = self.children[child].members.clone();
            self.filled[gap] = Some(self.children[child].load);
            self.members[members.clone()].iter().for_each(|&filler| self.gap_of[filler] = gap);
            match self.descend(layout, finish, meter) {
                Err(Halt::Refuted) => {
                    self.members[members].iter().for_each(|&filler| self.gap_of[filler] = OPEN)
                }
                ending => return ending,
            }
        }
        self.filled[gap] = None;
        self.children.truncate(first_child);
        self.members.truncate(first_member);
        Err(match coverage {
            Coverage::Complete => Halt::Refuted,
            Coverage::Partial => Halt::Undecided,
        })
    }

    /// The place of the open gap that is likely to have the fewest children. Past failures count against that.
    fn scarcest_gap(&self, layout: &Layout) -> Option<usize> {
        let mean = (layout.work as f64 / (layout.fillers.len() + layout.gap_count()) as f64).max(1.0);
        let plenty =
            |open: &OpenGap| log_of_subsets(open, mean) - f64::from(1 + self.failures[open.gap]).ln();
        let plenties = self.room.open_gaps.iter().map(plenty).enumerate();
        plenties.min_by(|first, second| first.1.total_cmp(&second.1)).map(|(place, _)| place)
    }

    /// Adds the children for the open gap at `place`, best first.
    fn list_children(&mut self, layout: &Layout, place: usize, meter: &mut Meter) -> Attempt<Coverage> {
        let OpenGap { gap, least_work, most_work, .. } = self.room.open_gaps[place];
        self.gather_candidates(layout, place);
        meter.spend(16 * self.candidates.len())?;
        let has_narrowed = self.take_outright(layout, most_work);
        let duration = |filler: usize| layout.fillers[filler].duration;
        let taken_work: Time = self.taken.iter().copied().map(duration).sum();
        let items = self.candidates.iter().map(|&(_, filler)| duration(filler));
        let sums = least_work - taken_work..=most_work - taken_work;
        let coverage = self.subsets.list(items, sums, self.listing_limits, meter)?;
        let first_child = self.children.len();
        for subset in self.subsets.subsets() {
            let (first, mut freedom) = (self.members.len(), 0.0);
            self.members.extend_from_slice(&self.taken);
            for (own_freedom, filler) in subset.map(|position| self.candidates[position]) {
                freedom += own_freedom * duration(filler) as f64;
                self.members.push(filler);
            }
            self.scratch.clear();
            self.scratch.extend(self.members[first..].iter().map(|&filler| layout.fillers[filler]));
            meter.spend(16 + 16 * self.scratch.len())?;
            let load = Load::of(&mut self.scratch);
            if self.room.admits(layout, gap, load) {
                self.children.push(Child { freedom, load, members: first..self.members.len() });
            } else {
                self.members.truncate(first);
            }
        }
        self.children[first_child..]
            .sort_unstable_by(|first, second| first.freedom.total_cmp(&second.freedom));
        Ok(if has_narrowed { Coverage::Partial } else { coverage })
    }

    /// Takes the fillers that have no other gap, and lists the rest that may come, least free first.
    fn gather_candidates(&mut self, layout: &Layout, place: usize) {
        let room = self.room.open_gaps[place].most_work - self.room.open_gaps[place].forced_work;
        self.taken.clear();
        self.candidates.clear();
        for (index, filler) in
            layout.fillers.iter().enumerate().filter(|&(index, _)| self.gap_of[index] == OPEN)
        {
            let choices = self.room.choices(filler);
            if choices == (place..=place) {
                self.taken.push(index);
            } else if choices.contains(&place) && filler.duration <= room {
                self.candidates.push((self.room.room_for(filler) as f64 * self.noise[index], index));
            }
        }
        self.candidates.sort_unstable_by(|first, second| first.0.total_cmp(&second.0));
    }

    /// Takes the preferred candidates of a long gap without a search. Returns whether it took any.
    fn take_outright(&mut self, layout: &Layout, most_work: Time) -> bool {
        if self.candidates.len() <= MOST_LISTABLE {
            return false;
        }
        let duration = |filler: usize| layout.fillers[filler].duration;
        let mean = self.candidates.iter().map(|&(_, filler)| duration(filler)).sum::<Time>()
            / self.candidates.len() as Time;
        let mut room = most_work - FREE_JOBS * mean - self.taken.iter().copied().map(duration).sum::<Time>();
        let fits = |&&(_, filler): &&(f64, usize)| {
            room -= duration(filler);
            room >= 0
        };
        let count = self.candidates.iter().take_while(fits).count();
        self.taken.extend(self.candidates.drain(..count).map(|(_, filler)| filler));
        count > 0
    }
}

/// Estimates the logarithm of the number of subsets that fill a gap, if durations are spread around `mean`.
fn log_of_subsets(open: &OpenGap, mean: f64) -> f64 {
    let candidates = open.candidates as f64 + 1.0;
    let chosen = ((open.most_work - open.forced_work) as f64 / mean).min(candidates / 2.0) + 0.01;
    let binomial = chosen * (candidates / chosen).ln()
        + (candidates - chosen) * (candidates / (candidates - chosen)).ln();
    binomial + (((open.most_work - open.least_work).max(0) + 1) as f64 / mean).min(1.0).ln()
}
