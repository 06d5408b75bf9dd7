//! A Gantt chart in characters. Shapes, not colours, carry its meaning.

use std::fmt::Write;
use std::ops::Range;

use noidle::Time;
use unicode_width::UnicodeWidthStr;

use super::bars::{Bar, Bars, bands};
use crate::model::ticks::ticks;
use crate::report::content::{Chart, Content};
use crate::text::{padded, shortened, wrapped};
use crate::write::style::{BOLD, DIM, MARKED, Style};

/// Beyond this many jobs, each row stands for several, and there are fewer rows.
const MOST_SINGLE_ROWS: usize = 30;
const BANDS: usize = 16;

const CRITICAL: char = '█';
const RUNNING: char = '▒';
/// On a machine's row, neighbours take turns between this and `RUNNING`.
const ALTERNATE: char = '░';
const WAITING: char = '·';
const DELIVERING: char = '─';
const DUE: char = '|';
const DEADLINE: char = '!';
const IDLE: char = '_';

struct Canvas<'a> {
    bars: Bars<'a>,
    style: Style,
    from: Time,
    to: Time,
    label_width: usize,
    cells: usize,
}

pub fn draw(report: &Content, style: Style, out: &mut String) {
    if report.charts.is_empty() {
        return;
    }
    let bars = Bars::new(report);
    let labels = report.charts.iter().flat_map(|chart| rows(&bars, chart)).map(|(label, _)| label);
    let lanes = report.charts[0].lanes.iter().map(|(name, _)| name.clone());
    let label_width = labels
        .chain(lanes)
        .map(|label| shortened(&label, 100).width())
        .max()
        .unwrap_or(0)
        .min(style.width.max(30) / 4);
    let ((from, to), room) = (bars.extent(), style.width.clamp(20, 160) - label_width - 2);
    // A whole number of cells to each unit of time keeps equal durations equally long.
    let cells = if to - from <= room as Time { room - room % (to - from) as usize } else { room };
    let canvas = Canvas { bars, style, from, to, label_width, cells };
    report.charts.iter().for_each(|chart| canvas.chart(chart, out));
    canvas.legend(report, out);
}

/// The label and the jobs of each row under the machine's.
fn rows(bars: &Bars, chart: &Chart) -> Vec<(String, Range<usize>)> {
    let all = chart.lanes[0].1.clone();
    let label = |band: &Range<usize>| match all.len() {
        ..=MOST_SINGLE_ROWS => bars.name(band.start).into_owned(),
        _ => format!("{}–{}", band.start - all.start + 1, band.end - all.start),
    };
    let bands = bands(all.clone(), if all.len() <= MOST_SINGLE_ROWS { MOST_SINGLE_ROWS } else { BANDS });
    bands.filter(|_| bars.has_job_rows()).map(|band| (label(&band), band)).collect()
}

