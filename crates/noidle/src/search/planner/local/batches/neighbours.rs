//! The families that are quickest to change to, and from, each family.

use crate::search::planner::machine::{Item, Machine, Setting};

const NEAREST: usize = 12;

/// Each list is made when it is first asked for, since all of them take as long as the whole table.
#[derive(Default)]
pub(in crate::search::planner::local) struct Neighbours {
    /// A job of each family that has any.
    examples: Vec<Setting>,
    /// By family: those before it, and those after it.
    lists: Vec<[Option<Box<[Setting]>>; 2]>,
    /// Steps that the meter has not been told of.
    pub(super) work: usize,
}

impl Neighbours {
    pub fn of(machine: &Machine) -> Self {
        if machine.shares_rows() {
            return Self::default();
        }
        let examples = machine.one_of_each_family(machine.jobs().iter().map(Item::setting));
        let lists = vec![[None, None]; machine.family_count];
        Self { examples, lists, work: machine.job_count() }
    }

    /// Empty if every family is as near as any other.
    #[inline(always)]
    pub(super) fn list(&mut self, machine: &Machine, own: Setting, is_after: bool) -> &[Setting] {
        let Some(lists) = self.lists.get_mut(own.family as usize) else { return &[] };
        lists[usize::from(is_after)].get_or_insert_with(|| {
            self.work += 10 * self.examples.len();
            nearest(machine, &self.examples, own, is_after)
        })
    }
}

#[cold]
fn nearest(machine: &Machine, examples: &[Setting], own: Setting, is_after: bool) -> Box<[Setting]> {
    let time = |&other: &Setting| match is_after {
        true => own.changeover_to(other, &machine.table),
        false => other.changeover_to(own, &machine.table),
    };
    let mut allowed: Vec<_> = examples.iter().copied().filter(|other| time(other) >= 0).collect();
    if allowed.len() > NEAREST {
        allowed.select_nth_unstable_by_key(NEAREST, time);
    }
    allowed.into_iter().take(NEAREST).collect()
}
