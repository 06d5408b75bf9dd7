//! Chooses what the beam is asked, and how wide it is.
//!
//! It works on the first goal that is not proved, and asks for a plan that beats the best. Each level
//! asks that from both ends with a wider beam. A lateness has no bound until its question is refused,
//! so a lower target is tried as well.

use super::beam::Beam;
use super::inquiry::{Inquiry, Reply};
use super::mirror::has_mirror;
use super::question::Direction;
use crate::model::goal::Goal;
use crate::search::planner::aim::Aim;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::{Finding, Standing};
use crate::search::planner::timing::best_timing;

/// Beyond this many jobs the tables that are quadratic in them take too long.
const MOST_JOBS: usize = 2048;
const WIDENING: usize = 3;
const PATIENCE: u64 = 150_000_000;
const MOST_CROWDED_LAYERS: usize = 25;
const SMALL_BOOK: usize = 45;
/// Beyond this many jobs a sum is hardly ever proved.
const LARGE_BOOK: usize = 250;

/// One beam of a level.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Attempt {
    direction: Direction,
    /// Whether its target is below that of beating the best plan.
    is_probe: bool,
}

#[derive(Default)]
pub(crate) struct Prover {
    /// The goal at hand; `None` while there is no plan.
    rank: Option<usize>,
    width: usize,
    /// The attempts that this level has still to make, the next one last.
    pending: Vec<Attempt>,
    /// Each with the attempt that it serves.
    inquiries: Vec<(Attempt, Inquiry)>,
    /// A probe's target lies this many halvings of the gap, and one more, above the bound.
    caution: u32,
    fruitless_work: u64,
    crowded_layers: usize,
}

impl Prover {
    /// The share of all the work that it deserves. Once the first work has decided nothing, the local
    /// search has little left to find in a small book, and in a large one a proof may be far off.
    pub fn share(&self, standing: &Standing) -> f64 {
        let job_count = standing.machine.job_count();
        let share: f64 = match self.fruitless_work < PATIENCE {
            false if self.crowded_layers > MOST_CROWDED_LAYERS => 0.12,
            false if job_count <= SMALL_BOOK => 0.8,
            _ => 0.5,
        };
        let is_about_sum =
            standing.first_open_rank().is_some_and(|rank| standing.goals[rank] != Goal::Lateness);
        if is_about_sum { share.min((LARGE_BOOK as f64 / job_count as f64).powi(2) / 2.0) } else { share }
    }

    /// Searches until its turn is over, and notes what it finds in its own copy of the standing.
    pub fn take_turn(&mut self, standing: &mut Standing, meter: &mut Meter) {
        while meter.may_go_on() && !standing.is_settled() && standing.machine.job_count() <= MOST_JOBS {
            if self.rank != standing.first_open_rank() {
                *self = Self { rank: standing.first_open_rank(), ..Self::default() };
            }
            let (before, score) = (meter.work(), standing.score());
            match self.pending.last() {
                Some(&attempt) => self
                    .pursue(attempt, standing, meter)
                    .into_iter()
                    .for_each(|finding| standing.learn(finding)),
                None if self.width == Beam::widest(standing.machine.job_count() + 1) => {
                    return self.inquiries.clear();
                }
                None => self.begin_level(standing),
            }
            self.fruitless_work =
                if standing.score() == score { self.fruitless_work + meter.work() - before } else { 0 };
        }
    }

    fn is_about_lateness(&self, standing: &Standing) -> bool {
        self.rank.is_some_and(|rank| standing.goals[rank] == Goal::Lateness)
    }

    fn begin_level(&mut self, standing: &Standing) {
        let widest = Beam::widest(standing.machine.job_count() + 1);

        self.width = (self.width * WIDENING).clamp(1, widest);
        let directions = match has_mirror(standing.machine, &self.aim(standing, self.ceiling(standing))) {
            true => &[Direction::Backward, Direction::Forward][..],
            false => &[Direction::Forward],
        };
        if self.is_about_lateness(standing) {
            let direction = directions[self.caution as usize % directions.len()];
            self.pending.push(Attempt { direction, is_probe: true });
        }
        self.pending.extend(directions.iter().map(|&direction| Attempt { direction, is_probe: false }));
    }

    fn aim(&self, standing: &Standing, target: i64) -> Aim {
        self.rank.map_or(Aim::new(&[]), |rank| standing.aim(rank, target))
    }

    /// The greatest value that beats the best plan. It only falls, so an aim that has a mirror keeps it.
    fn ceiling(&self, standing: &Standing) -> i64 {
        self.rank
            .zip(standing.score())
            .map_or(0, |(rank, score)| score[rank] - standing.machine.step(standing.goals[rank]))
    }

    /// `None` for a probe if there is no target below the other attempts' own.
    fn target(&self, attempt: Attempt, standing: &Standing) -> Option<i64> {
        let Some(rank) = self.rank else { return Some(0) };
        let (floor, ceiling, step) =
            (standing.bounds[rank], self.ceiling(standing), standing.machine.step(standing.goals[rank]));
        let probe = floor + (((ceiling - floor) / step) >> (self.caution + 1).min(62)) * step;
        if attempt.is_probe { (floor < ceiling).then_some(probe) } else { Some(ceiling) }
    }

    fn pursue(&mut self, attempt: Attempt, standing: &Standing, meter: &mut Meter) -> Vec<Finding> {
        let Some(target) = self.target(attempt, standing) else {
            self.inquiries.retain(|&(serves, _)| serves != attempt);
            self.pending.pop();
            return Vec::new();
        };
        let (aim, is_about_lateness) = (self.aim(standing, target), self.is_about_lateness(standing));
        let (bound, order) = match self.ask(attempt, aim, standing, meter) {
            Reply::Refused => {
                self.caution = self.caution.saturating_sub(attempt.is_probe.into());
                return vec![
                    self.rank.map_or(Finding::Infeasible, |rank| Finding::Bound { rank, value: target + 1 }),
                ];
            }
            Reply::Pending { bound } => (bound, None),
            Reply::Ended { bound, order, crowded_layers } => {
                let timed =
                    order.and_then(|order| best_timing(standing.machine, &order, standing.goals, meter));
                let plan = timed.map(Finding::plan).filter(|plan| standing.is_news(plan));
                // What has met one lateness may well meet the next, so it is tried again.
                if plan.is_none() || !is_about_lateness {
                    self.pending.pop();
                    self.caution += u32::from(attempt.is_probe);
                }
                self.crowded_layers = if attempt.is_probe { self.crowded_layers } else { crowded_layers };
                (bound, plan)
            }
        };
        let rank = self.rank.filter(|&rank| aim.place(standing.goals[rank]).is_some());
        rank.map(|rank| Finding::Bound { rank, value: bound.min(target + 1) })
            .into_iter()
            .chain(order)
            .collect()
    }

    fn ask(&mut self, attempt: Attempt, aim: Aim, standing: &Standing, meter: &mut Meter) -> Reply {
        self.inquiries.retain(|(serves, inquiry)| *serves != attempt || inquiry.can_turn_to(&aim));
        let index = self.inquiries.iter().position(|&(serves, _)| serves == attempt);
        if index.is_none() {
            let Some(inquiry) = Inquiry::new(standing.machine, aim, attempt.direction, meter) else {
                return Reply::Refused;
            };
            self.inquiries.push((attempt, inquiry));
        }
        let index = index.unwrap_or(self.inquiries.len() - 1);
        let inquiry = &mut self.inquiries[index].1;
        inquiry.tighten(aim);
        inquiry.step(self.width, || standing.last_end(), meter)
    }
}
