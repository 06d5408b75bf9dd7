//! Names the parts of the engine, so that tests can count them, switch them off, and blame one for a
//! false deduction. Outside tests none of that costs anything.

#[cfg(not(test))]
use super::{meter::Attempt, windows::Windows};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Technique {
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
    // These are always on.
    Precedences,
    Lift,
    Layout,
}

#[cfg(not(test))]
impl Technique {
    #[inline]
    pub fn is_on(self) -> bool {
        true
    }

    /// Notes that the technique pruned or found something.
    #[inline]
    pub fn fired(self) {}

    /// Runs a step that may narrow or refute the windows, but must lose no schedule. A test that knows a
    /// plan stops at the first step that excludes it.
    #[inline]
    pub fn deduce<T>(
        self,
        windows: &mut Windows,
        step: impl FnOnce(&mut Windows) -> Attempt<T>,
    ) -> Attempt<T> {
        step(windows)
    }

    /// As [`Technique::deduce`], for a step that cannot fail.
    #[inline]
    pub fn tighten(self, windows: &mut Windows, step: impl FnOnce(&mut Windows)) {
        step(windows);
    }

    /// Claims that every schedule of the windows lies in one of the children.
    #[inline]
    pub fn divides<Child: Copy>(self, _: &mut Windows, _: [Child; 2], _: fn(Child, &mut Windows)) {}

    /// Claims that no order passes this test.
    #[inline]
    pub fn rules_out(self, _: impl Fn(&[u32]) -> bool) {}
}
