//! What a real machine adds to a problem: changeovers, weights, closed times, and what has already run.

use std::collections::HashMap;

use noidle::Time;
use noidle::plan::Book;
use serde::{Deserialize, Serialize};

use super::calendar::{Calendar, Closing};
use super::names::Names;
use super::unit::Unit;
use crate::text::folded;

/// By default it adds nothing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Plant {
    /// With none, each job is a family of its own.
    pub families: Option<Families>,
    /// For each job, or empty.
    pub setups: Vec<Time>,
    pub matrix: Option<Matrix>,
    pub weights: Option<Weights>,
    pub calendar: Calendar,
    /// For each job, or empty.
    pub own_rules: Vec<Option<Closing>>,
    /// `--start`, which is time 0 for a changeover.
    pub start: Option<Time>,
    pub now: Option<Time>,
    pub old_plan: Option<OldPlan>,
    /// The unit of the durations' bare numbers, which those of other files share.
    pub duration_unit: Option<Unit>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Families {
    /// A job with an empty cell has a family of its own, with an empty name.
    pub names: Names,
    pub count: usize,
    pub of_job: Vec<u32>,
}

/// `None` forbids a succession.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Matrix {
    /// Row by row.
    pub times: Vec<Option<Time>>,
    pub first: Vec<Option<Time>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Weights {
    pub heading: String,
    /// Whether `--column` names them. Otherwise they count only for a weighted goal.
    pub is_chosen: bool,
    /// Counts of `10^-decimals`, or why the column holds no weights.
    pub values: Result<Vec<i64>, String>,
    pub decimals: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct OldPlan {
    /// In running order.
    pub slots: Vec<Placed>,
    /// The names that are no longer among the jobs.
    pub dropped: Vec<String>,
}

/// A job's place on the machine.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Placed {
    pub job: usize,
    /// When its changeover begins.
    pub begin: Time,
    pub start: Time,
    pub end: Time,
    pub changeover: Time,
    pub follows_pause: bool,
    /// It began before `now`, and stays as it was.
    pub is_kept: bool,
}

/// The machine when the first new job may begin.
#[derive(Clone, Copy, Debug)]
pub struct Outset {
    pub time: Time,
    pub last_job: Option<usize>,
    pub is_running: bool,
}

impl Families {
    /// Families in the order in which they first appear. Case and spaces do not tell them apart.
    pub fn of<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let (mut families, mut known) = (Self::default(), HashMap::new());
        for name in names {
            let own = families.count as u32;
            let family = if name.is_empty() { own } else { *known.entry(folded(name)).or_insert(own) };
            if family == own {
                families.names.push(name);
                families.count += 1;
            }
            families.of_job.push(family);
        }
        families
    }

    pub fn name_of(&self, job: usize) -> &str {
        self.names.given(self.of_job[job] as usize).unwrap_or("")
    }
}

impl Plant {
    /// A book's, with its families named F1, F2 and so on. Its beginning is left out.
    pub fn of_book(book: &Book) -> Self {
        let jobs = 0..book.problem().job_count();
        let mut plant = Self::default();
        let weights: Vec<i64> = jobs.clone().map(|job| book.weight(job)).collect();
        plant.weights = weights.iter().any(|&weight| weight != 1).then(|| Weights {
            heading: "weight".into(),
            is_chosen: false,
            values: Ok(weights),
            decimals: 0,
        });
        if let Some(all) = book.changeovers() {
            let (count, of_job) =
                (all.family_count(), jobs.clone().map(|job| all.family(job) as u32).collect());
            plant.families = Some(Families {
                names: (1..=count).map(|number| format!("F{number}")).collect(),
                count,
                of_job,
            });
            if jobs.clone().any(|job| all.setup(job) > 0) {
                plant.setups = jobs.clone().map(|job| all.setup(job)).collect();
            }
            let row = |from: Option<usize>| (0..count).map(move |to| all.between(from, to));
            plant.matrix = all.has_matrix().then(|| Matrix {
                times: (0..count).map(Some).flat_map(row).collect(),
                first: row(None).collect(),
            });
        }
        plant.calendar.closed = book.closed_times().to_vec();
        if !plant.calendar.is_empty() {
            let rules = [Closing::Finish, Closing::Resume, Closing::Continue];
            plant.own_rules = jobs.map(|job| Some(rules[book.at_closing(job) as usize])).collect();
        }
        plant
    }

