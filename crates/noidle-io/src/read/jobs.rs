//! From a table to a one-machine problem.

use noidle::{Job, Problem, ProblemError};

use super::layout::{self, Column, Layout};
use super::options::ReadOptions;
use super::roles::{Role, key, resembled};
use super::rows::{job_names, job_rows};
use super::table::Table;
use super::times::{read_times, says_none};
use super::values::scaling::Meaning;
use crate::error::{Error, Result};
use crate::model::instance::{Context, Instance, Reading};
use crate::model::names::Names;
use crate::text::quoted;

const TIMES: [(Role, Meaning); 5] = [
    (Role::Release, Meaning::Release),
    (Role::Duration, Meaning::Length),
    (Role::Delivery, Meaning::Length),
    (Role::Due, Meaning::Limit),
    (Role::Deadline, Meaning::Limit),
];

pub fn read(table: &Table, label: &str, options: &ReadOptions, mut reading: Reading) -> Result<Instance> {
    let turned;
    let (table, mut layout) = match layout::find_header(table, options) {
        Some(header) if header.is_vertical => {
            turned = table.transposed(header.row)?;
            reading.notes.push("Each column of the file is a job.".into());
            (&turned, layout::with_header(&turned, 0, options, &mut reading)?)
        }
        Some(header) => (table, layout::with_header(table, header.row, options, &mut reading)?),
        None => (table, layout::without_header(table, options)?),
    };
    let Some(duration) = layout.column(Role::Duration).cloned() else {
        return Err(layout::missing_duration(table, layout.header.unwrap_or(layout.first_row)));
    };
    let rows = job_rows(table, &mut layout, &mut reading)?;
    name_jobs_by_first_column(table, &rows, &mut layout, options);
    let names = job_names(table, &rows, &layout)?;

    let present: Vec<_> =
        TIMES.iter().filter_map(|&(role, meaning)| Some((layout.column(role)?, meaning))).collect();
    let times = read_times(table, &rows, &present, options, &mut reading)?;
    let [releases, durations, deliveries, dues, deadlines] = TIMES.map(|(role, _)| {
        let place = present.iter().position(|(column, _)| column.role == Some(role));
        place.map_or(&[][..], |place| &times.columns[place])
    });
    let error = |job: usize, column: &Column, cause: &str| {
        table.error(rows[job], column.index, &column.heading, cause)
    };
    if let Some(job) = durations.iter().position(Option::is_none) {
        return Err(error(job, &duration, "the job has no duration"));
    }
    let jobs = (0..rows.len()).map(|job| {
        let [release, duration, delivery, due, deadline] =
            [releases, durations, deliveries, dues, deadlines].map(|column| *column.get(job)?);
        Job::new(release.unwrap_or(times.start), duration.unwrap_or(0), delivery.unwrap_or(0))
            .with_due(due)
            .with_deadline(deadline)
    });
    let mut problem = Problem::new(jobs).map_err(|fault| match fault {
        ProblemError::TooMuchWork { job } => error(
            job,
            &duration,
            "the durations add up to more than 10^17 in the finest unit that the file uses",
        ),
        other => Error::new(other),
    })?;
    if let Some(after) = layout.column(Role::After) {
        problem =
            problem.with_precedences(precedences(table, &rows, after, &names)?).map_err(
                |fault| match fault {
                    ProblemError::Cycle { jobs } => error(jobs[0], after, &circle(&jobs, &names)),
                    other => Error::new(other),
                },
            )?;
    }
    let latest =
        problem.jobs().map(|job| job.release + job.delivery).max().unwrap_or(0) + problem.total_work();
    if times.scale.is_clock() && times.scale.local(2 * i128::from(latest)).is_none() {
        return Err(Error::new(
            "the plan could run past the end of the calendar; check the durations and their unit",
        ));
    }
    describe(&layout, &mut reading);
    Ok(Instance {
        problem,
        context: Context { label: label.to_owned(), jobs: names.into(), scale: times.scale, reading },
    })
}

/// If no heading names the jobs, the first column does, provided that its cells are all different.
fn name_jobs_by_first_column(table: &Table, rows: &[usize], layout: &mut Layout, options: &ReadOptions) {
    if layout.column(Role::Job).is_some() || !options.columns.iter().all(|choice| choice.role.is_some()) {
        return;
    }
    let Some(first) =
        layout.columns.iter_mut().min_by_key(|column| column.index).filter(|column| column.role.is_none())
    else {
        return;
    };
    let cells = || rows.iter().map(|&row| table.text(row, first.index));
    let is_name = |cell: Option<&str>| cell.is_some_and(|text| text.contains(char::is_alphabetic));
    if resembled(&first.heading).is_none()
        && cells().all(is_name)
        && cells().flatten().collect::<Names>().first_duplicate().is_none()
    {
        first.role = Some(Role::Job);
    }
}

fn precedences(table: &Table, rows: &[usize], after: &Column, names: &Names) -> Result<Vec<(usize, usize)>> {
    let find = names.index(rows.len());
    let mut pairs = Vec::new();
    for (job, &row) in rows.iter().enumerate() {
        // A name may itself hold a separator, so the longest pieces are tried first.
        let mut pieces: Vec<(&str, usize)> =
            table.text(row, after.index).map(|text| (text, 0)).into_iter().collect();
        while let Some((piece, level)) = pieces.pop() {
            match (find(piece), ['\n', ';', ','].get(level)) {
                (Some(earlier), _) => pairs.push((earlier, job)),
                (None, _) if says_none(piece) => {}
                (None, Some(&separator)) => {
                    pieces.extend(piece.rsplit(separator).map(|piece| (piece.trim(), level + 1)))
                }
                (None, None) => {
                    let similar =
                        (0..rows.len()).map(|job| names.get(job)).find(|name| key(name) == key(piece));
                    let hint = similar.map(|name| format!("; is it {}?", quoted(&name))).unwrap_or_default();
                    let cause = format!("there is no job named {}{hint}", quoted(piece));
                    return Err(table.error(row, after.index, &after.heading, cause));
                }
            }
        }
    }
    Ok(pairs)
}

/// `jobs` each precede the next.
fn circle(jobs: &[usize], names: &Names) -> String {
    let mut chain: Vec<String> =
        jobs[..1].iter().chain(jobs.iter().rev()).take(12).map(|&job| quoted(&names.get(job))).collect();
    if jobs.len() >= 12 {
        chain.push("and so on".into());
    }
    format!("the jobs wait for each other in a circle: {}", chain.join(" after "))
}

fn describe(layout: &Layout, reading: &mut Reading) {
    let read = Role::ALL
        .into_iter()
        .filter_map(|role| Some((role.name().to_owned(), layout.column(role)?.heading.clone())));
    reading.columns = read.collect();
    reading.ignored = layout
        .columns
        .iter()
        .filter(|column| column.role.is_none())
        .map(|column| column.heading.clone())
        .collect();
}
