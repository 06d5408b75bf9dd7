//! Adds one job to every path at a time, and keeps those that promise most.

use rand::rngs::Xoshiro256PlusPlus;

use super::escort::is_better;
use super::forecast::Forecast;
use super::market::Census;
use super::path::Path;
use super::progress::{Progress, Timing};
use super::route::Route;
use super::scout::{Chart, Layer, Scout};
use super::sieve::{Sieve, Step};
use crate::search::planner::local::trail::Trail;
use crate::search::planner::machine::Machine;

/// The census asks one path in so many, and no more than so many.
const ASKED: (usize, usize) = (4, 50);
/// The work of looking ahead along one chain, and of timing a job.
const WORK: (usize, usize) = (4, 15);

#[derive(Default)]
struct Paths {
    all: Vec<Path>,
    /// By path and chain.
    backlogs: Vec<u16>,
}

pub(super) struct Beam {
    pub layer: Layer,
    /// The jobs that the paths of the last layer have done.
    pub length: usize,
    paths: Paths,
    spare: Paths,
    /// By path: the step that made it.
    steps: Vec<Step>,
    /// The paths that have been extended, and the index of the escort.
    extended: usize,
    escort: usize,
    /// Whether the escort has taken another path's place since this was cleared.
    pub has_gained: bool,
    sieve: Sieve,
    /// Its choices are a stop and a timing in one number.
    trail: Trail,
    chart: Chart,
}

impl Beam {
    pub fn new(
        machine: &Machine,
        route: &Route,
        forecast: &Forecast,
        length: usize,
        width: usize,
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let backlogs = route.chains.iter().map(|chain| chain.start as u16).collect();
        Self {
            layer: Layer::default(),
            length,
            paths: Paths { all: vec![Path::root(machine, route)], backlogs },
            spare: Paths::default(),
            steps: vec![Step::ROOT],
            extended: 0,
            escort: 0,
            has_gained: false,
            sieve: Sieve::new(width),
            trail: Trail::new(),
            chart: Chart::new(route, forecast, random),
        }
    }

    pub fn census(&self, route: &Route, forecast: &Forecast) -> Census {
        let (paths, count) = (&self.paths.all, route.chains.len());
        let asked = paths.len().div_ceil(ASKED.0).min(ASKED.1);
        let (mut firsts, mut heads) = (vec![usize::MAX; count], vec![0.0; route.stops.len()]);
        for (index, backlogs) in self.paths.backlogs.chunks(count).enumerate() {
            for (first, &backlog) in firsts.iter_mut().zip(backlogs) {
                let backlog = forecast.backlogs.get(backlog);
                *first = usize::from(backlog.head).min(*first);
                if index < asked {
                    heads[usize::from(backlog.head) + backlog.done.count_ones() as usize] +=
                        1.0 / asked as f32;
                }
            }
        }
        let earliest = paths.iter().map(|path| path.now).fold(f32::INFINITY, f32::min);
        let now = paths[..asked].iter().map(|path| path.now).sum::<f32>() / asked as f32;
        Census { earliest, now: now.max(earliest), firsts, heads }
    }

    /// After the forecast has changed. `None` if the paths have too many backlogs.
    #[inline(always)]
    pub fn look_ahead(&mut self, route: &Route, forecast: &mut Forecast) -> Option<()> {
        let Paths { all, backlogs } = &mut self.paths;
        backlogs.iter().try_for_each(|&backlog| forecast.prepare(route, backlog))?;
        for (path, backlogs) in all.iter_mut().zip(backlogs.chunks(route.chains.len())) {
            path.look_ahead(backlogs, forecast);
        }
        forecast.work += 2 * WORK.0 * backlogs.len();
        Some(())
    }

    pub fn is_extended(&self) -> bool {
        self.extended == self.steps.len()
    }

