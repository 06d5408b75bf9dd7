//! `noidle read`

use std::io;
use std::path::PathBuf;

use noidle_io::{Error, Report, ShopKind, Source};

use crate::arguments::{Effort, Reading, Writing};
use crate::batch::Batch;
use crate::machine::Machine;
use crate::streams::Outcome;

const SHOWN_JOBS: usize = 10;

/// Show how a file is understood, without solving it
#[derive(clap::Args)]
#[command(after_help = "If the file is refused, what was understood of it goes to standard error.

Examples:
  noidle read orders.xlsx
  noidle read examples/line.csv --shop flow --format json")]
pub struct Arguments {
    /// The jobs; - is standard input
    file: PathBuf,
    /// Read it as a shop of this kind
    #[arg(long, value_name = "flow|job|flexible", conflicts_with = "Machine")]
    shop: Option<ShopKind>,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, shop, machine, writing, reading } = arguments;
    let (options, inputs) = machine.open(reading, &[file])?;
    let batch = Batch::new(writing, writing.files(&inputs, &[])?, &Effort::default(), None);
    let jobs = if writing.all_rows { usize::MAX } else { SHOWN_JOBS };
    let reports: Result<Vec<Report>, Error> = match *shop {
        Some(kind) => reading
            .shops(file, kind, None, "none")
            .map(|all| all.iter().map(|shop| shop.account(jobs)).collect()),
        None => Source::open(file)
            .and_then(|source| source.instances(&options))
            .map(|all| all.iter().map(|instance| instance.account(jobs)).collect()),
    };
    if let Some(account) = reports.as_ref().err().and_then(|error| error.account(&file.to_string_lossy())) {
        let mut style = writing.style();
        (style.has_colour, style.is_terminal) = (false, true);
        let _ = writing.format().write(&[account], style, &mut io::stderr());
    }
    batch.present(reports?)
}
