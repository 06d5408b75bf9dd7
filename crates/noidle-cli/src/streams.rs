//! What a command leaves behind: its output, its warnings and its exit code.

use std::collections::HashSet;
use std::io::{self, Write};

pub type Failure = Box<dyn std::error::Error + Send + Sync>;
/// An exit code, or why there is no result.
pub type Outcome = Result<u8, Failure>;

/// Writes to standard output, and returns whether anyone is still reading. A closed pipe is no error.
pub fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<bool, String> {
    let mut stdout = io::stdout().lock();
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(format!("cannot write to standard output: {error}")),
    }
}

/// Prints each warning under its instance's label. The machines of one file share theirs, which are printed
/// once.
pub fn warn<'a>(warnings: impl Iterator<Item = (&'a str, &'a [String])>) {
    let mut printed = HashSet::new();
    for (label, warnings) in warnings.filter(|(_, warnings)| printed.insert(warnings.as_ptr())) {
        for warning in warnings {
            let _ = writeln!(io::stderr(), "warning: {}: {warning}", label.escape_debug());
        }
    }
}

pub fn fail(error: &dyn std::error::Error) {
    for line in error.to_string().lines() {
        let _ =
            writeln!(io::stderr(), "{}{line}", if line.starts_with("warning: ") { "" } else { "error: " });
    }
}
