//! Cuts a long plan into days or weeks, each of which makes a legible chart on one sheet of paper.

use std::ops::Range;

use jiff::ToSpan;
use noidle::Time;

use super::bars::{Bars, bands};
use crate::report::content::Chart;

/// A chart of more rows does not fit a page.
const MOST_ROWS: usize = 44;
/// A longer plan is not printed in parts.
const MOST_JOBS: usize = 3000;

/// Each part with the time that it shows; none if the whole fits a page.
pub fn periods(bars: &Bars) -> Vec<(Chart, (Time, Time))> {
    let is_long = |chart: &Chart| chart.lanes[0].1.len() > MOST_ROWS;
    if !bars.has_job_rows() || bars.report.sheet.rows > MOST_JOBS || !bars.report.charts.iter().any(is_long) {
        return Vec::new();
    }
    let part = |chart: &Chart, title: String, rows: Range<usize>| {
        let all = bars.merged(rows.clone());
        let title = [&*chart.title, &title].join(" – ").trim_start_matches([' ', '–']).to_owned();
        (
            Chart { title, lanes: vec![(chart.lanes[0].0.clone(), rows)], ..chart.clone() },
            (all.begin, all.delivered.max(all.begin + 1)),
        )
    };
    let mut parts = Vec::new();
    for chart in &bars.report.charts {
        let (all, scale) = (chart.lanes[0].1.clone(), &bars.report.context.scale);
        let is_by_week = bars.get(all.end - 1).start - bars.get(all.start).start > scale.week();
        let period = |&row: &usize| {
            let day = scale.local(bars.get(row).start.into())?.0.date();
            day.checked_sub(if is_by_week { day.weekday().to_monday_zero_offset() } else { 0 }.days()).ok()
        };
        for run in all.clone().collect::<Vec<_>>().chunk_by(|one, next| period(one) == period(next)) {
            let pages = bands(run[0]..run[0] + run.len(), run.len().div_ceil(MOST_ROWS));
            for (rows, page) in pages.clone().zip(1..) {
                let name = match period(&run[0]) {
                    Some(day) => day
                        .strftime(if is_by_week { "The week of %A %-d %B %Y" } else { "%A %-d %B %Y" })
                        .to_string(),
                    None => format!("Jobs {} to {}", rows.start - all.start + 1, rows.end - all.start),
                };
                let of = if pages.len() > 1 && scale.is_clock() {
                    format!(", part {page} of {}", pages.len())
                } else {
                    String::new()
                };
                parts.push(part(chart, name + &of, rows));
            }
        }
    }
    parts
}
