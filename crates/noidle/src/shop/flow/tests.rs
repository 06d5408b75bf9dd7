//! The flow shop's parts against plain timetables and brute force.

use std::ops::ControlFlow;

use rand::RngExt;

use super::candidate::Candidate;
use super::exact::chain_bounds::ChainBounds;
use super::exact::dominance::Dominance;
use super::exact::end::End;
use super::exact::pair_bounds::PairBounds;
use super::exact::prover::Prover;
use super::i_blocks::IBlocks;
use super::insertion::Insertion;
use super::johnson::johnson_bound;
use super::pair_kernel::{PairKernel, Pricing};
use super::segments::Segments;
use super::*;
use crate::model::problem::Mode;
use crate::shop::bound::bound_shop;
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
    }
}

/// Few jobs, on enough machines and at large enough times for several vectors of every kind of lane.
fn shop_for_any_lanes(random: &mut Random, jobs: usize, no_idle: f64) -> Shop {
    let (machines, longest) =
        (random.random_range(2..=20), [2, 9, 99, 1 << 20, 1 << 40][random.random_range(0..5)]);
    random_shop(random, jobs, machines, longest, no_idle)
}

/// The least makespan, and an order that has it, with the jobs of `open` in any order between the others.
fn best_completion(shop: &Shop, front: &[usize], open: &[usize], back: &[usize]) -> (Time, Vec<usize>) {
    let mut best = (Time::MAX, Vec::new());
    for_each_order(open.len(), |places| {
        let order = [front, &places.iter().map(|&place| open[place]).collect::<Vec<_>>(), back].concat();
        best = std::mem::take(&mut best).min((makespan(shop, &order), order));
    });
    best
}

#[test]
fn no_bound_excludes_a_known_optimal_order_from_whichever_ends_it_is_built() {
    let mut random = random(26);
    for case in 0..400 {
        let shop = shop_for_any_lanes(&mut random, 1 + case % 5, [1.0, 0.6][case % 2]);
        let segments = Segments::new(&shop);
        let (optimum, order) = best_completion(&shop, &[], &Vec::from_iter(0..shop.job_count()), &[]);
        let (mut pairs, mut chains) = (PairBounds::new(&segments), ChainBounds::new(&segments));
        let (mut open, cost) = (narrow(&order), optimum - segments.constant);
        for depth in 0..order.len() {
            let (end, place) =
                if random.random_bool(0.5) { (End::Front, 0) } else { (End::Back, open.len() - 1) };
            let mut bounds = vec![[0; 2]; open.len()];
            chains.add_to_children(depth, &open, &mut bounds);
            let of_chains = bounds[place][end as usize];
            assert!(of_chains <= cost, "the chains' bound excludes {order:?} at depth {depth}: {shop:?}");
            pairs.add_to_children(depth, &open, &mut bounds);
            let bound = bounds[place][end as usize];
            assert!(bound <= cost, "the child's bound excludes {order:?} at depth {depth}: {shop:?}");
            let job = open.remove(place);
            chains.fix(depth, job, end);
            let floors = pairs.fix(depth, job, end) + of_chains;
            assert!(floors <= cost, "Johnson's floors exclude {order:?} at depth {depth}: {shop:?}");
            assert!(!open.is_empty() || bound == cost, "a leaf is mispriced: {shop:?}");
        }
    }
}

#[test]
fn a_dominated_node_has_no_better_order_than_those_that_were_kept() {
    let (mut random, mut dominated) = (random(27), 0);
    for _ in 0..60 {
        let shop = shop_for_any_lanes(&mut random, 7, 1.0);
        let segments = Segments::new(&shop);
        let (mut pairs, mut headroom) = (PairBounds::new(&segments), vec![0; segments.pairs.len()]);
        let (mut dominance, mut best_kept) = (Dominance::new(7, headroom.len(), 1 << 16), Time::MAX);
        for _ in 0..40 {
            let (fixed, open) = (shuffled(&mut random, 4), [4, 5, 6]);
            let (front, back) = fixed.split_at(random.random_range(0..=4));
            let path = front
                .iter()
                .map(|job| (job, End::Front))
                .chain(back.iter().rev().map(|job| (job, End::Back)));
            let bound = path.enumerate().fold(0, |_, (depth, (&job, end))| pairs.fix(depth, job as u32, end));
            pairs.headroom(4, &mut headroom);
            fixed.iter().for_each(|&job| pairs.reopen(job as u32));
            let (least, order) = best_completion(&shop, front, &open, back);
            if dominance.covers(&narrow(&open), bound, &headroom) {
                dominated += 1;
                assert!(best_kept <= least, "dominance excludes {order:?}: {shop:?}");
            } else {
                best_kept = best_kept.min(least);
            }
        }
    }
    assert!(dominated > 60, "{dominated} nodes dominated");
}

/// With no order to start from, and the work dealt out anew after every few nodes.
#[test]
fn the_exact_search_alone_rises_to_the_optimum_with_any_number_of_walkers() {
    let (mut random, mut rises) = (random(28), 0);
    for case in 0..240 {
        let shop = shop_for_any_lanes(&mut random, 1 + case % 7, [1.0, 1.0, 0.6][case % 3]);
        let (segments, limits) = (Segments::new(&shop), Limits::new());
        let (optimum, _) = best_completion(&shop, &[], &Vec::from_iter(0..shop.job_count()), &[]);
        let mut best = Candidate { order: Vec::new(), cost: 2 * (optimum - segments.constant) + 1 };
        let (mut prover, mut monitor) =
            (Prover::new(&segments, 1 + case % 4, 0, best.cost), Monitor::new(&limits, None));
        while prover.lower_bound(&best) < best.cost {
            let before = prover.lower_bound(&best);
            prover.search_alone(&mut best, 1, &mut monitor).unwrap();
            for walker in prover.share_work() {
                walker.resume(&mut best, random.random_range(0..400), &mut monitor).unwrap();
            }
            assert!((before..=optimum - segments.constant).contains(&prover.lower_bound(&best)), "{shop:?}");
            rises += usize::from((before + 1..best.cost).contains(&prover.lower_bound(&best)));
        }
        assert_eq!(checked_timetable(&shop, &segments, &best, optimum).unwrap().makespan(), optimum);
    }
    assert!(rises > 50, "the bound rose short of the optimum {rises} times");
}

#[test]
fn a_shop_of_more_jobs_than_a_word_has_bits_is_proved_alike_on_any_threads() {
    let mut random = random(29);
    let shop = random_shop(&mut random, 100, 5, 99, 1.0);
    let [alone, together] = [1, 3].map(|threads| {
        let options = FlowOptions::new().threads(threads).limits(Limits::new().nodes(1_000_000));
        let outcome = solve_flow_shop(&shop, &options, |_| ControlFlow::Continue(())).unwrap();
        (outcome.status, outcome.lower_bound)
    });
    assert_eq!((alone.0, alone), (Status::Optimal, together));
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
