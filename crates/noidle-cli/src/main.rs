//! The `noidle` command.

fn main() {}
