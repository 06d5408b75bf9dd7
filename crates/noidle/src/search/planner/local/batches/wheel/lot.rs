//! The jobs of a [timetable](super::timetable), sixteen at a time. Each is shared between its own stop and a *rival*.

use std::array::from_fn;

use super::tariff::{Tariff, Terms};
use super::timetable::Stop;
use crate::search::planner::local::lanes::LANES;

const TOP_SPEED: f32 = 0.3;

type Lanes<T = f32> = [T; LANES];

#[derive(Clone, Copy)]
pub(super) struct Lot {
    /// The lanes beyond so many repeat a job, but count for nothing.
    count: usize,
    /// Both suit the length of these jobs' turns. In a long one a move delays many jobs, so it must be slow.
    tariff: Tariff,
    sluggishness: f32,
    positions: Lanes<u32>,
    durations: Lanes,
    weights: Lanes,
    dues: Lanes,
    earliests: Lanes,
    latests: Lanes,
    /// The own stops and the rivals, the shares that are at the rivals, and how far those last moved.
    pub stops: [Lanes<u32>; 2],
    shares: Lanes,
    speeds: Lanes,
    /// By how much less each costs at its rival, before it pays for its time.
    savings: Lanes,
    /// How hard each is drawn to its rival.
    pub pulls: Lanes,
    /// Those whose stops are left to their [parties](super::parties).
    pub is_tied: Lanes<bool>,
}

impl Lot {
    /// Of some jobs, each with its position, its terms and its stop.
    pub fn new(jobs: &[(usize, Terms, u32)], tariff: Tariff, sluggishness: f32) -> Self {
        let all: Lanes<_> = from_fn(|lane| jobs[lane % jobs.len()]);
        let terms = all.map(|(_, terms, _)| terms);
        Self {
            count: jobs.len(),
            tariff,
            sluggishness,
            positions: all.map(|(position, ..)| position as u32),
            durations: terms.map(|terms| terms.duration),
            weights: terms.map(|terms| terms.weight),
            dues: terms.map(|terms| terms.due),
            earliests: terms.map(|terms| terms.earliest),
            latests: terms.map(|terms| terms.latest),
            stops: [all.map(|(.., stop)| stop); 2],
            shares: [0.0; LANES],
            speeds: [0.0; LANES],
            savings: [0.0; LANES],
            pulls: [0.0; LANES],
            is_tied: [false; LANES],
        }
    }

    /// Each job's position, the stop that has most of it, and its due date.
    pub fn jobs(&self) -> impl Iterator<Item = (usize, usize, f32)> {
        let stops = self.main_stops();
        (0..self.count)
            .map(move |lane| (self.positions[lane] as usize, stops[lane] as usize, self.dues[lane]))
    }

    /// Returns the jobs' cost, and adds its slopes to their stops.
    #[inline(always)]
    pub fn cost(&mut self, stops: &mut [Stop]) -> f32 {
        let (here, own_slopes) = self.tariffs(&self.stops[0], stops);
        let (there, rival_slopes) = self.tariffs(&self.stops[1], stops);
        self.savings = from_fn(|lane| here[lane] - there[lane]);
        self.share_out([own_slopes, rival_slopes], |stop, slope| stops[stop].slope += slope);
        let costs: Lanes = from_fn(|lane| here[lane] - self.shares[lane] * self.savings[lane]);
        costs[..self.count].iter().sum()
    }

    #[inline(always)]
    pub fn find_pulls(&mut self, stops: &[Stop]) {
        let (own, rival) = (prices(&self.stops[0], stops), prices(&self.stops[1], stops));
        let pull = |lane: usize| self.savings[lane] / self.durations[lane].max(1.0) + own[lane] - rival[lane];
        self.pulls = from_fn(|lane| pull(lane) / self.sluggishness);
    }

    /// What a job's pull counts for in a party.
    #[inline(always)]
    pub fn mass(&self, lane: usize) -> f32 {
        self.durations[lane].max(1.0) * self.sluggishness
    }

    /// Takes a step down the slope of the cost.
    #[inline(always)]
    pub fn move_shares(&mut self, rate: f32, momentum: f32) {
        for lane in 0..LANES {
            let speed = (momentum * self.speeds[lane] + rate * self.pulls[lane]).clamp(-TOP_SPEED, TOP_SPEED);
            let share = (self.shares[lane] + speed).clamp(0.0, 1.0);
            (self.speeds[lane], self.shares[lane]) = (share - self.shares[lane], share);
        }
    }

    /// Adds the jobs' work to their stops.
    #[inline(always)]
    pub fn load(&self, stops: &mut [Stop]) {
        self.share_out([self.durations; 2], |stop, work| stops[stop].load += work);
    }

