//! Decides a set of windows exactly, given enough budget.
//!
//! Branching suits conflicts between a few long jobs, and filling suits gaps that many jobs could
//! fill; filling also depends much on the direction of time. So the three take turns, with
//! growing shares, and the first to finish decides.

pub(super) mod branching;
mod filling;

use self::branching::Branching;
use self::filling::Filling;
use super::dispatch::Dispatch;
use super::meter::{Attempt, Halt, Meter, if_decided};
use super::propagate::{Propagator, normalise};
use super::technique::Technique;
use super::windows::Windows;
use crate::model::job::Time;

/// The first share of each search, in steps for each job.
const FIRST_SHARE: u64 = 256;

#[derive(Default)]
pub(super) struct Exact {
    pub propagator: Propagator,
    pub dispatch: Dispatch,
    branching: Branching,
    forwards: Filling,
    backwards: Filling,
    order: Vec<u32>,
    best_order: Vec<u32>,
}

impl Exact {
    /// An order that fits the windows, which are left narrowed.
    pub fn decide(&mut self, windows: &mut Windows, meter: &mut Meter) -> Attempt<&[u32]> {
        normalise(windows, meter)?;
        if self.dispatch.schrage(windows, &mut self.order, meter)? > 0 {
            self.propagator.narrow(windows, meter)?;
            if self.dispatch.schrage(windows, &mut self.order, meter)? > 0 {
                self.search(windows, meter)?;
            }
        }
        Ok(&self.order)
    }

    /// As [`Exact::decide`], seeking the order that ends soonest, since that leaves the most room
    /// for what follows. No order is known to end before `floor`, which rises with each proof.
    pub fn finish_soonest(
        &mut self,
        windows: &mut Windows,
        floor: &mut Time,
        meter: &mut Meter,
    ) -> Attempt<&[u32]> {
        self.decide(windows, meter)?;
        std::mem::swap(&mut self.order, &mut self.best_order);
        let (narrowed, mut end) = (windows.checkpoint(), windows.end_of(&self.best_order));
        let (mut low, mut target) = (*floor, *floor);
        while low < end {
            windows.lower_end(target);
            let share = meter.left() / 2;
            let found = self.decide(windows, &mut meter.share(share)).map(drop);
            windows.undo(narrowed);
            match found {
                Ok(()) => {
                    std::mem::swap(&mut self.order, &mut self.best_order);
                    end = windows.end_of(&self.best_order);
                }
                Err(Halt::Refuted) => (*floor, low) = (target + 1, target + 1),
                Err(Halt::Undecided) => low = target + 1,
                Err(stopped) => return Err(stopped),
            }
            target = low + (end - 1 - low) / 2;
        }
        Ok(&self.best_order)
    }

    fn search(&mut self, windows: &mut Windows, meter: &mut Meter) -> Attempt {
        let Self { propagator, dispatch, branching, forwards, backwards, order, .. } = self;
        let fills = Technique::Filling.is_on() && windows.len() <= filling::MOST_JOBS;
        let mut share = FIRST_SHARE * windows.len() as u64;
        branching.forget(windows.len());
        for turn in 0.. {
            if turn == 1 {
                if_decided(propagator.narrow_with_sums(windows, &mut meter.share(meter.left() / 2)))?;
                normalise(windows, meter)?;
            }
            if fills {
                if turn <= 1 {
                    forwards.begin(windows, &mut propagator.cuts, meter)?;
                }
                if if_decided(forwards.resume(order, share, meter))?.is_some() {
                    break;
                }
            }
            if Technique::Branching.is_on() {
                // Where subset sums are the difficulty, branching rarely helps.
                let meter =
                    &mut meter.share(if fills && forwards.is_mostly_sums() { share / 4 } else { 2 * share });
                let halvings = if turn % 2 == 1 { 1 + turn / 3 } else { 0 };
                if if_decided(branching.search(windows, halvings, propagator, dispatch, order, meter))?
                    .is_some()
                {
                    break;
                }
            }
            if fills && turn >= 1 {
                if turn == 1 {
                    windows.sort();
                    windows.mirrored(|mirror| backwards.begin(mirror, &mut propagator.cuts, meter))?;
                }
                if if_decided(backwards.resume(order, share, meter))?.is_some() {
                    order.reverse();
                    break;
                }
            }
            meter.spend(1)?;
            share = share.saturating_add(share / 2).min(u64::MAX / 4);
        }
        Ok(())
    }
}
