//! Each rule about gaps against a known plan, and each search against an oracle.

use rand::RngExt;

use super::Gaps;
use super::layout::{Filler, Layout, Span};
use super::patterns::{Counts, Patterns, slices, sum};
use super::prices::Prices;
use super::room::{Load, Room};
use crate::model::job::{Job, Time};
use crate::model::problem::Problem;
use crate::search::auto::exact::Exact;
use crate::search::auto::meter::Halt;
use crate::search::auto::propagate::normalise;
use crate::search::auto::technique::Technique;
use crate::search::auto::tests::switches::without;
use crate::search::auto::tests::{planted_windows, starts, with_meter};
use crate::search::auto::windows::Windows;
use crate::support::{MODES, Random, random, shuffled, subset_program};

/// A planted plan, as the fillers of each gap and the start of each post.
struct Planted {
    layout: Layout,
    contents: Vec<Vec<Filler>>,
    post_starts: Vec<Time>,
}

fn planted(random: &mut Random, case: usize) -> Planted {
    let (mut windows, plan) = planted_windows(random, MODES[case % 2], 4 + case % 30);
    let mut layout = Layout::default();
    with_meter(|meter| normalise(&mut windows, meter).and_then(|()| layout.load(&windows, meter))).unwrap();
    let starts = starts(&windows, &plan).unwrap();
    let first = if layout.may_idle { windows.start() } else { starts[plan[0] as usize] };
    let (mut contents, mut post_starts) = (vec![Vec::new()], vec![first]);
    for job in plan {
        let gap = contents.len() - 1;
        if let Some(&filler) = layout.fillers.iter().find(|filler| filler.job == job) {
            assert!((filler.first_gap..=filler.last_gap).contains(&gap), "the layout excludes case {case}");
            contents[gap].push(filler);
        } else {
            contents.push(Vec::new());
            post_starts.push(starts[job as usize]);
        }
    }
    post_starts.push(if layout.may_idle { windows.end() } else { first + windows.work() });
    Planted { layout, contents, post_starts }
}

#[test]
fn the_room_admits_a_known_plan_in_whatever_order_its_gaps_are_filled() {
    let (mut random, mut room) = (random(33), Room::default());
    for case in 0..3000 {
        let Planted { layout, mut contents, .. } = planted(&mut random, case);
        let mut filled = vec![None; layout.gap_count()];
        for gap in shuffled(&mut random, layout.gap_count()) {
            assert_eq!(room.measure(&layout, &filled, contents.iter().flatten()), Ok(()), "case {case}");
            for open in &room.open_gaps {
                let work: Time = contents[open.gap].iter().map(|filler| filler.duration).sum();
                assert!(
                    (open.least_work..=open.most_work).contains(&work),
                    "the work's range excludes case {case}"
                );
            }
            let load = Load::of(&mut std::mem::take(&mut contents[gap]));
            assert!(room.admits(&layout, gap, load), "the load's windows exclude case {case}");
            filled[gap] = Some(load);
        }
    }
}

#[test]
fn the_patterns_hold_a_known_plan_and_no_prices_exclude_it() {
    let (mut random, mut patterns, mut prices) = (random(34), Patterns::default(), Prices::default());
    let mut priced = 0;
    for case in 0..500 {
        let Planted { layout, contents, post_starts } = planted(&mut random, case);
        if !patterns.find_durations(&layout)
            || with_meter(|meter| patterns.list(&layout, &mut meter.share(3000))).is_err()
        {
            continue;
        }
        priced += 1;
        assert_eq!(with_meter(|meter| prices.search(&layout, &patterns, meter)), Ok(()), "case {case}");
        let (all, mut used) = (prices.worths(patterns.totals()), Counts::default());
        for (gap, fillers) in contents.iter().enumerate() {
            let mut counts = Counts::default();
            fillers.iter().for_each(|filler| counts[patterns.kind(filler.duration)] += 1);
            assert!(
                patterns.of(gap).iter().any(|pattern| pattern.counts == counts),
                "the patterns exclude case {case}"
            );
            used = sum(used, counts);
            let start = Span { earliest: post_starts[gap + 1], latest: post_starts[gap + 1] };
            let (slice, _) = slices(&layout, gap + 1, start).next().unwrap();
            assert!(
                prices.margin(gap + 1, slice, &all, &prices.worths(used)).is_some(),
                "the prices exclude case {case}"
            );
        }
    }
    assert!(priced > 150, "{priced} cases priced");
}

/// The same windows, with a few of the tight ones moved a little, so that about half can be met.
fn disturbed(random: &mut Random, planted: &Windows) -> (Windows, Problem) {
    let reach = 1 + planted.longest_duration() / 4;
    let mut moved = |job: u32| {
        let is_tight = planted.latest_start(job) - planted.release(job) < planted.duration(job);
        let shift = if is_tight && random.random_bool(0.6) { random.random_range(-reach..=reach) } else { 0 };
        let (release, deadline) = (planted.release(job) + shift, planted.deadline(job) + shift);
        (release.max(planted.start()), planted.duration(job), deadline.min(planted.end()))
    };
    let times: Vec<_> = planted.jobs().map(&mut moved).collect();
    let mut windows = Windows::default();
    windows.reset(planted.mode(), planted.start(), planted.end());
    windows.extend(times.iter().copied());
    windows.finish(std::iter::empty(), planted.jobs());
    let job = |&(release, duration, deadline): &(Time, Time, Time)| {
        Job::new(release - planted.start(), duration, 0).with_due(deadline - planted.start())
    };
    (windows, Problem::new(times.iter().map(job)).unwrap())
}

fn assert_agrees_with_the_subset_program(rival: Technique) {
    let (mut random, mut exact, mut gaps) = (random(35), Exact::default(), Gaps::default());
    let (mut met, mut refuted) = (0, 0);
    for case in 0..1500 {
        let (planted, _) = planted_windows(&mut random, MODES[case % 2], 4 + case % 9);
        let (mut windows, problem) = disturbed(&mut random, &planted);
        if with_meter(|meter| normalise(&mut windows, meter)).is_err() {
            continue;
        }
        let mut order = Vec::new();
        let decide = || {
            with_meter(|meter| gaps.decide(&mut windows, &mut exact, &mut order, &mut meter.share(300_000)))
        };
        match without(&[rival], decide) {
            Ok(()) => {
                met += 1;
                assert!(starts(&windows, &order).is_some(), "case {case}");
            }
            Err(Halt::Refuted) => {
                refuted += 1;
                assert!(!subset_program(&problem, windows.mode(), 0), "case {case}: {problem:?}");
            }
            Err(_) => {}
        }
    }
    assert!(met > 200 && refuted > 100, "{met} met and {refuted} refuted");
}

#[test]
fn counting_agrees_with_the_subset_program() {
    assert_agrees_with_the_subset_program(Technique::Packing);
}

#[test]
fn packing_agrees_with_the_subset_program() {
    assert_agrees_with_the_subset_program(Technique::Counting);
}
