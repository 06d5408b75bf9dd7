//! The beginnings of orders that a beam keeps, and how it chooses among them.

use crate::search::planner::local::clock::Moment;
use crate::search::planner::machine::Setting;

/// Paths that end alike, in time and family, fill a shift alike. So only so many of them are kept.
const MOST_ALIKE: u8 = 5;
/// For each place in the beam, so many children are sorted, and twice as many are held before that.
const SORTED: usize = 4;
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy)]
pub(super) struct Path {
    /// The first position of the draft that is not done, and a bit for each from there on that is.
    pub front: u32,
    pub done: u128,
    pub setting: Setting,
    pub free: Moment,
    pub cost: f64,
    /// With the estimate of the rest.
    pub promise: f64,
    /// What a unit of delay to its jobs in the present shift would cost.
    pub run_slope: f64,
    /// Its last job's position in the draft, and the step before that.
    pub step: Step,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub position: u32,
    pub previous: u32,
}

impl Path {
    #[inline]
    pub fn has_done(&self, position: usize) -> bool {
        let beyond = (position as u32).checked_sub(self.front);
        beyond.is_none_or(|beyond| self.done.checked_shr(beyond).is_some_and(|bits| bits & 1 == 1))
    }

    /// Whether they can go on alike.
    fn is_twin_of(&self, other: &Self) -> bool {
        let state = |path: &Self| (path.front, path.done, path.setting.family, path.free);
        state(self) == state(other)
    }

    /// Its front and its bits once this position is done too.
    #[inline]
    pub fn with_done(&self, position: usize) -> (u32, u128) {
        let done = self.done | 1 << (position as u32 - self.front);
        (self.front + done.trailing_ones(), done >> done.trailing_ones())
    }
}

/// Collects the children of one layer.
pub(super) struct Sieve {
    width: usize,
    children: Vec<Path>,
    /// No child that promises this much is wanted.
    pub bar: f64,
    /// By hash: how many kept paths end alike, and the index of one that may be a twin. A collision only drops or
    /// repeats a path.
    alike: Vec<u8>,
    twins: Vec<u32>,
}

impl Sieve {
    pub fn new(width: usize) -> Self {
        let slots = (16 * width).next_power_of_two();
        Self { width, children: Vec::new(), bar: f64::INFINITY, alike: vec![0; slots], twins: vec![0; slots] }
    }

    #[inline]
    pub fn add(&mut self, child: Path) {
        self.children.push(child);
        if self.children.len() == 2 * SORTED * self.width {
            self.trim();
        }
    }

    fn trim(&mut self) {
        let kept = SORTED * self.width;
        if self.children.len() > kept {
            self.bar = self.children.select_nth_unstable_by(kept, by_promise).1.promise;
            self.children.truncate(kept);
        }
    }

    /// Puts the most promising in place of `paths`, the best first.
    pub fn pour(&mut self, paths: &mut Vec<Path>) {
        self.trim();
        self.children.sort_unstable_by(by_promise);
        self.alike.fill(0);
        let slot_bits = self.alike.len().ilog2();
        let slot = |hash: u64| (hash >> (u64::BITS - slot_bits)) as usize;
        paths.clear();
        for child in self.children.drain(..) {
            let ending = mixed(mixed(1, child.free.time as u64), child.setting.family.into());
            let done = [child.front.into(), child.done as u64, (child.done >> u64::BITS) as u64];
            let (alike, twin) =
                (&mut self.alike[slot(ending)], &mut self.twins[slot(done.into_iter().fold(ending, mixed))]);
            let has_room = *alike < MOST_ALIKE && paths.len() < self.width;
            match paths.get_mut(*twin as usize).filter(|kept| kept.is_twin_of(&child)) {
                Some(kept) if child.cost < kept.cost => *kept = child,
                None if has_room => {
                    (*alike, *twin) = (*alike + 1, paths.len() as u32);
                    paths.push(child);
                }
                _ => {}
            }
        }
        self.bar = f64::INFINITY;
    }
}

fn by_promise(one: &Path, other: &Path) -> std::cmp::Ordering {
    one.promise.total_cmp(&other.promise)
}

fn mixed(hash: u64, value: u64) -> u64 {
    (hash.rotate_left(29) ^ value).wrapping_mul(MIXER)
}
