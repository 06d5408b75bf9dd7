//! What a page's script draws its charts from.

use std::collections::HashSet;

use serde_json::json;

use super::bars::Bars;
use crate::model::scale::Kind;
use crate::report::content::Content;
use crate::text::printable;

/// Times count from the chart's left edge, so that floats keep their precision.
pub fn json(report: &Content) -> String {
    let (bars, scale) = (Bars::new(report), &report.context.scale);
    let (from, to) = bars.extent();
    let time = |time: i64| scale.float(time - from);
    let firsts: HashSet<usize> = bars.lanes().map(|rows| rows.start).collect();
    let values = (0..report.sheet.rows).map(|row| {
        let (bar, follows_pause) =
            (bars.get(row), row > 0 && !firsts.contains(&row) && bars.pause_before(row).is_some());
        let times = [bar.release, bar.begin, bar.start, bar.end, bar.delivered]
            .map(Some)
            .into_iter()
            .chain([bar.due, bar.deadline]);
        let flags = [
            bar.look as u8,
            bar.is_critical.into(),
            bar.is_late.into(),
            bar.resumes.into(),
            follows_pause.into(),
        ];
        times.map(|moment| json!(moment.map(time))).chain(flags.map(|flag| json!(flag))).collect::<Vec<_>>()
    });
    let closed: Vec<_> =
        bars.closed.within(from, to).iter().map(|&(closes, opens)| [time(closes), time(opens)]).collect();
    // What to add to a time to get the axis's reading, from each clock change on.
    let shifts = scale
        .clock_changes(from, to)
        .map(|change| json!([time(change), scale.float(i128::from(from) + scale.wall_shift(change.into()))]));
    let charts = report.charts.iter().map(|chart| {
        let lanes: Vec<_> = chart
            .lanes
            .iter()
            .map(|(name, rows)| json!({"name": printable(name), "first": rows.start, "end": rows.end}))
            .collect();
        json!({"title": chart.title, "lanes": lanes})
    });
    let kind = match scale.kind {
        Kind::Plain(_) => "plain",
        Kind::Hours => "hours",
        Kind::Clock { .. } => "clock",
    };
    let data = json!({
        "kind": kind,
        "span": time(to),
        "finest": scale.float(1),
        "shifts": shifts.collect::<Vec<_>>(),
        "hasJobRows": bars.has_job_rows(),
        "isShop": bars.is_shop(),
        "criticalName": bars.critical_name(),
        "pauseName": bars.pause_name(),
        "closed": closed,
        "now": report.marks.now.map(time),
        "charts": charts.collect::<Vec<_>>(),
        "bars": values.collect::<Vec<_>>(),
    });
    // No text in it may close the script element.
    data.to_string().replace('<', "\\u003c")
}
