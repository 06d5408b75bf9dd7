//! How hard a probe tries: the budgets, counted in work, and what they are enough for.
//!
//! Each round doubles the effort, so a dear technique starts only when the cheap ones have stalled, and
//! all the rounds before the last cost about as much as the last.

/// The first budget: a fraction of a millisecond, or a pass over the problem if that is more.
const FIRST_STEPS: u64 = 60_000;
const FIRST_STEPS_PER_JOB: u64 = 2;
/// Leaves room to multiply a budget.
const MOST_STEPS: u64 = 1 << 56;

/// The budget for each job from which the whole problem is propagated, divided into gaps, and searched.
const PROPAGATION_FROM: u64 = 16;
const GAPS_FROM: u64 = 64;
const FULL_SEARCH_FROM: u64 = 512;

/// What a technique may spend on each job beyond its share of the budget, so that it can finish a pass.
const PROPAGATION_STEPS_PER_JOB: u64 = 1024;
const INTERVAL_STEPS_PER_JOB: u64 = 16;

/// The techniques' shares, in budgets.
const PROPAGATION_SHARE: u64 = 4;
const GAPS_SHARE: u64 = 4;
const FULL_SEARCH_SHARE: u64 = 2;

const MOST_PATIENCE: u32 = 4;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    round: u32,
    steps: u64,
    jobs: u64,
}

impl Effort {
    pub fn first(jobs: usize) -> Self {
        Self { round: 0, steps: FIRST_STEPS.max(FIRST_STEPS_PER_JOB * jobs as u64), jobs: jobs as u64 }
    }

    pub fn doubled(self) -> Self {
        Self { round: self.round + 1, steps: (2 * self.steps).min(MOST_STEPS), ..self }
    }

    pub fn is_first(self) -> bool {
        self.round == 0
    }

    /// A problem may be far easier from one end than from the other, so the rounds take turns.
    pub fn tries_mirror(self) -> bool {
        self.round % 2 == 1
    }

    /// How many neighbourhoods a repair tries before it delays later jobs. No value suits all problems, so
    /// each is used for two rounds, one in each direction.
    pub fn patience(self) -> u32 {
        1 + self.round.div_ceil(2) % MOST_PATIENCE
    }

    /// For repairing one conflict, or testing it as a core.
    pub fn conflict_steps(self) -> u64 {
        self.steps
    }

    pub fn interval_steps(self) -> u64 {
        self.steps + INTERVAL_STEPS_PER_JOB * self.jobs
    }

    /// `None` while that would cost more than the rest of the probe.
    pub fn propagation_steps(self) -> Option<u64> {
        (!self.is_first() && self.steps >= PROPAGATION_FROM * self.jobs)
            .then_some(PROPAGATION_SHARE * self.steps + PROPAGATION_STEPS_PER_JOB * self.jobs)
    }

    /// `None` while that would cost more than the rest of the probe.
    pub fn gaps_steps(self) -> Option<u64> {
        (!self.is_first() && self.steps >= GAPS_FROM * self.jobs).then_some(GAPS_SHARE * self.steps)
    }

    /// `None` while a search of the whole could hardly reach a leaf.
    pub fn full_search_steps(self) -> Option<u64> {
        (self.steps >= FULL_SEARCH_FROM * self.jobs).then_some(FULL_SEARCH_SHARE * self.steps)
    }
}
