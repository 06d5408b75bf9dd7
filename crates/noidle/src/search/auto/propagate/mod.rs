//! Rules that narrow the windows without losing any schedule, in three tiers of cost.

pub(super) mod cuts;
mod edge_finding;
mod gap_sums;
pub(super) mod grid;
mod lift;
mod precedence;

use self::cuts::Cuts;
use self::edge_finding::EdgeFinding;
use self::gap_sums::GapSums;
use self::grid::Grid;
use super::meter::{Attempt, Meter, require};
use super::technique::Technique;
use super::windows::Windows;

/// Two rules can feed each other in steps as small as the unit of time, so fixpoints are cut short.
const MOST_SWEEPS: usize = 12;
const MOST_ROUNDS_OF_SUMS: usize = 4;

#[derive(Default)]
pub(super) struct Propagator {
    edge_finding: EdgeFinding,
    pub cuts: Cuts,
    pub grid: Grid,
    gap_sums: GapSums,
}

/// The O(n) rules, after which Schrage's order is gapless if it must be, and obeys the precedences.
pub(super) fn follow_precedences_and_lift(windows: &mut Windows) {
    for _ in 0..2 {
        Technique::Precedences.tighten(windows, precedence::follow_precedences);
        windows.sort();
        Technique::Lift.tighten(windows, lift::lift);
        windows.mirror();
    }
}

/// The O(n) rules, and a check that each job still fits its window.
pub(super) fn normalise(windows: &mut Windows, meter: &mut Meter) -> Attempt {
    meter.spend(2 * (windows.len() + windows.arc_count()))?;
    follow_precedences_and_lift(windows);
    require(windows.leeway() >= 0)?;
    require(windows.jobs().all(|job| windows.earliest_end(job) <= windows.deadline(job)))
}

impl Propagator {
    /// The O(n) rules and edge finding, until they change nothing.
    pub fn narrow(&mut self, windows: &mut Windows, meter: &mut Meter) -> Attempt {
        // A sweep leaves its own direction at a fixpoint, so only the other may be out of date.
        let (mut settled, mut is_backwards) = (0, false);
        normalise(windows, meter)?;
        for _ in (0..MOST_SWEEPS).filter(|_| Technique::EdgeFinding.is_on()) {
            let before = windows.checkpoint();
            let mut sweep = |windows: &mut Windows| {
                Technique::EdgeFinding.deduce(windows, |windows| self.edge_finding.propagate(windows, meter))
            };
            if is_backwards { windows.mirrored(sweep) } else { sweep(windows) }?;
            (settled, is_backwards) = (settled + 1, !is_backwards);
            if windows.has_changed_since(before) {
                let swept = windows.checkpoint();
                normalise(windows, meter)?;
                settled = u32::from(!windows.has_changed_since(swept));
            }
            if settled == 2 {
                break;
            }
        }
        Ok(())
    }

    /// All the rules, with those about reachable sums.
    pub fn narrow_with_sums(&mut self, windows: &mut Windows, meter: &mut Meter) -> Attempt {
        self.narrow(windows, meter)?;
        for _ in 0..MOST_ROUNDS_OF_SUMS {
            let before = windows.checkpoint();
            self.follow_sums(windows, meter)?;
            windows.mirrored(|mirror| self.follow_sums(mirror, meter))?;
            if !windows.has_changed_since(before) {
                break;
            }
            self.narrow(windows, meter)?;
        }
        Ok(())
    }

    /// The grid and the gap sums, in one direction of time.
    ///
    /// They share one set of cuts, and nothing is normalised between them or before the other direction.
    /// That is sound because each changes only the start of its own direction. A cut is a fact about every
    /// schedule, so a later start leaves it true. No head moves, so the orders stay sorted. And a start
    /// raised above a lifted one is still lifted, as is that of the other direction, which depends only on
    /// its own releases.
    fn follow_sums(&mut self, windows: &mut Windows, meter: &mut Meter) -> Attempt {
        let cuts = self.cuts.find(windows, meter)?;
        if Technique::Grid.is_on() {
            Technique::Grid.deduce(windows, |windows| self.grid.propagate(windows, cuts, meter))?;
        }
        if Technique::GapSums.is_on() {
            Technique::GapSums.deduce(windows, |windows| self.gap_sums.propagate(windows, cuts, meter))?;
        }
        Ok(())
    }
}
