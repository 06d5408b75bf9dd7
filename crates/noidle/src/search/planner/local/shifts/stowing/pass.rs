//! One pass of a [stowing](super) through the shifts.

use super::knapsack::{Choice, Knapsack};
use super::menu::{MOST_OFFERS, Menu};
use super::queue::Queue;
use super::tariff::Tariff;
use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::local::clock::Moment;
use crate::search::planner::machine::{Machine, Setting};

/// Jobs run as they come until the closing is within so many jobs' lengths.
const NEAR: f64 = 12.0;
/// The jobs whose ends and prices are estimated anew for each shift.
const HORIZON: usize = 1024;
const SURVEY_WORK: usize = 20;
const JOB_WORK: usize = 100;
const OFFER_WORK: usize = 250;

pub(super) struct Pass {
    queue: Queue,
    free: Moment,
    setting: Setting,
}

impl Pass {
    pub fn new(machine: &Machine, tariff: &Tariff, draft: &[u32]) -> Self {
        let (free, setting) =
            (tariff.clock.open_from(machine.begins, 0), machine.items[machine.origin()].setting());
        let mut queue = Queue::new(machine, draft);
        queue.survey(machine, tariff, (free, setting), queue.lots.len());
        Self { queue, free, setting }
    }

    /// Fills a shift, or runs the next job if the closing is far off. Returns the work done.
    pub fn advance(&mut self, machine: &Machine, tariff: &Tariff) -> usize {
        let (closes, mut work) = (machine.calendar.next_closed(self.free.time), JOB_WORK);
        if closes < FAR && closes - self.free.time <= (NEAR * tariff.terms.scales.job) as Time {
            let horizon = self.queue.lot_after(HORIZON);
            work += SURVEY_WORK * self.queue.survey(machine, tariff, (self.free, self.setting), horizon);
            let menu = Menu::new(machine, tariff, &mut self.queue, self.free);
            let mut knapsack = Knapsack::new(machine, tariff, &menu, self.free);
            let choice = knapsack.solve(self.setting);
            work += knapsack.work + OFFER_WORK * menu.offers.len();
            if let Some(choice) = choice {
                self.take(tariff, &menu, &choice);
                return work;
            }
        }
        if let Some(job) = self.queue.next_job() {
            let item = tariff.item(job);
            let changeover = self.setting.changeover_to(item.setting(), &machine.table).max(0);
            let end = machine.place(item, changeover, self.free.time).end;
            self.free = tariff.clock.open_from(end, self.free.shift);
            self.run(tariff, job);
        }
        work
    }

    /// Once it is over.
    pub fn order(&self) -> Option<&[u32]> {
        self.queue.next_job().is_none().then_some(&self.queue.done)
    }

    fn take(&mut self, tariff: &Tariff, menu: &Menu, choice: &Choice) {
        let &Choice { load, course: last, free, .. } = choice;
        for (index, course) in menu.courses[..=last].iter().enumerate() {
            for number in course.offers.clone() {
                let offer = menu.offers[number];
                if number < MOST_OFFERS && load.taken >> number & 1 == 1 {
                    self.run(tariff, offer.job);
                } else if offer.is_own && index < last {
                    self.queue.dispose(offer.job, course.refuge);
                }
            }
        }
        if let Some(number) = load.overnight {
            self.run(tariff, menu.offers[usize::from(number)].job);
        }
        self.free = free;
    }

    fn run(&mut self, tariff: &Tariff, job: u32) {
        self.setting = tariff.item(job).setting();
        self.queue.dispose(job, None);
    }
}
