//! A planner's flow shop: a row for each job, and a column for each machine in the order of the route.

use std::borrow::Cow;
use std::ops::Range;

use noidle::shop::{MAX_MACHINES, Shop};
use noidle::{MAX_TIME, Time};

use super::conclusion::accounted;
use super::options::{Direction, ReadOptions, RowRole};
use super::records::columns::{Column, Layout};
use super::records::faults::Faults;
use super::records::header::{self, Fit, Subject};
use super::records::ignored::{self, Content, QUANTITY_WORDS, mentions};
use super::records::rows::{Sorter, Telling};
use super::records::times::TimeReader;
use super::records::{ledger, names};
use super::roles::{self, Role, Tier};
use super::table::{CellKind, Table};
use super::values::scaling::Meaning;
use super::wording::words;
use crate::error::{Error, Result};
use crate::memory::ensure_room;
use crate::model::account::Account;
use crate::model::instance::{Context, ShopInstance};
use crate::model::names::Names;
use crate::text::{is_among, key, quoted};

const NAMES: Subject = Subject { roles: &[Role::Job], essential: Role::Job };
const CONSTRAINT_WORDS: &str = "due deadline release ready predecessor predecessors";

/// A sheet could hold a shop if it has a row of numbers, and does so more surely if a heading names the jobs.
pub fn fit(sheet: &Table) -> Option<Fit> {
    let first_row = header::first_data_row(sheet)?;
    let is_wide = sheet.row(first_row).filter(|cell| cell.is_value()).count() >= 2;
    Some(Fit { has_essential: is_wide, roles: 0 })
}

pub fn read(table: &Table, label: &str, options: &ReadOptions, account: Account) -> Result<ShopInstance> {
    let (shop, account) = accounted(account, options, |account| {
        let (table, layout) = arrange(table, options, account)?;
        shop(&table, layout, label, options, account)
    })?;
    let mut shop = shop.ok_or_else(|| Error::new("no column holds a machine's times"))?;
    shop.context.record(account);
    Ok(shop)
}

fn names_jobs(text: &str) -> bool {
    roles::recognise(text, NAMES.roles).is_some()
}

/// The header's rows, if any, and the first row of times.
fn find_rows(table: &Table, options: &ReadOptions) -> Result<(Option<Range<usize>>, usize)> {
    if options.rows.iter().any(|choice| choice.role == RowRole::Header)
        && let Some(header) = header::find(table, NAMES, options)
    {
        return Ok((Some(header.rows.clone()), header.rows.end));
    }
    // A caption such as "Week, 11" is narrower than the header under it.
    let rows = 0..table.row_count().min(header::SEARCHED);
    let is_caption = |row: usize| {
        let is_header = |&below: &usize| {
            table.row(below).len() > table.row(row).len()
                && !table.row(below).skip(1).any(|cell| cell.is_value())
        };
        (row + 1..rows.end.min(row + 6))
            .filter(is_header)
            .any(|below| below + 1 < rows.end && table.row(below + 1).len() > table.row(row).len())
    };
    let is_data = |&row: &usize| {
        table.row(row).skip(1).any(|cell| cell.is_value() && !cell.is_merged()) && !is_caption(row)
    };
    let first_row = rows.clone().find(is_data).ok_or_else(|| Error::new("there are no rows of times"))?;
    // Machines may be headed by numbers.
    let corner = table.row(first_row).next().map_or("", |cell| cell.text);
    if (names_jobs(corner) && corner.len() > 1) || names_machines(corner) {
        return Ok((Some(first_row..first_row + 1), first_row + 1));
    }
    Ok((header::above(table, first_row), first_row))
}

fn names_machines(corner: &str) -> bool {
    is_among(&key(corner), "machine machines station stations stage stages")
}

