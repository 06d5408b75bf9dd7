//! The earliest times of a given order in a flow shop, machine by machine, in O(nm).

use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::shop::model::{Shop, ShopError};

/// When each job runs on each machine of a permutation flow shop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Timetable {
    order: Vec<usize>,
    /// `(start, end)` by machine, then by position.
    times: Vec<(Time, Time)>,
}

impl Timetable {
    /// Runs the jobs in this order, each as early as the machines' modes allow.
    pub fn new(shop: &Shop, order: Vec<usize>) -> Result<Self, ShopError> {
        shop.check_flow_shop()?;
        let mut sorted = order.clone();
        sorted.sort_unstable();
        if !sorted.into_iter().eq(0..shop.job_count()) {
            return Err(ShopError::NotAnOrder);
        }
        let mut times = Vec::with_capacity(order.len() * shop.modes().len());
        let mut arrivals = vec![0; order.len()];
        for (machine, &mode) in shop.modes().iter().enumerate() {
            let durations = order.iter().map(|&job| shop.flow_time(job, machine));
            let mut free = match mode {
                Mode::AllowIdle => 0,
                Mode::NoIdle => {
                    crate::bound::lift::earliest_start(arrivals.iter().copied().zip(durations.clone()))
                }
            };
            for (arrival, duration) in arrivals.iter_mut().zip(durations) {
                let start = free.max(*arrival);
                free = start + duration;
                *arrival = free;
                times.push((start, free));
            }
        }
        Ok(Self { order, times })
    }

    /// The jobs' indices in running order.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// The `(start, end)` of each job on a machine, in running order.
    ///
    /// # Panics
    /// If the shop has no such machine.
    pub fn machine(&self, machine: usize) -> &[(Time, Time)] {
        &self.times[machine * self.order.len()..][..self.order.len()]
    }

    /// When the last job leaves the last machine.
    pub fn makespan(&self) -> Time {
        self.times[self.times.len() - 1].1
    }
}
