//! Prices all moves of one job for all pairs of machines at once, a pair in each vector lane. O(nm).
//!
//! A job's *gain* is its time on a pair's first machine less that on the second, and a position's
//! *peak* is the gain before it plus its job's first time. The lag is the highest peak. A move leaves
//! the peaks outside it as they are, and shifts those it passes by the same amount, so the highest
//! peak before and after each position, and a running maximum, price each target in a few steps.

use std::ops::Range;

use fearless_simd::{Level, dispatch, i16x16, i32x8};

use super::lanes::{Lanes, Shorts, Stored, Words, fits};
use super::segments::Segments;
use crate::model::job::Time;

/// The most vectors whose running values are kept in registers at once.
const WIDEST: usize = 3;

/// What to price. `Move` and `Swap` need the order to have been profiled.
#[derive(Clone)]
pub enum Pricing {
    /// Prices nothing, but records the peaks of the order.
    Profile,
    /// A job that is not in the order, at each position.
    Insert(u32),
    /// The job at a position, moved to each other position in a range around it.
    Move(usize, Range<usize>),
    /// The job at a position, exchanged with each later one.
    Swap(usize),
}

/// The narrowest lanes that are safe for the shop, with the best instructions that the processor has.
pub enum PairKernel {
    Shorts(Level, Vec<Group<Shorts>>),
    Words(Level, Vec<Group<Words>>),
    /// Plain 64-bit arithmetic, which holds any shop.
    Portable(Vec<Group<Time>>),
}

/// Up to [`WIDEST`] vectors of pairs.
pub struct Group<T> {
    width: usize,
    /// For each job, `width` first times and then `width` gains.
    jobs: Vec<T>,
    /// For each position and the end: the gain before it, the highest peak before it, and the highest from it on.
    profile: Vec<T>,
    critical: [T; WIDEST],
}

impl PairKernel {
    pub fn new(shop: &Segments) -> Self {
        if fits::<Shorts>(shop) {
            Self::Shorts(Level::new(), groups(shop))
        } else if fits::<Words>(shop) {
            Self::Words(Level::new(), groups(shop))
        } else {
            Self::portable(shop)
        }
    }

    pub fn portable(shop: &Segments) -> Self {
        Self::Portable(groups(shop))
    }

    /// Adds the sum of the lags to the cost of each target position.
    pub fn price(&mut self, pricing: &Pricing, order: &[u32], costs: &mut [Time]) {
        match self {
            Self::Shorts(level, groups) => {
                dispatch!(*level, simd => price_groups::<i16x16<_>>(simd, groups, pricing, order, costs))
            }
            Self::Words(level, groups) => {
                dispatch!(*level, simd => price_groups::<i32x8<_>>(simd, groups, pricing, order, costs))
            }
            Self::Portable(groups) => price_groups::<Time>((), groups, pricing, order, costs),
        }
    }

    /// The first position at which a pair's lag is reached in the profiled order.
    pub fn critical_position(&self, pair: usize) -> usize {
        fn find<T: Stored>(groups: &[Group<T>], pair: usize) -> Time {
            let vector = pair / T::LANES;
            groups[vector / WIDEST].critical[vector % WIDEST].get(pair % T::LANES)
        }
        match self {
            Self::Shorts(_, groups) => find(groups, pair) as usize,
            Self::Words(_, groups) => find(groups, pair) as usize,
            Self::Portable(groups) => find(groups, pair) as usize,
        }
    }
}

fn groups<T: Stored>(shop: &Segments) -> Vec<Group<T>> {
    let group = |pairs: &[usize]| {
        let width = pairs.len().div_ceil(T::LANES);
        let mut jobs = vec![T::default(); 2 * width * shop.job_count];
        for (times, row) in shop.jobs().map(|job| shop.times(job)).zip(jobs.chunks_mut(2 * width)) {
            for (pair, &machine) in pairs.iter().enumerate() {
                row[pair / T::LANES].set(pair % T::LANES, times[machine]);
                row[width + pair / T::LANES].set(pair % T::LANES, times[machine] - times[machine + 1]);
            }
        }
        let profile = vec![T::default(); 3 * width * (shop.job_count + 1)];
        Group { width, jobs, profile, critical: Default::default() }
    };
    shop.pairs.chunks(WIDEST * T::LANES).map(group).collect()
}

