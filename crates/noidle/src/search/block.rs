//! Pempera's block algorithm (2017, section 4), as published.
//!
//! By Properties 4 and 5, a better order puts another job first among those from `a` on, or last
//! among those up to `b`. Each such shift is a child, and adds its constraint to the order
//! relation. A child is cut if its job is released later than the job at `a` (or has a longer
//! delivery than the job at `b`), since the path through it would then be longer still, or if the
//! relation would have a cycle. With idling there are only blocks, which is the method of
//! Grabowski, Nowicki and Zdrzałka. The paper has no lower bound: the preemptive bound is reported
//! when a limit stops the search, but never used to cut.

use std::ops::RangeInclusive;

use super::incumbent::Incumbent;
use super::limits::{Monitor, Stop};
use super::schrage::{Schrage, value_of};
use super::tree::{Branch, CutReason, Side, Tree};
use crate::model::critical_path::{CriticalPath, PathKind};
use crate::model::job::Task;
use crate::model::problem::Mode;

/// Moves one job from a position to an end of the block, ahead of or behind all of `others`.
#[derive(Clone)]
struct Shift {
    branch: Branch,
    from: usize,
    to: usize,
    /// Positions, the same before and after the shift. They include the job's own.
    others: RangeInclusive<usize>,
}

impl Shift {
    /// The positions whose jobs move.
    fn span(&self) -> RangeInclusive<usize> {
        self.from.min(self.to)..=self.from.max(self.to)
    }

    /// Where the job at this position stood before the shift.
    fn origin(&self, position: usize) -> usize {
        match self.branch.side {
            _ if position == self.to => self.from,
            _ if !self.span().contains(&position) => position,
            Side::Front => position - 1,
            Side::Back => position + 1,
        }
    }
}

/// A node on the path from the root.
struct Frame {
    node: usize,
    block: CriticalPath,
    children_tried: usize,
}

#[derive(Default)]
pub(crate) struct Block {
    schrage: Schrage,
    order: Vec<u32>,
    position_of: Vec<usize>,
    path: Vec<Frame>,
    /// The shifts along the path. They are the order relation: each stands for all its pairs.
    shifts: Vec<Shift>,
}

impl Block {
    pub fn search(
        &mut self,
        tasks: &[Task],
        mode: Mode,
        best: &mut Incumbent,
        mut tree: Option<&mut Tree>,
    ) -> Result<(), Stop> {
        self.order.clear();
        self.order.extend_from_slice(self.schrage.start(tasks, mode, best)?);
        self.position_of.resize(tasks.len(), 0);
        self.index_positions(0..=tasks.len() - 1);
        self.path.clear();
        self.shifts.clear();
        let mut from = None;
        loop {
            let (objective, block) = value_of(tasks, &self.order, mode);
            best.offer(objective, self.order.iter().copied());
            if let Some(tree) = &mut tree {
                tree.visit(from, &self.order, (objective, block));
            }
            if block.kind() == PathKind::SingleJob {
                break;
            }
            self.path.push(Frame { node: best.monitor.nodes() as usize - 1, block, children_tried: 0 });
            best.monitor.spend(tasks.len())?;
            from = self.enter_next_child(tasks, &mut best.monitor, tree.as_deref_mut())?;
            if from.is_none() {
                break;
            }
            best.monitor.visit_node()?;
        }
        best.prove_optimal();
        Ok(())
    }

    /// Backtracks to the next child that is not cut, and shifts its job.
    fn enter_next_child(
        &mut self,
        tasks: &[Task],
        monitor: &mut Monitor,
        mut tree: Option<&mut Tree>,
    ) -> Result<Option<(usize, Branch)>, Stop> {
        while let Some(frame) = self.path.last_mut() {
            let (parent, child) = (frame.node, child_shift(&self.order, frame.block, frame.children_tried));
            frame.children_tried += 1;
            let Some(shift) = child else {
                self.path.pop();
                if let Some(shift) = self.shifts.pop() {
                    monitor.spend(shift.from.abs_diff(shift.to))?;
                    self.move_job(shift.to, shift.from);
                }
                continue;
            };
            let branch = shift.branch;
            let (shifted, displaced) = (tasks[branch.job], tasks[self.order[shift.to] as usize]);
            let mut reason = match branch.side {
                Side::Front => (shifted.release > displaced.release).then_some(CutReason::Release),
                Side::Back => (shifted.tail > displaced.tail).then_some(CutReason::Delivery),
            };
            // Where both cuts apply the paper names the relation, which is dearer to test.
            if (reason.is_none() || tree.is_some()) && self.contradicts_relation(&shift, monitor)? {
                reason = Some(CutReason::Contradiction);
            }
            let Some(reason) = reason else {
                self.move_job(shift.from, shift.to);
                self.shifts.push(shift);
                return Ok(Some((parent, branch)));
            };
            if let Some(tree) = &mut tree {
                tree.cut(parent, branch, reason);
            }
        }
        Ok(None)
    }

    /// The order always obeys the relation, so a cycle arises exactly when the shifted job is
    /// directly related to a job that it passes.
    fn contradicts_relation(&self, shift: &Shift, monitor: &mut Monitor) -> Result<bool, Stop> {
        monitor.spend(self.shifts.len())?;
        let mut then_at = shift.from;
        for (depth, earlier) in self.shifts.iter().enumerate().rev() {
            if earlier.branch.job != shift.branch.job {
                let passes_it = shift.span().contains(&self.position_of[earlier.branch.job]);
                if passes_it && earlier.others.contains(&then_at) {
                    return Ok(true);
                }
            } else if earlier.branch.side != shift.branch.side {
                let since = &self.shifts[depth + 1..];
                for passed in shift.span().filter(|&position| position != shift.from) {
                    monitor.spend(since.len() + 1)?;
                    if earlier.others.contains(&since.iter().rfold(passed, |at, later| later.origin(at))) {
                        return Ok(true);
                    }
                }
            }
            then_at = earlier.origin(then_at);
        }
        Ok(false)
    }

    fn move_job(&mut self, from: usize, to: usize) {
        if from < to {
            self.order[from..=to].rotate_left(1);
        } else {
            self.order[to..=from].rotate_right(1);
        }
        self.index_positions(from.min(to)..=from.max(to));
    }

    fn index_positions(&mut self, positions: RangeInclusive<usize>) {
        for position in positions {
            self.position_of[self.order[position] as usize] = position;
        }
    }
}

/// A node's children in turn: shifts to `a`, then shifts to `b`, each time the nearest job first.
fn child_shift(order: &[u32], block: CriticalPath, child: usize) -> Option<Shift> {
    let CriticalPath { entry, exit } = block;
    let (first, last) = if block.kind() == PathKind::IBlock { (0, order.len() - 1) } else { (entry, exit) };
    let (side, from, to, others) = match child.checked_sub(last - entry) {
        None => (Side::Front, entry + 1 + child, entry, entry..=last),
        Some(child) if child < exit - first => (Side::Back, exit - 1 - child, exit, first..=exit),
        Some(_) => return None,
    };
    Some(Shift { branch: Branch { job: order[from] as usize, side }, from, to, others })
}
