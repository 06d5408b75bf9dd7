//! What each way to rebatch is expected to gain in tardiness, as a share of it.
//!
//! The most hopeful is always taken. Its hope then follows its gain, and falls the faster the more it
//! lost, so the others have a turn now and then.

use std::ops::RangeInclusive;

use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;

const FEWEST_JOBS_WOVEN: usize = 120;
/// Annealing orders a few families well, and a weave's nodes have an entry for each.
const FAMILIES_WOVEN: RangeInclusive<usize> = 10..=256;
const FAMILIES_WHEELED: RangeInclusive<usize> = 3..=256;
/// By [`Way`].
const FIRST_HOPES: [f64; 3] = [0.0008, 0.006, 0.003];
/// The share of a hope that the last gain makes up.
const FRESHNESS: f64 = 0.2;
/// A greater gain came from a poor plan, and will not come again.
const MOST_GAIN: f64 = 0.015;
/// A hope falls e times for so much loss, but no loss counts for more than `MOST_LOSS`.
const TELLING_LOSS: f64 = 0.16;
const MOST_LOSS: f64 = 0.4;
/// A wheel that gains is still rough, so annealing has at least this share of its hope.
const AFTER_WHEEL: f64 = 0.6;

/// What is done to a stretch before it is annealed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Nothing,
    Weave,
    Wheel,
}

impl Way {
    /// A new layout needs changeovers that depend on the order, and knows nothing of a lateness that is held.
    pub fn suits(self, machine: &Machine, goals: &[Goal]) -> bool {
        let has_layouts = goals == [Goal::Tardiness] && machine.has_changeovers && !machine.shares_rows();
        match self {
            Self::Nothing => true,
            Self::Weave => {
                has_layouts
                    && machine.job_count() >= FEWEST_JOBS_WOVEN
                    && FAMILIES_WOVEN.contains(&machine.family_count)
            }
            Self::Wheel => {
                has_layouts
                    && machine.precedences.is_empty()
                    && FAMILIES_WHEELED.contains(&machine.family_count)
            }
        }
    }
}

pub(super) struct Hopes {
    of_ways: [f64; 3],
    /// The last way that gained.
    pub winner: Option<Way>,
}

impl Hopes {
    pub fn new(may_weave: bool) -> Self {
        let mut hopes = FIRST_HOPES;
        hopes[Way::Weave as usize] *= f64::from(may_weave);
        Self { of_ways: hopes, winner: None }
    }

    pub fn best(&self, machine: &Machine, goals: &[Goal]) -> Way {
        let ways = [Way::Wheel, Way::Weave].into_iter().filter(|way| way.suits(machine, goals));
        ways.fold(Way::Nothing, |best, way| {
            if self.of_ways[way as usize] > self.of_ways[best as usize] { way } else { best }
        })
    }

    /// Whether a weave made the last gain or, before any, is the best hope.
    pub fn favours_weaves(&self, machine: &Machine, goals: &[Goal]) -> bool {
        Way::Weave.suits(machine, goals)
            && self.winner.unwrap_or_else(|| self.best(machine, goals)) == Way::Weave
    }

    pub fn learn(&mut self, way: Way, gain: f64) {
        self.winner = if gain > 0.0 { Some(way) } else { self.winner };
        let (hope, loss) = (&mut self.of_ways[way as usize], (-gain).clamp(0.0, MOST_LOSS));
        *hope = (*hope + FRESHNESS * (gain.clamp(0.0, MOST_GAIN) - *hope)) * (-loss / TELLING_LOSS).exp();
        if way == Way::Wheel && gain > 0.0 {
            let [annealing, _, wheel] = &mut self.of_ways;
            *annealing = annealing.max(AFTER_WHEEL * *wheel);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::BookKind;

    #[test]
    fn a_way_that_fails_yields_to_the_next_and_one_that_gains_keeps_its_turn() {
        let machine =
            Machine::new(&BookKind::named("press").unwrap().generate(300, 0).unwrap(), None).unwrap();
        let mut hopes = Hopes::new(true);
        let ways = [0.01, -0.005, -1.0, -1.0, 0.01, 0.01].map(|gain| {
            let way = hopes.best(&machine, &[Goal::Tardiness]);
            hopes.learn(way, gain);
            way
        });
        assert_eq!(ways, [Way::Weave, Way::Weave, Way::Weave, Way::Wheel, Way::Nothing, Way::Nothing]);
        assert!(!hopes.favours_weaves(&machine, &[Goal::Tardiness]));
        assert_eq!(Hopes::new(true).best(&machine, &[Goal::Lateness, Goal::Tardiness]), Way::Nothing);
        assert_eq!(Hopes::new(false).best(&machine, &[Goal::Tardiness]), Way::Wheel);
    }
}
