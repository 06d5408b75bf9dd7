//! Reads planners' files for the `noidle` solver, and writes its plans, charts and reports.
