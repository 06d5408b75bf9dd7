//! A plan as someone wrote it, which may break any rule.

use noidle::Mode;

use super::scale::Scale;

pub struct Entry {
    pub name: String,
    pub place: String,
    pub start: i128,
    pub end: Option<i128>,
    pub delivered: Option<i128>,
}

pub struct Plan {
    /// The instance's, with more decimals if the plan has them.
    pub scale: Scale,
    pub entries: Vec<Entry>,
    pub claimed_objective: Option<i128>,
    pub warnings: Vec<String>,
}

/// What a mode's plan is called in `compare`.
pub fn plan_name(mode: Mode) -> &'static str {
    if mode == Mode::NoIdle { "no_idle" } else { "idle" }
}
