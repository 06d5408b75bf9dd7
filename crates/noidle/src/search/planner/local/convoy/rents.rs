//! The price of each cell of the machine's time. It is highest where most work competes, and low where the machine
//! waits.

use std::ops::Range;

use super::bearing::Bearing;
use crate::search::planner::local::blur::blurred;

/// At first the machine is taken to be idle for this share of the time.
const FIRST_IDLE: f32 = 0.05;
const BLUR: usize = 2;
/// A round goes this share of the way, and changes no rent by more than this factor.
const STRIDE: f32 = 0.35;
const MOST_CHANGE: f32 = 2.5;
/// The load is taken to move so many times as readily as the jobs alone would, to fall by this share of the machine's
/// time for each doubling of a price, and to fill this share of a gap for each halving of a rent.
const MOBILITY: f32 = 1.6;
const THINNING: f32 = 0.025;
const FILLING: f32 = 0.5;

pub(super) struct Rents {
    pub of_cells: Vec<f32>,
    /// By cell: the rent of all the time before it.
    pub spent: Vec<f64>,
}

impl Rents {
    pub fn new(cells: usize, bearing: &Bearing) -> Self {
        let mut rents = Self { of_cells: vec![bearing.idling / FIRST_IDLE; cells], spent: vec![0.0; cells] };
        rents.add_up(0);
        rents
    }

    /// One step of Newton's method. `excess` is by how much the load of each of these cells exceeds the capacity, and
    /// `mobility` how much work would cross from each to the next for a unit of difference in their rents. So the
    /// equations have three diagonals. The cells from `first` up to these take the rent of the first of these.
    pub fn adjust(
        &mut self,
        first: usize,
        cells: Range<usize>,
        [excess, mobility]: [&[f32]; 2],
        bearing: &Bearing,
    ) {
        let rents = &mut self.of_cells[cells.clone()];
        let (mut excess, mut links) = (blurred(&blurred(excess, BLUR), BLUR), blurred(mobility, BLUR));
        let (mut pivots, mut before) = (Vec::with_capacity(rents.len()), (0.0, 1.0, 0.0));
        for ((&rent, excess), link) in rents.iter().zip(&mut excess).zip(&mut links) {
            let (idle, (last_link, last_pivot, last_excess)) = (bearing.idling / rent, before);
            *link = MOBILITY * link.max(0.0) / bearing.temperature(rent);
            let own = idle.max(-FILLING * *excess) / rent + THINNING / (bearing.thrift + rent);
            let share = last_link / last_pivot;
            *excess += idle + share * last_excess;
            before = (*link, own + *link + last_link * (1.0 - share), *excess);
            pivots.push(before.1);
        }
        let mut change = 0.0;
        for (at, rent) in rents.iter_mut().enumerate().rev() {
            change = (excess[at] + links[at] * change) / pivots[at];
            *rent = (*rent + STRIDE * change).max(*rent / MOST_CHANGE).min(*rent * MOST_CHANGE);
        }
        let present = self.of_cells[cells.start];
        self.of_cells[first..cells.start].fill(present);
        self.add_up(first);
    }

    fn add_up(&mut self, first: usize) {
        let mut total = self.spent[first];
        for (spent, &rent) in self.spent[first..].iter_mut().zip(&self.of_cells[first..]) {
            (*spent, total) = (total, total + f64::from(rent));
        }
    }
}
