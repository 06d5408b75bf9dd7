//! The method, prices and temperatures of one episode.
//!
//! Everything is in units of the book's own typical job, so that scaling the times or the weights
//! changes nothing. What no rule can know for every book is drawn at random for each episode.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::guide::Prices;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;

/// Longer plans are worked on in excerpts alone.
const MOST_JOBS_WHOLE: usize = 4000;
/// In a longer plan a child takes too long to mend.
const MOST_JOBS_BRED: usize = 130;
/// The share of episodes that ask for the whole of a short plan.
const WHOLES: f64 = 0.4;
pub(super) const SHORT_PLAN: usize = 300;
const LONGEST_EXCERPT: usize = 600;
const NARROW_PLAN: f64 = 100.0;

/// The sizes of typical things.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scales {
    pub job: f64,
    pub changeover: f64,
    pub weight: f64,
    /// How many typical jobs are late.
    backlog: f64,
}

impl Scales {
    pub fn of(machine: &Machine) -> Self {
        let jobs = machine.jobs();
        let sample = || jobs.iter().enumerate().step_by(jobs.len().div_ceil(4096));
        // The cheapest of a few changeovers is nearer to those that a good plan has than their mean is.
        let changeover = mean_above_zero(sample().map(|(index, item)| {
            let sources = (1..=4).map(|step| &jobs[(index + step * jobs.len() / 5 + step) % jobs.len()]);
            sources.map(|from| machine.changeover(from, item)).filter(|&time| time > 0).min().unwrap_or(0)
        }));
        Self {
            job: (mean_above_zero(sample().map(|(_, item)| item.duration)) + changeover / 2.0).max(1.0),
            changeover: changeover.max(1.0),
            weight: mean_above_zero(sample().map(|(_, item)| item.weight)).max(1.0),
            backlog: 0.0,
        }
    }

    /// Where the jobs are [restated](super::held) for a goal. The lateness and the changeovers know no weights.
    pub fn for_goal(self, goal: Goal) -> Self {
        if matches!(goal, Goal::Lateness | Goal::Changeovers) { Self { weight: 1.0, ..self } } else { self }
    }

    pub fn with_late_weight(self, late: i64) -> Self {
        Self { backlog: late as f64 / self.weight, ..self }
    }
}

fn mean_above_zero(values: impl Iterator<Item = i64>) -> f64 {
    let (sum, count) = values
        .filter(|&value| value > 0)
        .fold((0.0, 0), |(sum, count), value| (sum + value as f64, count + 1));
    sum / f64::from(count.max(1))
}

/// The random choices of an episode, each between 0 and 1: seven for its [`Recipe`], its patience and its extent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Traits([f64; 9]);

impl Traits {
    /// Cool annealing of as much of the plan as can be, which gains fastest from a first order.
    pub const FIRST: Self = Self([1.0, 0.1, 0.5, 0.4, 0.5, 0.5, 0.8, 0.8, 1.0]);

    pub fn draw(random: &mut Xoshiro256PlusPlus) -> Self {
        Self(std::array::from_fn(|_| random.random()))
    }

    /// These traits, but for kicking, and with changeovers priced in the upper half of their range.
    pub fn of_thrifty_kicks(mut self) -> Self {
        let [method, _, _, thrift, ..] = &mut self.0;
        (*method, *thrift) = (0.0, 0.5 + *thrift / 2.0);
        self
    }

    /// A factor for the episode's work on each job.
    pub fn patience(self) -> f64 {
        between(self.0[7], 0.3, 2.0)
    }

    /// How many of a plan's jobs to work on; it may be more than there are.
    pub fn extent(self, machine: &Machine, goal: Option<Goal>) -> usize {
        // Where the pauses lie is a matter for the whole plan.
        let (job_count, has_pauses) = (machine.job_count(), machine.pauses.is_some_and(|pauses| pauses > 0));
        // An episode's work grows with its jobs, so a long plan is seldom taken whole. But a job that
        // is given up as late goes far from where it would be on time.
        let rarity = if goal == Some(Goal::LateJobs) { 1.0 } else { SHORT_PLAN as f64 / job_count as f64 };
        let whole = WHOLES * rarity.min(1.0).powi(2);
        let shortest = (job_count as f64 / 8.0).clamp(30.0, LONGEST_EXCERPT as f64 / 5.0);
        match self.0[8] / (1.0 - whole) {
            share if job_count <= MOST_JOBS_WHOLE && (has_pauses || share >= 1.0) => job_count,
            share => between(share.min(1.0), shortest, LONGEST_EXCERPT as f64) as usize,
        }
    }
}

pub(super) fn between(share: f64, least: f64, most: f64) -> f64 {
    least * (most / least).powf(share)
}

