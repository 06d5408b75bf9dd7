//! `noidle solve`

use std::path::PathBuf;

use noidle_io::Request;

use crate::arguments::{Effort, Idling, Method, Reading, Writing};
use crate::batch::Batch;
use crate::streams::Outcome;

/// Find the best order of the jobs, and prove it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  noidle solve orders.xlsx --time-zone Europe/Warsaw --output plan.xlsx --output plan.html
  noidle solve data/*.txt --allow-idle --time-limit 2 --format json
  noidle solve examples/paper.csv --algorithm block --tree tree.svg")]
pub struct Arguments {
    /// Tables, workbooks or lists of r p q; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    idling: Idling,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    effort: Effort,
    /// Write the search tree of block or carlier: .json, .svg or .dot
    #[arg(long = "tree", value_name = "FILE")]
    trees: Vec<PathBuf>,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { files, idling, method, effort, trees, writing, reading } = arguments;
    let mut batch = Batch::new(writing, writing.files(files, trees)?, effort, method.node_limit);
    (batch.request.mode, batch.request.algorithm, batch.request.records_tree) =
        (idling.mode(), method.algorithm, !trees.is_empty());
    let (mut instances, mut problems) = (Vec::new(), Vec::new());
    for file in files {
        match reading.instances(file) {
            Ok(mut more) => instances.append(&mut more),
            Err(error) => problems.push(error.to_string()),
        }
    }
    if !problems.is_empty() {
        return Err(problems.join("\n").into());
    }
    batch.check_support(&instances, 1)?;
    batch.run(&instances, Request::solve)
}
