//! `noidle solve`

use std::path::PathBuf;

use noidle_io::{Request, Source};

use crate::arguments::{Aims, Effort, Method, Reading, Writing};
use crate::batch::Batch;
use crate::machine::Machine;
use crate::streams::Outcome;

/// Find the best order of the jobs, and prove it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  noidle solve orders.xlsx --time-zone Europe/Warsaw --output plan.xlsx --output plan.html
  noidle solve examples/furnace/orders.csv --settings examples/furnace/furnace.toml
  noidle solve orders.xlsx --keep plan.xlsx --now now --output new-plan.xlsx
  noidle solve data/*.txt --allow-idle --time-limit 2 --format json
  noidle solve examples/paper.csv --algorithm block --tree tree.svg")]
pub struct Arguments {
    /// Tables, workbooks or lists of r p q; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    aims: Aims,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    effort: Effort,
    /// Write the search tree of block or carlier: .json, .svg or .dot
    #[arg(long = "tree", value_name = "FILE")]
    trees: Vec<PathBuf>,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { files, aims, method, effort, trees, machine, writing, reading } = arguments;
    let (options, inputs) = machine.open(reading, &files.iter().collect::<Vec<_>>())?;
    let mut batch = Batch::new(writing, writing.files(&inputs, trees)?, effort, method.node_limit);
    aims.apply(&mut batch.request);
    (batch.request.algorithm, batch.request.records_tree) = (method.algorithm, !trees.is_empty());
    let (mut instances, mut problems) = (Vec::new(), Vec::new());
    for file in files {
        match Source::open(file).and_then(|source| source.instances(&options)) {
            Ok(mut more) => instances.append(&mut more),
            Err(error) => problems.push(error.to_string()),
        }
    }
    if !problems.is_empty() {
        return Err(problems.join("\n").into());
    }
    batch.check_support(&instances, 1)?;
    batch.warn_of_request(&instances, reading.strict)?;
    batch.run(&instances, Request::solve)
}
