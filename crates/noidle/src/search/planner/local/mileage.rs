//! The times between families, for the searches that order whole batches.

use super::moves::Bits;
use crate::search::planner::machine::{Machine, Setting};

/// A forbidden succession, as a time.
pub(super) const FORBIDDEN: f64 = 1e30;
/// The families in a list of neighbours, and those of them that set the unit of time.
pub(super) const NEIGHBOURS: usize = 10;
const NEAREST: usize = 4;

/// Its families are those that have jobs, numbered from 0. The next number stands for both ends of the row.
pub(super) struct Mileage {
    /// By family: its number in the book, its jobs, and the changeover between two of them.
    numbers: Vec<u32>,
    pub sizes: Vec<usize>,
    pub within: Vec<f64>,
    times: Vec<f64>,
    /// By family: those that are quickest before it, and after it. Empty if all are as near as each other.
    neighbours: Vec<[Vec<u16>; 2]>,
    /// A short changeover.
    pub unit: f64,
}

impl Mileage {
    /// For jobs that come between two others, with these times between them. `None` if a family may not follow itself.
    pub fn new(
        machine: &Machine,
        jobs: impl Iterator<Item = Setting>,
        (before, after): (Setting, Option<Setting>),
        time: impl Fn(Setting, Setting) -> Option<f64>,
    ) -> Option<Self> {
        let (examples, sizes): (Vec<_>, Vec<_>) = machine.quickest_of_each_family(jobs).into_iter().unzip();
        let time = |from: Setting, to: Setting| time(from, to).unwrap_or(FORBIDDEN);
        let own = examples.iter().zip(&sizes).map(|(&own, &size)| match time(own, own) {
            FORBIDDEN => (size == 1).then_some(0.0),
            time => Some(time),
        });
        let (within, mut times) = (own.collect::<Option<Vec<_>>>()?, Vec::new());
        for from in examples.iter().copied().chain([before]) {
            times.extend(examples.iter().zip(&within).map(|(&to, within)| match time(from, to) {
                FORBIDDEN => FORBIDDEN,
                time => time - within,
            }));
            times.push(after.map_or(0.0, |after| time(from, after)));
        }
        let numbers = examples.iter().map(|example| example.family).collect();
        let mut mileage = Self { numbers, sizes, within, times, neighbours: Vec::new(), unit: 0.0 };
        let nearest = |own, side| if machine.shares_rows() { Vec::new() } else { mileage.nearest(own, side) };
        mileage.neighbours =
            (0..=mileage.end()).map(|own| [false, true].map(|side| nearest(own, side))).collect();
        mileage.unit = mileage.short_changeover();
        Some(mileage)
    }

    /// Its own number for one of the book's families.
    pub fn family(&self, number: u32) -> u16 {
        self.numbers.partition_point(|&other| other < number) as u16
    }

    /// The book's numbers for these families.
    pub fn in_book(&self, families: &[u16]) -> Vec<u32> {
        families.iter().map(|&family| self.numbers[family as usize]).collect()
    }

    pub fn end(&self) -> u16 {
        self.sizes.len() as u16
    }

    /// Beyond what the job would pay within a batch, if it has the least set-up of its family.
    #[inline]
    pub fn time(&self, from: u16, to: u16) -> f64 {
        self.times[from as usize * (self.sizes.len() + 1) + to as usize]
    }

    #[inline]
    pub fn time_along(&self, mut families: impl Iterator<Item = u16>) -> f64 {
        let mut last = families.next().unwrap_or(self.end());
        families.map(|next| self.time(std::mem::replace(&mut last, next), next)).sum()
    }

    /// Whether floats hold the time of every row of batches exactly.
    pub fn is_exact(&self) -> bool {
        let most = (1_u64 << f64::MANTISSA_DIGITS) as f64 / (2 * self.sizes.iter().sum::<usize>() + 4) as f64;
        self.times.iter().all(|&time| time.abs() < most || time == FORBIDDEN)
    }

    /// A family that is quick after this one, or before it, among so many of the quickest. One time in eight it is any.
    #[inline]
    pub fn neighbour(&self, own: u16, is_after: bool, among: usize, bits: &mut Bits) -> u16 {
        let list = &self.neighbours[own as usize][usize::from(is_after)];
        match bits.take(3) == 0 || list.is_empty() {
            true => bits.below(self.sizes.len()) as u16,
            false => list[bits.below(list.len().min(among))],
        }
    }

    fn nearest(&self, own: u16, is_after: bool) -> Vec<u16> {
        let time = |other: u16| if is_after { self.time(own, other) } else { self.time(other, own) };
        let mut others: Vec<_> = (0..self.end()).filter(|&other| other != own).collect();
        others.sort_by(|&one, &other| time(one).total_cmp(&time(other)));
        others.truncate(NEIGHBOURS);
        others
    }

    /// The mean of each family's quickest entries that take any time.
    fn short_changeover(&self) -> f64 {
        let quickest = (0..self.end()).flat_map(|to| {
            let entries = (0..self.end()).map(|from| self.time(from, to));
            let mut entries: Vec<_> = entries.filter(|&time| 0.0 < time && time < FORBIDDEN).collect();
            entries.sort_by(f64::total_cmp);
            entries.into_iter().take(NEAREST)
        });
        let (count, sum) = quickest.fold((0_u32, 0.0), |(count, sum), time| (count + 1, sum + time));
        if count == 0 { 1.0 } else { sum / f64::from(count) }
    }
}
