//! The local search, which finds good plans and proves nothing.

mod anneal;
mod batcher;
mod batches;
mod descent;
mod episode;
mod estimate;
mod excerpt;
mod guide;
pub(super) mod improver;
mod joins;
mod lanes;
mod line;
mod moves;
mod population;
mod recipe;
mod relink;
mod retime;
mod rota;
mod screen;
mod stock;
pub(super) mod stretch;
mod sweep;
mod task;
pub(super) mod triage;
mod walk;
mod way;