    /// Offers the steps of the next path to the sieve.
    #[inline(always)]
    pub fn extend(&mut self, machine: &Machine, route: &Route, forecast: &mut Forecast) {
        let (parent, count) = (self.extended, route.chains.len());
        let (path, backlogs) = (&self.paths.all[parent], &self.paths.backlogs[parent * count..][..count]);
        if parent == 0 {
            self.layer = Layer::new(self.layer.number, self.length, path, route, forecast);
        }
        let (sieve, chart, layer, made) = (&mut self.sieve, &self.chart, self.layer, self.steps[parent]);
        Scout { machine, route, forecast, sieve, chart, layer, parent: parent as u32, path, made, backlogs }
            .explore();
        self.extended += 1;
    }

    /// Takes the chosen steps, once every path is extended.
    #[inline(always)]
    pub fn move_on(&mut self, machine: &Machine, route: &Route, forecast: &mut Forecast) {
        let (escort, count) = (self.escorts_step(machine, route, &mut forecast.work), route.chains.len());
        self.escort = self.sieve.pour(escort, &mut self.steps);
        std::mem::swap(&mut self.paths, &mut self.spare);
        let (Paths { all, backlogs }, parents) = (&mut self.paths, &self.spare);
        all.clear();
        backlogs.clear();
        for (index, step) in self.steps.iter().enumerate() {
            let (parent, stop) = (step.parent as usize, route.stop(step.stop));
            all.push(parents.all[parent]);
            backlogs.extend_from_slice(&parents.backlogs[parent * count..][..count]);
            let (path, backlogs) = (&mut all[index], &mut backlogs[index * count..]);
            path.progress.go(machine, route, stop, step.timing).expect("the step keeps every rule");
            path.now = route.dial.at(path.progress.free.opens).min(route.last_cell as f32);
            (path.chain, path.hash) = (stop.chain, path.hash ^ self.chart.tokens[usize::from(step.stop)]);
            path.mark =
                self.trail.extend(path.mark, step.stop * Timing::ALL.len() as u16 + step.timing as u16);
            let before = std::mem::replace(&mut backlogs[usize::from(stop.chain)], step.backlog);
            if path.is_short_sighted(forecast) {
                path.look_ahead(backlogs, forecast);
                forecast.work += WORK.0 * count;
            } else {
                path.exchange([before, step.backlog], forecast);
            }
        }
        if self.trail.is_overgrown(all.len()) {
            self.trail.shed(all.iter_mut().map(|path| &mut path.mark).collect());
        }
        (self.layer.number, self.extended) = (self.layer.number + 1, 0);
    }

    /// The plan's next job, unless a step of another path has done the same jobs better.
    fn escorts_step(&mut self, machine: &Machine, route: &Route, work: &mut usize) -> Step {
        let (stop, mut timed) = (route.planned[self.layer.number], 0);
        let progress = |step: Step| -> Option<Progress> {
            let mut progress = self.paths.all[step.parent as usize].progress;
            progress.go(machine, route, route.stop(step.stop), step.timing).map(|_| progress)
        };
        let (parent, detour) = (self.escort as u32, self.steps[self.escort].detour);
        let mut best = Step { parent, stop, backlog: stop + 1, detour, ..Step::ROOT };
        for &rival in &self.sieve.arrivals {
            if let Some(both) = progress(rival).zip(progress(best))
                && is_better(machine, route, self.layer.number + 1, both.into(), &mut timed)
            {
                (best, self.has_gained) = (rival, true);
            }
        }
        *work += WORK.1 * timed;
        best
    }

    /// All the route's stops: the escort's, and then the plan's.
    pub fn escorts_stops(&self, route: &Route) -> Vec<(u16, Timing)> {
        let (choices, ways) =
            (self.trail.choices(self.paths.all[self.escort].mark), Timing::ALL.len() as u16);
        let own = choices.into_iter().map(|choice| (choice / ways, Timing::ALL[usize::from(choice % ways)]));
        own.chain(route.planned[self.layer.number..].iter().map(|&stop| (stop, Timing::Planned))).collect()
    }
}
