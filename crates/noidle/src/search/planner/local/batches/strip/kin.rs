//! Finds the batches of a [`Strip`], of one family or of one [group](super::super::grouping).
//!
//! Where there are groups, such as the shades of a colour, the long changeovers between them matter most, and no
//! move of one family's jobs can save one.

use std::ops::Range;

use super::Strip;
use crate::search::planner::local::batches::grouping::group_numbers;
use crate::search::planner::machine::{Machine, Setting};

const LONGEST_BATCH: usize = 64;
/// With more families, comparing each two would take too long.
const MOST_FAMILIES_GROUPED: usize = 256;
/// There are no groups if there would be more than so many for each family.
const MOST_GROUPS: f32 = 0.7;
/// That of a family with no movable job.
const NO_GROUP: u8 = u8::MAX;

/// What the jobs of a batch have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search::planner::local::batches) enum Kinship {
    Family,
    Group,
}

impl Strip {
    /// Sorts the families into groups, if they fall into any. A changeover either way that is shorter than the
    /// typical one joins two. Returns the work done.
    pub fn find_groups(&mut self, machine: &Machine) -> usize {
        if !machine.has_changeovers || machine.family_count > MOST_FAMILIES_GROUPED {
            return 0;
        }
        let examples = machine.one_of_each_family((1..=self.movable).map(|position| self.setting(position)));
        let count = examples.len();
        let pairs = (0..count).flat_map(|from| (0..count).map(move |to| (from, to)));
        let near = pairs
            .filter(|&(from, to)| self.changeover(examples[from], examples[to]) < self.typical.changeover);
        let are_few = |numbers: &Vec<usize>| {
            numbers.iter().all(|&number| (number + 1) as f32 <= MOST_GROUPS * count as f32)
        };
        if let Some(numbers) = group_numbers(count, near).filter(are_few) {
            self.groups = vec![NO_GROUP; machine.family_count];
            for (example, number) in examples.iter().zip(numbers) {
                self.groups[example.family as usize] = number as u8;
            }
            let tags = (0..self.index.len()).map(|at| self.kind(Kinship::Group, self.setting(at)) as u8);
            self.tags[Kinship::Group as usize] = tags.collect();
        }
        10 * self.movable + 2 * count * count
    }

    pub fn has_groups(&self) -> bool {
        !self.groups.is_empty()
    }

    /// The number of a setting's family or, if there are any, of its group.
    #[inline(always)]
    pub fn kind(&self, kinship: Kinship, setting: Setting) -> u32 {
        match kinship {
            Kinship::Family => setting.family,
            Kinship::Group => self.groups.get(setting.family as usize).copied().unwrap_or(NO_GROUP).into(),
        }
    }

    /// Whether neither of its neighbours is of its family.
    #[inline]
    pub fn is_alone(&self, position: usize) -> bool {
        let tags = &self.tags[Kinship::Family as usize];
        tags[position - 1] != tags[position] && tags[position + 1] != tags[position]
    }

    /// The movable positions around this one that hold its kin.
    #[inline]
    pub fn batch(&self, kinship: Kinship, position: usize) -> Range<usize> {
        let tags = &self.tags[kinship as usize];
        let (earlier, later) = (&tags[1..position], &tags[position..=self.movable]);
        let is_kin = |&&tag: &&u8| tag == tags[position];
        // The processor cannot foresee where a loop ends, so sixteen tags are first compared at once.
        let strangers =
            |&row: &[u8; 16]| u128::from_le_bytes(row) ^ u128::from_le_bytes([tags[position]; 16]);
        let before = match earlier.last_chunk().map(strangers) {
            Some(bits @ 1..) => bits.leading_zeros() as usize / 8,
            _ => earlier.iter().rev().take(LONGEST_BATCH).take_while(is_kin).count(),
        };
        let after = match later.first_chunk().map(strangers) {
            Some(bits @ 1..) => bits.trailing_zeros() as usize / 8,
            _ => later.iter().take(LONGEST_BATCH).take_while(is_kin).count(),
        };
        position - before..position + after
    }

    /// Those of these positions that hold this setting's family. A strip with groups has no two families of one tag.
    #[inline]
    pub fn tagged_like(&self, setting: Setting, positions: Range<usize>) -> impl Iterator<Item = usize> {
        let tags = &self.tags[Kinship::Family as usize][positions.clone()];
        memchr::memchr_iter(setting.family as u8, tags).map(move |offset| positions.start + offset)
    }

    /// The first movable position at or after `from` that holds kin of this setting.
    #[inline]
    pub fn kin_from(&self, kinship: Kinship, from: usize, setting: Setting) -> Option<usize> {
        let kind = self.kind(kinship, setting);
        let found = memchr::memchr_iter(kind as u8, self.tags[kinship as usize].get(from..=self.movable)?);
        found.map(|offset| from + offset).find(|&position| self.kind(kinship, self.setting(position)) == kind)
    }

    /// The last position before `before` that holds kin of this setting.
    #[inline]
    pub fn kin_before(&self, kinship: Kinship, before: usize, setting: Setting) -> Option<usize> {
        let kind = self.kind(kinship, setting);
        let found = memchr::memrchr_iter(kind as u8, self.tags[kinship as usize].get(1..before)?);
        found.map(|offset| 1 + offset).find(|&position| self.kind(kinship, self.setting(position)) == kind)
    }
}
