//! Uploaded files and finished plans, by number. When there are too many, the longest unused go.

use std::collections::VecDeque;
use std::sync::Arc;

use noidle_io::Report;

pub const MOST_UPLOAD_BYTES: usize = 20 << 20;
/// For the files, and as much again for the plans.
const MOST_BYTES: usize = 200 << 20;
/// What a plan is taken to need for each job, and anything for itself.
const BYTES_PER_JOB: usize = 1000;
const LEAST_BYTES: usize = 10_000;

#[derive(Default)]
pub struct Store {
    pub files: Cache<[u8]>,
    pub plans: Cache<Report>,
}

pub struct Cache<T: ?Sized> {
    /// Number, size and value, the most recently used last. What has no size never goes.
    entries: VecDeque<(u64, usize, Arc<T>)>,
    count: u64,
}

impl<T: ?Sized> Default for Cache<T> {
    fn default() -> Self {
        Self { entries: VecDeque::new(), count: 0 }
    }
}

impl<T: ?Sized> Cache<T> {
    pub fn get(&mut self, number: u64) -> Option<Arc<T>> {
        let entry = self.entries.remove(self.entries.iter().rposition(|entry| entry.0 == number)?)?;
        self.entries.push_back(entry);
        self.entries.back().map(|entry| entry.2.clone())
    }

    fn add(&mut self, value: Arc<T>, size: usize) -> u64 {
        let mut excess =
            (self.entries.iter().map(|entry| entry.1).sum::<usize>() + size).saturating_sub(MOST_BYTES);
        self.entries.retain(|&(_, size, _)| {
            let stays = size == 0 || excess == 0;
            excess = excess.saturating_sub(size);
            stays
        });
        self.count += 1;
        self.entries.push_back((self.count, size, value));
        self.count
    }
}

impl Store {
    /// A file of the command line, which nobody could upload again.
    pub fn pin(&mut self, bytes: &[u8]) -> u64 {
        self.files.add(bytes.into(), 0)
    }

    pub fn add_file(&mut self, bytes: &[u8]) -> u64 {
        self.files.add(bytes.into(), bytes.len().max(LEAST_BYTES))
    }

    pub fn add_plan(&mut self, report: Arc<Report>) -> u64 {
        let size = report.column("job").count() * BYTES_PER_JOB;
        self.plans.add(report, size.max(LEAST_BYTES))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_unused_goes_first_and_a_pinned_one_never() {
        let mut cache = Cache::default();
        let [pinned, used, unused] =
            [0, MOST_BYTES / 2, MOST_BYTES / 2].map(|size| cache.add(Arc::new(()), size));
        cache.get(used);
        let new = cache.add(Arc::new(()), 1);
        assert_eq!(
            [pinned, used, unused, new].map(|number| cache.get(number).is_some()),
            [true, true, false, true]
        );
    }
}
