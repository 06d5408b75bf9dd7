//! What a tab has entered, and the same options, instance and request from it as the command line would give.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use clap::Parser;
use noidle_io::{Input, Instance, PlantOptions, ReadOptions, Request, Source};
use serde::{Deserialize, Serialize};

use super::store::Store;
use crate::arguments::{Aims, Effort, Reading};
use crate::machine::{Machine, Shelf};
use crate::settings::has_extension;
use crate::streams::Failure;

/// A longer plan is no longer moved about by hand.
const MOST_JOBS: usize = 10_000;
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Form {
    /// The number in the store of each file that has been chosen, by its name.
    pub files: BTreeMap<String, u64>,
    /// The name of the jobs' file.
    pub jobs: Option<String>,
    /// Flags, as in a settings file.
    pub settings: BTreeMap<String, Vec<String>>,
    /// Which of the file's instances is meant.
    pub instance: usize,
    pub order: Option<Vec<String>>,
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub struct Flags {
    #[command(flatten)]
    aims: Aims,
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    machine: Machine,
    #[command(flatten)]
    pub reading: Reading,
}

pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A request that failed halfway leaves nothing half done in what the server shares.
pub fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Form {
    /// Settings for other commands, such as `output`, are passed over.
    pub fn flags(&self) -> Result<Flags, Failure> {
        let command = <Flags as clap::CommandFactory>::command();
        let mut arguments = Vec::new();
        for (name, values) in &self.settings {
            match command.get_arguments().find(|flag| flag.get_long() == Some(name)) {
                Some(flag) if flag.get_action().takes_values() => {
                    arguments.extend(values.iter().map(|value| format!("--{name}={value}")))
                }
                Some(_) if values == &["true"] => arguments.push(format!("--{name}")),
                _ => {}
            }
        }
        Flags::try_parse_from(arguments).map_err(|error| crate::settings::brief(&error).into())
    }

    pub fn source(&self, store: &Mutex<Store>) -> Result<Source, Failure> {
        Uploads(self, store).file(self.jobs.as_deref().ok_or("Choose a file of orders first.")?)
    }

    pub fn options(&self, flags: &Flags, store: &Mutex<Store>) -> Result<ReadOptions, Failure> {
        flags.machine.options(&flags.reading, &mut Uploads(self, store))
    }

    pub fn task(&self, store: &Mutex<Store>) -> Result<(Instance, Request), Failure> {
        let (flags, mut request) = (self.flags()?, Request::default());
        let instances = self.source(store)?.instances(&self.options(&flags, store)?)?;
        let instance = instances.into_iter().nth(self.instance).ok_or("The file has no such machine.")?;
        if instance.problem().job_count() > MOST_JOBS {
            return Err(format!("The page plans up to {MOST_JOBS} jobs; for more, use noidle solve.").into());
        }
        flags.aims.apply(&mut request);
        request.threads = flags.effort.threads().min(Effort::default().threads());
        request.limits = request.limits.time(flags.effort.time_limit.unwrap_or(DEFAULT_TIME_LIMIT));
        Ok((instance, request))
    }
}

/// Names mean uploaded files, or sheets, and never reach the disk.
struct Uploads<'a>(&'a Form, &'a Mutex<Store>);

impl Uploads<'_> {
    fn file(&self, name: &str) -> Result<Source, Failure> {
        let name = base_name(name);
        let bytes = self.0.files.get(name).and_then(|&number| locked(self.1).files.get(number));
        Ok(Source::new(
            name,
            &*bytes.ok_or_else(|| format!("The file {name} is needed: drop it on this page."))?,
        ))
    }

    fn is_file(&self, name: &str) -> bool {
        has_extension(name) || self.0.files.contains_key(name)
    }
}

impl Shelf for Uploads<'_> {
    fn input(&mut self, name: &Path) -> Result<Input, Failure> {
        let name = name.to_string_lossy();
        Ok(if self.is_file(&name) {
            Input::File(Arc::new(self.file(&name)?))
        } else {
            Input::Sheet(name.into())
        })
    }

    fn add_closed(&mut self, text: &str, plant: &mut PlantOptions) -> Result<(), Failure> {
        match !self.is_file(text) && noidle_io::page::is_closed_time(text) {
            true => plant.closed.push(text.to_owned()),
            false => plant.closed_tables.push(self.input(Path::new(text))?),
        }
        Ok(())
    }
}
