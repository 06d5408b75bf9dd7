//! Bounds the lags of all pairs at once, a pair in each vector lane, for every open job fixed at
//! either end. O(nm) a node.
//!
//! Seen from the front, a job's *lead* is its time on the pair's first machine and its *gain* is
//! that less its time on the second; seen from the back, the machines change places. An end's *level*
//! is the gain of the jobs fixed there, and at the back the pair's total gain too. A job fixed at an
//! end has the peak `level + lead`, and the lag is the highest peak.
//!
//! By Johnson's rule the open jobs peak lowest if each goes to the end from which its gain is negative,
//! shortest lead first. So each end has a *rise*, the highest peak of those jobs above its level, and
//! no order stays below `level + rise`. A job of positive gain is not among them, so fixing it there
//! lifts that peak by its gain. A pair's *floor* is the greatest of all these bounds so far.

use fearless_simd::{Level, dispatch, i16x16, i32x8};

use super::end::End;
use crate::model::job::Time;
use crate::shop::flow::lanes::{Lanes, Shorts, Stored, Words, fits};
use crate::shop::flow::segments::Segments;

/// The narrowest lanes that are safe for the shop, with the best instructions that the processor has.
pub enum PairBounds {
    Shorts(Level, Pairs<Shorts>),
    Words(Level, Pairs<Words>),
    Portable(Pairs<Time>),
}

/// Runs the same code on whichever lanes are in use.
macro_rules! on_pairs {
    ($bounds:expr, $pairs:ident => $action:expr) => {
        match $bounds {
            PairBounds::Shorts(_, $pairs) => $action,
            PairBounds::Words(_, $pairs) => $action,
            PairBounds::Portable($pairs) => $action,
        }
    };
}

impl PairBounds {
    pub fn new(shop: &Segments) -> Self {
        if fits::<Shorts>(shop) {
            Self::Shorts(Level::new(), Pairs::new(shop))
        } else if fits::<Words>(shop) {
            Self::Words(Level::new(), Pairs::new(shop))
        } else {
            Self::Portable(Pairs::new(shop))
        }
    }

    /// The vectors that hold one value for each pair.
    pub fn width(&self) -> usize {
        on_pairs!(self, pairs => pairs.vectors.len())
    }

    /// Fixes a job below the node at `depth`, and returns the sum of the floors there.
    pub fn fix(&mut self, depth: usize, job: u32, end: End) -> Time {
        match self {
            Self::Shorts(level, pairs) => {
                dispatch!(*level, simd => pairs.fix::<i16x16<_>>(simd, depth, job, end))
            }
            Self::Words(level, pairs) => {
                dispatch!(*level, simd => pairs.fix::<i32x8<_>>(simd, depth, job, end))
            }
            Self::Portable(pairs) => pairs.fix::<Time>((), depth, job, end),
        }
    }

    /// Makes a fixed job open again.
    pub fn reopen(&mut self, job: u32) {
        on_pairs!(self, pairs => pairs.vectors.iter_mut().for_each(|vector| vector.list(job, true)));
    }

    /// Adds to the bound of each open job at each end.
    pub fn add_to_children(&self, depth: usize, open: &[u32], bounds: &mut [[Time; 2]]) {
        match self {
            Self::Shorts(level, pairs) => {
                dispatch!(*level, simd => pairs.add_to_children::<i16x16<_>>(simd, depth, open, bounds));
            }
            Self::Words(level, pairs) => {
                dispatch!(*level, simd => pairs.add_to_children::<i32x8<_>>(simd, depth, open, bounds));
            }
            Self::Portable(pairs) => pairs.add_to_children::<Time>((), depth, open, bounds),
        }
    }

    /// For each pair, how far above the front's level the open jobs can peak at no cost.
    pub fn headroom(&self, depth: usize, headroom: &mut [Time]) {
        on_pairs!(self, pairs => pairs.headroom(depth, headroom));
    }
}

pub struct Pairs<T> {
    vectors: Vec<Vector<T>>,
}

/// As many pairs as a vector has lanes. Arrays of two are by end.
struct Vector<T> {
    pair_count: usize,
    jobs: Vec<[Step<T>; 2]>,
    /// In each lane, the open jobs of Johnson's order from the front and then, from `back` on, those
    /// from the back. A fixed job leaves zeros, which peak no higher than the job before them.
    johnson: Vec<Step<T>>,
    back: usize,
    /// For each job and pair, its place in `johnson`.
    places: Vec<u32>,
    /// By depth.
    nodes: Vec<Node<T>>,
}

#[derive(Clone, Copy, Default)]
struct Step<T> {
    lead: T,
    gain: T,
}

#[derive(Clone, Copy, Default)]
struct Node<T> {
    levels: [T; 2],
    rises: [T; 2],
    floor: T,
}

impl<T: Stored> Pairs<T> {
    fn new(shop: &Segments) -> Self {
        Self { vectors: shop.pairs.chunks(T::LANES).map(|pairs| Vector::new(shop, pairs)).collect() }
    }

