//! Detectable precedences, in O(n log n) after Vilím.
//!
//! A job that cannot end by another's latest start runs after it, so it starts after the earliest
//! end of all such others together.

use crate::Time;
use crate::search::auto::meter::{Attempt, Meter, Technique};
use crate::search::auto::structures::invert;
use crate::search::auto::structures::theta_tree::{Theta, Tree};
use crate::search::auto::windows::Windows;

#[derive(Default)]
pub struct DetectablePrecedences {
    tree: Tree<Theta>,
    leaf_of: Vec<u32>,
    by_earliest_end: Vec<(Time, u32)>,
    by_latest_start: Vec<(Time, u32)>,
}

impl DetectablePrecedences {
    pub fn propagate(&mut self, windows: &mut Windows, meter: &mut Meter) -> Attempt {
        invert(windows.by_release(), &mut self.leaf_of);
        self.by_earliest_end.clear();
        self.by_earliest_end.extend(windows.by_release().iter().map(|&job| (windows.earliest_end(job), job)));
        self.by_earliest_end.sort_unstable();
        self.by_latest_start.clear();
        self.by_latest_start
            .extend(windows.by_urgency().iter().rev().map(|&job| (windows.latest_start(job), job)));
        self.by_latest_start.sort_unstable();
        self.tree.clear(windows.len());
        let mut others = self.by_latest_start.iter().peekable();
        // Each earliest end is replaced by the job's new release, to be applied once the tree is done with.
        for (time, job) in &mut self.by_earliest_end {
            meter.spend(4 * self.tree.depth())?;
            while let Some(&(_, other)) = others.next_if(|&&(latest_start, _)| latest_start < *time) {
                let theta = Theta::job(windows.release(other), windows.duration(other));
                self.tree.set(self.leaf_of[other as usize] as usize, theta);
            }
            *time = self.tree.root_without(self.leaf_of[*job as usize] as usize).end;
        }
        for &(release, job) in &self.by_earliest_end {
            if release > windows.release(job) {
                Technique::DetectablePrecedences.fired();
                windows.raise_release(job, release)?;
            }
        }
        Ok(())
    }
}
