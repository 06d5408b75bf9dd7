//! Gantt charts in SVG: a row for each machine, then one for each job. A report's charts share an axis.

use std::ops::Range;

use noidle::Time;

use super::bars::{Bar, Bars, Look, bands};
use super::canvas::{Anchor, Canvas, FAINT, Font, GREY, INK, SKY, VERMILION, dashed, filled, stroked};
use super::periods::periods;
use super::symbols::{Span, Symbols};
use super::trade_off;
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
const CAVEAT: &str = "There were warnings about how the file was read; noidle read shows them.";
const BANDS: usize = 50;

pub fn svg(reports: &[Report]) -> String {
    let (mut canvas, mut y) = (Canvas::default(), MARGIN);
    for Report(report) in reports {
        for (sentence, index) in
            report.sentences.iter().map(String::as_str).chain(report.caveat().map(|_| CAVEAT)).zip(0..)
        {
            let (text, font) = if index == 0 {
                (format!("{}: {sentence}", report.context.label), Font::new(15.0).bold(true))
            } else {
                (sentence.to_owned(), Font::new(12.0).coloured(GREY))
            };
            for line in wrapped(&text, ((WIDTH - 2.0 * MARGIN) / (0.55 * font.size)) as usize) {
                canvas.text(MARGIN, y + font.size / 2.0, &line, font);
                y += 1.4 * font.size;
            }
        }
        y = trade_off::draw(report, &mut canvas, y);
        y = draw(report, &report.charts, None, &mut canvas, y) + MARGIN;
    }
    canvas.finish(WIDTH, y, reports.first().map_or("", |report| &report.0.sentences[0]))
}

/// The charts without the verdict, for a page that gives it: one picture, or one for each day or week.
pub fn charts_svg(report: &Content) -> Vec<String> {
    let picture = |charts: &[Chart], extent| {
        let mut canvas = Canvas::default();
        let height = draw(report, charts, extent, &mut canvas, 0.0);
        canvas.finish(WIDTH, height, "Gantt chart")
    };
    match &periods(&Bars::new(report))[..] {
        [] => report.charts.iter().take(1).map(|_| picture(&report.charts, None)).collect(),
        parts => {
            parts.iter().map(|(chart, extent)| picture(std::slice::from_ref(chart), Some(*extent))).collect()
        }
    }
}

pub fn trade_off_svg(report: &Content) -> Option<String> {
    let mut canvas = Canvas::default();
    let height = trade_off::draw(report, &mut canvas, 0.0);
    report.trade_off.as_ref().map(|(title, _)| canvas.finish(WIDTH, height, title))
}

/// Returns where the drawing ends.
fn draw(
    report: &Content,
    charts: &[Chart],
    extent: Option<(Time, Time)>,
    canvas: &mut Canvas,
    top: f64,
) -> f64 {
    let Some(first) = charts.first() else { return top };
    let bars = Bars::new(report);
    let labels = job_rows(&bars, first)
        .map(|(label, _)| label)
        .chain(first.lanes.iter().map(|(name, _)| shortened(name, 28)));
    let left = MARGIN + 18.0 + labels.map(|label| SMALL.bold(true).width_of(&label)).fold(0.0, f64::max);
    let symbols =
        Symbols { canvas, has_due_dates: report.sheet.filled_columns().any(|column| column.name == "due") };
    let mut painter = Painter {
        extent: extent.unwrap_or_else(|| bars.extent()),
        is_part: extent.is_some(),
        bars,
        symbols,
        left,
        y: top,
    };
    charts.iter().for_each(|chart| painter.chart(chart));
    painter.legend(charts);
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
    symbols: Symbols<'a>,
    extent: (Time, Time),
    /// Whether it shows only some days of the plan.
    is_part: bool,
    left: f64,
    y: f64,
}

