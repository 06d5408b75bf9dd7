//! Each complete search alone decides small windows as brute force does.

use super::switches::without;
use super::{feasible_orders, small_windows, starts, with_meter};
use crate::search::auto::exact::Exact;
use crate::search::auto::meter::Halt;
use crate::search::auto::technique::Technique::{self, *};
use crate::support::{MODES, random};

/// Propagation alone settles most windows this small, so it is switched off as well.
fn assert_decides_exactly(off: &[Technique], must_fire: &[Technique]) {
    let (mut random, mut exact) = (random(12), Exact::default());
    let off = [off, &[EdgeFinding, GapSums, Grid]].concat();
    for case in 0..1500 {
        for mode in MODES {
            let mut windows = small_windows(&mut random, mode);
            let soonest = feasible_orders(&windows).iter().map(|order| windows.end_of(order)).min();
            let (given, mut floor) = (windows.checkpoint(), -1000);
            let found = without(&off, || {
                with_meter(|meter| exact.finish_soonest(&mut windows, &mut floor, meter).map(<[u32]>::to_vec))
            });
            windows.undo(given);
            assert_eq!(found.clone().map(|_| floor), soonest.ok_or(Halt::Refuted), "case {case} {mode:?}");
            assert!(
                found.iter().all(|order| starts(&windows, order).is_some() && windows.end_of(order) == floor)
            );
        }
    }
    for technique in must_fire {
        assert!(technique.times_fired() > 30, "{technique:?} fired {} times", technique.times_fired());
    }
}

#[test]
fn branching_alone_is_exact() {
    assert_decides_exactly(&[Filling], &[Branching]);
}

#[test]
fn filling_is_exact_with_each_of_its_rules_alone() {
    let rules = [FillSums, Sleeping, Twins, FailureTable];
    for rule in rules {
        let off: Vec<_> = rules.into_iter().filter(|&other| other != rule).chain([Branching]).collect();
        assert_decides_exactly(&off, &[Filling, rule]);
    }
}

#[test]
fn filling_is_exact_with_all_its_rules() {
    assert_decides_exactly(&[Branching], &[Filling, FillSums, Sleeping]);
}
