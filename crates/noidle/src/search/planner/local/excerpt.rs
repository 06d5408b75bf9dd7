//! A stretch of a long plan as a small machine of its own.
//!
//! A move then costs time in the length of the stretch, and gains in different parts of the plan add
//! up. What comes before the stretch is its beginning. What comes after it is the next job, and a
//! few *stand-ins* of no length that are as late as the jobs beyond. They are only a likeness, so
//! the whole plan is timed again before a new order is believed.

use std::ops::Range;

use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::model::precedence::Precedences;
use crate::search::planner::machine::{Item, Machine};
use crate::search::planner::timing::Timed;

const STAND_INS: usize = 8;
/// The most jobs beyond the stretch that the stand-ins take account of.
const FARTHEST: usize = 4096;

/// Which due dates of the jobs beyond the stretch the stand-ins have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tail {
    Strict,
    /// Only those that are missed.
    Lenient,
    /// There are no stand-ins. The next job must end no later than it does, and if pauses are limited no sooner.
    Anchored,
}

pub(super) struct Excerpt {
    /// The book's jobs that each of the small machine's stands for. Those after them stand for the rest.
    groups: Vec<Vec<u32>>,
}

impl Excerpt {
    /// Each of `groups`, which are adjacent ranges of positions, becomes one job, and the jobs of one
    /// must be of one family. A `lateness` is held as deadlines. Returns the machine, on which the
    /// jobs' present order is that of their numbers.
    pub fn new(
        book: &Machine,
        plan: &Timed,
        groups: &[Range<usize>],
        lateness: Option<Time>,
        tail: Tail,
    ) -> (Self, Machine) {
        let (first, after) = (groups[0].start, groups[groups.len() - 1].end);
        let item = |position: usize| {
            let item = book.items[plan.order[position] as usize];
            Item { deadline: item.latest_end(lateness), ..item }
        };
        let mut items: Vec<_> = groups
            .iter()
            .filter_map(|group| group.clone().map(item).reduce(|one, next| joined(book, one, next)))
            .collect();
        let numbered = groups
            .iter()
            .enumerate()
            .flat_map(|(number, group)| plan.order[group.clone()].iter().map(move |&job| (job, number)));
        let mut pairs = book.precedences.pairs_among(numbered);
        if after < plan.order.len() {
            let beyond = |position: usize| match item(position) {
                item if tail == Tail::Lenient && plan.free(book, position + 1) <= item.due => {
                    Item { due: FAR, ..item }
                }
                item => item,
            };
            match tail {
                Tail::Anchored => items.push(anchored(book, item(after), plan.free(book, after + 1))),
                _ => items.extend(stand_ins(book, plan, after, beyond)),
            }
            pairs.extend((0..items.len() - 1).map(|number| (number, groups.len().max(number + 1))));
        }
        let precedences = Precedences::new(items.len(), &pairs).expect("the plan keeps its precedences");
        let before = first.checked_sub(1).map_or(book.items[book.origin()], item);
        items.push(Item { row: before.row, family: before.family, ..Item::BLANK });
        let is_running = first > 0 || book.is_running;
        let is_pause = |&position: &usize| {
            (position > 0 || book.is_running)
                && book.calendar.is_pause(plan.free(book, position), plan.begins[position])
        };
        let own_pauses = (first..plan.order.len().min(after + 1)).filter(is_pause).count();
        let machine = Machine {
            items,
            table: book.table.clone(),
            calendar: book.calendar.clone(),
            pattern: Default::default(),
            precedences,
            begins: plan.free(book, first),
            is_running,
            pauses: book
                .pauses
                .map(|allowed| (allowed - plan.measures.pauses + own_pauses).min(groups.len() + 1)),
            ..*book
        };
        (Self { groups: groups.iter().map(|group| plan.order[group.clone()].to_vec()).collect() }, machine)
    }

    /// An order of the book with this excerpt's jobs, wherever they now are, in a new order.
    pub fn patch(&self, whole: &[u32], order: &[u32]) -> Vec<u32> {
        let jobs = order.iter().filter_map(|&number| self.groups.get(number as usize)).flatten();
        patched(whole, &jobs.copied().collect::<Vec<_>>())
    }
}

