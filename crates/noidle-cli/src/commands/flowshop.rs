//! `noidle flowshop`

use std::path::PathBuf;
use std::slice;

use noidle_io::{Request, ShopKind};

use crate::arguments::{Effort, Reading, Writing};
use crate::batch::Batch;
use crate::streams::Outcome;

/// Order the jobs of a flow shop in which machines may not idle
#[derive(clap::Args)]
#[command(after_help = "With no limit, the search gets 3 ms for each operation, but from 3 to 30 s.

Examples:
  noidle flowshop examples/line.csv --no-idle Fire --output line.html
  noidle flowshop ta051.txt --threads 1 --seed 7 --iterations 1000")]
pub struct Arguments {
    /// The shop; - is standard input
    file: PathBuf,
    /// The machines that may not idle, by name or number from 1 [default: as the file says, or all]
    #[arg(long, value_name = "all|none|1,3,4")]
    no_idle: Option<String>,
    #[command(flatten)]
    effort: Effort,
    /// Stop each thread after this many iterations, for a run that repeats exactly
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    iterations: Option<u64>,
    /// The seed of the random choices
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, no_idle, effort, iterations, seed, writing, reading } = arguments;
    let mut batch = Batch::new(writing, writing.files(slice::from_ref(file), &[])?, effort, *iterations);
    // Each search uses every thread.
    (batch.request.seed, batch.workers) = (*seed, 1);
    let shops = reading.shops(file, ShopKind::Flow, no_idle.as_deref(), "all")?;
    shops
        .iter()
        .try_for_each(|shop| batch.files.iter().try_for_each(|file| file.check_room_for_shop(shop)))?;
    batch.run(&shops, Request::flow_shop)
}
