//! The lift of [`crate::bound::lift`] on windows, in O(n) since their order is kept.

use crate::bound::lift::earliest_start;
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::windows::Windows;

/// Raises the start to the earliest at which a gapless run can begin.
pub fn lift(windows: &mut Windows) {
    if windows.mode() == Mode::NoIdle {
        windows.raise_start(gapless_start(windows));
    }
}

/// Whether [`lift`] would change nothing.
pub fn is_lifted(windows: &Windows) -> bool {
    windows.mode() == Mode::AllowIdle || gapless_start(windows) <= windows.start()
}

fn gapless_start(windows: &Windows) -> Time {
    earliest_start(windows.by_release().iter().map(|&job| (windows.release(job), windows.duration(job))))
}
