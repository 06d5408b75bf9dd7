//! Reads plans, as noidle wrote them or as someone edited them, onto their instances' scales.
//!
//! A file is parsed once, and its rows are filed under the instances that they are for.

use std::collections::HashMap;
use std::ops::Range;

use super::conclusion::accounted;
use super::content::Content;
use super::formats::delimited;
use super::formats::json::Search;
use super::options::ReadOptions;
use super::records::columns::{Column, Layout};
use super::records::faults::Faults;
use super::records::header::{self, PLANS};
use super::records::rows::{Sorter, Telling};
use super::records::times::TimeReader;
use super::records::{dates, ledger};
use super::rescale::{on_scale, refine};
use super::roles::{self, Role};
use super::source::Source;
use super::table::Table;
use super::values::decimal::Decimal;
use super::values::parser::Value;
use super::values::scaling::{Meaning, moment_in};
use crate::error::{Error, Result};
use crate::model::account::Account;
use crate::model::instance::Instance;
use crate::model::names::Finder;
use crate::model::plan::{Entry, Plan, is_plan_name};
use crate::text::quoted;

/// The tables of a file of plans. `wanted` names one of those that `compare` writes; by default the first is
/// taken.
pub fn tables(source: &Source, wanted: Option<&str>, options: &ReadOptions) -> Result<Vec<Table>> {
    let is_heading = |name: &str| roles::recognise(name, Role::OF_PLANS).is_some();
    let search = Search { keys: &[wanted.unwrap_or("no_idle"), "schedule"], is_heading: &is_heading };
    match source.content(options, search, &mut Account::default())? {
        Content::Sheets(tables) | Content::Json(tables) => Ok(tables),
        Content::Text(text) if is_printed(&text) => Ok(vec![delimited::spaced(&text)?]),
        Content::Text(text) => {
            let fit = |table: &Table| header::find(table, PLANS, options).map(|header| header.fit);
            Ok(vec![delimited::read(&text, &delimited::sample(&text, fit))?])
        }
    }
}

/// Whether it is a plan as a terminal shows it, whose opening sentences could pass for headings.
fn is_printed(text: &str) -> bool {
    text.lines().take(header::SEARCHED).any(|line| {
        let mut cells = line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).skip_while(|cell| *cell == "plan");
        cells.next() == Some("job") && cells.any(|cell| cell == "start")
    })
}

/// The rows of one plan, under their header.
#[derive(Clone)]
struct Part {
    table: usize,
    header: Range<usize>,
    rows: Vec<usize>,
}

pub struct Plans<'a> {
    tables: &'a [Table],
    options: &'a ReadOptions,
    parts: Vec<Part>,
    by_label: HashMap<String, usize>,
}

impl<'a> Plans<'a> {
    /// With `by_machine`, a column headed "Machine" says whose plan a row is in.
    pub fn new(
        tables: &'a [Table],
        wanted: Option<&str>,
        by_machine: bool,
        options: &'a ReadOptions,
    ) -> Result<Self> {
        let mut plans = Self { tables, options, parts: Vec::new(), by_label: HashMap::new() };
        let visible_first = [false, true].into_iter().flat_map(|is_hidden| {
            (0..tables.len()).filter(move |&index| tables[index].facts.is_hidden == is_hidden)
        });
        for index in visible_first {
            let header = header::find(&tables[index], PLANS, options)
                .filter(|header| header.fit.has_essential && !header.is_vertical);
            if let Some(header) = header.filter(|_| plans.parts.is_empty() || !tables[index].facts.is_hidden)
            {
                plans.add(index, header.rows, wanted, by_machine);
            }
        }
        if plans.parts.is_empty() {
            return Err(Error::new("there is no plan here: it needs the columns job and start"));
        }
        Ok(plans)
    }

