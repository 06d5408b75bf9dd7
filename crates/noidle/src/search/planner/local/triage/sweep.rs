//! Moves a [`Window`] once along a [`Roster`].
//!
//! The seats before it have their earliest ends, and those after it their latest, and neither changes with what
//! happens in between. So a trial takes the same time in a book of any length, yet may use slack from far away.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::roster::Roster;
use super::seats::{Seat, Usher};
use super::window::{Mood, Window};
use crate::model::job::Time;
use crate::search::planner::local::recipe::between;

/// The range of a window's seats, and its trials in each place.
const WIDTHS: (f64, f64) = (12.0, 48.0);
const TRIALS: usize = 16;
/// A given-up job is tried from so many typical lengths before its release.
const NOTICE: f64 = 2.0;

pub(super) struct Sweep {
    mood: Mood,
    width: usize,
    passed: Vec<Seat>,
    window: Window,
    /// The seats after the window, and the given-up jobs that are released after it; the next ones last.
    ahead: Vec<Seat>,
    coming: Vec<u32>,
}

impl Sweep {
    pub fn new(
        Roster { mut seats, given_up }: Roster,
        usher: &Usher,
        mood: Mood,
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let mut window = Window::default();
        window.is_ahead = vec![false; usher.item_count()];
        seats.iter().for_each(|seat| window.is_ahead[seat.job as usize] = true);
        seats.reverse();
        let width = between(random.random(), WIDTHS.0, WIDTHS.1) as usize;
        Self { mood, width, passed: Vec::new(), window, ahead: seats, coming: given_up }
    }

    /// Moves the window on, makes its trials there, and returns the work done.
    pub fn step(&mut self, usher: &Usher, random: &mut Xoshiro256PlusPlus) -> usize {
        let Self { window, ahead, coming, .. } = self;
        let stride = random.random_range(1..=self.width / 2).min(window.seats.len().saturating_sub(2));
        self.passed.extend(window.seats.drain(..stride));
        let wanted = (self.width + 2).saturating_sub(window.seats.len()).max(1);
        for seat in ahead.drain(ahead.len().saturating_sub(wanted)..).rev() {
            window.is_ahead[seat.job as usize] = false;
            window.seats.push(seat);
        }
        let is_timed = usher.time_ends(&mut window.seats, 1);
        debug_assert!(is_timed, "the window's last seat has kept its latest end");
        let until = window.seats[window.seats.len() - 1].end + (NOTICE * self.mood.typical_length) as Time;
        let unreleased = coming.partition_point(|&job| !ahead.is_empty() && usher.item(job).release > until);
        window.waiting.extend(coming.drain(unreleased..));
        // With no job to bring back, trials only stir the order.
        let is_calm = window.waiting.is_empty() && window.seats.iter().all(|seat| seat.changeover == 0);
        for _ in 0..if is_calm { TRIALS / 4 } else { TRIALS } {
            window.shuffle(usher, self.mood, random);
        }
        10 * self.width + std::mem::take(&mut window.work)
    }

    pub fn is_over(&self) -> bool {
        self.ahead.is_empty()
    }

    /// Once it is over.
    pub fn into_roster(self, usher: &Usher) -> Roster {
        let Window { seats, waiting, overdue, .. } = self.window;
        Roster::new([self.passed, seats].concat(), [waiting, overdue].concat(), usher)
    }
}
