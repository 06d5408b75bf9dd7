//! The ways to [rebatch](super::batches): which books each suits, and what it is given.

use std::ops::RangeInclusive;

use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::pattern::Pattern;

/// In a shorter plan the other tasks do better, unless it is woven for the tardiness alone, or thawed for the
/// changeovers as the first goal.
const FEWEST_JOBS: usize = 250;
const FEWEST_JOBS_WOVEN: usize = 120;
const FEWEST_JOBS_THAWED: usize = 80;
/// Where the ends of shifts matter they can hardly move a batch.
const FEWEST_JOBS_IN_SHIFTS: usize = 30;
/// Annealing orders a few families well, and a weave's nodes have an entry for each.
const FAMILIES_WOVEN: RangeInclusive<usize> = 10..=256;
const FAMILIES_WHEELED: RangeInclusive<usize> = 3..=256;
const FAMILIES_THAWED: RangeInclusive<usize> = 2..=256;

/// What is done to a stretch before it is annealed or, for a chase or a reheat, meanwhile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Nothing,
    Weave,
    Wheel,
    Knot,
    Splice,
    Chase,
    Reheat,
    Thaw,
}

impl Way {
    pub const ALL: [Self; 8] = [
        Self::Nothing,
        Self::Weave,
        Self::Wheel,
        Self::Knot,
        Self::Splice,
        Self::Chase,
        Self::Reheat,
        Self::Thaw,
    ];

    /// For the last of these goals. A new layout needs changeovers, and costs that rise evenly from the due dates.
    pub fn suits(self, machine: &Machine, goals: &[Goal]) -> bool {
        let is_long = is_long(machine);
        let has_layouts = machine.has_changeovers
            && match goals {
                [Goal::Tardiness] => true,
                [.., Goal::Changeovers] => is_long,
                // With a few families, long annealing does better for a lateness and within one.
                [Goal::Lateness] | [Goal::Lateness, Goal::Tardiness] => is_long && !has_long_batches(machine),
                _ => false,
            };
        let has_matrix = |families: RangeInclusive<usize>| {
            has_layouts && !machine.shares_rows() && families.contains(&machine.family_count)
        };
        match self {
            Self::Nothing => true,
            Self::Weave => {
                has_matrix(FAMILIES_WOVEN) && (is_long || machine.job_count() >= FEWEST_JOBS_WOVEN)
            }
            // With a few families, filling the ends of shifts matters more than timing the turns.
            Self::Wheel if machine.has_ends_to_fill() => has_matrix(FAMILIES_WOVEN),
            Self::Wheel => has_matrix(FAMILIES_WHEELED),
            // Descent works on the book's own tardiness. It trusts its estimates, which closings make rough.
            Self::Knot => has_layouts && goals == [Goal::Tardiness] && machine.calendar.is_always_open(),
            // No job is late in the strip of a plan that keeps its deadlines.
            Self::Chase if goals.ends_with(&[Goal::Changeovers]) => false,
            // Their gains are smaller than what a strip does not see of the ends of shifts.
            Self::Splice | Self::Chase => has_layouts && !machine.has_ends_to_fill(),
            // Its orders win only once splices and chases have mended them.
            Self::Reheat => Self::Weave.suits(machine, goals) && Self::Splice.suits(machine, goals),
            Self::Thaw => {
                let has_batches = machine.job_count() >= FEWEST_JOBS_THAWED.max(2 * machine.family_count);
                let is_wanted = match goals {
                    // With no dates to keep, itineraries do better.
                    [Goal::Changeovers] => !machine.has_no_haste() && (is_long || has_batches),
                    [.., Goal::Changeovers] => is_long,
                    _ => false,
                };
                is_wanted && machine.has_changeovers && FAMILIES_THAWED.contains(&machine.family_count)
            }
        }
    }

    /// The one that a [rota](super::rota) tries first, if it suits. Changeovers with no pattern seldom make a good
    /// wheel. Precedences make a wheel slow, so then it needs distances and many families.
    pub fn first(machine: &Machine, goals: &[Goal]) -> Self {
        let is_tied = !machine.precedences.is_empty();
        match Self::Weave.suits(machine, goals).then(|| machine.pattern()) {
            Some(Pattern::None) => Self::Weave,
            Some(Pattern::Entries) if is_tied => Self::Weave,
            None if is_tied => Self::Nothing,
            _ => Self::Wheel,
        }
    }

    /// Whether it takes turns in a [rota](super::rota). Reheats take the place of annealing all the jobs, unless there
    /// are precedences: layouts then fit less well, and a longer and hotter annealing often beats them.
    pub fn takes_turns(self, machine: &Machine, goals: &[Goal]) -> bool {
        let is_replaced =
            self == Self::Nothing && machine.precedences.is_empty() && Self::Reheat.suits(machine, goals);
        self.suits(machine, goals) && !is_replaced
    }

