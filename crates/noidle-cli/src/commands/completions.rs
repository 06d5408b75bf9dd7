//! `noidle completions`

use clap::CommandFactory;
use clap_complete::Shell;

use crate::Cli;
use crate::streams::{Outcome, to_stdout};

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Example:
  source <(noidle completions bash)")]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "noidle", &mut script);
    to_stdout(|out| out.write_all(&script))?;
    Ok(0)
}
