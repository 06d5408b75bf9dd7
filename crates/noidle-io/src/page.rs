//! What the page of `noidle serve` needs beyond the public functions. It changes with that page, and is no
//! part of the stable interface.

use crate::error::Result;
use crate::model::instance::Instance;
use crate::read::options::ReadOptions;
pub use crate::read::plant::options::is_closed_time;
use crate::read::plant::shifts;
use crate::read::source::Source;
use crate::report::content::Report;
use crate::write::html;

/// The report's style sheet.
pub const STYLE: &str = include_str!("../templates/report.css");
/// The report's script, which defines the class `Report`.
pub const SCRIPT: &str = concat!(
    include_str!("../templates/axis.js"),
    include_str!("../templates/chart.js"),
    include_str!("../templates/report.js")
);

/// A row's number in the file, and its filled cells with their columns' numbers.
pub type Row = (usize, Vec<(usize, String)>);

/// The report's part of a page: whole, or only what its live chart needs.
pub fn section(report: &Report, is_whole: bool) -> String {
    html::section(&report.0, is_whole).to_string()
}

/// The first rows of the jobs' table as they stand in the file, each cut to `columns` cells.
pub fn rows(
    source: &Source,
    sheet: Option<&str>,
    options: &ReadOptions,
    (rows, columns): (usize, usize),
) -> Vec<Row> {
    let Some(table) = source.table_of_jobs(sheet, options) else { return Vec::new() };
    let row = |row: usize| {
        let cells =
            table.row(row).take(columns).map(|cell| (cell.column + 1, cell.text.chars().take(200).collect()));
        (table.row_number(row), cells.collect())
    };
    (0..table.row_count().min(rows)).map(row).collect()
}

/// When the machine is open, in seconds from the start of Monday; nothing if it always is.
pub fn week(shifts: &[String]) -> Result<Vec<(i64, i64)>> {
    shifts::week(shifts)
}

/// The families that the jobs name.
pub fn families(instance: &Instance) -> Vec<&str> {
    let families = instance.plant.families.iter();
    families
        .flat_map(|all| (0..all.count).filter_map(|family| all.names.given(family)))
        .filter(|name| !name.is_empty())
        .collect()
}

/// Whether its times are dates.
pub fn has_dates(instance: &Instance) -> bool {
    instance.context.scale.is_clock()
}
