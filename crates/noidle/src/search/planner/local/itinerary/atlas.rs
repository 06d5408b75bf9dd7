//! What an [itinerary](super) needs to know of a book: the times between its families, and its tied jobs.

use crate::model::precedence::Precedences;
use crate::search::planner::machine::{Item, Machine};

/// A forbidden succession, as a time.
pub(super) const FORBIDDEN: f64 = 1e30;
/// The families in a list of neighbours, and those of them that set the unit of time.
const NEIGHBOURS: usize = 10;
const NEAREST: usize = 4;

/// Its families are those that have jobs, numbered from 0. The next number stands for both ends of the plan.
pub(super) struct Atlas {
    /// By job of the book.
    pub families: Vec<u16>,
    /// By family: its number in the book, and its jobs.
    numbers: Vec<u32>,
    pub sizes: Vec<usize>,
    times: Vec<f64>,
    /// By family: those that are quickest before it, and after it. Empty if all are as near as each other.
    pub neighbours: Vec<[Vec<u16>; 2]>,
    /// A short changeover.
    pub unit: f64,
    /// The jobs that have precedences, each after its predecessors. The precedences number them as they are here.
    pub tied: Vec<u32>,
    pub precedences: Precedences,
}

impl Atlas {
    /// `None` if a family may not follow itself.
    pub fn of(machine: &Machine) -> Option<Self> {
        let (examples, sizes): (Vec<_>, Vec<_>) = machine.quickest_of_each_family().into_iter().unzip();
        let number = |item: &Item| examples.partition_point(|example| example.family < item.family) as u16;
        let families = machine.jobs().iter().map(number).collect();

        let own: Vec<_> = examples.iter().map(|own| own.changeover_to(*own, &machine.table)).collect();
        own.iter().zip(&sizes).all(|(&time, &size)| time >= 0 || size == 1).then_some(())?;
        let mut times = Vec::new();
        for from in examples.iter().copied().chain([machine.items[machine.origin()].setting()]) {
            times.extend(examples.iter().zip(&own).map(|(&to, &own)| {
                match from.changeover_to(to, &machine.table) {
                    ..0 => FORBIDDEN,
                    time => (time - own.max(0)) as f64,
                }
            }));
            times.push(0.0);
        }

        let all = &machine.precedences;
        let tied = Vec::from_iter(all.topological().iter().copied().filter(|&job| all.is_tied(job as usize)));
        let precedences =
            Precedences::new(tied.len(), &all.pairs_among(tied.iter().copied().zip(0..))).ok()?;
        let numbers = examples.iter().map(|example| example.family).collect();
        let mut atlas =
            Self { families, numbers, sizes, times, neighbours: Vec::new(), unit: 0.0, tied, precedences };
        atlas.neighbours = (0..=atlas.end())
            .map(|own| {
                [false, true]
                    .map(|side| if machine.shares_rows() { Vec::new() } else { atlas.nearest(own, side) })
            })
            .collect();
        atlas.unit = atlas.short_changeover();
        Some(atlas)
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

    /// Whether floats hold every itinerary's time exactly.
    pub fn is_exact(&self) -> bool {
        let most = (1_u64 << f64::MANTISSA_DIGITS) as f64 / (2 * self.families.len() + 4) as f64;
        self.times.iter().all(|&time| time.abs() < most || time == FORBIDDEN)
    }

    #[inline]
    pub fn time_along(&self, mut families: impl Iterator<Item = u16>) -> f64 {
        let mut last = families.next().unwrap_or(self.end());
        families.map(|next| self.time(std::mem::replace(&mut last, next), next)).sum()
    }

    #[inline(always)]
    pub fn family_of_tied(&self, job: usize) -> u16 {
        self.families[self.tied[job] as usize]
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
