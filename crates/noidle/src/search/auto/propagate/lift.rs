//! The lift of [`crate::bound::lift`] on windows, in O(n) since their order is kept.

use crate::model::problem::Mode;
use crate::search::auto::windows::Windows;

/// Raises the start to the earliest at which a gapless run can begin.
pub fn lift(windows: &mut Windows) {
    if windows.mode() == Mode::NoIdle {
        let start = windows.gapless_start();
        windows.raise_start(start);
    }
}

/// Whether [`lift`] would change nothing.
pub fn is_lifted(windows: &mut Windows) -> bool {
    windows.mode() == Mode::AllowIdle || windows.gapless_start() <= windows.start()
}
