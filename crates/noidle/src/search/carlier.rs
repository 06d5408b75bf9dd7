//! Carlier's branch and bound (1982), with the lift at each node when idling is forbidden.
//!
//! In the critical block of Schrage's schedule, take the last job with a shorter tail than the
//! block's last. If there is none, the schedule is optimal for its node. Otherwise any better
//! schedule runs that job before or after all the jobs that follow it in the block, which raises
//! its tail or its release. After the lift Schrage's schedule has no gap, so the same argument
//! holds without idling. A child is cut by the preemptive bound. O(n log n) a node.

use super::incumbent::Incumbent;
use super::limits::Stop;
use super::schrage::{Schrage, value_of};
use super::tree::{Branch, CutReason, Side, Tree};
use crate::bound::lift::lift;
use crate::bound::preemptive::Preemptive;
use crate::model::critical_path::CriticalPath;
use crate::model::job::{Task, Time};
use crate::model::problem::Mode;

/// A node with children still to consider.
struct Frame {
    node: usize,
    job: usize,
    before_branching: Task,
    /// The job's times in each child that is left, the next one last.
    children: Children,
    bound: Time,
}

#[derive(Default)]
pub(crate) struct Carlier {
    /// The tasks with the branching decisions of the current path.
    tasks: Vec<Task>,
    lifted: Vec<Task>,
    sorted: Vec<(Time, Time)>,
    path: Vec<Frame>,
    schrage: Schrage,
    preemptive: Preemptive,
}

impl Carlier {
    pub fn search(
        &mut self,
        given: &[Task],
        mode: Mode,
        best: &mut Incumbent,
        mut tree: Option<&mut Tree>,
    ) -> Result<(), Stop> {
        self.tasks.clear();
        self.tasks.extend_from_slice(given);
        self.path.clear();
        let mut bound = self.bound(mode);
        best.prove(bound);
        let mut from = None;
        loop {
            let node = best.monitor.nodes() as usize;
            best.monitor.visit_node()?;
            let order = self.schrage.order(&self.lifted);
            let (objective, _) = value_of(given, order, mode);
            let (_, block) = value_of(&self.lifted, order, Mode::AllowIdle);
            best.offer(objective, order.iter().copied());
            if let Some(tree) = &mut tree {
                tree.visit(from, order, (objective, block));
                tree.bound(node, bound);
            }
            if best.is_improved_by(bound)
                && let Some((job, children)) = branch(&self.lifted, order, block)
            {
                self.path.push(Frame { node, job, before_branching: self.tasks[job], children, bound });
            }
            let Some((parent, branch, child_bound)) = self.next_child(mode, best, tree.as_deref_mut())?
            else {
                best.prove_optimal();
                return Ok(());
            };
            (from, bound) = (Some((parent, branch)), child_bound);
        }
    }

    /// Backtracks to the next child that its bound does not cut, and applies its decision.
    fn next_child(
        &mut self,
        mode: Mode,
        best: &mut Incumbent,
        mut tree: Option<&mut Tree>,
    ) -> Result<Option<(usize, Branch, Time)>, Stop> {
        while let Some(frame) = self.path.last_mut() {
            let Some((side, task)) = frame.children.iter_mut().rev().find_map(Option::take) else {
                self.tasks[frame.job] = frame.before_branching;
                self.path.pop();
                continue;
            };
            let (parent, branch, mut bound) = (frame.node, Branch { job: frame.job, side }, frame.bound);
            if best.is_improved_by(bound) {
                best.monitor.spend(16 * self.tasks.len())?;
                self.tasks[branch.job] = task;
                bound = bound.max(self.bound(mode));
            }
            if best.is_improved_by(bound) {
                return Ok(Some((parent, branch, bound)));
            }
            if let Some(tree) = &mut tree {
                tree.cut(parent, branch, CutReason::Bound(bound));
            }
        }
        Ok(None)
    }

    /// Lifts the current tasks and bounds them.
    fn bound(&mut self, mode: Mode) -> Time {
        self.lifted.clone_from(&self.tasks);
        if mode == Mode::NoIdle {
            lift(&mut self.lifted, &mut self.sorted);
        }
        self.preemptive.bound_in_mode(&self.lifted, Mode::AllowIdle)
    }
}

type Children = [Option<(Side, Task)>; 2];

/// The job that interferes with the block, and its times when put ahead of or behind the rest.
fn branch(tasks: &[Task], order: &[u32], block: CriticalPath) -> Option<(usize, Children)> {
    let last = tasks[order[block.exit] as usize];
    let (mut release, mut work) = (Time::MAX, 0);
    for &job in order[block.entry..=block.exit].iter().rev() {
        let task = tasks[job as usize];
        if task.tail < last.tail {
            let ahead = Task { tail: last.tail + work, ..task };
            let behind = Task { release: release + work, ..task };
            return Some((job as usize, [Some((Side::Front, ahead)), Some((Side::Back, behind))]));
        }
        release = release.min(task.release);
        work += task.duration;
    }
    None
}
