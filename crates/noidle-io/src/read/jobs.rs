//! From a table to one-machine problems.

use std::borrow::Cow;

use noidle::{Job, MAX_TIME, Time};

use super::conclusion::accounted;
use super::machines::{Machines, Orders};
use super::options::ReadOptions;
use super::plant;
use super::records::columns::{Column, Layout, stated_unit};
use super::records::faults::Faults;
use super::records::header::{self, JOBS};
use super::records::rows::{Sorter, Telling};
use super::records::times::{TimeReader, Times};
use super::records::{ignored, ledger, names, precedences};
use super::roles::{self, Role};
use super::table::Table;
use super::values::scaling::Meaning;
use crate::error::{Error, Result};
use crate::model::account::{Account, Spot};
use crate::model::instance::{Context, Instance};
use crate::model::names::Names;
use crate::model::plant::Plant;
use crate::text::{key, listed, quoted};

/// The duration is first, since rows are judged by it.
const TIMES: [(Role, Meaning); 6] = [
    (Role::Duration, Meaning::Work),
    (Role::Release, Meaning::Release),
    (Role::Delivery, Meaning::Length),
    (Role::Due, Meaning::Limit),
    (Role::Deadline, Meaning::Limit),
    (Role::Setup, Meaning::Length),
];

pub fn read(table: &Table, label: &str, options: &ReadOptions, account: Account) -> Result<Vec<Instance>> {
    let (mut instances, account) = accounted(account, options, |account| {
        let (table, layout) = arrange(table, options, account)?;
        instances(&table, layout, label, options, account)
    })?;
    let mut shared = Context::default();
    shared.record(account);
    for Instance { context, .. } in &mut instances {
        (context.reading, context.account) = (shared.reading.clone(), shared.account.clone());
    }
    Ok(instances)
}

/// The table with a row for each job, and its columns with their roles.
fn arrange<'a>(
    table: &'a Table,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<(Cow<'a, Table>, Layout)> {
    let (table, rows) = match header::find(table, JOBS, options) {
        Some(header) if header.is_vertical => {
            let turned = ledger::turned(table, header.rows.start, account)?;
            if options.jobs_in.is_none() && turned.row_count() == 2 {
                let text = "the table was read as one job, with its headings down the side; confirm that \
                     with --jobs-in columns, or use --jobs-in rows";
                account.warn(table.row_spot(header.rows.start), text);
            }
            (Cow::Owned(turned), Some(0..1))
        }
        Some(header) => (Cow::Borrowed(table), Some(header.rows)),
        None => {
            (Cow::Borrowed(table), header::first_data_row(table).and_then(|row| header::above(table, row)))
        }
    };
    ledger::enter_table(&table, account);
    let mut layout = match rows {
        Some(rows) => Layout::headed(&table, rows, Role::OF_JOBS, account),
        None => unheaded(&table, options)?,
    };
    layout.apply_choices(&table, options, false)?;
    layout.assign_roles(&table, JOBS, account);
    doubt_start(&table, &mut layout, account);
    if layout.column(Role::Duration).is_none() {
        let row = layout.header.first().copied().unwrap_or(layout.first_row);
        account.fault(
            table.row_spot(row),
            missing_duration(layout.columns.iter().map(|column| &*column.heading)),
        );
    }
    Ok((table, layout))
}

fn missing_duration<'a>(headings: impl ExactSizeIterator<Item = &'a str>) -> String {
    format!(
        "there is no duration among {}; name it with --column duration=HEADING",
        listed(headings.map(quoted))
    )
}

/// With no header, columns are release, duration and delivery, after a name if there is one.
fn unheaded(table: &Table, options: &ReadOptions) -> Result<Layout> {
    let Some(first_row) = header::first_data_row(table) else {
        return Err(match table.row_count() {
            0 => Error::new("there are no jobs"),
            _ => Error::at(table.row_place(0), missing_duration(table.row(0).map(|cell| cell.text))),
        });
    };
    let mut layout = Layout::unheaded(table, first_row);
    if options.columns.is_empty() {
        let has_names = table.cell(first_row, layout.columns[0].index).is_some_and(|cell| !cell.is_value());
        let roles: &[Role] = match (layout.columns.len(), has_names) {
            (2 | 3, false) => &[Role::Release, Role::Duration, Role::Delivery],
            (3 | 4, _) => &[Role::Job, Role::Release, Role::Duration, Role::Delivery],
            (count, _) => {
                let cause = format!(
                    "there are {count} columns and no header; add one, or name them as in --column duration=2"
                );
                return Err(Error::at(table.row_place(first_row), cause));
            }
        };
        layout.columns.iter_mut().zip(roles).for_each(|(column, &role)| column.role = Some(role));
    }
    Ok(layout)
}

