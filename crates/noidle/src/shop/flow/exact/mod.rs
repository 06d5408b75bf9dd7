//! The exact search: branch and bound from both ends of the order, in passes with a rising threshold.

pub(super) mod chain_bounds;
pub(super) mod dominance;
pub(super) mod end;
pub(super) mod pair_bounds;
pub(super) mod prover;
pub(super) mod walker;
