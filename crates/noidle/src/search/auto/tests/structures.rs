//! The data structures against their plain definitions.

use std::collections::BTreeSet;

use rand::RngExt;

use super::with_meter;
use crate::model::job::Time;
use crate::search::auto::structures::key_sort::KeySort;
use crate::search::auto::structures::rank_queue::RankQueue;
use crate::search::auto::structures::subset_list::{Coverage, ListingLimits, SubsetList};
use crate::search::auto::structures::subset_sum::SubsetSum;
use crate::support::random;

#[test]
fn subset_sum_finds_the_greatest_sum_at_every_scale() {
    let (mut random, mut sums) = (random(13), SubsetSum::default());
    for _ in 0..3000 {
        let (unit, most): (Time, Time) =
            [(1, 9), (15, 16), (1, 700), (1, 1 << 40)][random.random_range(0..4)];
        let count = random.random_range(0..if most > 1000 { 11 } else { 17 });
        let items: Vec<Time> = (0..count).map(|_| unit * random.random_range(0..=most)).collect();
        let limit = random.random_range(0..=items.iter().sum::<Time>() + 2);
        let enough = limit - random.random_range(0..3);
        let mut reachable = BTreeSet::from([0]);
        for item in &items {
            reachable.extend(reachable.clone().iter().map(|sum| sum + item));
        }
        let greatest = *reachable.range(..=limit).next_back().unwrap();

        let filled = with_meter(|meter| sums.fill(&items, enough, limit, meter)).unwrap();
        let chosen: BTreeSet<usize> = sums.chosen().iter().copied().collect();
        assert_eq!(chosen.iter().map(|&position| items[position]).sum::<Time>(), filled.sum);
        assert!(filled.sum <= greatest && greatest <= filled.at_most);
        assert!(filled.sum >= enough || filled.sum == filled.at_most, "{items:?} {enough} {limit}");
    }
}

#[test]
fn subset_sum_claims_nothing_when_its_memory_runs_out() {
    let mut random = random(14);
    let items: Vec<Time> = (0..80).map(|_| random.random_range(1 << 49..1 << 50)).collect();
    let reachable = items[50..].iter().sum();
    let filled = with_meter(|meter| SubsetSum::default().fill(&items, reachable, reachable, meter)).unwrap();
    assert!(filled.sum < reachable && filled.at_most == reachable);
}

#[test]
fn a_subset_list_holds_only_subsets_in_the_range_and_all_of_them_if_it_says_so() {
    let (mut random, mut list, mut partial) = (random(19), SubsetList::default(), 0);
    for _ in 0..2000 {
        let most: Time = [3, 40, 1 << 40][random.random_range(0..3)];
        let items: Vec<Time> =
            (0..random.random_range(0..11)).map(|_| random.random_range(0..=most)).collect();
        let limit = random.random_range(0..=items.iter().sum::<Time>());
        let sums = limit - random.random_range(-1..=most / 2)..=limit;
        let sum =
            |set: &usize| (0..items.len()).filter(|item| set >> item & 1 == 1).map(|item| items[item]).sum();
        let expected: BTreeSet<usize> =
            (0..1 << items.len()).filter(|set| sums.contains(&sum(set))).collect();

        let limits =
            ListingLimits { enough: random.random_range(1..40), most_sums: random.random_range(8..100) };
        let coverage =
            with_meter(|meter| list.list(items.iter().copied(), sums.clone(), limits, meter)).unwrap();
        let listed: BTreeSet<usize> =
            list.subsets().map(|subset| subset.map(|item| 1 << item).sum()).collect();
        assert!(listed.is_subset(&expected) && listed.len() == list.subsets().count());
        assert!(coverage == Coverage::Partial || listed == expected, "{items:?} {sums:?}");
        partial += usize::from(coverage == Coverage::Partial);
    }
    assert!((100..1900).contains(&partial), "{partial} partial listings");
}

#[test]
fn the_rank_queue_acts_as_an_ordered_set() {
    let (mut random, mut queue) = (random(15), RankQueue::default());
    for size in [1, 64, 65, 4097, 300_000] {
        queue.reset(size);
        let mut set = BTreeSet::new();
        for _ in 0..2000 {
            if random.random_bool(0.55) {
                let rank = random.random_range(0..size);
                set.insert(rank);
                queue.insert(rank);
            } else if let Some(rank) = set.pop_last() {
                queue.remove(rank);
            }
            assert_eq!(queue.highest(), set.last().copied());
        }
    }
}

#[test]
fn the_key_sort_is_stable_for_narrow_and_wide_keys() {
    let (mut random, mut sort) = (random(16), KeySort::default());
    for scale in [1, 1 << 55] {
        let keys: Vec<Time> = (0..1000).map(|_| scale * random.random_range(-20..20)).collect();
        let mut expected: Vec<u32> = (0..1000).collect();
        expected.sort_by_key(|&position| keys[position as usize]);
        assert_eq!(sort.sort(keys.iter().copied()), expected);
    }
}
