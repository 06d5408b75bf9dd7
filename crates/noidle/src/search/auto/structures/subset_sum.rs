//! Fills a gap with a subset of given durations, preferring those listed first.
//!
//! Three methods, cheapest first: a greedy pass; a bitset of reachable sums, a word at a time, in
//! units of the durations' common divisor; and, for sums too large for a bitset, two sorted lists
//! of sums that meet in the middle. Memory is capped, and an answer cut short by a cap says so.

use super::{gcd, refill};
use crate::model::job::Time;
use crate::search::auto::meter::{Attempt, Meter};

const MOST_ROW_WORDS: usize = 1 << 11;
/// 8 MiB of rows.
const MOST_TABLE_WORDS: usize = 1 << 20;
/// 4 MiB a list.
const MOST_LIST_SUMS: usize = 1 << 18;
/// In a long gap all but this many items are first taken greedily; the rest usually suffice.
const FREE_ITEMS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filled {
    /// The sum of the chosen items.
    pub sum: Time,
    /// No subset within the limit has a greater sum than this.
    pub at_most: Time,
}

/// A sum, and a bit for each of a list's items that is in it.
type Sum = (Time, u64);

#[derive(Default)]
pub struct SubsetSum {
    chosen: Vec<usize>,
    /// Row `k` holds the sums that the first `k` items reach.
    rows: Vec<u64>,
    lists: [Vec<Sum>; 2],
    merged: Vec<Sum>,
}

impl SubsetSum {
    /// The positions of the items that the last call chose.
    pub fn chosen(&self) -> &[usize] {
        &self.chosen
    }

    /// Seeks the greatest sum up to `limit`, which is not negative, and stops at any from `enough` on.
    pub fn fill(&mut self, items: &[Time], enough: Time, limit: Time, meter: &mut Meter) -> Attempt<Filled> {
        meter.spend(items.len())?;
        self.chosen.clear();
        let mut sum = 0;
        for (position, &item) in items.iter().enumerate() {
            if sum < enough && sum + item <= limit {
                sum += item;
                self.chosen.push(position);
            }
        }
        if sum >= enough {
            return Ok(Filled { sum, at_most: limit });
        }
        if self.chosen.len() == items.len() {
            return Ok(Filled { sum, at_most: sum });
        }
        let leading = self.chosen.iter().zip(0..).take_while(|&(&position, index)| position == index).count();
        let fixed = leading.saturating_sub(FREE_ITEMS);
        if fixed > 0 {
            let base: Time = items[..fixed].iter().sum();
            let rest = self.search(&items[fixed..], enough - base, limit - base, meter)?;
            if base + rest.sum >= enough {
                self.chosen.iter_mut().for_each(|position| *position += fixed);
                self.chosen.extend(0..fixed);
                return Ok(Filled { sum: base + rest.sum, at_most: limit });
            }
        }
        self.search(items, enough, limit, meter)
    }

    fn search(&mut self, items: &[Time], enough: Time, limit: Time, meter: &mut Meter) -> Attempt<Filled> {
        self.chosen.clear();
        let mut unit = 0;
        for &item in items.iter().filter(|&&item| item <= limit) {
            unit = gcd(item, unit);
            if unit == 1 {
                break;
            }
        }
        if unit == 0 {
            return Ok(Filled { sum: 0, at_most: 0 });
        }
        let limit = limit - limit % unit;
        let enough = enough.min(limit);
        let words = limit / unit / 64 + 1;
        if words <= MOST_ROW_WORDS.min(2 << (items.len() / 2).min(20)) as Time {
            self.by_bitset(items, unit, enough, limit, meter)
        } else {
            self.by_lists(items, enough, limit, meter)
        }
    }

    fn by_bitset(
        &mut self,
        items: &[Time],
        unit: Time,
        enough: Time,
        limit: Time,
        meter: &mut Meter,
    ) -> Attempt<Filled> {
        let top = (limit / unit) as usize;
        let words = top / 64 + 1;
        refill(&mut self.rows, words, 0);
        self.rows[0] = 1;
        let (mut best, mut used) = (0, 0);
        while used < items.len() && best as Time * unit < enough && self.rows.len() < MOST_TABLE_WORDS {
            meter.spend(4 + words / 2)?;
            self.rows.extend_from_within(used * words..);
            let (before, row) = self.rows[used * words..].split_at_mut(words);
            if items[used] <= limit {
                or_shifted(row, before, (items[used] / unit) as usize);
                row[words - 1] &= u64::MAX >> (63 - top % 64);
                let word = row.iter().rposition(|&word| word != 0).unwrap_or(0);
                best = word * 64 + row[word].ilog2() as usize;
            }
            used += 1;
        }
        let mut left = best;
        for position in (0..used).rev() {
            if self.rows[position * words + left / 64] >> (left % 64) & 1 == 0 {
                self.chosen.push(position);
                left -= (items[position] / unit) as usize;
            }
        }
        let sum = best as Time * unit;
        Ok(Filled { sum, at_most: if used == items.len() { sum } else { limit } })
    }

    fn by_lists(&mut self, items: &[Time], enough: Time, limit: Time, meter: &mut Meter) -> Attempt<Filled> {
        self.lists.iter_mut().for_each(|list| refill(list, 1, (0, 0)));
        let (mut best, mut used) = ([(0, 0); 2], 0);
        let total = |pair: [Sum; 2]| pair[0].0 + pair[1].0;
        while used < items.len().min(128) && total(best) < enough {
            let list = &mut self.lists[used % 2];
            if 2 * list.len() > MOST_LIST_SUMS {
                break;
            }
            meter.spend(4 + 6 * list.len())?;
            merge_shifted(list, (items[used], 1 << (used / 2)), limit, &mut self.merged);
            std::mem::swap(list, &mut self.merged);
            used += 1;
            let mut partners = self.lists[1].as_slice();
            for &first in &self.lists[0] {
                while let [rest @ .., last] = partners
                    && first.0 + last.0 > limit
                {
                    partners = rest;
                }
                let pair = [first, partners[partners.len() - 1]];
                if total(pair) > total(best) {
                    best = pair;
                }
            }
        }
        self.chosen.extend((0..used).filter(|position| best[position % 2].1 >> (position / 2) & 1 == 1));
        Ok(Filled { sum: total(best), at_most: if used == items.len() { total(best) } else { limit } })
    }
}

/// `row |= source << shift`, for a shift within the row.
fn or_shifted(row: &mut [u64], source: &[u64], shift: usize) {
    let (row, bits) = (&mut row[shift / 64..], shift % 64);
    row[0] |= source[0] << bits;
    for ((word, high), low) in row[1..].iter_mut().zip(&source[1..]).zip(source) {
        *word |= high << bits | low >> 1 >> (63 - bits);
    }
}

/// The distinct sums of `list`, with and without one more item, in order and up to `limit`.
fn merge_shifted(list: &[Sum], (item, bit): Sum, limit: Time, merged: &mut Vec<Sum>) {
    merged.clear();
    let mut without = list.iter().peekable();
    for with in list.iter().map(|&(sum, bits)| (sum + item, bits | bit)).take_while(|with| with.0 <= limit) {
        while let Some(&lower) = without.next_if(|lower| lower.0 <= with.0) {
            merged.push(lower);
        }
        if merged.last().is_none_or(|last| last.0 < with.0) {
            merged.push(with);
        }
    }
    merged.extend(without);
}
