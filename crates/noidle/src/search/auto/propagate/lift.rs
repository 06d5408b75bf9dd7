//! The lift of [`crate::bound::lift`] on windows, in O(n) since their order is kept.

use crate::bound::lift::earliest_start;
use crate::model::problem::Mode;
use crate::search::auto::windows::Windows;

/// Raises the start to the earliest at which a gapless run can begin.
pub fn lift(windows: &mut Windows) {
    if windows.mode() == Mode::NoIdle {
        let jobs = windows.by_release().iter();
        windows.raise_start(earliest_start(jobs.map(|&job| (windows.release(job), windows.duration(job)))));
    }
}
