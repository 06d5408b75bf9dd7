//! Schrage's and Jackson's schedules on windows whose orders are already known, in about O(n).
//!
//! Both always run the most urgent released job. Once the start is lifted they leave no gap, and
//! once precedences are propagated they obey them.

use super::meter::{Attempt, Meter};
use super::structures::invert;
use super::structures::rank_queue::RankQueue;
use super::threads::Threads;
use super::windows::{FOREVER, Windows};
use crate::model::job::Time;

/// How many arrivals ahead their jobs are fetched into the cache.
const FETCH_AHEAD: usize = 32;

#[derive(Default)]
pub(super) struct Dispatch {
    table: Table,
    /// The released jobs of each schedule.
    ready: [RankQueue; 2],
    /// `(urgency, work left)` of the jobs that Jackson's schedule has interrupted, the most urgent last.
    interrupted: Vec<(usize, Time)>,
}

impl Dispatch {
    /// Schrage's order, and the most by which a job misses its deadline in it.
    pub fn schrage(&mut self, windows: &Windows, order: &mut Vec<u32>, meter: &mut Meter) -> Attempt<Time> {
        meter.spend(6 * windows.len())?;
        self.table.prepare(windows);
        Ok(self.table.run_whole_jobs(windows, &mut self.ready[0], order))
    }

    /// Schrage's order and lateness, and the least lateness if jobs could be interrupted.
    pub fn schrage_and_jackson(
        &mut self,
        windows: &Windows,
        order: &mut Vec<u32>,
        threads: Threads,
    ) -> (Time, Time) {
        let Self { table, ready: [first, second], interrupted } = self;
        table.prepare(windows);
        threads.join(
            || table.run_whole_jobs(windows, first, order),
            || table.run_with_preemption(second, interrupted),
        )
    }
}

/// Packed, since padding would add a third.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Arrival {
    release: Time,
    urgency: u32,
}

/// The jobs, laid out in the orders in which both schedules read them.
#[derive(Default)]
struct Table {
    urgency: Vec<u32>,
    /// In release order, with an end mark.
    arrivals: Vec<Arrival>,
    /// `(duration, deadline)` by urgency.
    jobs: Vec<(Time, Time)>,
}

impl Table {
    fn prepare(&mut self, windows: &Windows) {
        invert(windows.by_urgency(), &mut self.urgency);
        self.jobs.clear();
        self.jobs
            .extend(windows.by_urgency().iter().map(|&job| (windows.duration(job), windows.deadline(job))));
        self.arrivals.clear();
        let arrival =
            |&job: &u32| Arrival { release: windows.release(job), urgency: self.urgency[job as usize] };
        self.arrivals.extend(
            windows.by_release().iter().map(arrival).chain([Arrival { release: FOREVER, urgency: 0 }]),
        );
    }

    /// Each step depends on the job before, so its cache miss would otherwise be waited out alone.
    #[inline]
    fn arrive(&self, arrival: usize, ready: &mut RankQueue) {
        if arrival % FETCH_AHEAD == FETCH_AHEAD - 1 {
            let coming = self.arrivals[arrival..].iter().take(FETCH_AHEAD);
            std::hint::black_box(coming.fold(0, |bits, next| bits ^ self.jobs[next.urgency as usize].0));
        }
        ready.insert(self.arrivals[arrival].urgency as usize);
    }

    fn run_whole_jobs(&self, windows: &Windows, ready: &mut RankQueue, order: &mut Vec<u32>) -> Time {
        ready.reset(windows.len());
        order.clear();
        order.reserve(windows.len());
        let (mut now, mut arrived, mut lateness) = (-FOREVER, 0, -FOREVER);
        while order.len() < windows.len() {
            if arrived == order.len() {
                now = now.max(self.arrivals[arrived].release);
            }
            while self.arrivals[arrived].release <= now {
                self.arrive(arrived, ready);
                arrived += 1;
            }
            let rank = ready.highest().expect("more jobs have arrived than have run");
            ready.remove(rank);
            order.push(rank as u32);
            let (duration, deadline) = self.jobs[rank];
            now += duration;
            lateness = lateness.max(now - deadline);
        }
        order.iter_mut().for_each(|rank| *rank = windows.by_urgency()[*rank as usize]);
        lateness
    }

    fn run_with_preemption(&self, ready: &mut RankQueue, interrupted: &mut Vec<(usize, Time)>) -> Time {
        ready.reset(self.jobs.len());
        let mut lateness = -FOREVER;
        for arrival in 0..self.jobs.len() {
            let (mut now, next_release) =
                (self.arrivals[arrival].release, self.arrivals[arrival + 1].release);
            self.arrive(arrival, ready);
            while now < next_release
                && let Some(rank) = ready.highest()
            {
                let (duration, deadline) = self.jobs[rank];
                now += interrupted.pop_if(|(last, _)| *last == rank).map_or(duration, |(_, left)| left);
                if now > next_release {
                    interrupted.push((rank, now - next_release));
                } else {
                    ready.remove(rank);
                    lateness = lateness.max(now - deadline);
                }
            }
        }
        lateness
    }
}
