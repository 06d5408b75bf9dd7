//! Many machines: lower bounds for any [`Shop`], and the no-idle permutation flow shop.
//!
//! ```
//! use noidle::shop::{FlowOptions, Shop, solve_flow_shop};
//!
//! let shop = Shop::flow([[3, 6, 2], [5, 1, 4], [1, 2, 7]])?.with_no_idle(0..3)?;
//! let outcome = solve_flow_shop(&shop, &FlowOptions::new(), |_| std::ops::ControlFlow::Continue(()))?;
//! assert_eq!((outcome.timetable.makespan(), outcome.lower_bound), (17, 17));
//! # Ok::<(), noidle::shop::ShopError>(())
//! ```

mod bound;
mod flow;
mod model;

pub use bound::{Bottleneck, GroupBound, MachineBound, ShopBound, bound_shop};
pub use flow::timetable::Timetable;
pub use flow::{FlowOptions, FlowOutcome, solve_flow_shop};
pub use model::{MAX_MACHINES, Shop, ShopError};
