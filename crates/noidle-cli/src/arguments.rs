//! The flags that several commands share.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use noidle::plan::Goal;
use noidle::{Algorithm, Mode};
use noidle_io::{
    ColumnChoice, DateOrder, DayEdge, DecimalMark, Direction, Error, Format, OutputFile, ReadOptions,
    Request, RowChoice, ShopInstance, ShopKind, Source, Style,
};

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Read a column, by heading or number, as job, release, duration, delivery, due, deadline, after,
    /// family, setup, weight, at-closing or machine; or ignore it
    #[arg(long = "column", value_name = "ROLE=COLUMN")]
    columns: Vec<ColumnChoice>,
    /// Read rows as jobs or as the header, or ignore them: ignore=7, ignore=7-9, ignore=hidden, job=7,
    /// header=2
    #[arg(long = "row", value_name = "ROLE=ROWS")]
    rows: Vec<RowChoice>,
    /// Whether each job is a row or a column of the file
    #[arg(long, value_name = "rows|columns")]
    jobs_in: Option<Direction>,
    /// The workbook's sheet, by name or number
    #[arg(long)]
    sheet: Option<String>,
    /// The text's encoding, such as windows-1250
    #[arg(long)]
    encoding: Option<String>,
    /// The unit of bare numbers, or of one column's: ms, s, min, h, d or wk; COLUMN=date for serial dates;
    /// changeovers=UNIT for their table
    #[arg(long = "unit", value_name = "[COLUMN=]UNIT")]
    units: Vec<String>,
    /// The zone of clock times, such as Europe/Warsaw
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    time_zone: Option<String>,
    /// Whether 03/04 has the day or the month first
    #[arg(long, value_name = "dmy|mdy")]
    date_order: Option<DateOrder>,
    /// Which of 1.234 and 1,234 is a decimal
    #[arg(long, value_name = "point|comma")]
    decimal_mark: Option<DecimalMark>,
    /// The release of jobs that have none
    #[arg(long, value_name = "TIME")]
    start: Option<String>,
    /// Whether a due date with no time of day means that day's start or its end [default: end]
    #[arg(long, value_name = "start|end")]
    bare_date: Option<DayEdge>,
    /// Make every warning about the reading an error
    #[arg(long)]
    pub strict: bool,
    /// Take flags from a TOML file, with paths relative to it; those on the command line win
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
}

impl Reading {
    pub fn options(&self) -> Result<ReadOptions, Error> {
        let mut options = ReadOptions::default();
        (options.columns, options.sheet, options.encoding) =
            (self.columns.clone(), self.sheet.clone(), self.encoding.clone());
        (options.time_zone, options.start) = (self.time_zone.clone(), self.start.clone());
        (options.date_order, options.decimal_mark, options.bare_date) =
            (self.date_order, self.decimal_mark, self.bare_date);
        (options.rows, options.jobs_in, options.strict) = (self.rows.clone(), self.jobs_in, self.strict);
        self.units.iter().try_for_each(|unit| options.add_unit(unit))?;
        Ok(options)
    }

    /// `no_idle` is the user's choice of machines, and `default` applies if the file makes none either.
    pub fn shops(
        &self,
        path: &Path,
        kind: ShopKind,
        no_idle: Option<&str>,
        default: &str,
    ) -> Result<Vec<ShopInstance>, Error> {
        let shops = Source::open(path)?.shops(kind, &self.options()?)?;
        shops.into_iter().map(|shop| shop.with_no_idle(no_idle, default)).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum PrintedFormat {
    Table,
    Json,
    Csv,
}

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub struct Writing {
    /// What goes to standard output
    #[arg(long, value_enum, default_value = "table")]
    format: PrintedFormat,
    /// Also write a file: .csv, .json, .xlsx, .svg, .html or .txt
    #[arg(long = "output", short = 'o', value_name = "FILE")]
    outputs: Vec<PathBuf>,
    /// Print every row of a long table
    #[arg(long)]
    pub all_rows: bool,
}

impl Writing {
    pub fn format(&self) -> Format {
        [Format::Table, Format::Json, Format::Csv][self.format as usize]
    }

    pub fn style(&self) -> Style {
        let mut style = Style::default();
        let columns = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
        let width = terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| usize::from(width.0));
        let known = columns.filter(|&columns| columns > 0).or(width);
        (style.width, style.is_width_known) = (known.unwrap_or(style.width), known.is_some());
        let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        style.is_terminal = io::stdout().is_terminal();
        style.has_colour =
            style.is_terminal && !is_refused && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        style.shows_all_rows = self.all_rows;
        style
    }

    /// The files to write, each found writable and none an input or another of them.
    pub fn files(&self, inputs: &[PathBuf], trees: &[PathBuf]) -> Result<Vec<OutputFile>, Error> {
        let (mut taken, mut files) = (inputs.to_vec(), Vec::new());
        for (index, path) in self.outputs.iter().chain(trees).enumerate() {
            files.push(if index < self.outputs.len() {
                OutputFile::for_plans(path, &taken)
            } else {
                OutputFile::for_trees(path, &taken)
            }?);
            taken.push(path.clone());
        }
        Ok(files)
    }
}

#[derive(Args)]
pub struct Aims {
    /// Let the machine wait between jobs as often as it helps: the classic problem
    #[arg(long)]
    pub allow_idle: bool,
    /// Let the machine wait at most this many times; a gap that holds closed time does not count
    #[arg(long, value_name = "K", conflicts_with = "allow_idle", allow_negative_numbers = true, value_parser = count)]
    pauses: Option<usize>,
    /// What to keep low, most important first [default: lateness]
    #[arg(long, alias = "minimize", value_name = "GOALS", value_delimiter = ',', value_parser = goal())]
    minimise: Vec<Goal>,
}

impl Aims {
    pub fn apply(&self, request: &mut Request) {
        request.mode = if self.allow_idle { Mode::AllowIdle } else { Mode::NoIdle };
        (request.most_pauses, request.goals, request.tidies) = (self.pauses, self.minimise.clone(), true);
    }
}

#[derive(Args, Default)]
pub struct Effort {
    /// Stop each search after this long, with the best so far [default: 10 with changeovers, closed times,
    /// --pauses or --minimise; otherwise none]
    #[arg(long, value_name = "SECONDS|none", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Use at most this many threads [default: every core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

impl Effort {
    pub fn threads(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}

#[derive(Args)]
pub struct Method {
    /// auto is the fastest; block is Pempera's, as published; schrage does not search
    #[arg(long, default_value = "auto", value_parser = algorithm())]
    pub algorithm: Algorithm,
    /// Stop each search after this many nodes
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub node_limit: Option<u64>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = if text == "none" { "inf" } else { text }
        .parse::<f64>()
        .ok()
        .filter(|seconds| *seconds >= 0.0)
        .ok_or("give a number of seconds, such as 2.5, or none")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn algorithm() -> impl TypedValueParser<Value = Algorithm> {
    PossibleValuesParser::new(Algorithm::ALL.iter().map(|algorithm| algorithm.name()))
        .try_map(|name| Algorithm::named(&name).ok_or("there is no such algorithm"))
}

fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "give a whole number from 0, or use --allow-idle")
}

fn goal() -> impl TypedValueParser<Value = Goal> {
    let values = Goal::ALL.iter().map(|goal| {
        let value = PossibleValue::new(goal.name());
        if *goal == Goal::LateJobs { value.alias("late_jobs") } else { value }
    });
    PossibleValuesParser::new(values)
        .try_map(|name| Goal::named(&name.replace('_', "-")).ok_or("there is no such goal"))
}
