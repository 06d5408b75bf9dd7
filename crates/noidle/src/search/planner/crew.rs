//! The searches that one thread runs in each round.

use super::exact::prover::Prover;
use super::local::anneal::Annealer;
use super::meter::Meter;
use super::standing::{Finding, Standing};

pub(super) struct Worker<'a> {
    pub annealer: Annealer<'a>,
    /// The exact search, and the share of each round that it has.
    pub prover: Option<(Prover, f64)>,
}

impl Worker<'_> {
    fn work(&mut self, standing: &Standing, steps: u64, meter: &mut Meter) -> Vec<Finding> {
        let mut findings = Vec::new();
        if let Some((prover, share)) = self.prover.as_mut().filter(|(prover, _)| prover.can_help(standing)) {
            // It goes on from its own findings, so it needs a copy to note them in.
            let mut own = standing.clone();
            meter.begin_turn((steps as f64 * *share) as u64);
            while meter.may_go_on() && !own.is_settled() && prover.can_help(&own) {
                for finding in prover.take_turn(&own, meter) {
                    own.learn(finding.clone());
                    findings.push(finding);
                }
            }
            if own.is_settled() {
                return findings;
            }
        }
        meter.begin_turn(steps.saturating_sub(meter.work()));
        findings.extend(self.annealer.take_turn(standing, meter).map(Finding::Plan));
        findings
    }
}

/// Gives each worker the same work, on a thread of its own. None sees what the others find until
/// the round is over, and findings are taken in the workers' order, so timing changes nothing.
pub(super) fn run_round(workers: &mut [Worker], standing: &mut Standing, steps: u64, meter: &mut Meter) {
    let mut shares: Vec<_> = (0..workers.len()).map(|index| meter.share(index, workers.len())).collect();
    let shared = &*standing;
    let findings = std::thread::scope(|scope| {
        let mut turns = workers
            .iter_mut()
            .zip(&mut shares)
            .map(|(worker, share)| move || worker.work(shared, steps, share));
        let own = turns.next();
        let threads: Vec<_> = turns.map(|turn| scope.spawn(turn)).collect();
        let mut findings = own.map_or(Vec::new(), |mut turn| turn());
        for thread in threads {
            findings.extend(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        findings
    });
    findings.into_iter().for_each(|finding| standing.learn(finding));
    shares.iter().for_each(|share| meter.absorb(share));
}
