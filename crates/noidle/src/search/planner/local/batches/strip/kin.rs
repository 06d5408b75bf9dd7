//! Finds the batches of a [`Strip`], of one family or of one *group*.
//!
//! Families fall into groups if there are short changeovers within each and only long ones between, as with
//! the shades of a colour. The long ones then matter most, and no move of one family's jobs can save one.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Strip;
use crate::search::planner::machine::Setting;

const LONGEST_BATCH: usize = 64;
/// With more families, comparing each two would take too long.
const MOST_FAMILIES_GROUPED: usize = 256;
/// There are no groups if one would have more than this share of the families, or if there would be more groups
/// than that share.
const MOST_SHARES: (f32, f32) = (0.8, 0.7);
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
    pub fn find_groups(&mut self, family_count: usize) -> usize {
        if family_count > MOST_FAMILIES_GROUPED {
            return 0;
        }
        let settings = (1..=self.movable).map(|position| self.setting(position));
        let families: BTreeMap<_, _> = settings.map(|setting| (setting.family, setting)).collect();
        let mut unsorted: Vec<_> = families.into_values().collect();
        let (count, mut groups) = (unsorted.len(), Vec::new());
        while let Some(first) = unsorted.pop() {
            let (mut members, mut heard) = (vec![first], 0);
            while let Some(&member) = members.get(heard) {
                let time = |other| self.changeover(member, other).min(self.changeover(other, member));
                members.extend(unsorted.extract_if(.., |other| time(*other) < self.typical.changeover));
                heard += 1;
            }
            groups.push(members);
        }
        let is_within = |part: usize, share: f32| part as f32 <= share * count as f32;
        if groups.iter().all(|group| is_within(group.len(), MOST_SHARES.0))
            && is_within(groups.len(), MOST_SHARES.1)
        {
            self.groups = vec![NO_GROUP; family_count];
            for (group, number) in groups.iter().zip(0..) {
                group.iter().for_each(|member| self.groups[member.family as usize] = number);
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
        let is_kin = |&&tag: &&u8| tag == tags[position];
        let before = tags[1..position].iter().rev().take(LONGEST_BATCH).take_while(is_kin).count();
        let after = tags[position..=self.movable].iter().take(LONGEST_BATCH).take_while(is_kin).count();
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
