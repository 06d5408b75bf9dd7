//! Adds one job to every path at a time, and keeps those that promise most.

use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;

use super::escort::is_better;
use super::forecast::Forecast;
use super::market::Census;
use super::path::{Path, Progress};
use super::route::Route;
use super::sieve::{Sieve, Step};
use crate::search::planner::local::trail::Trail;
use crate::search::planner::machine::Machine;

/// A job may go before others of its chain for being more urgent, if it is due within so many jobs' lengths.
const PRESSING: f32 = 12.0;
/// Chains are screened as if a changeover might have this share of the dearest toll to spare, and this share of the
/// entry more than is forecast.
const BARGAIN: (f32, f32) = (0.6, 0.1);
/// And steps as if they kept this share of their path's detour.
const DETOUR_KEPT: f32 = 0.8;
/// The census asks one path in so many, and no more than so many.
const ASKED: (usize, usize) = (4, 50);
/// The work of a path, of a look at a chain, of a step, and of timing a job.
const WORK: (usize, usize, usize, usize) = (130, 4, 22, 15);

pub(super) struct Beam {
    /// The jobs that each path has done, and that the last layer has.
    pub layer: usize,
    pub length: usize,
    paths: Vec<Path>,
    /// By path: the step that made it.
    steps: Vec<Step>,
    /// By path and chain.
    backlogs: Vec<u16>,
    spare: (Vec<Path>, Vec<u16>),
    /// The paths that have been extended.
    pub extended: usize,
    escort: usize,
    /// Whether the escort has taken another path's place since this was cleared.
    pub has_gained: bool,
    sieve: Sieve,
    trail: Trail,
    /// Random numbers for the hashes, by stop.
    tokens: Vec<u32>,
    /// By chain and chain: when the second is reached after the first. Empty if there are no detours.
    reaches: Vec<f32>,
    /// For this layer: promises are counted from the first. A changeover up to the second may lower one.
    zero: f64,
    bargain: f32,
}

impl Beam {
    pub fn new(
        route: &Route,
        forecast: &Forecast,
        (length, width): (usize, usize),
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let root = Step {
            promise: 0.0,
            hedged: 0.0,
            detour: 0.0,
            key: 0,
            parent: 0,
            stop: 0,
            backlog: 0,
            strays: 0,
            is_on_ladder: false,
        };
        Self {
            layer: 0,
            length,
            paths: vec![Path::root(route)],
            steps: vec![root],
            backlogs: route.chains.iter().map(|chain| chain.start as u16).collect(),
            spare: Default::default(),
            extended: 0,
            escort: 0,
            has_gained: false,
            sieve: Sieve::new(width),
            trail: Trail::new(),
            tokens: (0..route.stops.len()).map(|_| random.next_u32()).collect(),
            reaches: reaches(forecast, route.chains.len()),
            zero: 0.0,
            bargain: 0.0,
        }
    }

    pub fn census(&self, route: &Route, forecast: &Forecast) -> Census {
        let (asked, count) = (self.paths.len().div_ceil(ASKED.0).min(ASKED.1), route.chains.len());
        let (mut firsts, mut heads) = (vec![usize::MAX; count], vec![0.0; route.stops.len()]);
        for (index, backlogs) in self.backlogs.chunks(count).enumerate() {
            for (first, &backlog) in firsts.iter_mut().zip(backlogs) {
                let backlog = &forecast.backlogs.all[usize::from(backlog)];
                *first = usize::from(backlog.head).min(*first);
                if index < asked {
                    heads[usize::from(backlog.head) + backlog.done.count_ones() as usize] +=
                        1.0 / asked as f32;
                }
            }
        }
        Census {
            now: self.paths[..asked].iter().map(|path| path.now).sum::<f32>() / asked as f32,
            firsts,
            heads,
        }
    }

    pub fn earliest(&self) -> f32 {
        self.paths.iter().map(|path| path.now).fold(f32::INFINITY, f32::min)
    }

    /// After the forecast has changed. `None` if the backlogs have run out of numbers.
    #[inline(always)]
    pub fn look_ahead(&mut self, machine: &Machine, route: &Route, forecast: &mut Forecast) -> Option<()> {
        for &backlog in &self.backlogs {
            forecast.prepare(machine, route, backlog)?;
        }
        for (path, backlogs) in self.paths.iter_mut().zip(self.backlogs.chunks(route.chains.len())) {
            path.look_ahead(backlogs, forecast);
        }
        forecast.work += 2 * WORK.1 * self.backlogs.len();
        Some(())
    }

    pub fn is_extended(&self) -> bool {
        self.extended == self.paths.len()
    }

