//! What each backlog would cost if it had the machine to itself, but paid rents and tolls.
//!
//! A dynamic program goes back along the chain. At each cell a job may begin a batch, go on with one, or wait. Its
//! choices are soft, so a job costs less the more of its window is left: it has more chances of a short changeover.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::backlog::Backlogs;
use super::bearing::Bearing;
use super::curves::{AHEAD, Curves};
use super::rents::Rents;
use super::route::{REACH, Route, Stop};
use crate::search::planner::local::tolls::{PERIOD, Tolls};
use crate::search::planner::machine::{Machine, Setting};

/// The most cells of a window, and those with room for a changeover after it.
pub(super) const ROW: usize = (2 * REACH + 2 * PERIOD).next_multiple_of(AHEAD);
pub(super) const LONG_ROW: usize = ROW + AHEAD;
const LONGEST_CHANGEOVER: f32 = (AHEAD - 4) as f32;
/// The work of a backlog's curves, and of each of their cells.
const WORK: (usize, usize) = (200, 9);

/// By cell of a job's window: how often it begins a batch if it is waiting, and goes on with one if it can.
#[derive(Default)]
pub(super) struct Odds {
    pub first: usize,
    pub enters: Vec<f32>,
    pub stays: Vec<f32>,
}

pub(super) struct Forecast {
    pub bearing: Bearing,
    pub rents: Rents,
    pub tolls: Tolls,
    pub backlogs: Backlogs,
    /// By backlog.
    pub curves: Vec<Curves>,
    /// By chain, and last for the beginning: the chains that may follow it, by the changeover. Its own is first.
    pub followers: Vec<Vec<(f32, u16)>>,
    /// By cell: the real time.
    reals: Vec<f32>,
    /// Every window is cut to begin with these cells or later, and stretched to end with them or later.
    pub present: Range<usize>,
    pub edition: u32,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Forecast {
    /// Its curves are yet to be [filled](Self::fill).
    pub fn new(machine: &Machine, route: &Route, bearing: Bearing) -> Self {
        let longest = route.stops.iter().map(|stop| stop.duration as usize).max().unwrap_or(0);
        let (cells, followers) = (route.last_cell + longest + 3 * AHEAD, followers(machine, route));
        Self {
            rents: Rents::new(cells, &bearing),
            tolls: Tolls::new(&followers, bearing.changeover, bearing.softness, cells),
            backlogs: Backlogs::new(route),
            curves: route.stops.iter().map(|_| Curves::default()).collect(),
            followers,
            reals: route.dial.reals(cells),
            present: 0..PERIOD,
            edition: 0,
            work: 0,
            bearing,
        }
    }

    /// The backlog after the offer with this index, with its curves up to date. `None` if the numbers run out.
    #[inline(always)]
    pub fn offered(&mut self, machine: &Machine, route: &Route, backlog: u16, index: usize) -> Option<u16> {
        let after = self.backlogs.after_offer(route, backlog, index)?;
        self.prepare(machine, route, after).map(|()| after)
    }

    /// Works out the curves of a backlog that has gaps, unless they are up to date. The market does the others.
    #[inline(always)]
    pub fn prepare(&mut self, machine: &Machine, route: &Route, backlog: u16) -> Option<()> {
        let is_stale = |curves: &Curves| curves.edition != self.edition;
        if usize::from(backlog) >= route.stops.len()
            && self.curves.get(usize::from(backlog)).is_none_or(is_stale)
        {
            self.renew(machine, route, backlog)?;
        }
        Some(())
    }

    #[inline(never)]
    fn renew(&mut self, machine: &Machine, route: &Route, backlog: u16) -> Option<()> {
        let next = self.offered(machine, route, backlog, 0)?;
        self.curves.resize_with(self.backlogs.all.len(), Curves::default);
        let (backlog, next) = (usize::from(backlog), usize::from(next));
        dispatch!(Level::new(), _simd => self.fill(machine, route, [backlog, next], None));
        Some(())
    }

    /// Works out a backlog's curves from those of the `next`, which lacks its first job.
    #[inline(always)]
    pub fn fill(
        &mut self,
        machine: &Machine,
        route: &Route,
        [backlog, next]: [usize; 2],
        odds: Option<&mut Odds>,
    ) {
        let (bearing, stop) = (&self.bearing, &route.stops[usize::from(self.backlogs.all[backlog].head)]);
        let first = stop.cells.start.max(self.present.start) / PERIOD * PERIOD;
        let count = (stop.cells.end.max(self.present.end) - first).next_multiple_of(PERIOD).min(ROW);
        let long = (count + AHEAD).next_multiple_of(AHEAD).min(LONG_ROW);
        let (mut entry, mut exit, mut ends) = ([0.0; ROW], [0.0; LONG_ROW], [0.0; LONG_ROW]);
        let (entry, exit, ends) = (&mut entry[..count], &mut exit[..long], &mut ends[..long]);
        self.tolls.fill(stop.chain.into(), first, [entry, exit]);
        self.price_ends(route, stop, &self.curves[next], first, exit, ends);

        let (mut entering, mut staying) = ([0.0; ROW], [0.0; ROW]);
        let (entering, staying) = (&mut entering[..count], &mut staying[..count]);
        let (changeover, within) = changeovers(machine, route, stop, bearing);
        self.price_starts(stop, first, changeover, ends, entering);
        self.price_starts(stop, first, within.unwrap_or(0.0), ends, staying);
        let (rents, least) =
            (&self.rents.of_cells[first..][..count], route.settings[usize::from(stop.chain)]);
        let fee = bearing.entry + route.dial.cells(stop.item.setup - least.setup);
        let (rarity, mut temperatures) = (bearing.job.ln(), [0.0; ROW]);
        let temperatures = &mut temperatures[..count];
        for at in 0..count {
            temperatures[at] = bearing.temperature(rents[at]);
            let price = bearing.thrift + rents[at];
            entering[at] += (fee + entry[at]) * price - changeover * rents[at] + rarity * temperatures[at];
            staying[at] += within.map_or(f32::MAX / 2.0, |within| within * bearing.thrift) - exit[at] * price;
        }

        let (mut waiting, mut set_up) = ([0.0; ROW], [0.0; ROW]);
        let (waiting, set_up) = (&mut waiting[..count], &mut set_up[..count]);
        let mut least = entering[count - 1];
        waiting[count - 1] = least;
        for at in (0..count - 1).rev() {
            least = soft_least(least, entering[at], temperatures[at]);
            waiting[at] = least;
        }
        if let Some(odds) = odds {
            let (enters, stays) = (&mut odds.enters, &mut odds.stays);
            enters.resize(count, 0.0);
            stays.resize(count, 0.0);
            (0..count - 1)
                .for_each(|at| enters[at] = odds_of_other(waiting[at + 1], entering[at], temperatures[at]));
            (0..count).for_each(|at| stays[at] = odds_of_other(waiting[at], staying[at], temperatures[at]));
            (odds.first, enters[count - 1]) = (first, 1.0);
        }
        for at in 0..count {
            set_up[at] = soft_least(waiting[at], staying[at], temperatures[at]) - least;
            waiting[at] -= least;
        }
        let (least, curves) = (self.curves[next].least + f64::from(least), &mut self.curves[backlog]);
        curves.set(first, [waiting, set_up], stop.item.weight as f32 * route.dial.cell as f32);
        (curves.least, curves.edition) = (least, self.edition);
        self.work += WORK.0 + WORK.1 * count;
    }

    /// What a job and the rest of its chain cost from the cell `first` on, if it ends as each cell begins. Those
    /// cells come its duration later, rounded down.
    #[inline(always)]
    fn price_ends(
        &self,
        route: &Route,
        stop: &Stop,
        next: &Curves,
        first: usize,
        exit: &[f32],
        ends: &mut [f32],
    ) {
        let (bearing, from, count) = (&self.bearing, first + stop.duration as usize, ends.len());
        let (due, weight) =
            (route.dial.real(stop.item.due), stop.item.weight as f32 * route.dial.cell as f32);
        let (rents, spent) = (&self.rents.of_cells[from..][..count], &self.rents.spent[from..][..count]);
        let (reals, exit, before) = (&self.reals[from..][..count], &exit[..count], self.rents.spent[first]);
        for at in 0..count {
            let near = (bearing.caution - (reals[at] - due).abs()).max(0.0);
            let tardiness = (reals[at] - due).max(0.0) + near * near * (0.25 / bearing.caution);
            ends[at] =
                weight * tardiness + exit[at] * (bearing.thrift + rents[at]) + (spent[at] - before) as f32;
        }
        next.add_set_up(ends, from);
    }

    /// The same from each cell on, if a changeover begins with that cell.
    #[inline(always)]
    fn price_starts(&self, stop: &Stop, first: usize, changeover: f32, ends: &[f32], costs: &mut [f32]) {
        let (count, passage) = (costs.len(), Passage::new(stop, first, changeover, costs.len()));
        let (whole, share) = passage.shift;
        let (sooner, later) = (&ends[whole..][..count], &ends[whole + 1..][..count]);
        (0..count).for_each(|at| costs[at] = sooner[at] + share * (later[at] - sooner[at]));
        let (whole, share) = passage.soonest;
        costs[..passage.waits].fill(ends[whole] + share * (ends[whole + 1] - ends[whole]));
        let (spent, latest) =
            (&self.rents.spent[first..][..count], stop.deadline - stop.duration - first as f32);
        for at in 0..count {
            let excess = (at as i32 as f32 + changeover).max(stop.release - first as f32) - latest;
            costs[at] += self.bearing.fine * excess.max(0.0) - (spent[at] - spent[0]) as f32;
        }
    }
}

/// Where a job ends whose changeover begins with some cell of its window: as a cell and a share of it, counted from
/// the window's first cell and less the whole cells of its duration.
pub(super) struct Passage {
    /// So many of the first cells wait for the release, and all end at the soonest.
    pub waits: usize,
    pub soonest: (usize, f32),
    /// The others end so much later.
    pub shift: (usize, f32),
}

impl Passage {
    #[inline(always)]
    pub fn new(stop: &Stop, first: usize, changeover: f32, count: usize) -> Self {
        let split = |start: f32| {
            let end = start + stop.duration.fract();
            (end as usize, end.fract())
        };
        let release = (stop.release - first as f32).clamp(0.0, count as f32);
        Self {
            waits: (release - changeover).ceil() as usize,
            soonest: split(release),
            shift: split(changeover),
        }
    }
}

/// Those expected before a job that begins a batch, and before one that does not, unless that is forbidden.
#[inline(always)]
pub(super) fn changeovers(
    machine: &Machine,
    route: &Route,
    stop: &Stop,
    bearing: &Bearing,
) -> (f32, Option<f32>) {
    let within = machine.changeover(&stop.item, &stop.item);
    let within = (within >= 0).then(|| route.dial.cells(within).min(LONGEST_CHANGEOVER));
    (bearing.changeover.min(LONGEST_CHANGEOVER), within)
}

fn followers(machine: &Machine, route: &Route) -> Vec<Vec<(f32, u16)>> {
    let of_chain = |(from, &setting): (usize, &Setting)| {
        let time = |to: usize| match setting.changeover_to(route.settings[to], &machine.table) {
            _ if from == to => f32::NEG_INFINITY,
            ..0 => f32::INFINITY,
            _ if setting.family == route.settings[to].family => 0.0,
            time => route.dial.cells(time),
        };
        let mut followers: Vec<_> = (0..route.settings.len()).map(|to| (time(to), to as u16)).collect();
        followers.sort_by(|one, other| one.0.total_cmp(&other.0));
        followers
    };
    route.settings.iter().chain([&route.first_setting]).enumerate().map(of_chain).collect()
}

/// Two costs count as alike within this many temperatures.
const ALIKE: f32 = 5.55;

/// Near the soft minimum of statistical physics, but with no logarithm.
#[inline(always)]
fn soft_least(one: f32, other: f32, temperature: f32) -> f32 {
    let width = ALIKE * temperature;
    let likeness = (1.0 - (one - other).abs() * width.recip()).max(0.0).powi(2);
    one.min(other) - (likeness * (width / 8.0)) * likeness
}

/// How often [`soft_least`] takes the other, which is its slope in that value.
#[inline(always)]
fn odds_of_other(one: f32, other: f32, temperature: f32) -> f32 {
    let odds = 0.5 * (1.0 - (one - other).abs() / (ALIKE * temperature)).max(0.0).powi(3);
    if one > other { 1.0 - odds } else { odds }
}
