//! A report's rows as the bars of a Gantt chart, for every kind of picture.

use std::borrow::Cow;
use std::ops::Range;

use noidle::Time;

use crate::model::calendar::Closed;
use crate::report::content::Content;
use crate::report::sheet::{Cell, Column};

#[derive(Clone, Copy)]
pub struct Bar {
    pub release: Time,
    /// When its changeover begins.
    pub begin: Time,
    pub start: Time,
    pub end: Time,
    pub delivered: Time,
    pub due: Option<Time>,
    pub deadline: Option<Time>,
    pub look: Look,
    pub is_critical: bool,
    pub is_late: bool,
    /// Its work stops while the machine is closed.
    pub resumes: bool,
}

/// How a bar is painted. Of several bars drawn as one, the last here wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    Kept,
    Running,
    Critical,
    Late,
}

/// What a chart has, and so what its legend must explain.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub looks: [bool; 4],
    pub changeover: bool,
    pub pause: bool,
    pub due: bool,
    pub deadline: bool,
}

pub struct Bars<'a> {
    pub report: &'a Content,
    pub closed: Closed<'a>,
    job: Option<&'a Column>,
    times: [Option<&'a Column>; 7],
    flags: [Option<&'a Column>; 2],
}

impl<'a> Bars<'a> {
    pub fn new(report: &'a Content) -> Self {
        let column = |name| report.sheet.column(name);
        let times =
            ["release", "changeover_start", "start", "end", "delivered", "due", "deadline"].map(column);
        Self {
            report,
            closed: Closed(&report.marks.closed),
            job: column("job"),
            times,
            flags: ["critical", "kept"].map(column),
        }
    }

    /// Whether it is a shop's, whose jobs are on several machines.
    pub fn is_shop(&self) -> bool {
        self.times[0].is_none()
    }

    /// Whether each job has a row below the machine's.
    pub fn has_job_rows(&self) -> bool {
        !self.is_shop() && self.report.trade_off.is_none()
    }

    pub fn name(&self, row: usize) -> Cow<'a, str> {
        self.job.map_or("".into(), |column| column.cell(row).text(&self.report.context.scale))
    }

    pub fn get(&self, row: usize) -> Bar {
        let [release, begin, start, end, delivered, due, deadline] =
            self.times.map(|column| column?.cell(row).time());
        let [is_critical, is_kept] = self
            .flags
            .map(|column| column.is_some_and(|column| matches!(column.cell(row), Cell::Flag(true))));
        let (start, end) = (start.unwrap_or(0), end.unwrap_or(0));
        let (is_critical, is_late) =
            (is_critical && self.report.trade_off.is_none(), due.is_some() && delivered > due);
        let looks = [(is_kept, Look::Kept), (is_late, Look::Late), (is_critical, Look::Critical)];
        Bar {
            release: release.unwrap_or(start).min(start),
            begin: begin.unwrap_or(start),
            start,
            end,
            delivered: delivered.unwrap_or(end),
            due,
            deadline,
            look: looks.into_iter().find(|look| look.0).map_or(Look::Running, |look| look.1),
            is_critical,
            is_late,
            resumes: self.report.marks.resumes.get(row) == Some(&true),
        }
    }

    /// Several rows as one bar that spans them all. Only a single row keeps its due date and deadline.
    pub fn merged(&self, rows: Range<usize>) -> Bar {
        let first = self.get(rows.start);
        rows.skip(1).map(|row| self.get(row)).fold(first, |all, bar| Bar {
            release: all.release.min(bar.release),
            begin: all.begin.min(bar.begin),
            start: all.start.min(bar.start),
            end: all.end.max(bar.end),
            delivered: all.delivered.max(bar.delivered),
            due: None,
            deadline: None,
            look: all.look.max(bar.look),
            is_critical: all.is_critical || bar.is_critical,
            is_late: all.is_late || bar.is_late,
            resumes: all.resumes && bar.resumes,
        })
    }

    /// The parts of a span in which the bar's job is worked on.
    pub fn pieces(&self, bar: Bar, from: Time, to: Time) -> Vec<(Time, Time)> {
        let pieces: Vec<_> = self.closed.open_parts(from, to).take_while(|_| bar.resumes).collect();
        if pieces.is_empty() { vec![(from, to)] } else { pieces }
    }

    /// The gap before a row that is not the first of its lane, if the machine could have worked in it.
    pub fn pause_before(&self, row: usize) -> Option<(Time, Time)> {
        let (before, bar) = (self.get(row - 1), self.get(row));
        let is_past = before.look == Look::Kept && self.report.marks.now >= Some(before.end);
        (before.end < bar.begin && !is_past && self.closed.within(before.end, bar.begin).is_empty())
            .then_some((before.end, bar.begin))
    }

    /// The time that all of a report's charts show. A date far outside the plan does not stretch it.
    pub fn extent(&self) -> (Time, Time) {
        let all = self.merged(0..self.report.sheet.rows);
        if self.report.trade_off.is_some() {
            return (all.begin, all.end.max(all.begin + 1));
        }
        let (from, to) = (all.release.min(all.begin), all.delivered);
        let near = from - (to - from) / 2..=to + (to - from) / 2;
        let dates =
            (0..self.report.sheet.rows).map(|row| self.get(row)).flat_map(|bar| [bar.due, bar.deadline]);
        let dates = dates.chain([self.report.marks.now]).flatten().filter(|date| near.contains(date));
        let (from, to) = dates.fold((from, to), |(from, to), date| (from.min(date), to.max(date)));
        (from, to.max(from + 1))
    }

    pub fn features(&self, lanes: impl Iterator<Item = Range<usize>>) -> Features {
        let mut features = Features::default();
        for (is_first, row) in lanes.flat_map(|rows| rows.clone().map(move |row| (row == rows.start, row))) {
            let bar = self.get(row);
            features.looks[bar.look as usize] = true;
            features.looks[Look::Late as usize] |= bar.is_late;
            features.changeover |= bar.begin < bar.start;
            features.pause |= !is_first && self.pause_before(row).is_some();
            features.due |= bar.due.is_some() && self.has_job_rows();
            features.deadline |= bar.deadline.is_some() && self.has_job_rows();
        }
        features
    }

    /// The lanes of all the report's charts.
    pub fn lanes(&self) -> impl Iterator<Item = Range<usize>> {
        self.report.charts.iter().flat_map(|chart| &chart.lanes).map(|(_, rows)| rows.clone())
    }

    /// What the critical jobs of all the charts are called.
    pub fn critical_name(&self) -> &'a str {
        let first = self.report.charts.first().map_or("", |chart| &chart.critical_name);
        if self.report.charts.iter().all(|chart| chart.critical_name == first) {
            first
        } else {
            "critical block or i-block"
        }
    }

    /// What a gap is called.
    pub fn pause_name(&self) -> &'static str {
        if self.report.is_for_planners && !self.is_shop() { "pause" } else { "idle" }
    }
}

/// Splits rows into at most `most` runs of equal length.
pub fn bands(rows: Range<usize>, most: usize) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
    let size = rows.len().div_ceil(most).max(1);
    rows.clone().step_by(size).map(move |first| first..rows.end.min(first + size))
}
