//! The prices and temperatures of one episode of annealing.
//!
//! Everything is in units of the book's own typical job, so that scaling the times or the weights
//! changes nothing. What no rule can know for every book is drawn at random for each episode.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::guide::Prices;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;

/// The sizes of typical things.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scales {
    job: f64,
    changeover: f64,
    weight: f64,
}

impl Scales {
    pub fn of(machine: &Machine) -> Self {
        let jobs = machine.jobs();
        let mean = |values: &mut dyn Iterator<Item = i64>| {
            let (sum, count) = values
                .filter(|&value| value > 0)
                .fold((0.0, 0), |(sum, count), value| (sum + value as f64, count + 1));
            if count == 0 { 0.0 } else { sum / f64::from(count) }
        };
        // The cheapest of a few changeovers is nearer to those that a good plan has than their mean is.
        let cheap_changeover = |index: usize| {
            let sources = (1..=4).map(|step| &jobs[(index + step * jobs.len() / 5) % jobs.len()]);
            sources
                .map(|from| machine.changeover(from, &jobs[index]))
                .filter(|&time| time > 0)
                .min()
                .unwrap_or(0)
        };
        let changeover = mean(&mut (0..jobs.len().min(4096)).map(cheap_changeover));
        Self {
            job: (mean(&mut jobs.iter().map(|item| item.duration)) + changeover / 2.0).max(1.0),
            changeover: changeover.max(1.0),
            weight: mean(&mut jobs.iter().map(|item| item.weight)).max(1.0),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Recipe {
    /// The goal that is to improve; `None` while there is no plan.
    pub rank: Option<usize>,
    /// What a broken rule, and a typical loss in each earlier goal, costs in units of that goal.
    pub rule_penalty: f64,
    pub goal_penalties: [f64; Goal::ALL.len()],
    /// The price of changeovers where they are no goal: the time they take is of use to every goal.
    thrift: f64,
    late_step: f64,
    late_span: f64,
    /// The share of the gap in lateness that the episode aims to close.
    pub ambition: f64,
    pub hottest: f64,
    pub coldest: f64,
}

impl Recipe {
    pub fn draw(goals: &[Goal], rank: Option<usize>, random: &mut Xoshiro256PlusPlus) -> Self {
        let mut between = |least: f64, most: f64| least * (most / least).powf(random.random());
        let (hottest, coldest) = match rank.map_or(Goal::Lateness, |rank| goals[rank]) {
            Goal::Lateness => (between(0.1, 2.0), 0.02),
            Goal::LateJobs => (between(0.05, 0.4), 0.02),
            Goal::Tardiness => (between(0.2, 5.0), 0.02),
            Goal::Changeovers => (between(0.15, 0.6), 0.04),
        };
        Self {
            rank,
            rule_penalty: 1.0,
            goal_penalties: [2.0; Goal::ALL.len()],
            thrift: between(0.1, 2.0),
            late_step: between(0.1, 0.5),
            late_span: between(1.0, 8.0),
            ambition: between(0.01, 0.3),
            hottest,
            coldest,
        }
    }

    /// The prices when a share `progress` of the episode is over.
    pub fn prices(&self, goals: &[Goal], scales: Scales, progress: f64) -> Prices {
        let mut prices = Prices {
            excess: self.rule_penalty / scales.job,
            forbidden: 8.0 * self.rule_penalty,
            late_step: self.late_step,
            late_ramp: (1.0 - self.late_step) / (self.late_span * scales.job),
            ..Prices::default()
        };
        let counted = &goals[..self.rank.map_or(0, |rank| rank + 1)];
        let temperature = self.temperature(progress);
        prices.changeover = self.thrift * temperature * (1.0 - progress) / scales.changeover;
        for (rank, goal) in counted.iter().enumerate() {
            let price = if Some(rank) == self.rank { 1.0 } else { self.goal_penalties[rank] };
            match goal {
                Goal::Lateness => {}
                Goal::LateJobs => prices.late_job = price / scales.weight,
                Goal::Tardiness => prices.tardiness = price / (scales.weight * scales.job),
                Goal::Changeovers => prices.changeover = price / scales.changeover,
            }
        }
        prices
    }

    pub fn temperature(&self, progress: f64) -> f64 {
        self.hottest * (self.coldest / self.hottest).powf(progress)
    }
}
