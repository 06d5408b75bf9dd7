//! Improves a whole [`Roster`], in *windows* of a few turns.
//!
//! The legs of a [course](super::course) only guess what their changeovers cost the later jobs, and may leave far too
//! many turns or too few. A window ends at the same stop as before, so the later turns keep their jobs and no ill luck
//! of theirs hides a gain. It may be *recounted*: given one turn more or less, or any stops if it begins the plan.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IteratorRandom;

use super::leg::Leg;
use super::roster::Roster;
use super::tariff::Tariff;
use super::timetable::Timetable;
use super::trials::Trials;
use crate::search::planner::local::batches::strip::Strip;
use crate::search::planner::local::recipe::between;
use crate::search::planner::meter::Meter;

/// A window has between so many turns, and so many trials.
const WINDOW_TURNS: (f64, f64) = (3.3, 8.0);
const WINDOW_TRIALS: usize = 3;
/// A timetable needs so many.
const FEWEST_TURNS: usize = 2;
/// The share of windows that lie around a late job, and the share that are recounted.
const AROUND_LATE_JOBS: f64 = 0.5;
const RECOUNTS: f64 = 0.55;
/// A recount that seems to gain is checked with so many turns on either side of its window.
const CHECKED_TURNS: usize = 20;
/// For each job: the work of making a timetable, and of timing the roster.
const WORK: (usize, usize) = (150, 10);

pub(super) struct Refit {
    pub roster: Roster,
    tariff: Tariff,
    /// By position: the jobs in its turn at first. They set its blur, which must not change between two timetables.
    turns: Vec<f32>,
    /// By rank, and once more after the last: what a unit of delay from there on costs. Empty at first.
    prices: Vec<f32>,
}

/// What the steps of a refit have in common. They give `None` if the time is up.
struct Bench<'a> {
    strip: &'a Strip,
    random: &'a mut Xoshiro256PlusPlus,
    meter: &'a mut Meter,
}

impl Refit {
    pub fn new(strip: &Strip, roster: Roster, tariff: Tariff) -> Self {
        let (leg, mut turns) = (roster.leg(strip, &(0..roster.jobs.len()), 0), vec![0.0; strip.last + 1]);
        leg.jobs.iter().for_each(|&(position, phase)| turns[position] = leg.turn_about(phase));
        Self { roster, tariff, turns, prices: Vec::new() }
    }

