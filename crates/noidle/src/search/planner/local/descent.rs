//! Iterated descent: kick the order, make every move that helps, and go back if it ends up worse.
//!
//! It crosses barriers that are far higher than the differences between good plans, which no one
//! temperature suits. Only the jobs beside a changed join are looked at again, and a long block or a
//! swap is passed over after a few look-ups if it adds much changeover. Where families are small, a
//! [`Relinker`] finds the blocks that are worth moving in a fraction of that time, but makes no swaps.

use std::collections::VecDeque;
use std::ops::Range;

use rand::RngExt;

use super::moves::Move;
use super::population::Population;
use super::relink::Relinker;
use super::sweep::Sweep;
use super::walk::Walk;
use crate::model::job::Time;

/// The farthest that a block moves in a long order.
const REACH: usize = 100;
/// Without changeovers there is no reason to keep jobs together, and blocks are single jobs.
const LONGEST_BLOCK: usize = 13;
/// The changeover, in typical ones, that taking out a long block and that each half of a swap may add.
const BLOCK_ALLOWANCE: f64 = 0.3;
const SWAP_ALLOWANCE: f64 = 1.0;
/// The share of the descents from kicks that use a relinker where it suits. Some books need the others' swaps.
const RELINKED: f64 = 0.6;

pub(super) struct Descent {
    sweep: Sweep,
    relinker: Option<Relinker>,
    /// The jobs to look at, and whether each job is among them.
    queue: VecDeque<u32>,
    is_awake: Vec<bool>,
    /// The order to go back to, its cost, and the guide that priced it.
    home: Vec<u32>,
    home_cost: f64,
    home_pricing: u64,
    /// If there is one, its children take the place of kicks.
    pub population: Option<Population>,
}

impl Descent {
    pub fn new(walk: &mut Walk, population: Option<Population>) -> Self {
        let relinks =
            Relinker::suits(&walk.machine) && (population.is_some() || walk.random.random_bool(RELINKED));
        Self {
            sweep: Sweep::new(),
            relinker: relinks.then(|| Relinker::new(walk)),
            queue: walk.line.order[1..].iter().copied().collect(),
            is_awake: vec![true; walk.line.order.len()],
            home: Vec::new(),
            home_cost: 0.0,
            home_pricing: 0,
            population,
        }
    }

    /// Whether it has reached a local optimum and not yet left it.
    pub fn is_at_rest(&self) -> bool {
        self.queue.is_empty()
    }

    /// Looks at one job or, at rest, kicks.
    pub fn step(&mut self, walk: &mut Walk) {
        let Some(job) = self.queue.pop_front() else {
            return self.set_out(walk);
        };
        self.is_awake[job as usize] = false;
        self.improve_around(walk, walk.line.position[job as usize] as usize);
        if self.is_at_rest()
            && self.home_pricing == walk.repricings
            && walk.line.cost() > self.home_cost + walk.allowance()
        {
            walk.jump_to(&self.home);
        }
    }

    fn set_out(&mut self, walk: &mut Walk) {
        match self.population.as_mut().map(|population| population.breed(walk)) {
            Some(Some(woken)) => {
                woken.into_iter().for_each(|job| self.wake(job));
            }
            Some(None) => (0..walk.line.last() / 2).for_each(|_| self.kick(walk)),
            None => {
                self.home.clone_from(&walk.line.order);
                (self.home_cost, self.home_pricing) = (walk.line.cost(), walk.repricings);
                self.kick(walk);
            }
        }
    }

    #[inline]
    fn wake(&mut self, job: u32) {
        if !std::mem::replace(&mut self.is_awake[job as usize], true) {
            self.queue.push_back(job);
        }
    }

    /// Exchanges one or two pairs of blocks, whatever that costs.
    fn kick(&mut self, walk: &mut Walk) {
        let (last, longest) = (walk.line.last(), walk.recipe.kick.min(walk.line.last().div_ceil(4)));
        for _ in 0..walk.random.random_range(1..=2) {
            let first = walk.random.random_range(1..=last);
            let second = walk
                .random
                .random_range(first.saturating_sub(REACH / 2).max(1)..=last.min(first + REACH / 2));
            let [one, other] = [first, second]
                .map(|start| start..(start + walk.random.random_range(1..=longest)).min(last + 1));
            self.attempt(walk, Move::exchange(one, other), f64::INFINITY);
        }
        walk.work += 50 + last / 8;
    }

