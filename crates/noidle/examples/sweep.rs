//! Solves many seeds of each family and prints the slow tail.
//!
//! `cargo run --release -p noidle --example sweep -- FAMILIES|all JOBS,JOBS,... FIRST..END [SECONDS]`

use std::error::Error;
use std::time::Duration;

use noidle::{Family, Limits, Mode, Options, Solver, Status};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [names, sizes, seeds, rest @ ..] = arguments.as_slice() else {
        return Err("usage: sweep FAMILIES|all JOBS,JOBS,... FIRST..END [SECONDS]".into());
    };
    let (first, end) = seeds.split_once("..").ok_or("seeds are written FIRST..END")?;
    let seeds = first.parse::<u64>()?..end.parse()?;
    let limit = Duration::try_from_secs_f64(rest.first().map_or(Ok(2.0), |seconds| seconds.parse())?)?;
    let is_chosen = |family: &&Family| names == "all" || names.split(',').any(|name| name == family.name());
    let mut solver = Solver::new();
    println!(
        "family          jobs mode      proved  median ms     99% ms   worst ms  worst seed  unproved seeds (gap)"
    );
    for family in Family::ALL.iter().filter(is_chosen) {
        for jobs in sizes.split(',') {
            for mode in [Mode::NoIdle, Mode::AllowIdle] {
                let options = Options::new().mode(mode).limits(Limits::new().time(limit));
                let (mut times, mut unproved) = (Vec::new(), Vec::new());
                for seed in seeds.clone() {
                    let outcome = solver.solve(&family.generate(jobs.parse()?, seed)?, &options)?;
                    times.push((outcome.elapsed(), seed));
                    if outcome.status() != Status::Optimal {
                        let gap =
                            outcome.objective().zip(outcome.lower_bound()).map(|(best, bound)| best - bound);
                        unproved.push(format!(
                            "{seed} ({})",
                            gap.map_or("no schedule".into(), |gap| gap.to_string())
                        ));
                    }
                }
                times.sort();
                let last = times.len().checked_sub(1).ok_or("there are no seeds")?;
                let milliseconds = |percent: usize| 1e3 * times[last * percent / 100].0.as_secs_f64();
                println!(
                    "{:13} {jobs:>6} {:9} {:6} {:10.3} {:10.3} {:10.3} {:11}  {}",
                    family.name(),
                    format!("{mode:?}"),
                    times.len() - unproved.len(),
                    milliseconds(50),
                    milliseconds(99),
                    milliseconds(100),
                    times[last].1,
                    unproved[..unproved.len().min(6)].join(", "),
                );
            }
        }
    }
    Ok(())
}