    /// Prices the roster or, once it is priced, tries one window. Returns false if it is too short for any.
    pub fn advance(&mut self, strip: &Strip, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> bool {
        let (count, bench) = (self.roster.jobs.len(), &mut Bench { strip, random, meter });
        bench.meter.spend(WORK.1 * count);
        if !self.prices.is_empty() {
            self.try_window(bench);
        } else if let Some(whole) = self.settled(&self.roster, &(0..count), bench) {
            self.prices = vec![self.roster.toll; count + 1];
            self.adopt_with_prices(&(0..count), &whole);
        }
        self.roster.stops_of(&(0..count)).len() >= FEWEST_TURNS * self.roster.round.len()
    }

    fn try_window(&mut self, bench: &mut Bench) -> Option<()> {
        let (ranks, added) = self.draw_window(bench)?;
        let mut start = self.timetable(self.roster.leg(bench.strip, &ranks, added), bench);
        if added != 0 {
            start.assign_afresh(bench.strip, self.tariff);
        }
        let may_rotate = ranks.len() == self.roster.jobs.len();
        let best =
            bench.best_of(Trials::new(start.is_in_turn().then_some(start)?, may_rotate), WINDOW_TRIALS)?;
        if added == 0 {
            self.roster.adopt(&ranks, 0, &best);
            return Some(());
        }
        let mut recounted = self.roster.clone();
        recounted.adopt(&ranks, added, &best);
        let [old, new] =
            [&self.roster, &recounted].map(|roster| roster.times(bench.strip)[self.roster.jobs.len()]);
        let rise = best.cost - self.settled(&self.roster, &ranks, bench)?.cost;
        if rise + f64::from((new - old) * self.prices[ranks.end]) < 0.0 {
            self.check(recounted, &ranks, new - old, bench)?;
        }
        Some(())
    }

    /// Its ranks, and the stops that it is to have more; `None` if it has too few.
    fn draw_window(&self, Bench { strip, random, .. }: &mut Bench) -> Option<(Range<usize>, isize)> {
        let (jobs, times, turn) = (&self.roster.jobs, self.roster.times(strip), self.roster.round.len());
        let is_late = |&rank: &usize| times[rank + 1] > strip.order(jobs[rank].0).due;
        let late =
            random.random_bool(AROUND_LATE_JOBS).then(|| (0..jobs.len()).filter(is_late).choose(random));
        let middle = jobs[late.flatten().unwrap_or_else(|| random.random_range(..jobs.len()))].1;
        let width = (turn as f64 * between(random.random(), WINDOW_TURNS.0, WINDOW_TURNS.1)) as usize;
        let last_first = (jobs[jobs.len() - 1].1 + 1).saturating_sub(width);
        let first = middle.saturating_sub(random.random_range(width / 3..=width * 2 / 3)).min(last_first);
        let (ranks, whole) = (self.roster.ranks_at(first..first + width), turn as i64);
        let added = match ranks.start {
            _ if ranks.end == jobs.len() || !random.random_bool(RECOUNTS) => 0,
            0 => random.random_range(-whole..=whole),
            _ => whole * if random.random() { 1 } else { -1 },
        } as isize;
        let stops = self.roster.stops_of(&ranks).len();
        (stops.saturating_add_signed(added.min(0)) >= FEWEST_TURNS * turn).then_some((ranks, added))
    }

    /// A price holds only for a slight delay. So both rosters settle far beyond the window, and the cheaper is kept.
    fn check(
        &mut self,
        recounted: Roster,
        window: &Range<usize>,
        delay: f32,
        bench: &mut Bench,
    ) -> Option<()> {
        let (stops, reach) = (self.roster.stops_of(window), CHECKED_TURNS * self.roster.round.len());
        let ranks = self.roster.ranks_at(stops.start.saturating_sub(reach)..stops.end + reach);
        let (old, new) =
            (self.settled(&self.roster, &ranks, bench)?, self.settled(&recounted, &ranks, bench)?);
        let is_cheaper = new.cost + f64::from(delay * self.prices[ranks.end]) < old.cost;
        if is_cheaper {
            self.roster = recounted;
        }
        self.adopt_with_prices(&ranks, if is_cheaper { &new } else { &old });
        Some(())
    }

    fn adopt_with_prices(&mut self, ranks: &Range<usize>, timetable: &Timetable) {
        let (first, later) = (self.roster.stops_of(ranks).start, self.prices[ranks.end]);
        self.roster.adopt(ranks, 0, timetable);
        for rank in ranks.clone() {
            self.prices[rank] = later + timetable.price(self.roster.jobs[rank].1 - first);
        }
    }

    /// With no trial but the roster's own.
    fn settled(&self, roster: &Roster, ranks: &Range<usize>, bench: &mut Bench) -> Option<Timetable> {
        let timetable = self.timetable(roster.leg(bench.strip, ranks, 0), bench);
        bench.best_of(Trials::new(timetable, false), 1)
    }

    fn timetable(&self, leg: Leg, bench: &mut Bench) -> Timetable {
        bench.meter.spend(WORK.0 * leg.jobs.len() + WORK.1 * self.roster.jobs.len());
        Timetable::as_phased(bench.strip, leg, self.tariff, |_, (position, _)| self.turns[position])
    }
}

impl Bench<'_> {
    fn best_of(&mut self, mut trials: Trials, count: usize) -> Option<Timetable> {
        while trials.ended < count {
            (!self.meter.spend(trials.advance(self.strip, self.random)).is_stopped()).then_some(())?;
        }
        trials.best
    }
}
