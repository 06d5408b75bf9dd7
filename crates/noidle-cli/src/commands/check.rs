//! `noidle check`

use std::path::PathBuf;

use noidle_io::Source;

use crate::arguments::{Aims, Effort, Reading, Writing};
use crate::batch::Batch;
use crate::machine::Machine;
use crate::streams::Outcome;

/// Verify a plan against the jobs, and list each violation
#[derive(clap::Args)]
#[command(after_help = "Example:
  noidle check orders.xlsx plan.xlsx")]
pub struct Arguments {
    /// The jobs; - is standard input
    file: PathBuf,
    /// The plan, with the columns job and start: as noidle wrote it, or edited
    plan: PathBuf,
    #[command(flatten)]
    aims: Aims,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, plan, aims, machine, writing, reading } = arguments;
    let (options, inputs) = machine.open(reading, &[file, plan])?;
    let mut batch = Batch::new(writing, writing.files(&inputs, &[])?, &Effort::default(), None);
    aims.apply(&mut batch.request);
    let instances = Source::open(file)?.instances(&options)?;
    if reading.strict {
        batch.warn_of_request(&instances, true)?;
    }
    batch.present(batch.request.check_all(&instances, &Source::open(plan)?, &options)?)
}
