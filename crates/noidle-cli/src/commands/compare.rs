//! `noidle compare`

use std::path::PathBuf;
use std::slice;

use noidle_io::Request;

use crate::arguments::{Effort, Method, Reading, Writing};
use crate::batch::Batch;
use crate::streams::Outcome;

/// Show the optimum with and without idling, and what running without a pause costs
#[derive(clap::Args)]
#[command(after_help = "Examples:
  noidle compare orders.xlsx --output both.html
  noidle compare examples/paper.csv --charts schrage_idle,schrage_no_idle,no_idle --output figure1.svg")]
pub struct Arguments {
    /// The jobs; - is standard input
    file: PathBuf,
    /// The plans to draw, in order [default: no_idle,idle]
    #[arg(long, value_name = "PLANS", value_delimiter = ',', value_parser = ["no_idle", "idle", "schrage_no_idle", "schrage_idle"])]
    charts: Vec<String>,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, charts, method, effort, writing, reading } = arguments;
    let mut batch =
        Batch::new(writing, writing.files(slice::from_ref(file), &[])?, effort, method.node_limit);
    (batch.request.algorithm, batch.request.charts) = (method.algorithm, charts.clone());
    let instances = reading.instances(file)?;
    batch
        .check_support(&instances, 2 + charts.iter().filter(|chart| chart.starts_with("schrage")).count())?;
    batch.run(&instances, Request::compare)
}
