//! `check`: whether a plan is valid, and each rule that it breaks.

use super::content::{Content, Verdict};
use super::field::Field;
use super::measures;
use super::sheet::{Data, Sheet};
use super::words::{goal_clause, pauses_in_words};
use crate::run::brief::Brief;
use crate::run::check::Violation;
use crate::run::totals::Totals;
use crate::text::{counted, shortened};

impl Violation {
    pub fn sentence(&self) -> String {
        format!("Job {} {}.", shortened(self.job.as_deref().unwrap_or(""), 60), self.message)
    }

    pub fn field(&self) -> Field {
        Field::object([
            ("job", self.job.as_deref().into()),
            ("rule", self.rule.into()),
            ("message", self.message.as_str().into()),
        ])
    }
}

pub fn content(brief: &Brief, violations: &[Violation], totals: Totals) -> Content {
    let (goal, pauses, is_valid) = (brief.goals[0], brief.request.pauses(), violations.is_empty());
    let clauses = brief.goals.iter().filter_map(|&goal| Some(goal_clause(brief, goal, totals.of(goal)?)));
    let clauses = Some(clauses.collect::<Vec<_>>().join(", and ")).filter(|text| !text.is_empty());
    let headline = match is_valid {
        true => format!(
            "The plan is valid {}: {}.",
            pauses_in_words(pauses),
            clauses.as_deref().unwrap_or("every job is kept")
        ),
        false => format!("The plan is rejected, for {}.", counted(violations.len(), "violation")),
    };
    let columns = [
        ("job", Data::texts(violations.iter().map(|violation| violation.job.as_deref().unwrap_or("")))),
        ("rule", Data::texts(violations.iter().map(|violation| violation.rule))),
        ("message", Data::texts(violations.iter().map(|violation| &violation.message))),
    ];
    let fields = vec![
        ("valid", is_valid.into()),
        ("objective", measures::value(brief, goal, totals.of(goal).filter(|_| is_valid))),
        ("allow_idle", pauses.is_none().into()),
        ("measures", is_valid.then(|| measures::measures(brief, totals)).into()),
        ("violations", Field::List(violations.iter().map(Violation::field).collect())),
    ];
    let verdict = if is_valid { Verdict::Produced } else { Verdict::Rejected };
    Content::new(&brief.context, verdict, vec![headline], Sheet::new(violations.len(), columns))
        .with_fields(fields)
}
