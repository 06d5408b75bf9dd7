//! A plot of the best objective and the bound over the time of a search.

use noidle::Time;

use super::canvas::{Anchor, BLUE, Canvas, FAINT, Font, GREY, VERMILION, dashed, stroked};
use crate::model::scale::{Kind, Scale};
use crate::model::ticks::ticks;
use crate::report::content::Content;
use crate::run::history::Improvement;

/// A shorter search has no story to tell.
const LEAST_SECONDS: f64 = 0.1;
const SIZE: (f64, f64) = (560.0, 260.0);
const LABEL: Font = Font::new(12.0).coloured(GREY);

pub fn svg(report: &Content) -> Option<String> {
    let seconds =
        report.history.last().map(|last| last.seconds).filter(|&seconds| seconds >= LEAST_SECONDS)?;
    // The first values are often far off, and would flatten the rest: the first hundredth is left out.
    let begin = seconds / 100.0;
    let points =
        &report.history[report.history.partition_point(|point| point.seconds <= begin).saturating_sub(1)..];
    let values = || points.iter().flat_map(|point| [point.objective, point.lower_bound]).flatten();
    let (least, most) = (values().min()?, values().max()?);
    let (least, most) = (least - (most - least) / 10 - 1, most + (most - least) / 10 + 1);
    let scale = report.history_scale.as_ref().unwrap_or(&report.context.scale);
    let lengths = Scale {
        decimals: scale.decimals,
        kind: if scale.is_clock() { Kind::Hours } else { scale.kind.clone() },
    };
    let marks = ticks(&lengths, least, most, 6);

    let left = 14.0 + marks.iter().map(|(_, label)| LABEL.width_of(label)).fold(0.0, f64::max);
    let (right, top, bottom) = (SIZE.0 - 24.0, 30.0, SIZE.1 - 42.0);
    let x = |time: f64| left + (right - left) * (time.max(begin) / begin).log10() / 2.0;
    let y = |value: Time| bottom - (bottom - top) * (value - least) as f64 / (most - least) as f64;
    let mut canvas = Canvas::default();
    for (value, label) in &marks {
        canvas.path(&[(left, y(*value)), (right, y(*value))], &stroked(FAINT, 1.0));
        canvas.text(left - 6.0, y(*value), label, LABEL.anchored(Anchor::End));
    }
    let round_times =
        (-3..8).flat_map(|power| [1, 2, 5].map(|digit| format!("{digit}e{power}").parse().unwrap_or(0.0)));
    for time in round_times.filter(|time| (begin..=seconds).contains(time)) {
        canvas.path(&[(x(time), top), (x(time), bottom)], &stroked(FAINT, 1.0));
        canvas.text(x(time), bottom + 12.0, &time.to_string(), LABEL.anchored(Anchor::Middle));
    }
    canvas.text(left.midpoint(right), bottom + 31.0, "seconds (logarithmic)", LABEL.anchored(Anchor::Middle));
    type Pick = fn(&Improvement) -> Option<Time>;
    let series: [(&str, Pick, String, f64); 2] = [
        ("best plan", |point| point.objective, stroked(VERMILION, 2.0), left),
        (
            if report.is_for_planners { "no plan can beat this" } else { "lower bound" },
            |point| point.lower_bound,
            dashed(BLUE, 2.0),
            left + 110.0,
        ),
    ];
    for (name, pick, paint, legend) in series {
        let mut line: Vec<(f64, f64)> = Vec::new();
        for (time, value) in points.iter().filter_map(|point| Some((point.seconds, pick(point)?))) {
            line.extend(line.last().map(|&(_, height)| (x(time), height)));
            line.push((x(time), y(value)));
        }
        canvas.path(&line, &paint);
        canvas.path(&[(legend, 12.0), (legend + 22.0, 12.0)], &paint);
        canvas.text(legend + 28.0, 12.0, name, Font::new(12.0));
    }
    Some(canvas.finish(SIZE.0, SIZE.1, "The course of the search"))
}
