//! Splices a piece of another plan, a *donor*, into a strip.
//!
//! Two good plans differ everywhere, but again and again they have done nearly the same jobs. Between two
//! such [seams](seam) either plan's piece fits, and even the worse plan has some pieces that are better.

mod graft;
mod seam;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::Arc;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use self::graft::grafted;
use self::seam::{Seam, Strand, seams};
use super::corner::Corner;
use super::strip::Strip;
use crate::search::planner::local::excerpt::patched;
use crate::search::planner::local::recipe::between;
use crate::search::planner::meter::Meter;

/// The pieces that are tried from each donor.
const TRIALS: usize = 10;
/// A piece is drawn with at least so many jobs. Each seam may then move by this share of them.
const SHORTEST: f64 = 15.0;
const LEEWAY: f64 = 0.25;
/// A piece lies around a job that is late, or whose time costs this share of the most that any does.
const DEAR: f32 = 0.03;
/// In typical jobs. Annealing has fitted the strip's jobs to their due dates, and would fit those of a new
/// order too. So orders are compared with those corners rounded off.
const BLUR: f32 = 1.5;
/// The jobs after a piece that are on time can mostly make room for it. So this share of splices count only
/// that share of what it adds to their cost.
const LENIENT_SPLICES: f64 = 0.6;
const LENIENT_SHARE: f32 = 0.05;

pub(super) struct Splice {
    /// Those that are still to be tried.
    donors: Vec<Arc<[u32]>>,
    /// By job of the book, for the movable ones.
    positions: HashMap<u32, usize>,
    own: Strand,
    is_lenient: bool,
    dear: Vec<usize>,
    /// The cheapest that keeps the rules. It may cost more than the strip, but not the same.
    pub best: Option<Trial>,
    /// That of the annealing which is to follow.
    pub work: usize,
}

pub(super) struct Trial {
    rise: f64,
    /// The movable positions in their new order, and about where the piece begins and ends.
    pub order: Vec<usize>,
    pub seams: [usize; 2],
}

impl Splice {
    /// A donor is an order of any of the book's jobs.
    pub fn new(
        strip: &Strip,
        donors: Vec<Arc<[u32]>>,
        work: usize,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Self {
        let (movable, own) = (1..=strip.movable, Strand::new((0..=strip.movable + 1).collect()));
        let dearest = strip.price[movable.clone()].iter().copied().fold(0.0, f32::max);
        let is_dear =
            |&position: &usize| strip.price[position] > DEAR * dearest || strip.cost(position) > 0.0;
        meter.spend(30 * strip.last);
        Self {
            donors,
            positions: strip.jobs().into_iter().zip(1..).collect(),
            is_lenient: random.random_bool(LENIENT_SPLICES),
            dear: movable.filter(is_dear).collect(),
            own,
            best: None,
            work,
        }
    }

    /// Tries one donor. Returns false if there is none left.
    pub fn advance(&mut self, strip: &Strip, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> bool {
        let Some(jobs) = self.donors.pop().filter(|_| !self.dear.is_empty()) else { return false };
        let donor = self.strand_of(&jobs);
        meter.spend(30 * strip.movable);
        if donor.order == self.own.order {
            return true;
        }
        let (entries, exits) = (seams(strip, &self.own, &donor), seams(strip, &donor, &self.own));
        meter.spend(70 * strip.movable);
        for _ in 0..TRIALS {
            if meter.spend(10 * strip.last).is_stopped() {
                break;
            }
            let Some([entry, exit]) = self.draw_piece(&entries, &exits, random) else { continue };
            let Some(order) = grafted(strip, &donor, [entry, exit], meter) else { continue };
            let rise = blurred_rise(strip, &order, if self.is_lenient { exit.next } else { strip.last });
            let least = self.best.as_ref().map_or(f64::INFINITY, |best| best.rise);
            if rise != 0.0 && rise < least && strip.keeps_precedences(&order) {
                self.best = Some(Trial { rise, order, seams: [entry.last, exit.next] });
            }
        }
        true
    }

    /// The strip, with the jobs that it shares with a donor in the donor's order.
    fn strand_of(&self, jobs: &[u32]) -> Strand {
        let own: Vec<_> = (0..self.own.order.len() as u32).collect();
        let shared: Vec<_> = jobs.iter().filter_map(|job| Some(*self.positions.get(job)? as u32)).collect();
        Strand::new(patched(&own, &shared).into_iter().map(|position| position as usize).collect())
    }

    /// Its seams into the donor and out of it; `None` if they cross.
    fn draw_piece(
        &self,
        entries: &[Seam],
        exits: &[Seam],
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<[Seam; 2]> {
        let middle = self.dear[random.random_range(..self.dear.len())];
        let length = between(random.random(), SHORTEST, SHORTEST.max(2.0 * self.dear.len() as f64));
        let (half, leeway) = (length as usize / 2, (LEEWAY * length) as usize);
        let smoothest = |seams: &[Seam], about: usize| {
            let near = &seams[about.saturating_sub(leeway)..seams.len().min(about + leeway + 1)];
            near.iter().copied().min_by(|one, other| one.roughness.total_cmp(&other.roughness))
        };
        let entry = smoothest(entries, middle.saturating_sub(half))?;
        let exit = smoothest(exits, (middle + half).min(exits.len() - 1))?;
        (entry.next <= exit.last && entry.last < exit.next).then_some([entry, exit])
    }
}

/// What this order of its movable positions would add to the strip's cost, leniently after the first `strict`
/// jobs. It is infinite beyond the overdraft, as it is after any forbidden succession.
fn blurred_rise(strip: &Strip, order: &[usize], strict: usize) -> f64 {
    let corner = Corner::new(BLUR * strip.typical.job);
    let (mut previous, mut free, mut rise) = (0, strip.end(0), 0.0);
    for (rank, position) in order.iter().copied().chain(strip.movable + 1..=strip.last).enumerate() {
        let (job, ready) = (strip.order(position), free + strip.join(previous, position));
        rise += f64::from(strip.thrift * (ready - free - strip.join(position - 1, position)));
        (previous, free) = (position, ready.max(job.release) + job.duration);
        let fine = strip.fine_for(position, free - strip.end(position));
        if fine == f32::INFINITY {
            return f64::INFINITY;
        }
        let lateness = strip.lateness[position];
        let share = if rank >= strict && lateness <= 0.0 { LENIENT_SHARE } else { 1.0 };
        let tardiness = corner.ramp(free - job.due).0 - corner.ramp(lateness).0;
        let wait = (job.release - ready).max(0.0) + strip.slack[position].min(0.0);
        rise += f64::from(share * strip.weight[position] * tardiness + strip.wait_price * wait + fine);
    }
    rise
}
