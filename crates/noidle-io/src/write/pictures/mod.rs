//! Pictures of schedules and searches.

mod bars;
mod canvas;
pub(super) mod chart_data;
pub(super) mod gantt;
pub(super) mod history;
mod periods;
mod symbols;
pub(super) mod text_chart;
pub(super) mod trade_off;
pub(super) mod tree_dot;
pub(super) mod tree_svg;
mod tree_view;
