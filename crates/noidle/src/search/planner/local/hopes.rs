//! What each way to rebatch is expected to gain in tardiness, as a share of it.
//!
//! Once each layout has had a turn, the most hopeful way is always taken. Its hope then follows its gain, and falls
//! the faster the more it lost, so the others have a turn now and then. A lone loss may be bad luck, so of two in
//! a row the less counts.

use super::way::Way;

/// Knots and splices have a share of the work instead.
const FIRST_HOPES: [(Way, f64); 3] = [(Way::Nothing, 0.0008), (Way::Weave, 0.006), (Way::Wheel, 0.003)];
/// A wheel is tried first, since it is soon given up where it does not suit.
const FIRST_TURNS: [Way; 2] = [Way::Wheel, Way::Weave];
/// A wheel that gains so much shows that the families lie on a round. Weaves then lose their first turn, and keep
/// only that share of their hope.
const TELLING_WHEEL: (f64, f64) = (0.25, 0.3);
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
    untried: Vec<Way>,
    /// The last way that gained.
    winner: Option<Way>,
}

impl Hopes {
    /// For the thread with this index.
    pub fn new(index: usize) -> Self {
        let of_ways = FIRST_HOPES.map(|(way, gain)| Hope { way, gain, last_loss: MOST_LOSS });
        let mut hopes = Self { of_ways, untried: FIRST_TURNS.into(), winner: None };
        if index >= MOST_WEAVERS {
            hopes.doubt(Way::Weave, 0.0);
        }
        hopes
    }

    pub fn best(&self, suits: impl Fn(Way) -> bool) -> Way {
        let hopes = self.of_ways.iter().filter(|hope| suits(hope.way));
        let best = hopes.max_by(|one, other| one.gain.total_cmp(&other.gain)).map(|hope| hope.way);
        self.untried.iter().copied().find(|&way| suits(way)).or(best).unwrap_or(Way::Nothing)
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
        self.doubt(way, (-loss / TELLING_LOSS).exp());
        if way == Way::Wheel && gain > TELLING_WHEEL.0 {
            self.doubt(Way::Weave, TELLING_WHEEL.1);
        }
        self.winner = if gain > 0.0 { Some(way) } else { self.winner };
    }

    /// It no longer counts as untried, and keeps this share of its hope.
    fn doubt(&mut self, way: Way, share: f64) {
        self.untried.retain(|&other| other != way);
        self.of_ways.iter_mut().filter(|hope| hope.way == way).for_each(|hope| hope.gain *= share);
    }
}

#[cfg(test)]
mod tests {
    use super::Way::{Nothing, Weave, Wheel};
    use super::*;

    /// Those that a thread takes if they gain so much in turn.
    fn ways<const COUNT: usize>(hopes: &mut Hopes, gains: [f64; COUNT]) -> [Way; COUNT] {
        gains.map(|gain| {
            let way = hopes.best(|_| true);
            hopes.learn(way, gain);
            way
        })
    }

    #[test]
    fn a_way_that_fails_at_first_or_twice_yields_to_the_next_and_one_that_gains_keeps_its_turn() {
        let mut hopes = Hopes::new(0);
        let gains = [-1.0, 0.01, -1.0, -1.0, 0.01, 0.01];
        assert_eq!(ways(&mut hopes, gains), [Wheel, Weave, Weave, Weave, Nothing, Nothing]);
        assert_eq!(hopes.favourite(|_| true), Nothing);
    }

    #[test]
    fn a_weave_has_the_second_turn_unless_the_wheel_gained_much_or_enough_threads_weave() {
        assert_eq!(ways(&mut Hopes::new(1), [0.1, -1.0, 0.0]), [Wheel, Weave, Wheel]);
        assert_eq!(ways(&mut Hopes::new(1), [0.5, -1.0, -1.0, 0.0]), [Wheel, Wheel, Wheel, Weave]);
        assert_eq!(ways(&mut Hopes::new(MOST_WEAVERS), [-1.0, 0.0]), [Wheel, Nothing]);
    }
}
