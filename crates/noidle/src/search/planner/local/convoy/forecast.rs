//! What each backlog would cost if it had the machine to itself, but paid rents and tolls.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::backlog::Backlogs;
use super::bearing::Bearing;
use super::curves::Curves;
use super::prices::Prices;
use super::route::Route;
use super::sheet::{Odds, Sheet};
use crate::search::planner::local::tolls::PERIOD;

/// The most backlogs with gaps that have curves at one time. Each takes a kilobyte or two.
const MOST_DRAWN: usize = 8000;
/// The work of a backlog's curves, and of each of their cells.
const WORK: (usize, usize) = (150, 9);

pub(super) struct Forecast {
    pub prices: Prices,
    pub backlogs: Backlogs,
    /// By backlog. Those with gaps have theirs drawn when they are first wanted, and so many have.
    pub curves: Vec<Curves>,
    drawn: usize,
    /// The cells that the paths have come to.
    pub present: Range<usize>,
    sheet: Box<Sheet>,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Forecast {
    /// Its curves are yet to be [filled](Self::fill).
    pub fn new(route: &Route, bearing: Bearing) -> Self {
        Self {
            prices: Prices::new(route, bearing),
            backlogs: Backlogs::new(route),
            curves: route.stops.iter().map(|_| Curves::default()).collect(),
            drawn: 0,
            present: 0..PERIOD,
            sheet: Box::new(Sheet::blank()),
            work: 0,
        }
    }

    /// Forgets the curves of the backlogs with gaps, since the prices are to change.
    pub fn move_to(&mut self, route: &Route, present: Range<usize>) {
        self.work += self.curves.len();
        self.curves.truncate(route.stops.len());
        (self.present, self.drawn) = (present, 0);
    }

    /// The backlog after the offer with this index, with its curves. `None` if there are too many.
    #[inline(always)]
    pub fn offered(&mut self, route: &Route, backlog: u16, index: usize) -> Option<u16> {
        let after = self.backlogs.after_offer(route, backlog, index)?;
        self.prepare(route, after).map(|()| after)
    }

    /// Sees that a backlog has its curves, which the market has done if it has no gaps. `None` if there are too many.
    #[inline(always)]
    pub fn prepare(&mut self, route: &Route, backlog: u16) -> Option<()> {
        let number = usize::from(backlog);
        let is_drawn = number < route.stops.len() || self.curves.get(number).is_some_and(Curves::is_drawn);
        if is_drawn { Some(()) } else { self.draw(route, backlog) }
    }

    #[inline(never)]
    fn draw(&mut self, route: &Route, backlog: u16) -> Option<()> {
        let next = self.offered(route, backlog, 0).filter(|_| self.drawn < MOST_DRAWN)?;
        self.curves.resize_with(self.backlogs.count(), Curves::default);
        self.drawn += 1;
        dispatch!(Level::new(), _simd => self.fill(route, [backlog, next], None));
        Some(())
    }

    /// Works out a backlog's curves from those of the `next`, which lacks its first job.
    #[inline(always)]
    pub fn fill(&mut self, route: &Route, [backlog, next]: [u16; 2], odds: Option<&mut Odds>) {
        let (stop, next) = (route.stop(self.backlogs.get(backlog).head), &self.curves[usize::from(next)]);
        let least_after = next.least;
        self.sheet.work_out(route, &self.prices, stop, next, &self.present);
        if let Some(odds) = odds {
            self.sheet.tell(odds);
        }
        self.sheet.draw(&mut self.curves[usize::from(backlog)], stop, least_after);
        self.work += WORK.0 + WORK.1 * self.sheet.count;
    }
}
