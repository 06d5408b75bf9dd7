//! Runs the commands without the interpreter's lock, taking it back only for signals and progress.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, OnceLock, mpsc};
use std::time::Duration;

use noidle::plan::Goal;
use noidle::{Algorithm, Limits, Progress, Time};
use noidle_io::{Datum, Error, OnProgress, Source};
use pyo3::prelude::*;

use crate::instance::{Instance, Shop};
use crate::report::Report;
use crate::values::{Flags, Table, mode, raised, read_options, to_python, value_error};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(15);

/// Asking the system takes longer than solving a small problem.
static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

#[pyclass(frozen, module = "noidle._native")]
pub struct Request {
    settings: noidle_io::Request,
    progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Request {
    #[new]
    #[pyo3(signature = (allow_idle=false, algorithm="auto", time_limit=None, node_limit=None, threads=None, progress=None, tree=false, seed=0, pauses=None, goals=Vec::new(), initial=None))]
    #[allow(clippy::too_many_arguments, reason = "they are Python's keyword arguments")]
    fn new(
        allow_idle: bool,
        algorithm: &str,
        time_limit: Option<f64>,
        node_limit: Option<i64>,
        threads: Option<i64>,
        progress: Option<Py<PyAny>>,
        tree: bool,
        seed: i128,
        pauses: Option<i64>,
        goals: Vec<String>,
        initial: Option<Vec<String>>,
    ) -> PyResult<Self> {
        if time_limit.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0) {
            return Err(value_error("time_limit must be a number of seconds, not below 0"));
        }
        if node_limit.into_iter().chain(threads).any(|count| count < 1) {
            return Err(value_error("node_limit, iterations and threads must be at least 1"));
        }
        let unknown = || {
            value_error(format!(
                "there is no algorithm '{algorithm}'; choose auto, block, carlier or schrage"
            ))
        };
        let mut settings = noidle_io::Request::default();
        settings.algorithm = Algorithm::named(algorithm).ok_or_else(unknown)?;
        let time = time_limit.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        settings.limits = Limits::new().time(time).nodes(node_limit.map(|limit| limit as u64));
        settings.threads = threads.map_or(*CORES, |threads| threads as usize);
        settings.seed = seed.try_into().map_err(|_| value_error("the seed must be from 0 to 2**64 - 1"))?;
        (settings.mode, settings.records_tree) = (mode(allow_idle), tree);
        if allow_idle && pauses.is_some() {
            return Err(value_error("allow_idle allows any number of pauses; give it or pauses, not both"));
        }
        settings.most_pauses =
            pauses.map(usize::try_from).transpose().map_err(|_| value_error("pauses must not be below 0"))?;
        let goal = |name: &String| {
            Goal::named(&name.trim().replace('_', "-")).ok_or_else(|| {
                value_error(format!(
                    "there is no goal '{name}'; choose among lateness, late-jobs, tardiness and \
                     changeovers"
                ))
            })
        };
        settings.goals = goals.iter().map(goal).collect::<PyResult<_>>()?;
        (settings.initial, settings.tidies) = (initial, true);
        Ok(Self { settings, progress })
    }

    fn warnings(&self, instance: &Instance) -> PyResult<Vec<String>> {
        self.settings.warnings(&instance.0).map_err(raised)
    }

    fn solve(&self, py: Python, instance: &Instance) -> PyResult<Report> {
        self.watched(
            py,
            |value| self.settings.objective(&instance.0, value),
            |on_progress| self.settings.solve(&instance.0, on_progress),
        )
    }

    fn compare(
        &self,
        py: Python,
        instance: &Instance,
        charts: Vec<String>,
        each_pause: bool,
    ) -> PyResult<Report> {
        let mut settings = self.settings.clone();
        (settings.charts, settings.compares_each_pause) = (charts, each_pause);
        self.watched(
            py,
            |value| settings.objective(&instance.0, value),
            |on_progress| settings.compare(&instance.0, on_progress),
        )
    }

    fn evaluate(&self, py: Python, instance: &Instance, order: Vec<String>) -> PyResult<Report> {
        py.detach(|| self.settings.evaluate(&instance.0, &order)).map(Report).map_err(raised)
    }

