//! The searches that one thread runs in each round.

use super::exact::prover::Prover;
use super::local::improver::Improver;
use super::meter::Meter;
use super::standing::Standing;

pub(super) struct Worker {
    pub improver: Improver,
    pub prover: Option<Prover>,
}

impl Worker {
    fn work(&mut self, standing: &mut Standing, steps: u64, threads: usize, meter: &mut Meter) {
        if let Some(prover) = &mut self.prover {
            let share = prover.share(standing.machine.job_count());
            meter.begin_turn((steps as f64 * (share * threads as f64).min(1.0)) as u64);
            prover.take_turn(standing, meter);
        }
        meter.begin_turn(steps.saturating_sub(meter.work()));
        self.improver.take_turn(standing, meter);
    }
}

/// Gives each worker the same work, on a thread of its own. None sees what the others find until
/// the round is over, and their findings are taken in the workers' order, so timing changes nothing.
pub(super) fn run_round(workers: &mut [Worker], standing: &mut Standing, steps: u64, meter: &mut Meter) {
    let threads = workers.len();
    let mut shares: Vec<_> =
        (0..threads).map(|index| (standing.clone(), meter.share(index, threads))).collect();
    std::thread::scope(|scope| {
        let turns = workers.iter_mut().zip(&mut shares);
        let mut turns =
            turns.map(|(worker, (standing, meter))| move || worker.work(standing, steps, threads, meter));
        let own = turns.next();
        turns.for_each(|turn| drop(scope.spawn(turn)));
        own.into_iter().for_each(|mut turn| turn());
    });
    for (learnt, share) in shares {
        standing.merge(learnt);
        meter.absorb(&share);
    }
}
