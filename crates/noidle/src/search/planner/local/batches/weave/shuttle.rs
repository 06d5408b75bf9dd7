//! Takes the hindmost paths of a [`Beam`] further, along the steps that a [`Market`] forecasts to be best.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt};

use super::beam::Beam;
use super::chains::Chains;
use super::cut::{Cutter, Verdict};
use super::forecast::HASTE;
use super::groups::Groups;
use super::length::Length;
use super::market::Market;
use super::steps::{Step, Steps};
use super::stitch::Stitch;
use super::widths::{Gauge, RUN_WORK};
use crate::search::planner::local::batches::strip::{FORBIDDEN, Strip};
use crate::search::planner::machine::Setting;
use crate::search::planner::meter::Meter;

/// The ceiling for all nodes is taken from a sample of at least so many, and of at least one in so many.
const LEAST_SAMPLE: usize = 64;
const LONGEST_STRIDE: usize = 16;
/// Families are screened as if a changeover might beat the typical one by this share of the most that
/// the forecast allows for it, and as if each were shorter by this share of the spread.
const BARGAIN: f32 = 0.45;
const LENIENCE: f32 = 0.1;
/// Routes never count jobs if fewer than the first share of them begin a batch, and always do above the second.
const SCATTERS: (f32, f32) = (0.25, 0.65);

pub(super) struct Shuttle {
    stretch: Range<usize>,
    /// By chain: a random number, for the routes' hashes.
    tokens: Vec<u32>,
    /// Whether a route counts each family's jobs. If batches are long it counts those instead: the paths
    /// that differ only in where they are cut, which annealing mends, would crowd out the others.
    counts_jobs: bool,
    pub placed: usize,
    pub beam: Beam,
    /// The chains that are worth a closer look after one node.
    hopefuls: Vec<u16>,
    /// A changeover up to this long may lower an estimate.
    bargain: f32,
    pub groups: Option<Groups>,
    steps: Steps,
    /// A sample has fewer twins among its steps, so it promises too many; this share of them come.
    thinning: f32,
    /// Steps that the meter has not been told of.
    work: usize,
}

impl Shuttle {
    pub fn new(
        strip: &Strip,
        stretch: Range<usize>,
        chains: &Chains,
        widest: usize,
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let count = chains.firsts.len();
        Self {
            tokens: (0..count).map(|_| random.next_u32()).collect(),
            counts_jobs: random.random_range(SCATTERS.0..SCATTERS.1) < chains.scatter,
            placed: 0,
            beam: Beam::root(strip.end(stretch.start - 1), chains),
            hopefuls: vec![0; count],
            bargain: 0.0,
            groups: Groups::find(chains),
            steps: Steps::new(widest),
            thinning: 1.0,
            work: 0,
            stretch,
        }
    }

    /// Takes about as many steps as the gauge says from the hindmost paths. Returns false if there is no more to add.
    pub fn advance(&mut self, strip: &Strip, market: &Market, gauge: Gauge, meter: &mut Meter) -> bool {
        let Market { chains, forecast, .. } = market;
        if let Some(first) = self.beam.hindmost.nodes.first() {
            let toll = forecast.tolls.dearest_entry(forecast.prices.cell_of(first.step.end).0);
            self.bargain = chains.typical + BARGAIN * (HASTE * chains.spread + toll);
            if let Some(groups) = &mut self.groups {
                self.work += groups.take_census(&self.beam.hindmost, chains, forecast);
            }
            if self.choose_steps(strip, market, gauge.width, meter).is_none() {
                return true;
            }
            meter.spend(self.follow(strip, market, gauge.length));
        }
        self.beam.move_on();
        self.placed += 1;
        self.placed < self.stretch.len() && !self.beam.is_empty()
    }

    /// Takes the chosen steps, and runs on from each as far as is clearly best. Returns the work done.
    fn follow(&mut self, strip: &Strip, market: &Market, length: Length) -> usize {
        let (Market { chains, forecast, .. }, mut heads) = (market, market.chains.firsts.clone());
        let (left, has_room) = (self.stretch.len() - self.placed, self.steps.ceiling == f32::INFINITY);
        let cutter = Cutter::new(chains, length, left, has_room);
        let mut work = (70 + heads.len() / 8) * self.steps.kept.len();
        for &(mut step) in &self.steps.kept {
            let mut node = self.beam.hindmost.nodes[step.parent as usize];
            heads.copy_from_slice(self.beam.hindmost.heads(step.parent as usize));
            let chain = usize::from(chains.links[usize::from(step.link)].chain);
            let token = if self.counts_jobs { self.tokens[chain] } else { 0 };
            let (mut at, mut lead) = (forecast.prices.cell_of(step.end), 0);
            node.is_cut = loop {
                work += node.take(step, (chain, at.0), &mut heads, forecast);
                node.path = self.beam.trail.extend(node.path, chains.links[usize::from(step.link)].position);
                lead += 1;
                let stitch @ Stitch { end, cost, .. } =
                    match cutter.verdict(strip, market, (&node, &heads), at, lead) {
                        Verdict::GoesOn(stitch) => stitch,
                        Verdict::Open => break false,
                        Verdict::Cut => break true,
                    };
                step = Step { end, cost, link: step.link + 1, route: step.route.wrapping_add(token), ..step };
                (at, work) = (stitch.at, work + RUN_WORK);
            };
            self.beam.add(lead, node, &heads);
        }
        work
    }

