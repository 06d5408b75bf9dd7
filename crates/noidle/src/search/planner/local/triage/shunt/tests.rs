//! Tracks against timing their jobs one by one.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::berths::lay_out;
use super::yard::Yard;
use crate::search::planner::local::triage::seats::Seat;
use crate::search::planner::local::triage::tests::{plans, roster_of};

#[test]
fn a_track_finds_the_first_job_that_breaks_its_limit_and_forgets_a_failed_trial() {
    let (random, mut verdicts) = (&mut Xoshiro256PlusPlus::seed_from_u64(0), [0; 3]);
    for (index, (case, machine, plan)) in
        [None, Some(0)].into_iter().flat_map(|pauses| plans(900, 40, pauses)).enumerate()
    {
        let takes_time = machine.jobs().iter().all(|item| item.duration > 0);
        if !(machine.calendar.is_always_open()
            || (machine.all_resume && takes_time && machine.pauses.is_none()))
        {
            continue;
        }
        let (usher, roster) = &roster_of(&machine, &plan, index % 2 == 0);
        let mut yard = Yard::new(lay_out(roster, usher, random), &roster.seats[0], usher);
        assert!(yard.track.is_sound(usher), "{case:?}");
        for _ in 0..40 {
            for _ in 0..2 {
                let job = random.random_range(..machine.job_count());
                let choice = yard.choices[job];
                let to = if choice.on_time > 0 && random.random() { choice.on_time } else { choice.late };
                if to != choice.taken {
                    yard.shift(job as u32, to, usher);
                }
            }
            let mut seats: Vec<Seat> = vec![roster.seats[0]];
            let breach = yard.seats().find(|seat| {
                let timed =
                    usher.after(&seats[seats.len() - 1], seat).filter(|timed| timed.end <= seat.limit);
                seats.extend(timed);
                timed.is_none()
            });
            let found = yard.track.first_breach(usher).map(|at| yard.berths[at].job);
            assert_eq!(found, breach.map(|seat| seat.job), "{case:?}");
            let (waits, is_sound) = (usher.count_waits(&seats) > 0, yard.track.is_sound(usher));
            assert_eq!(is_sound, breach.is_none() && !waits, "{case:?}");
            verdicts[if breach.is_some() { 0 } else { 1 + usize::from(waits) }] += 1;
            yard.conclude(is_sound);
            assert!(yard.track.is_sound(usher), "{case:?}");
        }
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}
