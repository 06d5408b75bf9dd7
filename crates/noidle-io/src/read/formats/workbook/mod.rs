//! Workbooks. Each format's reader hands its cells, merges and hidden rows to one `Sheet`, which makes the
//! table.

mod archive;
mod number_format;
mod ods;
mod sheet;
mod xls;
mod xlsx;

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use self::archive::{Archive, damaged};
use crate::error::Result;
use crate::read::table::Table;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// Every worksheet.
pub fn read(bytes: &[u8]) -> Result<Vec<Table>> {
    catching_panics(|| {
        if bytes.starts_with(COMPOUND_FILE) {
            return xls::read(bytes);
        }
        let mut archive = Archive::open(bytes)?;
        if archive.has("content.xml") { ods::read(&mut archive) } else { xlsx::read(bytes, &mut archive) }
    })
}

/// A damaged file can trip an assertion in the parser. That is reported as damage, and not printed.
fn catching_panics<T>(action: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static IS_CATCHING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_CATCHING.get() {
                previous(info);
            }
        }));
    });
    IS_CATCHING.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(action));
    IS_CATCHING.set(false);
    result.unwrap_or_else(|_| Err(damaged("its structure is not valid")))
}
