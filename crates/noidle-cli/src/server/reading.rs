//! How the jobs' file and the machine's description were understood.

use std::collections::HashSet;
use std::sync::Mutex;

use noidle_io::{Instance, Report, page};
use serde_json::{Value, json};

use super::form::Form;
use super::shown::summary;
use super::store::Store;
use crate::streams::Failure;

/// The rows and the columns of the file that are shown.
const MOST_CELLS: (usize, usize) = (2000, 200);
const MOST_NAMES: usize = 200;

/// The jobs are also read alone, so that a fault in the machine's description is told from one of theirs.
pub fn read(form: &Form, store: &Mutex<Store>) -> Result<Value, Failure> {
    let (flags, source) = (form.flags()?, form.source(store)?);
    let mut options = flags.reading.options()?;
    let whole = form.options(&flags, store);
    options.plant.changeover_unit = None;
    // "Now" gives a clock to jobs that have none.
    options.plant.now = whole.as_ref().ok().and_then(|whole| whole.plant.now.clone());
    let alone = source.instances(&options).or_else(|_| {
        options.plant.now = None;
        source.instances(&options)
    });
    let planned = whole.and_then(|whole| Ok(source.instances(&whole)?));
    let (instances, account): (&[Instance], Option<Report>) = match (&planned, &alone) {
        (Ok(instances), _) | (_, Ok(instances)) => (instances, Some(instances[0].account(0))),
        (_, Err(error)) => (&[], error.account("")),
    };
    let account = account.as_ref().map(summary).transpose()?;
    let sheet = account.as_ref().and_then(|account| account["sheet"].as_str());
    let mut seen = HashSet::new();
    let families =
        instances.iter().flat_map(page::families).filter(|name| seen.insert(*name)).take(MOST_NAMES);
    let of_jobs = alone.as_ref().map_or(&[][..], |instances| instances[0].warnings());
    let of_machine = instances.get(form.instance).map_or(&[][..], Instance::warnings);
    let job_count: usize = instances.iter().map(|instance| instance.problem().job_count()).sum();
    Ok(json!({
        "rows": page::rows(&source, sheet, &options, MOST_CELLS),
        "isCut": job_count >= MOST_CELLS.0,
        "account": account,
        "jobs": job_count,
        "instances": instances.iter().take(MOST_NAMES).map(Instance::label).collect::<Vec<_>>(),
        "families": families.collect::<Vec<_>>(),
        "hasDates": instances.first().is_some_and(page::has_dates),
        "week": page::week(form.settings.get("shifts").map_or(&[], Vec::as_slice)).ok(),
        "jobsError": alone.as_ref().err().filter(|_| planned.is_err()).map(ToString::to_string),
        "machineError": planned.as_ref().err().filter(|_| alone.is_ok()).map(ToString::to_string),
        "machineWarnings": of_machine.iter().filter(|warning| !of_jobs.contains(warning)).collect::<Vec<_>>(),
    }))
}