impl Painter<'_> {
    fn x(&self, time: Time) -> f64 {
        let (from, to) = self.extent;
        self.left + (RIGHT - self.left) * ((time.clamp(from, to) - from) as f64 / (to - from) as f64)
    }

    /// A job of no duration is still seen.
    fn span(&self, (from, to): (Time, Time)) -> Span {
        (self.x(from), self.x(to).max(self.x(from) + 1.5))
    }

    fn chart(&mut self, chart: &Chart) {
        self.y += 12.0;
        if !chart.title.is_empty() {
            self.symbols.canvas.text(MARGIN, self.y + 8.0, &chart.title, Font::new(13.0).bold(true));
            self.y += 22.0;
        }
        let rows: Vec<_> = job_rows(&self.bars, chart).collect();
        let row_height = if rows.len() <= 28 { 18.0 } else { 13.0 };
        let (top, gap) = (self.y + 18.0, if rows.is_empty() { 0.0 } else { 8.0 });
        let bottom = top + LANE * chart.lanes.len() as f64 + gap + row_height * rows.len() as f64;
        self.closed_times(top, bottom);
        self.axis(top, bottom);
        self.y = top;
        for (name, rows) in &chart.lanes {
            self.symbols.canvas.text(
                self.left - 16.0,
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
                .bold(bar.is_critical || bar.is_late);
            self.symbols.canvas.text(self.left - 16.0, middle, &label, font);
            if bar.is_late {
                self.symbols.late(self.left - 9.0, middle);
            }
            self.job(bar, middle, row_height - 5.0);
            self.y += row_height;
        }
        if self.bars.has_job_rows() && !self.symbols.has_due_dates && !self.is_part {
            let last = self.x(self.bars.merged(chart.lanes[0].1.clone()).delivered);
            self.symbols.canvas.path(&[(last, top), (last, bottom)], &dashed(INK, 1.0));
        }
        if let Some(now) =
            self.bars.report.marks.now.filter(|now| (self.extent.0..=self.extent.1).contains(now))
        {
            self.symbols.now(self.x(now), top - 3.0, bottom + 3.0);
        }
        self.y = bottom + 20.0;
    }

    /// Nights too narrow to see are left out.
    fn closed_times(&mut self, top: f64, bottom: f64) {
        for &(from, to) in self.bars.closed.within(self.extent.0, self.extent.1) {
            let span = (self.x(from), self.x(to));
            if span.1 - span.0 >= 0.5 {
                self.symbols.closed(span, top, bottom);
            }
        }
    }

    fn axis(&mut self, top: f64, bottom: f64) {
        let (scale, (from, to)) = (&self.bars.report.context.scale, self.extent);
        let widest =
            ticks(scale, from, to, 10).iter().map(|(_, label)| SMALL.width_of(label)).fold(0.0, f64::max);
        for (time, label) in ticks(scale, from, to, ((RIGHT - self.left) / (widest + 30.0)) as usize) {
            let (x, font) = (self.x(time), SMALL.coloured(GREY).anchored(Anchor::Middle));
            self.symbols.canvas.path(&[(x, top - 2.0), (x, bottom + 2.0)], &stroked(FAINT, 1.0));
            for y in
                [top - 10.0, bottom + 11.0].into_iter().filter(|_| x + SMALL.width_of(&label) / 2.0 < WIDTH)
            {
                self.symbols.canvas.text(x, y, &label, font);
            }
        }
    }

    /// Bars too thin to tell apart are drawn as one.
    fn lane(&mut self, rows: Range<usize>) {
        let (middle, height) = (self.y + LANE / 2.0, LANE - 8.0);
        let (mut pieces, mut pauses) = (Vec::<(Span, Look, Option<usize>)>::new(), Vec::<Span>::new());
        for row in rows.clone() {
            let bar = self.bars.get(row);
            match (
                (row > rows.start).then(|| self.bars.pause_before(row)).flatten().map(|gap| self.span(gap)),
                pauses.last_mut(),
            ) {
                (Some(gap), Some(last)) if gap.0 < last.1 + 1.0 => last.1 = last.1.max(gap.1),
                (gap, _) => pauses.extend(gap),
            }
            self.changeover(bar, middle, height);
            for (from, to) in self.bars.pieces(bar, bar.start, bar.end) {
                let (span, is_thin) = (self.span((from, to)), self.x(to) - self.x(from) < 4.0);
                match pieces.last_mut() {
                    Some((last, look, None)) if is_thin && *look == bar.look && span.0 <= last.1 => {
                        last.1 = span.1
                    }
                    _ => pieces.push((span, bar.look, (!is_thin).then_some(row))),
                }
            }
        }
        pieces.sort_by_key(|&(_, look, _)| look);
        for &(span, look, row) in &pieces {
            // In a shop, a job keeps its shade from machine to machine.
            let is_light = self.bars.is_shop()
                && look == Look::Running
                && row.is_some_and(|row| (row - rows.start) % 2 == 1);
            let edge = if row.is_some() { r#" stroke="white" stroke-width="0.6""# } else { "" };
            let (paint, height) = (
                filled(if is_light { SKY } else { self.symbols.colour(look) }) + edge,
                height_of(look, height),
            );
            self.symbols.canvas.rect(span, middle - height / 2.0, height, &paint);
            let font =
                Font::new(10.0).coloured(if is_light { INK } else { "white" }).anchored(Anchor::Middle);
            if let Some(name) = row
                .map(|row| shortened(&self.bars.name(row), 28))
                .filter(|name| font.width_of(name) + 2.0 < span.1 - span.0)
            {
                self.symbols.canvas.text(span.0.midpoint(span.1), middle, &name, font);
            }
        }
        let late = pieces.iter().filter(|piece| piece.1 == Look::Late);
        late.for_each(|(span, ..)| self.symbols.late(span.0.midpoint(span.1), middle - height / 2.0 - 1.0));
        pauses.into_iter().for_each(|gap| self.symbols.pause(gap, middle));
    }

    fn changeover(&mut self, bar: Bar, middle: f64, height: f64) {
        for (from, to) in self.bars.pieces(bar, bar.begin, bar.start) {
            if self.x(to) - self.x(from) >= 0.7 {
                self.symbols.changeover((self.x(from), self.x(to)), middle, height_of(bar.look, height));
            }
        }
    }

    fn job(&mut self, bar: Bar, middle: f64, height: f64) {
        let (first, last) = self.extent;
        self.symbols.wait((self.x(bar.release), self.x(bar.start)), middle, bar.release >= first);
        if let Some(due) = bar.due.filter(|_| bar.is_late) {
            self.symbols.overrun((self.x(due), self.x(bar.delivered)), middle);
            let text = format!("+{}", self.bars.report.context.scale.length(bar.delivered - due));
            let font = Font::new(10.0).coloured(VERMILION).bold(true);
            match self.x(bar.delivered) + 8.0 {
                right if right + font.width_of(&text) < WIDTH => {
                    self.symbols.canvas.text(right, middle, &text, font)
                }
                _ => self.symbols.canvas.text(
                    self.x(due.min(bar.begin)) - 7.0,
                    middle - 4.0,
                    &text,
                    font.anchored(Anchor::End),
                ),
            }
        }
        self.symbols.delivery((self.x(bar.end), self.x(bar.delivered)), middle);
        self.changeover(bar, middle, height);
        let pieces = self.bars.pieces(bar, bar.start, bar.end);
        if pieces.len() > 1 {
            self.symbols.bar(self.span((bar.start, bar.end)), middle, 1.0, bar.look);
        }
        pieces.into_iter().for_each(|piece| {
            self.symbols.bar(self.span(piece), middle, height_of(bar.look, height), bar.look)
        });
        let x = |date: Time| if date > last { RIGHT + 16.0 } else { self.x(date) };
        let [deadline, due] =
            [bar.deadline, bar.due].map(|date| date.filter(|&date| date >= first || !self.is_part).map(x));
        deadline.into_iter().for_each(|x| self.symbols.deadline(x, middle));
        due.into_iter().for_each(|x| self.symbols.due(x, middle));
        if bar.due.max(bar.deadline) > Some(last) {
            self.symbols.canvas.text(RIGHT + 23.0, middle - 1.0, "»", SMALL);
        }
    }

    fn legend(&mut self, charts: &[Chart]) {
        let lanes = || charts.iter().flat_map(|chart| &chart.lanes).map(|(_, rows)| rows.clone());
        let (report, mut features) = (self.bars.report, self.bars.features(lanes()));
        let is_banded = self.bars.has_job_rows() && lanes().any(|rows| rows.len() > MOST_SINGLE_ROWS);
        (features.due, features.deadline) = (features.due && !is_banded, features.deadline && !is_banded);
        let y = self.symbols.legend(&self.bars, features, (MARGIN, WIDTH), self.y + 14.0);
        let scale = &report.context.scale;
        let unit = match scale.kind {
            Kind::Plain(unit) => unit.map(|unit| format!("Times are in {}.", unit.symbol())),
            Kind::Hours => Some("Times are in hours and minutes.".into()),
            Kind::Clock { .. } => scale.local(self.extent.0.into()).map(|(wall, _)| {
                let zone =
                    scale.zone_name().map_or(String::new(), |zone| format!(", in the time zone {zone}"));
                format!("The axis begins on {}{zone}.", wall.strftime("%a %-d %b %Y at %R"))
            }),
        };
        let banded = is_banded
            .then(|| format!("Above {MOST_SINGLE_ROWS} jobs, each row spans the jobs at those positions."));
        let notes = unit.into_iter().chain(banded).collect::<Vec<_>>().join(" ");
        self.y = y + if notes.is_empty() { 10.0 } else { 28.0 };
        if !notes.is_empty() {
            self.symbols.canvas.text(MARGIN, y + 19.0, &notes, SMALL.coloured(GREY));
        }
    }
}

/// What has already run is set apart by its height as well as its colour.
fn height_of(look: Look, full: f64) -> f64 {
    if look == Look::Kept { 0.65 * full } else { full }
}
