//! Sees the windows as a row of *posts*, which have almost no slack, and *fillers* for the gaps between.
//!
//! A job is a post only if it cannot end before the last post must start, so every schedule runs the
//! posts in this order, and each filler in exactly one gap. The start and the end of the run are posts
//! of no duration. Gap `k` lies between posts `k` and `k + 1`. O(n log n).

use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::exact::Exact;
use crate::search::auto::meter::{Attempt, Meter, require};
use crate::search::auto::windows::Windows;

/// A post's slack is at most this fraction of the mean duration.
const MEAN_DURATIONS_PER_SLACK: Time = 2;

/// The moments at which a post may start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub earliest: Time,
    pub latest: Time,
}

impl Span {
    pub fn width(self) -> Time {
        self.latest - self.earliest
    }

    pub fn shifted(self, time: Time) -> Self {
        Self { earliest: self.earliest + time, latest: self.latest + time }
    }

    /// The moments in both. If there are none, its width is negative.
    pub fn within(self, other: Self) -> Self {
        Self { earliest: self.earliest.max(other.earliest), latest: self.latest.min(other.latest) }
    }
}

#[derive(Clone, Copy)]
pub struct Post {
    pub start: Span,
    pub duration: Time,
}

#[derive(Clone, Copy)]
pub struct Filler {
    pub job: u32,
    pub release: Time,
    pub duration: Time,
    pub deadline: Time,
    /// It fits in no gap outside these.
    pub first_gap: usize,
    pub last_gap: usize,
}

#[derive(Default)]
pub struct Layout {
    pub posts: Vec<Post>,
    /// In release order.
    pub fillers: Vec<Filler>,
    pub may_idle: bool,
    /// That of all jobs, posts included.
    pub work: Time,
    /// The most time that the machine can stand idle between the first post and the last.
    pub most_idle: Time,
}

impl Layout {
    /// Reads normalised windows.
    pub fn load(&mut self, windows: &Windows, meter: &mut Meter) -> Attempt {
        meter.spend(16 * windows.len())?;
        (self.may_idle, self.work) = (windows.mode() == Mode::AllowIdle, windows.work());
        self.most_idle = if self.may_idle { windows.leeway() } else { 0 };
        // With idling, the run may as well be said to begin at the start and to last until the end.
        let play = windows.leeway() - self.most_idle;
        let edge = |earliest| Post { start: Span { earliest, latest: earliest + play }, duration: 0 };
        let most_slack = windows.work() / windows.len() as Time / MEAN_DURATIONS_PER_SLACK;
        self.posts.clear();
        self.fillers.clear();
        self.posts.push(edge(windows.start()));
        let mut last_latest_start = Time::MIN;
        for &job in windows.by_release() {
            let (release, duration, deadline) =
                (windows.release(job), windows.duration(job), windows.deadline(job));
            let start = Span { earliest: release, latest: deadline - duration };
            if start.width() <= most_slack && release + duration > last_latest_start {
                self.posts.push(Post { start, duration });
                last_latest_start = start.latest;
            } else {
                self.fillers.push(Filler { job, release, duration, deadline, first_gap: 0, last_gap: 0 });
            }
        }
        self.posts.push(edge(windows.end() - play));
        self.chain_posts()?;
        self.find_gaps_of_fillers()
    }

    pub fn gap_count(&self) -> usize {
        self.posts.len() - 1
    }

    /// Decides the windows with each filler confined to the gap given for it, and leaves them as they were.
    /// A refutation is of that assignment alone.
    pub fn order_within_gaps(
        &self,
        gap_of: &[usize],
        windows: &mut Windows,
        exact: &mut Exact,
        order: &mut Vec<u32>,
        meter: &mut Meter,
    ) -> Attempt {
        let unconfined = windows.checkpoint();
        let confined = self.fillers.iter().zip(gap_of).try_for_each(|(filler, &gap)| {
            let (before, after) = (self.posts[gap], self.posts[gap + 1]);
            windows.raise_release(filler.job, before.start.earliest + before.duration)?;
            windows.lower_deadline(filler.job, after.start.latest)
        });
        let ending =
            confined.and_then(|()| exact.decide(windows, meter)).map(|found| found.clone_into(order));
        windows.undo(unconfined);
        windows.sort();
        ending
    }

    /// Leaves each post room for its neighbours, which also puts their spans in order.
    fn chain_posts(&mut self) -> Attempt {
        for gap in 0..self.gap_count() {
            let free = self.posts[gap].start.earliest + self.posts[gap].duration;
            let next = &mut self.posts[gap + 1].start;
            next.earliest = next.earliest.max(free);
        }
        for gap in (0..self.gap_count()).rev() {
            let (next, post) = (self.posts[gap + 1].start, &mut self.posts[gap]);
            post.start.latest = post.start.latest.min(next.latest - post.duration);
        }
        require(self.posts.iter().all(|post| post.start.width() >= 0))
    }

    fn find_gaps_of_fillers(&mut self) -> Attempt {
        let (openers, closers) = (&self.posts[..self.posts.len() - 1], &self.posts[1..]);
        for filler in &mut self.fillers {
            let (earliest_end, latest_start) =
                (filler.release + filler.duration, filler.deadline - filler.duration);
            filler.first_gap = closers.partition_point(|post| post.start.latest < earliest_end);
            let opened = openers.partition_point(|post| post.start.earliest + post.duration <= latest_start);
            require(filler.first_gap < opened)?;
            filler.last_gap = opened - 1;
        }
        Ok(())
    }
}
