//! A book as the searches see it: each job's facts side by side, and every date as a latest end.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use super::pattern::Pattern;
use crate::model::book::{Book, BookError};
use crate::model::calendar::{AtClosing, Calendar, FAR, Placement};
use crate::model::changeovers::NEVER;
use crate::model::goal::{Goal, Measures};
use crate::model::job::Time;
use crate::model::precedence::Precedences;

/// A job. Dates that it does not have are [`FAR`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Item {
    pub release: Time,
    pub duration: Time,
    /// The latest end that is on time.
    pub due: Time,
    /// The latest end that is allowed.
    pub deadline: Time,
    /// Its lateness is its end less this.
    pub promise: Time,
    pub weight: i64,
    pub setup: Time,
    /// Where the changeovers from its family begin in the machine's table.
    pub row: usize,
    pub family: u32,
    pub rule: AtClosing,
}

impl Item {
    /// A job that takes no time, has no dates and shares its family with no other.
    pub const BLANK: Self = Self {
        release: -FAR,
        duration: 0,
        due: FAR,
        deadline: FAR,
        promise: FAR,
        weight: 0,
        setup: 0,
        row: 0,
        family: u32::MAX,
        rule: AtClosing::Finish,
    };

    #[inline(always)]
    pub fn setting(&self) -> Setting {
        Setting { family: self.family, row: self.row as u32, setup: self.setup }
    }

    /// Counts it, if it ends then after this changeover.
    #[inline]
    pub fn add_to(&self, measures: &mut Measures, changeover: Time, end: Time) {
        measures.lateness = measures.lateness.max(end - self.promise);
        measures.late_jobs += self.weight * i64::from(end > self.due);
        measures.tardiness += self.weight * (end - self.due).max(0);
        measures.changeovers += changeover;
    }

    /// The latest end that meets its deadline and, if one is given, this lateness.
    #[inline]
    pub fn latest_end(&self, lateness: Option<Time>) -> Time {
        match lateness {
            Some(lateness) if self.promise < FAR => self.deadline.min(self.promise + lateness),
            _ => self.deadline,
        }
    }
}

/// All that a changeover depends on.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub family: u32,
    row: u32,
    pub setup: Time,
}

