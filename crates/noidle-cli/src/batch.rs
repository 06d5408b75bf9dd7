//! Answers several instances on several threads, and prints them in order as they are finished.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

use noidle::{Limits, Time};
use noidle_io::{
    Datum, Error, Instance, OnProgress, OutputFile, Printer, Report, Request, ShopInstance, Verdict,
};

use crate::arguments::{Effort, Writing};
use crate::progress::Display;
use crate::{Outcome, to_stdout};

/// What the batch needs to know of either kind of instance.
pub trait Item: Sync {
    fn label(&self) -> &str;
    fn warnings(&self) -> &[String];
    fn number(&self, time: Time) -> Datum<'static>;
}

macro_rules! forward_item {
    ($($kind:ty),*) => {$(
        impl Item for $kind {
            fn label(&self) -> &str {
                self.label()
            }

            fn warnings(&self) -> &[String] {
                self.warnings()
            }

            fn number(&self, time: Time) -> Datum<'static> {
                self.number(time)
            }
        }
    )*};
}
forward_item!(Instance, ShopInstance);

pub struct Batch<'a> {
    writing: &'a Writing,
    files: Vec<OutputFile>,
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

    pub fn run<T: Item>(
        &self,
        items: &[T],
        answer: impl Fn(&Request, &T, OnProgress) -> Result<Report, Error> + Sync,
    ) -> Outcome {
        items.iter().for_each(|item| self.writing.warn(item.label(), item.warnings()));
        let interrupt = Arc::clone(&self.interrupt);
        // The first Ctrl-C ends the searches with what they have, and the second ends the program.
        let _ = ctrlc::set_handler(move || {
            if interrupt.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        });
        let (display, next, request) = (Display::new(), AtomicUsize::new(0), &self.request);
        std::thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for sender in vec![sender; self.workers.min(items.len())] {
                let (display, next, answer) = (&display, &next, &answer);
                scope.spawn(move || {
                    let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                    for (index, item) in indices.map_while(|index| Some((index, items.get(index)?))) {
                        let report = answer(request, item, &mut display.observer(item));
                        if sender.send((index, report)).is_err() {
                            return;
                        }
                    }
                });
            }
            let outcome = self.deliver(&receiver, items.len(), &display);
            self.interrupt.store(true, Ordering::Relaxed);
            outcome
        })
    }

    fn deliver(
        &self,
        receiver: &mpsc::Receiver<(usize, Result<Report, Error>)>,
        count: usize,
        display: &Display,
    ) -> Outcome {
        let mut printer = Printer::new(self.writing.format(), self.writing.style());
        let (mut early, mut kept, mut verdicts, mut is_read) =
            (BTreeMap::new(), Vec::new(), Vec::new(), true);
        for index in 0..count {
            while !early.contains_key(&index) {
                early.extend([receiver.recv()?]);
            }
            let Some(report) = early.remove(&index).transpose()? else { continue };
            is_read = is_read && display.suspend(|| to_stdout(|out| printer.print(&report, out)))?;
            verdicts.push(report.verdict());
            if !self.files.is_empty() {
                kept.push(report);
            } else if !is_read {
                break;
            }
        }
        // One file that fails must not cost the others.
        let saved: Vec<_> = self.files.iter().map(|file| file.save(&kept)).collect();
        saved.into_iter().collect::<Result<(), _>>()?;
        let codes = [(Verdict::Rejected, 1), (Verdict::Undecided, 3)];
        Ok(codes.into_iter().find(|(verdict, _)| verdicts.contains(verdict)).map_or(0, |(_, code)| code))
    }
}
