//! What the searches hand to each other.

use crate::model::job::Time;

/// An order and its cost.
#[derive(Clone, Default)]
pub struct Candidate {
    pub order: Vec<u32>,
    pub cost: Time,
}