    fn check_file(&self, py: Python, instance: &Instance, plan: PathBuf, flags: Flags) -> PyResult<Report> {
        let options = read_options(flags)?;
        py.detach(|| self.settings.check(&instance.0, &Source::open(&plan)?, &options))
            .map(Report)
            .map_err(raised)
    }

    fn check_table(&self, py: Python, instance: &Instance, plan: &Table, flags: Flags) -> PyResult<Report> {
        let options = read_options(flags)?;
        py.detach(|| self.settings.check_table(&instance.0, &plan.0, &options)).map(Report).map_err(raised)
    }

    fn bound(&self, py: Python, shop: &Shop, no_idle: Option<&str>) -> PyResult<Report> {
        let shop = shop.0.clone().with_no_idle(no_idle, "none").map_err(raised)?;
        self.watched(py, |time| shop.number(time), |on_progress| self.settings.bound(&shop, on_progress))
    }

    fn flow_shop(&self, py: Python, shop: &Shop, no_idle: Option<&str>) -> PyResult<Report> {
        let shop = shop.0.clone().with_no_idle(no_idle, "all").map_err(raised)?;
        self.watched(py, |time| shop.number(time), |on_progress| self.settings.flow_shop(&shop, on_progress))
    }

    /// Solves each instance on one of the threads, while this one waits for signals.
    fn solve_many(&self, py: Python, instances: Vec<Py<Instance>>) -> PyResult<Vec<Report>> {
        let (mut settings, interrupt, next) =
            (self.settings.clone(), Arc::<AtomicBool>::default(), AtomicUsize::new(0));
        let workers = std::mem::replace(&mut settings.threads, 1).min(instances.len());
        settings.limits = settings.limits.interrupt(Arc::clone(&interrupt));
        let reports: Vec<_> = instances.iter().map(|_| OnceLock::new()).collect();
        let work = |_while_alive: mpsc::Sender<()>| {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in
                indices.take_while(|&index| index < instances.len() && !interrupt.load(Ordering::Relaxed))
            {
                reports[index].get_or_init(|| {
                    settings.solve(&instances[index].get().0, &mut |_| ControlFlow::Continue(()))
                });
            }
        };
        py.detach(|| {
            std::thread::scope(|scope| {
                let (sender, finished) = mpsc::channel();
                vec![sender; workers].into_iter().for_each(|sender| drop(scope.spawn(|| work(sender))));
                while finished.recv_timeout(SIGNAL_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    Python::attach(|py| py.check_signals())
                        .inspect_err(|_| interrupt.store(true, Ordering::Relaxed))?;
                }
                PyResult::Ok(())
            })
        })?;
        reports
            .into_iter()
            .filter_map(OnceLock::into_inner)
            .map(|report| report.map(Report).map_err(raised))
            .collect()
    }
}

impl Request {
    /// An exception from a signal handler or from the callback stops the search, and is raised here.
    fn watched(
        &self,
        py: Python,
        number: impl Fn(Time) -> Datum<'static> + Sync,
        search: impl FnOnce(OnProgress) -> Result<noidle_io::Report, Error> + Send,
    ) -> PyResult<Report> {
        let (mut exception, mut checked) = (None, Duration::ZERO);
        let notify = |py: Python, progress: &Progress| {
            py.check_signals()?;
            let Some(callback) = &self.progress else { return Ok(()) };
            let value = |time: Option<Time>| to_python(py, time.map_or(Datum::Empty, &number));
            let arguments = (
                progress.elapsed.as_secs_f64(),
                progress.nodes,
                value(progress.objective)?,
                value(progress.lower_bound)?,
            );
            callback.call1(py, arguments).map(drop)
        };
        let report = py.detach(|| {
            search(&mut |progress| {
                if exception.is_none()
                    && (self.progress.is_some() || progress.elapsed.abs_diff(checked) >= SIGNAL_INTERVAL)
                {
                    checked = progress.elapsed;
                    exception = Python::attach(|py| notify(py, progress)).err();
                }
                if exception.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
        });
        exception.map_or_else(|| report.map(Report).map_err(raised), Err)
    }
}
