//! Finds the moments near which one job must end and another start.
//!
//! Take the jobs released from some time on. The first of them to run starts between that time and
//! the latest start of the whole set, and only jobs released earlier run before it. When that span
//! is shorter than a job, the work before it must be a sum in a narrow range. A rush job is the
//! plainest case, but a crowd of loose jobs makes a cut as well. Cuts occur in the order of their
//! times. O(n log n).

use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::meter::{Attempt, Meter};
use crate::search::auto::structures::invert;
use crate::search::auto::structures::theta_tree::{Theta, ThetaTree};
use crate::search::auto::windows::{FOREVER, Windows};

#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// The jobs released from here on come after the cut.
    pub earliest: Time,
    /// The first of them starts no later than this.
    pub latest: Time,
    /// Bounds on that job's offset.
    pub least_offset: Time,
    pub most_offset: Time,
}

#[derive(Default)]
pub struct Cuts {
    cuts: Vec<Cut>,
    /// In mirrored time, so that its earliest end is a latest start.
    tree: ThetaTree,
    leaf_of: Vec<u32>,
    most_offsets: Vec<Time>,
}

impl Cuts {
    pub fn find(&mut self, windows: &Windows, meter: &mut Meter) -> Attempt<&[Cut]> {
        self.bound_offsets_from_above(windows);
        invert(windows.by_urgency(), &mut self.leaf_of);
        self.tree.clear(windows.len());
        self.cuts.clear();
        let (mut most_offset, mut last_latest) = (FOREVER, FOREVER);
        let same_release = |&first: &u32, &second: &u32| windows.release(first) == windows.release(second);
        for group in windows.by_release().chunk_by(same_release).rev() {
            for &job in group {
                meter.spend(2 * self.tree.depth())?;
                let theta = Theta::job(-windows.deadline(job), windows.duration(job));
                self.tree.set(self.leaf_of[job as usize] as usize, theta);
                most_offset = most_offset.min(self.most_offsets[job as usize]);
            }
            let (earliest, latest) = (windows.release(group[0]), -self.tree.earliest_end());
            // With the same latest start as the next cut, this one would only be a wider copy.
            if latest < last_latest && latest - earliest < windows.longest_duration() {
                self.cuts.push(Cut { earliest, latest, least_offset: windows.start(), most_offset });
            }
            last_latest = latest;
        }
        self.cuts.reverse();
        self.bound_offsets_from_below(windows);
        Ok(&self.cuts)
    }

    /// The last job of those due by a deadline has an offset of at most that deadline less their work.
    fn bound_offsets_from_above(&mut self, windows: &Windows) {
        self.most_offsets.resize(windows.len(), 0);
        let (mut work, mut most) = (windows.work(), FOREVER);
        for &job in windows.by_urgency() {
            most = most.min(windows.deadline(job) - work);
            work -= windows.duration(job);
            self.most_offsets[job as usize] = most;
        }
        if windows.mode() == Mode::NoIdle {
            self.most_offsets.fill(most);
        }
    }

    /// The first job of those released from a time on has at most the others' work before it.
    fn bound_offsets_from_below(&mut self, windows: &Windows) {
        let mut jobs = windows.by_release().iter().peekable();
        let (mut work, mut least) = (0, windows.start());
        for cut in &mut self.cuts {
            while let Some(&job) = jobs.next_if(|&&job| windows.release(job) <= cut.earliest) {
                least = least.max(windows.release(job) - work);
                work += windows.duration(job);
            }
            cut.least_offset = least;
        }
    }
}