    /// Wakes the jobs at each new join if the move is made.
    #[inline]
    fn attempt(&mut self, walk: &mut Walk, step: Option<Move>, allowed: f64) -> bool {
        step.filter(|step| walk.attempt(step, allowed)).inspect(|step| self.wake_joins(walk, step)).is_some()
    }

    /// Of a move that has been made.
    fn wake_joins(&mut self, walk: &Walk, step: &Move) {
        let (mut cut, [ahead, middle, behind]) = (step.span().start, step.stretches());
        for length in [0, ahead.len(), middle.len(), behind.len()] {
            cut += length;
            for &job in &walk.line.order[(cut - 1).max(1)..(cut + 1).min(walk.line.order.len())] {
                self.wake(job);
            }
        }
    }

    /// Makes the first move that helps and has this position at one end of a block.
    fn improve_around(&mut self, walk: &mut Walk, at: usize) -> bool {
        // A gain must be more than rounding, or two orders could follow each other for ever.
        let (after, gain) = (walk.line.order.len(), -1e-9 * (1.0 + walk.line.cost()));
        if self.relink(walk, at, gain) {
            return true;
        }
        let near = if after <= 2 * REACH {
            1..after
        } else {
            at.saturating_sub(REACH).max(1)..after.min(at + REACH)
        };
        walk.work += self.sweep.focus(&walk.line, &walk.machine, near.start..near.end + 1);
        if self.relinker.is_some() {
            return self.insert(walk, at..at + 1, gain);
        }
        let longest = if walk.machine.has_changeovers { LONGEST_BLOCK } else { 1 };
        self.insert(walk, at..at + 1, gain)
            || self.swap(walk, at, near, gain)
            || (2..=longest).any(|length| {
                (at + length <= after && self.insert(walk, at..at + length, gain))
                    || (length <= at && self.insert(walk, at + 1 - length..at + 1, gain))
            })
    }

    /// Each job sees to the join after it, and the first to the one before it too.
    fn relink(&mut self, walk: &mut Walk, at: usize, gain: f64) -> bool {
        let Some(relinker) = &mut self.relinker else { return false };
        let mut cuts = [at + 1].into_iter().chain((at == 1).then_some(at));
        cuts.find_map(|cut| relinker.improve(walk, cut, gain))
            .inspect(|step| self.wake_joins(walk, step))
            .is_some()
    }

    fn swap(&mut self, walk: &mut Walk, at: usize, others: Range<usize>, gain: f64) -> bool {
        let allowed = (SWAP_ALLOWANCE * walk.scales.changeover) as Time;
        walk.work += 6 * others.len();
        for other in others.filter(|other| other.abs_diff(at) > 1) {
            let is_cheap = !walk.machine.has_changeovers || {
                let here = walk.line.replacing(&walk.machine, at, other);
                here <= allowed && here + walk.line.replacing(&walk.machine, other, at) <= 2 * allowed
            };
            if is_cheap && self.attempt(walk, Move::exchange(at..at + 1, other..other + 1), gain) {
                return true;
            }
        }
        false
    }

    fn insert(&mut self, walk: &mut Walk, block: Range<usize>, gain: f64) -> bool {
        let (machine, line) = (&walk.machine, &walk.line);
        walk.work += 4;
        if block.len() > 2
            && line.taking_out(machine, &block) > (BLOCK_ALLOWANCE * walk.scales.changeover) as Time
        {
            return false;
        }
        walk.work += self.sweep.estimate(line, machine, block.clone(), gain);
        (0..self.sweep.promising.len()).any(|index| {
            self.attempt(walk, Move::insertion(block.clone(), self.sweep.promising[index].1), gain)
        })
    }
}
