//! A planner's flow shop: a row for each job, and a column for each machine in the order of the route.

use noidle::Time;
use noidle::shop::Shop;

use super::layout::{self, Layout, looks_like_value};
use super::options::ReadOptions;
use super::roles::{self, Role, key};
use super::rows::{job_names, job_rows};
use super::table::Table;
use super::times::read_times;
use super::values::scaling::Meaning;
use crate::error::{Error, Result};
use crate::model::instance::{Context, Reading, ShopInstance};
use crate::model::names::Names;
use crate::text::quoted;

pub fn read(table: &Table, label: &str, options: &ReadOptions, mut reading: Reading) -> Result<ShopInstance> {
    let mut layout = find_layout(table, options)?;
    let rows = job_rows(table, &mut layout, &mut reading)?;
    layout.columns.sort_by_key(|column| column.index);
    let names = job_names(table, &rows, &layout)?;
    let mut machines = Vec::new();
    for column in &layout.columns {
        let is_ignored = options
            .columns
            .iter()
            .any(|choice| choice.role.is_none() && layout::is_chosen(column, &choice.column));
        let has_times = rows.iter().any(|&row| table.text(row, column.index).is_some_and(looks_like_value));
        let is_constraint = column.heading.len() > 2
            && matches!(
                roles::recognise(&column.heading),
                Some((Role::Release | Role::Due | Role::Deadline | Role::After, 0))
            );
        if column.role == Some(Role::Job) {
            reading.columns.push(("job".into(), column.heading.clone()));
        } else if has_times
            && !is_ignored
            && !is_constraint
            && !["total", "sum"].contains(&key(&column.heading).as_str())
        {
            machines.push((column, Meaning::Length));
            reading.columns.push((format!("machine {}", machines.len()), column.heading.clone()));
        } else {
            reading.ignored.push(column.heading.clone());
            if is_constraint && !is_ignored {
                reading.warnings.push(format!(
                    "A flow shop cannot honour column {}, so it was ignored.",
                    quoted(&column.heading)
                ));
            }
        }
    }
    if machines.is_empty() {
        return Err(Error::new("no column holds a machine's times"));
    }
    let times = read_times(table, &rows, &machines, options, &mut reading)?;
    let job = |job: usize| -> Result<Vec<Time>> {
        let cause = "the time is missing; write 0 if the job needs none on this machine";
        let columns = times.columns.iter().zip(&machines);
        columns
            .map(|(times, (column, _))| {
                times[job].ok_or_else(|| table.error(rows[job], column.index, &column.heading, cause))
            })
            .collect()
    };
    let shop = Shop::flow((0..rows.len()).map(job).collect::<Result<Vec<_>>>()?).map_err(Error::new)?;
    let headings = machines.iter().map(|(column, _)| column.heading.split(" (").next().unwrap_or(""));
    let machines: Names = headings.filter(|_| layout.header.is_some()).collect();
    let context = Context { label: label.to_owned(), jobs: names.into(), scale: times.scale, reading };
    Ok(ShopInstance { shop, machines: machines.into(), states_modes: false, context })
}

fn find_layout(table: &Table, options: &ReadOptions) -> Result<Layout> {
    let mut first_row =
        layout::first_data_row(table).ok_or_else(|| Error::new("there are no rows of times"))?;
    let names_jobs = |text: &str| matches!(roles::recognise(text), Some((Role::Job, _)));
    // Machines may be headed by numbers.
    if table.row(first_row).next().is_some_and(|cell| names_jobs(cell.text) && cell.text.len() > 1) {
        first_row += 1;
    }
    let header = first_row.checked_sub(1).filter(|&row| table.row(row).len() >= 2);
    let mut layout = match header {
        Some(header) => layout::headed(table, header),
        None => Layout {
            header,
            first_row,
            columns: table.row(first_row).map(|cell| layout::unnamed(table, cell.column)).collect(),
        },
    };
    if let Some(choice) =
        options.columns.iter().find(|choice| choice.role.is_some_and(|role| role != Role::Job))
    {
        return Err(Error::new(format!(
            "in a shop, --column can only name the job or ignore {}",
            quoted(&choice.column)
        )));
    }
    layout::apply_choices(table, &mut layout, options)?;
    let first = (layout.first_row..table.row_count()).next().and_then(|row| table.row(row).next());
    if let Some(first) = first.filter(|first| first.column < layout.columns[0].index) {
        layout
            .columns
            .insert(0, layout::Column { role: Some(Role::Job), ..layout::unnamed(table, first.column) });
    }
    if layout.column(Role::Job).is_none() {
        let headed = layout.columns.iter().position(|column| {
            names_jobs(&column.heading) && (column.heading.len() > 1 || column.index == 0)
        });
        if let Some(place) = headed.or(first.filter(|first| !looks_like_value(first.text)).map(|_| 0)) {
            layout.columns[place].role = Some(Role::Job);
        }
    }
    Ok(layout)
}
