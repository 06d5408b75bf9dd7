//! Weaves the families of a stretch together anew, each as a chain of jobs in a fixed order.
//!
//! Annealing seldom finds three short changeovers at once, but a beam search walks along them. It adds
//! one job at a time, and compares its paths by their cost so far and a [`Forecast`] of the rest. It
//! drops paths freely, so it proves nothing.

mod beam;
mod chains;
mod forecast;
mod prices;
mod steps;
#[cfg(test)]
mod tests;
mod trail;

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt};

use self::beam::{Beam, Node};
use self::chains::Chains;
use self::forecast::{Forecast, between};
use self::prices::Prices;
use self::steps::{Step, Steps};
use self::trail::Trail;
use super::strip::{FORBIDDEN, Strip};
use crate::model::precedence::Precedences;
use crate::search::planner::machine::Setting;
use crate::search::planner::meter::Meter;

/// About the work of one node.
const NODE_WORK: usize = 300;
const LEAST_WIDTH: usize = 8;
/// The size of the widest beam, which is about 20,000 nodes with 50 families.
const MOST_BYTES: usize = 4 << 20;
/// The ceiling for all nodes is taken from a sample of at least so many, and of at least one in so many.
const LEAST_SAMPLE: usize = 64;
const LONGEST_STRIDE: usize = 16;
/// A stretch ends so many jobs after all but at most this share of the cost.
const MARGIN: usize = 50;
const COST_LEFT_OUT: f32 = 0.07;

pub(super) struct Weave {
    stretch: Range<usize>,
    chains: Chains,
    forecast: Forecast,
    /// By chain: a random number, for the routes' hashes.
    tokens: Vec<u32>,
    width: usize,
    placed: usize,
    beam: Beam,
    spare: Beam,
    /// The chains that are worth a closer look after one node.
    hopefuls: Vec<u16>,
    steps: Steps,
    /// A sample has fewer twins among its steps, so it promises too many; this share of them come.
    thinning: f32,
    trail: Trail,
    /// Steps that the meter has not been told of.
    work: usize,
}

impl Weave {
    /// As wide as the work pays for.
    pub fn new(
        strip: &Strip,
        stretch: Range<usize>,
        precedences: &Precedences,
        work_per_job: usize,
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let chains = Chains::new(strip, stretch.clone(), precedences, random.random::<f32>().powi(3));
        let count = chains.firsts.len();
        let widest = MOST_BYTES / (size_of::<Node>() + count * size_of::<u16>());
        let width = (work_per_job / NODE_WORK).min(widest).max(LEAST_WIDTH);
        Self {
            forecast: Forecast::new(&chains, Prices::new(strip, stretch.clone())),
            tokens: (0..count).map(|_| random.next_u32()).collect(),
            width,
            placed: 0,
            beam: Beam::default(),
            spare: Beam::default(),
            hopefuls: vec![0; count],
            steps: Steps::new(width),
            thinning: 1.0,
            trail: Trail::new(),
            work: 100 * (count * count + stretch.len()),
            stretch,
            chains,
        }
    }

    /// Forecasts one more job or, once all are, adds a job to every path. Returns false when it is over.
    pub fn advance(&mut self, strip: &Strip, meter: &mut Meter) -> bool {
        if self.forecast.grow(strip, &self.chains) {
            meter.spend(Forecast::LINK_WORK);
            return true;
        }
        if self.placed == 0 {
            self.beam = Beam::root(strip.end(self.stretch.start - 1), &self.chains, &self.forecast);
        }
        if self.choose_steps(strip, meter).is_some() {
            meter.spend(self.spare.follow(
                &self.beam,
                &self.steps.kept,
                &self.chains,
                &self.forecast,
                &mut self.trail,
            ));
            std::mem::swap(&mut self.beam, &mut self.spare);
            self.placed += 1;
        }
        self.placed < self.stretch.len() && !self.beam.nodes.is_empty()
    }

    /// The stretch's positions in their new order; `None` if every path met a dead end.
    pub fn best_order(&self) -> Option<Vec<usize>> {
        Some(self.trail.choices(self.beam.best_path()?).into_iter().map(usize::from).collect())
    }

    /// `None` if the search has been stopped.
    fn choose_steps(&mut self, strip: &Strip, meter: &mut Meter) -> Option<()> {
        let (stride, width) = ((self.beam.nodes.len() / LEAST_SAMPLE).min(LONGEST_STRIDE), self.width as f32);
        if stride <= 1 {
            self.steps.restart(self.width, f32::INFINITY);
            return self.gather(strip, 1, meter);
        }
        self.steps.restart((width / stride as f32 / self.thinning) as usize, f32::INFINITY);
        self.gather(strip, stride, meter)?;
        self.steps.restart(self.width * 3 / 2, self.steps.ceiling);
        self.gather(strip, 1, meter)?;
        self.thinning = (self.thinning * (0.8 + 0.2 * self.steps.kept.len() as f32 / width)).clamp(0.2, 2.0);
        Some(())
    }

