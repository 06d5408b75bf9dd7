//! Chooses the steps of one layer that the beam takes.
//!
//! Most are the best by their promise. Some are the best if time were dearer, in case it is. And a *ladder* has the best
//! for each number of jobs by which a path strays from the plan, so that gains find their way down to the escort.

/// The share of the width that is chosen for dearer time.
const HEDGED: f32 = 0.25;
const RUNGS: usize = 20;
/// The steps that are kept which stray by no job.
const ARRIVALS: usize = 3;
/// Until the first cull, steps are wanted within so many times the range of the last layer.
const LEEWAY: f32 = 1.3;
const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The cost so far and that forecast, and the same if time were dearer.
    pub promise: f32,
    pub hedged: f32,
    /// The part of the promise that is for the [detour](super::bearing::Bearing::detour).
    pub detour: f32,
    /// A hash, which twins share.
    pub key: u32,
    pub parent: u32,
    pub stop: u16,
    /// Its chain's, after it.
    pub backlog: u16,
    /// The jobs that it has done and the plan, after as many, has not.
    pub strays: u16,
    pub is_on_ladder: bool,
}

pub(super) struct Sieve {
    width: usize,
    steps: Vec<Step>,
    /// By key: the index of a step.
    slots: Vec<u32>,
    /// A step is wanted if either its promise or its hedged one is below its bar.
    pub bars: [f32; 2],
    /// How far those lay above the best in the last layer.
    ranges: [f32; 2],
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
            bars: [f32::INFINITY; 2],
            ranges: [f32::INFINITY; 2],
            rungs: [None; RUNGS],
            arrivals: Vec::new(),
        }
    }

    /// What a step with so many strays must promise to be on the ladder.
    #[inline(always)]
    pub fn rung(&self, strays: u16) -> f32 {
        let held = match strays {
            0 => self.arrivals.get(ARRIVALS - 1),
            _ if usize::from(strays) >= RUNGS => return f32::NEG_INFINITY,
            _ => self.rungs[usize::from(strays)].as_ref(),
        };
        held.map_or(f32::INFINITY, |step| step.promise)
    }

    #[inline(always)]
    pub fn wants(&self, step: &Step) -> bool {
        step.promise < self.bars[0] || step.hedged < self.bars[1] || step.promise < self.rung(step.strays)
    }

    #[inline(always)]
    pub fn offer(&mut self, step: Step) {
        if step.promise < self.rung(step.strays) {
            self.put_on_ladder(step);
        }
        if step.promise >= self.bars[0] && step.hedged >= self.bars[1] {
            return;
        }
        self.bars[0] = self.bars[0].min(step.promise + LEEWAY * self.ranges[0]);
        self.bars[1] = self.bars[1].min(step.hedged + LEEWAY * self.ranges[1]);
        self.insert(step);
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
        let hedged = (HEDGED * self.width as f32) as usize;
        let plain = self.width - hedged;
        let (_, bar, rest) = self.steps.select_nth_unstable_by(plain, |a, b| a.promise.total_cmp(&b.promise));
        let _ = rest;
        self.bars[0] = self.bars[0].min(bar.promise);
        let bar = self.steps[plain..].select_nth_unstable_by(hedged, |a, b| a.hedged.total_cmp(&b.hedged)).1;
        self.bars[1] = self.bars[1].min(bar.hedged);
        self.steps.truncate(self.width);
    }

    /// Puts the chosen ones in place of `steps`, the best first, and begins the next layer. The escort's is among them,
    /// at the index that it returns.
    pub fn pour(&mut self, escort: Step, steps: &mut Vec<Step>) -> usize {
        let is_full = self.steps.len() >= self.width;
        if self.steps.len() > self.width {
            self.cull();
        }
        self.steps.sort_unstable_by(|one, other| one.promise.total_cmp(&other.promise));
        let least_hedged = self.steps.iter().map(|step| step.hedged).fold(f32::INFINITY, f32::min);
        self.ranges = match self.steps.first() {
            Some(best) if is_full => [self.bars[0] - best.promise, self.bars[1] - least_hedged],
            _ => self.ranges.map(|range| LEEWAY * range),
        }
        .map(|range| if range > 0.0 { range } else { f32::INFINITY });
        let highest = self.steps.first().map_or(RUNGS, |best| usize::from(best.strays));
        let rungs = self.rungs.into_iter().take(highest).flatten();
        for rung in rungs.filter(|rung| rung.promise >= self.bars[0]).collect::<Vec<_>>() {
            self.steps.push(Step { is_on_ladder: true, ..rung });
        }
        let is_escort = |step: &Step| (step.parent, step.stop) == (escort.parent, escort.stop);
        let index = self.steps.iter().position(is_escort).unwrap_or_else(|| {
            self.steps.push(escort);
            self.steps.len() - 1
        });
        std::mem::swap(&mut self.steps, steps);
        self.steps.clear();
        self.arrivals.clear();
        self.slots.fill(EMPTY);
        (self.bars, self.rungs) = ([f32::INFINITY; 2], [None; RUNGS]);
        index
    }
}