/// "Start" may be the earliest start, or the start in an old plan. Beside an "End" the second is likelier.
fn doubt_start(table: &Table, layout: &mut Layout, account: &mut Account) {
    let plan_role =
        |column: &Column| roles::recognise(&column.heading, &[Role::Start, Role::End]).map(|(role, _)| role);
    let has_end =
        layout.columns.iter().any(|column| !column.is_chosen && plan_role(column) == Some(Role::End));
    let is_guess = layout.is_guess(Role::Release);
    let start = layout.columns.iter_mut().find(|column| column.role == Some(Role::Release));
    let Some(start) = start.filter(|start| is_guess && key(&start.heading).starts_with("start")) else {
        return;
    };
    let name = start.flag_name(table);
    let text = if has_end {
        (start.role, start.reason, start.is_explained) =
            (None, Some("it looks like the start in an old plan"), true);
        format!(
            "it was ignored as the start in an old plan; confirm that with --column ignore={name}, or \
             use --column release={name}"
        )
    } else {
        format!(
            "it was read as the earliest start, but may be that of an old plan; confirm it with \
             --column release={name}, or use --column ignore={name}"
        )
    };
    account.warn(start.spot(table, None), text);
}

fn instances(
    table: &Table,
    mut layout: Layout,
    label: &str,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<Vec<Instance>> {
    let times = TIMES
        .iter()
        .filter(|(role, _)| !role.is_optional())
        .filter_map(|&(role, _)| layout.column(role))
        .collect();
    let first = layout.columns.first().filter(|column| column.role.is_none());
    let telling =
        Telling { times, name: layout.column(Role::Job).or(first), is_known: &|_| false, has_totals: true };
    let rows = Sorter { table, layout: &layout, options, account }.all_jobs(&telling)?;
    layout.add_unheaded(table, &rows);
    name_jobs_by_first_column(table, &rows, &mut layout, options);
    plant::columns::drop_unreadable(table, &rows, &mut layout, &TIMES, options, account);

    let (layout, mut faults) = (&layout, Faults::new(table));
    let machines = Machines::new(&rows, layout.column(Role::Machine), &mut faults);
    let names = names::job_names(
        table,
        &rows,
        layout.column(Role::Job),
        &|job| machines.of(job),
        &mut faults,
        account,
    );
    let (precedences, id_column) = precedences::read(table, &rows, layout, &names, &mut faults, account);
    let present: Vec<_> =
        TIMES.iter().filter_map(|&(role, meaning)| Some((layout.column(role)?, meaning))).collect();
    let reader = TimeReader { table, rows: &rows, options };
    let mut plant = plant::columns::read(&reader, layout, &mut faults, account);
    let times = reader.read(&present, MAX_TIME, &mut faults, account);
    if let Some(duration) = layout.column(Role::Duration) {
        let is_missing = |&&row: &&usize| table.text(row, duration.index).is_none_or(|text| text == "-");
        let cause = "the job has no duration; if the row is no job, leave it out with --row ignore=NUMBER";
        rows.iter().filter(is_missing).for_each(|&row| faults.at(row, duration, cause));
    }
    let filled = ledger::filled_rows(table, &rows, layout);
    ignored::warn(table, &rows, layout, &filled, &names, account);
    let used_as = |column: &Column| {
        let place = present.iter().position(|(other, _)| other.index == column.index);
        let unit = place.and_then(|place| times.as_ref().ok()?.units[place]);
        column
            .role
            .map(Role::name)
            .or((id_column == Some(column.index)).then_some("id"))
            .map(|role| (role.to_owned(), unit))
    };
    ledger::enter_columns(table, &rows, layout, used_as, account);

    let instances = times.and_then(|times| {
        if !faults.is_empty() || !account.faults.is_empty() {
            return Ok(Vec::new());
        }
        warn_of_no_work(table, layout, &times.columns[0], account);
        let origin = ledger::origin(table, &rows, layout, &filled);
        let context =
            Context { jobs: names.into(), scale: times.scale.clone(), origin, ..Context::labelled(label) };
        let setups = layout.column(Role::Setup).and(times.columns.last());
        plant.setups = setups.into_iter().flatten().map(|setup| setup.unwrap_or(0)).collect();
        plant.start = times.start;
        plant.duration_unit = layout.column(Role::Duration).and_then(|column| stated_unit(column, options));
        warn_of_unused_start(&present, &times, &plant, options, account);
        let orders =
            Orders { rows: &rows, layout, job: &job_maker(&times, &present), precedences, plant, context };
        machines.instances(orders, &mut faults)
    });
    faults.enter(account);
    instances
}

fn job_maker<'a>(times: &'a Times, present: &[(&Column, Meaning)]) -> impl Fn(usize) -> Job + use<'a> {
    let columns = TIMES.map(|(role, _)| {
        let place = present.iter().position(|(column, _)| column.role == Some(role));
        place.map_or(&[][..], |place| &times.columns[place])
    });
    move |job| {
        let [duration, release, delivery, due, deadline, _] = columns.map(|column| *column.get(job)?);
        Job::new(release.or(times.start).unwrap_or(0), duration.unwrap_or(0), delivery.unwrap_or(0))
            .with_due(due)
            .with_deadline(deadline)
    }
}

