//! `read`: how a file was understood, without solving it.

use std::sync::Arc;

use noidle::{Job, Time};

use super::content::{Content, Verdict};
use super::field::Field;
use super::sheet::{Data, Measure, Sheet};
use crate::model::account::{Account, Remark};
use crate::model::instance::{Context, Instance, ShopInstance};
use crate::text::{counted, quoted, shortened};

pub fn of_instance(instance: &Instance, most: usize) -> Content {
    let (problem, context) = (&instance.problem, &instance.context);
    let shown = 0..problem.job_count().min(most);
    let times = |measure, time: fn(Job) -> Time| {
        Data::Times(measure, shown.clone().map(|job| time(problem.job(job))).collect())
    };
    let optional = |is_present: bool, time: fn(Job) -> Option<Time>| {
        Data::OptionalTimes(
            Measure::Moment,
            shown.clone().filter(|_| is_present).map(|job| time(problem.job(job))).collect(),
        )
    };
    let after = |job: usize| {
        problem.predecessors(job).map(|earlier| instance.job_name(earlier)).collect::<Vec<_>>().join("; ")
    };
    let columns = [
        ("job", Data::Names(context.jobs.clone(), shown.clone().map(|job| job as u32).collect())),
        ("release", times(Measure::Moment, |job| job.release)),
        ("duration", times(Measure::Length, |job| job.duration)),
        ("delivery", times(Measure::Length, |job| job.delivery)),
        ("due", optional(problem.has_due_dates(), |job| job.due)),
        ("deadline", optional(problem.has_deadlines(), |job| job.deadline)),
    ];
    let plant = &instance.plant;
    let family = plant
        .families
        .as_ref()
        .map(|families| ("family", Data::texts(shown.clone().map(|job| families.name_of(job)))));
    let setup = (!plant.setups.is_empty())
        .then(|| ("setup", Data::Times(Measure::Length, plant.setups[shown.clone()].to_vec())));
    let after = problem.has_precedences().then(|| ("after", Data::texts(shown.clone().map(after))));
    content(
        context,
        Some((problem.job_count(), shown.len())),
        Sheet::new(shown.len(), columns.into_iter().chain(after).chain(family).chain(setup)),
    )
}

pub fn of_shop(instance: &ShopInstance, most: usize) -> Content {
    let shown = instance.shop.job_count().min(most);
    let steps = |job: usize| {
        instance
            .shop
            .route(job)
            .zip(1..)
            .flat_map(move |(choices, step)| choices.iter().map(move |&choice| (job, step, choice)))
    };
    let rows: Vec<(usize, Time, (usize, Time))> = (0..shown).flat_map(steps).collect();
    let columns = [
        ("job", Data::Names(instance.context.jobs.clone(), rows.iter().map(|row| row.0 as u32).collect())),
        ("operation", Data::Times(Measure::Count, rows.iter().map(|row| row.1).collect())),
        ("machine", Data::Names(instance.machines.clone(), rows.iter().map(|row| row.2.0 as u32).collect())),
        ("duration", Data::Times(Measure::Length, rows.iter().map(|row| row.2.1).collect())),
    ];
    content(&instance.context, Some((instance.shop.job_count(), shown)), Sheet::new(rows.len(), columns))
}

pub fn of_refusal(label: &str, account: &Arc<Account>) -> Content {
    content(&Context { account: account.clone(), ..Context::labelled(label) }, None, Sheet::default())
}

/// `jobs` is how many there are and how many are shown, unless the file was refused.
fn content(context: &Context, jobs: Option<(usize, usize)>, sheet: Sheet) -> Content {
    let account = &context.account;
    let sheet_name =
        account.sheets.iter().find(|(_, reason)| reason.is_none()).map(|(name, _)| name.as_str());
    let from = sheet_name.map_or(String::new(), |name| format!(" from sheet {}", quoted(name)));
    let in_columns = |is_used: bool| -> usize {
        account
            .columns
            .iter()
            .filter(|column| column.role.is_ok() == is_used)
            .map(|column| column.cells)
            .sum()
    };
    let used = account.cells.headings + in_columns(true);
    let in_rows: usize = account.set_aside.iter().map(|row| row.cells).sum();
    let set_aside = in_columns(false) + in_rows + account.cells.titles + account.cells.on_other_sheets;
    let doubts = match account.warnings.len() {
        0 => "nothing is in doubt".into(),
        count => format!("see the {}", counted(count, "warning")),
    };
    let headline = match jobs {
        Some((count, _)) => format!("Read {}{from}; {doubts}.", counted(count, "job")),
        None => format!("The jobs cannot be read{from}. This is how far they were understood."),
    };
    let tally = format!(
        "Of {}, {used} are used and {set_aside} set aside.",
        counted(account.cells.filled, "filled cell")
    );
    let mut fields = account_fields(account, sheet_name);
    let cells = [("filled", account.cells.filled), ("used", used), ("set_aside", set_aside)];
    fields.extend([
        ("cells", Field::object(cells.map(|(name, count)| (name, Field::count(count))))),
        ("job_count", jobs.map(|(count, _)| Field::count(count)).into()),
        ("jobs", Field::rows(0..sheet.rows, sheet.columns.iter().map(|column| column.name.as_str()))),
    ]);
    let verdict = if jobs.is_some() { Verdict::Produced } else { Verdict::Rejected };
    let mut content = Content::new(context, verdict, vec![headline, tally], sheet).with_fields(fields);
    content.asides = asides(account);
    content.sheet_title = jobs.map_or(String::new(), |(count, shown)| {
        if shown < count {
            format!("The first {}, as understood", counted(shown, "job"))
        } else {
            "The jobs, as understood".into()
        }
    });
    // The table of columns says all that the usual closing lines would.
    let reading = Arc::make_mut(&mut content.context.reading);
    (reading.columns, reading.ignored) = Default::default();
    content
}