/// Groups of one job each.
pub(super) fn singly(positions: Range<usize>) -> Vec<Range<usize>> {
    positions.map(|position| position..position + 1).collect()
}

/// An excerpt's goals, when it is to improve that of this rank. An earlier lateness is the whole plan's, so it is
/// returned apart, to be held as deadlines.
pub(super) fn goals_of_excerpt(goals: &[Goal], rank: usize, plan: &Timed) -> (Vec<Goal>, Option<Time>) {
    let held = goals[..rank].contains(&Goal::Lateness).then_some(plan.measures.lateness);
    (goals.iter().copied().filter(|&goal| held.is_none() || goal != Goal::Lateness).collect(), held)
}

/// An order in which the places of some jobs hold them in this order instead.
pub(super) fn patched(whole: &[u32], jobs: &[u32]) -> Vec<u32> {
    let (mut is_moved, mut moved) = (vec![false; whole.len()], jobs.iter());
    jobs.iter().for_each(|&job| is_moved[job as usize] = true);
    whole
        .iter()
        .filter_map(|job| if is_moved[*job as usize] { moved.next() } else { Some(job) })
        .copied()
        .collect()
}

/// Two jobs of one family as one, with no gap between them. It has no due date.
fn joined(book: &Machine, one: Item, next: Item) -> Item {
    let changeover = book.changeover(&one, &next);
    let date =
        |own: Time, other: Time| if own < FAR { other.min(own + changeover + next.duration) } else { other };
    Item {
        release: one.release.max(next.release - changeover - one.duration),
        duration: one.duration + changeover + next.duration,
        deadline: date(one.deadline, next.deadline),
        promise: date(one.promise, next.promise),
        due: FAR,
        ..one
    }
}

fn anchored(book: &Machine, next: Item, end: Time) -> Item {
    Item {
        release: if book.pauses.is_some() { end - next.duration } else { next.release },
        deadline: end,
        ..next
    }
}

/// The job at `first`, held back as far as those after it cannot advance, and then their stand-ins.
/// Each date moves back by the work between, so that it is as near as it is for its job.
fn stand_ins(book: &Machine, plan: &Timed, first: usize, item: impl Fn(usize) -> Item) -> Vec<Item> {
    let (mut next, end) = (item(first), plan.free(book, first + 1));
    let (clock, mut dues) = (&book.calendar, Vec::new());
    let (mut idle, mut advance, mut last) =
        (0, FAR, Item { family: book.family_count as u32, ..Item::BLANK });
    for position in first + 1..plan.order.len().min(first + FARTHEST) {
        let (later, later_end) = (item(position), plan.free(book, position + 1));
        idle += clock.worked(plan.begins[position]) - clock.worked(plan.free(book, position));
        // A job beyond a gap gains nothing from an advance.
        let moved = |date: Time| match (date, idle) {
            (FAR, _) => FAR,
            (_, 0) => end + (date - later_end),
            _ => end + idle + (date - later_end).max(0),
        };
        advance = advance.min(if idle == 0 { later_end - later.duration - later.release } else { FAR });
        last.deadline = last.deadline.min(moved(later.deadline));
        last.promise =
            last.promise.min(if later.promise < FAR { end + idle + later.promise - later_end } else { FAR });
        dues.extend((later.due < FAR).then(|| (moved(later.due), later.weight)));
    }
    if clock.is_always_open() {
        next.release = next.release.max(end - next.duration - advance);
    }
    // The due dates nearest to the end matter most, so the groups grow with the distance.
    let unit = (next.duration + book.grain) / 2 + 1;
    let mut stand_ins = [(0.0, 0); STAND_INS];
    for (due, weight) in dues {
        let distance = ((due - end).abs() / unit + 1).ilog2() as usize / 2;
        let side = distance.min(STAND_INS / 2 - 1) + if due < end { 0 } else { STAND_INS / 2 };
        stand_ins[side] =
            (stand_ins[side].0 + (due - end) as f64 * weight as f64, stand_ins[side].1 + weight);
    }
    let stand_ins = stand_ins.into_iter().filter(|&(_, weight)| weight > 0);
    let stand_ins =
        stand_ins.map(|(total, weight)| Item { due: end + (total / weight as f64) as Time, weight, ..last });
    [next].into_iter().chain(stand_ins).chain([last]).collect()
}
