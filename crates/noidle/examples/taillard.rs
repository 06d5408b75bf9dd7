//! Taillard's 120 flow shops, regenerated from his published seeds, with no machine allowed to idle.
//!
//! `cargo run --release -p noidle --example taillard -- [RUNS]`
//!
//! Each run has one thread and n·m/10 ms. The i-block test is on and off in turn, with the same seeds.

use std::error::Error;
use std::ops::ControlFlow;
use std::time::Duration;

use noidle::shop::{FlowOptions, FlowOutcome, Shop, ShopError, solve_flow_shop};
use noidle::{Limits, Status};

/// Jobs, machines and ten seeds, from "Benchmarks for basic scheduling problems" (1993).
#[rustfmt::skip]
const GROUPS: [(usize, usize, [i64; 10]); 12] = [
    (20, 5, [873654221, 379008056, 1866992158, 216771124, 495070989,
        402959317, 1369363414, 2021925980, 573109518, 88325120]),
    (20, 10, [587595453, 1401007982, 873136276, 268827376, 1634173168,
        691823909, 73807235, 1273398721, 2065119309, 1672900551]),
    (20, 20, [479340445, 268827376, 1958948863, 918272953, 555010963,
        2010851491, 1519833303, 1748670931, 1923497586, 1829909967]),
    (50, 5, [1328042058, 200382020, 496319842, 1203030903, 1730708564,
        450926852, 1303135678, 1273398721, 587288402, 248421594]),
    (50, 10, [1958948863, 575633267, 655816003, 1977864101, 93805469,
        1803345551, 49612559, 1899802599, 2013025619, 578962478]),
    (50, 20, [1539989115, 691823909, 655816003, 1315102446, 1949668355,
        1923497586, 1805594913, 1861070898, 715643788, 464843328]),
    (100, 5, [896678084, 1179439976, 1122278347, 416756875, 267829958,
        1835213917, 1328833962, 1418570761, 161033112, 304212574]),
    (100, 10, [1539989115, 655816003, 960914243, 1915696806, 2013025619,
        1168140026, 1923497586, 167698528, 1528387973, 993794175]),
    (100, 20, [450926852, 1462772409, 1021685265, 83696007, 508154254,
        1861070898, 26482542, 444956424, 2115448041, 118254244]),
    (200, 10, [471503978, 1215892992, 135346136, 1602504050, 160037322,
        551454346, 519485142, 383947510, 1968171878, 540872513]),
    (200, 20, [2013025619, 475051709, 914834335, 810642687, 1019331795,
        2056065863, 1342855162, 1325809384, 1988803007, 765656702]),
    (500, 20, [1368624604, 450181436, 1927888393, 1759567256, 606425239,
        19268348, 1298201670, 2041736264, 379756761, 28837162]),
];

fn shop(jobs: usize, machines: usize, mut seed: i64) -> Result<Shop, ShopError> {
    const MODULUS: i64 = (1 << 31) - 1;
    let mut times = vec![Vec::new(); jobs];
    for operation in 0..jobs * machines {
        seed = seed * 16_807 % MODULUS;
        times[operation % jobs].push(1 + 99 * seed / MODULUS);
    }
    Shop::flow(times)?.with_no_idle(0..machines)
}

fn solve(shop: &Shop, options: FlowOptions, limit: Duration) -> Result<FlowOutcome, ShopError> {
    solve_flow_shop(shop, &options.limits(Limits::new().time(limit)), |_| ControlFlow::Continue(()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let runs: u64 = std::env::args().nth(1).map_or(Ok(3), |runs| runs.parse())?;
    println!("| Jobs × machines | Mean makespan | Above the bound | Proved | Makespan with i-blocks |");
    println!("|---|--:|--:|--:|--:|");
    let (count, mut all_changes) = (10.0 * runs as f64, 0.0);
    for (jobs, machines, seeds) in GROUPS {
        let (mut makespan, mut gap, mut proved, mut change) = (0.0, 0.0, 0.0, 0.0);
        for (seed, run) in seeds.into_iter().flat_map(|seed| (0..runs).map(move |run| (seed, run))) {
            let (shop, limit) =
                (shop(jobs, machines, seed)?, Duration::from_micros(100 * (jobs * machines) as u64));
            let on = solve(&shop, FlowOptions::new().seed(run).i_blocks(true), limit)?;
            let off = solve(&shop, FlowOptions::new().seed(run).i_blocks(false), limit)?;
            let value = off.timetable.makespan() as f64;
            makespan += value / count;
            gap += 100.0 * (value / off.lower_bound as f64 - 1.0) / count;
            proved += 100.0 * f64::from(off.status == Status::Optimal) / count;
            change += 100.0 * (on.timetable.makespan() as f64 / value - 1.0) / count;
        }
        println!("| {jobs} × {machines} | {makespan:.1} | {gap:.2}% | {proved:.0}% | {change:+.3}% |");
        all_changes += change / GROUPS.len() as f64;
    }
    println!("\nWith i-blocks the mean makespan changes by {all_changes:+.3}%.\n");
    for (&seed, number) in GROUPS[0].2.iter().zip(1..) {
        let outcome = solve(&shop(20, 5, seed)?, FlowOptions::new(), Duration::from_secs(10))?;
        println!(
            "ta{number:03}: {:?} {} in {:.1?}",
            outcome.status,
            outcome.timetable.makespan(),
            outcome.elapsed
        );
    }
    Ok(())
}
