//! `noidle generate`

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use noidle::Family;
use noidle_io::Instance;

use crate::streams::{Outcome, to_stdout};

/// Write a seeded random instance as CSV
#[derive(clap::Args)]
#[command(after_help = "Example:
  noidle generate rush --jobs 1000 --seed 7 > rush.csv")]
pub struct Arguments {
    /// The kind of instance
    #[arg(value_parser = family())]
    family: Family,
    /// How many jobs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=noidle::MAX_JOBS as u64))]
    jobs: u64,
    /// The same seed always gives the same jobs
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

fn family() -> impl TypedValueParser<Value = Family> {
    PossibleValuesParser::new(
        Family::ALL.iter().map(|family| PossibleValue::new(family.name()).help(family.description())),
    )
    .try_map(|name| Family::named(&name).ok_or("there is no such family"))
}

pub fn run(&Arguments { family, jobs, seed }: &Arguments) -> Outcome {
    let instance = Instance::new(family.name(), family.generate(jobs as usize, seed)?);
    to_stdout(|out| instance.write_csv(out))?;
    Ok(0)
}