    /// Offers the steps of the next path to the sieve.
    #[inline(always)]
    pub fn extend(&mut self, machine: &Machine, route: &Route, forecast: &mut Forecast) {
        let (parent, count, bearing) = (self.extended, route.chains.len(), forecast.bearing);
        let (path, made) = (&self.paths[parent], self.steps[parent]);
        if parent == 0 {
            let toll = forecast.tolls.dearest_entry(path.now as usize);
            self.zero = path.settled + path.progress.cost as f64;
            self.bargain = (1.0 + BARGAIN.1) * bearing.entry + BARGAIN.0 * toll;
        }
        self.extended += 1;
        let (backlogs, next) = (&self.backlogs[parent * count..][..count], route.planned[self.layer]);
        let has_done = |forecast: &Forecast, stop: u16| {
            let backlog = backlogs[usize::from(route.stops[usize::from(stop)].chain)];
            forecast.backlogs.all[usize::from(backlog)].has_done(stop)
        };
        let strays = made.strays - u16::from(has_done(forecast, next));
        let (price, closes) =
            (bearing.thrift + forecast.rents.of_cells[path.now as usize], path.progress.closes(route));
        let settled = (path.settled + path.progress.cost as f64 - self.zero) as f32;
        let since = path.now - self.paths[0].now;
        let floor = settled + path.cost_at(path.now, backlogs, forecast) + DETOUR_KEPT * made.detour
            - bearing.leisure * since
            - price * self.bargain;
        let latest = path.now.max(route.stops[usize::from(next)].release) + bearing.longest_wait;
        let (mut looks, mut steps) = (0, 0);
        for follower in 0..count {
            let (time, chain) = forecast.followers[usize::from(path.chain)][follower];
            let bar = self.sieve.bars[0].max(self.sieve.bars[1] - bearing.hedge * since);
            let bar = if made.is_on_ladder || parent == self.escort {
                bar.max(self.sieve.rung(strays))
            } else {
                bar
            };
            if floor + price * time > bar {
                break;
            }
            let (backlog, mut best) = (backlogs[usize::from(chain)], (f32::INFINITY, i64::MAX, 0.0));
            looks += 1;
            if forecast.backlogs.all[usize::from(backlog)].release > latest {
                continue;
            }
            for index in 0..forecast.backlogs.all[usize::from(backlog)].offers().len() {
                let number = forecast.backlogs.all[usize::from(backlog)].offers()[index].stop;
                let stop = &route.stops[usize::from(number)];
                let start = stop.release.max(path.now + time.max(0.0));
                let is_pressing = start + PRESSING * bearing.job > stop.urgent;
                let is_ahead =
                    start < best.0 || (is_pressing && (stop.date() < best.1 || stop.worth() > best.2));
                let is_free = |earlier: &Vec<u16>| earlier.iter().all(|&stop| has_done(forecast, stop));
                if stop.release > latest
                    || !is_ahead
                    || !route.earlier.get(usize::from(number)).is_none_or(is_free)
                {
                    continue;
                }
                best.0 = best.0.min(start);
                if start > stop.release {
                    (best.1, best.2) = (
                        best.1.min(stop.date()),
                        if is_pressing { stop.worth().max(best.2) } else { best.2 },
                    );
                }
                let strays = strays + u16::from(usize::from(stop.position) > self.layer);
                let Some(progress) = path.progress.then(machine, route, &stop.item, closes) else { continue };
                let now = route.dial.at(progress.free);
                if now >= route.last_cell as f32 || 2 * usize::from(strays) >= self.room(route) {
                    continue;
                }
                let Some(after) = forecast.backlogs.after_offer(route, backlog, index) else { continue };
                if forecast.prepare(machine, route, after).is_none() {
                    continue;
                }
                let (before, left) =
                    (&forecast.curves[usize::from(backlog)], &forecast.curves[usize::from(after)]);
                let (cell, later) = (now as i32 as usize, now - self.paths[0].now);
                let toll = forecast.tolls.exit(chain.into(), cell)
                    * (bearing.thrift + forecast.rents.of_cells[cell]);
                let promise = settled
                    + (progress.cost - path.progress.cost) as f32
                    + (left.least - before.least) as f32
                    + path.cost_at(now, backlogs, forecast)
                    - before.waiting_at(now)
                    + left.set_up_at(now)
                    + toll
                    - bearing.leisure * later
                    + DETOUR_KEPT * made.detour;
                let mut step = Step {
                    promise,
                    hedged: promise + bearing.hedge * later,
                    detour: 0.0,
                    key: 0,
                    parent: parent as u32,
                    stop: number,
                    backlog: after,
                    strays,
                    is_on_ladder: false,
                };
                steps += 1;
                if !self.sieve.wants(&step) {
                    continue;
                }
                if !self.reaches.is_empty() {
                    let reaches = &self.reaches[usize::from(chain) * count..][..count];
                    let all =
                        backlogs.iter().map(|&backlog| &forecast.curves[usize::from(backlog)]).zip(reaches);
                    step.detour = all
                        .map(|(curves, reach)| curves.waiting_at(now + reach) - curves.waiting_at(now))
                        .sum();
                    let rise = step.detour - DETOUR_KEPT * made.detour;
                    (step.promise, step.hedged, looks) =
                        (step.promise + rise, step.hedged + rise, looks + count);
                }
                let ending = self.tokens[route.chains[usize::from(chain)].end]
                    .wrapping_add((now / bearing.grain) as i32 as u32);
                step.key = path.hash
                    ^ self.tokens[usize::from(number)]
                    ^ ending.wrapping_mul(0x9e37_79b9).rotate_left(16);
                self.sieve.offer(step);
            }
        }
        forecast.work += WORK.0 + WORK.1 * looks + WORK.2 * steps;
    }

