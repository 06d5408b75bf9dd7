//! A job cannot start before its predecessors can end. One pass, since the arcs are in order.

use crate::search::auto::windows::Windows;

/// Raises releases so that the order by release obeys every precedence.
pub fn follow_precedences(windows: &mut Windows) {
    for index in 0..windows.arc_count() {
        let (earlier, later) = windows.arc(index);
        windows.raise_head(later, windows.earliest_end(earlier));
    }
}
