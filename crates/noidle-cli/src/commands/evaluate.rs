//! `noidle evaluate`

use std::path::PathBuf;

use noidle::Algorithm;
use noidle_io::Source;

use crate::arguments::{Aims, Effort, Reading, Writing, algorithm};
use crate::batch::Batch;
use crate::machine::Machine;
use crate::streams::Outcome;

/// Time a given order, and show what holds it up
#[derive(clap::Args)]
#[command(after_help = "Example:
  noidle evaluate examples/paper.csv --order 9,6,5,1,8,3,2,10,7,4")]
pub struct Arguments {
    /// The jobs; - is standard input
    file: PathBuf,
    /// Every job's name, with commas between; or semicolons, if names hold commas
    #[arg(long, allow_hyphen_values = true)]
    order: String,
    /// With block, explain the order in the paper's terms
    #[arg(long, default_value = "auto", value_parser = algorithm())]
    algorithm: Algorithm,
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
    let Arguments { file, order, algorithm, aims, machine, writing, reading } = arguments;
    let (options, inputs) = machine.open(reading, &[file])?;
    let mut batch = Batch::new(writing, writing.files(&inputs, &[])?, &Effort::default(), None);
    aims.apply(&mut batch.request);
    batch.request.algorithm = *algorithm;
    let instances = Source::open(file)?.instances(&options)?;
    let [instance] = instances.as_slice() else {
        return Err(format!(
            "{}: it holds {} instances, and an order is for one",
            file.display(),
            instances.len()
        )
        .into());
    };
    let split = |separator: char| order.split(separator).collect::<Vec<_>>();
    // Kept jobs may be left out, so semicolons need not give every name.
    let count = instance.problem().job_count();
    let is_whole = |names: &Vec<&str>| names.len() == count || (names.len() < count && !order.contains(','));
    let names = Some(split(';')).filter(is_whole).unwrap_or_else(|| split(','));
    batch.warn_of_request(&instances, reading.strict)?;
    batch.run(&instances, |request, instance, _| request.evaluate(instance, &names))
}
