//! `check`: whether a plan is valid, and each rule that it breaks.

use std::sync::Arc;

use noidle::Mode;

use super::content::{Content, Verdict};
use super::field::Field;
use super::reason::mode_in_words;
use super::sheet::{Data, Sheet};
use crate::error::{Error, Result};
use crate::model::instance::{Context, Instance};
use crate::model::plan::Plan;
use crate::run::check::{Inspection, Violation};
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

pub fn content(instance: &Instance, plan: &Plan, inspection: &Inspection, mode: Mode) -> Result<Content> {
    let Inspection { violations, objective } = inspection;
    let (scale, is_valid) = (&plan.scale, violations.is_empty());
    let too_large = |_| Error::new("the plan's times are too large or too fine to be held exactly");
    let objective = objective.filter(|_| is_valid).map(i64::try_from).transpose().map_err(too_large)?;
    let headline = match objective {
        Some(objective) if instance.problem.has_due_dates() => format!(
            "The plan is valid {}: its greatest lateness is {}.",
            mode_in_words(mode),
            scale.length_in_words(objective)
        ),
        Some(objective) => format!(
            "The plan is valid {}: its last delivery is at {}.",
            mode_in_words(mode),
            scale.moment(objective)
        ),
        None => format!("The plan is rejected, for {}.", counted(violations.len(), "violation")),
    };
    let columns = [
        ("job", Data::texts(violations.iter().map(|violation| violation.job.as_deref().unwrap_or("")))),
        ("rule", Data::texts(violations.iter().map(|violation| violation.rule))),
        ("message", Data::texts(violations.iter().map(|violation| &violation.message))),
    ];
    let fields = vec![
        ("valid", is_valid.into()),
        ("objective", objective.map(Field::number).into()),
        ("allow_idle", (mode == Mode::AllowIdle).into()),
        ("violations", Field::List(violations.iter().map(Violation::field).collect())),
    ];
    let mut context = Context { scale: scale.clone(), ..instance.context.clone() };
    if !plan.warnings.is_empty() {
        Arc::make_mut(&mut context.reading).warnings.extend_from_slice(&plan.warnings);
    }
    let verdict = if is_valid { Verdict::Produced } else { Verdict::Rejected };
    Ok(Content::new(&context, verdict, vec![headline], Sheet::new(violations.len(), columns))
        .with_fields(fields))
}
