//! Chooses the steps of one layer that the beam takes.
//!
//! Most are the best by their promise. A *ladder* also has the best for each number of jobs by which a path strays from
//! the plan, so that gains find their way down to the [escort](super::escort).

use super::progress::Timing;

const RUNGS: usize = 20;
/// The steps that are kept from which the plan could go on.
const ARRIVALS: usize = 3;
/// Steps are wanted within so many times the range of the last layer's promises.
const LEEWAY: f32 = 1.2;
/// And within so many times more after a layer that had too few.
const WIDENING: f32 = 1.3;
const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The cost so far and that forecast, and the part which is for the [detour](super::bearing::Bearing::detour).
    pub promise: f32,
    pub detour: f32,
    /// A hash, which twins share. A collision only drops a path.
    pub key: u32,
    pub parent: u32,
    pub stop: u16,
    /// Its chain's, after it.
    pub backlog: u16,
    /// The jobs that it has done and the plan, after as many, has not.
    pub strays: u16,
    pub timing: Timing,
    /// Whether only the ladder wanted it, or it is the escort's.
    pub is_on_ladder: bool,
    /// False if it strays by no job, and yet the plan cannot go on from it.
    pub is_in_step: bool,
}

impl Step {
    pub const ROOT: Self = Self {
        promise: 0.0,
        detour: 0.0,
        key: 0,
        parent: 0,
        stop: 0,
        backlog: 0,
        strays: 0,
        timing: Timing::Planned,
        is_on_ladder: true,
        is_in_step: true,
    };
}

pub(super) struct Sieve {
    width: usize,
    steps: Vec<Step>,
    /// By key: the index of a step.
    slots: Vec<u32>,
    /// Only the ladder wants a step that promises this much.
    pub bar: f32,
    /// How far that may lie above the best.
    range: f32,
    /// By strays.
    rungs: [Option<Step>; RUNGS],
    pub arrivals: Vec<Step>,
}

impl Sieve {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            steps: Vec::new(),
            slots: vec![EMPTY; (4 * width + 1).next_power_of_two()],
            bar: f32::INFINITY,
            range: f32::INFINITY,
            rungs: [None; RUNGS],
            arrivals: Vec::new(),
        }
    }

    /// What a step with so many strays must promise to be on the ladder.
    #[inline(always)]
    pub fn rung(&self, strays: u16) -> f32 {
        let held = match usize::from(strays) {
            0 => self.arrivals.get(ARRIVALS - 1),
            RUNGS.. => return f32::NEG_INFINITY,
            strays => self.rungs[strays].as_ref(),
        };
        held.map_or(f32::INFINITY, |step| step.promise)
    }

    #[inline(always)]
    pub fn wants(&self, promise: f32, strays: u16) -> bool {
        promise < self.bar || promise < self.rung(strays)
    }

    #[inline(always)]
    pub fn offer(&mut self, step: Step) {
        if step.promise < self.rung(step.strays) {
            self.put_on_ladder(step);
        }
        if step.promise < self.bar {
            self.bar = self.bar.min(step.promise + self.range);
            self.insert(step);
        }
        if self.steps.len() >= 2 * self.width {
            self.cull();
            self.slots.fill(EMPTY);
            for index in 0..self.steps.len() {
                *self.slot(self.steps[index].key) = index as u32;
            }
        }
    }

    fn put_on_ladder(&mut self, step: Step) {
        if step.strays > 0 {
            self.rungs[usize::from(step.strays)] = Some(step);
        } else if !step.is_in_step {
            self.rungs[0] = self.rungs[0].filter(|rung| rung.promise < step.promise).or(Some(step));
        } else {
            self.arrivals.insert(self.arrivals.partition_point(|other| other.promise <= step.promise), step);
            self.arrivals.truncate(ARRIVALS);
        }
    }

    /// That of the twin with this key, or an empty one.
    #[inline(always)]
    fn slot(&mut self, key: u32) -> &mut u32 {
        let mask = self.slots.len() - 1;
        let mut slot = key as usize & mask;
        while self.steps.get(self.slots[slot] as usize).is_some_and(|step| step.key != key) {
            slot = (slot + 1) & mask;
        }
        &mut self.slots[slot]
    }

    #[inline(always)]
    fn insert(&mut self, step: Step) {
        let count = self.steps.len() as u32;
        let slot = self.slot(step.key);
        *slot = count.min(*slot);
        match *slot as usize {
            index if index == self.steps.len() => self.steps.push(step),
            twin if step.promise < self.steps[twin].promise => self.steps[twin] = step,
            _ => {}
        }
    }

    fn cull(&mut self) {
        if self.steps.len() > self.width {
            self.bar = self.bar.min(self.steps.select_nth_unstable_by_key(self.width, rank).1.promise);
            self.steps.truncate(self.width);
        }
    }

    /// Puts the chosen ones in place of `steps`, the best first, and begins the next layer. The escort's is among them,
    /// at the index that it returns.
    pub fn pour(&mut self, escort: Step, steps: &mut Vec<Step>) -> usize {
        self.cull();
        self.steps.sort_unstable_by_key(rank);
        let range = match self.steps[..] {
            [best, .., worst] if self.steps.len() == self.width => worst.promise - best.promise,
            _ => WIDENING * self.range,
        };
        let highest = self.steps.first().map_or(RUNGS, |best| usize::from(best.strays));
        let rungs = self.rungs.into_iter().take(highest).flatten().filter(|rung| rung.promise >= self.bar);
        self.steps.extend(rungs.map(|rung| Step { is_on_ladder: true, ..rung }));
        let way = |step: &Step| (step.parent, step.stop, step.timing);
        let index = self.steps.iter().position(|step| way(step) == way(&escort)).unwrap_or_else(|| {
            self.steps.push(escort);
            self.steps.len() - 1
        });
        self.steps[index].is_on_ladder = true;
        std::mem::swap(&mut self.steps, steps);
        self.steps.clear();
        self.arrivals.clear();
        self.slots.fill(EMPTY);
        (self.bar, self.rungs) = (f32::INFINITY, [None; RUNGS]);
        self.range = if range > 0.0 { LEEWAY * range } else { f32::INFINITY };
        index
    }
}

/// In the order of the promises. Integers sort faster.
#[inline(always)]
fn rank(step: &Step) -> i32 {
    let bits = step.promise.to_bits() as i32;
    bits ^ ((bits >> 31) & i32::MAX)
}
