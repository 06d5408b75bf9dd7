//! The commands, each of which runs a request and has its answer described.

use crate::error::{Error, Result, all_or_errors};
use crate::model::datum::Datum;
use crate::model::instance::{Instance, ShopInstance};
use crate::model::plan::plan_name;
use crate::read::options::ReadOptions;
use crate::read::plan::{self, Plans};
use crate::read::source::Source;
use crate::read::table::Table;
use crate::report::content::Report;
use crate::run::brief::Brief;
use crate::run::request::{OnProgress, Request};
use crate::{report, run};

impl Request {
    /// The best schedule, with its reason; or, if there is none, the jobs that conflict.
    pub fn solve(&self, instance: &Instance, on_progress: OnProgress) -> Result<Report> {
        let brief = Brief::new(self, instance)?;
        let solution = run::search::search(&brief, self.pauses(), self.algorithm, None, on_progress)?;
        Ok(Report(report::solution::solved(&brief, solution)))
    }

    /// The best timing of an order of the jobs' names, with any rule that it breaks.
    pub fn evaluate(&self, instance: &Instance, order: &[impl AsRef<str>]) -> Result<Report> {
        let brief = Brief::new(self, instance)?;
        let (solution, violations) = run::search::evaluate(&brief, order)?;
        Ok(Report(report::solution::evaluated(&brief, solution, &violations)))
    }

    /// The optima with no pause and with any number, side by side. The limits hold for each search.
    pub fn compare(&self, instance: &Instance, on_progress: OnProgress) -> Result<Report> {
        let brief = Brief::new(self, instance)?;
        Ok(Report(report::compare::content(&brief, &run::compare::plans(&brief, on_progress)?)))
    }

    /// Fails, without searching, if the algorithm cannot do what is asked of it.
    pub fn check_support(&self, instance: &Instance) -> Result<()> {
        run::search::check_support(&Brief::new(self, instance)?)
    }

    /// The warnings beyond the instance's own, such as of what is asked for here and has no effect on it.
    pub fn warnings(&self, instance: &Instance) -> Result<Vec<String>> {
        Ok(Brief::new(self, instance)?.context.reading.warnings[instance.warnings().len()..].to_vec())
    }

    /// An objective or a bound of a search's progress, in the user's unit.
    pub fn objective(&self, instance: &Instance, value: i64) -> Datum<'static> {
        Brief::new(self, instance)
            .map(|brief| brief.scale_of(brief.goals[0]))
            .unwrap_or_default()
            .datum(value)
    }

    /// Verifies the plan in a file, and lists each violation by job.
    pub fn check(&self, instance: &Instance, plan: &Source, options: &ReadOptions) -> Result<Report> {
        self.check_all(std::slice::from_ref(instance), plan, options).map(|mut reports| reports.remove(0))
    }

    /// As [`Request::check`] for each instance, reading the file once.
    pub fn check_all(
        &self,
        instances: &[Instance],
        plans: &Source,
        options: &ReadOptions,
    ) -> Result<Vec<Report>> {
        let tables = plan::tables(plans, Some(&plan_name(self.pauses())), &options.for_another_file());
        tables
            .and_then(|tables| self.check_tables(instances, &tables, options))
            .map_err(|error| error.within(&plans.name))
    }

    /// As [`Request::check`], for a table with the columns `job` and `start`.
    pub fn check_table(&self, instance: &Instance, plan: &Table, options: &ReadOptions) -> Result<Report> {
        let (instances, tables) = (std::slice::from_ref(instance), std::slice::from_ref(plan));
        self.check_tables(instances, tables, options).map(|mut reports| reports.remove(0))
    }

    fn check_tables(
        &self,
        instances: &[Instance],
        tables: &[Table],
        options: &ReadOptions,
    ) -> Result<Vec<Report>> {
        let options = options.for_another_file();
        let by_machine = instances.iter().any(|instance| instance.context.is_machine);
        let plans = Plans::new(tables, Some(&plan_name(self.pauses())), by_machine, &options)?;
        all_or_errors(instances.iter().map(|instance| {
            let (plan, instance) = plans.for_instance(instance)?;
            let brief = Brief::new(self, &instance)?;
            let (violations, totals) = run::check::inspect(&brief, &plan, self.pauses());
            Ok(Report(report::check::content(&brief, &violations, totals)))
        }))
    }

    /// A lower bound on a shop's makespan, from exact one-machine problems.
    pub fn bound(&self, instance: &ShopInstance, on_progress: OnProgress) -> Result<Report> {
        let (bound, elapsed) = run::shops::bound(self, instance, on_progress)?;
        Ok(Report(report::bound::content(instance, &bound, elapsed)))
    }

    /// The order with the least makespan that is found within the limits, and a lower bound.
    pub fn flow_shop(&self, instance: &ShopInstance, on_progress: OnProgress) -> Result<Report> {
        let (outcome, history) = run::shops::flow_shop(self, instance, on_progress)?;
        Ok(Report(report::flow_shop::content(instance, &outcome, history)))
    }
}

impl Instance {
    /// How its file was understood, with at most this many of its jobs.
    pub fn account(&self, jobs: usize) -> Report {
        Report(report::account::of_instance(self, jobs))
    }
}

impl ShopInstance {
    /// How its file was understood, with the operations of at most this many of its jobs.
    pub fn account(&self, jobs: usize) -> Report {
        Report(report::account::of_shop(self, jobs))
    }
}

impl Error {
    /// How far the file was understood, if it was refused for what a table holds.
    pub fn account(&self, label: &str) -> Option<Report> {
        self.account
            .as_ref()
            .filter(|account| !account.columns.is_empty())
            .map(|account| Report(report::account::of_refusal(label, account)))
    }
}
