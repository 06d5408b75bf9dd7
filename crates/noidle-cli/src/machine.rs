//! The flags that describe the one machine, and the reading of its jobs with them.

use std::path::{Path, PathBuf};

use clap::Args;
use noidle_io::{Closing, Error, Input, ReadOptions};

use crate::arguments::Reading;

#[derive(Args)]
#[command(next_help_heading = "The machine")]
pub struct Machine {
    /// The times between families: a matrix, or a list of from, to, time; a file, or a sheet of the workbook
    #[arg(long, value_name = "FILE|SHEET")]
    changeovers: Option<PathBuf>,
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

impl Machine {
    /// The options to read the jobs with, and every file that is read: `files`, and those that the flags
    /// name.
    pub fn open(&self, reading: &Reading, files: &[&PathBuf]) -> Result<(ReadOptions, Vec<PathBuf>), Error> {
        let mut options = reading.options()?;
        let mut inputs: Vec<PathBuf> =
            files.iter().copied().chain(&self.changeovers).chain(&self.keep).cloned().collect();
        let plant = &mut options.plant;
        plant.changeovers = self.changeovers.as_deref().map(Input::open).transpose()?;
        plant.keep = self.keep.as_deref().map(Input::open).transpose()?;
        (plant.shifts, plant.at_closing, plant.now) =
            (self.shifts.clone(), self.at_closing, self.now.clone());
        for closed in &self.closed {
            if plant.add_closed(closed)? {
                inputs.push(Path::new(closed).into());
            }
        }
        Ok((options, inputs))
    }
}
