//! No propagation rule removes a schedule, and no core refutes windows that can be met.

use rand::RngExt;

use super::switches::without;
use super::{feasible_orders, small_windows, starts, with_meter};
use crate::model::job::Time;
use crate::search::auto::cores::Cores;
use crate::search::auto::exact::Exact;
use crate::search::auto::meter::{Attempt, Halt, Meter};
use crate::search::auto::propagate::{Propagator, normalise};
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::Windows;
use crate::support::{MODES, Random, random};

const RULES: [Technique; 3] = [Technique::EdgeFinding, Technique::GapSums, Technique::Grid];

/// The earliest and the latest schedule of each order; every other lies between them.
fn extreme_schedules(windows: &mut Windows, orders: &[Vec<u32>]) -> Vec<[Option<Vec<Time>>; 2]> {
    let extremes = |order: &Vec<u32>| {
        let reversed: Vec<u32> = order.iter().rev().copied().collect();
        [starts(windows, order), windows.mirrored(|mirror| starts(mirror, &reversed))]
    };
    orders.iter().map(extremes).collect()
}

fn assert_keeps_every_schedule(mut rule: impl FnMut(&mut Windows, &mut Random, &mut Meter) -> Attempt) {
    let mut random = random(11);
    for case in 0..2500 {
        for mode in MODES {
            let mut windows = small_windows(&mut random, mode);
            let orders = feasible_orders(&windows);
            let before = extreme_schedules(&mut windows, &orders);
            match with_meter(|meter| {
                normalise(&mut windows, meter).and_then(|()| rule(&mut windows, &mut random, meter))
            }) {
                Ok(()) => {
                    assert_eq!(extreme_schedules(&mut windows, &orders), before, "case {case} {mode:?}")
                }
                Err(halt) => assert_eq!((halt, orders.len()), (Halt::Refuted, 0), "case {case} {mode:?}"),
            }
        }
    }
}

fn assert_rule_is_sound(rule: Technique) {
    let others: Vec<_> = RULES.into_iter().filter(|&other| other != rule).collect();
    let mut propagator = Propagator::default();
    without(&others, || {
        assert_keeps_every_schedule(|windows, _, meter| propagator.narrow_with_sums(windows, meter))
    });
    assert!(rule.times_fired() > 100, "{rule:?} fired {} times", rule.times_fired());
}

#[test]
fn the_lift_and_the_precedence_rule_keep_every_schedule() {
    assert_keeps_every_schedule(|_, _, _| Ok(()));
}

#[test]
fn edge_finding_keeps_every_schedule() {
    assert_rule_is_sound(Technique::EdgeFinding);
}

#[test]
fn gap_sums_keep_every_schedule() {
    assert_rule_is_sound(Technique::GapSums);
}

#[test]
fn the_grid_keeps_every_schedule() {
    assert_rule_is_sound(Technique::Grid);
}

#[test]
fn all_rules_together_keep_every_schedule() {
    let mut propagator = Propagator::default();
    assert_keeps_every_schedule(|windows, _, meter| propagator.narrow_with_sums(windows, meter));
}

#[test]
fn a_subset_core_refutes_only_what_cannot_be_met() {
    let (mut cores, mut exact) = (Cores::default(), Exact::default());
    assert_keeps_every_schedule(|windows, random, meter| {
        let mut jobs: Vec<u32> = windows.by_release().to_vec();
        jobs.remove(random.random_range(0..jobs.len()));
        cores.test_subset(windows, &jobs, &mut exact, meter)
    });
    assert!(Technique::SubsetCore.times_fired() > 100);
}

#[test]
fn an_interval_core_proves_only_offsets_that_every_schedule_has() {
    let (mut cores, mut exact, mut proved_offsets) = (Cores::default(), Exact::default(), 0);
    assert_keeps_every_schedule(|windows, random, meter| {
        for job in windows.jobs() {
            let from = windows.release(job) + random.random_range(-3..=3);
            let interval = (from, from + random.random_range(1..=20));
            match cores.test_interval(windows, interval, windows.start(), &mut exact, meter) {
                Ok(Some(offset)) => {
                    proved_offsets += 1;
                    for order in feasible_orders(windows) {
                        assert!(offset_at(windows, &order, interval.1) >= offset);
                    }
                }
                Err(Halt::Refuted) => return Err(Halt::Refuted),
                _ => {}
            }
        }
        Ok(())
    });
    assert!(
        Technique::IntervalCore.times_fired() > 100 && proved_offsets > 10,
        "{proved_offsets} proved offsets"
    );
}

/// The time less the work done by then, or the offset of the first job if that is later.
fn offset_at(windows: &Windows, order: &[u32], time: Time) -> Time {
    let starts = starts(windows, order).unwrap();
    let done = windows.jobs().map(|job| (time - starts[job as usize]).clamp(0, windows.duration(job)));
    (time - done.sum::<Time>()).max(starts[order[0] as usize])
}
