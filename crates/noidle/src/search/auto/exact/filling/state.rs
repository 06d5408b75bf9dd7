//! Where the search stands after some jobs have run.

use crate::model::job::Time;

#[derive(Clone, Copy)]
pub struct State {
    /// The job that led here; unused at the root.
    pub job: usize,
    pub work: Time,
    pub least_offset: Time,
    pub most_offset: Time,
    /// `most_offset` before any child had failed.
    pub most_offset_at_entry: Time,
}

impl State {
    pub fn new(job: usize, work: Time, least_offset: Time, most_offset: Time) -> Self {
        Self { job, work, least_offset, most_offset, most_offset_at_entry: most_offset }
    }

    pub fn now(&self) -> Time {
        self.least_offset + self.work
    }
}
