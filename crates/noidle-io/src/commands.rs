//! The commands, each of which runs a request and has its answer described.

use crate::error::{Error, Result, all_or_errors};
use crate::model::instance::{Instance, ShopInstance};
use crate::read::options::ReadOptions;
use crate::read::plan::{self, Plans};
use crate::read::source::Source;
use crate::read::table::Table;
use crate::report::content::Report;
use crate::run::request::{OnProgress, Request};
use crate::{report, run};

impl Request {
    /// The best schedule, with its reason; or, if there is none, the jobs that conflict.
    pub fn solve(&self, instance: &Instance, on_progress: OnProgress) -> Result<Report> {
        let solution = run::solution::search(self, instance, self.mode, self.algorithm, on_progress)?;
        Ok(Report(report::solution::solved(solution)))
    }

    /// The earliest schedule of an order of the jobs' names, with its critical path and any rule it breaks.
    pub fn evaluate(&self, instance: &Instance, order: &[impl AsRef<str>]) -> Result<Report> {
        let (solution, violations) = run::solution::evaluate(self, instance, order)?;
        Ok(Report(report::solution::evaluated(solution, &violations)))
    }

    /// Both optima, side by side. The limits hold for each of the two searches.
    pub fn compare(&self, instance: &Instance, on_progress: OnProgress) -> Result<Report> {
        let plans = run::compare::plans(self, instance, on_progress)?;
        Ok(Report(report::compare::content(instance, &plans, &self.charts)))
    }

    /// Fails, without searching, if the algorithm cannot do what is asked of it.
    pub fn check_support(&self, instance: &Instance) -> Result<()> {
        run::solution::check_support(self, instance)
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
        let tables = plan::tables(plans, self.mode, &options.for_another_file());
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
        let plans = Plans::new(tables, self.mode, &options)?;
        all_or_errors(instances.iter().map(|instance| {
            let plan = plans.for_instance(instance)?;
            report::check::content(
                instance,
                &plan,
                &run::check::inspect(instance, &plan, self.mode),
                self.mode,
            )
            .map(Report)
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
