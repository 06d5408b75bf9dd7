//! Problems and shops with their names, their scale, and the record of how they were read.

use std::borrow::Cow;
use std::sync::Arc;

use noidle::plan::Book;
use noidle::shop::Shop;
use noidle::{Mode, Problem, Time};
use serde::{Deserialize, Serialize};

use super::account::{Account, Reading, Remark, Spot};
use super::datum::Datum;
use super::names::Names;
use super::origin::Origin;
use super::plant::Plant;
use super::scale::Scale;
use super::unit::Unit;
use crate::error::{Error, Result};
use crate::text::quoted;

/// What a file says about its jobs besides their times.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Context {
    pub label: String,
    pub jobs: Arc<Names>,
    pub scale: Scale,
    pub reading: Arc<Reading>,
    #[serde(default)]
    pub origin: Origin,
    /// Whether the label names one of a file's several machines.
    #[serde(default)]
    pub is_machine: bool,
    #[serde(skip)]
    pub account: Arc<Account>,
}

impl Context {
    pub fn labelled(label: &str) -> Self {
        Self { label: label.to_owned(), ..Self::default() }
    }

    pub fn record(&mut self, account: Account) {
        (self.reading, self.account) = (account.reading().into(), account.into());
    }

    /// Adds what was settled or doubted about another file, or with no `place` about a flag.
    pub fn add_remarks(&mut self, place: &str, mut other: Account) {
        if other.notes.is_empty() && other.warnings.is_empty() {
            return;
        }
        for Remark { spot, .. } in other.warnings.iter_mut().filter(|_| !place.is_empty()) {
            *spot = Spot::named(format!(
                "in {place}{}{}",
                if spot.words.is_empty() { "" } else { ", " },
                spot.words
            ));
        }
        let (reading, account) = (Arc::make_mut(&mut self.reading), Arc::make_mut(&mut self.account));
        reading.notes.extend_from_slice(&other.notes);
        reading.warnings.extend(other.warnings.iter().map(Remark::sentence));
        account.notes.append(&mut other.notes);
        account.warnings.append(&mut other.warnings);
    }

    /// Records that a column which was ignored is read after all.
    pub fn adopt_column(&mut self, role: &str, heading: &str) {
        let (reading, account) = (Arc::make_mut(&mut self.reading), Arc::make_mut(&mut self.account));
        reading.ignored.retain(|ignored| ignored != heading);
        reading.columns.push((role.to_owned(), heading.to_owned()));
        account
            .columns
            .iter_mut()
            .filter(|column| column.heading == heading)
            .for_each(|column| column.role = Ok(role.to_owned()));
    }

    pub fn restate_unit(&mut self, old: Unit, new: Unit) {
        let notes = Arc::make_mut(&mut self.reading)
            .notes
            .iter_mut()
            .chain(&mut Arc::make_mut(&mut self.account).notes);
        notes.filter(|note| **note == old.note()).for_each(|note| *note = new.note());
    }
}

/// A one-machine problem with the names and the times of the file that it came from.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) problem: Problem,
    pub(crate) plant: Arc<Plant>,
    pub(crate) context: Context,
}

impl Instance {
    /// A problem whose jobs are numbered from 1 and whose times are plain integers.
    pub fn new(label: &str, problem: Problem) -> Self {
        Self { problem, plant: Arc::default(), context: Context::labelled(label) }
    }

    /// As [`Instance::new`], with the book's weights, changeovers and closed times.
    pub fn from_book(label: &str, book: &Book) -> Self {
        Self { plant: Plant::of_book(book).into(), ..Self::new(label, book.problem().clone()) }
    }

    /// Its label in the file, or else the file's name.
    pub fn label(&self) -> &str {
        &self.context.label
    }

