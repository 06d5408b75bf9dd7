//! A Gantt chart in characters. Shapes, not colours, carry its meaning.

use std::fmt::Write;
use std::ops::Range;

use noidle::Time;
use unicode_width::UnicodeWidthStr;

use super::bars::{Bar, Bars, Look, bands};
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
const LATE: char = '▓';
/// After a late job's name.
const LATE_SIGN: char = '▲';
const KEPT: char = '=';
const CHANGEOVER: char = '/';
const CLOSED: char = ':';
const NOW: char = '▼';
const WAITING: char = '·';
const DELIVERING: char = '─';
const DUE: char = '|';
const DEADLINE: char = '!';
const IDLE: char = '_';

fn shade(look: Look) -> char {
    [KEPT, RUNNING, CRITICAL, LATE][look as usize]
}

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
    let label_width = label_width + usize::from(bars.features(bars.lanes()).looks[Look::Late as usize]);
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
            self.line(name, false, &self.machine(rows.clone()), out);
        }
        for (label, band) in rows(&self.bars, chart) {
            let bar = self.bars.merged(band);
            self.line(&label, bar.is_late, &self.job(bar), out);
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
        self.bars
            .report
            .marks
            .now
            .filter(|now| (self.from..=self.to).contains(now))
            .into_iter()
            .for_each(|now| rule[self.cell(now)] = NOW);
        for text in [labels, rule.into_iter().collect()] {
            let _ = writeln!(out, "{} {}", " ".repeat(self.label_width), self.style.paint(DIM, &text));
        }
    }

    /// A row with nothing but the closed times.
    fn background(&self) -> Vec<char> {
        let mut cells = vec![' '; self.cells + 1];
        self.bars
            .closed
            .within(self.from, self.to)
            .iter()
            .for_each(|&(from, to)| cells[self.cell(from)..self.cell(to)].fill(CLOSED));
        cells
    }

    fn fill(&self, cells: &mut [char], bar: Bar, (from, to): (Time, Time), shade: char) {
        self.bars
            .pieces(bar, from, to)
            .into_iter()
            .for_each(|(from, to)| cells[self.cell(from)..self.cell(to)].fill(shade));
    }

    fn machine(&self, rows: Range<usize>) -> Vec<char> {
        let (mut cells, is_sparse) = (self.background(), 2 * rows.len() <= self.cells);
        for (row, bar) in rows.clone().map(|row| (row, self.bars.get(row))) {
            let is_alternate = is_sparse && (row - rows.start) % 2 == 1 && bar.look == Look::Running;
            self.fill(&mut cells, bar, (bar.begin, bar.start), CHANGEOVER);
            self.fill(
                &mut cells,
                bar,
                (bar.start, bar.end),
                if is_alternate { ALTERNATE } else { shade(bar.look) },
            );
        }
        // However short they are, these must be seen.
        for bar in rows.clone().map(|row| self.bars.get(row)).filter(|bar| bar.look > Look::Running) {
            cells[self.span(bar).start] = shade(bar.look);
        }
        for (from, to) in rows.clone().skip(1).filter_map(|row| self.bars.pause_before(row)) {
            let least = usize::from(is_sparse && !self.bars.is_shop());
            cells[self.cell(from)..self.cell(to).max(self.cell(from) + least)].fill(IDLE);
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
        cells[self.span(bar)].fill(CLOSED);
        self.fill(&mut cells, bar, (bar.begin, bar.start), CHANGEOVER);
        self.fill(&mut cells, bar, (bar.start, bar.end), shade(bar.look));
        cells[self.span(bar).start] = shade(bar.look);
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

    fn line(&self, label: &str, is_late: bool, cells: &[char], out: &mut String) {
        let used = cells.iter().rposition(|&cell| cell != ' ').map_or(0, |last| last + 1);
        let runs = cells[..used].chunk_by(PartialEq::eq).map(|run| {
            let code = match run[0] {
                CRITICAL | LATE => MARKED,
                WAITING | DELIVERING | CLOSED => DIM,
                _ => "",
            };
            self.style.paint(code, &run.iter().collect::<String>())
        });
        let label = match is_late {
            true => format!(
                "{}{LATE_SIGN}",
                padded(&shortened(label, self.label_width - 1), self.label_width - 1, true)
            ),
            false => padded(&shortened(label, self.label_width), self.label_width, true),
        };
        let _ = writeln!(out, "{label} {}", runs.collect::<String>());
    }

    fn legend(&self, report: &Content, out: &mut String) {
        let (has_rows, features) = (self.bars.has_job_rows(), self.bars.features(self.bars.lanes()));
        let has = |look: Look| features.looks[look as usize];
        let entries = [
            (LATE, if has_rows { "▲\u{A0}late" } else { "late" }, has(Look::Late)),
            (CRITICAL, self.bars.critical_name(), has(Look::Critical)),
            (RUNNING, "running", has(Look::Running)),
            (KEPT, "kept", has(Look::Kept)),
            (CHANGEOVER, "changeover", features.changeover),
            (IDLE, self.bars.pause_name(), features.pause),
            (CLOSED, "closed", !report.marks.closed.is_empty()),
            (NOW, "now", report.marks.now.is_some()),
            (WAITING, "waiting", has_rows),
            (DELIVERING, "delivery", has_rows),
            (DUE, "due", features.due),
            (DEADLINE, "deadline", features.deadline),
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
