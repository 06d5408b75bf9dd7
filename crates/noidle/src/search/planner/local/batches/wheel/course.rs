//! Takes a wheel through its stretch in *legs* of a few turns, of which only the first part is kept.
//!
//! A change of pace moves every later turn, and in a long stretch their ill luck would hide what it gains.
//! But a leg does not see the later jobs that its changeovers delay, so it pays a *toll* for those.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::leg::Leg;
use super::roster::Roster;
use super::timetable::Timetable;
use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::local::recipe::between;
use crate::search::planner::machine::Setting;

/// A leg has between so many turns, and at least so many jobs.
const TURNS: (f64, f64) = (4.8, 6.5);
pub(super) const FEWEST_JOBS: usize = 300;
/// A stretch of at most so many turns is one leg, since no toll is as good as seeing the later jobs.
const MOST_TURNS_AT_ONCE: f32 = 16.0;
/// The share of a leg that is kept, and the share before its horizon. The turns beyond that are too quick,
/// since they have no later jobs to take along.
const KEPT: f32 = 0.47;
const HORIZON: f32 = 0.85;
/// The toll is a share of the price of time after the leg, and between so many typical weights more for the jobs
/// that are only just on time. No one share will do: a backlog pays for any delay, but the jobs that a poor plan
/// leaves late will be on time in a good one, and a toll for those would keep every wheel as poor.
const PRICE_SHARES: Range<f32> = 0.1..1.05;
const TOLLS: (f64, f64) = (0.1, 1.2);
/// A turn goes no farther than its jobs need, and annealing cuts it shorter still. So only between these
/// shares of its changeovers count; with all of them a wheel would have too few turns.
const SWEEPS: (f64, f64) = (0.97, 0.995);
/// A leg's part of the work: so much times its share of the jobs, and so much times its share of their cost.
const LEG_WORK: (f64, f64) = (0.5, 0.6);

pub(super) struct Course {
    stretch: Range<usize>,
    /// What the stretch costs in the strip's order.
    cost: f32,
    /// By position in the stretch: the stops that it stands for.
    paces: Vec<f32>,
    /// The positions that no leg has had.
    unseen: Range<usize>,
    /// The jobs that are kept, when the last ends, and the stop at which the present leg begins.
    pub roster: Roster,
    free: f32,
    first_stop: usize,
    /// The present leg's part of the work that the wheel is given.
    pub part_of_work: f64,
    turns: f32,
    least_toll: f32,
    price_share: f32,
}

impl Course {
    /// With its first leg.
    pub fn new(
        strip: &Strip,
        stretch: Range<usize>,
        round: Vec<Setting>,
        paces: Vec<f32>,
        random: &mut Xoshiro256PlusPlus,
    ) -> (Self, Leg) {
        let [turns, sweep, toll] =
            [TURNS, SWEEPS, TOLLS].map(|(least, most)| between(random.random(), least, most) as f32);
        let is_one_leg = paces.iter().sum::<f32>() <= MOST_TURNS_AT_ONCE * round.len() as f32;
        let mut course = Self {
            paces,
            unseen: stretch.clone(),
            roster: Roster {
                before: stretch.start - 1,
                round: Vec::new(),
                sweep,
                jobs: Vec::new(),
                toll: 0.0,
            },
            first_stop: 0,
            part_of_work: 0.0,
            free: strip.end(stretch.start - 1),
            cost: strip.cost_of(stretch.clone()),
            stretch,
            turns: if is_one_leg { f32::INFINITY } else { turns },
            least_toll: toll * strip.typical.weight,
            price_share: random.random_range(PRICE_SHARES),
        };
        let leg = course.leg(strip, round, Vec::new(), Vec::new());
        (course, leg)
    }

    /// Keeps the first part of a leg's timetable, and returns the next leg. Of the last it keeps all.
    pub fn follow(&mut self, strip: &Strip, timetable: &Timetable) -> Option<Leg> {
        let jobs = timetable.jobs();
        let shares = if self.unseen.is_empty() { [1.0; 2] } else { [KEPT, HORIZON] };
        let [kept, seen] = shares.map(|share| (share * jobs.len() as f32) as usize);
        if self.roster.jobs.is_empty() {
            self.roster.round = timetable.round_from(0);
        }
        for &(position, stop) in &jobs[..kept] {
            self.free += strip.join(self.last_position(), position) + strip.order(position).duration;
            self.roster.jobs.push((position, self.first_stop + stop));
        }
        let &(_, first_stop) = jobs.get(kept)?;
        self.first_stop += first_stop;
        let timed = jobs[kept..seen].iter().map(|&(position, stop)| (position, (stop - first_stop) as f32));
        let mut loose: Vec<_> = jobs[seen..].iter().map(|&(position, _)| position).collect();
        loose.sort_unstable();
        Some(self.leg(strip, timetable.round_from(first_stop), timed.collect(), loose))
    }

    /// The `loose` jobs, and then unseen ones, follow the given `jobs` at the strip's pace.
    fn leg(
        &mut self,
        strip: &Strip,
        round: Vec<Setting>,
        mut jobs: Vec<(usize, f32)>,
        loose: Vec<usize>,
    ) -> Leg {
        let (mut phase, mut loose) = (jobs.last().map_or(0.0, |&(_, phase)| phase), loose.into_iter());
        loop {
            let is_long = jobs.len() >= FEWEST_JOBS && phase >= self.turns * round.len() as f32;
            let next = if is_long { loose.next() } else { loose.next().or_else(|| self.unseen.next()) };
            let Some(position) = next else { break };
            phase += self.paces[position - self.stretch.start];
            jobs.push((position, phase));
        }
        let span = strip.end(self.unseen.start - 1) - strip.end(self.unseen.start - 1 - jobs.len());
        let cost = strip.cost_of(jobs.iter().map(|&(position, _)| position)) / self.cost.max(1.0);
        let length = jobs.len() as f64 / self.stretch.len() as f64;
        // A lone leg has the work of the overlaps too.
        let overlaps = if self.turns.is_finite() { 1.0 } else { 1.0 / f64::from(KEPT) };
        self.part_of_work = overlaps * (LEG_WORK.0 * length + LEG_WORK.1 * f64::from(cost));
        self.roster.toll = self.least_toll + self.price_share * strip.price[self.unseen.start].max(0.0);
        Leg {
            begins: self.free,
            before: strip.setting(self.last_position()),
            round,
            sweep: self.roster.sweep,
            jobs: jobs.into(),
            horizon: self.free + HORIZON * span,
            toll: self.roster.toll,
            stop_count: None,
        }
    }

    fn last_position(&self) -> usize {
        self.roster.jobs.last().map_or(self.roster.before, |&(position, _)| position)
    }
}
