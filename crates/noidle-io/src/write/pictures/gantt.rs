//! Gantt charts in SVG: a row for each machine, then one for each job. A report's charts share an axis.

use std::ops::Range;

use noidle::Time;

use super::bars::{Bar, Bars, bands};
use super::canvas::{
    Anchor, BLUE, Canvas, FAINT, Font, GREEN, GREY, INK, SKY, VERMILION, YELLOW, dashed, filled, stroked,
};
use crate::model::scale::Kind;
use crate::model::ticks::ticks;
use crate::report::content::{Chart, Content, Report};
use crate::text::{shortened, wrapped};

const WIDTH: f64 = 960.0;
const MARGIN: f64 = 16.0;
const RIGHT: f64 = WIDTH - 40.0;
const LANE: f64 = 26.0;
const SMALL: Font = Font::new(11.0);
/// Beyond this many jobs, each row stands for several, and there are fewer rows.
const MOST_SINGLE_ROWS: usize = 250;
const BANDS: usize = 50;

pub fn svg(reports: &[Report]) -> String {
    let (mut canvas, mut y) = (Canvas::default(), MARGIN);
    for Report(report) in reports {
        for (sentence, index) in report.sentences.iter().zip(0..) {
            let (text, font) = if index == 0 {
                (format!("{}: {sentence}", report.context.label), Font::new(15.0).bold(true))
            } else {
                (sentence.clone(), Font::new(12.0).coloured(GREY))
            };
            for line in wrapped(&text, ((WIDTH - 2.0 * MARGIN) / (0.55 * font.size)) as usize) {
                canvas.text(MARGIN, y + font.size / 2.0, &line, font);
                y += 1.4 * font.size;
            }
        }
        y = draw(report, &mut canvas, y) + MARGIN;
    }
    canvas.finish(WIDTH, y, reports.first().map_or("", |report| &report.0.sentences[0]))
}

/// The charts without the verdict, for a page that gives it.
pub fn charts_svg(report: &Content) -> String {
    let mut canvas = Canvas::default();
    let height = draw(report, &mut canvas, 0.0);
    canvas.finish(WIDTH, height, "Gantt chart")
}

/// Returns where the drawing ends.
fn draw(report: &Content, canvas: &mut Canvas, top: f64) -> f64 {
    let Some(first) = report.charts.first() else { return top };
    let bars = Bars::new(report);
    let labels = job_rows(&bars, first)
        .map(|(label, _)| label)
        .chain(first.lanes.iter().map(|(name, _)| shortened(name, 28)));
    let left = MARGIN + 10.0 + labels.map(|label| SMALL.bold(true).width_of(&label)).fold(0.0, f64::max);
    let mut painter = Painter { extent: bars.extent(), bars, canvas, left, y: top };
    report.charts.iter().for_each(|chart| painter.chart(chart));
    painter.legend();
    painter.y
}

fn job_rows<'a>(
    bars: &'a Bars,
    chart: &Chart,
) -> impl Iterator<Item = (String, Range<usize>)> + Clone + use<'a> {
    let all = chart.lanes[0].1.clone();
    let is_single = all.len() <= MOST_SINGLE_ROWS;
    bands(all.clone(), if is_single { MOST_SINGLE_ROWS } else { BANDS }).filter(|_| bars.has_job_rows()).map(
        move |band| {
            let positions = || format!("{}–{}", band.start - all.start + 1, band.end - all.start);
            (if is_single { shortened(&bars.name(band.start), 28) } else { positions() }, band.clone())
        },
    )
}

struct Painter<'a> {
    bars: Bars<'a>,
    canvas: &'a mut Canvas,
    extent: (Time, Time),
    left: f64,
    y: f64,
}