    /// `None` if the search has been stopped.
    fn choose_steps(
        &mut self,
        strip: &Strip,
        market: &Market,
        width: usize,
        meter: &mut Meter,
    ) -> Option<()> {
        let stride = (self.beam.hindmost.nodes.len() / LEAST_SAMPLE).min(LONGEST_STRIDE);
        if stride <= 1 {
            self.steps.restart(width, f32::INFINITY);
            return self.gather(strip, market, 1, meter);
        }
        self.steps.restart(((width as f32 / stride as f32 / self.thinning) as usize).max(1), f32::INFINITY);
        self.gather(strip, market, stride, meter)?;
        self.steps.restart(width * 3 / 2, self.steps.ceiling);
        self.gather(strip, market, 1, meter)?;
        self.thinning =
            (self.thinning * (0.8 + 0.2 * self.steps.kept.len() as f32 / width as f32)).clamp(0.2, 2.0);
        Some(())
    }

    /// Finds the best steps from every `stride`th node.
    fn gather(&mut self, strip: &Strip, market: &Market, stride: usize, meter: &mut Meter) -> Option<()> {
        for parent in (0..self.beam.hindmost.nodes.len()).step_by(stride) {
            let last = &market.chains.links[usize::from(self.beam.hindmost.nodes[parent].step.link)];
            let (setting, own) = match self.placed {
                0 => (strip.setting(self.stretch.start - 1), self.hopefuls.len()),
                _ => (last.order.setting, usize::from(last.chain)),
            };
            for hopeful in 0..self.find_hopefuls(market, parent, own) {
                let chain = usize::from(self.hopefuls[hopeful]);
                let token = if chain == own && !self.counts_jobs { 0 } else { self.tokens[chain] };
                if let Some(step) = self.step(strip, market, parent, setting, chain) {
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
    fn find_hopefuls(
        &mut self,
        Market { chains, forecast, .. }: &Market,
        parent: usize,
        own: usize,
    ) -> usize {
        let (node, heads) = (&self.beam.hindmost.nodes[parent], self.beam.hindmost.heads(parent));
        let (now, share) = forecast.prices.cell_of(node.step.end);
        let left = self.steps.ceiling - node.cost_at((now, share)).expect("a node looks beyond its own end");
        let (price, mut found, mut looks) = (forecast.prices.of_cells[now], 0, 0);
        let least_bias = self.groups.as_mut().map_or(0.0, |groups| groups.appraise(heads));
        let (longest, typical) =
            (self.bargain + (left - least_bias) / price, chains.typical + LENIENCE * chains.spread);
        let followers = &chains.followers[own][usize::from(node.is_cut)..];
        for &(time, chain) in followers.iter().take_while(|(time, _)| *time < longest) {
            let link = usize::from(heads[usize::from(chain)]);
            let regret = forecast.regret(link, now) + self.bias(usize::from(chain), link);
            self.hopefuls[found] = chain;
            found += usize::from((time - typical) * price + regret <= left);
            looks += 1;
        }
        self.work += 25 + 5 * looks + 30 * found;
        found
    }

    #[inline]
    fn bias(&self, chain: usize, link: usize) -> f32 {
        self.groups.as_ref().map_or(0.0, |groups| groups.bias(chain, link))
    }

    /// The next job of a chain after a node; `None` if it breaks a rule or reaches the ceiling.
    #[inline]
    fn step(
        &mut self,
        strip: &Strip,
        Market { chains, forecast, .. }: &Market,
        parent: usize,
        setting: Setting,
        chain: usize,
    ) -> Option<Step> {
        let (node, heads) = (&self.beam.hindmost.nodes[parent], self.beam.hindmost.heads(parent));
        let number = usize::from(heads[chain]);
        let link = &chains.links[number];
        let stitch @ Stitch { end, cost, at } = Stitch::new(strip, forecast, (node.step.end, setting), link)?;
        let estimate = if self.placed + 1 < self.stretch.len() {
            stitch.surplus(forecast, number)?
                + self.bias(chain, number)
                + node.cost_at(at).or_else(|| {
                    let mut node = *node;
                    self.work += node.look_ahead(heads, at.0, forecast);
                    node.cost_at(at)
                })?
        } else {
            let exit = strip.changeover(link.order.setting, strip.setting(self.stretch.end));
            if exit >= FORBIDDEN {
                return None;
            }
            cost + (node.paid + forecast.prices.spent(at)) as f32 + exit * forecast.prices.of_cells[at.0]
        };
        let step =
            Step { estimate, end, cost, parent: parent as u32, route: node.step.route, link: heads[chain] };
        (estimate < self.steps.ceiling && chains.is_free(number, heads)).then_some(step)
    }
}
