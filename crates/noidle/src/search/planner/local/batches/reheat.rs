//! Anneals the *head* of a [`Strip`], which holds nearly all of its tardiness, while the later jobs stay cool.
//!
//! If those are hot too they waste time and grow late, which makes time seem dear. So the head sets with too few
//! changeovers, and cannot take up the time that they save once they are cold. Even cool jobs refuse a delay for which
//! they could make room, so at first they have some *grace*.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::strip::Strip;

/// The head ends so many jobs after between these shares of the cost have come.
const SHARES: (f32, f32) = (0.9, 0.98);
const MARGIN: usize = 20;
/// In typical jobs.
const MOST_GRACE: f32 = 2.7;
/// The shares of the cooling between which the grace fades.
const FADING: (f64, f64) = (0.6, 0.95);

pub(super) struct Reheat {
    /// The last position of the head. Some movable ones follow.
    pub head: usize,
    grace: f32,
}

impl Reheat {
    /// `None` if all the movable jobs are in the head.
    pub fn new(strip: &Strip, random: &mut Xoshiro256PlusPlus) -> Option<Self> {
        let head =
            strip.where_cost_reaches(1..strip.last + 1, random.random_range(SHARES.0..SHARES.1))? + MARGIN;
        (head < strip.movable).then(|| Self { head, grace: MOST_GRACE * random.random::<f32>() })
    }

    /// For the stage at which this share of the cooling is over. Returns the work done.
    pub fn give_grace(&self, strip: &mut Strip, progress: f64) -> usize {
        let grace = self.grace * ((FADING.1 - progress) / (FADING.1 - FADING.0)).clamp(0.0, 1.0) as f32;
        (1..=strip.last)
            .for_each(|position| strip.press(position, if position > self.head { -grace } else { 0.0 }));
        5 * strip.last
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::model::goal::Goal;
    use crate::search::planner::local::batches::tests::{in_a_row, whole_strip};

    #[test]
    fn only_the_jobs_after_the_head_have_grace_and_it_fades() {
        // The first 100 jobs are late by 100, and the others are just on time.
        let (machine, plan) = in_a_row(300, |job| Some(100 * (job + usize::from(job >= 100)) as i64));
        let mut strip = whole_strip(&machine, &plan);
        let reheat = Reheat::new(&strip, &mut Xoshiro256PlusPlus::seed_from_u64(0)).unwrap();
        assert!((110..=118).contains(&reheat.head));
        reheat.give_grace(&mut strip, 0.5);
        assert!((1..=300).all(|position| (strip.lateness[position] < 0.0) == (position > reheat.head)));
        assert_eq!((strip.value(Goal::Tardiness), strip.weight[300]), (10_000.0, 1.0));
        reheat.give_grace(&mut strip, 0.96);
        assert_eq!(strip.lateness[101..=300], [0.0; 200]);
    }

    #[test]
    fn there_is_no_head_if_the_last_jobs_hold_much_of_the_cost() {
        let (machine, plan) = in_a_row(300, |job| (job >= 290).then_some(0));
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        assert!(Reheat::new(&whole_strip(&machine, &plan), random).is_none());
    }
}