impl Setting {
    /// Negative if the succession is forbidden.
    #[inline(always)]
    pub fn changeover_to(self, next: Self, table: &[Time]) -> Time {
        table[self.row as usize + next.family as usize]
            + if self.family == next.family { 0 } else { next.setup }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Machine {
    /// The jobs, and after them the [`origin`](Self::origin).
    pub items: Vec<Item>,
    /// Rows of changeovers, which families may share. Each has an entry for every family, and then
    /// a zero, for a spare family that needs no changeover.
    pub table: Arc<[Time]>,
    pub family_count: usize,
    pub calendar: Arc<Calendar>,
    pub precedences: Precedences,
    /// Nothing begins before this.
    pub begins: Time,
    pub is_running: bool,
    /// `None` if there may be any number.
    pub pauses: Option<usize>,
    /// No job need end later than this.
    pub horizon: Time,
    /// Divides every time in the earliest timings of every order.
    pub grain: Time,
    /// Whether any succession takes time or is forbidden.
    pub has_changeovers: bool,
    /// Whether every job that meets a closing goes on at opening.
    pub all_resume: bool,
    /// Shared by its copies, until one has another table or fewer jobs.
    pub pattern: Arc<OnceLock<Pattern>>,
}

impl Machine {
    pub fn new(book: &Book, pauses: Option<usize>) -> Result<Self, BookError> {
        let (problem, beginning, changeovers) = (book.problem(), book.beginning(), book.changeovers());
        let family_count = changeovers.map_or(1, |changeovers| changeovers.family_count());
        let width = family_count + 1;
        let stride = if changeovers.is_some_and(|all| all.matrix.is_some()) { width } else { 0 };
        let row = |family: Option<usize>| family.map_or(0, |family| width + family * stride);
        let mut table = vec![0; row(Some(family_count - 1)) + width];
        for (from, to, time) in changeovers.iter().flat_map(|changeovers| changeovers.entries()) {
            table[row(from) + to] = time.unwrap_or(NEVER);
        }
        let items = problem.jobs().enumerate().map(|(index, job)| {
            let latest_end = |date: Option<Time>| date.map_or(FAR, |date| date - job.delivery);
            let family = changeovers.map_or(0, |changeovers| changeovers.family(index));
            Item {
                release: job.release,
                duration: job.duration,
                due: latest_end(job.due),
                deadline: latest_end(job.deadline),
                promise: if problem.has_due_dates() { latest_end(job.due) } else { -job.delivery },
                weight: if job.due.is_some() { book.weight(index) } else { 0 },
                setup: changeovers.map_or(0, |changeovers| changeovers.setup(index)),
                row: row(Some(family)),
                family: family as u32,
                rule: book.at_closing(index),
            }
        });
        let set_up_for = beginning.family.filter(|_| changeovers.is_some());
        let family = set_up_for.map_or(u32::MAX, |family| family as u32);
        let items: Vec<_> = items.chain([Item { row: row(set_up_for), family, ..Item::BLANK }]).collect();
        let mut machine = Self {
            has_changeovers: table.iter().any(|&time| time != 0) || items.iter().any(|item| item.setup > 0),
            all_resume: items[..problem.job_count()].iter().all(|item| item.rule == AtClosing::Resume),
            items,
            table: table.into(),
            family_count,
            calendar: Arc::clone(book.calendar()),
            precedences: problem.precedences().clone(),
            begins: beginning.time,
            is_running: beginning.is_running,
            pauses: pauses.map(|pauses| pauses.min(problem.job_count())),
            horizon: book.horizon()?,
            grain: 1,
            pattern: Arc::default(),
        };
        machine.grain = machine.common_divisor();
        Ok(machine)
    }

    /// The last of these settings in each family that has any, in the order of the families.
    pub fn one_of_each_family(&self, settings: impl Iterator<Item = Setting>) -> Vec<Setting> {
        let mut examples = vec![None; self.family_count];
        settings.for_each(|setting| examples[setting.family as usize] = Some(setting));
        examples.into_iter().flatten().collect()
    }

    /// For each family that has any of these settings, in their order: one with the least set-up, and their number.
    pub fn quickest_of_each_family(&self, settings: impl Iterator<Item = Setting>) -> Vec<(Setting, usize)> {
        let mut families = vec![None::<(Setting, usize)>; self.family_count];
        for setting in settings {
            let (quickest, jobs) = families[setting.family as usize].get_or_insert((setting, 0));
            (quickest.setup, *jobs) = (quickest.setup.min(setting.setup), *jobs + 1);
        }
        families.into_iter().flatten().collect()
    }

    pub fn job_count(&self) -> usize {
        self.items.len() - 1
    }

    pub fn jobs(&self) -> &[Item] {
        &self.items[..self.job_count()]
    }

    /// The index of an item that stands for whatever ran before the plan.
    pub fn origin(&self) -> usize {
        self.job_count()
    }

    /// Negative if the succession is forbidden.
    #[inline]
    pub fn changeover(&self, from: &Item, to: &Item) -> Time {
        from.setting().changeover_to(to.setting(), &self.table)
    }

    #[inline]
    pub fn place(&self, item: &Item, changeover: Time, free: Time) -> Placement {
        self.calendar.place(free, changeover, item.release, item.duration, item.rule)
    }

    /// As [`Self::place`], for one job after another. The machine is open from `free` until `closes`,
    /// which is kept up to date, so that most jobs need no look at the calendar.
    #[inline(always)]
    pub fn place_after(&self, item: &Item, changeover: Time, free: Time, closes: &mut Time) -> Placement {
        let start = item.release.max(free + changeover);
        let end = start + item.duration;
        if end < *closes && item.rule != AtClosing::Continue && item.duration > 0 {
            return Placement { begin: start - changeover, start, end, room: *closes - end };
        }
        if end < *closes && item.rule == AtClosing::Continue {
            return Placement { begin: start - changeover, start, end, room: *closes - 1 - start };
        }
        let place = self.place(item, changeover, free);
        *closes = self.calendar.next_closed(place.end);
        place
    }

    /// Whether a job would be the last of its shift, or miss it, if the previous one ended then.
    pub fn may_end_shift(&self, previous: &Item, item: &Item, free: Time) -> bool {
        let left = self.calendar.next_closed(free) - free;
        // After a job that must be finished, half its length is taken to be too little for another.
        let needed = if item.rule == AtClosing::Finish { item.duration * 3 / 2 } else { item.duration };
        left > 0 && left <= needed + self.changeover(previous, item).max(0)
    }

    /// Whether the table's time to a family is the same from every family.
    pub fn shares_rows(&self) -> bool {
        self.table.len() <= 2 * (self.family_count + 1)
    }

    pub fn pattern(&self) -> Pattern {
        *self.pattern.get_or_init(|| Pattern::of(self))
    }

    /// Whether every gap takes one of a limited number of pauses.
    #[inline]
    pub fn has_rigid_runs(&self) -> bool {
        self.pauses.is_some() && self.calendar.is_always_open()
    }

    /// False only if every order has at most so many pauses when each job runs as early as it can.
    ///
    /// If it never closes, the machine then waits only for releases, and once at most for each time. It does not
    /// wait for a time that has passed when the first job ends, whichever job that is.
    pub fn may_need_more_pauses_than(&self, allowed: usize) -> bool {
        if !self.calendar.is_always_open() {
            return allowed < self.job_count() - usize::from(!self.is_running);
        }
        let ends = self.jobs().iter().map(|item| item.release.max(self.begins) + item.duration);
        let busy_until = ends.min().filter(|_| !self.is_running).unwrap_or(self.begins);
        let mut waited_for = HashSet::new();
        let mut releases = self.jobs().iter().map(|item| item.release).filter(|&time| time > busy_until);
        releases.any(|time| waited_for.insert(time) && waited_for.len() > allowed)
    }

    /// Whether it matters which job is the last of a shift.
    pub fn has_ends_to_fill(&self) -> bool {
        !self.calendar.is_always_open() && !self.all_resume
    }

    /// Whether an order may have no timing at all, even without deadlines.
    pub fn can_stall(&self) -> bool {
        self.is_running && self.pauses.is_some()
    }

    /// Whether any order could simply begin when all the jobs are released.
    pub fn has_no_haste(&self) -> bool {
        !self.can_stall() && self.jobs().iter().all(|item| item.deadline == FAR)
    }

    /// The same machine without deadlines.
    pub fn without_deadlines(mut self) -> Self {
        self.items.iter_mut().for_each(|item| item.deadline = FAR);
        self
    }

    /// The same machine with its jobs numbered anew: the job at each position of `jobs` takes that number.
    pub fn renumbered(&self, jobs: &[u32]) -> Self {
        let mut numbers = vec![0; jobs.len()];
        jobs.iter().enumerate().for_each(|(number, &job)| numbers[job as usize] = number);
        let pairs: Vec<_> =
            self.precedences.pairs().map(|(earlier, later)| (numbers[earlier], numbers[later])).collect();
        Self {
            items: jobs
                .iter()
                .map(|&job| job as usize)
                .chain([self.origin()])
                .map(|job| self.items[job])
                .collect(),
            precedences: Precedences::new(jobs.len(), &pairs).expect("numbering makes no cycle"),
            ..self.clone()
        }
    }

    /// The least difference between two values of a goal.
    pub fn step(&self, goal: Goal) -> i64 {
        if goal == Goal::LateJobs { 1 } else { self.grain }
    }

    /// Each job of an order with the changeover before it.
    pub fn successions<'a>(&'a self, order: &'a [u32]) -> impl Iterator<Item = (&'a Item, Time)> {
        order.iter().scan(&self.items[self.origin()], |previous, &job| {
            let item = &self.items[job as usize];
            Some((item, self.changeover(std::mem::replace(previous, item), item)))
        })
    }

    /// The measures of an order whose changeovers begin at these times, and whether it meets its deadlines.
    pub fn measure(&self, order: &[u32], begins: &[Time]) -> (Measures, bool) {
        let mut measures = Measures { lateness: Time::MIN, ..Measures::default() };
        let (mut free, mut is_running, mut meets_deadlines) = (self.begins, self.is_running, true);
        for ((item, changeover), &begin) in self.successions(order).zip(begins) {
            measures.pauses += usize::from(is_running && self.calendar.is_pause(free, begin));
            (free, is_running) = (self.place(item, changeover, begin).end, true);
            item.add_to(&mut measures, changeover, free);
            meets_deadlines &= free <= item.deadline;
        }
        (measures, meets_deadlines)
    }

    /// Whether an order keeps the precedences and has no forbidden succession.
    pub fn allows(&self, order: &[u32]) -> bool {
        let mut is_placed = vec![false; self.job_count()];
        let is_in_turn = |&job: &u32| {
            is_placed[job as usize] = true;
            self.precedences.predecessors(job as usize).iter().all(|&earlier| is_placed[earlier as usize])
        };
        (self.precedences.is_empty() || order.iter().all(is_in_turn))
            && (!self.has_changeovers || self.successions(order).all(|(_, changeover)| changeover >= 0))
    }

    /// In an earliest timing each run begins at a release, an opening or the end of another, less
    /// some work. The exception is a job of no length, which may run one unit after a closing.
    fn common_divisor(&self) -> Time {
        if !self.calendar.is_always_open() && self.jobs().iter().any(|item| item.duration == 0) {
            return 1;
        }
        let of_jobs =
            self.jobs().iter().flat_map(|item| [item.release, item.duration, item.promise, item.setup]);
        let closed = self.calendar.closed().iter().flat_map(|&(from, to)| [from, to]);
        let times = of_jobs.chain(closed).chain(self.table.iter().copied()).chain([self.begins]);
        let mut divisor = 0;
        for time in times.filter(|&time| time != FAR && time != NEVER) {
            let mut other = time.abs();
            while divisor != 0 {
                (other, divisor) = (divisor, other % divisor);
            }
            divisor = other;
            if divisor == 1 {
                break;
            }
        }
        divisor.max(1)
    }
}
