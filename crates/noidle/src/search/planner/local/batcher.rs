//! Chooses when a long plan is [rebatched](super::batches), and for which goal.
//!
//! The other tasks fit the last details better, so they share the work.

use rand::rngs::Xoshiro256PlusPlus;

use super::batches::Rebatching;
use super::batches::neighbours::Neighbours;
use super::campaign::Campaign;
use super::excerpt::patched;
use super::recipe::Scales;
use super::shifts::Draft;
use super::way::{Way, is_long};
use crate::model::goal::{Goal, Measures};
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// In a shorter plan the other tasks do better.
const FEWEST_JOBS_FOR_LATE_JOBS: usize = 60;
/// The first open goal has so many times the work of the next, divided by its failures.
const FIRST_GOALS_LEAD: u64 = 3;
/// An order that loses more than this share is not worth fitting to the shifts.
const MOST_DRAFTS_LOSS: f64 = 0.05;

pub(super) struct Batcher {
    rebatching: Option<Rebatching>,
    neighbours: Option<Neighbours>,
    /// By goal.
    campaigns: [Campaign; Goal::ALL.len()],
    /// The work to which its own entitles the other tasks.
    owed: f64,
    /// From the last rebatching, until it is taken.
    pub draft: Option<Draft>,
}

impl Batcher {
    /// For the thread with this index.
    pub fn new(index: usize) -> Self {
        Self {
            rebatching: None,
            neighbours: None,
            campaigns: std::array::from_fn(|_| Campaign::new(index)),
            owed: 0.0,
            draft: None,
        }
    }

    pub fn work(&self) -> u64 {
        self.campaigns.iter().map(|campaign| campaign.work).sum()
    }

    pub fn is_at_work(&self) -> bool {
        self.rebatching.is_some()
    }

    /// Whether it has ended more than one rebatching.
    pub fn is_under_way(&self) -> bool {
        self.campaigns.iter().map(|campaign| campaign.ended).sum::<usize>() > 1
    }

    /// Of its last draft for this goal.
    pub fn note_loss(&mut self, goal: Goal, loss: f64) {
        self.campaigns[goal as usize].note_loss(loss);
    }

    /// Whether it is its turn, when the other tasks have done so much work.
    pub fn is_due(&self, their_work: u64) -> bool {
        self.is_at_work() || their_work as f64 >= self.owed
    }

    /// Goes on until a rebatching or the turn ends. Returns false if it serves none of the open goals.
    pub fn advance(
        &mut self,
        standing: &mut Standing,
        open_ranks: &[usize],
        scales: Scales,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        let (machine, goals, before) = (standing.machine, standing.goals, meter.work());
        let Some(best) = standing.best.clone() else { return false };
        let ranks: Vec<_> = open_ranks.iter().filter(|&&rank| serves(machine, &goals[..=rank])).collect();
        self.rebatching.take_if(|rebatching| !ranks.iter().any(|&&rank| goals[rank] == rebatching.goal));
        if self.rebatching.is_none() && !ranks.is_empty() {
            let campaign = |place: usize| &self.campaigns[goals[*ranks[place]] as usize];
            let firsts_work = campaign(0).work * u64::from(campaign(0).failures.max(1));
            let &rank =
                ranks[usize::from(ranks.len() > 1 && FIRST_GOALS_LEAD * campaign(1).work < firsts_work)];
            let commission =
                self.campaigns[goals[rank] as usize].begin(machine, &best, &goals[..=rank], random);
            self.rebatching = Some(Rebatching::new(machine, &best, scales, commission, meter));
        }
        let Some(rebatching) = &mut self.rebatching else { return false };
        let (goal, campaign) = (rebatching.goal, &mut self.campaigns[rebatching.goal as usize]);
        let rank = standing.rank_of(goal).expect("it serves an open goal");
        let neighbours = self.neighbours.get_or_insert_with(|| Neighbours::of(machine));
        let goes_on = rebatching.advance(standing, neighbours, meter);
        let (work, new) = (meter.work() - before, standing.best.as_ref().unwrap_or(&best));
        campaign.note(rebatching.way, work, share_gained(goal, &best.measures, &new.measures));
        let share =
            campaign.others_share(machine, &goals[..=rank], best.measures.late_jobs as f64 / scales.weight);
        if let Some(ended) = self.rebatching.take_if(|_| !goes_on) {
            campaign.finish(&ended);
            if machine.has_ends_to_fill() && goal != Goal::LateJobs && ended.gain() > -MOST_DRAFTS_LOSS {
                let order = patched(&new.order, &ended.jobs());
                // A fitting may bring an order within its deadlines, but seldom saves a changeover.
                let changeovers: i64 = machine.successions(&order).map(|(_, changeover)| changeover).sum();
                if goal != Goal::Changeovers || changeovers < new.measures.changeovers {
                    self.draft = Some(Draft { goal, order });
                }
            }
        }
        if standing.score() != Some(best.measures.score(goals)) {
            campaign.failures = 0;
        }
        // A goal that has stopped improving may be at its best, and the later ones wait.
        self.owed += share * f64::from(campaign.failures.max(1)) * work as f64;
        true
    }
}

/// In the best plan, since a strip's own gain may not be real. What a lateness can gain is changeover.
fn share_gained(goal: Goal, old: &Measures, new: &Measures) -> f64 {
    let stake = old.of(if goal == Goal::Lateness { Goal::Changeovers } else { goal });
    (old.of(goal) - new.of(goal)) as f64 / stake.max(1) as f64
}

/// Whether it works on the last of these goals. Changeovers cannot be held, and without them the paper's
/// engine sees to the lateness.
pub(super) fn serves(machine: &Machine, goals: &[Goal]) -> bool {
    match goals {
        _ if Way::Weave.suits(machine, goals) || Way::Thaw.suits(machine, goals) => true,
        [Goal::LateJobs] | [Goal::Lateness, Goal::LateJobs] => {
            machine.job_count() >= FEWEST_JOBS_FOR_LATE_JOBS
        }
        [held @ .., Goal::Tardiness] if !held.contains(&Goal::Changeovers) => is_long(machine),
        [Goal::Lateness] | [.., Goal::Changeovers] => is_long(machine) && machine.has_changeovers,
        _ => false,
    }
}
