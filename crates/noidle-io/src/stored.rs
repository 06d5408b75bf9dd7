//! Instances and reports as text that a later release can read: what Python's pickles hold.

use std::sync::Arc;

use noidle::{Job, Problem, Time};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::model::instance::{Context, Instance};
use crate::model::plant::Plant;
use crate::report::content::Report;

/// Raise it, and keep a reader for the old form, if a stored type changes other than by an optional field.
const VERSION: u32 = 1;

/// Release, duration, delivery, due date and deadline.
type StoredJob = (Time, Time, Time, Option<Time>, Option<Time>);

#[derive(Serialize, Deserialize)]
struct StoredInstance {
    jobs: Vec<StoredJob>,
    precedences: Vec<(usize, usize)>,
    #[serde(default)]
    plant: Arc<Plant>,
    context: Context,
}

fn store(content: &impl Serialize) -> Result<String> {
    serde_json::to_string(&(VERSION, content)).map_err(Error::new)
}

fn restore<T: DeserializeOwned>(text: &str) -> Result<T> {
    let damaged = |error| Error::new(format!("the stored data is damaged: {error}"));
    match serde_json::from_str::<(u32, &serde_json::value::RawValue)>(text).map_err(damaged)? {
        (VERSION, content) => serde_json::from_str(content.get()).map_err(damaged),
        (version, _) => {
            Err(Error::new(format!("the stored data has version {version}, which needs a newer noidle")))
        }
    }
}

impl Instance {
    /// The instance as text for [`Instance::restore`], in this release or any later one.
    pub fn store(&self) -> Result<String> {
        let problem = &self.problem;
        let jobs = problem.jobs().map(|job| (job.release, job.duration, job.delivery, job.due, job.deadline));
        store(&StoredInstance {
            jobs: jobs.collect(),
            precedences: self.precedences().collect(),
            plant: self.plant.clone(),
            context: self.context.clone(),
        })
    }

    /// Reads what [`Instance::store`] wrote.
    pub fn restore(text: &str) -> Result<Self> {
        let StoredInstance { jobs, precedences, plant, context } = restore(text)?;
        let jobs = jobs.into_iter().map(|(release, duration, delivery, due, deadline)| {
            Job::new(release, duration, delivery).with_due(due).with_deadline(deadline)
        });
        let problem = Problem::new(jobs)
            .and_then(|problem| problem.with_precedences(precedences))
            .map_err(Error::new)?;
        Ok(Self { problem, plant, context })
    }
}

impl Report {
    /// The report, but for any search tree, as text for [`Report::restore`], in this release or any later
    /// one.
    pub fn store(&self) -> Result<String> {
        store(&self.0)
    }

    /// Reads what [`Report::store`] wrote.
    pub fn restore(text: &str) -> Result<Self> {
        restore(text).map(Self)
    }
}