    fn add(&mut self, index: usize, header: Range<usize>, wanted: Option<&str>, by_machine: bool) {
        let table = &self.tables[index];
        let mut layout = Layout::headed(table, header.clone(), Role::OF_PLANS, &mut Account::default());
        layout.assign_roles(table, PLANS, &mut Account::default());
        let is_used = |column: &&Column| by_machine || !layout.is_guess(column.role.unwrap_or(Role::Job));
        let value = |row: usize, role: Role| table.text(row, layout.column(role).filter(is_used)?.index);
        let rows = header.end..table.row_count();
        let names =
            || rows.clone().filter_map(|row| value(row, Role::Plan)).filter(|name| is_plan_name(name));
        let ours = names().find(|&name| Some(name) == wanted).or_else(|| names().next());
        let is_ours =
            |&row: &usize| ours.is_none() || value(row, Role::Plan).is_none_or(|name| Some(name) == ours);
        if table.is_spaced() {
            return self.add_printed(index, header.start, is_ours);
        }
        let (first, mut current) = (self.parts.len(), self.parts.len());
        self.parts.push(Part { table: index, header: header.clone(), rows: Vec::new() });
        let mut own: HashMap<&str, usize> = HashMap::new();
        for row in rows.filter(is_ours) {
            if let Some(label) = value(row, Role::Instance) {
                let next = first + own.len();
                current = *own.entry(label).or_insert(next);
                self.parts.resize(
                    self.parts.len().max(current + 1),
                    Part { table: index, header: header.clone(), rows: Vec::new() },
                );
                // CSV puts an apostrophe before a label like a formula.
                self.label([label, label.trim_start_matches('\'')], current);
            }
            self.parts[current].rows.push(row);
        }
        self.label(table.facts.name.as_deref(), first);
    }

    /// As a terminal shows plans: each is a paragraph that begins with its label, a table, and then a chart.
    fn add_printed(&mut self, index: usize, first: usize, is_ours: impl Fn(&usize) -> bool) {
        let table = &self.tables[index];
        let lead = |row: usize| table.row(row).take(3).map(|cell| cell.text);
        for header in (first..table.row_count()).filter(|&row| lead(row).eq(lead(first))) {
            let rows = (header + 1..table.row_count())
                .take_while(|&row| !table.follows_gap(row) && !lead(row).eq(lead(first)));
            let opening = (0..header).rfind(|&row| row == 0 || table.follows_gap(row));
            let line = opening.and_then(|row| lead(row).next()).unwrap_or("");
            self.label(line.match_indices(':').map(|(end, _)| &line[..end]), self.parts.len());
            self.parts.push(Part {
                table: index,
                header: header..header + 1,
                rows: rows.filter(&is_ours).collect(),
            });
        }
    }

