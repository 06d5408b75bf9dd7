//! Shows by prices that the counts of the durations cannot come out even.
//!
//! Give each duration any price, of either sign. The gaps from a post on cost at least their cheapest
//! path of patterns, which one backward pass finds. If the fillers that are left are worth less than
//! that, they cannot fill those gaps. This is checked in whole numbers, so it holds however the prices
//! were found.
//!
//! They are found by the ellipsoid method: a path that is too cheap rules out half of all prices. If the
//! linear program over the patterns has no solution, that ends in prices which refute the whole problem.
//! Otherwise the last prices tried are those that came nearest, and they are kept to prune and to guide.

use super::layout::Layout;
use super::patterns::{Counts, MOST_DURATIONS, Patterns, SLICES, arrivals, slices, sum};
use crate::search::auto::meter::{Attempt, Meter, require};
use crate::search::auto::structures::refill;

/// How many sets of prices are kept.
pub const KEPT: usize = 24;
/// The ellipsoid needs steps in proportion to the square of its dimension.
const STEPS_PER_DIMENSION_SQUARED: usize = 10;
/// The greatest magnitude of a price.
const SCALE: f64 = (1 << 20) as f64;
/// The cost from a slice that no path leaves; far more than any fillers are worth.
const UNREACHABLE: i64 = 1 << 50;

type Vector = [f64; MOST_DURATIONS];
/// One value for each kept set of prices.
pub type Worths = [i64; KEPT];

#[derive(Default)]
pub struct Prices {
    kept: [[i64; MOST_DURATIONS]; KEPT],
    /// For each post and slice, the least cost of the gaps from there on.
    costs: Vec<[Worths; SLICES]>,
    /// One over what all the fillers are worth beyond the cheapest path.
    scales: [f32; KEPT],
    /// For each post and slice, the cheapest path under the prices being tried.
    paths: Vec<[(i64, Counts); SLICES]>,
}

impl Prices {
    /// Seeks prices that refute the problem, and keeps the last that it tried.
    pub fn search(&mut self, layout: &Layout, patterns: &Patterns, meter: &mut Meter) -> Attempt {
        let (dimension, totals) = (patterns.durations.len().max(2), patterns.totals());
        let mut ellipsoid = Ellipsoid::ball(dimension);
        refill(&mut self.costs, layout.posts.len(), [[0; KEPT]; SLICES]);
        (self.kept, self.scales) = ([[0; MOST_DURATIONS]; KEPT], [1.0; KEPT]);
        for step in 0..STEPS_PER_DIMENSION_SQUARED * dimension * dimension {
            let prices = ellipsoid.centre_in_whole_numbers();
            let (cost, counts) = self.cheapest_path(layout, patterns, &prices, meter)?;
            let surplus = worth(&prices, totals) - cost;
            require(surplus >= 0)?;
            let place = step % KEPT;
            (self.kept[place], self.scales[place]) = (prices, 1.0 / (surplus as f32 + SCALE as f32));
            for (costs, paths) in self.costs.iter_mut().zip(&self.paths) {
                costs.iter_mut().zip(paths).for_each(|(costs, path)| costs[place] = path.0);
            }
            if !ellipsoid
                .keep_side(std::array::from_fn(|kind| f64::from(counts[kind]) - f64::from(totals[kind])))
            {
                break;
            }
        }
        Ok(())
    }

    pub fn worths(&self, counts: Counts) -> Worths {
        self.kept.each_ref().map(|prices| worth(prices, counts))
    }

    /// The least share of its surplus that any set of prices has left at a slice of a post, where fillers
    /// worth `left` less `used` remain. `None` if they cannot fill the gaps from there on.
    pub fn margin(&self, post: usize, slice: usize, left: &Worths, used: &Worths) -> Option<f32> {
        (0..KEPT).try_fold(f32::MAX, |margin, set| {
            let surplus = left[set] - used[set] - self.costs[post][slice][set];
            (surplus >= 0).then(|| margin.min((surplus as f32 + SCALE as f32) * self.scales[set]))
        })
    }

    fn cheapest_path(
        &mut self,
        layout: &Layout,
        patterns: &Patterns,
        prices: &[i64; MOST_DURATIONS],
        meter: &mut Meter,
    ) -> Attempt<(i64, Counts)> {
        refill(&mut self.paths, layout.posts.len(), [(UNREACHABLE, Counts::default()); SLICES]);
        self.paths[layout.gap_count()].fill((0, Counts::default()));
        for gap in (0..layout.gap_count()).rev() {
            for (slice, span) in slices(layout, gap, layout.posts[gap].start) {
                meter.spend(8 + 2 * patterns.of(gap).len())?;
                for pattern in patterns.of(gap) {
                    for (next, _) in arrivals(layout, gap, span, pattern.work) {
                        let (rest, counts) = self.paths[gap + 1][next];
                        let cost = rest + worth(prices, pattern.counts);
                        if rest < UNREACHABLE && cost < self.paths[gap][slice].0 {
                            // The counts only steer the ellipsoid, so they may saturate.
                            self.paths[gap][slice] = (cost, sum(counts, pattern.counts));
                        }
                    }
                }
            }
        }
        Ok(self.paths[0].into_iter().fold(self.paths[0][0], std::cmp::min))
    }
}

fn worth(prices: &[i64; MOST_DURATIONS], counts: Counts) -> i64 {
    prices.iter().zip(counts).map(|(price, count)| price * i64::from(count)).sum()
}

/// The points `centre + axes · u` with `|u| ≤ 1`.
struct Ellipsoid {
    dimension: f64,
    centre: Vector,
    axes: [Vector; MOST_DURATIONS],
}

impl Ellipsoid {
    fn ball(dimension: usize) -> Self {
        let axis = |row: usize| std::array::from_fn(|column| f64::from(row == column && row < dimension));
        Self { dimension: dimension as f64, centre: Vector::default(), axes: std::array::from_fn(axis) }
    }

    /// Only the direction of the prices matters.
    fn centre_in_whole_numbers(&self) -> [i64; MOST_DURATIONS] {
        let largest = self.centre.iter().fold(f64::MIN_POSITIVE, |largest, price| price.abs().max(largest));
        self.centre.map(|price| (price / largest * SCALE) as i64)
    }

    /// Becomes the least ellipsoid around its half in this direction. Returns false if it is flat there.
    fn keep_side(&mut self, direction: Vector) -> bool {
        let dot = |first: &Vector, second: &Vector| first.iter().zip(second).map(|(a, b)| a * b).sum::<f64>();
        let along: Vector = std::array::from_fn(|column| dot(&self.axes.map(|row| row[column]), &direction));
        let length = dot(&along, &along).sqrt();
        if !length.is_normal() {
            return false;
        }
        let (unit, dimension) = (along.map(|part| part / length), self.dimension);
        let (across, lengthwise) =
            (dimension / (dimension * dimension - 1.0).sqrt(), dimension / (dimension + 1.0));
        for (row, centre) in self.axes.iter_mut().zip(&mut self.centre) {
            let reach = dot(row, &unit);
            *centre += reach / (dimension + 1.0);
            *row = std::array::from_fn(|column| {
                across * row[column] + (lengthwise - across) * reach * unit[column]
            });
        }
        true
    }
}
