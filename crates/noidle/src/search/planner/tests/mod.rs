//! The engine against an oracle that tries every order and every start time.

mod answers;
mod behaviour;
pub(super) mod oracle;
pub(super) mod tiny;
