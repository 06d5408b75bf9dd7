//! What the user may say of the machine.

use std::path::Path;
use std::sync::Arc;

use crate::error::Result;
use crate::model::calendar::Closing;
use crate::model::unit::Unit;
use crate::read::source::Source;
use crate::read::table::Table;
use crate::read::values::clock;

/// The machine's changeovers and closed times, and what has already run. By default there are none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PlantOptions {
    /// A matrix with "from" down the side and "to" along the top, or a list of `from, to, time`.
    pub changeovers: Option<Input>,
    /// The unit of the changeovers' bare numbers.
    pub changeover_unit: Option<Unit>,
    /// When the machine is open, such as `Mon-Fri 06:00-22:00`.
    pub shifts: Vec<String>,
    /// When it is closed: each is `FROM..TO`, or a date.
    pub closed: Vec<String>,
    /// Tables of closed times, with the columns `from` and `to`.
    pub closed_tables: Vec<Input>,
    /// The rule of jobs that have none of their own.
    pub at_closing: Option<Closing>,
    /// Nothing new begins before this time, which may be `now`.
    pub now: Option<String>,
    /// A plan whose jobs stay as they are if they began before `now`.
    pub keep: Option<Input>,
}

/// A table beside the jobs'.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// A file in any format of tables.
    File(Arc<Source>),
    /// Rows from elsewhere.
    Table(Arc<Table>),
    /// A sheet of the jobs' workbook, by name.
    Sheet(String),
}

impl Input {
    /// The file at this path; or, if there is none and the text is no file's name, the sheet that it names.
    pub fn open(path: &Path) -> Result<Self> {
        let is_file = path.exists()
            || path.extension().is_some()
            || path.components().count() > 1
            || path == Path::new("-");
        Ok(if is_file {
            Self::File(Source::open(path)?.into())
        } else {
            Self::Sheet(path.to_string_lossy().into())
        })
    }
}

impl PlantOptions {
    /// Takes a closed time as `--closed` does: `FROM..TO`, a date, a file or a sheet. Returns whether it is a
    /// table.
    pub fn add_closed(&mut self, text: &str) -> Result<bool> {
        let is_time = text.contains("..") || clock::split(text.trim()).is_some();
        let is_path = Path::new(text).is_file() || text.starts_with("../") || text.contains("/../");
        match is_time && !is_path {
            true => self.closed.push(text.to_owned()),
            false => self.closed_tables.push(Input::open(Path::new(text))?),
        }
        Ok(is_path || !is_time)
    }

    /// Whether it says nothing.
    pub fn is_empty(&self) -> bool {
        self.changeovers.is_none()
            && self.changeover_unit.is_none()
            && self.shifts.is_empty()
            && self.closed.is_empty()
            && self.closed_tables.is_empty()
            && self.at_closing.is_none()
            && self.now.is_none()
            && self.keep.is_none()
    }
}
