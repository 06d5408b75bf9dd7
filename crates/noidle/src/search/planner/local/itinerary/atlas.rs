//! What an [itinerary](super) needs to know of a book: the times between its families, and its tied jobs.

use crate::model::precedence::Precedences;
use crate::search::planner::local::mileage::Mileage;
use crate::search::planner::machine::{Item, Machine, Setting};

pub(super) struct Atlas {
    pub mileage: Mileage,
    /// By job of the book.
    pub families: Vec<u16>,
    /// The jobs that have precedences, each after its predecessors. The precedences number them as they are here.
    pub tied: Vec<u32>,
    pub precedences: Precedences,
}

impl Atlas {
    /// `None` if a family may not follow itself.
    pub fn of(machine: &Machine) -> Option<Self> {
        let ends = (machine.items[machine.origin()].setting(), None);
        let time = |from: Setting, to| {
            Some(from.changeover_to(to, &machine.table) as f64).filter(|&time| time >= 0.0)
        };
        let mileage = Mileage::new(machine, machine.jobs().iter().map(Item::setting), ends, time)?;
        let families = machine.jobs().iter().map(|item| mileage.family(item.family)).collect();
        let all = &machine.precedences;
        let tied = Vec::from_iter(all.topological().iter().copied().filter(|&job| all.is_tied(job as usize)));
        let precedences =
            Precedences::new(tied.len(), &all.pairs_among(tied.iter().copied().zip(0..))).ok()?;
        Some(Self { mileage, families, tied, precedences })
    }

    #[inline(always)]
    pub fn family_of_tied(&self, job: usize) -> u16 {
        self.families[self.tied[job] as usize]
    }
}
