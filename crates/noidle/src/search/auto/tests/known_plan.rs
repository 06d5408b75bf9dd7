//! Given a plan, the engine stops at the first deduction that excludes it, and names the rule.
//!
//! A step is at fault if the plan fitted its windows before and does not afterwards. That test needs no
//! knowledge of the target, the direction of time or the branch, so it holds for any windows.

use std::cell::{Cell, RefCell};

use rand::RngExt;

use super::switches::{GAP_SEARCHES, without};
use super::{planted_windows, starts, with_meter};
use crate::generate::family::Family;
use crate::model::job::Job;
use crate::model::problem::Problem;
use crate::search::auto::exact::Exact;
use crate::search::auto::gaps::Gaps;
use crate::search::auto::meter::{Attempt, Halt, guess};
use crate::search::auto::propagate::normalise;
use crate::search::auto::root::Root;
use crate::search::auto::technique::Technique;
use crate::search::auto::threads::Threads;
use crate::search::auto::windows::Windows;
use crate::search::limits::Limits;
use crate::search::options::Options;
use crate::search::solver::solve;
use crate::support::{MODES, offset_seed, random};

thread_local! {
    /// The plan forwards and backwards, or nothing.
    static ORDERS: RefCell<Vec<Vec<u32>>> = const { RefCell::new(Vec::new()) };
    static STEPS_WATCHED: Cell<u64> = const { Cell::new(0) };
}

fn knowing<T>(plan: &[u32], action: impl FnOnce() -> T) -> T {
    ORDERS.set(vec![plan.to_vec(), plan.iter().rev().copied().collect()]);
    let result = action();
    ORDERS.take();
    result
}

fn fitting_order(windows: &Windows) -> Option<Vec<u32>> {
    let fits = |order: &&Vec<u32>| order.len() == windows.len() && starts(windows, order).is_some();
    let order = ORDERS.with_borrow(|orders| orders.iter().find(fits).cloned());
    STEPS_WATCHED.set(STEPS_WATCHED.get() + u64::from(order.is_some()));
    order
}

impl Technique {
    pub fn deduce<T>(
        self,
        windows: &mut Windows,
        step: impl FnOnce(&mut Windows) -> Attempt<T>,
    ) -> Attempt<T> {
        let (order, attempt) = (fitting_order(windows), step(windows));
        let is_kept =
            |order: Vec<u32>| !matches!(attempt, Err(Halt::Refuted)) && starts(windows, &order).is_some();
        assert!(order.is_none_or(is_kept), "{self:?} excludes the known plan");
        attempt
    }

    pub fn tighten(self, windows: &mut Windows, step: impl FnOnce(&mut Windows)) {
        let order = fitting_order(windows);
        step(windows);
        assert!(
            order.is_none_or(|order| starts(windows, &order).is_some()),
            "{self:?} excludes the known plan"
        );
    }

    pub fn divides<Child: Copy>(
        self,
        windows: &mut Windows,
        children: [Child; 2],
        enter: fn(Child, &mut Windows),
    ) {
        let (Some(order), parent) = (fitting_order(windows), windows.checkpoint()) else { return };
        let is_kept = children.into_iter().any(|child| {
            enter(child, windows);
            let fits = starts(windows, &order).is_some();
            windows.undo(parent);
            fits
        });
        assert!(is_kept, "{self:?} excludes the known plan");
    }

    pub fn rules_out(self, succeeds: impl Fn(&[u32]) -> bool) {
        let is_wrong = ORDERS.with_borrow(|orders| orders.iter().any(|order| succeeds(order)));
        assert!(!is_wrong, "{self:?} excludes the known plan");
    }
}

#[test]
#[should_panic(expected = "Grid excludes the known plan")]
fn a_false_deduction_is_named() {
    let (mut windows, plan) = planted_windows(&mut random(30), MODES[0], 9);
    let second_starts = |windows: &mut Windows| windows.raise_start(windows.deadline(plan[0]) + 1);
    knowing(&plan, || Technique::Grid.tighten(&mut windows, second_starts));
}

#[test]
fn no_search_alone_excludes_a_planted_plan_too_long_for_brute_force() {
    use Technique::{Branching, Counting, Filling, Packing};
    let (mut random, mut exact, mut gaps) = (random(31), Exact::default(), Gaps::default());
    for case in 0..600 {
        let (search, count) =
            ([Branching, Filling, Counting, Packing][case % 4], random.random_range(8..=40));
        let (mut windows, plan) = planted_windows(&mut random, MODES[case / 4 % 2], count);
        let (rival, mut order) = ([Filling, Branching, Packing, Counting][case % 4], Vec::new());
        let decide = || {
            with_meter(|meter| {
                let meter = &mut meter.share(200_000);
                normalise(&mut windows, meter)?;
                match search {
                    Counting | Packing => gaps.decide(&mut windows, &mut exact, &mut order, meter),
                    _ => exact.decide(&mut windows, meter).map(|found| found.clone_into(&mut order)),
                }
            })
        };
        let attempt = knowing(&plan, || without(&[rival], decide));
        assert_ne!(attempt, Err(Halt::Refuted), "case {case}");
        assert!(guess(attempt) == Ok(None) || starts(&windows, &order).is_some(), "case {case}");
    }
    assert!(STEPS_WATCHED.get() > 5000, "{} steps watched", STEPS_WATCHED.get());
}

/// The plan comes from the mirrored problem and from fewer techniques, so the engine does not merely retrace its own steps.
#[test]
fn the_engine_never_excludes_an_optimal_plan_of_any_family() {
    let mut root = Root::default();
    for (family, mode) in Family::ALL.iter().flat_map(|family| MODES.map(|mode| (family, mode))) {
        let generated = family.generate(36, offset_seed(32)).unwrap();
        let [problem, mirrored] = [false, true].map(|is_mirrored| {
            let times = |job: Job| match is_mirrored {
                false => (job.release, job.duration, job.delivery),
                true => (job.delivery, job.duration, job.release),
            };
            Problem::new(generated.jobs().map(times)).unwrap()
        });
        let options = Options::new().mode(mode).limits(Limits::new().nodes(20_000));
        let known = without(&GAP_SEARCHES, || solve(&mirrored, &options)).unwrap();
        root.load(&problem, mode, Threads::One);
        let mut plan: Vec<u32> =
            known.schedule().unwrap().order().map(|index| root.number_of(index)).collect();
        plan.reverse();
        let outcome = knowing(&plan, || without(&[Technique::Plunge], || solve(&problem, &options))).unwrap();
        assert!(outcome.lower_bound() <= known.objective(), "{family:?} {mode:?}");
    }
    assert!(Technique::Packing.times_fired() > 0);
    assert!(STEPS_WATCHED.get() > 500, "{} steps watched", STEPS_WATCHED.get());
}
