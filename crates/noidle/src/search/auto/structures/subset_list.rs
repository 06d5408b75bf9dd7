//! Lists the subsets of given durations whose sum lies in a range, by meeting in the middle.
//!
//! The items go in turn to two sorted lists of sums, and a subset is a sum from each. That takes about
//! the square root of the time of trying every subset. Items are added until the subsets are plentiful,
//! so those listed first are preferred; the listing says whether it is complete.

use std::ops::{Range, RangeInclusive};

use super::refill;
use crate::model::job::Time;
use crate::search::auto::meter::{Attempt, Meter};

/// 16 MiB a list.
const MOST_SUMS: usize = 1 << 20;
/// With few items a complete listing may be near, so subsets count as plentiful only once there is one for
/// every so many sums.
const FEW_ITEMS: usize = 64;
const SUMS_PER_PLENTIFUL_SUBSET: usize = 16;
/// The last item can multiply the subsets. Beyond this many times plenty, they are dropped.
const KEPT_PER_PLENTY: usize = 4;
/// The link of the empty subset.
const EMPTY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// No other subset has a sum in the range.
    Complete,
    Partial,
}

/// A listing stops early only with `enough` subsets, or once the lists hold more than `most_sums`.
#[derive(Clone, Copy, Default)]
pub struct ListingLimits {
    pub enough: usize,
    pub most_sums: usize,
}

/// A sum, and the link to the last item in it.
type Sum = (Time, u32);

#[derive(Default)]
pub struct SubsetList {
    lists: [Vec<Sum>; 2],
    merged: Vec<Sum>,
    /// `(an item's position, the link to the item before it)`.
    links: Vec<(u32, u32)>,
    /// A link into each list.
    subsets: Vec<[u32; 2]>,
}

impl SubsetList {
    /// The range must not end below zero.
    pub fn list(
        &mut self,
        items: impl ExactSizeIterator<Item = Time>,
        sums: RangeInclusive<Time>,
        ListingLimits { enough, most_sums }: ListingLimits,
        meter: &mut Meter,
    ) -> Attempt<Coverage> {
        self.lists.iter_mut().for_each(|list| refill(list, 1, (0, EMPTY)));
        self.links.clear();
        let (mut coverage, mut counted_at) = (Coverage::Complete, 0);
        let may_be_completed = items.len() <= FEW_ITEMS;
        let plenty = |size: usize| {
            if may_be_completed { enough.max(size / SUMS_PER_PLENTIFUL_SUBSET) } else { enough }
        };
        for (item, position) in items.zip(0..).filter(|(item, _)| item <= sums.end()) {
            let size = self.lists[0].len() + self.lists[1].len();
            // Counting is a pass over both lists, so it waits for them to have doubled.
            if size >= 2 * counted_at {
                counted_at = size;
                meter.spend(size)?;
                let count: usize = partners(&self.lists, &sums).map(|(_, partners)| partners.len()).sum();
                if count >= plenty(size) || size > most_sums.min(MOST_SUMS / 2) {
                    coverage = Coverage::Partial;
                    break;
                }
            }
            let shorter = usize::from(self.lists[1].len() < self.lists[0].len());
            meter.spend(4 + self.lists[shorter].len())?;
            self.add(shorter, item, position, *sums.end());
        }
        let size = self.lists[0].len() + self.lists[1].len();
        let mut pairs = partners(&self.lists, &sums).flat_map(|(link, partners)| {
            self.lists[1][partners].iter().map(move |partner| [link, partner.1])
        });
        self.subsets.clear();
        self.subsets.extend(pairs.by_ref().take(KEPT_PER_PLENTY * plenty(size)));
        meter.spend(size + self.subsets.len())?;
        Ok(if pairs.next().is_some() { Coverage::Partial } else { coverage })
    }

    /// The subsets of the last listing, each as the positions of its items.
    pub fn subsets(&self) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        let follow = |link: u32| self.links.get(link as usize);
        let items = move |link: u32| std::iter::successors(follow(link), move |&&(_, before)| follow(before));
        self.subsets
            .iter()
            .map(move |links| links.iter().flat_map(move |&link| items(link)).map(|link| link.0 as usize))
    }

    /// Merges a list with a copy of itself that has one more item, up to `limit`.
    fn add(&mut self, side: usize, item: Time, position: u32, limit: Time) {
        let list = &self.lists[side];
        let extended = &list[..list.partition_point(|&(sum, _)| sum + item <= limit)];
        let first_link = self.links.len();
        self.links.extend(extended.iter().map(|&(_, link)| (position, link)));
        self.merged.clear();
        let (mut without, mut with) = (0, 0);
        self.merged.extend((0..list.len() + extended.len()).map(|_| {
            let old = list.get(without).copied().unwrap_or((Time::MAX, EMPTY));
            let new =
                (extended.get(with).map_or(Time::MAX, |&(sum, _)| sum + item), (first_link + with) as u32);
            let is_old = old.0 <= new.0;
            (without, with) = (without + usize::from(is_old), with + usize::from(!is_old));
            std::hint::select_unpredictable(is_old, old, new)
        }));
        std::mem::swap(&mut self.lists[side], &mut self.merged);
    }
}

/// For each sum of the first list, its link and the places in the second that bring it into the range.
fn partners<'a>(
    [first, second]: &'a [Vec<Sum>; 2],
    sums: &'a RangeInclusive<Time>,
) -> impl Iterator<Item = (u32, Range<usize>)> + 'a {
    let (mut from, mut to) = (second.len(), second.len());
    first.iter().map(move |&(sum, link)| {
        while to > 0 && sum + second[to - 1].0 > *sums.end() {
            to -= 1;
        }
        from = from.min(to);
        while from > 0 && sum + second[from - 1].0 >= *sums.start() {
            from -= 1;
        }
        (link, from..to)
    })
}
