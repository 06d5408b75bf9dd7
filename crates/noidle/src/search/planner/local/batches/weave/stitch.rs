//! One more job after a path: when it ends, and what it costs.

use super::chains::Link;
use super::forecast::Forecast;
use super::row::interpolated;
use crate::search::planner::local::batches::strip::{FORBIDDEN, Strip};
use crate::search::planner::machine::Setting;

#[derive(Clone, Copy)]
pub(super) struct Stitch {
    pub end: f32,
    pub cost: f32,
    /// Its end as a cell, and a share of that.
    pub at: (usize, f32),
}

impl Stitch {
    /// On a machine that is `free` with this setting. `None` if the link is no job, may not follow, or misses
    /// its deadline by more than the overdraft.
    #[inline(always)]
    pub fn new(
        strip: &Strip,
        forecast: &Forecast,
        (free, setting): (f32, Setting),
        link: &Link,
    ) -> Option<Self> {
        let changeover = strip.changeover(setting, link.order.setting);
        let wait = (link.order.release - free - changeover).max(0.0);
        let end = free + changeover + wait + link.order.duration;
        if !link.is_job() || changeover >= FORBIDDEN || end > link.deadline + strip.overdraft {
            return None;
        }
        let cost = link.weight * strip.tariff(end - link.order.due)
            + strip.wait_price * wait
            + strip.fine * (end - link.deadline).max(0.0);
        Some(Self { end, cost, at: forecast.prices.cell_of(end) })
    }

    /// What it adds to a node's [cost](super::node::Node::cost_at) at its end; `None` if this link may not move
    /// so far forward.
    #[inline(always)]
    pub fn surplus(&self, forecast: &Forecast, link: usize) -> Option<f32> {
        Some(self.cost + interpolated(forecast.gains(link, self.at.0)?, self.at.1))
    }
}
