//! The flags that several commands share.

use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use noidle::{Algorithm, Mode};
use noidle_io::{
    ColumnChoice, DateOrder, DayEdge, DecimalMark, Direction, Error, Format, Instance, OutputFile,
    ReadOptions, RowChoice, ShopInstance, ShopKind, Source, Style,
};

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// Read a column, by heading or number, as job, release, duration, delivery, due, deadline, after or
    /// machine; or ignore it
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
    /// The unit of bare numbers, or of one column's: ms, s, min, h, d or wk; COLUMN=date for serial dates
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
    strict: bool,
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

    pub fn instances(&self, path: &Path) -> Result<Vec<Instance>, Error> {
        Source::open(path)?.instances(&self.options()?)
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
        style.width = width.or(columns).unwrap_or(style.width);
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
pub struct Idling {
    /// Let the machine wait between jobs: the classic problem
    #[arg(long)]
    allow_idle: bool,
}

impl Idling {
    pub fn mode(&self) -> Mode {
        if self.allow_idle { Mode::AllowIdle } else { Mode::NoIdle }
    }
}

#[derive(Args, Default)]
pub struct Effort {
    /// Stop each search after this long, with the best so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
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
    let seconds = text
        .parse::<f64>()
        .ok()
        .filter(|seconds| *seconds >= 0.0)
        .ok_or("give a number of seconds, such as 2.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn algorithm() -> impl TypedValueParser<Value = Algorithm> {
    PossibleValuesParser::new(Algorithm::ALL.iter().map(|algorithm| algorithm.name()))
        .try_map(|name| Algorithm::named(&name).ok_or("there is no such algorithm"))
}
