//! Times the jobs of a path, exactly.

use super::route::Route;
use super::run::Run;
use super::stop::Stop;
use crate::model::calendar::Calendar;
use crate::model::job::Time;
use crate::search::planner::local::clock::Moment;
use crate::search::planner::machine::{Machine, Setting};

/// When the machine is free.
#[derive(Clone, Copy)]
pub(super) struct Free {
    pub time: Time,
    /// The first closed moment from then on, and the first open one.
    pub closes: Time,
    pub opens: Moment,
}

/// All that decides how later jobs are timed, and the cost so far.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    setting: Setting,
    pub free: Free,
    pub cost: i64,
    /// Always empty if there may be any number of pauses.
    pub run: Run,
}

/// One job after a path.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub begin: Time,
    pub free: Free,
    /// With that of the delay.
    pub cost: i64,
    /// That of the path's run, if the job joins it.
    pub delay: Option<Time>,
    room: Time,
}

impl Progress {
    pub fn root(machine: &Machine, route: &Route) -> Self {
        let (time, opens) = (route.begins, route.dial.begins);
        let free = Free { time, closes: machine.calendar.next_closed(time), opens };
        let is_fixed = route.is_running && machine.pauses.is_some();
        Self {
            setting: route.first_setting,
            free,
            cost: 0,
            run: if is_fixed { Run::FIXED } else { Run::EMPTY },
        }
    }

    /// `None` if that breaks a rule.
    #[inline(always)]
    pub fn visit(&self, machine: &Machine, route: &Route, stop: &Stop, timing: Timing) -> Option<Visit> {
        let (item, Free { time, mut closes, opens }) = (&stop.item, self.free);
        let changeover =
            Some(self.setting.changeover_to(item.setting(), &machine.table)).filter(|&time| time >= 0)?;
        let from = match timing {
            Timing::Earliest => time,
            Timing::NextShift => closes + 1,
            Timing::Planned => time.max(stop.not_before),
        };
        let place = machine.place_after(item, changeover, from, &mut closes);
        let (wait, is_pause) =
            (place.begin - time, Calendar::is_pause_before(self.free.closes, time, place.begin));
        let joins = machine.pauses.is_some() && (wait == 0 || (is_pause && !stop.follows_a_pause));
        if place.end > item.deadline || (joins && wait > self.run.room) {
            return None;
        }
        let cost = route.thrift * changeover + item.weight * (place.end - item.due).max(0);
        Some(Visit {
            begin: place.begin,
            free: Free { time: place.end, closes, opens: route.dial.clock.open_from(place.end, opens.shift) },
            cost: cost + if joins { self.run.cost(wait) } else { 0 },
            delay: joins.then_some(wait),
            room: place.room,
        })
    }

    /// Visits the job and takes it.
    #[inline(always)]
    pub fn go(&mut self, machine: &Machine, route: &Route, stop: &Stop, timing: Timing) -> Option<Visit> {
        let visit = self.visit(machine, route, stop, timing)?;
        (self.setting, self.free, self.cost) = (stop.item.setting(), visit.free, self.cost + visit.cost);
        if machine.pauses.is_some() {
            self.run = if visit.delay.is_some() { self.run } else { Run::EMPTY };
            self.run.join(visit.delay.unwrap_or(0), &stop.item, visit.free.time, visit.room);
        }
        Some(visit)
    }
}

/// These differ only where pauses are limited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Timing {
    Earliest,
    NextShift,
    /// After a gap if the plan has one there.
    Planned,
}

impl Timing {
    pub const ALL: [Self; 3] = [Self::Earliest, Self::NextShift, Self::Planned];
}
