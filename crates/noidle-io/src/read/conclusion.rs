//! Closes an account: a file is read only if it has no fault, and under `--strict` no warning either.

use super::options::ReadOptions;
use crate::error::{Error, Result};
use crate::model::account::Account;

/// Runs a reader, and gives its value with the account, or else every problem that it found.
pub fn accounted<T>(
    mut account: Account,
    options: &ReadOptions,
    read: impl FnOnce(&mut Account) -> Result<T>,
) -> Result<(T, Account)> {
    match read(&mut account) {
        Ok(value) if account.faults.is_empty() && (!options.strict || account.warnings.is_empty()) => {
            Ok((value, account))
        }
        other => Err(Error::of_account(account, other.err(), options.strict)),
    }
}
