//! Rules that narrow the windows without losing any schedule, in three tiers of cost.

pub(super) mod cuts;
mod detectable;
mod edge_finding;
mod gap_sums;
pub(super) mod grid;
mod lift;
mod precedence;

use self::cuts::Cuts;
use self::detectable::DetectablePrecedences;
use self::edge_finding::EdgeFinding;
use self::gap_sums::GapSums;
use self::grid::Grid;
use super::meter::{Attempt, Meter, Technique, require};
use super::windows::Windows;

#[derive(Default)]
pub(super) struct Propagator {
    edge_finding: EdgeFinding,
    detectable: DetectablePrecedences,
    pub cuts: Cuts,
    pub grid: Grid,
    gap_sums: GapSums,
}

/// The O(n) rules, after which Schrage's order is gapless if it must be, and obeys the precedences.
pub(super) fn follow_precedences_and_lift(windows: &mut Windows) {
    for _ in 0..2 {
        precedence::follow_precedences(windows);
        windows.sort();
        lift::lift(windows);
        windows.mirror();
    }
}

/// The O(n) rules, and a check that each job still fits its window.
pub(super) fn normalise(windows: &mut Windows, meter: &mut Meter) -> Attempt {
    meter.spend(2 * (windows.len() + windows.arc_count()))?;
    follow_precedences_and_lift(windows);
    require(windows.start() + windows.work() <= windows.end())?;
    require(windows.jobs().all(|job| windows.earliest_end(job) <= windows.deadline(job)))
}

impl Propagator {
    /// The O(n log n) rules about sets of jobs, to a fixpoint.
    pub fn narrow(&mut self, windows: &mut Windows, meter: &mut Meter) -> Attempt {
        loop {
            normalise(windows, meter)?;
            let before = windows.checkpoint();
            if Technique::EdgeFinding.is_on() {
                windows.both_ways(|windows| self.edge_finding.propagate(windows, meter))?;
            }
            if !windows.has_changed_since(before) && Technique::DetectablePrecedences.is_on() {
                windows.both_ways(|windows| self.detectable.propagate(windows, meter))?;
            }
            if !windows.has_changed_since(before) {
                return Ok(());
            }
        }
    }

    /// All the rules, with those about reachable sums, to a fixpoint.
    pub fn narrow_with_sums(&mut self, windows: &mut Windows, meter: &mut Meter) -> Attempt {
        loop {
            self.narrow(windows, meter)?;
            let before = windows.checkpoint();
            windows.both_ways(|windows| {
                let cuts = self.cuts.find(windows, meter)?;
                if Technique::Grid.is_on() {
                    self.grid.propagate(windows, cuts, meter)?;
                }
                if Technique::GapSums.is_on() {
                    self.gap_sums.propagate(windows, cuts, meter)?;
                }
                Ok(())
            })?;
            if !windows.has_changed_since(before) {
                return Ok(());
            }
        }
    }
}
