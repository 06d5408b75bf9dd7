//! A short search by Carlier's branching alone, which settles most small problems before the dearer
//! techniques have been set up.
//!
//! It minimises directly, with no target and no propagation. Its nodes keep the orders sorted, so
//! each costs little more than Schrage's and Jackson's schedules. Only if it exhausts its tree does
//! it prove anything.

use super::dispatch::Dispatch;
use super::exact::branching::{Decision, sides};
use super::meter::{Attempt, Meter};
use super::propagate::follow_precedences_and_lift;
use super::root::Root;
use super::technique::Technique;
use super::threads::Threads;
use super::windows::{Checkpoint, FOREVER, Windows};
use crate::model::job::Time;
use crate::search::incumbent::Incumbent;

/// A node of a larger problem costs more than repairing its few conflicts does.
const MOST_JOBS: usize = 256;
const MOST_NODES: usize = 200;

#[derive(Default)]
pub(super) struct Plunge {
    windows: Windows,
    /// The children still to visit, each with its parent's state and bound.
    children: Vec<(Checkpoint, Time, Decision)>,
}

impl Plunge {
    /// `order` is Schrage's order at the root.
    pub fn search(
        &mut self,
        root: &Root,
        dispatch: &mut Dispatch,
        order: &mut Vec<u32>,
        best: &mut Incumbent,
    ) -> Attempt {
        let (mut bound, mut highest_open) = root.open_targets(best);
        if bound > highest_open
            || order.len() > MOST_JOBS
            || root.has_deadlines()
            || !Technique::Plunge.is_on()
        {
            return Ok(());
        }
        let windows = &mut self.windows;
        root.windows_for(0, windows);
        self.children.clear();
        for _ in 0..MOST_NODES {
            if bound <= highest_open {
                let (lateness, last) = latest_job(windows, order);
                let children = sides(windows, &order[..=last], lateness - 1).into_iter().flatten();
                self.children.extend(children.map(|child| (windows.checkpoint(), bound, child)));
            }
            self.children.retain(|&(_, bound, _)| bound <= highest_open);
            let Some((parent, parent_bound, decision)) = self.children.pop() else {
                Technique::Plunge.fired();
                best.prove_optimal();
                break;
            };
            let mut meter = Meter::unlimited(&mut best.monitor);
            meter.visit_node()?;
            meter.spend(8 * order.len())?;
            windows.undo(parent);
            decision.apply(windows);
            follow_precedences_and_lift(windows);
            bound = parent_bound.max(dispatch.schrage_and_jackson(windows, order, Threads::One).1);
            root.offer(order, best);
            highest_open = root.open_targets(best).1;
        }
        Ok(())
    }
}

/// The greatest lateness in an order, and the last position that has it.
fn latest_job(windows: &Windows, order: &[u32]) -> (Time, usize) {
    windows.latenesses(order).zip(0..).max().unwrap_or((-FOREVER, 0))
}
