//! An instance as tables that read back as the same problem.

use std::io::{self, Write};

use noidle::Time;

use super::csv::{defused, io_error};
use crate::model::instance::Instance;
use crate::model::scale::Scale;

type Cell<'a> = Box<dyn Fn(usize) -> String + 'a>;

impl Instance {
    /// Writes the jobs as CSV, with the columns that they use.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let (problem, plant, scale) = (&self.problem, &*self.plant, &self.context.scale);
        let moment = |time: Option<Time>| time.map(|time| scale.moment(time)).unwrap_or_default();
        let after = |job: usize| {
            problem.predecessors(job).map(|earlier| self.job_name(earlier)).collect::<Vec<_>>().join(";")
        };
        let mut columns: Vec<(&str, bool, Cell)> = vec![
            ("job", true, Box::new(|job| defused(&self.job_name(job)).into())),
            ("release", true, Box::new(|job| scale.moment(problem.job(job).release))),
            ("duration", true, Box::new(|job| scale.length(problem.job(job).duration))),
            ("delivery", true, Box::new(|job| scale.length(problem.job(job).delivery))),
            ("due", problem.has_due_dates(), Box::new(|job| moment(problem.job(job).due))),
            ("deadline", problem.has_deadlines(), Box::new(|job| moment(problem.job(job).deadline))),
            ("after", problem.has_precedences(), Box::new(|job| defused(&after(job)).into())),
            ("setup", !plant.setups.is_empty(), Box::new(|job| scale.length(plant.setups[job]))),
            ("at closing", !plant.own_rules.is_empty(), Box::new(|job| plant.rule(job).name().into())),
        ];
        if let Some(families) = &plant.families {
            columns.push(("family", true, Box::new(|job| defused(families.name_of(job)).into())));
        }
        if let Some((Ok(values), decimals)) =
            plant.weights.as_ref().map(|weights| (&weights.values, weights.decimals))
        {
            let scale = Scale { decimals, ..Scale::default() };
            columns.push(("weight", true, Box::new(move |job| scale.number(values[job]))));
        }
        columns.retain(|column| column.1);
        let rows = (0..problem.job_count()).map(|job| columns.iter().map(|column| column.2(job)).collect());
        write_rows([columns.iter().map(|column| column.0.into()).collect()].into_iter().chain(rows), out)
    }

    /// Writes the matrix of changeovers as CSV. Returns whether there is one.
    pub fn write_changeovers(&self, out: &mut dyn Write) -> io::Result<bool> {
        let Some(matrix) = &self.plant.matrix else { return Ok(false) };
        let names = self.plant.families.as_ref().map_or(&*self.context.jobs, |families| &families.names);
        let (count, name) = (matrix.first.len(), |family: usize| defused(&names.get(family)).into_owned());
        let row = |label: String, times: &[Option<Time>]| {
            let times =
                times.iter().map(|time| time.map_or("never".into(), |time| self.context.scale.length(time)));
            [label].into_iter().chain(times).collect()
        };
        let top = [
            ["from".into()].into_iter().chain((0..count).map(name)).collect(),
            row("start".into(), &matrix.first),
        ];
        let rows = matrix.times.chunks(count).enumerate().map(|(family, times)| row(name(family), times));
        write_rows(top.into_iter().chain(rows), out).map(|()| true)
    }

    /// Writes the closed times, but for those between shifts, as CSV. Returns whether there are any.
    pub fn write_closed_times(&self, out: &mut dyn Write) -> io::Result<bool> {
        let closed = &self.plant.calendar.closed;
        let rows =
            closed.iter().map(|&(from, to)| [from, to].map(|time| self.context.scale.moment(time)).into());
        write_rows([vec!["from".into(), "to".into()]].into_iter().chain(rows), out)
            .map(|()| !closed.is_empty())
    }
}

fn write_rows(mut rows: impl Iterator<Item = Vec<String>>, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    rows.try_for_each(|row| writer.write_record(row).map_err(io_error))?;
    writer.flush()
}
