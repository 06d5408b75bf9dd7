//! Tells a table of changeovers with a *pattern*, such as a line of temperatures, from one with none.
//!
//! In a pattern, two short changeovers in a row lead to a family that is itself near.

use super::machine::{Item, Machine};

/// The shortest changeovers that are followed from each family.
const FOLLOWED: usize = 3;
/// By chance, half of the families are nearer than one so reached. Patterns have a third at most.
const LEAST_CHANCE: f64 = 0.42;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    None,
    /// Some families are near to all others, since a changeover depends only on the next.
    Entries,
    Distances,
}

impl Pattern {
    /// It takes about as long as reading the table ten times.
    pub fn of(machine: &Machine) -> Self {
        match has_pattern(machine) {
            true if has_distances(machine) => Self::Distances,
            true => Self::Entries,
            false => Self::None,
        }
    }
}

fn has_pattern(machine: &Machine) -> bool {
    let families = machine.one_of_each_family(machine.jobs().iter().map(Item::setting));
    // A forbidden changeover is negative, and so comes last.
    let time = |from: usize, to: usize| families[from].changeover_to(families[to], &machine.table) as u64;
    let others = |own: usize| (own + 1..families.len()).chain(0..own);
    let nearest: Vec<_> = (0..families.len())
        .map(|from| {
            let mut nearest: Vec<_> = others(from).collect();
            nearest.sort_by_key(|&to| time(from, to));
            nearest.truncate(FOLLOWED);
            nearest
        })
        .collect();
    let (mut nearer, mut all) = (0.0, 0.0);
    for (from, firsts) in nearest.iter().enumerate() {
        for &reached in firsts.iter().flat_map(|&first| &nearest[first]).filter(|&&to| to != from) {
            for other in others(from).filter(|&other| other != reached) {
                // A tie counts as half.
                nearer += 0.5 + 0.5 * f64::from(time(from, reached).cmp(&time(from, other)) as i8);
                all += 1.0;
            }
        }
    }
    nearer < LEAST_CHANCE * all
}

/// Whether the changeover to some family depends on which other one it follows.
fn has_distances(machine: &Machine) -> bool {
    let families = machine.one_of_each_family(machine.jobs().iter().map(Item::setting));
    families.iter().any(|&to| {
        let others = families.iter().filter(|from| from.family != to.family);
        let mut times = others.map(|from| from.changeover_to(to, &machine.table));
        times.next().is_some_and(|first| times.any(|time| time != first))
    })
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::plan::{Book, Changeovers};
    use crate::{Job, Problem};

    fn is_pattern(count: usize, time: impl FnMut(usize, usize) -> Option<usize>) -> bool {
        has_pattern(&machine(count, time))
    }

    fn machine(count: usize, mut time: impl FnMut(usize, usize) -> Option<usize>) -> Machine {
        let pairs = (0..count * count).map(|pair| (pair / count, pair % count));
        let matrix = pairs.map(|(from, to)| Some(if from == to { 0 } else { time(from, to)? as i64 }));
        let changeovers = Changeovers::new((0..count).collect(), count).with_matrix(matrix.collect());
        let book = Book::new(Problem::new((0..count).map(|_| Job::new(0, 1, 0))).unwrap());
        Machine::new(&book.with_changeovers(changeovers).unwrap(), None).unwrap()
    }

    #[test]
    fn lines_rings_and_groups_are_patterns_even_if_far_pairs_are_forbidden() {
        for count in [15, 50] {
            assert!(is_pattern(count, |from, to| Some(from.abs_diff(to))));
            assert!(is_pattern(count, |from, to| Some(from.abs_diff(to)).filter(|&steps| steps < 5)));
            assert!(is_pattern(count, |from, to| Some((count + to - from) % count)));
            assert!(is_pattern(count, |from, to| Some(if from % 3 == to % 3 { 1 } else { 9 })));
        }
    }

    #[test]
    fn times_that_depend_only_on_the_next_family_are_no_distances() {
        assert!(!has_distances(&machine(9, |_, to| Some(to + 1))));
        assert_eq!(machine(15, |_, to| Some(to + 1)).pattern(), Pattern::Entries);
        assert_eq!(machine(15, |from, to| Some(from.abs_diff(to))).pattern(), Pattern::Distances);
        assert!(has_distances(&machine(9, |from, to| Some(to + 1 + usize::from(from == 8)))));
    }

    #[test]
    fn random_times_and_equal_ones_are_none() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        for count in [20, 50, 256] {
            assert!(!is_pattern(count, |_, _| Some(random.random_range(2..25))));
            assert!(!is_pattern(count, |_, _| Some(7)));
        }
    }
}
