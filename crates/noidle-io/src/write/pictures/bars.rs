//! A report's rows as the bars of a Gantt chart, for every kind of picture.

use std::borrow::Cow;
use std::ops::Range;

use noidle::Time;

use crate::report::content::Content;
use crate::report::sheet::{Cell, Column};

#[derive(Clone, Copy)]
pub struct Bar {
    pub release: Time,
    pub start: Time,
    pub end: Time,
    pub delivered: Time,
    pub due: Option<Time>,
    pub deadline: Option<Time>,
    pub is_critical: bool,
}

pub struct Bars<'a> {
    pub report: &'a Content,
    job: Option<&'a Column>,
    times: [Option<&'a Column>; 6],
    critical: Option<&'a Column>,
}

impl<'a> Bars<'a> {
    pub fn new(report: &'a Content) -> Self {
        let column = |name| report.sheet.column(name);
        let times = ["release", "start", "end", "delivered", "due", "deadline"].map(column);
        Self { report, job: column("job"), times, critical: column("critical") }
    }

    /// Whether jobs have releases and deliveries, and so deserve a row each below the machine's.
    pub fn has_job_rows(&self) -> bool {
        self.times[0].is_some()
    }

    pub fn name(&self, row: usize) -> Cow<'a, str> {
        self.job.map_or("".into(), |column| column.cell(row).text(&self.report.context.scale))
    }

    pub fn get(&self, row: usize) -> Bar {
        let [release, start, end, delivered, due, deadline] =
            self.times.map(|column| column?.cell(row).time());
        let (start, end) = (start.unwrap_or(0), end.unwrap_or(0));
        let is_critical = self.critical.is_some_and(|column| matches!(column.cell(row), Cell::Flag(true)));
        Bar {
            release: release.unwrap_or(start),
            start,
            end,
            delivered: delivered.unwrap_or(end),
            due,
            deadline,
            is_critical,
        }
    }

    /// Several rows as one bar that spans them all. Only a single row keeps its due date and deadline.
    pub fn merged(&self, rows: Range<usize>) -> Bar {
        let first = self.get(rows.start);
        rows.skip(1).map(|row| self.get(row)).fold(first, |all, bar| Bar {
            release: all.release.min(bar.release),
            start: all.start.min(bar.start),
            end: all.end.max(bar.end),
            delivered: all.delivered.max(bar.delivered),
            due: None,
            deadline: None,
            is_critical: all.is_critical || bar.is_critical,
        })
    }

    /// The time that all of a report's charts show. A date far outside the plan does not stretch it.
    pub fn extent(&self) -> (Time, Time) {
        let all = self.merged(0..self.report.sheet.rows);
        let near = all.release - (all.delivered - all.release) / 2
            ..=all.delivered + (all.delivered - all.release) / 2;
        let dates = (0..self.report.sheet.rows)
            .map(|row| self.get(row))
            .flat_map(|bar| [bar.due, bar.deadline])
            .flatten();
        let (from, to) = dates
            .filter(|date| near.contains(date))
            .fold((all.release, all.delivered), |(from, to), date| (from.min(date), to.max(date)));
        (from, to.max(from + 1))
    }

    /// Whether any row has a due date, and whether any has a deadline.
    pub fn has_dates(&self) -> (bool, bool) {
        let has = |name| self.report.sheet.filled_columns().any(|column| column.name == name);
        (has("due"), has("deadline"))
    }
}

/// Splits rows into at most `most` runs of equal length.
pub fn bands(rows: Range<usize>, most: usize) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
    let size = rows.len().div_ceil(most).max(1);
    rows.clone().step_by(size).map(move |first| first..rows.end.min(first + size))
}
