//! Weaves the families of a stretch together anew, each as a chain of jobs in a fixed order.
//!
//! Annealing seldom finds three short changeovers at once, but a beam search walks along them. It adds
//! a job at a time, or [most of a long batch](cut), and compares its paths by their cost so far and
//! a [`Market`]'s forecast of the rest. It drops paths freely, so it proves nothing.
//!
//! A first market, the *survey*, finds how far time is dear, and the stretch ends there. The beam then
//! goes in *legs*, and the market opens again after each, since no beam does just what was forecast.

mod beam;
mod chains;
mod cut;
mod demand;
mod fences;
mod forecast;
mod groups;
mod length;
mod lineup;
mod market;
mod node;
mod outlook;
mod prices;
mod rear;
mod row;
mod shuttle;
mod slope;
mod steps;
mod stitch;
mod temper;
#[cfg(test)]
mod tests;
mod widths;

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;

use self::chains::Chains;
use self::length::Length;
use self::market::Market;
use self::prices::Prices;
use self::rear::{REAR_WORK, rear};
use self::shuttle::Shuttle;
pub(in crate::search::planner::local) use self::temper::Lesson;
use self::temper::Temper;
use self::widths::Widths;
use super::strip::Strip;
use crate::search::planner::meter::Meter;

/// About the work of setting up a market for one job.
const JOB_WORK: usize = 1500;
/// A market's rounds before the first leg, and before each other in short batches and in long ones.
const FIRST_ROUNDS: usize = 9;
const LATER_ROUNDS: (f32, f32) = (2.0, 1.0);
/// A leg is one in `LEGS` of the jobs left, and at least a `SHORT_LEG`. A wide beam affords more markets, so
/// its leg ends when it has had `LEG_NODES` for each job left, but not before the `SHORTEST_LEG`.
/// Long batches have the second figure, since many small corrections serve them better than a few large ones.
const LEGS: (f32, f32) = (10.0, 30.0);
const SHORT_LEG: usize = 30;
const LEG_NODES: usize = 100;
const SHORTEST_LEG: usize = 8;
/// A stretch ends so many jobs after time has come to cost only this factor of the last price, and this
/// share of the first. The later jobs' part in the last price does not count, or they might end it at once.
const MARGIN: usize = 30;
const CHEAP: (f32, f32) = (1.3, 0.008);

pub(super) struct Weave {
    stretch: Range<usize>,
    temper: Temper,
    work: usize,
    market: Market,
    /// There is none during the survey.
    shuttle: Option<Shuttle>,
    widths: Widths,
    /// The jobs left in this leg.
    leg: usize,
    /// By how much prices have risen between legs, at the times that the beam had reached.
    rise: f32,
    /// A weave of a [`rear()`] learns nothing about the whole stretch, so it hands on what it was told.
    heirloom: Option<Lesson>,
}

impl Weave {
    /// For a stretch that no wait divides, or for its [`rear()`]. Its beam does at most about so much `work`.
    pub fn new(
        strip: &Strip,
        stretch: Range<usize>,
        lesson: Lesson,
        work: usize,
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let rear = lesson.length.is_mostly_long().then(|| rear(strip, stretch.clone(), random)).flatten();
        let (stretch, work, heirloom) = match rear {
            Some(rear) => (rear, (REAR_WORK * work as f64) as usize, Some(lesson)),
            None => (stretch, work, None),
        };
        let temper = Temper::draw(lesson, random);
        let prices = Prices::new(strip, stretch.clone(), temper.factors);
        let market = open_market(strip, stretch.clone(), prices, temper);
        Self {
            stretch,
            temper,
            work,
            market,
            shuttle: None,
            widths: Widths::default(),
            leg: 0,
            rise: 0.0,
            heirloom,
        }
    }

    /// Takes one step of the market or of the beam. Returns false when it is over.
    pub fn advance(&mut self, strip: &Strip, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> bool {
        if let Some(work) = self.market.advance(strip) {
            meter.spend(work);
            return true;
        }
        let Some(shuttle) = &mut self.shuttle else {
            self.end_survey(strip, random);
            meter.spend(JOB_WORK * self.stretch.len());
            return true;
        };
        let (left, gauge) = (self.stretch.len() - shuttle.placed, self.widths.gauges[shuttle.placed]);
        if self.leg == 0 {
            meter.spend(shuttle.beam.look_ahead(&self.market.forecast));
            self.rise += if shuttle.placed > 0 { self.market.rise() } else { 0.0 };
            self.leg = leg(left, gauge.width, self.market.chains.length());
        }
        let goes_on = shuttle.advance(strip, &self.market, gauge, meter);
        self.leg -= 1;
        if goes_on && self.leg == 0 {
            let heads = shuttle.beam.census(self.market.chains.links.len());
            let rounds = self.market.chains.length().blend(LATER_ROUNDS).round() as usize;
            self.market.reopen(shuttle.beam.now(), heads, rounds);
        }
        goes_on
    }

    fn end_survey(&mut self, strip: &Strip, random: &mut Xoshiro256PlusPlus) {
        let (prices, Range { start, end }) = (&self.market.forecast.prices, self.stretch.clone());
        let price = |position: usize| prices.at(strip.end(position));
        let cheap = CHEAP.0 * (price(end - 1) - strip.price[end].max(0.0)) + CHEAP.1 * price(start);
        let dear = self.stretch.clone().take_while(|&position| price(position) > cheap).count();
        self.stretch.end = end.min(start + dear + MARGIN);

        let chain_count = self.market.chains.firsts.len();
        self.widths = Widths::new(strip, self.stretch.clone(), prices, chain_count, (self.work, end - start));

        let prices = prices.until(strip.end(self.stretch.end - 1));
        self.market = open_market(strip, self.stretch.clone(), prices, self.temper);
        self.shuttle = Some(Shuttle::new(
            strip,
            self.stretch.clone(),
            &self.market.chains,
            self.widths.widest(),
            random,
        ));
    }

    /// The stretch's positions in their new order; `None` if every path met a dead end.
    pub fn best_order(&self) -> Option<Vec<usize>> {
        Some(self.shuttle.as_ref()?.beam.best_choices()?.into_iter().map(usize::from).collect())
    }

    /// About the work of its beam.
    pub fn beam_work(&self) -> usize {
        self.widths.work
    }

    pub fn lesson(&self) -> Lesson {
        let drift = self.rise / self.market.forecast.prices.of_cells[0];
        let thrift = self.beam_work() as f32 / self.work.max(1) as f32;
        self.heirloom.unwrap_or_else(|| self.temper.lesson(drift, thrift, self.market.chains.length()))
    }
}

/// The jobs of the next leg. Near the end no price could change much, so the last leg is longer.
fn leg(left: usize, width: usize, length: Length) -> usize {
    let even = left / length.blend(LEGS) as usize;
    let leg = even.max(SHORT_LEG).min(left * LEG_NODES / width).max(SHORTEST_LEG);
    if left < leg + MARGIN { left } else { leg }
}

fn open_market(strip: &Strip, stretch: Range<usize>, prices: Prices, temper: Temper) -> Market {
    let now = strip.end(stretch.start - 1);
    Market::new(Chains::new(strip, stretch, &prices, temper), prices, now, temper, FIRST_ROUNDS)
}
