//! `noidle check`

use std::path::PathBuf;

use noidle_io::Source;

use crate::arguments::{Effort, Idling, Reading, Writing};
use crate::batch::Batch;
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
    idling: Idling,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, plan, idling, writing, reading } = arguments;
    let mut batch =
        Batch::new(writing, writing.files(&[file.clone(), plan.clone()], &[])?, &Effort::default(), None);
    batch.request.mode = idling.mode();
    let instances = reading.instances(file)?;
    batch.present(batch.request.check_all(&instances, &Source::open(plan)?, &reading.options()?)?)
}
