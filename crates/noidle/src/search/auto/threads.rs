//! Runs two independent passes over a large problem side by side. The results do not depend on it.

/// Below this a second thread costs more than its half of a pass.
const LEAST_JOBS_FOR_TWO: usize = 1 << 15;

#[derive(Clone, Copy)]
pub(super) enum Threads {
    One,
    Two,
}

impl Threads {
    pub fn for_jobs(jobs: usize, most_threads: usize) -> Self {
        if most_threads > 1 && jobs >= LEAST_JOBS_FOR_TWO { Self::Two } else { Self::One }
    }

    pub fn join<First, Second: Send>(
        self,
        first: impl FnOnce() -> First,
        second: impl FnOnce() -> Second + Send,
    ) -> (First, Second) {
        match self {
            Self::One => (first(), second()),
            Self::Two => std::thread::scope(|scope| {
                let second = scope.spawn(second);
                (first(), second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            }),
        }
    }
}
