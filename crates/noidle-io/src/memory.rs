//! Refuses work for which there is not the memory, since running out of it would abort the program.

use crate::error::{Error, Result};

/// Below this, asking costs more than it could save.
const ALWAYS_THERE: usize = 32 << 20;

/// Asks the system for the memory without touching it, and gives it back.
pub fn ensure_room(bytes: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    if bytes <= ALWAYS_THERE || probe.try_reserve_exact(bytes).is_ok() {
        std::hint::black_box(&probe);
        return Ok(());
    }
    Err(Error::new(format!(
        "it needs about {} MB more, which is beyond the limit of the memory at hand",
        bytes / 1_000_000
    )))
}

/// The most that reading, solving and writing takes for each job, besides its file and its cells.
pub const BYTES_PER_JOB: usize = 280;
/// The same for each instance, however small.
pub const BYTES_PER_INSTANCE: usize = 6000;
