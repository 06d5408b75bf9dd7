//! Lists the places in reach to which a block might move with profit, by an [estimate](super::estimate) of each.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::estimate::{Block, LANES, Places, Totals};
use super::joins::length;
use super::line::Line;
use crate::model::job::Time;
use crate::search::planner::machine::{Item, Machine};

/// The changeovers between one job and the jobs at every place.
#[derive(Default)]
struct Joins {
    /// The job's position; 0 if they are out of date.
    position: usize,
    times: Vec<f64>,
}

pub(super) struct Sweep {
    level: Level,
    /// The places in reach, and the version of the line that is described.
    reach: Range<usize>,
    version: u64,
    places: Vec<Places>,
    /// The row, family and set-up of each job, from the one before the first place.
    jobs: Vec<(u32, u32, Time)>,
    into: Joins,
    out_of: Joins,

    /// The places that may pay, each with its estimate, the most promising first.
    pub promising: Vec<(f64, usize)>,
}

impl Sweep {
    pub fn new() -> Self {
        let (places, jobs, into, out_of, promising) = Default::default();
        Self { level: Level::new(), reach: 0..0, version: 0, places, jobs, into, out_of, promising }
    }

    /// Prepares for blocks and places in this range. Returns the work done.
    pub fn focus(&mut self, line: &Line, machine: &Machine, reach: Range<usize>) -> usize {
        if (self.version, &self.reach) == (line.version, &reach) {
            return 0;
        }
        self.places.resize(reach.len().div_ceil(LANES), Places::default());
        for (index, place) in reach.clone().enumerate() {
            let Totals { idle, cost, slope, relief } = self.before(line, place);
            let (Places { before, free, start, paid }, lane) =
                (&mut self.places[index / LANES], index % LANES);
            (before.idle[lane], before.cost[lane], before.slope[lane], before.relief[lane]) =
                (idle, cost, slope, relief);
            (free[lane], paid[lane]) = (line.clock[place - 1] as f64, line.paid(place) as f64);
            start[lane] = line.start(place) as f64;
        }
        let nothing = Item { family: 0, ..Item::BLANK };
        let item =
            |position: usize| line.order.get(position).map_or(&nothing, |&job| &machine.items[job as usize]);
        self.jobs.clear();
        self.jobs.extend(
            (reach.start - 1..reach.end).map(item).map(|item| (item.row as u32, item.family, item.setup)),
        );
        for joins in [&mut self.into, &mut self.out_of] {
            joins.position = 0;
            joins.times.resize(self.places.len() * LANES, 0.0);
        }
        (self.version, self.reach) = (line.version, reach);
        8 * self.reach.len()
    }

    /// Lists the places to which the block may move for less than `allowed`. Returns the work done.
    pub fn estimate(&mut self, line: &Line, machine: &Machine, block: Range<usize>, allowed: f64) -> usize {
        if machine.has_changeovers {
            self.look_up_joins(line, machine, &block);
        }
        let (start, join) = (line.start(block.start), line.join(machine, block.start - 1, block.end));
        let taken = Block {
            marks: [
                self.before(line, block.start),
                self.before(line, block.end),
                self.before(line, line.order.len()),
            ],
            start: start as f64,
            boost: line.guide.boost,
            release: machine.calendar.worked(line.item(machine, block.start).release) as f64,
            length: (line.clock[block.end - 1] - start - (line.idle[block.end - 1] - line.idle[block.start]))
                as f64,
            lines: line.guide.lines(line.posts[block.clone()].iter().map(|post| (post.job, post.end))),
            closing: (line.clock[block.start - 1] + join - line.start(block.end)) as f64,
            changeover: line.taking_out(machine, &block) as f64,
            changeover_price: line.guide.price_of_joins(),
        };
        self.promising.clear();
        dispatch!(self.level, simd => self.list(simd, &taken, &block, allowed));
        self.promising.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        60 + 3 * block.len()
            + self.reach.len() * (1 + usize::from(machine.has_changeovers))
            + 10 * self.promising.len()
    }

    #[inline(always)]
    fn list<S: Simd>(&mut self, simd: S, taken: &Block, block: &Range<usize>, allowed: f64) {
        let first = self.reach.start;
        for (wanted, is_later) in [(first..block.start, false), (block.end + 1..self.reach.end, true)] {
            for chunk in (wanted.start - first) / LANES..(wanted.end - first).div_ceil(LANES) {
                let joins = (
                    &self.into.times[chunk * LANES..][..LANES],
                    &self.out_of.times[chunk * LANES..][..LANES],
                );
                let estimates = taken.estimate(simd, &self.places[chunk], joins, is_later);
                if estimates.simd_lt(allowed).any_true() {
                    let places = estimates.as_slice().iter().copied().zip(first + chunk * LANES..);
                    self.promising.extend(
                        places.filter(|(estimate, place)| *estimate < allowed && wanted.contains(place)),
                    );
                }
            }
        }
    }

    #[inline]
    fn before(&self, line: &Line, place: usize) -> Totals<f64> {
        let last = place - 1;
        Totals {
            idle: line.idle[last] as f64,
            cost: line.posts[last].cost,
            slope: line.slope[last],
            relief: line.relief[last],
        }
    }

    #[inline]
    fn look_up_joins(&mut self, line: &Line, machine: &Machine, block: &Range<usize>) {
        let (first, last) = (line.item(machine, block.start), line.item(machine, block.end - 1));
        let time =
            |entry: Time, is_kin: bool, setup: Time| length(entry + if is_kin { 0 } else { setup }) as f64;
        if std::mem::replace(&mut self.into.position, block.start) != block.start {
            let column = &machine.table[first.family as usize..];
            for (into, &(row, family, _)) in self.into.times.iter_mut().zip(&self.jobs) {
                *into = time(column[row as usize], family == first.family, first.setup);
            }
        }
        if std::mem::replace(&mut self.out_of.position, block.end - 1) != block.end - 1 {
            let row = &machine.table[last.row..];
            for (out_of, &(_, family, setup)) in self.out_of.times.iter_mut().zip(&self.jobs[1..]) {
                *out_of = time(row[family as usize], family == last.family, setup);
            }
            if self.reach.end > line.order.len() {
                self.out_of.times[self.reach.len() - 1] = 0.0;
            }
        }
    }
}
