//! A line on the terminal for each search that lasts.

use std::ops::ControlFlow;
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use noidle::{Progress, Time};
use noidle_io::{Datum, Request};

use crate::item::Item;

const DELAY: Duration = Duration::from_millis(300);
const INTERVAL: Duration = Duration::from_millis(100);

/// It draws on standard error, and only if that is a terminal.
pub struct Display(MultiProgress);

impl Display {
    pub fn new() -> Self {
        Self(MultiProgress::new())
    }

    /// Keeps the lines out of the way while something else is printed.
    pub fn suspend<T>(&self, action: impl FnOnce() -> T) -> T {
        self.0.suspend(action)
    }

    /// The line goes when the observer is dropped.
    pub fn observer(&self, request: &Request, item: &impl Item) -> impl FnMut(&Progress) -> ControlFlow<()> {
        let (mut line, mut drawn) = (None, None::<Duration>);
        move |progress| {
            if progress.elapsed >= DELAY
                && drawn.is_none_or(|drawn| progress.elapsed.abs_diff(drawn) >= INTERVAL)
            {
                drawn = Some(progress.elapsed);
                let value = |time: Option<Time>| match time.map(|time| item.objective(request, time)) {
                    Some(Datum::Integer(number)) => number.to_string(),
                    Some(Datum::Decimal(digits)) => digits,
                    _ => "?".into(),
                };
                let (label, seconds) = (item.label().escape_debug(), progress.elapsed.as_secs_f64());
                let (best, bound) = (value(progress.objective), value(progress.lower_bound));
                let line: &ProgressBar = line.get_or_insert_with(|| self.new_line());
                line.set_message(format!(
                    "{label}: {seconds:.1} s, best {best}, none below {bound}. Ctrl-C stops and keeps \
                     the best."
                ));
                line.tick();
            }
            ControlFlow::Continue(())
        }
    }

    fn new_line(&self) -> ProgressBar {
        let style = ProgressStyle::with_template("{spinner} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        self.0.add(ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear))
    }
}
