//! Decides windows in which jobs without slack cut the run into gaps, by choosing each other job's gap.
//!
//! Counting suits few distinct durations, and packing suits many. Both leave the order within the gaps,
//! and the precedences, to the exact search.

mod counting;
mod layout;
mod packing;
mod patterns;
mod prices;
mod room;
#[cfg(test)]
mod tests;

use self::counting::Counting;
use self::layout::Layout;
use self::packing::Packing;
use super::exact::Exact;
use super::meter::{Attempt, Halt, Meter, if_decided};
use super::technique::Technique;
use super::windows::Windows;

#[derive(Default)]
pub(super) struct Gaps {
    layout: Layout,
    counting: Counting,
    packing: Packing,
}

impl Gaps {
    /// Prepares for a new problem.
    pub fn forget(&mut self) {
        self.packing.forget();
    }

    /// Finds an order that fits normalised windows, and leaves them as they were.
    pub fn decide(
        &mut self,
        windows: &mut Windows,
        exact: &mut Exact,
        order: &mut Vec<u32>,
        meter: &mut Meter,
    ) -> Attempt {
        let Self { layout, counting, packing } = self;
        Technique::Layout.deduce(windows, |windows| layout.load(windows, meter))?;
        if layout.gap_count() == 1 {
            return Err(Halt::Undecided);
        }
        if Technique::Counting.is_on() && counting.applies_to(layout) {
            let counted = Technique::Counting.deduce(windows, |windows| {
                let finish = &mut |gap_of: &[usize], meter: &mut Meter| {
                    layout.order_within_gaps(gap_of, windows, exact, order, meter)
                };
                counting.search(layout, finish, meter)
            });
            if if_decided(counted)?.is_some() {
                return Ok(());
            }
        }
        if !Technique::Packing.is_on() || !Packing::applies_to(layout, meter) {
            return Err(Halt::Undecided);
        }
        Technique::Packing.deduce(windows, |windows| {
            let finish = &mut |gap_of: &[usize], meter: &mut Meter| {
                layout.order_within_gaps(gap_of, windows, exact, order, meter)
            };
            packing.search(layout, finish, meter)
        })
    }
}
