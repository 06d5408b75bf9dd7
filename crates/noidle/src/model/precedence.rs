//! The graph of which jobs must end before which others start.

use std::collections::HashMap;

/// For each job, a sorted list of jobs, all held in one vector.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Adjacency {
    offsets: Vec<usize>,
    jobs: Vec<u32>,
}

impl Adjacency {
    fn new(job_count: usize, arcs: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut arcs: Vec<_> = arcs.collect();
        arcs.sort_unstable();
        arcs.dedup();
        let mut offsets = vec![0; job_count + 1];
        for &(from, _) in &arcs {
            offsets[from + 1] += 1;
        }
        for job in 0..job_count {
            offsets[job + 1] += offsets[job];
        }
        Self { offsets, jobs: arcs.iter().map(|&(_, to)| to as u32).collect() }
    }

    fn of(&self, job: usize) -> &[u32] {
        if self.jobs.is_empty() { &[] } else { &self.jobs[self.offsets[job]..self.offsets[job + 1]] }
    }
}

/// An acyclic graph on the jobs. The default has no arcs and holds no memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Precedences {
    predecessors: Adjacency,
    successors: Adjacency,
    topological: Vec<u32>,
}

impl Precedences {
    /// Builds the graph from `(earlier, later)` pairs, or returns the jobs of one cycle.
    pub fn new(job_count: usize, arcs: &[(usize, usize)]) -> Result<Self, Vec<usize>> {
        if arcs.is_empty() {
            return Ok(Self::default());
        }
        let successors = Adjacency::new(job_count, arcs.iter().copied());
        let predecessors = Adjacency::new(job_count, arcs.iter().map(|&(earlier, later)| (later, earlier)));
        let mut waiting: Vec<usize> = (0..job_count).map(|job| predecessors.of(job).len()).collect();
        let mut topological: Vec<u32> =
            (0..job_count as u32).filter(|&job| waiting[job as usize] == 0).collect();
        let mut done = 0;
        while let Some(&job) = topological.get(done) {
            done += 1;
            for &later in successors.of(job as usize) {
                waiting[later as usize] -= 1;
                if waiting[later as usize] == 0 {
                    topological.push(later);
                }
            }
        }
        match waiting.iter().position(|&count| count > 0) {
            Some(stuck) => Err(cycle_behind(stuck, &predecessors, &waiting)),
            None => Ok(Self { predecessors, successors, topological }),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.topological.is_empty()
    }

    /// In ascending order, as are the successors.
    pub fn predecessors(&self, job: usize) -> &[u32] {
        self.predecessors.of(job)
    }

    pub fn successors(&self, job: usize) -> &[u32] {
        self.successors.of(job)
    }

    /// Its successors or its predecessors.
    #[inline]
    pub fn tied_to(&self, job: usize, is_later: bool) -> &[u32] {
        if is_later { self.successors(job) } else { self.predecessors(job) }
    }

    /// Whether a job must run before or after any other.
    #[inline]
    pub fn is_tied(&self, job: usize) -> bool {
        !(self.predecessors(job).is_empty() && self.successors(job).is_empty())
    }

    /// Every `(earlier, later)` pair.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let into =
            |later: usize| self.predecessors(later).iter().map(move |&earlier| (earlier as usize, later));
        (0..self.topological.len()).flat_map(into)
    }

    /// The pairs between some jobs, by the numbers that these are given. Jobs that share a number make none.
    pub fn pairs_among(&self, numbered: impl Iterator<Item = (u32, usize)> + Clone) -> Vec<(usize, usize)> {
        let numbers: &HashMap<_, _> = &numbered.clone().collect();
        let pairs = numbered.flat_map(|(job, later)| {
            let earlier = self.predecessors(job as usize).iter().filter_map(|job| numbers.get(job));
            earlier.map(move |&earlier| (earlier, later))
        });
        pairs.filter(|(earlier, later)| earlier != later).collect()
    }

    /// Every job, each after its predecessors; empty if there are no arcs.
    pub fn topological(&self) -> &[u32] {
        &self.topological
    }
}

/// Every job still waiting has a predecessor that waits too, so walking back must repeat a job.
fn cycle_behind(stuck: usize, predecessors: &Adjacency, waiting: &[usize]) -> Vec<usize> {
    let mut step_of = vec![None; waiting.len()];
    let mut walk = Vec::new();
    let mut job = stuck;
    loop {
        if let Some(step) = step_of[job] {
            let mut cycle = walk.split_off(step);
            cycle[1..].reverse();
            return cycle;
        }
        step_of[job] = Some(walk.len());
        walk.push(job);
        let mut earlier = predecessors.of(job).iter().map(|&earlier| earlier as usize);
        job = earlier.find(|&earlier| waiting[earlier] > 0).expect("a waiting job waits for another");
    }
}
