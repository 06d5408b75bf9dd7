//! The precedences between jobs that are numbered in an order which obeys them.

/// `(earlier, later)` in unmirrored time, sorted by `later`.
#[derive(Default)]
pub struct Arcs(Vec<(u32, u32)>);

impl Arcs {
    pub fn set(&mut self, arcs: impl Iterator<Item = (u32, u32)>) {
        self.0.clear();
        self.0.extend(arcs);
        self.0.sort_unstable_by_key(|&(earlier, later)| (later, earlier));
        self.0.dedup();
        assert!(
            self.0.iter().all(|(earlier, later)| earlier < later),
            "a job is numbered before its predecessor"
        );
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.0.clone_from(&other.0);
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// An arc as `(earlier, later)`. All arcs into a job have lower indices than those out of it.
    pub fn get(&self, index: usize, is_mirrored: bool) -> (u32, u32) {
        if is_mirrored {
            let (later, earlier) = self.0[self.0.len() - 1 - index];
            (earlier, later)
        } else {
            self.0[index]
        }
    }

    /// The jobs that precede this one in unmirrored time.
    pub fn predecessors(&self, job: u32) -> impl Iterator<Item = u32> + '_ {
        let first = self.0.partition_point(|&(_, later)| later < job);
        self.0[first..].iter().take_while(move |&&(_, later)| later == job).map(|&(earlier, _)| earlier)
    }
}