fn arrange<'a>(
    table: &'a Table,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<(Cow<'a, Table>, Layout)> {
    let (mut table, (mut rows, mut first_row)) = (Cow::Borrowed(table), find_rows(table, options)?);
    let top = rows.as_ref().map_or(first_row, |rows| rows.end - 1);
    let lists_machines = table.row(top).next().is_some_and(|corner| names_machines(corner.text));
    if options.jobs_in.map_or(lists_machines, |direction| direction == Direction::Columns) {
        table = Cow::Owned(ledger::turned(&table, top, account)?);
        let is_headed = !table.row(0).all(|cell| cell.is_value()) || rows.is_some();
        (rows, first_row) = (is_headed.then_some(0..1), is_headed.into());
    }
    ledger::enter_table(&table, account);
    let mut layout = match rows {
        Some(rows) => Layout::headed(&table, rows, NAMES.roles, account),
        None => Layout::unheaded(&table, first_row),
    };
    if let Some(choice) =
        options.columns.iter().find(|choice| !matches!(choice.role, None | Some(Role::Job | Role::Machine)))
    {
        let name = quoted(&choice.column);
        return Err(Error::new(format!(
            "in a shop, --column can only read {name} as the job or a machine, or ignore it"
        )));
    }
    let first = (first_row < table.row_count()).then(|| table.row(first_row).next()).flatten();
    if let Some(first) = first.filter(|first| first.column < layout.columns[0].index) {
        layout.columns.insert(0, Column { role: Some(Role::Job), ..Column::unheaded(&table, first.column) });
    }
    layout.apply_choices(&table, options, true)?;
    // A lone letter further on is likelier to be a machine's name.
    layout
        .columns
        .iter_mut()
        .skip(1)
        .filter(|column| column.heading.len() == 1)
        .for_each(|column| column.suggestion = None);
    layout.assign_roles(&table, NAMES, account);
    let is_index = key(&layout.columns[0].heading) == "unnamed0"
        || (table.is_transposed && !layout.header.is_empty() && lists_machines);
    if layout.column(Role::Job).is_none()
        && !layout.columns[0].is_chosen
        && (is_index || first.is_some_and(|first| !first.is_value()))
    {
        layout.columns[0].role = Some(Role::Job);
    }
    Ok((table, layout))
}

/// Why a column is no machine, and whether that is worth a warning.
fn objection(
    table: &Table,
    column: &Column,
    rows: &[usize],
    has_units: bool,
) -> Option<(&'static str, bool)> {
    let sample = &rows[..rows.len().min(header::SEARCHED)];
    let has_time = |&row: &usize| {
        table.cell(row, column.index).is_some_and(|cell| cell.is_value() || cell.kind == CellKind::Unreadable)
    };
    let heading = words(&column.heading);
    let is_constraint = column.heading.len() > 2
        && (mentions(column, CONSTRAINT_WORDS)
            || roles::recognise(&column.heading, Role::OF_JOBS).is_some_and(|(role, rank)| {
                (role.is_moment() || role == Role::After) && rank.tier == Tier::Sure
            }));
    let has_foreign_unit =
        has_units && column.wording.unknown_remark.is_some() && column.wording.unit.is_none();
    match () {
        () if is_constraint => Some(("a flow shop cannot honour it", true)),
        () if !sample.iter().any(has_time) => Some(("it holds no times", false)),
        () if ignored::content(table, column, sample) == Content::Dates => {
            Some(("it holds dates, which a flow shop cannot honour", true))
        }
        () if column.suggestion.is_some() && column.heading.len() > 1 => Some(("it names the jobs", false)),
        () if heading.iter().any(|word| is_among(word, "total sum summe razem")) => {
            Some(("it is a total", false))
        }
        () if mentions(column, QUANTITY_WORDS) && column.wording.unit.is_none() => {
            Some(("its heading names a quantity, not a machine", column.wording.subject.len() > 1))
        }
        () if has_foreign_unit => Some(("its unit is not one of time", true)),
        () => None,
    }
}

/// The last machine, if it is the sum of the others in every row.
fn total_column(table: &Table, rows: &[usize], machines: &[usize], layout: &Layout) -> Option<usize> {
    let (&last, others) = machines.split_last().filter(|(_, others)| others.len() >= 2 && rows.len() >= 3)?;
    let number = |row: usize, place: usize| table.text(row, layout.columns[place].index)?.parse::<f64>().ok();
    let adds_up = |&row: &usize| {
        let sum: Option<f64> = others.iter().map(|&place| number(row, place)).sum();
        sum.zip(number(row, last)).is_some_and(|(sum, own)| (sum - own).abs() <= 1e-9 * sum)
    };
    (!layout.columns[last].is_chosen && rows.iter().all(adds_up)).then_some(last)
}

