//! An instance as a table that reads back as the same problem.

use std::io::{self, Write};

use super::csv::{defused, io_error};
use crate::model::instance::Instance;

impl Instance {
    /// Writes the jobs as CSV, with the columns that they use.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let (problem, scale) = (&self.problem, &self.context.scale);
        let is_used = [
            true,
            true,
            true,
            true,
            problem.has_due_dates(),
            problem.has_deadlines(),
            problem.has_precedences(),
        ];
        let mut writer = csv::Writer::from_writer(out);
        let mut write = |cells: [&str; 7]| {
            writer
                .write_record(
                    cells.into_iter().zip(is_used).filter_map(|(cell, is_used)| is_used.then_some(cell)),
                )
                .map_err(io_error)
        };
        write(["job", "release", "duration", "delivery", "due", "deadline", "after"])?;
        for (index, job) in problem.jobs().enumerate() {
            let [release, due, deadline] = [Some(job.release), job.due, job.deadline]
                .map(|time| time.map(|time| scale.moment(time)).unwrap_or_default());
            let after = problem
                .predecessors(index)
                .map(|earlier| self.job_name(earlier))
                .collect::<Vec<_>>()
                .join(";");
            let (duration, delivery) = (scale.length(job.duration), scale.length(job.delivery));
            write([
                &defused(&self.job_name(index)),
                &release,
                &duration,
                &delivery,
                &due,
                &deadline,
                &defused(&after),
            ])?;
        }
        writer.flush()
    }
}
