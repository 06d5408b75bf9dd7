//! The marks of a Gantt chart in SVG, and the legend that explains them. No meaning rests on colour alone.

use super::bars::{Bars, Features, Look};
use super::canvas::{BLUE, Canvas, Font, GREEN, GREY, INK, VERMILION, YELLOW, dashed, filled, stroked};

pub type Span = (f64, f64);

const NAVY: &str = "#00304d";
const SLATE: &str = "#8a949c";
const SHADE: &str = "#ececec";
const SMALL: Font = Font::new(11.0);

pub struct Symbols<'a> {
    pub canvas: &'a mut Canvas,
    /// Where jobs can be late, the alarming colour is theirs and not the bottleneck's.
    pub has_due_dates: bool,
}

impl Symbols<'_> {
    pub fn colour(&self, look: Look) -> &'static str {
        match look {
            Look::Kept => SLATE,
            Look::Running => BLUE,
            Look::Critical if self.has_due_dates => NAVY,
            Look::Critical | Look::Late => VERMILION,
        }
    }

    pub fn bar(&mut self, span: Span, middle: f64, height: f64, look: Look) {
        self.canvas.rect(span, middle - height / 2.0, height, &filled(self.colour(look)));
    }

    pub fn changeover(&mut self, (from, to): Span, middle: f64, height: f64) {
        let (top, bottom) = (middle - height / 2.0 + 0.4, middle + height / 2.0 - 0.4);
        self.canvas.rect(
            (from, to),
            top,
            bottom - top,
            &format!(r#"fill="white" stroke="{INK}" stroke-width="0.7""#),
        );
        self.canvas.path(&[(from, bottom), (to, top)], &stroked(INK, 0.7));
    }

    pub fn closed(&mut self, span: Span, top: f64, bottom: f64) {
        self.canvas.rect(span, top, bottom - top, &filled(SHADE));
    }

    pub fn now(&mut self, x: f64, top: f64, bottom: f64) {
        self.canvas.path(&[(x, top), (x, bottom)], &stroked(INK, 1.8));
    }

    pub fn pause(&mut self, span: Span, middle: f64) {
        self.canvas.rect(
            span,
            middle - 4.0,
            8.0,
            &format!(r#"{} stroke="{GREY}" stroke-width="0.5""#, filled(YELLOW)),
        );
    }

    pub fn late(&mut self, x: f64, middle: f64) {
        let corners =
            [(x - 4.0, middle + 3.5), (x, middle - 3.5), (x + 4.0, middle + 3.5), (x - 4.0, middle + 3.5)];
        self.canvas.path(&corners, &format!(r#"{} stroke="white" stroke-width="0.6""#, filled(VERMILION)));
    }

    /// From the due date to the delivery.
    pub fn overrun(&mut self, (from, to): Span, middle: f64) {
        self.canvas.path(&[(from, middle), (to, middle)], &stroked(VERMILION, 3.0));
    }

    pub fn wait(&mut self, (from, to): Span, middle: f64, shows_release: bool) {
        self.canvas.path(&[(from, middle), (to, middle)], &dashed(GREY, 1.0));
        if shows_release {
            self.canvas.path(&[(from, middle - 3.5), (from, middle + 3.5)], &stroked(GREY, 1.5));
        }
    }

    pub fn delivery(&mut self, (from, to): Span, middle: f64) {
        if to > from {
            let tip = (to - 5.0).max(from);
            self.canvas.path(&[(from, middle), (tip, middle)], &stroked(GREEN, 1.5));
            self.canvas.path(&[(tip, middle - 3.0), (to, middle), (tip, middle + 3.0)], &filled(GREEN));
        }
    }

    pub fn due(&mut self, x: f64, middle: f64) {
        let diamond =
            [(x - 4.0, middle), (x, middle - 4.0), (x + 4.0, middle), (x, middle + 4.0), (x - 4.0, middle)];
        self.canvas.path(&diamond, &format!(r#"fill="white" stroke="{INK}""#));
    }

    pub fn deadline(&mut self, x: f64, middle: f64) {
        let bracket =
            [(x - 3.0, middle - 5.0), (x, middle - 5.0), (x, middle + 5.0), (x - 3.0, middle + 5.0)];
        self.canvas.path(&bracket, &stroked(INK, 2.0));
    }

    /// Fills lines from `left` to `right`, and returns the height of the last.
    pub fn legend(&mut self, bars: &Bars, features: Features, (left, right): Span, mut y: f64) -> f64 {
        type Mark = fn(&mut Symbols, f64, f64);
        let (has, has_rows, marks) =
            (|look: Look| features.looks[look as usize], bars.has_job_rows(), &bars.report.marks);
        let entries: [(bool, &str, Mark); 13] = [
            (has(Look::Late), "late", |symbols, x, y| {
                symbols.late(x + 4.0, y);
                symbols.bar((x + 10.0, x + 20.0), y, 10.0, Look::Late);
            }),
            (has(Look::Critical), bars.critical_name(), |symbols, x, y| {
                symbols.bar((x, x + 20.0), y, 10.0, Look::Critical)
            }),
            (has(Look::Running), "running", |symbols, x, y| {
                symbols.bar((x, x + 20.0), y, 10.0, Look::Running)
            }),
            (has(Look::Kept), "kept", |symbols, x, y| symbols.bar((x, x + 20.0), y, 6.0, Look::Kept)),
            (features.changeover, "changeover", |symbols, x, y| symbols.changeover((x, x + 20.0), y, 10.0)),
            (features.pause, bars.pause_name(), |symbols, x, y| symbols.pause((x, x + 20.0), y)),
            (!marks.closed.is_empty(), "closed", |symbols, x, y| {
                symbols.closed((x, x + 20.0), y - 7.0, y + 7.0)
            }),
            (marks.now.is_some(), "now", |symbols, x, y| symbols.now(x + 16.0, y - 7.0, y + 7.0)),
            (has_rows, "released, waiting", |symbols, x, y| symbols.wait((x, x + 20.0), y, true)),
            (has_rows, "delivery", |symbols, x, y| symbols.delivery((x, x + 20.0), y)),
            (has_rows && !self.has_due_dates, "last delivery", |symbols, x, y| {
                symbols.canvas.path(&[(x + 16.0, y - 7.0), (x + 16.0, y + 7.0)], &dashed(INK, 1.0));
            }),
            (features.due, "due", |symbols, x, y| symbols.due(x + 14.0, y)),
            (features.deadline, "deadline", |symbols, x, y| symbols.deadline(x + 16.0, y)),
        ];
        let mut x = left;
        for (_, name, mark) in entries.into_iter().filter(|entry| entry.0) {
            let width = 42.0 + 0.82 * SMALL.width_of(name);
            (x, y) = if x + width > right { (left, y + 18.0) } else { (x, y) };
            mark(self, x, y);
            self.canvas.text(x + 25.0, y, name, SMALL);
            x += width;
        }
        y
    }
}
