//! What each pause buys, as a bar for each number of them.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::canvas::{Anchor, BLUE, Canvas, Font, GREY, SKY, filled, stroked};
use crate::report::content::{Content, Step};
use crate::text::{padded, shortened};
use crate::write::style::{BOLD, Style};

const ROW: f64 = 24.0;
const LEFT: f64 = 100.0;
const LENGTH: f64 = 640.0;

/// Where zero and each value lie on an axis from 0 to 1. A lateness may be below zero.
fn places(steps: &[Step]) -> (f64, Vec<Option<f64>>) {
    let (least, most) = steps
        .iter()
        .filter_map(|step| step.value)
        .fold((0.0f64, 0.0f64), |(least, most), value| (least.min(value), most.max(value)));
    let place = |value: f64| if most > least { (value - least) / (most - least) } else { 0.0 };
    (place(0.0), steps.iter().map(|step| step.value.map(place)).collect())
}

pub fn text(report: &Content, style: Style) -> String {
    let Some((title, steps)) = &report.trade_off else { return String::new() };
    let widest = |text: fn(&Step) -> &String| steps.iter().map(|step| text(step).width()).max().unwrap_or(0);
    let labels = widest(|step| &step.label);
    let cells = style.width.min(100).saturating_sub(labels + widest(|step| &step.text) + 3);
    let (mut out, (zero, places)) =
        (format!("\n{}\n", style.paint(BOLD, &shortened(title, style.width))), places(steps));
    for (step, place) in steps.iter().zip(places) {
        let [zero, place] =
            [zero, place.unwrap_or(zero)].map(|place| (place * cells as f64).round() as usize);
        let bar = " ".repeat(zero.min(place))
            + &if zero == place { "▏".into() } else { "█".repeat(zero.abs_diff(place)) };
        let _ = writeln!(out, "{} {bar} {}", padded(&step.label, labels, true), step.text);
    }
    out
}

/// Returns where the drawing ends. The pale part of a bar is what that pause has saved.
pub fn draw(report: &Content, canvas: &mut Canvas, top: f64) -> f64 {
    let Some((title, steps)) = &report.trade_off else { return top };
    let ((zero, places), x) = (places(steps), |place: f64| LEFT + LENGTH * place);
    canvas.text(16.0, top + 20.0, title, Font::new(13.0).bold(true));
    let (first, mut before) = (top + 34.0, None);
    for ((step, place), row) in steps.iter().zip(places).zip(0..) {
        let y = first + ROW * f64::from(row);
        canvas.text(LEFT - 8.0, y + ROW / 2.0, &step.label, Font::new(11.0).bold(true).anchored(Anchor::End));
        let own = place.unwrap_or(zero);
        let saved_from = before.filter(|&before| place.is_some() && before > own.max(zero));
        if let Some(before) = saved_from {
            canvas.rect(
                (x(own.max(zero)), x(before)),
                y + 4.0,
                ROW - 8.0,
                &format!(r#"{} opacity="0.3""#, filled(SKY)),
            );
        }
        if place.is_some() {
            canvas.rect((x(own.min(zero)), x(own.max(zero))), y + 4.0, ROW - 8.0, &filled(BLUE));
        }
        canvas.text(x(own.max(zero)) + 6.0, y + ROW / 2.0, &step.text, Font::new(11.0));
        before = place;
    }
    let bottom = first + ROW * steps.len() as f64;
    canvas.path(&[(x(zero), first), (x(zero), bottom)], &stroked(GREY, 1.0));
    canvas.text(
        LEFT,
        bottom + 12.0,
        "The pale part of a bar is what was gained over the row above.",
        Font::new(11.0).coloured(GREY),
    );
    bottom + 22.0
}
