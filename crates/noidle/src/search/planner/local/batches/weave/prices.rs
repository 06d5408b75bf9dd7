//! The price of time through a stretch, smoothed, in cells as long as a typical job.

use std::array::from_fn;
use std::ops::Range;

use crate::search::planner::local::batches::strip::Strip;

/// The cells that a node of the beam looks ahead. So many come before the stretch.
pub(super) const AHEAD: usize = 16;
/// The most cells by which a job moves.
pub(super) const REACH: usize = 256;
/// The late jobs are spread three times over so many cells on each side, or their own places would look cheap.
const BLUR: usize = 22;
/// A job that ends about when it is due counts as partly late, within a span of so many cells.
const NEARLY_LATE: f32 = 0.4;
/// Time is never free, and is always a little dearer than later. These are in weights of a typical job.
const LEAST_PRICE: f32 = 0.6;
const LEAST_SLOPE: f32 = 0.0005;

pub(super) struct Prices {
    origin: f32,
    pub cell: f32,
    /// By cell: what a unit of time costs, and what all the time before it does.
    pub of_cells: Vec<f32>,
    spent: Vec<f64>,
}

impl Prices {
    pub fn new(strip: &Strip, stretch: Range<usize>) -> Self {
        let (typical, begins, ends) =
            (strip.typical, strip.end(stretch.start - 1), strip.end(stretch.end - 1));
        let cell = typical.job.max((ends - begins) / (2 * stretch.len()) as f32).max(1.0);
        let cell_of = |position: usize| ((strip.end(position) - begins) / cell) as usize;
        let mut late = vec![0.0; cell_of(stretch.end - 1) + 2 * (REACH + AHEAD)];
        for position in stretch.clone() {
            let share = 0.5 + strip.lateness[position] / (NEARLY_LATE * cell);
            late[cell_of(position)] += strip.weight[position] * share.clamp(0.0, 1.0);
        }
        let mut of_cells = blurred(&blurred(&blurred(&late)));
        let mut price = strip.price[stretch.end].max(0.0) + LEAST_PRICE * typical.weight;
        for late in of_cells.iter_mut().rev() {
            price += *late + LEAST_SLOPE * typical.weight;
            *late = price;
        }
        of_cells.splice(..0, [price; AHEAD]);
        let spend =
            |spent: &mut f64, price: &f32| Some(std::mem::replace(spent, *spent + f64::from(price * cell)));
        Self {
            origin: begins - AHEAD as f32 * cell,
            cell,
            spent: of_cells.iter().scan(0.0, spend).collect(),
            of_cells,
        }
    }

    /// A time's cell, and its share of that cell. Some cells always lie ahead.
    #[inline]
    pub fn cell_of(&self, time: f32) -> (usize, f32) {
        let cells =
            ((time - self.origin) / self.cell).min((self.of_cells.len() as i32 - AHEAD as i32 - 1) as f32);
        (cells as i32 as usize, cells - cells as i32 as f32)
    }

    pub fn time_of(&self, cell: usize) -> f32 {
        self.origin + cell as f32 * self.cell
    }

    /// What the time between two cells costs.
    #[inline]
    pub fn spent(&self, cells: Range<usize>) -> f32 {
        (self.spent[cells.end] - self.spent[cells.start]) as f32
    }

    #[inline]
    pub fn spent_ahead(&self, cell: usize) -> [f32; AHEAD] {
        let spent = &self.spent[cell..][..AHEAD];
        from_fn(|lane| (spent[lane] - spent[0]) as f32)
    }
}

/// Spreads each value evenly over its neighbours. What would fall before the first is folded back.
fn blurred(values: &[f32]) -> Vec<f32> {
    let unfolded = |at: usize| at.checked_sub(BLUR).unwrap_or_else(|| BLUR - 1 - at);
    let value = |at: usize| values.get(unfolded(at)).map_or(0.0, |&value| f64::from(value));
    let mut sum: f64 = (0..2 * BLUR).map(value).sum();
    let mean = |at: usize| {
        sum += value(at + 2 * BLUR);
        let mean = sum / (2 * BLUR + 1) as f64;
        sum -= value(at);
        mean.max(0.0) as f32
    };
    (0..values.len()).map(mean).collect()
}
