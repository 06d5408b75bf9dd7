//! The rules of a real machine, applied one unit of time after another. It uses only the book's getters.

use std::collections::BTreeMap;

use crate::Time;
use crate::plan::{AtClosing, Book, Goal};

/// Lateness, late jobs, tardiness, changeovers and pauses.
type Values = [i64; 5];

/// The jobs that have run, the last one's family, when it ends, and the pauses.
type State = (u32, Option<usize>, Time, i64);

/// The least values of the goals, in order, and then of the pauses. `None` if there is no plan.
pub(crate) fn optimum(
    book: &Book,
    pauses: Option<usize>,
    goals: &[Goal],
    order: Option<&[usize]>,
) -> Option<Vec<i64>> {
    let (problem, beginning) = (book.problem(), book.beginning());
    let count = problem.job_count();
    let longest = |job: usize| {
        let families = (0..count).map(|from| family(book, from)).chain([beginning.family]);
        families.filter_map(|from| changeover(book, from, job)).max().unwrap_or(0)
    };
    let dates =
        problem.jobs().map(|job| job.release).chain(book.closed_times().iter().map(|closed| closed.1));
    let horizon =
        dates.fold(beginning.time, Time::max) + problem.total_work() + (0..count).map(longest).sum::<Time>();
    let mut layer = BTreeMap::<State, Vec<Values>>::new();
    layer.insert((0, beginning.family, beginning.time, 0), vec![[Time::MIN, 0, 0, 0, 0]]);
    let counts: Vec<_> = Goal::ALL.iter().map(|goal| goals.contains(goal)).chain([true]).collect();
    let mut spans = BTreeMap::new();
    for position in 0..count {
        for ((done, last, free, paused), front) in std::mem::take(&mut layer) {
            let is_next = |&index: &usize| match order {
                Some(order) => order[position] == index,
                None => {
                    done >> index & 1 == 0
                        && problem.predecessors(index).all(|earlier| done >> earlier & 1 == 1)
                }
            };
            for index in (0..count).filter(is_next) {
                let (job, Some(changeover)) = (problem.job(index), changeover(book, last, index)) else {
                    continue;
                };
                let spans: &Vec<_> = spans.entry((index, changeover)).or_insert_with(|| {
                    (job.release..=horizon).filter_map(|start| span(book, index, changeover, start)).collect()
                });
                // With any number of pauses a later start gains nothing.
                let tried = if pauses.is_none() && order.is_none() { 1 } else { usize::MAX };
                for &(begin, end) in spans.iter().filter(|span| span.0 >= free).take(tried) {
                    let is_pause = (position > 0 || beginning.is_running)
                        && begin > free
                        && book.closed_times().iter().all(|&(from, to)| to <= free || begin <= from);
                    let (paused, delivered) =
                        (paused + i64::from(is_pause && pauses.is_some()), end + job.delivery);
                    if paused as usize > pauses.unwrap_or(0)
                        || job.deadline.is_some_and(|deadline| delivered > deadline)
                    {
                        continue;
                    }
                    let late = job.due.map(|due| delivered - due);
                    let lateness =
                        if problem.has_due_dates() { late.unwrap_or(Time::MIN) } else { delivered };
                    let (late, weight) = (late.unwrap_or(0).max(0), book.weight(index));
                    let kept =
                        layer.entry((done | 1 << index, family(book, index), end, paused)).or_default();
                    for old in &front {
                        let new = [
                            old[0].max(lateness),
                            old[1] + weight * late.min(1),
                            old[2] + weight * late,
                            old[3] + changeover,
                            paused,
                        ];
                        let new = std::array::from_fn(|place| if counts[place] { new[place] } else { 0 });
                        let covers = |one: &Values, other: &Values| {
                            one.iter().zip(other).all(|(one, other)| one <= other)
                        };
                        if !kept.iter().any(|other| covers(other, &new)) {
                            kept.retain(|other| !covers(&new, other));
                            kept.push(new);
                        }
                    }
                }
            }
        }
    }
    let places =
        goals.iter().map(|goal| Goal::ALL.iter().position(|other| other == goal).unwrap()).chain([4]);
    layer.values().flatten().map(|values| places.clone().map(|place| values[place]).collect()).min()
}

fn family(book: &Book, job: usize) -> Option<usize> {
    book.changeovers().map(|changeovers| changeovers.family(job))
}

fn changeover(book: &Book, from: Option<usize>, job: usize) -> Option<Time> {
    let Some(changeovers) = book.changeovers() else { return Some(0) };
    let setup = if from == family(book, job) { 0 } else { changeovers.setup(job) };
    Some(changeovers.between(from, changeovers.family(job))? + setup)
}

fn is_open(book: &Book, mut moments: std::ops::Range<Time>) -> bool {
    moments.all(|moment| !book.closed_times().iter().any(|&(from, to)| (from..to).contains(&moment)))
}

/// When the changeover begins and the job ends, if it may start at `start`.
fn span(book: &Book, job: usize, changeover: Time, start: Time) -> Option<(Time, Time)> {
    let duration = book.problem().job(job).duration;
    let (mut begin, mut end) = (start - changeover, start + duration);
    let open = match book.at_closing(job) {
        AtClosing::Finish => begin..end,
        AtClosing::Continue => begin..start + 1,
        AtClosing::Resume => {
            let is_worked = |&moment: &Time| is_open(book, moment..moment + 1);
            begin = (1..)
                .map(|back| start - back)
                .filter(is_worked)
                .take(changeover as usize)
                .last()
                .unwrap_or(start);
            end = (start..).filter(is_worked).take(duration as usize).last().map_or(start, |last| last + 1);
            start..start + 1
        }
    };
    is_open(book, open).then_some((begin, end))
}
