//! The `noidle` command, as a function, so that the Python package can install it too.

mod arguments;
mod batch;
mod commands;
mod item;
mod machine;
mod progress;
mod settings;
mod streams;

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use self::commands::{bound, check, compare, completions, evaluate, flowshop, generate, read, solve};

const BAD_INPUT: u8 = 2;

/// Plans one machine, with changeovers, shifts and rush orders, and proves how good the plan is.
#[derive(Parser)]
#[command(
    name = "noidle",
    bin_name = "noidle",
    version,
    after_help = "Examples:
  noidle read orders.xlsx
  noidle solve orders.xlsx --output plan.html
  noidle solve orders.xlsx --changeovers alloys.csv --shifts \"Mon-Fri 6-22\" --minimise late-jobs
  noidle compare orders.xlsx --each-pause
  noidle generate rush --jobs 1000 | noidle solve - --format json

Exit codes: 0 a result; 1 no plan exists, or a plan is rejected; 2 bad input; 3 stopped with no plan."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Arguments),
    Evaluate(evaluate::Arguments),
    Compare(compare::Arguments),
    Check(check::Arguments),
    Read(read::Arguments),
    Generate(generate::Arguments),
    Bound(bound::Arguments),
    Flowshop(flowshop::Arguments),
    Completions(completions::Arguments),
}

/// Runs a command line, whose first word is the program's name, and returns the exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = match settings::expand(Cli::command, arguments.into_iter().collect()) {
        Ok(arguments) => arguments,
        Err(cause) => {
            streams::fail(&*Box::<dyn std::error::Error>::from(cause));
            return BAD_INPUT;
        }
    };
    let outcome = match Cli::try_parse_from(arguments).map(|cli| cli.command) {
        Ok(Command::Solve(arguments)) => solve::run(&arguments),
        Ok(Command::Evaluate(arguments)) => evaluate::run(&arguments),
        Ok(Command::Compare(arguments)) => compare::run(&arguments),
        Ok(Command::Check(arguments)) => check::run(&arguments),
        Ok(Command::Read(arguments)) => read::run(&arguments),
        Ok(Command::Generate(arguments)) => generate::run(&arguments),
        Ok(Command::Bound(arguments)) => bound::run(&arguments),
        Ok(Command::Flowshop(arguments)) => flowshop::run(&arguments),
        Ok(Command::Completions(arguments)) => completions::run(&arguments),
        Err(usage) => {
            let _ = usage.print();
            Ok(if usage.use_stderr() { BAD_INPUT } else { 0 })
        }
    };
    outcome.unwrap_or_else(|error| {
        streams::fail(&*error);
        BAD_INPUT
    })
}