fn account_fields(account: &Account, sheet_name: Option<&str>) -> Vec<(&'static str, Field)> {
    let sheets = account.sheets.iter().map(|(name, reason)| {
        Field::object([("name", name.as_str().into()), ("reason", reason.as_deref().into())])
    });
    let columns = account.columns.iter().map(|column| {
        Field::object([
            ("number", Field::count(column.number)),
            ("heading", column.heading.as_str().into()),
            ("role", column.role.as_deref().ok().into()),
            ("unit", column.unit.into()),
            ("reason", column.role.as_ref().err().map(String::as_str).into()),
            ("cells", Field::count(column.cells)),
        ])
    });
    let rows = account.set_aside.iter().map(|row| {
        Field::object([
            ("number", Field::count(row.number)),
            ("reason", row.reason.into()),
            ("text", row.text.as_str().into()),
            ("cells", Field::count(row.cells)),
        ])
    });
    let remark = |remark: &Remark| {
        let [row, column] =
            [remark.spot.row, remark.spot.column].map(|number| number.map(Field::count).into());
        Field::object([("row", row), ("column", column), ("text", remark.sentence().as_str().into())])
    };
    vec![
        ("sheet", sheet_name.into()),
        ("sheets", Field::List(sheets.collect())),
        ("jobs_in", if account.is_transposed { "columns" } else { "rows" }.into()),
        ("header", Field::List(account.header_rows.iter().map(|&row| Field::count(row)).collect())),
        ("column_roles", Field::List(columns.collect())),
        ("rows_set_aside", Field::List(rows.collect())),
        ("warnings", Field::List(account.warnings.iter().map(remark).collect())),
        ("errors", Field::List(account.faults.iter().map(remark).collect())),
    ]
}

fn asides(account: &Account) -> Vec<(String, Sheet)> {
    let (row, column) =
        if account.is_transposed { ("column", account.row_word) } else { (account.row_word, "column") };
    let numbers = |numbers: Vec<usize>| {
        Data::Times(Measure::Count, numbers.into_iter().map(|number| number as Time).collect())
    };
    let (columns, rows) = (&account.columns, &account.set_aside);
    let others: Vec<_> =
        account.sheets.iter().filter_map(|(name, reason)| Some((name, reason.as_ref()?))).collect();
    let read_as = columns
        .iter()
        .map(|column| column.role.clone().unwrap_or_else(|reason| format!("ignored: {reason}")));
    let sheets = [
        ("sheet", Data::texts(others.iter().map(|other| other.0))),
        ("why", Data::texts(others.iter().map(|other| other.1))),
    ];
    let of_columns = [
        (column, numbers(columns.iter().map(|column| column.number).collect())),
        ("heading", Data::texts(columns.iter().map(|column| shortened(&column.heading, 32)))),
        ("unit", Data::texts(columns.iter().map(|column| column.unit.unwrap_or("")))),
        ("read as", Data::texts(read_as)),
    ];
    let of_rows = [
        (row, numbers(rows.iter().map(|row| row.number).collect())),
        ("why", Data::texts(rows.iter().map(|row| row.reason))),
        ("it holds", Data::texts(rows.iter().map(|row| shortened(&row.text.replace("  ", " | "), 56)))),
    ];
    let all = [
        ("Sheets not read".into(), Sheet::new(others.len(), sheets)),
        (format!("Each {column}"), Sheet::new(columns.len(), of_columns)),
        ("Set aside".into(), Sheet::new(rows.len(), of_rows)),
    ];
    all.into_iter().filter(|(_, sheet)| sheet.rows > 0).collect()
}
