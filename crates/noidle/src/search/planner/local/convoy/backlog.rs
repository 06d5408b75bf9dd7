//! The jobs that a path has left in one chain.
//!
//! Paths share few such *backlogs*, so each has a number and is forecast once. That of a stop and all after it has the
//! stop's own number.

use std::collections::HashMap;

use super::route::Route;

/// A job may go before so many others of its chain.
const MOST_PASSED: usize = 7;

/// A job that may be its chain's next, and the backlog after it, if that is known yet.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub stop: u16,
    pub after: Option<u16>,
}

pub(super) struct Backlog {
    /// Its first stop, and a bit for each from there on that is done.
    pub head: u16,
    pub done: u64,
    offers: [Offer; MOST_PASSED + 1],
    offered: u8,
    /// The earliest of their releases.
    pub release: f32,
}

impl Backlog {
    /// It offers the jobs that beat all those before them in some way.
    fn new(route: &Route, head: usize, done: u64) -> Self {
        let offers = [Offer { stop: 0, after: None }; MOST_PASSED + 1];
        let mut backlog = Self { head: head as u16, done, offers, offered: 0, release: f32::INFINITY };
        let end = route.chains[usize::from(route.stops[head].chain)].end.min(head + u64::BITS as usize);
        let (mut date, mut worth) = (i64::MAX, 0.0);
        for number in (head..end).filter(|number| done >> (number - head) & 1 == 0).take(MOST_PASSED + 1) {
            let stop = &route.stops[number];
            let is_ahead = stop.release < backlog.release || stop.date < date || stop.worth > worth;
            if is_ahead || !route.earlier.is_empty() {
                backlog.offers[usize::from(backlog.offered)].stop = number as u16;
                (backlog.offered, backlog.release) = (backlog.offered + 1, backlog.release.min(stop.release));
                (date, worth) = (date.min(stop.date), stop.worth.max(worth));
            }
        }
        backlog
    }

    #[inline(always)]
    pub fn offers(&self) -> &[Offer] {
        &self.offers[..usize::from(self.offered)]
    }

    /// A stop of its chain.
    #[inline(always)]
    pub fn has_done(&self, stop: u16) -> bool {
        let beyond = stop.checked_sub(self.head);
        beyond.is_none_or(|beyond| self.done.checked_shr(beyond.into()).is_some_and(|bits| bits & 1 == 1))
    }
}

pub(super) struct Backlogs {
    all: Vec<Backlog>,
    numbers: HashMap<(u16, u64), u16>,
}

impl Backlogs {
    pub fn new(route: &Route) -> Self {
        let all = (0..route.stops.len()).map(|head| Backlog::new(route, head, 0)).collect();
        Self { all, numbers: HashMap::new() }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    #[inline(always)]
    pub fn get(&self, number: u16) -> &Backlog {
        &self.all[usize::from(number)]
    }

    /// A backlog without one of its stops. `None` if the numbers run out.
    fn after(&mut self, route: &Route, backlog: u16, stop: u16) -> Option<u16> {
        let Backlog { head, done, .. } = self.all[usize::from(backlog)];
        let done = done | 1 << (stop - head);
        let passed = done.trailing_ones();
        let (head, done) = (head + passed as u16, done.unbounded_shr(passed));
        if done == 0 {
            return Some(head);
        }
        if let Some(&number) = self.numbers.get(&(head, done)) {
            return Some(number);
        }
        let number = u16::try_from(self.all.len()).ok()?;
        self.all.push(Backlog::new(route, head.into(), done));
        self.numbers.insert((head, done), number);
        Some(number)
    }

    /// The same for the offer with this index.
    #[inline(always)]
    pub fn after_offer(&mut self, route: &Route, backlog: u16, index: usize) -> Option<u16> {
        let offer = self.all[usize::from(backlog)].offers[index];
        offer.after.or_else(|| {
            let after = self.after(route, backlog, offer.stop);
            self.all[usize::from(backlog)].offers[index].after = after;
            after
        })
    }
}
