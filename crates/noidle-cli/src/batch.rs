//! Answers several instances on several threads, and prints them in order as they are finished.

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

use noidle::Limits;
use noidle_io::{Error, Format, Instance, OnProgress, OutputFile, Printer, Report, Request, Verdict};

use crate::arguments::{Effort, Writing};
use crate::item::Item;
use crate::progress::Display;
use crate::streams::{Failure, Outcome, to_stdout, warn};

pub struct Batch<'a> {
    writing: &'a Writing,
    pub files: Vec<OutputFile>,
    interrupt: Arc<AtomicBool>,
    pub request: Request,
    /// How many instances are answered at once.
    pub workers: usize,
}

impl<'a> Batch<'a> {
    pub fn new(
        writing: &'a Writing,
        files: Vec<OutputFile>,
        effort: &Effort,
        node_limit: Option<u64>,
    ) -> Self {
        let (mut request, interrupt) = (Request::default(), Arc::<AtomicBool>::default());
        request.limits =
            Limits::new().time(effort.time_limit).nodes(node_limit).interrupt(Arc::clone(&interrupt));
        request.threads = effort.threads();
        Self { writing, files, interrupt, workers: request.threads, request }
    }

    /// Fails before any search if the algorithm cannot serve an instance, or a file hold this many plans of
    /// it.
    pub fn check_support(&self, instances: &[Instance], plans: usize) -> Result<(), Error> {
        instances.iter().try_for_each(|instance| {
            self.request.check_support(instance)?;
            self.files.iter().try_for_each(|file| file.check_room(instance, plans))
        })
    }

    /// Warns, once, of each flag that has no effect and each column that the algorithm passes over.
    pub fn warn_of_request(&self, instances: &[Instance], is_strict: bool) -> Result<(), Failure> {
        let mut seen = HashSet::new();
        for instance in instances {
            let mut warnings = self.request.warnings(instance)?;
            warnings.retain(|warning| seen.insert(warning.clone()));
            if let Some(warning) = warnings.first().filter(|_| is_strict) {
                return Err(format!("{}: {warning} (--strict)", instance.label().escape_debug()).into());
            }
            warn([(instance.label(), &warnings[..])].into_iter());
        }
        Ok(())
    }

    pub fn run<T: Item>(
        &self,
        items: &[T],
        answer: impl Fn(&Request, &T, OnProgress) -> Result<Report, Error> + Sync,
    ) -> Outcome {
        warn(items.iter().map(|item| (item.label(), item.warnings())));
        let interrupt = Arc::clone(&self.interrupt);
        // The first Ctrl-C ends the searches with what they have, and the second ends the program.
        let _ = ctrlc::set_handler(move || {
            if interrupt.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        });
        let (display, next, workers) = (Display::new(), AtomicUsize::new(0), self.workers.min(items.len()));
        let mut request = self.request.clone();
        request.threads = (request.threads / workers.max(1)).max(1);
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for sender in vec![sender; workers] {
                let (display, next, answer, request) = (&display, &next, &answer, &request);
                scope.spawn(move || {
                    let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                    for (index, item) in indices.map_while(|index| Some((index, items.get(index)?))) {
                        let report = answer(request, item, &mut display.observer(request, item));
                        if sender.send((index, report)).is_err() {
                            return;
                        }
                    }
                });
            }
            let mut early = BTreeMap::new();
            let in_order = (0..items.len()).map_while(|index| {
                while !early.contains_key(&index) {
                    early.extend([receiver.recv().ok()?]);
                }
                early.remove(&index)
            });
            let outcome = self.deliver(in_order, &display);
            self.interrupt.store(true, Ordering::Relaxed);
            outcome
        })
    }

    /// Prints and saves reports that are finished already.
    pub fn present(&self, reports: Vec<Report>) -> Outcome {
        warn(reports.iter().map(|report| (report.label(), report.warnings())));
        self.deliver(reports.into_iter().map(Ok), &Display::new())
    }

    fn deliver(&self, reports: impl Iterator<Item = Result<Report, Error>>, display: &Display) -> Outcome {
        let mut printer = Printer::new(self.writing.format(), self.writing.style());
        let (mut kept, mut verdicts, mut is_read) = (Vec::new(), Vec::new(), true);
        // The header of a CSV must have the columns of every instance.
        let is_held_back = self.writing.format() == Format::Csv;
        for report in reports {
            let report = report?;
            if !is_held_back {
                is_read = is_read && display.suspend(|| to_stdout(|out| printer.print(&report, out)))?;
            }
            verdicts.push(report.verdict());
            if is_held_back || !self.files.is_empty() {
                kept.push(report);
            } else if !is_read {
                break;
            }
        }
        if is_held_back {
            to_stdout(|out| Format::Csv.write(&kept, self.writing.style(), out))?;
        }
        // One file that fails must not cost the others.
        let saved: Vec<_> = self.files.iter().map(|file| file.save(&kept)).collect();
        saved.into_iter().collect::<Result<(), _>>()?;
        let codes = [(Verdict::Rejected, 1), (Verdict::Undecided, 3)];
        Ok(codes.into_iter().find(|(verdict, _)| verdicts.contains(verdict)).map_or(0, |(_, code)| code))
    }
}
