//! Triage within the best plan's lateness, for a few milliseconds.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::JOBS;
use super::roster::Roster;
use super::seats::Usher;
use super::shunt::Shunt;
use super::spell::{mood, offer};
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;

/// With less work for each job, it would be spent before the first trial. More gains little.
const LEAST_WORK_A_JOB: u64 = 700;
const MOST_WORK_A_JOB: u64 = 20_000;

/// [Shunts](super::shunt) for at most so much work, of which the last is cut short. It begins a turn of its own.
pub(crate) fn shunt_briefly(standing: &mut Standing, work: u64, meter: &mut Meter) {
    let machine = standing.machine;
    let is_enough = work >= LEAST_WORK_A_JOB * machine.job_count() as u64;
    let Some(best) = standing
        .best
        .clone()
        .filter(|_| is_enough && JOBS.contains(&machine.job_count()) && Shunt::suits(machine))
    else {
        return;
    };
    let usher = &Usher::new(machine, Some(best.measures.lateness));
    let (mut roster, cold) = (Roster::of(machine, usher, &best), mood(Scales::of(machine), 1, 1));
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    meter.begin_turn(work.min(MOST_WORK_A_JOB * machine.job_count() as u64));
    while meter.may_go_on() {
        let mut shunt = Shunt::new(roster, usher, cold, random);
        while meter.spend(shunt.step(usher, random)).is_left() && !shunt.is_over() {}
        roster = shunt.into_roster(usher);
    }
    offer(&roster, usher, standing, meter);
}