    #[inline(always)]
    fn fix<L: Lanes<Stored = T>>(&mut self, token: L::Token, depth: usize, job: u32, end: End) -> Time {
        let (load, mut sum) = (|stored: T| L::load(token, stored), 0);
        for vector in &mut self.vectors {
            vector.list(job, false);
            let (mut node, step) = (vector.nodes[depth], vector.jobs[job as usize][end as usize]);
            let level = load(node.levels[end as usize]);
            let mut floor = load(node.floor).greater(level + load(step.lead));
            (level + load(step.gain)).store(&mut node.levels[end as usize]);
            let (front, back) = vector.johnson.split_at(vector.back);
            for (end, steps) in [(End::Front, front), (End::Back, back)] {
                let (mut rise, mut gained) = (load(T::default()), load(T::default()));
                for step in steps {
                    rise = rise.greater(gained + load(step.lead));
                    gained = gained + load(step.gain);
                }
                rise.store(&mut node.rises[end as usize]);
                floor = floor.greater(load(node.levels[end as usize]) + rise);
            }
            floor.store(&mut node.floor);
            vector.nodes[depth + 1] = node;
            sum += floor.sum();
        }
        sum
    }

    #[inline(always)]
    fn add_to_children<L: Lanes<Stored = T>>(
        &self,
        token: L::Token,
        depth: usize,
        open: &[u32],
        bounds: &mut [[Time; 2]],
    ) {
        let load = |stored: T| L::load(token, stored);
        for vector in &self.vectors {
            let node = &vector.nodes[depth];
            for end in End::BOTH {
                let (level, rise) = (load(node.levels[end as usize]), load(node.rises[end as usize]));
                let floor = load(node.floor);
                for (&job, bounds) in open.iter().zip(&mut *bounds) {
                    let step = &vector.jobs[job as usize][end as usize];
                    let peak = level + load(step.lead).greater(load(step.gain) + rise);
                    bounds[end as usize] += floor.greater(peak).sum();
                }
            }
        }
    }

    fn headroom(&self, depth: usize, headroom: &mut [Time]) {
        for (vector, headroom) in self.vectors.iter().zip(headroom.chunks_mut(T::LANES)) {
            let node = &vector.nodes[depth];
            for (lane, room) in headroom.iter_mut().enumerate() {
                *room = node.floor.get(lane) - node.levels[End::Front as usize].get(lane);
            }
        }
    }
}

impl<T: Stored> Vector<T> {
    fn new(shop: &Segments, pairs: &[usize]) -> Self {
        let mut jobs = vec![[Step::<T>::default(); 2]; shop.job_count];
        let mut nodes = vec![Node::<T>::default(); shop.job_count + 1];
        let mut orders = Vec::new();
        for (lane, &machine) in pairs.iter().enumerate() {
            let mut order = [Vec::new(), Vec::new()];
            for (job, steps) in shop.jobs().zip(&mut jobs) {
                let (first, second) = (shop.times(job)[machine], shop.times(job)[machine + 1]);
                for (step, (lead, other)) in steps.iter_mut().zip([(first, second), (second, first)]) {
                    step.lead.set(lane, lead);
                    step.gain.set(lane, lead - other);
                }
                let end = if first < second { End::Front } else { End::Back };
                order[end as usize].push((first.min(second), job));
            }
            order.iter_mut().for_each(|half| half.sort_unstable());
            orders.push(order);
            let total_gain = shop.loads[machine] - shop.loads[machine + 1];
            nodes[0].levels[End::Back as usize].set(lane, total_gain);
            nodes[0].floor.set(lane, total_gain.max(0));
        }
        let longest = |end: End| orders.iter().map(|order| order[end as usize].len()).max().unwrap_or(0);
        let back = longest(End::Front);
        let mut places = vec![0; shop.job_count * pairs.len()];
        for (lane, [from_front, from_back]) in orders.iter().enumerate() {
            for (&(_, job), place) in from_front.iter().zip(0..).chain(from_back.iter().zip(back..)) {
                places[job as usize * pairs.len() + lane] = place as u32;
            }
        }
        let johnson = vec![Step::default(); back + longest(End::Back)];
        let mut vector = Self { pair_count: pairs.len(), jobs, johnson, back, places, nodes };
        shop.jobs().for_each(|job| vector.list(job, true));
        vector
    }

    /// Puts a job in Johnson's orders, or takes it out.
    #[inline(always)]
    fn list(&mut self, job: u32, is_open: bool) {
        let places = &self.places[job as usize * self.pair_count..][..self.pair_count];
        let steps = &self.jobs[job as usize];
        for (lane, &place) in places.iter().enumerate().take(T::LANES) {
            let (step, listed) =
                (&steps[usize::from(place as usize >= self.back)], &mut self.johnson[place as usize]);
            listed.lead.set(lane, if is_open { step.lead.get(lane) } else { 0 });
            listed.gain.set(lane, if is_open { step.gain.get(lane) } else { 0 });
        }
    }
}
