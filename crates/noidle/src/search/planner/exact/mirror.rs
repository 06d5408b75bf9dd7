//! Simpler or reversed machines that have the same answer to a question.

use std::collections::HashMap;
use std::sync::Arc;

use crate::model::calendar::{Calendar, FAR};
use crate::model::changeovers::NEVER;
use crate::model::precedence::Precedences;
use crate::search::planner::aim::Aim;
use crate::search::planner::machine::{Item, Machine};

/// Whether a question is only about which job follows which. Every order then has a timing.
pub(super) fn is_timeless(machine: &Machine, aim: &Aim) -> bool {
    !aim.counts_due_dates()
        && !machine.can_stall()
        && machine.jobs().iter().all(|item| aim.latest_end(item) == FAR)
}

/// The same jobs, with nothing left of them but their changeovers and precedences.
pub(super) fn timeless(machine: &Machine) -> Machine {
    let bare =
        |&Item { setup, row, family, .. }: &Item| Item { setup, row, family, release: 0, ..Item::BLANK };
    Machine {
        items: machine.items.iter().map(bare).collect(),
        calendar: Arc::new(Calendar::new(Vec::new())),
        begins: 0,
        pauses: None,
        ..machine.clone()
    }
}

/// The rules at closing and the sums over due dates have no mirror image.
pub(super) fn has_mirror(machine: &Machine, aim: &Aim) -> bool {
    machine.calendar.is_always_open() && !aim.counts_due_dates() && !machine.can_stall()
}

/// The machine with time reversed: releases and latest ends change places, and so do the two jobs of
/// each changeover. One more job, which must be last, stands for the beginning.
pub(super) fn mirror(machine: &Machine, aim: &Aim) -> Machine {
    let reversed = |item: &Item| Item {
        release: -aim.latest_end(item).min(machine.horizon),
        duration: item.duration,
        deadline: -item.release.max(machine.begins),
        ..Item::BLANK
    };
    let items = machine.items.iter().map(reversed).chain([Item::BLANK]).collect();
    let origin = machine.origin();
    let pairs = (0..origin).flat_map(|job| {
        let earlier = machine.precedences.predecessors(job).iter().map(|&earlier| earlier as usize);
        earlier.chain([origin]).map(move |earlier| (job, earlier))
    });
    let precedences =
        Precedences::new(origin + 1, &pairs.collect::<Vec<_>>()).expect("reversing makes no cycle");
    let mut mirror = Machine {
        items,
        precedences,
        begins: -machine.horizon,
        horizon: -machine.begins,
        is_running: false,
        pattern: Arc::default(),
        ..machine.clone()
    };
    // A set-up now depends on the job before, so each pair of a family and a set-up becomes a family.
    let (mut numbers, mut examples) = (HashMap::new(), Vec::new());
    for (job, item) in machine.items.iter().enumerate() {
        mirror.items[job].family =
            *numbers.entry((item.family, item.setup, job == origin)).or_insert_with(|| {
                examples.push(job);
                examples.len() as u32 - 1
            });
    }
    mirror.family_count = examples.len();
    for item in &mut mirror.items[..=origin] {
        item.row = (1 + item.family as usize) * examples.len();
    }
    let rows = examples.iter().flat_map(|&from| {
        examples.iter().map(move |&to| match from == origin {
            true => NEVER,
            false => machine.changeover(&machine.items[to], &machine.items[from]),
        })
    });
    mirror.table = examples.iter().map(|_| 0).chain(rows).collect();
    mirror
}
