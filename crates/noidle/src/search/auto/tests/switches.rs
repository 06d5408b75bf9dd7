//! In tests, techniques count their successes and can be switched off, for each thread apart.

use std::cell::RefCell;

use crate::search::auto::technique::Technique::{self, *};

/// Those that the engine can do without.
pub const TECHNIQUES: [Technique; 17] = [
    Plunge,
    EdgeFinding,
    GapSums,
    Grid,
    Pinning,
    Branching,
    Filling,
    FillSums,
    Sleeping,
    Twins,
    FailureTable,
    Repair,
    Regroup,
    SubsetCore,
    IntervalCore,
    Counting,
    Packing,
];

pub const GAP_SEARCHES: [Technique; 2] = [Counting, Packing];

thread_local! {
    static OFF: RefCell<Vec<Technique>> = const { RefCell::new(Vec::new()) };
    static FIRED: RefCell<[u64; TECHNIQUES.len()]> = const { RefCell::new([0; TECHNIQUES.len()]) };
}

impl Technique {
    pub fn is_on(self) -> bool {
        OFF.with_borrow(|off| !off.contains(&self))
    }

    pub fn fired(self) {
        FIRED.with_borrow_mut(|fired| fired[self as usize] += 1);
    }

    pub fn times_fired(self) -> u64 {
        FIRED.with_borrow(|fired| fired[self as usize])
    }
}

pub fn without<T>(techniques: &[Technique], action: impl FnOnce() -> T) -> T {
    OFF.set(techniques.to_vec());
    let result = action();
    OFF.take();
    result
}