#[inline(always)]
fn price_groups<L: Lanes>(
    token: L::Token,
    groups: &mut [Group<L::Stored>],
    pricing: &Pricing,
    order: &[u32],
    costs: &mut [Time],
) {
    for group in groups {
        match group.width {
            1 => Pass::<L, 1>::run(token, group, pricing, order, costs),
            2 => Pass::<L, 2>::run(token, group, pricing, order, costs),
            _ => Pass::<L, WIDEST>::run(token, group, pricing, order, costs),
        }
    }
}

/// `WIDTH` vectors, treated as one.
#[derive(Clone, Copy)]
struct Wide<L, const WIDTH: usize>([L; WIDTH]);

/// Every method must be inlined into the dispatching function to get its instruction set.
#[allow(clippy::needless_range_loop, reason = "iterators here send the lanes through the stack")]
impl<L: Lanes, const WIDTH: usize> Wide<L, WIDTH> {
    #[inline(always)]
    fn load(token: L::Token, stored: &[L::Stored; WIDTH]) -> Self {
        let mut lanes = [L::load(token, stored[0]); WIDTH];
        for k in 1..WIDTH {
            lanes[k] = L::load(token, stored[k]);
        }
        Self(lanes)
    }

    #[inline(always)]
    fn store(self, stored: &mut [L::Stored; WIDTH]) {
        for k in 0..WIDTH {
            self.0[k].store(&mut stored[k]);
        }
    }

    #[inline(always)]
    fn with(mut self, other: Self, operation: impl Fn(L, L) -> L) -> Self {
        for k in 0..WIDTH {
            self.0[k] = operation(self.0[k], other.0[k]);
        }
        self
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.with(other, L::add)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.with(other, L::sub)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.with(other, L::greater)
    }

    #[inline(always)]
    fn sum(mut self) -> Time {
        for k in 1..WIDTH {
            self.0[0] = self.0[0] + self.0[k];
        }
        self.0[0].sum()
    }
}

const GAINED: usize = 0;
const BEFORE: usize = 1;
const AFTER: usize = 2;

struct Pass<'a, L: Lanes, const WIDTH: usize> {
    token: L::Token,
    jobs: &'a [[[L::Stored; WIDTH]; 2]],
    profile: &'a mut [[[L::Stored; WIDTH]; 3]],
    order: &'a [u32],
    zero: Wide<L, WIDTH>,
}

