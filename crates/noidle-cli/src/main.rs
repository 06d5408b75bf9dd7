//! The `noidle` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    noidle_cli::run(std::env::args_os()).into()
}
