//! Edge finding, in O(n log n) after Vilím.
//!
//! If a set of jobs and one more cannot all end by the set's deadline, the one more ends last, so it
//! starts after the set's earliest end. A set that cannot end by its own deadline is a refutation.

use crate::search::auto::meter::{Attempt, Meter, Technique, require};
use crate::search::auto::structures::invert;
use crate::search::auto::structures::theta_tree::{Summary, Theta, ThetaLambda, Tree};
use crate::search::auto::windows::Windows;

#[derive(Default)]
pub struct EdgeFinding {
    tree: Tree<ThetaLambda>,
    leaf_of: Vec<u32>,
    by_release: Vec<u32>,
    by_urgency: Vec<u32>,
}

impl EdgeFinding {
    pub fn propagate(&mut self, windows: &mut Windows, meter: &mut Meter) -> Attempt {
        windows.by_release().clone_into(&mut self.by_release);
        windows.by_urgency().clone_into(&mut self.by_urgency);
        invert(&self.by_release, &mut self.leaf_of);
        self.tree.build(self.by_release.iter().map(|&job| {
            let theta = Theta::job(windows.release(job), windows.duration(job));
            ThetaLambda { required: theta, with_one_more: theta }
        }));
        for &job in &self.by_urgency {
            meter.spend(4 * self.tree.depth())?;
            let (deadline, set_end) = (windows.deadline(job), self.tree.root().required.end);
            require(set_end <= deadline)?;
            while self.tree.root().with_one_more.end > deadline {
                let leaf = self.tree.latest_optional_leaf();
                if set_end > windows.release(self.by_release[leaf]) {
                    Technique::EdgeFinding.fired();
                    windows.raise_release(self.by_release[leaf], set_end)?;
                }
                self.tree.set(leaf, ThetaLambda::EMPTY);
            }
            let leaf = self.leaf_of[job as usize] as usize;
            self.tree.set(leaf, ThetaLambda { required: Theta::EMPTY, ..self.tree.leaf(leaf) });
        }
        Ok(())
    }
}
