//! Shares a beam's work between the jobs of a stretch: most goes where time is dear and batches are short.

use std::ops::Range;

use super::length::{Length, scatter_about};
use super::node::Node;
use super::prices::Prices;
use crate::search::planner::local::batches::strip::Strip;

/// About the work of a step that the beam chooses, and of a job with which a path then [runs on](super::cut).
pub(super) const NODE_WORK: usize = 300;
pub(super) const RUN_WORK: usize = 50;
pub(super) const LEAST_WIDTH: usize = 8;
/// The size of the fullest beam, which is about 25,000 nodes with 50 families.
const MOST_BYTES: usize = 4 << 20;
/// The width goes with the price of time to the first power, and against the jobs of a step to the second.
const NARROWING: f32 = 0.53;
const THINNING: f32 = 0.8;
/// If less than this share of the jobs have dear time, a beam gets only part of its work. It would be wider
/// than helps, and more weaves do better.
const AMPLE: f32 = 0.4;

/// How a beam goes on when it has placed some number of jobs.
#[derive(Clone, Copy)]
pub(super) struct Gauge {
    /// The steps that it takes.
    pub width: usize,
    /// That of the batches about there.
    pub length: Length,
}

#[derive(Default)]
pub(super) struct Widths {
    /// By the number of jobs placed.
    pub gauges: Vec<Gauge>,
    /// About the work of the whole beam.
    pub work: usize,
}

impl Widths {
    /// The stretch has the jobs whose time is dear, and the `work` was meant for `all`.
    pub fn new(
        strip: &Strip,
        stretch: Range<usize>,
        prices: &Prices,
        chain_count: usize,
        (work, all): (usize, usize),
    ) -> Self {
        let price = |position: usize| prices.at(strip.end(position));
        let dearness: Vec<_> = stretch
            .clone()
            .map(|position| (price(position) / price(stretch.start)).powf(NARROWING))
            .collect();
        let thrift = (dearness.iter().sum::<f32>() / all as f32 / AMPLE).sqrt().min(1.0);
        // A path that runs on stays in the beam meanwhile, so fewer steps keep as many paths.
        let places: Vec<_> = (stretch.zip(dearness).map(|(position, dearness)| {
            let scatter = scatter_about(strip, position);
            let length = Length::of(scatter);
            let lead = length.blend((1.0, 1.0 / scatter));
            (length, lead, dearness / lead.powf(THINNING))
        }))
        .collect();
        let step_work = |lead: f32| NODE_WORK as f32 + RUN_WORK as f32 * (lead - 1.0);
        let scale = thrift * work as f32
            / places.iter().map(|&(_, lead, share)| share * step_work(lead)).sum::<f32>();
        let fullest = (MOST_BYTES / (size_of::<Node>() + chain_count * size_of::<u16>())) as f32;
        let (mut gauges, mut work) = (Vec::new(), 0.0);
        for (length, lead, share) in places {
            let width = ((share * scale).min(fullest / lead) as usize).max(LEAST_WIDTH);
            gauges.push(Gauge { width, length });
            work += width as f32 * step_work(lead);
        }
        Self { gauges, work: work as usize }
    }

    pub fn widest(&self) -> usize {
        self.gauges.iter().map(|gauge| gauge.width).max().unwrap_or(LEAST_WIDTH)
    }
}