/// The places of the machines' columns. Any other that is not the jobs' is given its reason.
fn choose_machines(table: &Table, layout: &mut Layout, account: &mut Account) -> Vec<usize> {
    let is_filled = |&row: &usize| !layout.header.contains(&row) && !header::is_rule(table, row);
    let rows: Vec<usize> =
        (layout.first_row..table.row_count()).filter(is_filled).take(header::SEARCHED).collect();
    let has_units = layout.columns.iter().any(|column| column.wording.unit.is_some());
    let mut machines = Vec::new();
    for (place, column) in layout.columns.iter_mut().enumerate() {
        let is_open = column.role.is_none() && !column.is_chosen;
        match is_open.then(|| objection(table, column, &rows, has_units)) {
            Some(Some((reason, is_doubt))) => {
                column.reason = Some(reason);
                if is_doubt {
                    let name = column.flag_name(table);
                    let text = format!(
                        "it was ignored, since {reason}; confirm that with --column ignore={name}, or \
                         use --column machine={name}"
                    );
                    account.warn(column.spot(table, None), text);
                }
            }
            Some(None) => machines.push(place),
            None => machines.extend((column.role == Some(Role::Machine)).then_some(place)),
        }
    }
    let counts_rows = |place: &&usize| {
        let column = &layout.columns[**place];
        !column.is_chosen
            && rows.len() >= 4
            && rows.iter().zip(1..).all(|(&row, number)| {
                table.text(row, column.index).and_then(|text| text.parse().ok()) == Some(number)
            })
    };
    let doubts = [
        total_column(table, &rows, &machines, layout).map(|place| (place, "is the sum of the others")),
        machines.first().filter(counts_rows).map(|&place| (place, "only counts the rows")),
    ];
    for (place, doubt) in doubts.into_iter().flatten() {
        let (column, name) = (&layout.columns[place], layout.columns[place].flag_name(table));
        let text = format!(
            "it was read as a machine, but {doubt}; confirm that with --column machine={name}, or use \
             --column ignore={name}"
        );
        account.warn(column.spot(table, None), text);
    }
    machines.iter().for_each(|&place| layout.columns[place].role = Some(Role::Machine));
    machines
}

/// `None` if there are faults, or no machines.
fn shop(
    table: &Table,
    mut layout: Layout,
    label: &str,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<Option<ShopInstance>> {
    if table.facts.separator.is_none() {
        // A machine whose heading is missing is still one, if it lies among the others.
        let right = layout.columns.last().map_or(0, |column| column.index + 1);
        layout.add_unheaded_to(table, layout.first_row..table.row_count().min(layout.first_row + 3), right);
    }
    let places = choose_machines(table, &mut layout, account);
    let times = places.iter().map(|&place| &layout.columns[place]).collect();
    let telling = Telling { times, name: layout.column(Role::Job), is_known: &|_| false, has_totals: true };
    let rows = Sorter { table, layout: &layout, options, account }.all_jobs(&telling)?;
    layout.add_unheaded(table, &rows);
    let machines: Vec<_> = layout
        .columns
        .iter()
        .filter(|column| column.role == Some(Role::Machine))
        .map(|column| (column, Meaning::Work))
        .collect();
    if machines.len() > MAX_MACHINES {
        return Err(Error::new(format!("there are more machines than the limit of {}", MAX_MACHINES)));
    }
    ensure_room(rows.len().saturating_mul(machines.len()).saturating_mul(150))?;
    let mut faults = Faults::new(table);
    let names = names::job_names(table, &rows, layout.column(Role::Job), &|_| 0, &mut faults, account);
    let times =
        TimeReader { table, rows: &rows, options }.read(&machines, MAX_TIME / 4, &mut faults, account)?;
    for (&row, &(column, _)) in rows.iter().flat_map(|row| machines.iter().map(move |machine| (row, machine)))
    {
        if table.text(row, column.index).is_none_or(|text| text == "-") {
            faults.at(row, column, "the time is missing; write 0 if the job needs none on this machine");
        }
    }
    faults.enter(account);
    let used_as =
        |column: &Column| match machines.binary_search_by_key(&column.index, |(machine, _)| machine.index) {
            Ok(place) => Some((format!("machine {}", place + 1), times.units[place])),
            Err(_) => column.role.map(|role| (role.name().to_owned(), None)),
        };
    ledger::enter_columns(table, &rows, &layout, used_as, account);
    if machines.is_empty() || !account.faults.is_empty() {
        return Ok(None);
    }
    let job = |job: usize| times.columns.iter().map(|times| times[job].unwrap_or(0)).collect::<Vec<Time>>();
    let shop = Shop::flow((0..rows.len()).map(job)).map_err(Error::new)?;
    let headings = machines.iter().map(|(column, _)| {
        column.heading.split(" (").flat_map(|part| part.split(" （")).next().unwrap_or("")
    });
    let machines: Names = headings.filter(|_| !layout.header.is_empty()).collect();
    let origin = ledger::origin(table, &rows, &layout, &ledger::filled_rows(table, &rows, &layout));
    let context = Context { jobs: names.into(), scale: times.scale, origin, ..Context::labelled(label) };
    Ok(Some(ShopInstance { shop, machines: machines.into(), states_modes: false, context }))
}
