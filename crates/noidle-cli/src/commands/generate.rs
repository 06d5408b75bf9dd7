//! `noidle generate`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};
use noidle::Family;
use noidle::plan::BookKind;
use noidle_io::Instance;

use crate::streams::{Outcome, to_stdout, warn};

/// Write a seeded random instance as CSV
#[derive(clap::Args)]
#[command(after_help = "Examples:
  noidle generate rush --jobs 1000 --seed 7 > rush.csv
  noidle generate furnace --jobs 40 --write-changeovers alloys.csv > furnace.csv")]
pub struct Arguments {
    /// The kind of instance; those from workshop on are order books in minutes
    #[arg(value_parser = kinds())]
    family: String,
    /// How many jobs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=noidle::MAX_JOBS as u64))]
    jobs: u64,
    /// The same seed always gives the same jobs
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Write an order book's changeovers as CSV, for --changeovers
    #[arg(long, value_name = "FILE")]
    write_changeovers: Option<PathBuf>,
    /// Write an order book's closed times as CSV, for --closed
    #[arg(long, value_name = "FILE")]
    write_closed: Option<PathBuf>,
}

fn kinds() -> PossibleValuesParser {
    let families = Family::ALL.iter().map(|family| (family.name(), family.description()));
    let books = BookKind::ALL.iter().map(|kind| (kind.name(), kind.description()));
    PossibleValuesParser::new(families.chain(books).map(|(name, help)| PossibleValue::new(name).help(help)))
}

type Writer = fn(&Instance, &mut dyn Write) -> io::Result<bool>;

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { family: name, jobs, seed, write_changeovers, write_closed } = arguments;
    let instance = match BookKind::named(name) {
        Some(kind) => Instance::from_book(name, &kind.generate(*jobs as usize, *seed)?),
        None => Instance::new(
            name,
            Family::named(name).ok_or("there is no such family")?.generate(*jobs as usize, *seed)?,
        ),
    };
    let tables: [(_, _, _, Writer); 2] = [
        ("changeovers", "--write-changeovers", write_changeovers, Instance::write_changeovers),
        ("closed times", "--write-closed", write_closed, Instance::write_closed_times),
    ];
    let mut warnings = Vec::new();
    for (what, flag, path, write) in tables {
        let mut table = Vec::new();
        match (write(&instance, &mut table)?, path) {
            (true, Some(path)) => std::fs::write(path, table)
                .map_err(|error| format!("{}: cannot write it: {error}", path.display()))?,
            (true, None) => warnings.push(format!("its {what} are a table of their own; use {flag} FILE")),
            (false, Some(_)) => {
                warnings.push(format!("{flag} has no effect, since it has no table of {what}"))
            }
            (false, None) => {}
        }
    }
    warn([(name.as_str(), &warnings[..])].into_iter());
    to_stdout(|out| instance.write_csv(out))?;
    Ok(0)
}