    /// Finds the best steps from every `stride`th node.
    fn gather(&mut self, strip: &Strip, stride: usize, meter: &mut Meter) -> Option<()> {
        for parent in (0..self.beam.nodes.len()).step_by(stride) {
            let last = &self.chains.links[usize::from(self.beam.nodes[parent].step.link)];
            let (setting, own) = match self.placed {
                0 => (strip.setting(self.stretch.start - 1), self.hopefuls.len()),
                _ => (last.order.setting, usize::from(last.chain)),
            };
            for hopeful in 0..self.find_hopefuls(parent, own) {
                let chain = usize::from(self.hopefuls[hopeful]);
                let token = if chain == own { 0 } else { self.tokens[chain] };
                if let Some(step) = self.step(strip, parent, setting, chain) {
                    self.steps.offer(Step { route: step.route.wrapping_add(token), ..step });
                }
            }
            if meter.spend(std::mem::take(&mut self.work)).is_stopped() {
                return None;
            }
        }
        self.steps.cull();
        Some(())
    }

    /// Returns their number. The others' changeover and regret alone would reach the ceiling.
    #[inline]
    fn find_hopefuls(&mut self, parent: usize, own: usize) -> usize {
        let (node, heads, forecast) = (&self.beam.nodes[parent], self.beam.heads(parent), &self.forecast);
        let (now, share) = forecast.prices.cell_of(node.step.end);
        let left = self.steps.ceiling - node.cost_at((now, share)).expect("a node looks beyond its own end");
        let (price, mut found, mut looks) = (forecast.prices.of_cells[now], 0, 0);
        for &(excess, chain) in
            self.chains.followers[own].iter().take_while(|(excess, _)| excess * price < left)
        {
            let regret = forecast.regret(usize::from(heads[usize::from(chain)]), now);
            self.hopefuls[found] = chain;
            found += usize::from(excess * price + regret <= left);
            looks += 1;
        }
        self.work += 25 + 5 * looks + 30 * found;
        found
    }

    /// The next job of a chain after a node; `None` if it breaks a rule or reaches the ceiling.
    #[inline]
    fn step(&mut self, strip: &Strip, parent: usize, setting: Setting, chain: usize) -> Option<Step> {
        let (node, heads, forecast) = (&self.beam.nodes[parent], self.beam.heads(parent), &self.forecast);
        let number = usize::from(heads[chain]);
        let link = &self.chains.links[number];
        let changeover = strip.changeover(setting, link.order.setting);
        let wait = (link.order.release - node.step.end - changeover).max(0.0);
        let end = node.step.end + changeover + wait + link.order.duration;
        if !link.is_job() || changeover >= FORBIDDEN || end > link.deadline {
            return None;
        }
        let (cell, share) = forecast.prices.cell_of(end);
        let cost = link.weight * strip.tariff(end - link.order.due) + strip.wait_price * wait;
        let mut estimate = cost + between(forecast.gains(number, cell)?, share);
        estimate += node.cost_at((cell, share)).or_else(|| {
            self.work += Forecast::CHAIN_WORK * heads.len();
            node.rebased(cell, heads, forecast).cost_at((cell, share))
        })?;
        if self.placed + 1 == self.stretch.len() {
            let exit = strip.changeover(link.order.setting, strip.setting(self.stretch.end));
            estimate += between(&forecast.prices.of_cells[cell..], share) * (exit - self.chains.exit[chain]);
        }
        let step =
            Step { estimate, end, cost, parent: parent as u32, route: node.step.route, link: heads[chain] };
        (estimate < self.steps.ceiling && self.chains.is_free(number, heads)).then_some(step)
    }
}

/// The movable positions around this one that no wait divides, up to a little after nearly all of their
/// cost. Beyond that time has too low a price to steer by.
pub(super) fn costly_stretch(
    strip: &Strip,
    position: usize,
    random: &mut Xoshiro256PlusPlus,
) -> Range<usize> {
    let (waits, beyond) = (|&at: &usize| strip.slack[at] < 0.0, strip.movable + 1);
    let mut busy =
        (1..=position).rfind(waits).unwrap_or(1)..(position + 1..beyond).find(waits).unwrap_or(beyond);
    let (first, cost) = (busy.start, |at: usize| strip.cost(at));
    let mut left =
        (1.0 - COST_LEFT_OUT * random.random::<f32>().powi(2)) * busy.clone().map(cost).sum::<f32>();
    let last = busy.find(|&at| {
        left -= cost(at);
        left <= 0.0
    });
    first..beyond.min(last.unwrap_or(busy.end) + MARGIN)
}
