//! Splits a flow shop at the machines that may not idle.
//!
//! Such a machine is a rigid block, so all that the machines after it need to know is when it ends,
//! and it ends when it would if it could idle. The makespan is therefore the sum of the ordinary
//! makespans of the segments between such machines, less the loads of those that two segments share.
//! A segment of two machines is a *pair*: its makespan is the second machine's load plus a lag,
//! `max(work on the first through k - work on the second before k)`.

use std::ops::Range;

use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::shop::model::Shop;

pub struct Segments {
    pub job_count: usize,
    pub machine_count: usize,
    /// By job, then by machine.
    times: Vec<Time>,
    pub loads: Vec<Time>,
    /// The first machine of each pair.
    pub pairs: Vec<usize>,
    /// The machines of each longer segment.
    pub chains: Vec<Range<usize>>,
    /// The makespan less the *cost* that searches minimise: the pairs' lags and the chains' makespans.
    pub constant: Time,
}

impl Segments {
    pub fn new(shop: &Shop) -> Self {
        let (job_count, machine_count) = (shop.job_count(), shop.modes().len());
        let row = |job| (0..machine_count).map(move |machine| shop.flow_time(job, machine));
        let loads: Vec<Time> = (0..machine_count)
            .map(|machine| (0..job_count).map(|job| shop.flow_time(job, machine)).sum())
            .collect();
        let (mut pairs, mut chains, mut constant, mut first) =
            (Vec::new(), Vec::new(), loads[machine_count - 1], 0);
        for last in
            (1..machine_count).filter(|&last| last + 1 == machine_count || shop.modes()[last] == Mode::NoIdle)
        {
            if last == first + 1 {
                pairs.push(first);
            } else {
                chains.push(first..last + 1);
                constant -= loads[last];
            }
            first = last;
        }
        let times = (0..job_count).flat_map(row).collect();
        Self { job_count, machine_count, times, loads, pairs, chains, constant }
    }

    /// A job's time on each machine.
    #[inline]
    pub fn times(&self, job: u32) -> &[Time] {
        &self.times[job as usize * self.machine_count..][..self.machine_count]
    }

    pub fn jobs(&self) -> Range<u32> {
        0..self.job_count as u32
    }

    /// The work of pricing one job at every position, in the monitor's steps.
    pub fn pricing_steps(&self) -> usize {
        let chained: usize = self.chains.iter().map(|chain| chain.len()).sum();
        8 + self.job_count * (4 + self.pairs.len() / 2 + 4 * chained) / 8
    }

    pub fn total_work(&self) -> Time {
        self.loads.iter().sum()
    }
}

/// Moves the times at which machines in series are free past one more job.
#[inline]
pub fn advance<'a>(free: impl Iterator<Item = &'a mut Time>, times: impl Iterator<Item = &'a Time>) {
    let mut arrival = 0;
    for (free, time) in free.zip(times) {
        arrival = arrival.max(*free) + time;
        *free = arrival;
    }
}