    pub fn has_changeovers(&self) -> bool {
        self.matrix.is_some() || !self.setups.is_empty()
    }

    pub fn family(&self, job: usize) -> usize {
        self.families.as_ref().map_or(job, |families| families.of_job[job] as usize)
    }

    /// The changeover and set-up before a job, given the job before it. `None` if it may never follow that
    /// one.
    pub fn changeover(&self, before: Option<usize>, job: usize) -> Option<Time> {
        let (from, to) = (before.map(|before| self.family(before)), self.family(job));
        let between = self.matrix.as_ref().map_or(Some(0), |matrix| match from {
            Some(from) => matrix.times[from * matrix.first.len() + to],
            None => matrix.first[to],
        });
        Some(between? + self.setups.get(job).filter(|_| from != Some(to)).unwrap_or(&0))
    }

    pub fn rule(&self, job: usize) -> Closing {
        self.own_rules.get(job).copied().flatten().unwrap_or(self.calendar.rule)
    }

    pub fn kept(&self) -> impl Iterator<Item = &Placed> + Clone {
        self.old_plan.iter().flat_map(|plan| &plan.slots).filter(|slot| slot.is_kept)
    }

    pub fn outset(&self) -> Outset {
        let now = self.now.or(self.start.filter(|_| self.has_changeovers())).unwrap_or(0);
        let last = self.kept().max_by_key(|slot| slot.end);
        let is_running = last.is_some_and(|last| last.end > now);
        Outset {
            time: last.map_or(now, |last| last.end.max(now)),
            last_job: last.map(|last| last.job),
            is_running,
        }
    }

    /// For some of the jobs, whose times count from `shift` on. Only what the jobs' own table gives is taken.
    pub fn of_jobs(&self, jobs: &[usize], shift: Time) -> Self {
        fn picked<T: Copy>(values: &[T], jobs: &[usize]) -> Vec<T> {
            jobs.iter().filter_map(|&job| values.get(job).copied()).collect()
        }
        let weights = |weights: &Weights| Weights {
            heading: weights.heading.clone(),
            values: weights.values.as_ref().map(|values| picked(values, jobs)).map_err(String::clone),
            ..*weights
        };
        Self {
            families: self
                .families
                .as_ref()
                .map(|all| Families::of(jobs.iter().map(|&job| all.name_of(job)))),
            setups: picked(&self.setups, jobs),
            weights: self.weights.as_ref().map(weights),
            own_rules: picked(&self.own_rules, jobs),
            start: self.start.map(|start| start - shift),
            duration_unit: self.duration_unit,
            ..Self::default()
        }
    }

    /// Every time that it holds.
    pub fn times_mut(&mut self) -> impl Iterator<Item = &mut Time> {
        let matrix =
            self.matrix.iter_mut().flat_map(|matrix| matrix.times.iter_mut().chain(&mut matrix.first));
        let closed = self.calendar.closed.iter_mut().flat_map(|(from, to)| [from, to]);
        let old = self.old_plan.iter_mut().flat_map(|plan| &mut plan.slots);
        let old =
            old.flat_map(|slot| [&mut slot.begin, &mut slot.start, &mut slot.end, &mut slot.changeover]);
        self.setups
            .iter_mut()
            .chain(matrix.flatten())
            .chain(closed)
            .chain(&mut self.start)
            .chain(&mut self.now)
            .chain(old)
    }
}
