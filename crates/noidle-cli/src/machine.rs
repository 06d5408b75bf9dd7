//! The flags that describe the one machine, and the reading of its jobs with them.

use std::path::{Path, PathBuf};

use clap::Args;
use noidle_io::{CellKind, Closing, Error, Input, PlantOptions, ReadOptions, Table};

use crate::arguments::Reading;
use crate::streams::Failure;

#[derive(Args)]
#[command(next_help_heading = "The machine")]
pub struct Machine {
    /// The times between families: a matrix, or a list of from, to, time; a file, or a sheet of the workbook
    #[arg(long, value_name = "FILE|SHEET")]
    changeovers: Option<PathBuf>,
    /// One row of such a list, in place of a file, such as "white,black,20 min"; may be repeated
    #[arg(long, value_name = "FROM,TO,TIME", conflicts_with = "changeovers", allow_hyphen_values = true, value_parser = succession)]
    changeover: Vec<[String; 3]>,
    /// When the machine is open, such as "Mon-Fri 06:00-22:00"; may be repeated
    #[arg(long, value_name = "DAYS HOURS")]
    shifts: Vec<String>,
    /// When it is closed: two times, a date, or a table with the columns from and to; may be repeated
    #[arg(long, value_name = "FROM..TO|DATE|FILE", allow_hyphen_values = true)]
    closed: Vec<String>,
    /// Whether a job must finish before closing, may resume at opening, or may continue unattended
    /// [default: finish]
    #[arg(long, value_name = "finish|resume|continue")]
    at_closing: Option<Closing>,
    /// Nothing new begins before this time; now is the present moment
    #[arg(long, value_name = "TIME|now", allow_negative_numbers = true)]
    now: Option<String>,
    /// An earlier plan, whose jobs stay as they are if they began before --now
    #[arg(long, value_name = "PLAN")]
    keep: Option<PathBuf>,
}

/// Where the tables that the flags name are found.
pub trait Shelf {
    fn input(&mut self, name: &Path) -> Result<Input, Failure>;
    fn add_closed(&mut self, text: &str, plant: &mut PlantOptions) -> Result<(), Failure>;
}

/// It holds every path that has been read.
struct Disk(Vec<PathBuf>);

impl Shelf for Disk {
    fn input(&mut self, name: &Path) -> Result<Input, Failure> {
        self.0.push(name.into());
        Ok(Input::open(name)?)
    }

    fn add_closed(&mut self, text: &str, plant: &mut PlantOptions) -> Result<(), Failure> {
        self.0.extend(plant.add_closed(text)?.then(|| text.into()));
        Ok(())
    }
}

impl Machine {
    /// The options to read the jobs with, and every file that is read: `files`, and those that the flags
    /// name.
    pub fn open(
        &self,
        reading: &Reading,
        files: &[&PathBuf],
    ) -> Result<(ReadOptions, Vec<PathBuf>), Failure> {
        let mut disk = Disk(files.iter().copied().cloned().collect());
        Ok((self.options(reading, &mut disk)?, disk.0))
    }

    pub fn options(&self, reading: &Reading, shelf: &mut dyn Shelf) -> Result<ReadOptions, Failure> {
        let mut options = reading.options()?;
        let plant = &mut options.plant;
        plant.changeovers = match &self.changeovers {
            Some(name) => Some(shelf.input(name)?),
            None => self.listed_changeovers()?,
        };
        plant.keep = self.keep.as_deref().map(|name| shelf.input(name)).transpose()?;
        (plant.shifts, plant.at_closing, plant.now) =
            (self.shifts.clone(), self.at_closing, self.now.clone());
        self.closed.iter().try_for_each(|closed| shelf.add_closed(closed, plant))?;
        Ok(options)
    }

    fn listed_changeovers(&self) -> Result<Option<Input>, Error> {
        let (header, mut table) = (["from", "to", "time"].map(String::from), Table::new("entry"));
        for (row, cells) in [&header].into_iter().chain(&self.changeover).enumerate() {
            cells
                .iter()
                .enumerate()
                .try_for_each(|(column, text)| table.push(row, column, CellKind::Text, text))?;
        }
        Ok((!self.changeover.is_empty()).then(|| Input::Table(table.into())))
    }
}

/// A line of CSV, so that a name may hold a comma.
fn succession(text: &str) -> Result<[String; 3], &'static str> {
    let mut records = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(text.as_bytes())
        .into_deserialize::<Vec<String>>();
    let cells = records.next().and_then(Result::ok).filter(|_| records.next().is_none());
    cells
        .and_then(|cells| cells.try_into().ok())
        .ok_or("write it as FROM,TO,TIME; for a file, use --changeovers")
}
