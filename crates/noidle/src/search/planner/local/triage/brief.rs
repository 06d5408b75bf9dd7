//! Triage for a few milliseconds: [shunts](super::shunt) alone, of which the last is cut short.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::roster::Roster;
use super::seats::Usher;
use super::shunt::Shunt;
use super::spell::{mood, offer};
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// For more, the time would be over before the first trial.
const MOST_JOBS: usize = 8000;

/// Makes fewer jobs late within the best plan's lateness, until the turn ends.
pub(crate) fn shunt_briefly(standing: &mut Standing, meter: &mut Meter) {
    let machine = standing.machine;
    let suits = super::suits(machine) && Shunt::suits(machine) && machine.job_count() <= MOST_JOBS;
    let Some(best) = standing.best.clone().filter(|_| suits && meter.may_go_on()) else { return };
    let (usher, random) =
        (&Usher::new(machine, Some(best.measures.lateness)), &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let (mut roster, cold) = (Roster::of(machine, usher, &best), mood(Scales::of(machine), 1, 1));
    roster.prepare(usher);
    while meter.may_go_on() {
        let mut shunt = Shunt::new(roster, usher, cold, random);
        while meter.spend(shunt.step(usher, random)).is_left() && !shunt.is_over() {}
        roster = shunt.into_roster(usher);
        roster.prepare(usher);
    }
    offer(&roster, usher, standing, meter);
}
