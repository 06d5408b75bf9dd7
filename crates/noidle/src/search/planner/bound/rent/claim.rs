//! What each job asks of the machine's time, and what it loses by a later place.
//!
//! Times are on the [working clock](working_clock), from the earliest begin. A job includes its least
//! changeover, and precedences and pauses are ignored. So each plan gives every claim a place of its
//! own, at no more cost than the job has there.

use std::sync::Arc;

use crate::model::calendar::{Calendar, FAR};
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::bound::working_time::{least_begin, working_clock};
use crate::search::planner::entries::Entries;
use crate::search::planner::machine::Machine;

pub(super) struct Claim {
    /// Above 0.
    pub length: Time,
    /// Its earliest and latest end. It has no place if they cross.
    pub earliest: Time,
    pub latest: Time,
    /// The latest end that costs nothing, and the closed time before its due date.
    pub due: Time,
    closed_by_due: Time,
    /// The cost of a unit of tardiness, of being late, and of taking no place at all.
    rate: f64,
    fine: f64,
    pub forfeit: f64,
}

impl Claim {
    /// Of ending then, after at least so much closed time.
    #[inline(always)]
    pub fn cost(&self, end: Time, closed: Time) -> f64 {
        let tardiness = end - self.due + (closed - self.closed_by_due).max(0);
        if end > self.due { self.fine + self.rate * tardiness as f64 } else { 0.0 }
    }
}

pub(super) struct Claims {
    pub all: Vec<Claim>,
    /// The claims' weight for each unit of their length, and their mean length.
    pub worth: f64,
    pub mean_length: f64,
    /// The mean time for which a job may be late, or the span if that is less.
    pub reprieve: f64,
    /// After this, time is not scarce.
    pub span: Time,
    clock: Arc<Calendar>,
    zero: Time,
}

impl Claims {
    /// For the late jobs or the tardiness of the plans within this lateness. `None` if no job competes for time.
    pub fn new(machine: &Machine, entries: &Entries, goal: Goal, lateness: Option<Time>) -> Option<Self> {
        let (clock, begin) = (working_clock(machine), least_begin(machine, entries));
        let release =
            |job: usize| clock.worked(entries.earliest_start(machine, job).max(begin)) - entries.least[job];
        let zero = (0..machine.job_count()).map(release).min()?;
        let on_clock = |date: Time| if date < FAR { clock.worked(date) - zero } else { FAR };
        let (mut all, mut weight, mut work) = (Vec::new(), 0.0, 0.0);
        for (job, item) in machine.jobs().iter().enumerate() {
            let (length, latest) = (item.duration + entries.least[job], item.latest_end(lateness));
            if length == 0 || (item.weight == 0 && latest >= FAR) {
                continue;
            }
            // A late job with no deadline can wait until time is free, so it needs no place.
            let (rate, fine, latest, forfeit) = match goal {
                Goal::LateJobs if item.due < latest && latest >= machine.horizon => {
                    (0.0, 0.0, item.due, item.weight as f64)
                }
                Goal::LateJobs => (0.0, item.weight as f64, latest, f64::INFINITY),
                _ => (item.weight as f64, 0.0, latest, f64::INFINITY),
            };
            let (earliest, latest, due) =
                (release(job) - zero + length, on_clock(latest), on_clock(item.due));
            let closed_by_due = item.due - due - zero;
            all.push(Claim { length, earliest, latest, due, closed_by_due, rate, fine, forfeit });
            (weight, work) = (weight + item.weight as f64, work + length as f64);
        }
        all.sort_by_key(|claim| claim.earliest - claim.length);
        let done = all.iter().fold(0, |free, claim| claim.earliest.max(free + claim.length));
        let span = done.min(all.iter().map(|claim| claim.latest).max()?);
        let (worth, mean_length) = (weight / work, work / all.len() as f64);
        let reprieve_of = |claim: &Claim| match claim.forfeit.is_finite() {
            true => span as f64,
            false => ((claim.latest - claim.due) as f64).max(mean_length).min(span as f64),
        };
        let reprieve = all.iter().map(reprieve_of).sum::<f64>() / all.len() as f64;
        (weight > 0.0 && span > 0).then_some(Self { all, worth, mean_length, reprieve, span, clock, zero })
    }

    /// The least closed time before any end that is later than this.
    pub fn closed_by(&self, time: Time) -> Time {
        self.clock.moment(self.zero + time) - (self.zero + time)
    }
}
