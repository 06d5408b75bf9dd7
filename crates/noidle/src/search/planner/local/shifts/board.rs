//! A plan as a row of shifts, each with its own jobs.
//!
//! A shift is timed from its opening, however full the one before it is. So a change seldom reaches beyond the next
//! shift, whereas in an order it would spoil the ends of all the later ones. A shift may hold more than fits.

use super::terms::Terms;
use crate::model::calendar::{AtClosing, FAR};
use crate::model::job::Time;
use crate::search::planner::local::clock::open_times;
use crate::search::planner::machine::{Item, Machine, Setting};

/// How a shift finds the machine.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub setting: Setting,
    /// Just before the opening, unless a job runs on into the shift.
    pub free: Time,
}

impl Entry {
    #[inline]
    pub fn is_like(self, other: Self) -> bool {
        self.setting.family == other.setting.family && self.free == other.free
    }
}

/// What comes of timing a shift's jobs.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub entry: Entry,
    /// Infinite if a succession is forbidden.
    pub cost: f64,
    /// The open time that it lacks; negative if it has some to spare.
    pub excess: Time,
}

pub(super) struct Shift {
    pub opens: Time,
    pub closes: Time,
    pub jobs: Vec<u32>,
    pub tally: Tally,
}

/// A job's shift, and its position there. Places sort as their jobs run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub shift: u32,
    pub position: u32,
}

pub(super) struct Board {
    pub terms: Terms,
    pub shifts: Vec<Shift>,
    /// By job.
    pub places: Vec<Place>,
}

impl Board {
    /// For an order whose changeovers begin at these times.
    pub fn new(machine: &Machine, terms: Terms, order: &[u32], begins: &[Time]) -> Self {
        let setting = machine.items[machine.origin()].setting();
        let entry = Entry { setting, free: machine.begins - Time::from(!machine.is_running) };
        let tally = Tally { entry, cost: 0.0, excess: 0 };
        let shifts = open_times(machine, begins[begins.len() - 1])
            .map(|(opens, closes)| Shift { opens, closes, jobs: Vec::new(), tally })
            .collect();
        let (mut board, mut index) = (Self { terms, shifts, places: vec![Place::default(); order.len()] }, 0);
        for (&job, &begin) in order.iter().zip(begins) {
            while board.shifts[index].closes <= begin {
                index += 1;
            }
            board.shifts[index].jobs.push(job);
        }
        for (index, shift) in board.shifts.iter().enumerate() {
            seat(&mut board.places, index, &shift.jobs);
        }
        board.retime(machine);
        board
    }

    pub fn retime(&mut self, machine: &Machine) {
        let mut entry = self.shifts[0].tally.entry;
        for index in 0..self.shifts.len() {
            (self.shifts[index].tally, entry) = self.time(machine, index, &self.shifts[index].jobs, entry);
        }
    }

    /// Of a shift if it had these jobs, with the entry of the next.
    #[inline]
    pub fn time(&self, machine: &Machine, index: usize, jobs: &[u32], entry: Entry) -> (Tally, Entry) {
        let (mut cost, mut breach, mut least_changeover) = (0.0, 0, 0);
        let (excess, exit) = self.walk(machine, index, jobs, entry, |_, item, changeover, end| {
            cost += self.terms.cost(item, end) + self.terms.thrift * changeover as f64;
            breach = (end - item.deadline).max(breach);
            least_changeover = changeover.min(least_changeover);
        });
        let cost = if least_changeover < 0 { f64::INFINITY } else { cost + self.terms.breach(breach) };
        (Tally { entry, cost, excess }, exit)
    }

    /// Visits each job with its changeover and its end. Returns the shift's excess, and the entry of the next.
    #[inline(always)]
    fn walk(
        &self,
        machine: &Machine,
        index: usize,
        jobs: &[u32],
        entry: Entry,
        mut visit: impl FnMut(u32, &Item, Time, Time),
    ) -> (Time, Entry) {
        let Shift { opens, closes, .. } = self.shifts[index];
        let ready = entry.free.max(opens);
        let first =
            if machine.pauses.is_some() { self.without_a_gap(machine, jobs, entry, ready) } else { ready };
        let (mut free, mut setting, mut needed) = (first, entry.setting, ready.min(closes));
        for (position, &job) in jobs.iter().enumerate() {
            let item = &self.terms.items[job as usize];
            let changeover = setting.changeover_to(item.setting(), &machine.table);
            let (given, changeover) = (changeover, changeover.max(0));
            let start = item.release.max(free + changeover);
            (free, setting) = (start + item.duration, item.setting());
            needed = match item.rule {
                AtClosing::Finish => free,
                AtClosing::Continue => start + 1,
                AtClosing::Resume => start - changeover + 1,
            };
            if item.rule == AtClosing::Resume && position + 1 == jobs.len() && free >= closes {
                let begin = needed.min(closes) - 1;
                free = machine.place(item, changeover, begin).end + (needed - 1 - begin);
            }
            visit(job, item, given, free);
        }
        let overflow = (needed - closes).max(0);
        let free = if jobs.is_empty() { entry.free } else { free - overflow };
        let next_opens = self.shifts.get(index + 1).map_or(FAR, |next| next.opens);
        // A machine that is still running would pause if its first job were delayed.
        let excess = match entry.free >= opens && first > ready {
            true => first - ready + overflow,
            false => needed - closes,
        };
        (excess, Entry { setting, free: free.max(next_opens - 1) })
    }

    /// The earliest time from `ready` on at which these jobs can begin and wait for no release.
    #[inline(always)]
    fn without_a_gap(&self, machine: &Machine, jobs: &[u32], entry: Entry, ready: Time) -> Time {
        let (mut first, mut work, mut setting) = (ready, 0, entry.setting);
        for item in jobs.iter().map(|&job| &self.terms.items[job as usize]) {
            work += setting.changeover_to(item.setting(), &machine.table).max(0);
            first = first.max(item.release - work);
            (work, setting) = (work + item.duration, item.setting());
        }
        first
    }

    /// Visits each job of a shift with its changeover and its end.
    pub fn visit(&self, machine: &Machine, index: usize, visit: impl FnMut(u32, &Item, Time, Time)) {
        let shift = &self.shifts[index];
        self.walk(machine, index, &shift.jobs, shift.tally.entry, visit);
    }

    /// The jobs in their order, each with its end.
    pub fn ends(&self, machine: &Machine) -> Vec<(u32, Time)> {
        let mut ends = Vec::with_capacity(self.places.len());
        for index in 0..self.shifts.len() {
            self.visit(machine, index, |job, _, _, end| ends.push((job, end)));
        }
        ends
    }

    /// The order, and when each changeover begins.
    pub fn timetable(&self, machine: &Machine) -> (Vec<u32>, Vec<Time>) {
        let mut timetable = (Vec::new(), Vec::new());
        for index in 0..self.shifts.len() {
            self.visit(machine, index, |job, item, changeover, end| {
                timetable
                    .extend([(job, machine.calendar.begin_for(end, changeover, item.duration, item.rule))]);
            });
        }
        timetable
    }

    pub fn fits(&self) -> bool {
        self.shifts.iter().all(|shift| shift.tally.excess <= 0)
    }
}

/// Notes that these jobs are those of the shift with this index.
#[inline]
pub(super) fn seat(places: &mut [Place], index: usize, jobs: &[u32]) {
    for (position, &job) in (0..).zip(jobs) {
        places[job as usize] = Place { shift: index as u32, position };
    }
}
