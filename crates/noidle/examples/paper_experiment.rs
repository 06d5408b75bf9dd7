//! The paper's experiment: the block algorithm on random instances of 10 to 80 jobs.
//!
//! `cargo run --release -p noidle --example paper_experiment`
//!
//! The paper does not state its generator. Here durations are from 1 to 50, and releases and
//! deliveries from 1 to K·n, as is usual in the literature.

use std::error::Error;

use noidle::{Algorithm, Limits, Mode, Options, PathKind, Problem, Status, solve};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const INSTANCES: usize = 100;
const NODES: usize = 10_000;

fn main() -> Result<(), Box<dyn Error>> {
    println!(
        "| K | Jobs | Proved | Median nodes | Nodes with an i-block | No-idle costs something |\n|--:|--:|--:|--:|--:|--:|"
    );
    let block = Options::new()
        .algorithm(Algorithm::Block)
        .limits(Limits::new().nodes(NODES as u64))
        .record_tree(NODES);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for (factor, jobs) in
        [5, 20, 50].into_iter().flat_map(|factor| [10, 20, 40, 80].map(|jobs| (factor, jobs)))
    {
        let (mut nodes, mut proved, mut i_blocks, mut costly) = (Vec::new(), 0, 0.0, 0);
        for _ in 0..INSTANCES {
            let mut roll = |most: i64| random.random_range(1..=most);
            let problem =
                Problem::new((0..jobs).map(|_| (roll(factor * jobs), roll(50), roll(factor * jobs))))?;
            let outcome = solve(&problem, &block)?;
            let visited = outcome.tree().map_or(&[][..], |tree| tree.nodes());
            let count = visited.iter().filter(|node| node.critical_path.kind() == PathKind::IBlock).count();
            i_blocks += 100.0 * count as f64 / (visited.len() * INSTANCES) as f64;
            nodes.push(visited.len());
            proved += usize::from(outcome.status() == Status::Optimal);
            let optimum =
                |mode| solve(&problem, &Options::new().mode(mode)).map(|outcome| outcome.objective());
            costly += usize::from(optimum(Mode::NoIdle)? != optimum(Mode::AllowIdle)?);
        }
        nodes.sort_unstable();
        let median =
            if nodes[INSTANCES / 2] == NODES { "limit".into() } else { nodes[INSTANCES / 2].to_string() };
        println!("| {factor} | {jobs} | {proved} | {median} | {i_blocks:.0}% | {costly} |");
    }
    Ok(())
}
