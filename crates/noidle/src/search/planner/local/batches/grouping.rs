//! Sorts families into *groups*, with short changeovers within each and only long ones between.

/// There are no groups if one would have more than this share of the families.
const MOST_SHARE: f32 = 0.8;

/// By family: its group, counted in the order of their first families. A pair joins its two, whichever comes
/// first. `None` if the pairs join most of the families.
pub(super) fn group_numbers(count: usize, pairs: impl Iterator<Item = (usize, usize)>) -> Option<Vec<usize>> {
    let mut leaders: Vec<_> = (0..count).collect();
    for (from, to) in pairs {
        let (one, other) = (leaders[from], leaders[to]);
        if one != other {
            let merged = leaders.iter_mut().filter(|leader| **leader == one.max(other));
            merged.for_each(|leader| *leader = one.min(other));
        }
    }
    let firsts: Vec<_> = (0..count).filter(|&family| leaders[family] == family).collect();
    let size = |first: &usize| leaders.iter().filter(|&leader| leader == first).count();
    let are_groups = firsts.iter().map(size).max()? as f32 / count as f32 <= MOST_SHARE;
    are_groups.then(|| leaders.iter().map(|leader| firsts.partition_point(|first| first < leader)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_join_families_through_others_unless_that_joins_most() {
        assert_eq!(group_numbers(5, [(4, 2), (3, 1), (0, 4)].into_iter()), Some(vec![0, 1, 0, 1, 0]));
        assert_eq!(group_numbers(6, (1..5).map(|family| (family, family + 1))), None);
    }
}