/// A temperature that falls by a constant factor, and in the last eighth to nothing.
pub(super) fn cooled(progress: f64, hottest: f64, coldest: f64) -> f64 {
    between(progress, hottest, coldest) * (8.0 * (1.0 - progress)).min(1.0).powi(2)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Annealing,
    Kicking,
    Breeding,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Recipe {
    /// The goal that is to improve; `None` while there is no plan.
    pub rank: Option<usize>,
    pub method: Method,
    /// The longest block that a kick moves.
    pub kick: usize,
    /// What a broken rule, and a typical loss in each earlier goal, costs in units of that goal.
    pub rule_penalty: f64,
    pub goal_penalties: [f64; Goal::ALL.len()],
    /// The price of changeovers where they are no goal, in temperatures: the time they take is of use to every goal.
    thrift: f64,
    /// The share of a late job's price that is paid at once, and the jobs' lengths over which the rest is.
    late_step: f64,
    late_span: f64,
    /// The share of the gap in lateness that the episode aims to close.
    pub ambition: f64,
    hottest: f64,
    coldest: f64,
}

impl Recipe {
    /// A population outlives its episode, so it is only for the whole book.
    pub fn new(
        machine: &Machine,
        goals: &[Goal],
        rank: Option<usize>,
        (traits, scales): (Traits, Scales),
        is_whole: bool,
    ) -> Self {
        let [method, heat, kick, thrift, late_step, late_span, ambition, ..] = traits.0;
        let goal = rank.map_or(Goal::Lateness, |rank| goals[rank]);
        // Tardiness without changeovers or pauses has many local optima that differ by little. They
        // are told apart by descent with small kicks and little tolerance.
        let is_fine = goal == Goal::Tardiness && !machine.has_changeovers && machine.pauses.unwrap_or(0) == 0;
        // A changeover delays every late job after it, so with a backlog the barriers are higher.
        let stakes = if machine.has_changeovers { (scales.backlog.sqrt() / 5.0).max(1.0) } else { 1.0 };
        // The range of the first temperature, and the last.
        let (least, most, coldest) = match goal {
            Goal::Lateness => (0.1, 2.0, 0.03),
            Goal::LateJobs => (0.02, 0.15, 0.007),
            Goal::Tardiness => (0.2, 4.0 * stakes, 0.05),
            Goal::Changeovers => (0.15, 0.6, 0.05),
        };
        // The shares of breeding, and of both kinds of descent. Descent trusts its estimates, which
        // closings make rough, and moves no job far. Annealing needs cheap moves, which are few if families are small.
        let (breeding, descent) = match machine.calendar.is_always_open() {
            _ if is_whole && machine.job_count() > LONGEST_EXCERPT => (0.0, 0.0),
            false => (0.0, 0.1),
            true if is_fine => (0.0, 0.85),
            true if 2 * machine.family_count > machine.job_count() && is_whole => (0.65, 0.92),
            true => (0.25, 0.65),
        };
        let (method, thrift_factor) = match method {
            _ if method < breeding && is_whole && machine.job_count() <= MOST_JOBS_BRED => {
                (Method::Breeding, 0.01)
            }
            _ if method < descent => (Method::Kicking, 0.3),
            _ => (Method::Annealing, 1.0),
        };
        let (chill, longest_kick) =
            if is_fine && method == Method::Kicking { (0.03, 3.0) } else { (1.0, 12.0) };
        // In a longer plan, making room for a late job takes more moves, so the slope to it is broader.
        let breadth =
            if goal == Goal::LateJobs { (machine.job_count() as f64 / NARROW_PLAN).max(1.0) } else { 1.0 };
        Self {
            rank,
            method,
            kick: between(kick, 1.5, longest_kick) as usize,
            rule_penalty: 1.0,
            goal_penalties: [2.0; Goal::ALL.len()],
            thrift: thrift_factor * between(thrift, 0.1, 10.0),
            late_step: between(late_step, 0.02, 0.3) / breadth,
            late_span: between(late_span, 3.0, 40.0) * breadth,
            ambition: between(ambition, 0.01, 0.5),
            hottest: chill * (between(heat, least, most) / breadth).max(coldest),
            coldest: chill * coldest,
        }
    }

    /// The prices when a share `progress` of the episode is over. If no job may be late, giving one up
    /// is of no use, so its price goes on rising.
    pub fn prices(&self, goals: &[Goal], scales: Scales, progress: f64, may_be_late: bool) -> Prices {
        let mut prices = Prices {
            excess: self.rule_penalty / scales.job,
            forbidden: 8.0 * self.rule_penalty,
            changeover: self.thrift * self.temperature(progress) * (1.0 - progress) / scales.changeover,
            late_step: self.late_step,
            late_ramp: (1.0 - self.late_step) / (self.late_span.powf(1.0 - progress / 2.0) * scales.job),
            ..Prices::default()
        };
        for (rank, goal) in goals[..self.rank.map_or(0, |rank| rank + 1)].iter().enumerate() {
            let price = if Some(rank) == self.rank { 1.0 } else { self.goal_penalties[rank] };
            match goal {
                Goal::Lateness => {}
                Goal::LateJobs if may_be_late => prices.late_job = price / scales.weight,
                Goal::LateJobs | Goal::Tardiness => prices.tardiness += price / (scales.weight * scales.job),
                Goal::Changeovers => prices.changeover = price / scales.changeover,
            }
        }
        prices
    }

    pub fn temperature(&self, progress: f64) -> f64 {
        cooled(progress, self.hottest, self.coldest)
    }
}
