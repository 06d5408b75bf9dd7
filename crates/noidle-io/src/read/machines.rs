//! Makes an instance of each machine's jobs, or one of them all.

use std::collections::HashMap;

use noidle::{Job, Problem, ProblemError};

use super::records::columns::{Column, Layout};
use super::records::faults::Faults;
use super::roles::Role;
use crate::error::{Error, Result};
use crate::memory::{BYTES_PER_INSTANCE, ensure_room};
use crate::model::instance::{Context, Instance};
use crate::model::names::Names;
use crate::model::plant::Plant;
use crate::model::scale::Kind;
use crate::text::{folded, quoted};

#[derive(Default)]
pub struct Machines<'a> {
    /// In the order in which they first appear. With none, there is one machine.
    names: Vec<&'a str>,
    of_job: Vec<usize>,
}

/// All of a table's jobs.
pub struct Orders<'a, 'b> {
    pub rows: &'b [usize],
    pub layout: &'a Layout,
    pub job: &'b dyn Fn(usize) -> Job,
    pub precedences: Vec<(usize, usize)>,
    pub plant: Plant,
    pub context: Context,
}

impl<'a> Machines<'a> {
    pub fn new(rows: &[usize], column: Option<&'a Column>, faults: &mut Faults<'a>) -> Self {
        let (mut machines, mut places) = (Self::default(), HashMap::new());
        let Some(column) = column else { return machines };
        for &row in rows {
            let name = faults.required_text(row, column, "the job has no machine");
            // "Press 1" and "press  1" are one machine.
            let place = *places.entry(folded(name)).or_insert(machines.names.len());
            machines.names.extend((place == machines.names.len()).then_some(name));
            machines.of_job.push(place);
        }
        machines
    }

    pub fn of(&self, job: usize) -> usize {
        self.of_job.get(job).copied().unwrap_or(0)
    }

    /// A machine's clock counts from its own earliest release, as if it had a file to itself, or from
    /// `--start`.
    pub fn instances(&self, orders: Orders<'a, '_>, faults: &mut Faults<'a>) -> Result<Vec<Instance>> {
        if self.names.is_empty() {
            let jobs = (0..orders.rows.len()).map(orders.job);
            return Ok(instance(
                jobs,
                orders.rows,
                orders.precedences,
                orders.layout,
                orders.plant,
                orders.context,
                faults,
            )?
            .into_iter()
            .collect());
        }
        ensure_room(self.names.len() * BYTES_PER_INSTANCE)?;
        let (mut members, mut places) = (vec![Vec::new(); self.names.len()], Vec::new());
        for (job, &machine) in self.of_job.iter().enumerate() {
            places.push(members[machine].len());
            members[machine].push(job);
        }
        let mut pairs = vec![Vec::new(); self.names.len()];
        for &(earlier, later) in &orders.precedences {
            match orders.layout.column(Role::After).filter(|_| self.of(earlier) != self.of(later)) {
                None => pairs[self.of(later)].push((places[earlier], places[later])),
                Some(after) => {
                    let (name, machine) =
                        (quoted(&orders.context.jobs.get(earlier)), quoted(self.names[self.of(earlier)]));
                    faults.at(
                        orders.rows[later],
                        after,
                        &format!(
                            "job {name} is on another machine, {machine}, and machines are planned apart"
                        ),
                    );
                }
            }
        }
        let mut instances = Vec::new();
        for ((name, members), pairs) in self.names.iter().zip(members).zip(pairs) {
            let (all, mut shift) = (&orders.context, 0);
            let jobs: Names = members.iter().map(|&job| all.jobs.get(job)).collect();
            let mut context =
                Context { label: (*name).to_owned(), jobs: jobs.into(), is_machine: true, ..all.clone() };
            context.origin.rows = members.iter().map(|&job| all.origin.rows[job]).collect::<Vec<_>>().into();
            if let (Kind::Clock { origin, .. }, None) = (&mut context.scale.kind, orders.plant.start) {
                shift = members.iter().map(|&job| (orders.job)(job).release).min().unwrap_or(0);
                *origin += i128::from(shift);
            }
            let jobs = members.iter().map(|&job| (orders.job)(job)).map(|job| {
                let [due, deadline] = [job.due, job.deadline].map(|time| Some(time? - shift));
                Job::new(job.release - shift, job.duration, job.delivery)
                    .with_due(due)
                    .with_deadline(deadline)
            });
            let rows: Vec<usize> = members.iter().map(|&job| orders.rows[job]).collect();
            instances.extend(instance(
                jobs,
                &rows,
                pairs,
                orders.layout,
                orders.plant.of_jobs(&members, shift),
                context,
                faults,
            )?);
        }
        Ok(instances)
    }
}

/// `None` if a fault was entered.
fn instance<'a>(
    jobs: impl Iterator<Item = Job>,
    rows: &[usize],
    precedences: Vec<(usize, usize)>,
    layout: &'a Layout,
    plant: Plant,
    context: Context,
    faults: &mut Faults<'a>,
) -> Result<Option<Instance>> {
    let (role, job, cause) =
        match Problem::new(jobs).and_then(|problem| problem.with_precedences(precedences)) {
            Ok(problem) => {
                let latest = problem.jobs().map(|job| job.release + job.delivery).max().unwrap_or(0)
                    + problem.total_work();
                if context.scale.is_clock() && context.scale.local(2 * i128::from(latest)).is_none() {
                    return Err(Error::new(
                        "the plan could run past the end of the calendar; check the durations and their unit",
                    ));
                }
                return Ok(Some(Instance { problem, plant: plant.into(), context }));
            }
            Err(ProblemError::TooMuchWork { job }) => (
                Role::Duration,
                job,
                "the durations add up to more than 10^17 in the finest unit that the file uses".into(),
            ),
            Err(ProblemError::Cycle { jobs }) => (Role::After, jobs[0], circle(&jobs, &context.jobs)),
            Err(other) => return Err(Error::new(other)),
        };
    faults.at(rows[job], layout.column(role).ok_or_else(|| Error::new(&cause))?, &cause);
    Ok(None)
}

/// `jobs` each precede the next.
fn circle(jobs: &[usize], names: &Names) -> String {
    let mut chain: Vec<String> =
        jobs[..1].iter().chain(jobs.iter().rev()).take(12).map(|&job| quoted(&names.get(job))).collect();
    if jobs.len() >= 12 {
        chain.push("and so on".into());
    }
    format!("the jobs wait for each other in a circle: {}", chain.join(" after "))
}
