//! The jobs that set a schedule's objective.

use noidle::{CriticalPath, PathKind, Problem, Schedule, proving_run};

pub struct Bottleneck {
    pub path: CriticalPath,
    /// Whether the path's jobs show by themselves that no schedule is better.
    pub is_proof: bool,
}

impl Bottleneck {
    /// `seeks_proof` lets a run that proves the schedule optimal stand in for the paper's block.
    pub fn new(problem: &Problem, schedule: &Schedule, seeks_proof: bool) -> Self {
        let mut path = schedule.critical_path();
        let run = seeks_proof.then(|| proving_run(problem, schedule)).flatten();
        if let Some(run) = &run {
            (path.entry, path.exit) = (*run.start(), *run.end());
        }
        Self { path, is_proof: run.is_some() || path.kind() == PathKind::SingleJob }
    }

    /// From the entry to the exit, round the end of the order if need be.
    pub fn positions(&self, count: usize) -> impl ExactSizeIterator<Item = usize> + use<> {
        let CriticalPath { entry, exit, .. } = self.path;
        (0..(exit + count - entry) % count + 1)
            .map(move |step| if entry + step < count { entry + step } else { entry + step - count })
    }
}
