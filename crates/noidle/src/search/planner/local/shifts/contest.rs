//! Chooses how an order is made to fit the shifts.
//!
//! A stowing does best where jobs are known long before they run, and a fitting where the machine must take them as
//! they come. So both have the same draft now and then, and the more often one wins, the longer the other waits.

use super::tool::Ending;

const LONGEST_REST: u32 = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    Stowing,
    Fitting,
}

pub(super) struct Contest {
    /// The favourite first.
    methods: [Method; 2],
    /// The drafts that the other is still to miss, and those that it missed last time.
    rest: u32,
    last_rest: u32,
    /// The favourite's, while the other has the same draft.
    first: Option<Ending>,
}

impl Contest {
    pub fn new() -> Self {
        Self { methods: [Method::Stowing, Method::Fitting], rest: 0, last_rest: 0, first: None }
    }

    /// For a new draft.
    pub fn begin(&mut self) {
        self.first = None;
    }

    pub fn method(&self) -> Method {
        self.methods[usize::from(self.first.is_some())]
    }

    /// Takes the ending of that method. Returns the best for this draft, or `None` if the other is to have it too.
    pub fn judge(&mut self, ending: Ending) -> Option<Ending> {
        match self.first.take() {
            None if self.rest > 0 && ending.loss.is_finite() => {
                self.rest -= 1;
                Some(ending)
            }
            None => {
                self.first = Some(ending);
                None
            }
            Some(first) if ending.value < first.value => {
                self.methods.reverse();
                (self.rest, self.last_rest) = (0, 0);
                Some(ending)
            }
            Some(first) => {
                self.rest = (2 * self.last_rest + 1).min(LONGEST_REST);
                self.last_rest = self.rest;
                Some(first)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For each draft, given its values after a stowing and a fitting: the methods tried, and the best value.
    fn outcomes(drafts: &[[Option<i64>; 2]]) -> String {
        let (mut contest, mut text) = (Contest::new(), String::new());
        for values in drafts {
            contest.begin();
            let best = loop {
                text.push(['s', 'f'][contest.method() as usize]);
                let value = values[contest.method() as usize];
                let loss = value.map_or(f64::INFINITY, |_| 0.0);
                let ending = Ending { order: Vec::new(), value: value.unwrap_or(i64::MAX), loss };
                if let Some(best) = contest.judge(ending) {
                    break best;
                }
            };
            text += &format!("{} ", best.value);
        }
        text
    }

    #[test]
    fn the_loser_rests_ever_longer_unless_the_favourite_finds_no_order() {
        assert_eq!(outcomes(&[[Some(1), Some(2)]; 7]), "sf1 s1 sf1 s1 s1 s1 sf1 ");
        assert_eq!(outcomes(&[[Some(2), Some(1)]; 4]), "sf1 fs1 f1 fs1 ");
        assert_eq!(outcomes(&[[Some(1), Some(2)], [None, Some(3)], [Some(4), Some(5)]]), "sf1 sf3 fs4 ");
    }
}