    /// The range of the annealing's first temperature. Annealing alone grows hotter with each failure.
    pub fn heats(self, machine: &Machine, goals: &[Goal], failures: u32) -> (f64, f64) {
        match self {
            Self::Nothing if is_led_by_wheels(machine, goals) => {
                (0.06, 0.15 * f64::from(1 << failures.min(2)))
            }
            Self::Nothing => (0.12, 0.24 * f64::from(1 << failures.min(3))),
            Self::Reheat => (0.06, 0.15),
            Self::Wheel if has_long_batches(machine) => (0.06, 0.4),
            Self::Wheel | Self::Thaw => (0.006, 0.03),
            Self::Weave => (0.012, 0.06),
            Self::Knot => (0.025, 0.06),
            Self::Splice => (0.005, 0.04),
            Self::Chase => (0.004, 0.02),
        }
    }

    /// Whether its new order is only a sketch, which may miss some dates until it is annealed.
    pub fn is_rough(self) -> bool {
        matches!(self, Self::Weave | Self::Wheel | Self::Splice | Self::Thaw)
    }

    /// The first caution of its annealing. It helps the ways that mend a fitted plan while it is cool.
    pub fn caution(self) -> f32 {
        if matches!(self, Self::Splice | Self::Chase | Self::Reheat) { 0.35 } else { 0.0 }
    }

    /// The work on each job: a least amount, and a share of all the earlier work on each. Annealing that only
    /// takes turns with new layouts grows slowly, since a longer one ends in no better valley.
    pub fn work_per_job(self, machine: &Machine, goals: &[Goal], earlier: f64) -> usize {
        let (least, share) = match self {
            Self::Nothing if is_led_by_wheels(machine, goals) => (120_000.0, 0.03),
            Self::Nothing => (150_000.0, 0.8),
            Self::Reheat => (140_000.0, 0.035),
            Self::Weave => (70_000.0, 0.12),
            Self::Wheel if has_long_batches(machine) => (50_000.0, 0.02),
            Self::Wheel => (16_000.0, 0.006),
            Self::Thaw => (25_000.0, 0.025),
            Self::Knot => (1_000_000.0, 0.5),
            Self::Splice => (10_000.0, 0.0005),
            Self::Chase => (50_000.0, 0.012),
        };
        (least + share * earlier) as usize
    }
}

/// Whether a plan is long enough to be rebatched.
pub(super) fn is_long(machine: &Machine) -> bool {
    machine.job_count() >= if machine.has_ends_to_fill() { FEWEST_JOBS_IN_SHIFTS } else { FEWEST_JOBS }
}

/// With precedences, long annealing may do better.
fn is_led_by_wheels(machine: &Machine, goals: &[Goal]) -> bool {
    Way::Wheel.suits(machine, goals) && machine.precedences.is_empty()
}

/// The batches of a few families are long, and a wheel says little about the order within them.
fn has_long_batches(machine: &Machine) -> bool {
    machine.family_count < *FAMILIES_WOVEN.start()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::{Book, BookKind, Changeovers};
    use crate::{Job, Problem};

    #[test]
    fn with_precedences_a_wheel_comes_first_only_for_distances_and_annealing_takes_turns_too() {
        let ways = |families: usize, time: fn(usize, usize) -> usize| {
            let time = |pair: usize| Some(time(pair / families, pair % families) as i64);
            let changeovers = Changeovers::new((0..300).map(|job| job % families).collect(), families)
                .with_matrix((0..families * families).map(time).collect());
            [vec![], vec![(0, 1)]].map(|pairs| {
                let problem =
                    Problem::new([Job::new(0, 9, 0).with_due(0); 300]).unwrap().with_precedences(pairs);
                let book = Book::new(problem.unwrap()).with_changeovers(changeovers.clone()).unwrap();
                let (machine, goals) = (&Machine::new(&book, None).unwrap(), &[Goal::Tardiness]);
                (Way::first(machine, goals), Way::Nothing.takes_turns(machine, goals))
            })
        };
        assert_eq!(ways(15, usize::abs_diff), [(Way::Wheel, false), (Way::Wheel, true)]);
        assert_eq!(ways(15, |_, to| to + 1), [(Way::Wheel, false), (Way::Weave, true)]);
        assert_eq!(ways(5, usize::abs_diff), [(Way::Wheel, true), (Way::Nothing, true)]);
    }

    #[test]
    fn layouts_suit_every_goal_but_the_late_jobs_and_only_the_tardiness_alone_has_knots() {
        use Goal::{Changeovers, LateJobs, Lateness, Tardiness};
        let machine =
            Machine::new(&BookKind::named("press").unwrap().generate(300, 0).unwrap(), None).unwrap();
        let unsuited = |goals: &[Goal]| {
            Way::ALL.into_iter().filter(|way| !way.suits(&machine, goals)).collect::<Vec<_>>()
        };
        assert_eq!(unsuited(&[Tardiness]), [Way::Thaw]);
        assert_eq!(unsuited(&[Lateness]), [Way::Knot, Way::Thaw]);
        assert_eq!(unsuited(&[Lateness, Tardiness]), [Way::Knot, Way::Thaw]);
        assert_eq!(unsuited(&[LateJobs, Changeovers]), [Way::Knot, Way::Chase]);
        assert_eq!(unsuited(&[Changeovers]), [Way::Knot, Way::Chase, Way::Thaw]);
        assert_eq!(unsuited(&[LateJobs]), Way::ALL[1..]);
        assert_eq!(unsuited(&[LateJobs, Tardiness]), Way::ALL[1..]);
    }
}
