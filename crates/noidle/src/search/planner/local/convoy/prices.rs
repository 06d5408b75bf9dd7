//! All that a backlog's forecast depends on, beside its own jobs.

use super::bearing::Bearing;
use super::curves::AHEAD;
use super::rents::Rents;
use super::route::Route;
use crate::search::planner::local::tolls::Tolls;

pub(super) struct Prices {
    pub bearing: Bearing,
    pub rents: Rents,
    pub tolls: Tolls,
    /// By cell: the real time.
    pub reals: Vec<f32>,
}

impl Prices {
    /// For as many cells as any job can end in, and some to look ahead.
    pub fn new(route: &Route, bearing: Bearing) -> Self {
        let longest = route.stops.iter().map(|stop| stop.duration as usize).max().unwrap_or(0);
        let cells = route.last_cell + longest + 3 * AHEAD;
        Self {
            rents: Rents::new(cells, &bearing),
            tolls: Tolls::new(&route.followers, bearing.changeover, bearing.softness, cells),
            reals: route.dial.reals(cells),
            bearing,
        }
    }

    /// Of the time of a changeover in this cell.
    #[inline(always)]
    pub fn of_changeover(&self, cell: usize) -> f32 {
        self.bearing.thrift + self.rents.of_cells[cell]
    }
}
