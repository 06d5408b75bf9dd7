//! Problems and shops with their names, their scale, and the record of how they were read.

use std::borrow::Cow;
use std::sync::Arc;

use noidle::Problem;
use noidle::shop::Shop;
use serde::{Deserialize, Serialize};

use super::names::Names;
use super::scale::Scale;
use crate::error::{Error, Result};
use crate::text::{listed, quoted};

/// Every guess that a reader made, so that a wrong one is noticed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reading {
    /// `(what it was read as, its heading)`.
    pub columns: Vec<(String, String)>,
    pub ignored: Vec<String>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Reading {
    pub fn sentences(&self) -> Vec<String> {
        let read_as = |(role, heading): &(String, String)| match heading.eq_ignore_ascii_case(role) {
            true => heading.clone(),
            false => format!("{} as {role}", quoted(heading)),
        };
        let columns = self.columns.iter().map(read_as).collect::<Vec<_>>().join(", ");
        let ignored = listed(self.ignored.iter().map(|heading| quoted(heading)));
        let lists = [("Columns read", columns), ("Columns ignored", ignored)]
            .into_iter()
            .filter(|(_, list)| !list.is_empty());
        lists
            .map(|(title, list)| format!("{title}: {list}."))
            .chain(self.notes.iter().chain(&self.warnings).cloned())
            .collect()
    }
}

/// What a file says about its jobs besides their times.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Context {
    pub label: String,
    pub jobs: Arc<Names>,
    pub scale: Scale,
    pub reading: Reading,
}

impl Context {
    pub fn labelled(label: &str) -> Self {
        Self { label: label.to_owned(), ..Self::default() }
    }
}

/// A one-machine problem with the names and the times of the file that it came from.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) problem: Problem,
    pub(crate) context: Context,
}

impl Instance {
    /// A problem whose jobs are numbered from 1 and whose times are plain integers.
    pub fn new(label: &str, problem: Problem) -> Self {
        Self { problem, context: Context::labelled(label) }
    }

    /// Its label in the file, or else the file's name.
    pub fn label(&self) -> &str {
        &self.context.label
    }

    /// The jobs, with their times scaled to integers.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The name of the job at this index.
    pub fn job_name(&self, index: usize) -> Cow<'_, str> {
        self.context.jobs.get(index)
    }

    /// What the reader thinks may be a mistake in the file.
    pub fn warnings(&self) -> &[String] {
        &self.context.reading.warnings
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
