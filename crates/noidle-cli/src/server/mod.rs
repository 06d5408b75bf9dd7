//! The server of the planner's page. A tab holds all that was entered, and sends it with each request; the
//! server holds only uploaded files and finished plans.

mod assets;
pub mod form;
mod guard;
mod reading;
pub mod routes;
mod search;
mod shown;
pub mod store;