    /// Each job that is whole looks for another rival.
    #[inline(always)]
    pub fn choose_rivals(&mut self, stops: &[Stop]) {
        let own = self.main_stops();
        let (rivals, _) = self.rivals(&own, stops);
        for lane in 0..LANES {
            if self.is_whole(lane) && !self.is_tied[lane] {
                (self.stops[0][lane], self.stops[1][lane]) = (own[lane], rivals[lane]);
                (self.shares[lane], self.speeds[lane]) = (0.0, 0.0);
            }
        }
    }

    /// Each job goes whole from stop to stop while that saves something.
    #[inline(always)]
    pub fn assign(&mut self, stops: &[Stop]) {
        let mut own = self.main_stops();
        let mut costs = self.full_costs(&own, stops);
        (self.shares, self.speeds) = ([0.0; LANES], [0.0; LANES]);
        loop {
            let (rivals, offers) = self.rivals(&own, stops);
            let rivals = from_fn(|lane| if self.is_tied[lane] { own[lane] } else { rivals[lane] });
            self.stops = [own, rivals];
            own = from_fn(|lane| if offers[lane] < costs[lane] { rivals[lane] } else { own[lane] });
            costs = from_fn(|lane| offers[lane].min(costs[lane]));
            if own == self.stops[0] {
                break;
            }
        }
    }

    #[inline(always)]
    pub fn is_whole(&self, lane: usize) -> bool {
        self.shares[lane] == 0.0 || self.shares[lane] == 1.0
    }

    /// A job goes whole to a stop, and has no rival.
    #[inline(always)]
    pub fn put(&mut self, lane: usize, stop: u32) {
        (self.stops[0][lane], self.stops[1][lane], self.shares[lane], self.speeds[lane]) =
            (stop, stop, 0.0, 0.0);
    }

    /// The same, for the stop that has most of it.
    #[inline(always)]
    pub fn settle(&mut self, lane: usize) {
        self.put(lane, self.stops[usize::from(self.shares[lane] > 0.5)][lane]);
    }

    /// What a job would cost at a stop, with the price of its time.
    #[inline(always)]
    pub fn full_cost(&self, lane: usize, stop: &Stop) -> f32 {
        self.tariff.of(&self.terms(lane), stop.time).0 + self.durations[lane] * stop.price
    }

    #[inline(always)]
    fn terms(&self, lane: usize) -> Terms {
        Terms {
            duration: self.durations[lane],
            weight: self.weights[lane],
            due: self.dues[lane],
            earliest: self.earliests[lane],
            latest: self.latests[lane],
        }
    }

    #[inline(always)]
    fn main_stops(&self) -> Lanes<u32> {
        from_fn(|lane| if self.shares[lane] > 0.5 { self.stops[1][lane] } else { self.stops[0][lane] })
    }

    /// Gives each job's two stops their shares of these amounts.
    #[inline(always)]
    fn share_out(&self, [own, rival]: [Lanes; 2], mut add: impl FnMut(usize, f32)) {
        let own: Lanes = from_fn(|lane| (1.0 - self.shares[lane]) * own[lane]);
        let rival: Lanes = from_fn(|lane| self.shares[lane] * rival[lane]);
        for lane in 0..self.count {
            add(self.stops[0][lane] as usize, own[lane]);
            add(self.stops[1][lane] as usize, rival[lane]);
        }
    }

    /// The cheaper of the stops before and after each of these, and what the job would cost there.
    #[inline(always)]
    fn rivals(&self, own: &Lanes<u32>, stops: &[Stop]) -> (Lanes<u32>, Lanes) {
        let before: Lanes<_> = from_fn(|lane| stops[own[lane] as usize].kin[0]);
        let after: Lanes<_> = from_fn(|lane| stops[own[lane] as usize].kin[1]);
        let (early, late) = (self.full_costs(&before, stops), self.full_costs(&after, stops));
        let rivals = from_fn(|lane| if early[lane] < late[lane] { before[lane] } else { after[lane] });
        (rivals, from_fn(|lane| early[lane].min(late[lane])))
    }

    /// What the jobs would cost at these stops, with the price of their time.
    #[inline(always)]
    fn full_costs(&self, numbers: &Lanes<u32>, stops: &[Stop]) -> Lanes {
        let ((costs, _), prices) = (self.tariffs(numbers, stops), prices(numbers, stops));
        from_fn(|lane| costs[lane] + self.durations[lane] * prices[lane])
    }

    /// What the jobs would cost at these stops, and the slopes of that.
    #[inline(always)]
    fn tariffs(&self, numbers: &Lanes<u32>, stops: &[Stop]) -> (Lanes, Lanes) {
        let times: Lanes = from_fn(|lane| stops[numbers[lane] as usize].time);
        let (mut costs, mut slopes) = ([0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            (costs[lane], slopes[lane]) = self.tariff.of(&self.terms(lane), times[lane]);
        }
        (costs, slopes)
    }
}

#[inline(always)]
fn prices(numbers: &Lanes<u32>, stops: &[Stop]) -> Lanes {
    from_fn(|lane| stops[numbers[lane] as usize].price)
}