    /// Twice the strays of a path must be less than this, so that all come down to the escort as the trip ends.
    #[inline(always)]
    fn room(&self, route: &Route) -> usize {
        if self.length == route.planned.len() { usize::MAX } else { self.length - self.layer }
    }

    /// Takes the chosen steps, once every path is extended. `None` if the escort cannot go on.
    #[inline(always)]
    pub fn move_on(&mut self, machine: &Machine, route: &Route, forecast: &mut Forecast) -> Option<()> {
        let (escort, count) = (self.escorts_step(machine, route, forecast)?, route.chains.len());
        self.escort = self.sieve.pour(escort, &mut self.steps);
        let (mut paths, mut all) = std::mem::take(&mut self.spare);
        paths.clear();
        all.clear();
        for step in &self.steps {
            let (parent, stop) = (step.parent as usize, &route.stops[usize::from(step.stop)]);
            paths.push(self.paths[parent]);
            all.extend_from_slice(&self.backlogs[parent * count..][..count]);
            let (path, backlogs) = (paths.last_mut()?, all.rchunks_mut(count).next()?);
            path.progress = path.progress.then(machine, route, &stop.item, path.progress.closes(route))?;
            path.now = route.dial.at(path.progress.free).min(route.last_cell as f32);
            (path.chain, path.hash) = (stop.chain, path.hash ^ self.tokens[usize::from(step.stop)]);
            path.mark = self.trail.extend(path.mark, stop.position);
            let before = std::mem::replace(&mut backlogs[usize::from(stop.chain)], step.backlog);
            if path.is_short_sighted(forecast) {
                path.look_ahead(backlogs, forecast);
                forecast.work += WORK.1 * count;
            } else {
                path.exchange([before, step.backlog], forecast);
            }
        }
        self.spare = (std::mem::replace(&mut self.paths, paths), std::mem::replace(&mut self.backlogs, all));
        if self.trail.is_overgrown(self.paths.len()) {
            self.trail.shed(self.paths.iter_mut().map(|path| &mut path.mark).collect());
        }
        (self.layer, self.extended) = (self.layer + 1, 0);
        Some(())
    }

    /// The plan's next job, unless a step of another path has done the same jobs better.
    fn escorts_step(&mut self, machine: &Machine, route: &Route, forecast: &mut Forecast) -> Option<Step> {
        let (stop, mut timed) = (route.planned[self.layer], 0);
        let chain = usize::from(route.stops[usize::from(stop)].chain);
        let backlog =
            forecast.backlogs.after(route, self.backlogs[self.escort * route.chains.len() + chain], stop)?;
        forecast.prepare(machine, route, backlog)?;
        let progress = |step: &Step| -> Option<Progress> {
            let before = self.paths[step.parent as usize].progress;
            before.then(machine, route, &route.stops[usize::from(step.stop)].item, before.closes(route))
        };
        let mut best = Step { parent: self.escort as u32, stop, backlog, ..self.steps[self.escort] };
        for &rival in &self.sieve.arrivals {
            if is_better(machine, route, self.layer + 1, [progress(&rival)?, progress(&best)?], &mut timed) {
                (best, self.has_gained) = (rival, true);
            }
        }
        forecast.work += 2 * WORK.3 * timed;
        Some(best)
    }

    /// The positions of the escort's jobs, in its order.
    pub fn escorts_order(&self) -> Vec<u16> {
        self.trail.choices(self.paths[self.escort].mark)
    }
}

/// A forbidden changeover counts as the longest from its chain.
fn reaches(forecast: &Forecast, count: usize) -> Vec<f32> {
    let detour = forecast.bearing.detour;
    let mut reaches = vec![0.0; if detour > 0.0 { count * count } else { 0 }];
    for (reaches, followers) in reaches.chunks_mut(count).zip(&forecast.followers) {
        let mut longest = 0.0;
        for &(time, to) in followers {
            longest = if time.is_finite() { time } else { longest };
            reaches[usize::from(to)] = detour * longest;
        }
    }
    reaches
}
