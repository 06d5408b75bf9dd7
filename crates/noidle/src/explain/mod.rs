//! Why a schedule is no better, and why a problem has none.

pub(crate) mod bottleneck;
pub(crate) mod conflict;
pub(crate) mod plan_conflict;
