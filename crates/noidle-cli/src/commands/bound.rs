//! `noidle bound`

use std::path::PathBuf;
use std::slice;

use noidle_io::{Request, ShopKind};

use crate::arguments::{Effort, Reading, Writing};
use crate::batch::Batch;
use crate::streams::Outcome;

/// Bound a shop's makespan by solving each machine alone, and name the bottleneck
#[derive(clap::Args)]
#[command(after_help = "Examples:
  noidle bound examples/job-shop.txt --shop job
  noidle bound examples/line.csv --shop flow --no-idle Fire")]
pub struct Arguments {
    /// The shop; - is standard input
    file: PathBuf,
    /// The kind of shop
    #[arg(long, value_name = "flow|job|flexible")]
    shop: ShopKind,
    /// The machines that may not idle, by name or number from 1 [default: as the file says, or none]
    #[arg(long, value_name = "all|none|1,3,4")]
    no_idle: Option<String>,
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, shop, no_idle, effort, writing, reading } = arguments;
    let batch = Batch::new(writing, writing.files(slice::from_ref(file), &[])?, effort, None);
    batch.run(&reading.shops(file, *shop, no_idle.as_deref(), "none")?, Request::bound)
}
