//! Which berth each job has taken. Moves are made on trial, and then kept or taken back together.

use super::berths::{Berth, Role};
use super::track::{Span, Track};
use crate::model::job::Time;
use crate::search::planner::local::triage::seats::{Seat, Usher};

/// A job's berths. 0 stands for none, so a job that has taken 0 is given up.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    pub on_time: u32,
    pub late: u32,
    pub taken: u32,
}

pub(super) struct Yard {
    pub berths: Vec<Berth>,
    pub track: Track,
    /// By job.
    pub choices: Vec<Choice>,
    /// The jobs that are moved on trial, each with the berth that it left.
    pub moved: Vec<(u32, u32)>,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Yard {
    /// The jobs are in their present berths. The first is that of the origin, which has this seat.
    pub fn new(berths: Vec<Berth>, origin: &Seat, usher: &Usher) -> Self {
        let mut choices = vec![Choice::default(); usher.item_count()];
        let mut spans = vec![Span::origin(usher, origin)];
        for (at, &Berth { job, limit, role }) in (0..).zip(&berths).skip(1) {
            let choice = &mut choices[job as usize];
            match role {
                Role::Present => choice.taken = at,
                Role::OnTime => choice.on_time = at,
                Role::Late => choice.late = at,
            }
            spans.push(if role == Role::Present { Span::of(usher, job, limit) } else { Span::EMPTY });
        }
        Self {
            track: Track::new(&spans, usher),
            work: 150 * berths.len(),
            berths,
            choices,
            moved: Vec::new(),
        }
    }

    /// Moves a job on trial. Returns false, and does nothing, if that would break a precedence.
    pub fn shift(&mut self, job: u32, to: u32, usher: &Usher) -> bool {
        // A job that is given up runs after all the others.
        let turn = |berth: u32| berth.wrapping_sub(1);
        let turn_of = |other: u32| turn(self.choices[other as usize].taken);
        let (earlier, later) = (usher.predecessors(job), usher.successors(job));
        self.work += earlier.len() + later.len();
        if earlier.iter().any(|&other| turn_of(other) > turn(to))
            || later.iter().any(|&other| turn_of(other) < turn(to))
        {
            return false;
        }
        let from = std::mem::replace(&mut self.choices[job as usize].taken, to);
        let span = Span::of(usher, job, self.berths[to as usize].limit);
        self.work += 8 * self.track.shift(from as usize, (to as usize, span), usher);
        self.moved.push((job, from));
        true
    }

    /// The work that the moves on trial have brought onto the track, less what they have taken off it.
    pub fn added_work(&self, usher: &Usher) -> Time {
        let added = |&(job, left): &(u32, u32)| {
            let is_given_up = self.choices[job as usize].taken == 0;
            usher.item(job).duration * (Time::from(left == 0) - Time::from(is_given_up))
        };
        self.moved.iter().map(added).sum()
    }

    /// Ends a trial.
    pub fn conclude(&mut self, is_kept: bool) {
        if is_kept {
            self.track.commit();
        } else {
            self.track.roll_back();
            self.moved.iter().rev().for_each(|&(job, left)| self.choices[job as usize].taken = left);
        }
        self.moved.clear();
    }

    /// Of the berths that are taken, in order and not yet timed.
    pub fn seats(&self) -> impl Iterator<Item = Seat> {
        let berths = (0..).zip(&self.berths).skip(1);
        let taken = berths.filter(|&(at, berth)| self.choices[berth.job as usize].taken == at);
        taken.map(|(_, berth)| Seat::new(berth.job, berth.limit))
    }
}
