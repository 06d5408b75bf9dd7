//! Pictures of schedules and searches.

pub(super) mod bars;
mod canvas;
pub(super) mod gantt;
pub(super) mod history;
pub(super) mod text_chart;
pub(super) mod tree_dot;
pub(super) mod tree_svg;
mod tree_view;