impl Painter<'_> {
    fn x(&self, time: Time) -> f64 {
        let (from, to) = self.extent;
        self.left + (RIGHT - self.left) * ((time.clamp(from, to) - from) as f64 / (to - from) as f64)
    }

    /// A job of no duration is still seen.
    fn span(&self, bar: Bar) -> (f64, f64) {
        (self.x(bar.start), self.x(bar.end).max(self.x(bar.start) + 1.5))
    }

    fn chart(&mut self, chart: &Chart) {
        self.y += 12.0;
        if !chart.title.is_empty() {
            self.canvas.text(MARGIN, self.y + 8.0, &chart.title, Font::new(13.0).bold(true));
            self.y += 22.0;
        }
        let rows: Vec<_> = job_rows(&self.bars, chart).collect();
        let row_height = if rows.len() <= 40 { 18.0 } else { 13.0 };
        let (top, gap) = (self.y + 18.0, if rows.is_empty() { 0.0 } else { 8.0 });
        let bottom = top + LANE * chart.lanes.len() as f64 + gap + row_height * rows.len() as f64;
        self.axis(top, bottom);
        self.y = top;
        for (name, rows) in &chart.lanes {
            self.canvas.text(
                self.left - 8.0,
                self.y + LANE / 2.0,
                &shortened(name, 28),
                SMALL.anchored(Anchor::End).bold(true),
            );
            self.lane(rows.clone());
            self.y += LANE;
        }
        self.y += gap;
        for (label, band) in rows {
            let (bar, middle) = (self.bars.merged(band), self.y + row_height / 2.0);
            let font = Font::new(if row_height < 18.0 { 10.0 } else { 11.0 })
                .anchored(Anchor::End)
                .bold(bar.is_critical);
            self.canvas.text(self.left - 8.0, middle, &label, font);
            self.job(bar, middle, row_height - 5.0);
            self.y += row_height;
        }
        if self.bars.has_job_rows() && !self.bars.has_dates().0 {
            let last = self.x(self.bars.merged(chart.lanes[0].1.clone()).delivered);
            self.canvas.path(&[(last, top), (last, bottom)], &dashed(INK, 1.0));
        }
        self.y = bottom + 20.0;
    }

    fn axis(&mut self, top: f64, bottom: f64) {
        let (scale, (from, to)) = (&self.bars.report.context.scale, self.extent);
        let widest =
            ticks(scale, from, to, 10).iter().map(|(_, label)| SMALL.width_of(label)).fold(0.0, f64::max);
        for (time, label) in ticks(scale, from, to, ((RIGHT - self.left) / (widest + 30.0)) as usize) {
            let (x, font) = (self.x(time), SMALL.coloured(GREY).anchored(Anchor::Middle));
            self.canvas.path(&[(x, top - 2.0), (x, bottom + 2.0)], &stroked(FAINT, 1.0));
            for y in
                [top - 10.0, bottom + 11.0].into_iter().filter(|_| x + SMALL.width_of(&label) / 2.0 < WIDTH)
            {
                self.canvas.text(x, y, &label, font);
            }
        }
    }

    /// Bars too thin to tell apart are drawn as one.
    fn lane(&mut self, rows: Range<usize>) {
        let (top, height, all) = (self.y + 3.0, LANE - 6.0, self.bars.merged(rows.clone()));
        let mut pieces: Vec<((f64, f64), bool, Option<usize>)> = Vec::new();
        let (mut gaps, mut free) = (Vec::<(f64, f64)>::new(), all.start);
        for (row, bar) in rows.clone().map(|row| (row, self.bars.get(row))) {
            let (span, is_thin) = (self.span(bar), self.x(bar.end) - self.x(bar.start) < 4.0);
            match (bar.start > free, gaps.last_mut()) {
                (true, Some(gap)) if self.x(free) < gap.1 + 1.0 => gap.1 = gap.1.max(span.0),
                (true, _) => gaps.push((self.x(free), span.0.max(self.x(free) + 1.0))),
                _ => {}
            }
            free = bar.end;
            match pieces.last_mut() {
                Some((last, is_critical, None))
                    if is_thin && *is_critical == bar.is_critical && span.0 <= last.1 =>
                {
                    last.1 = span.1
                }
                _ => pieces.push((span, bar.is_critical, (!is_thin).then_some(row))),
            }
        }
        pieces.sort_by_key(|&(_, is_critical, _)| is_critical);
        for (span, is_critical, row) in pieces {
            // In a shop, a job keeps its shade from machine to machine.
            let is_light = !self.bars.has_job_rows()
                && !is_critical
                && row.is_some_and(|row| (row - rows.start) % 2 == 1);
            let colour = if is_critical {
                VERMILION
            } else if is_light {
                SKY
            } else {
                BLUE
            };
            let edge = if row.is_some() { r#" stroke="white" stroke-width="0.6""# } else { "" };
            self.canvas.rect(span, top, height, &(filled(colour) + edge));
            let font =
                Font::new(10.0).coloured(if is_light { INK } else { "white" }).anchored(Anchor::Middle);
            if let Some(name) = row
                .map(|row| shortened(&self.bars.name(row), 28))
                .filter(|name| font.width_of(name) + 2.0 < span.1 - span.0)
            {
                self.canvas.text(span.0.midpoint(span.1), top + height / 2.0, &name, font);
            }
        }
        gaps.into_iter().for_each(|gap| self.idle(gap, top + height / 2.0));
    }

    fn idle(&mut self, span: (f64, f64), middle: f64) {
        self.canvas.rect(
            span,
            middle - 4.0,
            8.0,
            &format!(r#"{} stroke="{GREY}" stroke-width="0.5""#, filled(YELLOW)),
        );
    }

    fn job(&mut self, bar: Bar, middle: f64, height: f64) {
        self.wait((self.x(bar.release), self.x(bar.start)), middle);
        self.delivery((self.x(bar.end), self.x(bar.delivered)), middle);
        self.canvas.rect(
            self.span(bar),
            middle - height / 2.0,
            height,
            &filled(if bar.is_critical { VERMILION } else { BLUE }),
        );
        for (date, mark) in [(bar.deadline, Self::deadline as fn(&mut Self, f64, f64)), (bar.due, Self::due)]
        {
            match date {
                Some(date) if date > self.extent.1 => mark(self, RIGHT + 16.0, middle),
                Some(date) => mark(self, self.x(date), middle),
                None => {}
            }
        }
        if bar.due.max(bar.deadline) > Some(self.extent.1) {
            self.canvas.text(RIGHT + 23.0, middle - 1.0, "»", SMALL);
        }
    }

    fn wait(&mut self, (from, to): (f64, f64), middle: f64) {
        self.canvas.path(&[(from, middle), (to, middle)], &dashed(GREY, 1.0));
        self.canvas.path(&[(from, middle - 3.5), (from, middle + 3.5)], &stroked(GREY, 1.5));
    }

    fn delivery(&mut self, (from, to): (f64, f64), middle: f64) {
        if to > from {
            let tip = (to - 5.0).max(from);
            self.canvas.path(&[(from, middle), (tip, middle)], &stroked(GREEN, 1.5));
            self.canvas.path(&[(tip, middle - 3.0), (to, middle), (tip, middle + 3.0)], &filled(GREEN));
        }
    }

    fn due(&mut self, x: f64, middle: f64) {
        let diamond =
            [(x - 4.0, middle), (x, middle - 4.0), (x + 4.0, middle), (x, middle + 4.0), (x - 4.0, middle)];
        self.canvas.path(&diamond, &format!(r#"fill="white" stroke="{INK}""#));
    }

    fn deadline(&mut self, x: f64, middle: f64) {
        self.canvas.path(
            &[(x - 3.0, middle - 5.0), (x, middle - 5.0), (x, middle + 5.0), (x - 3.0, middle + 5.0)],
            &stroked(INK, 2.0),
        );
    }

    fn legend(&mut self) {
        let (report, has_rows, (has_due, has_deadline)) =
            (self.bars.report, self.bars.has_job_rows(), self.bars.has_dates());
        let lanes = || report.charts.iter().flat_map(|chart| &chart.lanes).map(|(_, rows)| rows.clone());
        let has_idle =
            lanes().any(|rows| rows.skip(1).any(|row| self.bars.get(row).start > self.bars.get(row - 1).end));
        let is_banded = has_rows && lanes().any(|rows| rows.len() > MOST_SINGLE_ROWS);
        let critical = if report.charts.len() == 1 {
            &report.charts[0].critical_name
        } else {
            "critical block or i-block"
        };
        type Mark<'a> = fn(&mut Painter<'a>, f64, f64);
        let entries: [(bool, &str, Mark); 8] = [
            (true, critical, |painter, x, y| {
                painter.canvas.rect((x, x + 20.0), y - 5.0, 10.0, &filled(VERMILION))
            }),
            (true, "running", |painter, x, y| {
                painter.canvas.rect((x, x + 20.0), y - 5.0, 10.0, &filled(BLUE))
            }),
            (has_idle, "idle", |painter, x, y| painter.idle((x, x + 20.0), y)),
            (has_rows, "released, waiting", |painter, x, y| painter.wait((x, x + 20.0), y)),
            (has_rows, "delivery", |painter, x, y| painter.delivery((x, x + 20.0), y)),
            (has_rows && !has_due, "last delivery", |painter, x, y| {
                painter.canvas.path(&[(x + 16.0, y - 7.0), (x + 16.0, y + 7.0)], &dashed(INK, 1.0))
            }),
            (has_due && !is_banded, "due", |painter, x, y| painter.due(x + 14.0, y)),
            (has_deadline && !is_banded, "deadline", |painter, x, y| painter.deadline(x + 16.0, y)),
        ];
        let (mut x, y) = (MARGIN, self.y + 14.0);
        for (_, name, mark) in entries.into_iter().filter(|entry| entry.0) {
            mark(self, x, y);
            self.canvas.text(x + 25.0, y, name, SMALL);
            x += 46.0 + 0.78 * SMALL.width_of(name);
        }
        let scale = &report.context.scale;
        let unit = match scale.kind {
            Kind::Plain(unit) => unit.map(|unit| format!("Times are in {}.", unit.symbol())),
            Kind::Hours => Some("Times are in hours and minutes.".into()),
            Kind::Clock { .. } => Some(format!("The axis begins at {}.", scale.moment(self.extent.0))),
        };
        let banded = is_banded
            .then(|| format!("Above {MOST_SINGLE_ROWS} jobs, each row spans the jobs at those positions."));
        let notes = unit.into_iter().chain(banded).collect::<Vec<_>>().join(" ");
        self.y = y + if notes.is_empty() { 10.0 } else { 28.0 };
        if !notes.is_empty() {
            self.canvas.text(MARGIN, y + 19.0, &notes, SMALL.coloured(GREY));
        }
    }
}
