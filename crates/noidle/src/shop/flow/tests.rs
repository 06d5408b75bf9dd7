//! The flow shop's parts against plain timetables and brute force.

use std::ops::ControlFlow;

use rand::RngExt;

use super::exact::Exact;
use super::greedy::Candidate;
use super::i_blocks::IBlocks;
use super::insertion::Insertion;
use super::johnson::johnson_bound;
use super::pair_kernel::{PairKernel, Pricing};
use super::segments::Segments;
use super::*;
use crate::Mode;
use crate::shop::bound_shop;
use crate::support::{Random, for_each_order, random, shuffled};

fn random_shop(random: &mut Random, jobs: usize, machines: usize, longest: Time, no_idle: f64) -> Shop {
    let times: Vec<Vec<Time>> =
        (0..jobs).map(|_| (0..machines).map(|_| random.random_range(0..=longest)).collect()).collect();
    Shop::flow(times).unwrap().with_no_idle((0..machines).filter(|_| random.random_bool(no_idle))).unwrap()
}

fn small_shop(random: &mut Random) -> Shop {
    let (jobs, machines) = (random.random_range(1..=6), random.random_range(1..=6));
    let (longest, no_idle) =
        ([2, 9, 99][random.random_range(0..3)], [0.0, 0.5, 0.5, 1.0][random.random_range(0..4)]);
    random_shop(random, jobs, machines, longest, no_idle)
}

fn makespan(shop: &Shop, order: &[usize]) -> Time {
    Timetable::new(shop, order.to_vec()).unwrap().makespan()
}

fn narrow(order: &[usize]) -> Vec<u32> {
    order.iter().map(|&job| job as u32).collect()
}

#[test]
fn a_timetable_obeys_the_routes_and_the_modes_and_cannot_start_sooner() {
    let mut random = random(21);
    for _ in 0..500 {
        let shop = small_shop(&mut random);
        let timetable = Timetable::new(&shop, shuffled(&mut random, shop.job_count())).unwrap();
        for (machine, &mode) in shop.modes().iter().enumerate() {
            let times = timetable.machine(machine);
            let arrival =
                |position: usize| if machine == 0 { 0 } else { timetable.machine(machine - 1)[position].1 };
            for (position, &(start, end)) in times.iter().enumerate() {
                let free = position.checked_sub(1).map(|before| times[before].1);
                assert_eq!(end - start, shop.flow_time(timetable.order()[position], machine));
                match mode {
                    Mode::AllowIdle => assert_eq!(start, arrival(position).max(free.unwrap_or(0))),
                    Mode::NoIdle => {
                        assert!(start >= arrival(position) && free.is_none_or(|free| free == start))
                    }
                }
            }
            assert!((0..times.len()).any(|position| times[position].0 == arrival(position)));
        }
    }
}

fn moved(order: &[usize], from: usize, to: usize) -> Vec<usize> {
    let mut moved = order.to_vec();
    moved.remove(from);
    moved.insert(to, order[from]);
    moved
}

fn swapped(order: &[usize], from: usize, to: usize) -> Vec<usize> {
    let mut swapped = order.to_vec();
    swapped.swap(from, to);
    swapped
}

#[test]
fn both_kernels_price_every_move_as_the_timetable_does_at_any_magnitude() {
    let mut random = random(22);
    for case in 0..400 {
        let (jobs, machines) = (random.random_range(1..=12), random.random_range(1..=60));
        let about_fills = |most: Time| 4 * most / ((jobs + 6) * machines.max(4)) as Time;
        let longest =
            [9, about_fills(1 << 16), about_fills(1 << 17), about_fills(1 << 32), about_fills(1 << 33)]
                [case % 5];
        let shop = random_shop(&mut random, jobs, machines, longest, [1.0, 1.0, 0.6][case % 3]);
        let (segments, order, from) =
            (Segments::new(&shop), shuffled(&mut random, jobs), random.random_range(0..jobs));
        let costs = |change: fn(&[usize], usize, usize) -> Vec<usize>| -> Vec<Time> {
            (0..jobs).map(|to| makespan(&shop, &change(&order, from, to)) - segments.constant).collect()
        };
        let (moves, swaps) = (costs(moved), costs(swapped));
        for kernel in [PairKernel::new(&segments), PairKernel::portable(&segments)] {
            let (mut insertion, others) = (Insertion::new(&segments, kernel), &moved(&order, from, 0)[1..]);
            assert_eq!(insertion.costs(&narrow(others), order[from] as u32), moves, "case {case}");
            if segments.chains.is_empty() {
                let mut priced = |pricing| {
                    let mut costs = vec![0; jobs];
                    costs[from] = moves[from];
                    insertion.pairs.price(&pricing, &narrow(&order), &mut costs);
                    costs
                };
                priced(Pricing::Profile);
                assert_eq!(priced(Pricing::Move(from, 0..jobs)), moves, "case {case}");
                assert_eq!(priced(Pricing::Swap(from))[from..], swaps[from..], "case {case}");
            }
        }
    }
}

