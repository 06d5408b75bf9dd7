//! The searches that one thread runs in each round.

use super::bound::rent::Landlord;
use super::bound::visits::Surveyor;
use super::entries::Entries;
use super::exact::prover::Prover;
use super::local::improver::Improver;
use super::meter::Meter;
use super::standing::Standing;

pub(super) struct Worker {
    improver: Improver,
    prover: Option<(Prover, Vec<Landlord>)>,
    surveyor: Option<Surveyor>,
    /// The work by which the prover and the bounds have overrun their turns. On a large book one node can take many.
    overrun: u64,
}

impl Worker {
    /// The first worker also bounds and proves.
    pub fn new(standing: &Standing, index: usize) -> Self {
        let prover =
            (index == 0).then(|| (Prover::default(), Landlord::all(standing.machine, standing.goals)));
        let surveyor = Surveyor::new(standing.machine, standing.goals).filter(|_| index == 0);
        Self { improver: Improver::new(standing, index), prover, surveyor, overrun: 0 }
    }

    fn work(
        &mut self,
        standing: &mut Standing,
        entries: &Entries,
        steps: u64,
        threads: usize,
        meter: &mut Meter,
    ) {
        if let Some((prover, landlords)) = &mut self.prover {
            let part = |share: f64| (steps as f64 * (share * threads as f64).min(1.0)) as u64;
            let survey = self.surveyor.as_ref().map_or(0.0, |surveyor| surveyor.share(standing));
            let allowed = part(
                survey
                    + landlords.iter().map(|landlord| landlord.share(standing)).sum::<f64>()
                    + prover.share(standing),
            );
            if let Some(surveyor) = &mut self.surveyor {
                meter.begin_turn(part(survey));
                surveyor.take_turn(standing, meter);
            }
            for landlord in landlords {
                meter.begin_turn(part(landlord.share(standing)));
                landlord.take_turn(standing, entries, meter);
            }
            meter.begin_turn(allowed.saturating_sub(self.overrun + meter.work()));
            prover.take_turn(standing, meter);
            self.overrun = (self.overrun + meter.work()).saturating_sub(allowed);
        }
        meter.begin_turn(steps.saturating_sub(meter.work()));
        self.improver.take_turn(standing, meter);
    }
}

/// Gives each worker the same work, on a thread of its own. None sees what the others find until
/// the round is over, and their findings are taken in the workers' order, so timing changes nothing.
pub(super) fn run_round(
    workers: &mut [Worker],
    standing: &mut Standing,
    entries: &Entries,
    steps: u64,
    meter: &mut Meter,
) {
    let threads = workers.len();
    let mut shares: Vec<_> =
        (0..threads).map(|index| (standing.clone(), meter.share(index, threads))).collect();
    std::thread::scope(|scope| {
        let turns = workers.iter_mut().zip(&mut shares);
        let mut turns = turns
            .map(|(worker, (standing, meter))| move || worker.work(standing, entries, steps, threads, meter));
        let own = turns.next();
        turns.for_each(|turn| drop(scope.spawn(turn)));
        own.into_iter().for_each(|mut turn| turn());
    });
    for (learnt, share) in shares {
        standing.merge(learnt);
        meter.absorb(&share);
    }
}
