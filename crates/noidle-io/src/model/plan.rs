//! A plan as someone wrote it, which may break any rule.

use noidle::Time;

pub struct Entry {
    pub name: String,
    pub place: String,
    pub start: Time,
    pub end: Option<Time>,
    pub delivered: Option<Time>,
}

pub struct Plan {
    pub entries: Vec<Entry>,
    pub claim: Option<Claim>,
}

/// The objective that a plan in JSON states.
#[derive(Clone, Debug)]
pub struct Claim {
    /// Its `objective_kind`.
    pub kind: Option<String>,
    pub number: String,
}

/// What `compare` calls the plan with at most this many pauses.
pub fn plan_name(pauses: Option<usize>) -> String {
    match pauses {
        None => "idle".into(),
        Some(0) => "no_idle".into(),
        Some(count) => format!("pauses_{count}"),
    }
}

pub fn is_plan_name(text: &str) -> bool {
    ["idle", "no_idle"].contains(&text.trim_start_matches("schrage_")) || text.starts_with("pauses_")
}
