//! The one table reader, for jobs, plans and shops alike. It finds the header, gives each column a role and
//! each row a place, and enters every filled cell in the account as used or set aside.

pub(crate) mod columns;
pub(crate) mod dates;
pub(crate) mod faults;
pub(crate) mod header;
pub(crate) mod ignored;
pub(crate) mod ledger;
pub(crate) mod names;
pub(crate) mod precedences;
pub(crate) mod rows;
pub(crate) mod series;
pub(crate) mod times;
mod totals;
mod units;
