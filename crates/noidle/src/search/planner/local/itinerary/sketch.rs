//! A first itinerary, in O(jobs + precedences + stops × families). Annealing would take long to shorten a poor one.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::atlas::Atlas;
use crate::search::planner::local::mileage::FORBIDDEN;
use crate::search::planner::local::recipe::between;

/// A ready job draws the machine by the changes of family that must follow it, to between these powers. That is divided
/// by the time to get there, to between those.
const DEPTH_POWERS: (f64, f64) = (0.5, 8.0);
const TIME_POWERS: (f64, f64) = (1.0, 6.0);
/// In units: what is added to each time, since some may be nothing.
const LEAST_TIME: f64 = 0.1;

/// Goes on to the family that draws it most. Returns the families; `None` if it meets a dead end.
pub(super) fn sketch(atlas: &Atlas, random: &mut Xoshiro256PlusPlus) -> Option<Vec<u16>> {
    let [depth_power, time_power] =
        [DEPTH_POWERS, TIME_POWERS].map(|(least, most)| between(random.random(), least, most));
    let (precedences, family) = (&atlas.precedences, |job: usize| atlas.family_of_tied(job) as usize);
    let mut depths = vec![1.0_f64; atlas.tied.len()];
    for job in (0..depths.len()).rev() {
        for later in precedences.successors(job).iter().map(|&later| later as usize) {
            depths[job] = depths[job].max(depths[later] + f64::from(family(later) != family(job)));
        }
    }
    let mut untied = atlas.mileage.sizes.clone();
    (0..depths.len()).for_each(|job| untied[family(job)] -= 1);
    // By family: its ready jobs, their powers in all, and a root of that, so that the times need no power.
    let mut ready = vec![Vec::new(); untied.len()];
    let mut sums = Vec::from_iter(untied.into_iter().map(|jobs| f64::from(jobs > 0)));
    let mut pulls = sums.clone();
    let mut awaited = Vec::from_iter((0..depths.len()).map(|job| precedences.predecessors(job).len()));
    let mut freed = Vec::from_iter((0..depths.len()).filter(|&job| awaited[job] == 0));
    let (mut families, mut last) = (Vec::new(), atlas.mileage.end());
    loop {
        while let Some(job) = freed.pop() {
            let own = family(job);
            if own == last as usize {
                for later in precedences.successors(job).iter().map(|&later| later as usize) {
                    awaited[later] -= 1;
                    freed.extend((awaited[later] == 0).then_some(later));
                }
            } else {
                ready[own].push(job);
                sums[own] += depths[job].powf(depth_power);
                pulls[own] = sums[own].powf(time_power.recip());
            }
        }
        let score = |&next: &u16| {
            pulls[next as usize] / (atlas.mileage.time(last, next).max(0.0) + LEAST_TIME * atlas.mileage.unit)
        };
        let waiting = (0..atlas.mileage.end()).filter(|&next| pulls[next as usize] > 0.0);
        let Some((_, next)) =
            waiting.map(|next| (score(&next), next)).max_by(|one, other| one.0.total_cmp(&other.0))
        else {
            return Some(families);
        };
        (atlas.mileage.time(last, next) < FORBIDDEN).then(|| families.push(next))?;
        (last, sums[next as usize], pulls[next as usize]) = (next, 0.0, 0.0);
        freed.append(&mut ready[next as usize]);
    }
}