impl Canvas<'_> {
    fn cell(&self, time: Time) -> usize {
        let (offset, span) =
            (i128::from(time.clamp(self.from, self.to) - self.from), i128::from(self.to - self.from));
        ((offset * self.cells as i128 + span / 2) / span) as usize
    }

    fn chart(&self, chart: &Chart, out: &mut String) {
        out.push('\n');
        for line in wrapped(&chart.title, self.style.width.max(20)).iter().filter(|line| !line.is_empty()) {
            let _ = writeln!(out, "{}", self.style.paint(BOLD, line));
        }
        self.axis(out);
        for (name, rows) in &chart.lanes {
            self.line(name, &self.machine(rows.clone()), out);
        }
        for (label, band) in rows(&self.bars, chart) {
            self.line(&label, &self.job(self.bars.merged(band)), out);
        }
    }

    fn axis(&self, out: &mut String) {
        let (scale, mut labels, mut rule) =
            (&self.bars.report.context.scale, String::new(), vec!['─'; self.cells + 1]);
        let widest =
            ticks(scale, self.from, self.to, 8).iter().map(|(_, label)| label.len()).max().unwrap_or(0);
        for (time, label) in ticks(scale, self.from, self.to, self.cells / (widest + 4)) {
            rule[self.cell(time)] = '┬';
            if (labels.is_empty() || labels.len() < self.cell(time))
                && self.cell(time) + label.len() <= self.cells + 1
            {
                labels = padded(&labels, self.cell(time), true) + &label;
            }
        }
        for text in [labels, rule.into_iter().collect()] {
            let _ = writeln!(out, "{} {}", " ".repeat(self.label_width), self.style.paint(DIM, &text));
        }
    }

    fn machine(&self, rows: Range<usize>) -> Vec<char> {
        let (mut cells, is_sparse) = (vec![' '; self.cells + 1], 2 * rows.len() <= self.cells);
        let all = self.bars.merged(rows.clone());
        cells[self.cell(all.start)..self.cell(all.end)].fill(IDLE);
        for row in rows.clone() {
            let bar = self.bars.get(row);
            let shade = if is_sparse && (row - rows.start) % 2 == 1 { ALTERNATE } else { RUNNING };
            cells[self.cell(bar.start)..self.cell(bar.end)].fill(shade);
        }
        for bar in rows.map(|row| self.bars.get(row)).filter(|bar| bar.is_critical) {
            cells[self.span(bar)].fill(CRITICAL);
        }
        cells
    }

    fn span(&self, bar: Bar) -> Range<usize> {
        self.cell(bar.start)..self.cell(bar.end).max(self.cell(bar.start) + 1)
    }

    fn job(&self, bar: Bar) -> Vec<char> {
        let mut cells = vec![' '; self.cells + 1];
        cells[self.cell(bar.release)..self.cell(bar.start)].fill(WAITING);
        cells[self.cell(bar.end)..self.cell(bar.delivered)].fill(DELIVERING);
        cells[self.span(bar)].fill(if bar.is_critical { CRITICAL } else { RUNNING });
        for (date, mark) in [(bar.due, DUE), (bar.deadline, DEADLINE)] {
            if let Some(date) = date.filter(|date| (self.from..=self.to).contains(date)) {
                // A job of one cell must not vanish under its mark.
                let cell =
                    self.cell(date) + usize::from(self.span(bar) == (self.cell(date)..self.cell(date) + 1));
                cells[cell.min(self.cells)] = mark;
            }
        }
        cells
    }

    fn line(&self, label: &str, cells: &[char], out: &mut String) {
        let used = cells.iter().rposition(|&cell| cell != ' ').map_or(0, |last| last + 1);
        let runs = cells[..used].chunk_by(PartialEq::eq).map(|run| {
            let code = match run[0] {
                CRITICAL => MARKED,
                WAITING | DELIVERING => DIM,
                _ => "",
            };
            self.style.paint(code, &run.iter().collect::<String>())
        });
        let _ = writeln!(
            out,
            "{} {}",
            padded(&shortened(label, self.label_width), self.label_width, true),
            runs.collect::<String>()
        );
    }

    fn legend(&self, report: &Content, out: &mut String) {
        let (has_rows, (has_due, has_deadline)) = (self.bars.has_job_rows(), self.bars.has_dates());
        let has_idle = report
            .charts
            .iter()
            .flat_map(|chart| &chart.lanes)
            .any(|(_, rows)| self.machine(rows.clone()).contains(&IDLE));
        let critical = if report.charts.len() == 1 { &report.charts[0].critical_name } else { "critical" };
        let entries = [
            (CRITICAL, critical, true),
            (RUNNING, "running", true),
            (WAITING, "waiting", has_rows),
            (DELIVERING, "delivery", has_rows),
            (IDLE, "idle", has_idle),
            (DUE, "due", has_due),
            (DEADLINE, "deadline", has_deadline),
        ];
        let shown =
            entries.iter().filter(|entry| entry.2).map(|(mark, name, _)| format!("{mark}\u{A0}{name} "));
        let mut text = shown.collect::<Vec<_>>().join(" ");
        if has_rows && report.charts[0].lanes[0].1.len() > MOST_SINGLE_ROWS {
            text.push_str(" Each row spans the jobs at those positions; --output plan.html shows them all.");
        }
        out.push('\n');
        for line in wrapped(text.trim_end(), self.style.width.max(20)) {
            let _ = writeln!(out, "{}", line.trim().replace('\u{A0}', " "));
        }
    }
}
