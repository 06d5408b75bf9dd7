//! A request as it bears on one instance: the goals, the weights, the limits, and which engine is needed.

use std::time::Duration;

use noidle::plan::Goal;
use noidle::{Algorithm, Limits};

use super::request::Request;
use crate::error::{Error, Result};
use crate::model::account::{Account, Spot};
use crate::model::instance::{Context, Instance};
use crate::model::scale::{Kind, Scale};
use crate::text::quoted;

/// Few order books can be proved in every goal, so their search must end by itself.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);
/// The engine leaves a longer order as it is, so no book need be made for it.
const MOST_JOBS_TO_TIDY: usize = 50_000;

pub struct Brief<'a> {
    pub request: &'a Request,
    pub instance: &'a Instance,
    /// The instance's, with what the request adds to its notes and warnings.
    pub context: Context,
    pub goals: Vec<Goal>,
    /// Whether the machine is more than the paper's, or the goals are.
    pub is_real: bool,
    /// Whether any job that is not kept has one.
    pub has_due_dates: bool,
    /// Empty if every weight is 1.
    pub weights: &'a [i64],
    weight_decimals: u32,
    /// Empty if there is no old plan.
    is_kept: Vec<bool>,
}

impl<'a> Brief<'a> {
    pub fn new(request: &'a Request, instance: &'a Instance) -> Result<Self> {
        let (plant, problem) = (&instance.plant, &instance.problem);
        let mut goals = Vec::new();
        request.goals.iter().for_each(|goal| goals.extend((!goals.contains(goal)).then_some(*goal)));
        let mut is_kept = vec![false; if plant.old_plan.is_some() { problem.job_count() } else { 0 }];
        plant.kept().for_each(|slot| is_kept[slot.job] = true);
        let is_due = |job: usize| !is_kept[job] && problem.job(job).due.is_some();
        let is_all_kept = is_kept.iter().all(|&is_kept| is_kept);
        let mut brief = Self {
            request,
            instance,
            context: instance.context.clone(),
            is_real: !goals.is_empty() || !plant.setups.is_empty(),
            goals: if goals.is_empty() { vec![Goal::Lateness] } else { goals },
            has_due_dates: problem.has_due_dates() && (is_all_kept || (0..problem.job_count()).any(is_due)),
            weights: &[],
            weight_decimals: 0,
            is_kept,
        };
        let mut account = Account::default();
        brief
            .choose_engine(&mut account)
            .and_then(|()| brief.choose_weights(&mut account))
            .map_err(|error| error.within(instance.label()))?;
        for goal in &brief.goals {
            let reason = match goal {
                Goal::Changeovers if !plant.has_changeovers() => "there are none; see --changeovers",
                // One machine of several, or what is left of a week, may well have none.
                Goal::LateJobs | Goal::Tardiness
                    if !problem.has_due_dates() && !instance.context.is_machine =>
                {
                    let cause = format!(
                        "--minimise {goal} needs due dates, and no job has one; name their column \
                         with --column due=HEADING"
                    );
                    return Err(Error::at(instance.label(), cause));
                }
                Goal::LateJobs | Goal::Tardiness if !brief.has_due_dates => {
                    "no job to be planned has a due date"
                }
                _ => continue,
            };
            account.warn(Spot::default(), format!("--minimise {goal} has no effect, since {reason}"));
        }
        brief.context.add_remarks("", account);
        Ok(brief)
    }

    fn choose_engine(&mut self, account: &mut Account) -> Result<()> {
        let (request, plant) = (self.request, &self.instance.plant);
        let needs = [
            (plant.matrix.is_some(), "changeovers"),
            (!plant.calendar.is_empty(), "closed times"),
            (plant.now.is_some(), "--now"),
            (
                request.pauses().is_some_and(|count| count > 0) || request.compares_each_pause,
                "a number of pauses",
            ),
            (self.goals != [Goal::Lateness], "--minimise"),
        ];
        let need = needs.into_iter().find(|need| need.0);
        match (request.algorithm, need) {
            (Algorithm::Auto, _) => self.is_real |= need.is_some(),
            (algorithm, Some((_, need))) => {
                return Err(Error::new(format!("the {algorithm} algorithm cannot honour {need}; use auto")));
            }
            (algorithm, None) => {
                self.is_real = false;
                if !plant.setups.is_empty() {
                    let text = format!(
                        "the {algorithm} algorithm has no set-ups, and passed over their column; use \
                         auto, or confirm that with --column ignore=HEADING"
                    );
                    account.warn(Spot::default(), text);
                }
            }
        }
        Ok(())
    }

    fn choose_weights(&mut self, account: &mut Account) -> Result<()> {
        let is_weighted = self.goals.iter().any(|goal| matches!(goal, Goal::LateJobs | Goal::Tardiness));
        let Some(weights) =
            self.instance.plant.weights.as_ref().filter(|weights| weights.is_chosen || is_weighted)
        else {
            return Ok(());
        };
        let name = quoted(&weights.heading);
        let unreadable = |fault: &String| {
            Error::new(format!("{fault}; to give every job the weight 1, use --column ignore={name}"))
        };
        (self.weights, self.weight_decimals) =
            (weights.values.as_ref().map_err(unreadable)?, weights.decimals);
        account.notes.push(format!(
            "Late jobs count by column {name}; --column ignore={name} makes them count alike."
        ));
        if !weights.is_chosen {
            self.context.adopt_column("weight", &weights.heading);
        }
        Ok(())
    }

    /// Whether to look for fewer late jobs at the same objective.
    pub fn tidies(&self) -> bool {
        self.request.tidies && self.instance.problem.job_count() <= MOST_JOBS_TO_TIDY
    }

    pub fn is_kept(&self, job: usize) -> bool {
        self.is_kept.get(job) == Some(&true)
    }

    pub fn weight(&self, job: usize) -> i64 {
        self.weights.get(job).copied().unwrap_or(1)
    }

    /// The limit on time that holds because the request has none.
    pub fn default_time_limit(&self) -> Option<Duration> {
        (self.is_real && self.request.limits.time_limit().is_none()).then_some(DEFAULT_TIME_LIMIT)
    }

    pub fn limits(&self) -> Limits {
        let limits = &self.request.limits;
        limits.clone().time(limits.time_limit().or(self.default_time_limit()))
    }

    /// The scale of a goal's values.
    pub fn scale_of(&self, goal: Goal) -> Scale {
        let scale = &self.context.scale;
        match goal {
            Goal::LateJobs => Scale { decimals: self.weight_decimals, kind: Kind::Plain(None) },
            Goal::Tardiness => scale.refined(scale.decimals + self.weight_decimals),
            _ => scale.clone(),
        }
    }

    /// What the objective is called in JSON.
    pub fn objective_kind(&self) -> String {
        match self.goals[0] {
            Goal::Lateness => if self.has_due_dates { "greatest_lateness" } else { "last_delivery" }.into(),
            goal => goal.name().replace('-', "_"),
        }
    }
}
