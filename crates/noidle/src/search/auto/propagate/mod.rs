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
use super::meter::{Attempt, Meter, Technique, require};
use super::windows::Windows;

/// Two rules can feed each other in steps as small as the unit of time, so fixpoints are cut short.
const MOST_SWEEPS: usize = 12;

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
            if is_backwards {
                windows.mirrored(|mirror| self.edge_finding.propagate(mirror, meter))?;
            } else {
                self.edge_finding.propagate(windows, meter)?;
            }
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
        for _ in 0..MOST_SWEEPS / 3 {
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
                break;
            }
            self.narrow(windows, meter)?;
        }
        Ok(())
    }
}
