//! Running a request: from instances to answers, as yet without words.

pub(crate) mod bottleneck;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod history;
pub(crate) mod request;
pub(crate) mod shops;
pub(crate) mod solution;
