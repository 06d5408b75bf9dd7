//! A report as the page gets it.

use noidle_io::{Datum, Report, page};
use serde_json::{Value, json};

use crate::streams::Failure;

pub fn summary(report: &Report) -> Result<Value, Failure> {
    Ok(serde_json::from_slice(&report.summary_json()?)?)
}

/// The jobs' names in running order.
pub fn order(report: &Report) -> Vec<String> {
    let name = |name: Datum| if let Datum::Text(name) = name { name.into_owned() } else { String::new() };
    report.column("job").map(name).collect()
}

/// `number` is the report's in the store.
pub fn shown(report: &Report, number: u64) -> Result<Value, Failure> {
    let is_late = |lateness: Datum| match lateness {
        Datum::Integer(whole) => whole > 0,
        Datum::Decimal(digits) => digits.parse().is_ok_and(|number: f64| number > 0.0),
        _ => false,
    };
    let kept = report.column("kept").filter(|flag| matches!(flag, Datum::Flag(true))).count();
    Ok(json!({
        "number": number,
        "html": page::section(report, false),
        "summary": summary(report)?,
        "sentences": report.sentences(),
        "order": order(report),
        "kept": kept,
        "late": report.column("lateness").skip(kept).map(is_late).filter(|&is_late| is_late).count(),
    }))
}