impl<L: Lanes, const WIDTH: usize> Pass<'_, L, WIDTH> {
    #[inline(always)]
    fn run(
        token: L::Token,
        group: &mut Group<L::Stored>,
        pricing: &Pricing,
        order: &[u32],
        costs: &mut [Time],
    ) {
        let mut pass = Pass::<L, WIDTH> {
            token,
            jobs: group.jobs.as_chunks().0.as_chunks().0,
            profile: &mut group.profile.as_chunks_mut().0.as_chunks_mut().0[..=order.len()],
            order,
            zero: Wide::load(token, &[L::Stored::default(); WIDTH]),
        };
        match *pricing {
            Pricing::Profile => pass.profile().store(&mut group.critical.as_chunks_mut().0[0]),
            Pricing::Insert(job) => pass.insert(job, costs),
            Pricing::Move(from, ref targets) => pass.shift(from, targets.clone(), costs),
            Pricing::Swap(from) => pass.swap(from, costs),
        }
    }

    /// A job's first time and gain.
    #[inline(always)]
    fn job(&self, job: u32) -> (Wide<L, WIDTH>, Wide<L, WIDTH>) {
        let [first, gain] = &self.jobs[job as usize];
        (Wide::load(self.token, first), Wide::load(self.token, gain))
    }

    #[inline(always)]
    fn at(&self, position: usize, part: usize) -> Wide<L, WIDTH> {
        Wide::load(self.token, &self.profile[position][part])
    }

    /// Returns the critical positions.
    #[inline(always)]
    fn profile(&mut self) -> Wide<L, WIDTH> {
        let (mut gained, mut lag) = (self.zero, self.zero);
        for (position, &job) in self.order.iter().enumerate() {
            gained.store(&mut self.profile[position][GAINED]);
            lag.store(&mut self.profile[position][BEFORE]);
            let (first, gain) = self.job(job);
            (lag, gained) = (lag.max(gained.plus(first)), gained.plus(gain));
        }
        let (mut after, mut critical) = (self.zero, self.zero);
        for (part, value) in [(GAINED, gained), (BEFORE, lag), (AFTER, after)] {
            value.store(&mut self.profile[self.order.len()][part]);
        }
        for (position, &job) in self.order.iter().enumerate().rev() {
            after = after.max(self.at(position, GAINED).plus(self.job(job).0));
            after.store(&mut self.profile[position][AFTER]);
            critical = critical.plus(self.at(position + 1, BEFORE).with(lag, L::is_below));
        }
        critical
    }

    #[inline(always)]
    fn insert(&mut self, job: u32, costs: &mut [Time]) {
        let (own_first, own_gain) = self.job(job);
        // The lag of the jobs from each position on, alone but for the new job in front of them.
        let mut suffix = self.zero;
        own_first.store(&mut self.profile[self.order.len()][AFTER]);
        for (position, &other) in self.order.iter().enumerate().rev() {
            let (first, gain) = self.job(other);
            suffix = first.max(gain.plus(suffix));
            own_first.max(own_gain.plus(suffix)).store(&mut self.profile[position][AFTER]);
        }
        let (mut gained, mut lag) = (self.zero, self.zero);
        for (position, cost) in costs[..=self.order.len()].iter_mut().enumerate() {
            *cost += lag.max(gained.plus(self.at(position, AFTER))).sum();
            let (first, gain) = self.job(self.order.get(position).copied().unwrap_or(job));
            (lag, gained) = (lag.max(gained.plus(first)), gained.plus(gain));
        }
    }

    #[inline(always)]
    fn shift(&self, from: usize, targets: Range<usize>, costs: &mut [Time]) {
        let (first, gain) = self.job(self.order[from]);
        // The peaks that are passed, as they were; the fixed side is folded in with the shift undone.
        let mut passed = self.at(from, BEFORE).plus(gain);
        for (to, cost) in (from + 1..targets.end).zip(&mut costs[from + 1..]) {
            passed = passed.max(self.at(to, GAINED).plus(self.job(self.order[to]).0));
            *cost +=
                passed.max(self.at(to + 1, GAINED).plus(first)).minus(gain).max(self.at(to + 1, AFTER)).sum();
        }
        let mut passed = self.at(from + 1, AFTER).minus(gain);
        for to in (targets.start..from).rev() {
            let gained = self.at(to, GAINED);
            passed = passed.max(gained.plus(self.job(self.order[to]).0));
            costs[to] += passed.plus(gain).max(gained.plus(first)).max(self.at(to, BEFORE)).sum();
        }
    }

    #[inline(always)]
    fn swap(&self, from: usize, costs: &mut [Time]) {
        let (first, gain) = self.job(self.order[from]);
        let (ahead, before) = (self.at(from, GAINED), self.at(from, BEFORE));
        // The highest peak between the two. This first value, once shifted, is below the other job's new peak.
        let mut between = self.at(from + 1, GAINED);
        for (to, cost) in (from + 1..self.order.len()).zip(&mut costs[from + 1..]) {
            let (gained, (other_first, other_gain)) = (self.at(to, GAINED), self.job(self.order[to]));
            let shifted = between.max(gained.plus(first)).plus(other_gain).minus(gain);
            *cost += before.max(ahead.plus(other_first)).max(shifted).max(self.at(to + 1, AFTER)).sum();
            between = between.max(gained.plus(other_first));
        }
    }
}
