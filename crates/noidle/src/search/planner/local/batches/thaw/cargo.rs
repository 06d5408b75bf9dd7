//! The jobs of a [thaw](super): their seats, and the limits that they set their stops.

use std::ops::Range;

use super::fine::{EARLY, LATE, Limit};
use super::row::Row;
use crate::model::precedence::Precedences;

#[derive(Clone, Copy)]
pub(super) struct Job {
    /// In the strip.
    pub position: usize,
    pub family: u16,
    pub is_tied: bool,
    /// Its dates leave time for the jobs to which it is tied. The duration includes the changeover within a batch.
    pub release: f32,
    pub duration: f32,
    pub due: f32,
    /// The id of its stop.
    pub seat: u32,
    /// By side: by how much its window seems narrower, and the weight of its fine. Both grow while it is outside.
    pub margins: [f32; 2],
    pub weights: [f32; 2],
}

impl Job {
    /// If it may be the last of its stop, or the first.
    #[inline(always)]
    pub fn window(&self) -> [f32; 2] {
        [self.release + self.duration, self.due - self.duration]
    }

    #[inline(always)]
    pub fn limits(&self, window: [f32; 2]) -> [Limit; 2] {
        [
            Limit { time: window[EARLY] + self.margins[EARLY], weight: self.weights[EARLY] },
            Limit { time: window[LATE] - self.margins[LATE], weight: self.weights[LATE] },
        ]
    }
}

pub(super) struct Cargo {
    /// By family, and then by release. The last stands for the later jobs, and has the family of the row's ends.
    pub jobs: Vec<Job>,
    /// By family: where its jobs begin.
    firsts: Vec<usize>,
    /// Either keeps the precedences within a family.
    pub by_due: Vec<u32>,
    pub precedences: Precedences,
}

impl Cargo {
    /// The jobs are in an order that keeps the precedences, which number them as they are here.
    pub fn new(mut jobs: Vec<Job>, precedences: &Precedences) -> Self {
        for (earlier, later) in precedences.pairs() {
            jobs[later].release = jobs[later].release.max(jobs[earlier].release + jobs[earlier].duration);
            (jobs[earlier].is_tied, jobs[later].is_tied) = (true, true);
        }
        for earlier in (0..jobs.len()).rev() {
            if jobs[earlier].is_tied {
                let later = precedences.successors(earlier).iter().map(|&later| &jobs[later as usize]);
                jobs[earlier].due = later.fold(jobs[earlier].due, |due, job| due.min(job.due - job.duration));
            }
        }
        let first = jobs[0].position;
        jobs.sort_by(|one, other| one.family.cmp(&other.family).then(one.release.total_cmp(&other.release)));
        let mut by_due = Vec::from_iter(0..jobs.len() as u32);
        by_due.sort_by(|&one, &other| jobs[one as usize].due.total_cmp(&jobs[other as usize].due));
        let tied = jobs.iter().zip(0..).filter(|(job, _)| job.is_tied);
        let pairs =
            precedences.pairs_among(tied.map(|(job, number)| ((job.position - first) as u32, number)));
        let families = 0..=jobs[jobs.len() - 1].family + 1;
        Self {
            firsts: families.map(|family| jobs.partition_point(|job| job.family < family)).collect(),
            by_due,
            precedences: Precedences::new(jobs.len(), &pairs).expect("numbering makes no cycle"),
            jobs,
        }
    }

    #[inline(always)]
    pub fn of_family(&self, family: u16) -> Range<usize> {
        self.firsts[family as usize]..self.firsts[family as usize + 1]
    }

    /// The part of a job's window that the stops of its predecessors and successors leave it. Those in its own stop
    /// count only if it `is_leaving`, since they would otherwise tie that stop to its present time.
    #[inline(always)]
    pub fn window(&self, number: usize, row: &Row, is_leaving: bool) -> [f32; 2] {
        let job = &self.jobs[number];
        let [mut least_end, mut latest_start] = job.window();
        if job.is_tied {
            let spans = |is_later: bool| {
                let seats =
                    self.precedences.tied_to(number, is_later).iter().map(|&it| self.jobs[it as usize].seat);
                seats.filter(|&seat| is_leaving || seat != job.seat).map(|seat| row.span(row.place(seat)))
            };
            least_end = spans(false).fold(least_end, |least, span| least.max(span.end));
            latest_start = spans(true).fold(latest_start, |latest, span| latest.min(span.start));
        }
        [least_end, latest_start]
    }

    /// The work of finding these jobs' windows.
    pub fn tie_work(&self, jobs: Range<usize>) -> usize {
        let ties =
            |job: usize| self.precedences.predecessors(job).len() + self.precedences.successors(job).len();
        if self.precedences.is_empty() { 0 } else { 8 * jobs.map(ties).sum::<usize>() }
    }
}
