//! The price of time through a stretch. It never rises, and it falls fastest where most work competes.

use std::array::from_fn;
use std::ops::Range;

use super::row::{ROW, Row};
use super::slope::Slope;
use super::temper::Factors;
use crate::search::planner::local::batches::strip::{Kinship, Strip};
use crate::search::planner::local::blur::blurred;

/// The cells that a node of the beam looks ahead. So many come before the stretch.
pub(super) const AHEAD: usize = 8;
/// A job must be able to reach its family's next batch, so there are about so many cells from one to the
/// next. A cell is still as long as between these numbers of typical jobs.
const CELLS_BETWEEN_BATCHES: f32 = 60.0;
const CELLS: (f32, f32) = (1.85, 4.0);
/// The late jobs are spread three times over so many cells on each side, or their own places would look cheap.
const LATE_BLUR: usize = 13;
/// A job that ends about when it is due counts as partly late, within a span of so many cells.
const NEARLY_LATE: f32 = 0.2;
/// Time is never free. It costs at least this share of the late jobs' weight, kept between two shares
/// of a typical job's.
const LEAST_PRICE: (f32, f32, f32) = (0.01, 0.01, 0.35);
/// It is always a little dearer than later. These are in least prices, as is the steepest slope.
const FIRST_SLOPE: f32 = 0.004;
const LEAST_SLOPE: f32 = 0.00025;
const STEEPEST: f32 = 1e5;
/// No overload counts for more than so many cells, and each is spread twice over so many on each side.
const MOST_OVERLOAD: f32 = 7.0;
const OVERLOAD_BLUR: usize = 2;
/// A slope moves as if it were greater by this share of those within so many cells, and by so many least
/// slopes. Otherwise one that is nearly flat would take long to rise.
const LEVERAGE: (f32, usize, f32) = (0.5, 16, 15.0);

pub(super) struct Prices {
    origin: f32,
    pub cell: f32,
    least: f32,
    /// By cell: by how much it is dearer than the next. The price after them all is `last`.
    slopes: Vec<Slope>,
    last: f32,
    /// By cell: what a unit of time costs as it begins, and what all the time before it does.
    pub of_cells: Vec<f32>,
    spent: Vec<f64>,
}

impl Prices {
    /// A first guess, from the jobs that are late now.
    pub fn new(strip: &Strip, stretch: Range<usize>, factors: Factors) -> Self {
        let (typical, begins, ends) =
            (strip.typical, strip.end(stretch.start - 1), strip.end(stretch.end - 1));
        let jobs =
            (jobs_between_batches(strip, stretch.clone()) / CELLS_BETWEEN_BATCHES).clamp(CELLS.0, CELLS.1);
        let cell = (factors.cell * jobs * typical.job).max((ends - begins) / stretch.len() as f32).max(1.0);
        let cell_of = |position: usize| ((strip.end(position) - begins) / cell) as usize;
        let mut late = vec![0.0; cell_of(stretch.end - 1) + ROW + AHEAD];
        for position in stretch.clone() {
            let share = 0.5 + strip.lateness[position] / (NEARLY_LATE * cell);
            late[cell_of(position)] += strip.weight[position] * share.clamp(0.0, 1.0);
        }
        let least = LEAST_PRICE.0 * late.iter().sum::<f32>();
        let least =
            factors.least_price * least.clamp(LEAST_PRICE.1 * typical.weight, LEAST_PRICE.2 * typical.weight);
        let late = (0..3).fold(late, |late, _| blurred(&late, LATE_BLUR));
        let slopes =
            [0.0; AHEAD].into_iter().chain(late.iter().map(|late| late.max(0.0) + FIRST_SLOPE * least));
        Self {
            origin: begins - AHEAD as f32 * cell,
            cell,
            least,
            slopes: slopes.map(Slope::new).collect(),
            last: strip.price[stretch.end].max(0.0) + least,
            of_cells: Vec::new(),
            spent: Vec::new(),
        }
        .added_up()
    }

