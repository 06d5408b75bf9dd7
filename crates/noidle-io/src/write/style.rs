//! How text for a terminal looks.

/// How [`Format::Table`](crate::Format::Table) looks. By default: 100 columns, no colour, and long tables
/// shortened.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Style {
    /// The columns that sentences and charts may fill.
    pub width: usize,
    /// Whether to use ANSI colours.
    pub has_colour: bool,
    /// Whether to print every row of a long table.
    pub shows_all_rows: bool,
    /// Whether the output goes to a terminal, for which CSV too spells out control characters.
    pub is_terminal: bool,
    /// Whether `width` is that of a real screen, so that names may be cut to fit it.
    pub is_width_known: bool,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            width: 100,
            has_colour: false,
            shows_all_rows: false,
            is_terminal: false,
            is_width_known: false,
        }
    }
}

pub const BOLD: &str = "1";
pub const DIM: &str = "2";
pub const MARKED: &str = "33";

impl Style {
    pub(super) fn paint(self, code: &str, text: &str) -> String {
        if self.has_colour && !code.is_empty() {
            format!("\x1b[{code}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }
}
