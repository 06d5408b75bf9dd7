//! Shares the work on one goal between annealing alone and the new layouts of a whole stretch.
//!
//! Few of them better the best plan, but those that come near it make the best donors. So a way is charged
//! for its work at a rate that rises with its loss, and the one that has been charged least has the next turn.
//! A lone loss may be bad luck, so of two in a row the less counts.

use super::way::Way;

/// In the order of their first turns. A wheel is soon given up where it does not suit.
const WAYS: [Way; 4] = [Way::Wheel, Way::Weave, Way::Nothing, Way::Reheat];
/// A weave may hold 110 MB, so only so many threads make them.
const MOST_WEAVERS: usize = 4;
/// The rate rises e times for the loss of this share of the value, and at most so many times.
const TELLING_LOSS: f64 = 0.06;
const HIGHEST_RATE: f64 = 40.0;
/// A way that gains this share suits the book far better than the others, so they are charged.
const GREAT_GAIN: f64 = 0.25;
/// A wheel that gains this share shows that the families lie along a round. Weaves do badly then, and are charged.
const WHEELS_GAIN: f64 = 0.1;

struct Account {
    way: Way,
    charged: f64,
    last_loss: f64,
}

pub(super) struct Rota {
    accounts: Vec<Account>,
}

impl Rota {
    /// For the thread with this index.
    pub fn new(index: usize) -> Self {
        let ways = WAYS.into_iter().filter(|&way| way != Way::Weave || index < MOST_WEAVERS);
        Self { accounts: ways.map(|way| Account { way, charged: 0.0, last_loss: f64::INFINITY }).collect() }
    }

    /// The other ways keep their order.
    pub fn put_first(&mut self, way: Way) {
        self.accounts.sort_by_key(|account| account.way != way);
    }

    pub fn next(&self, suits: impl Fn(Way) -> bool) -> Way {
        let accounts = self.accounts.iter().filter(|account| suits(account.way));
        let least = accounts.min_by(|one, other| one.charged.total_cmp(&other.charged));
        least.map_or(Way::Nothing, |account| account.way)
    }

    /// For so much work, which gained this share of the value.
    pub fn charge(&mut self, way: Way, work: u64, gain: f64) {
        let Some(account) = self.accounts.iter_mut().find(|account| account.way == way) else { return };
        let loss = (-gain).min(std::mem::replace(&mut account.last_loss, (-gain).max(0.0)));
        if gain < GREAT_GAIN {
            account.charged += work as f64 * (loss / TELLING_LOSS).exp().min(HIGHEST_RATE);
        }
        let outclasses = |other: Way| {
            gain >= if (way, other) == (Way::Wheel, Way::Weave) { WHEELS_GAIN } else { GREAT_GAIN }
        };
        let others = self.accounts.iter_mut().filter(|other| other.way != way && outclasses(other.way));
        others.for_each(|other| other.charged += work as f64 * HIGHEST_RATE);
    }
}

#[cfg(test)]
mod tests {
    use super::Way::{Reheat, Weave, Wheel};
    use super::*;

    /// Those that a thread takes, but for annealing alone, if for equal work they gain so much in turn.
    fn ways<const COUNT: usize>(index: usize, gains: [f64; COUNT]) -> [Way; COUNT] {
        let mut rota = Rota::new(index);
        gains.map(|gain| {
            let way = rota.next(|way| way != Way::Nothing);
            rota.charge(way, 1000, gain);
            way
        })
    }

    #[test]
    fn ways_that_do_alike_take_turns_but_only_the_first_threads_weave() {
        assert_eq!(ways(0, [0.0; 6]), [Wheel, Weave, Reheat, Wheel, Weave, Reheat]);
        assert_eq!(ways(MOST_WEAVERS, [0.0; 3]), [Wheel, Reheat, Wheel]);
    }

    #[test]
    fn a_way_that_loses_much_at_first_waits_and_one_that_gains_much_keeps_its_turn() {
        assert_eq!(ways(0, [-1.0, 0.0, 0.0, 0.0, 0.0, 0.0]), [Wheel, Weave, Reheat, Weave, Reheat, Weave]);
        assert_eq!(ways(0, [0.5, 0.0, 0.0, 0.0]), [Wheel; 4]);
    }

    #[test]
    fn a_wheel_that_gains_well_keeps_weaves_waiting_but_not_reheats() {
        assert_eq!(ways(0, [0.15, 0.0, 0.0, 0.0]), [Wheel, Reheat, Wheel, Reheat]);
        assert_eq!(ways(0, [0.0, 0.15, 0.0, 0.0, 0.0]), [Wheel, Weave, Reheat, Weave, Wheel]);
    }

    #[test]
    fn a_weave_may_come_first_but_not_on_a_thread_that_makes_none() {
        let mut rotas = [0, MOST_WEAVERS].map(Rota::new);
        rotas.iter_mut().for_each(|rota| rota.put_first(Weave));
        assert_eq!(rotas.map(|rota| rota.next(|_| true)), [Weave, Wheel]);
    }

    #[test]
    fn annealing_alone_comes_after_layouts_that_lose_but_waits_long_after_one_that_gains_much() {
        let third = |gain: f64| {
            let mut rota = Rota::new(0);
            rota.charge(Wheel, 1000, -0.2);
            rota.charge(Weave, 1000, gain);
            rota.next(|_| true)
        };
        assert_eq!([-0.2, 0.5].map(third), [Way::Nothing, Weave]);
    }

    #[test]
    fn a_lone_loss_is_forgiven_but_not_a_second() {
        let gains = [0.0, 0.0, -1.0, 0.0, -1.0, 0.0, 0.0];
        assert_eq!(ways(MOST_WEAVERS, gains), [Wheel, Reheat, Wheel, Reheat, Wheel, Reheat, Reheat]);
    }
}
