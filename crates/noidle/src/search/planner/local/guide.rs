//! The one number that the local search minimises.
//!
//! A greatest lateness and a count of late jobs are flat almost everywhere, so the search is led by
//! stand-ins that slope: the total excess over a target, and a price for being late that rises to
//! its full height over a short time. Earlier goals and broken rules are penalties.

use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::machine::{Item, Machine};

const BOOST: f64 = 2.5;

/// What a unit of each thing costs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Prices {
    /// Time beyond a deadline or the target, and waiting that is not allowed.
    pub excess: f64,
    /// A forbidden succession.
    pub forbidden: f64,
    pub changeover: f64,
    pub tardiness: f64,

    pub late_job: f64,
    /// The share of `late_job` that is paid for being late at all.
    pub late_step: f64,
    /// The share that each unit of time late adds, up to the whole.
    pub late_ramp: f64,
}

#[derive(Clone, Copy, Debug)]
struct Terms {
    /// The job costs nothing if it ends by then.
    free_until: Time,
    due: Time,
    limit: Time,
    weight: f64,
}

/// A part of each job's cost, which rises evenly over some time.
#[derive(Clone, Debug)]
pub(super) struct Ramp {
    pub length: f32,
    /// By job: the end from which it rises, and by how much in each unit of time.
    pub terms: Vec<(Time, f32)>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Guide {
    pub prices: Prices,
    /// An order is worth a closer look only if no job is later than this.
    pub lateness: Option<Time>,
    terms: Vec<Terms>,

    /// An advance may bring a job back across a closing, so estimates count it this many times over.
    pub boost: f64,
}

impl Guide {
    /// Excess is counted from a lateness of `target`.
    pub fn new(machine: &Machine, prices: Prices, target: Option<Time>, lateness: Option<Time>) -> Self {
        let counts_due_dates = prices.tardiness > 0.0 || prices.late_job > 0.0;
        let terms = machine.items.iter().map(|item| {
            let limit = item.latest_end(target);
            let free_until = if counts_due_dates { limit.min(item.due) } else { limit };
            Terms { free_until, due: item.due, limit, weight: item.weight as f64 }
        });
        let boost = if machine.calendar.is_always_open() { 1.0 } else { BOOST };
        Self { prices, lateness, terms: terms.collect(), boost }
    }

    /// Together they are a job's cost. Those that no job pays are left out.
    pub fn ramps(&self) -> Vec<Ramp> {
        let Prices { excess, tardiness, late_job, late_step, late_ramp, .. } = self.prices;
        let from_due = |length: f64, rate: f64| Ramp {
            length: length as f32,
            terms: self.terms.iter().map(|terms| (terms.due, (terms.weight * rate) as f32)).collect(),
        };
        let limits = self.terms.iter().map(|terms| (terms.limit, excess as f32)).collect();
        let mut ramps = vec![
            from_due(f64::INFINITY, tardiness),
            from_due(1.0, late_job * late_step),
            from_due((1.0 - late_step) / late_ramp, late_job * late_ramp),
            Ramp { length: f32::INFINITY, terms: limits },
        ];
        ramps.retain(|ramp| ramp.terms.iter().any(|&(foot, rate)| foot < FAR && rate > 0.0));
        ramps
    }

    #[inline]
    pub fn cost(&self, job: u32, end: Time) -> f64 {
        let (terms, prices) = (&self.terms[job as usize], &self.prices);

        if end <= terms.free_until {
            return 0.0;
        }
        let late = (end - terms.due).max(0) as f64;
        let share = (late.min(1.0) * prices.late_step + late * prices.late_ramp).min(1.0);
        terms.weight * (late * prices.tardiness + share * prices.late_job)
            + (end - terms.limit).max(0) as f64 * prices.excess
    }

    /// The least that each unit of delay adds to the cost, and the most that each unit of advance saves.
    /// Tardiness and excess are convex, so their tangents serve; the price of being late is concave.
    #[inline]
    pub fn slopes(&self, job: u32, end: Time) -> (f64, f64) {
        let (terms, prices) = (&self.terms[job as usize], &self.prices);
        let mut slope = if end > terms.limit { prices.excess } else { 0.0 };
        let mut secant = 0.0;
        if end > terms.due {
            slope += terms.weight * prices.tardiness;
            if prices.late_job > 0.0 {
                let inverse = 1.0 / (end - terms.due) as f64;
                secant = terms.weight
                    * prices.late_job
                    * (prices.late_step * inverse + prices.late_ramp).min(inverse);
            }
        }
        (slope, (slope + secant) * self.boost)
    }

    /// Lines in a shift of these jobs that lie below their tardiness and their excess, as `(level, slope)`.
    #[inline]
    pub fn lines(&self, jobs: impl Iterator<Item = (u32, Time)>) -> [(f64, f64); 2] {
        let mut lines = [(0.0, 0.0); 2];
        for (job, end) in jobs {
            let terms = &self.terms[job as usize];
            let excess = if terms.limit < FAR { self.prices.excess } else { 0.0 };
            for (line, (date, rate)) in lines
                .iter_mut()
                .zip([(terms.due, terms.weight * self.prices.tardiness), (terms.limit, excess)])
            {
                *line = (line.0 + rate * (end - date) as f64, line.1 + rate);
            }
        }
        lines
    }

    /// For each unit of a join's [length](super::joins::length). A forbidden succession is very long, so the least
    /// price rules it out.
    #[inline]
    pub fn price_of_joins(&self) -> f64 {
        self.prices.changeover.max(1e-12)
    }

    /// The time that a changeover takes and its cost. A forbidden one takes none.
    #[inline]
    pub fn changeover(&self, machine: &Machine, from: &Item, to: &Item) -> (Time, f64) {
        match machine.changeover(from, to) {
            ..0 => (0, self.prices.forbidden),
            time => (time, time as f64 * self.prices.changeover),
        }
    }
}
