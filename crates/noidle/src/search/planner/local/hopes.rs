//! What each way to rebatch is expected to gain in tardiness, as a share of it.
//!
//! The most hopeful is always taken. Its hope then follows its gain, and falls the faster the more it
//! lost, so the others have a turn now and then. A lone loss may be bad luck, so of two in a row the less counts.

use super::way::Way;

/// Knots and splices have a share of the work instead.
const FIRST_HOPES: [(Way, f64); 3] = [(Way::Nothing, 0.0008), (Way::Weave, 0.006), (Way::Wheel, 0.003)];
/// Every other thread tries a wheel first, since weaves may go on gaining a little where one would gain much.
const EAGER_WHEEL: f64 = 0.0065;
/// A weave may hold 80 MB, so only so many threads make them.
const MOST_WEAVERS: usize = 4;
/// The share of a hope that the last gain makes up.
const FRESHNESS: f64 = 0.2;
/// A greater gain came from a poor plan, and will not come again.
const MOST_GAIN: f64 = 0.015;
/// A hope falls e times for so much loss, but no loss counts for more than `MOST_LOSS`.
const TELLING_LOSS: f64 = 0.16;
const MOST_LOSS: f64 = 0.4;

struct Hope {
    way: Way,
    gain: f64,
    last_loss: f64,
}

pub(super) struct Hopes {
    of_ways: [Hope; FIRST_HOPES.len()],
    /// The last way that gained.
    winner: Option<Way>,
}

impl Hopes {
    /// For the thread with this index.
    pub fn new(index: usize) -> Self {
        let of_ways = FIRST_HOPES.map(|(way, gain)| {
            let gain = match way {
                Way::Weave if index >= MOST_WEAVERS => 0.0,
                Way::Wheel if index % 2 == 1 => EAGER_WHEEL,
                _ => gain,
            };
            Hope { way, gain, last_loss: MOST_LOSS }
        });
        Self { of_ways, winner: None }
    }

    pub fn best(&self, suits: impl Fn(Way) -> bool) -> Way {
        let hopes = self.of_ways.iter().filter(|hope| suits(hope.way));
        hopes.max_by(|one, other| one.gain.total_cmp(&other.gain)).map_or(Way::Nothing, |hope| hope.way)
    }

    /// The way that made the last gain or, before any, is the best hope.
    pub fn favourite(&self, suits: impl Fn(Way) -> bool) -> Way {
        self.winner.filter(|&way| suits(way)).unwrap_or_else(|| self.best(suits))
    }

    pub fn learn(&mut self, way: Way, gain: f64) {
        let Some(hope) = self.of_ways.iter_mut().find(|hope| hope.way == way) else { return };
        let loss = (-gain).clamp(0.0, MOST_LOSS);
        let loss = loss.min(std::mem::replace(&mut hope.last_loss, loss));
        hope.gain += FRESHNESS * (gain.clamp(0.0, MOST_GAIN) - hope.gain);
        hope.gain *= (-loss / TELLING_LOSS).exp();
        self.winner = if gain > 0.0 { Some(way) } else { self.winner };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_way_that_fails_at_first_or_twice_yields_to_the_next_and_one_that_gains_keeps_its_turn() {
        let (mut hopes, suits) = (Hopes::new(0), |_| true);
        let ways = [0.01, -1.0, -1.0, -1.0, 0.01, 0.01].map(|gain| {
            let way = hopes.best(suits);
            hopes.learn(way, gain);
            way
        });
        assert_eq!(ways, [Way::Weave, Way::Weave, Way::Weave, Way::Wheel, Way::Nothing, Way::Nothing]);
        assert_eq!(hopes.favourite(suits), Way::Nothing);
        assert_eq!(
            [1, 2, 4].map(|index| Hopes::new(index).best(suits)),
            [Way::Wheel, Way::Weave, Way::Wheel]
        );
    }
}