    /// For a shorter stretch, which ends at this time. The price there stays.
    pub fn until(&self, time: f32) -> Self {
        let end = self.cell_of(time).0;
        let slopes = [&self.slopes[..end], &[Slope::new(LEAST_SLOPE * self.least); ROW + AHEAD]].concat();
        Self { slopes, last: self.of_cells[end], of_cells: Vec::new(), spent: Vec::new(), ..*self }.added_up()
    }

    /// `load` is the work that wants to run in each cell, from `now` on. Where more has come up than the
    /// machine can do with `margin` cells to spare, earlier time grows dearer.
    pub fn adjust(&mut self, load: &[f32], now: f32, margin: f32) {
        let (first, share) = self.cell_of(now);
        let mut overload = share + 0.5 + margin;
        let overloads = load[first..].iter().map(|load| {
            overload += load / self.cell - 1.0;
            overload.clamp(-MOST_OVERLOAD, MOST_OVERLOAD)
        });
        let overloads = blurred(&blurred(&overloads.collect::<Vec<_>>(), OVERLOAD_BLUR), OVERLOAD_BLUR);
        let (slopes, least) = (&mut self.slopes[first..], LEAST_SLOPE * self.least);
        let nearby = blurred(&slopes.iter().map(|slope| slope.fall).collect::<Vec<_>>(), LEVERAGE.1);
        for ((slope, overload), nearby) in slopes.iter_mut().zip(overloads).zip(nearby) {
            slope.meet(overload, LEVERAGE.0 * nearby + LEVERAGE.2 * least);
            slope.fall = slope.fall.clamp(least, STEEPEST * self.least);
        }
        self.add_up();
    }

    fn added_up(mut self) -> Self {
        self.add_up();
        self
    }

    fn add_up(&mut self) {
        let (mut price, mut spent) = (self.last, 0.0);
        self.of_cells.resize(self.slopes.len(), 0.0);
        for (own, slope) in self.of_cells.iter_mut().zip(&self.slopes).rev() {
            price += slope.fall;
            *own = price;
        }
        self.spent.clear();
        for (price, slope) in self.of_cells.iter().zip(&self.slopes) {
            self.spent.push(spent);
            spent += f64::from((price - slope.fall / 2.0) * self.cell);
        }
    }

    /// A time's cell, and its share of that cell. Some cells always lie ahead.
    #[inline]
    pub fn cell_of(&self, time: f32) -> (usize, f32) {
        let last = (self.of_cells.len() as i32 - AHEAD as i32 - 1) as f32;
        let cells = ((time - self.origin) / self.cell).max(0.0).min(last);
        (cells as i32 as usize, cells - cells as i32 as f32)
    }

    pub fn time_of(&self, cell: usize) -> f32 {
        self.origin + cell as f32 * self.cell
    }

    pub fn at(&self, time: f32) -> f32 {
        self.of_cells[self.cell_of(time).0]
    }

    pub fn row(&self, first: usize) -> &Row {
        self.of_cells[first..].first_chunk().expect("a row of cells follows the stretch")
    }

    /// What all the time before a share of a cell costs.
    #[inline]
    pub fn spent(&self, (cell, share): (usize, f32)) -> f64 {
        self.spent[cell] + f64::from(share) * (self.spent[cell + 1] - self.spent[cell])
    }

    /// What the time from this cell to each of the next costs.
    #[inline]
    pub fn spent_ahead(&self, cell: usize) -> [f32; AHEAD] {
        let spent = &self.spent[cell..][..AHEAD];
        from_fn(|lane| (spent[lane] - spent[0]) as f32)
    }
}

/// The mean number of positions from one batch of a family to its next. Each counts by the price of time.
fn jobs_between_batches(strip: &Strip, stretch: Range<usize>) -> f32 {
    let (mut total, mut weight) = (0.0, f64::EPSILON);
    for position in stretch {
        let kin = strip.kin_before(Kinship::Family, position, strip.setting(position));
        if let Some(kin) = kin.filter(|&kin| kin + 1 < position) {
            let price = f64::from(strip.price[position].max(0.0));
            (total, weight) = (total + price * (position - kin) as f64, weight + price);
        }
    }
    (total / weight) as f32
}