    fn label<'t>(&mut self, labels: impl IntoIterator<Item = &'t str>, part: usize) {
        for label in labels {
            if !self.by_label.contains_key(label) {
                self.by_label.insert(label.to_owned(), part);
            }
        }
    }

    /// The plan with the instance's label, or else the only one.
    fn part_of(&self, instance: &Instance) -> Result<&Part> {
        let part = self.by_label.get(instance.label()).copied().or((self.parts.len() == 1).then_some(0));
        let missing =
            || Error::new(format!("there are several plans, and none is for {}", quoted(instance.label())));
        Ok(&self.parts[part.ok_or_else(missing)?])
    }

    /// A machine that had no plan has an empty one.
    pub fn old_plan_of(&self, instance: &mut Instance, account: &mut Account) -> Result<Plan> {
        match self.part_of(instance) {
            Err(_) if instance.context.is_machine => {
                self.read(&Part { rows: Vec::new(), ..self.parts[0].clone() }, instance, account)
            }
            part => self.read(part?, instance, account),
        }
    }

    /// The plan, and the instance with as many decimals as it has and with what was doubtful in it.
    pub fn for_instance(&self, instance: &Instance) -> Result<(Plan, Instance)> {
        let (part, mut instance) = (self.part_of(instance)?, instance.clone());
        let (plan, mut account) =
            accounted(Account::default(), self.options, |account| self.read(part, &mut instance, account))?;
        account.notes.clear();
        instance.context.add_remarks("the plan", account);
        Ok((plan, instance))
    }

    fn read(&self, part: &Part, instance: &mut Instance, account: &mut Account) -> Result<Plan> {
        let (table, options, scale) =
            (&self.tables[part.table], self.options, &instance.context.scale.clone());
        if let Some(&row) = part.rows.iter().find(|&&row| table.text(row, 0) == Some("⋮")) {
            let cause =
                "a plan that was shortened for the screen cannot be checked; print it with --all-rows";
            return Err(Error::at(table.row_place(row), cause));
        }
        let names = instance.context.jobs.clone();
        let finder = Finder::new(&names, instance.problem.job_count());
        let is_known = |name: &str| finder.find(name).is_some();
        let mut layout = Layout::headed(table, part.header.clone(), Role::OF_PLANS, account);
        layout.assign_roles(table, PLANS, account);
        choose_job_column(table, &part.rows, &mut layout, instance, &is_known);
        let job = layout
            .column(Role::Job)
            .ok_or_else(|| Error::new("there is no plan here: it needs the columns job and start"))?;
        let columns: Vec<&Column> = [Role::Start, Role::End, Role::Delivered]
            .into_iter()
            .filter_map(|role| layout.column(role))
            .collect();
        let telling =
            Telling { times: columns.clone(), name: Some(job), is_known: &is_known, has_totals: true };
        let rows =
            Sorter { table, layout: &layout, options, account }.jobs(part.rows.iter().copied(), &telling);
        let used_as = |column: &Column| column.role.map(|role| (role.name().to_owned(), None));
        ledger::enter_columns(table, &rows, &layout, used_as, account);

        let (reader, mut faults) = (TimeReader { table, rows: &rows, options }, Faults::new(table));
        // Only commas can be decimal marks that noidle did not write.
        let mut doubts = Account::default();
        let mut parser = reader.parser(&columns, &mut doubts)?;
        if parser.guess.as_ref().is_some_and(|(number, _)| number.contains(',')) {
            account.warnings.append(&mut doubts.warnings);
        }
        parser.follow(scale);
        let mut amounts: [Vec<Option<Decimal>>; 3] = Default::default();
        for &column in &columns {
            let mut series = reader.series(column, Meaning::Release, &parser, &mut faults);
            if scale.is_clock() {
                dates::convert_any(&mut series, &parser);
            }
            let each = |(value, &row): (Option<Value>, _)| {
                moment_in(value?, column.wording.unit, scale)
                    .inspect_err(|cause| faults.of_text(row, column, cause))
                    .ok()
            };
            let place = column.role.map_or(0, |role| role as usize - Role::Start as usize);
            amounts[place] = series.values.into_iter().zip(&rows).map(each).collect();
        }
        refine(instance, amounts.iter().flatten().flatten().copied(), true, account)?;
        let mut entries = Vec::with_capacity(rows.len());
        for (index, &row) in rows.iter().enumerate() {
            let time = |place: usize| {
                amounts[place]
                    .get(index)
                    .copied()
                    .flatten()
                    .map(|amount| on_scale(amount, true, &instance.context.scale))
                    .transpose()
            };
            let times = time(0).and_then(|start| Ok((start, time(1)?, time(2)?)));
            let (start, end, delivered) = times.map_err(|error| error.within(table.row_place(row)))?;
            let name = faults.required_text(row, job, "the job is missing").to_owned();
            if table.text(row, columns[0].index).is_none_or(|text| text == "-") {
                faults.at(row, columns[0], "the start is missing");
            }
            entries.extend(start.map(|start| Entry {
                name,
                place: table.row_place(row),
                start,
                end,
                delivered,
            }));
        }
        faults.enter(account);
        Ok(Plan { entries, claim: table.facts.claim.clone() })
    }
}

/// The surest heading stands unless its column names no job at all, so that a slip in it cannot hand the role
/// to a column of row numbers. The heading of the jobs' own file is as sure as any.
fn choose_job_column(
    table: &Table,
    rows: &[usize],
    layout: &mut Layout,
    instance: &Instance,
    is_known: &dyn Fn(&str) -> bool,
) {
    let own =
        instance.context.reading.columns.iter().find(|(role, _)| role == "job").map(|(_, heading)| heading);
    let mut candidates: Vec<usize> = (0..layout.columns.len())
        .filter(|&place| layout.columns[place].role.is_none_or(|role| role == Role::Job))
        .collect();
    let rank =
        |column: &Column| column.suggestion.filter(|&(role, _)| role == Role::Job).map(|(_, rank)| rank);
    candidates.sort_by_key(|&place| {
        let column = &layout.columns[place];
        (column.heading != "job", Some(&column.heading) != own, rank(column).is_none(), rank(column))
    });
    let texts = |place: usize| {
        let index = layout.columns[place].index;
        rows.iter().filter_map(move |&row| table.text(row, index))
    };
    let is_headed_so =
        |place: usize| rank(&layout.columns[place]).is_some() || Some(&layout.columns[place].heading) == own;
    let first = candidates.first().copied().filter(|&place| is_headed_so(place));
    // Where jobs are numbered, any column of small numbers would seem to name them.
    let names_some = |&place: &usize| {
        texts(place).any(|text| is_known(text) && (Some(place) == first || text.parse::<u16>().is_err()))
    };
    let chosen = candidates.iter().copied().take(header::SEARCHED).find(names_some).or(first);
    for &place in &candidates {
        layout.columns[place].role = (Some(place) == chosen).then_some(Role::Job);
    }
}
