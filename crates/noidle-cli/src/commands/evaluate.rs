//! `noidle evaluate`

use std::path::PathBuf;
use std::slice;

use crate::arguments::{Effort, Idling, Reading, Writing};
use crate::batch::Batch;
use crate::streams::Outcome;

/// Time a given order, and show its critical path
#[derive(clap::Args)]
#[command(after_help = "Example:
  noidle evaluate examples/paper.csv --order 9,6,5,1,8,3,2,10,7,4")]
pub struct Arguments {
    /// The jobs; - is standard input
    file: PathBuf,
    /// Every job's name, with commas between; or semicolons, if names hold commas
    #[arg(long, allow_hyphen_values = true)]
    order: String,
    #[command(flatten)]
    idling: Idling,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, order, idling, writing, reading } = arguments;
    let mut batch = Batch::new(writing, writing.files(slice::from_ref(file), &[])?, &Effort::default(), None);
    batch.request.mode = idling.mode();
    let instances = reading.instances(file)?;
    let [instance] = instances.as_slice() else {
        return Err(format!(
            "{}: it holds {} instances, and an order is for one",
            file.display(),
            instances.len()
        )
        .into());
    };
    let split = |separator: char| order.split(separator).collect::<Vec<_>>();
    let names = Some(split(';'))
        .filter(|names| names.len() == instance.problem().job_count())
        .unwrap_or_else(|| split(','));
    batch.run(&instances, |request, instance, _| request.evaluate(instance, &names))
}