#[test]
fn i_blocks_skip_only_moves_that_would_not_help() {
    let (mut random, mut i_blocks, mut skipped) = (random(23), IBlocks::default(), 0);
    for case in 0..600 {
        let shop = random_shop(&mut random, 9, 2 + case % 11, [3, 99][case % 2], 1.0);
        let (segments, order) = (Segments::new(&shop), shuffled(&mut random, 9));
        let mut kernel =
            if case % 3 == 0 { PairKernel::portable(&segments) } else { PairKernel::new(&segments) };
        kernel.price(&Pricing::Profile, &narrow(&order), &mut []);
        i_blocks.update(&segments, &kernel);
        for from in 0..9 {
            let targets = i_blocks.targets(&segments, from, order[from] as u32);
            let moves = (0..9).filter(|to| !targets.contains(to)).map(|to| moved(&order, from, to));
            let swaps = (from..9).filter(|_| !i_blocks.reach(from)).map(|to| swapped(&order, from, to));
            for other in moves.chain(swaps) {
                skipped += 1;
                assert!(makespan(&shop, &other) >= makespan(&shop, &order), "case {case}");
            }
        }
    }
    assert!(skipped > 5000, "{skipped} moves skipped");
}

#[test]
fn mixed_shops_agree_with_brute_force_and_every_bound_is_below_it() {
    let mut random = random(24);
    for _ in 0..1200 {
        let shop = small_shop(&mut random);
        let (segments, mut optimum) = (Segments::new(&shop), Time::MAX);
        for_each_order(shop.job_count(), |order| optimum = optimum.min(makespan(&shop, order)));

        let outcome = solve_flow_shop(&shop, &FlowOptions::new(), |_| ControlFlow::Continue(())).unwrap();
        assert_eq!(
            (outcome.status, outcome.timetable.makespan(), outcome.lower_bound),
            (Status::Optimal, optimum, optimum)
        );
        assert!(johnson_bound(&shop, &segments, || false) <= optimum, "{shop:?}");
        assert!(
            bound_shop(&shop, &Limits::new(), |_| ControlFlow::Continue(())).unwrap().lower_bound <= optimum
        );

        // The exact search alone, with no order to start from, paused after every node.
        let (mut exact, mut best) =
            (Exact::new(&segments), Candidate { order: Vec::new(), cost: Time::MAX / 4 });
        while exact.lower_bound(&best) < Some(best.cost) {
            exact.resume(&mut best, 1, &mut Monitor::new(&Limits::new(), None)).unwrap();
            assert!(exact.lower_bound(&best) <= Some(optimum - segments.constant), "{shop:?}");
        }
        assert!(
            checked_timetable(&shop, &segments, &best, optimum)
                .is_ok_and(|found| found.makespan() == optimum)
        );
    }
}

#[test]
fn a_run_repeats_exactly_for_a_seed_a_thread_count_and_an_iteration_limit() {
    let shop = random_shop(&mut random(25), 45, 25, 99, 0.9);
    let run = |seed, threads| {
        let options = FlowOptions::new().seed(seed).threads(threads).limits(Limits::new().nodes(40));
        let outcome = solve_flow_shop(&shop, &options, |_| ControlFlow::Continue(())).unwrap();
        assert_eq!((outcome.status, outcome.stop), (Status::Feasible, Stop::NodeLimit));
        (outcome.timetable, outcome.iterations)
    };
    assert_eq!(run(1, 3), run(1, 3));
    assert_eq!(run(1, 1), run(1, 1));
    assert_ne!(run(1, 1), run(2, 1));
}
