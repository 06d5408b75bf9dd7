//! The default solver through the library: beside textbook Carlier on small problems, and alone on large ones.
//!
//! `cargo run --release -p noidle --example engine -- small|large`

use std::error::Error;
use std::time::{Duration, Instant};

use noidle::{Algorithm, Family, Limits, Mode, Options, Problem, Solver, Status, solve};

type Fallible = Result<(), Box<dyn Error>>;

fn main() -> Fallible {
    match std::env::args().nth(1).as_deref() {
        Some("small") => small(),
        Some("large") => large(),
        _ => Err("usage: engine small|large".into()),
    }
}

/// Totals over the instances that both prove. A low limit favours Carlier, whose slow cases it drops.
fn small() -> Fallible {
    println!("| Carlier's limit | Instances both prove | auto, ms | carlier, ms |\n|---|--:|--:|--:|");
    let mut solver = Solver::new();
    for nodes in [100, 10_000] {
        let (mut count, mut totals) = (0, [Duration::ZERO; 2]);
        let families = Family::ALL.iter().take_while(|family| family.name() != "rush-huge");
        for (family, seed) in families.flat_map(|family| (0..100).map(move |seed| (family, seed))) {
            let problem = family.generate(20 + 20 * (seed as usize % 5), seed)?;
            for options in [Mode::NoIdle, Mode::AllowIdle].map(|mode| Options::new().mode(mode)) {
                let textbook =
                    options.clone().algorithm(Algorithm::Carlier).limits(Limits::new().nodes(nodes));
                let carlier = solver.solve(&problem, &textbook)?;
                let (objective, time) = (carlier.objective(), carlier.elapsed());
                if carlier.status() == Status::Optimal {
                    let auto = solver.solve(&problem, &options)?;
                    assert_eq!(auto.objective(), objective, "{family:?} {seed}");
                    (count, totals) = (count + 1, [totals[0] + auto.elapsed(), totals[1] + time]);
                }
            }
        }
        let [auto, carlier] = totals.map(|total| 1e3 * total.as_secs_f64());
        println!("| {nodes} nodes | {count} | {auto:.0} | {carlier:.0} |");
    }
    Ok(())
}

/// Building and solving a million jobs: the best of five. The Python benchmark compares itself with this.
fn large() -> Fallible {
    let family = Family::named("uniform").ok_or("there is no such family")?;
    let rows: Vec<_> =
        family.generate(1_000_000, 0)?.jobs().map(|job| (job.release, job.duration, job.delivery)).collect();
    let mut best = Duration::MAX;
    for _ in 0..5 {
        let began = Instant::now();
        let outcome = solve(&Problem::new(rows.iter().copied())?, &Options::new())?;
        best = best.min(began.elapsed());
        assert_eq!(outcome.status(), Status::Optimal);
    }
    println!("{}", best.as_secs_f64());
    Ok(())
}