    /// The jobs, with their times scaled to integers.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// A job's family, own set-up, weight and own rule at closing, each empty if the jobs have none.
    pub fn traits(&self, job: usize) -> [Datum<'_>; 4] {
        let plant = &self.plant;
        let family =
            plant.families.as_ref().map(|families| families.name_of(job)).filter(|name| !name.is_empty());
        let weight = plant.weights.as_ref().and_then(|weights| {
            Some(
                Scale { decimals: weights.decimals, ..Scale::default() }
                    .datum(weights.values.as_ref().ok()?[job]),
            )
        });
        let rule = plant.own_rules.get(job).copied().flatten().map(|rule| rule.name());
        let [family, rule] = [family, rule].map(|text| text.map(|text| Datum::Text(text.into())));
        [family, plant.setups.get(job).map(|&setup| self.number(setup)), weight, rule]
            .map(|datum| datum.unwrap_or(Datum::Empty))
    }

    /// The name of the job at this index.
    pub fn job_name(&self, index: usize) -> Cow<'_, str> {
        self.context.jobs.get(index)
    }

    /// What the reader thinks may be a mistake in the file.
    pub fn warnings(&self) -> &[String] {
        &self.context.reading.warnings
    }

    /// Every `(earlier, later)` pair.
    pub(crate) fn precedences(&self) -> impl Iterator<Item = (usize, usize)> {
        let problem = &self.problem;
        (0..problem.job_count())
            .flat_map(|later| problem.predecessors(later).map(move |earlier| (earlier, later)))
    }

    /// Jackson's preemptive bound, in the file's own unit.
    pub fn preemptive_bound(&self, mode: Mode) -> Datum<'static> {
        self.number(noidle::preemptive_bound(&self.problem, mode))
    }

    /// A release, due date or deadline on the solver's integer scale, as the file gave it.
    pub fn moment(&self, time: Time) -> Datum<'static> {
        self.context.scale.moment_datum(time)
    }

    /// A length, an objective or a bound on the solver's integer scale, in the file's own unit.
    pub fn number(&self, time: Time) -> Datum<'static> {
        self.context.scale.datum(time)
    }
}

/// A shop with the names and the times of the file that it came from.
#[derive(Clone, Debug)]
pub struct ShopInstance {
    pub(crate) shop: Shop,
    pub(crate) machines: Arc<Names>,
    /// Whether the file says which machines may not idle.
    pub(crate) states_modes: bool,
    pub(crate) context: Context,
}

impl ShopInstance {
    /// A shop whose jobs and machines are numbered from 1 and whose times are plain integers.
    pub fn new(label: &str, shop: Shop) -> Self {
        Self { shop, machines: Arc::default(), states_modes: false, context: Context::labelled(label) }
    }

    /// Its label in the file, or else the file's name.
    pub fn label(&self) -> &str {
        &self.context.label
    }

    /// The shop, with its times scaled to integers.
    pub fn shop(&self) -> &Shop {
        &self.shop
    }

    /// What the reader thinks may be a mistake in the file.
    pub fn warnings(&self) -> &[String] {
        &self.context.reading.warnings
    }

    /// A makespan or a bound on the solver's integer scale, in the file's own unit.
    pub fn number(&self, time: Time) -> Datum<'static> {
        self.context.scale.datum(time)
    }

    /// Sets the machines that may not idle: `all`, `none`, or names or numbers from 1 with commas between.
    /// With no choice, the file decides, or else `default`.
    pub fn with_no_idle(mut self, choice: Option<&str>, default: &str) -> Result<Self> {
        let count = self.shop.modes().len();
        let machines: Vec<usize> = match choice.or((!self.states_modes).then_some(default)).map(str::trim) {
            None => return Ok(self),
            Some("all") => (0..count).collect(),
            Some("none" | "") => Vec::new(),
            Some(list) => {
                let numbers = Names::default();
                let (by_name, by_number) = (self.machines.index(count), numbers.index(count));
                let find = |name: &str| {
                    let cause =
                        || format!("--no-idle names {}, but the machines are 1 to {count}", quoted(name));
                    by_name(name).or_else(|| by_number(name)).ok_or_else(|| Error::at(self.label(), cause()))
                };
                list.split(',').map(str::trim).map(find).collect::<Result<_>>()?
            }
        };
        self.shop = self.shop.with_no_idle(machines).map_err(Error::new)?;
        Ok(self)
    }
}
