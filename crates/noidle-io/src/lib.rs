//! Reads planners' files for the [`noidle`] solver, and writes its plans, charts and reports.
//!
//! Data flows one way: a [`Source`] gives [`Instance`]s, a [`Request`] turns each into a [`Report`],
//! and reports are written in a [`Format`].
//!
//! ```
//! use noidle_io::{Format, ReadOptions, Request, Source, Style};
//!
//! let source = Source::new("kiln.csv", "job,ready,duration\nMugs,0,1.5\nTiles,2,0.25\n");
//! let instances = source.instances(&ReadOptions::default())?;
//! let report = Request::default().solve(&instances[0], &mut |_| std::ops::ControlFlow::Continue(()))?;
//! let mut csv = Vec::new();
//! Format::Csv.write(&[report], Style::default(), &mut csv)?;
//! assert!(String::from_utf8(csv)?.contains("kiln,Mugs,0,0.5,2,2"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod commands;
mod error;
mod memory;
mod model;
mod read;
mod report;
mod run;
mod stored;
mod text;
mod write;

pub use error::Error;
pub use model::calendar::Closing;
pub use model::datum::Datum;
pub use model::instance::{Instance, ShopInstance};
pub use model::unit::Unit;
pub use read::options::{
    ColumnChoice, ColumnUnit, DateOrder, DayEdge, DecimalMark, Direction, ReadOptions, RowChoice, ShopKind,
};
pub use read::plant::options::{Input, PlantOptions};
pub use read::source::Source;
pub use read::table::{CellKind, Table};
pub use report::content::{Report, Verdict};
pub use run::request::{OnProgress, Request};
pub use write::file::OutputFile;
pub use write::format::{Format, Printer};
pub use write::style::Style;
