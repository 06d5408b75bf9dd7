//! `noidle compare`

use std::path::PathBuf;

use noidle::Mode;
use noidle_io::{Request, Source};

use crate::arguments::{Aims, Effort, Method, Reading, Writing};
use crate::batch::Batch;
use crate::machine::Machine;
use crate::streams::{Outcome, warn};

/// Show the optimum with and without idling, and what running without a pause costs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  noidle compare orders.xlsx --output both.html
  noidle compare orders.xlsx --each-pause --output pauses.html
  noidle compare examples/paper.csv --charts schrage_idle,schrage_no_idle,no_idle --output figure1.svg")]
pub struct Arguments {
    /// The jobs; - is standard input
    file: PathBuf,
    /// The plans to draw, in order [default: no_idle,idle]
    #[arg(long, value_name = "PLANS", value_delimiter = ',', value_parser = ["no_idle", "idle", "schrage_no_idle", "schrage_idle"])]
    charts: Vec<String>,
    /// Give the best plan for 0, 1, 2 and more pauses, until another gains nothing; at most --pauses, or 12
    #[arg(long)]
    each_pause: bool,
    #[command(flatten)]
    aims: Aims,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, charts, each_pause, aims, method, effort, machine, writing, reading } = arguments;
    let (options, inputs) = machine.open(reading, &[file])?;
    let mut batch = Batch::new(writing, writing.files(&inputs, &[])?, effort, method.node_limit);
    (batch.request.algorithm, batch.request.charts) = (method.algorithm, charts.clone());
    aims.apply(&mut batch.request);
    (batch.request.mode, batch.request.compares_each_pause) = (Mode::NoIdle, *each_pause);
    if aims.allow_idle {
        warn(
            [("compare", &["--allow-idle has no effect, since both plans are made".into()][..])].into_iter(),
        );
    }
    let instances = Source::open(file)?.instances(&options)?;
    batch
        .check_support(&instances, 2 + charts.iter().filter(|chart| chart.starts_with("schrage")).count())?;
    batch.warn_of_request(&instances, reading.strict)?;
    batch.run(&instances, Request::compare)
}