/// `--start` is the release of jobs that have none, and time 0 for changeovers.
fn warn_of_unused_start(
    present: &[(&Column, Meaning)],
    times: &Times,
    plant: &Plant,
    options: &ReadOptions,
    account: &mut Account,
) {
    let releases = present.iter().zip(&times.columns).find(|((_, meaning), _)| *meaning == Meaning::Release);
    let is_time_zero =
        (plant.has_changeovers() || options.plant.changeovers.is_some()) && options.plant.now.is_none();
    if times.start.is_some()
        && !is_time_zero
        && releases.is_some_and(|(_, times)| times.iter().all(Option::is_some))
    {
        let text = "--start has no effect on the plan, since every job has a release; to begin no job before \
             a time, use --now";
        account.warn(Spot::default(), text);
    }
}

/// Exports often have a column for the time that a job has taken so far.
fn warn_of_no_work(table: &Table, layout: &Layout, durations: &[Option<Time>], account: &mut Account) {
    let Some(column) = layout.column(Role::Duration).filter(|column| !column.is_chosen) else { return };
    if durations.iter().all(|&duration| duration == Some(0)) {
        let is_rival = |other: &&Column| {
            other.role.is_none()
                && other.suggestion.map(|(role, _)| role).or_else(|| roles::resembled(&other.heading))
                    == Some(Role::Duration)
        };
        let rival =
            layout.columns.iter().find(is_rival).map_or("HEADING".into(), |rival| rival.flag_name(table));
        let text = format!(
            "every duration is 0; name another column with --column duration={rival}, or confirm this \
             one with --column duration={}",
            column.flag_name(table)
        );
        account.warn(column.spot(table, None), text);
    }
}

/// If no heading names the jobs, the first column does, provided that its cells are all different.
fn name_jobs_by_first_column(table: &Table, rows: &[usize], layout: &mut Layout, options: &ReadOptions) {
    if layout.column(Role::Job).is_some() || !options.columns.iter().all(|choice| choice.role.is_some()) {
        return;
    }
    let Some(first) =
        layout.columns.first_mut().filter(|column| column.role.is_none() && !column.is_explained)
    else {
        return;
    };
    let cells = || rows.iter().map(|&row| table.text(row, first.index));
    let is_name = |cell: Option<&str>| cell.is_some_and(|text| text.contains(char::is_alphabetic));
    if roles::resembled(&first.heading).is_none()
        && cells().all(is_name)
        && cells().flatten().collect::<Names>().first_duplicate().is_none()
        && ignored::content(table, first, rows) == ignored::Content::Words
        && !ignored::is_headed_as_machines(first)
    {
        first.role = Some(Role::Job);
    }
}
