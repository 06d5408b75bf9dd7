//! Fills the ends of shifts without adding a changeover: a job changes places only within its batch. O(n).

use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;

/// The jobs among which the last of a shift is chosen.
const CHOICES: usize = 12;
const JOB_WORK: usize = 50;

/// Where a job would be the last of its shift or miss it, the longest of its batch that can begin at once goes first.
pub(super) fn fill_within_batches(machine: &Machine, mut order: Vec<u32>, meter: &mut Meter) -> Vec<u32> {
    meter.spend(JOB_WORK * order.len());
    let item = |job: u32| &machine.items[job as usize];
    let (mut free, mut previous) = (machine.begins, &machine.items[machine.origin()]);
    for position in 0..order.len() {
        let own = item(order[position]);
        let place = |job: u32| machine.place(item(job), machine.changeover(previous, item(job)).max(0), free);
        if machine.may_end_shift(previous, own, free) {
            let batch =
                order[position..].iter().take(CHOICES).take_while(|&&job| item(job).family == own.family);
            let fits = |&(index, &job): &(usize, &u32)| {
                let mut passed = order[position..position + index].iter();
                place(job).begin == free
                    && passed.all(|&other| {
                        machine.precedences.successors(other as usize).binary_search(&job).is_err()
                    })
            };
            let longest = batch.enumerate().filter(fits).min_by_key(|&(_, &job)| -item(job).duration);
            let index = longest.map_or(0, |(index, _)| index);
            order[position..=position + index].rotate_right(1);
        }
        (free, previous) = (place(order[position]).end, item(order[position]));
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::{AtClosing, Book, Changeovers};
    use crate::{Job, Problem};

    #[test]
    fn only_a_job_of_the_same_batch_that_awaits_no_other_fills_the_end_of_a_shift() {
        // The second job misses the first shift, and leaves 40 of it.
        let filled = |families: [usize; 4], pairs: &[(usize, usize)]| {
            let problem = Problem::new([60, 50, 30, 40].map(|duration| Job::new(0, duration, 0))).unwrap();
            let book = Book::new(problem.with_precedences(pairs.iter().copied()).unwrap())
                .with_changeovers(Changeovers::new(families.into(), 2))
                .and_then(|book| book.with_closed_times(vec![(100, 200)], vec![AtClosing::Finish; 4]));
            let machine = Machine::new(&book.unwrap(), None).unwrap();
            fill_within_batches(&machine, vec![0, 1, 2, 3], &mut Meter::unlimited())
        };
        assert_eq!(filled([0; 4], &[]), [0, 3, 1, 2]);
        assert_eq!(filled([0; 4], &[(2, 3)]), [0, 2, 1, 3]);
        assert_eq!(filled([0, 0, 1, 0], &[]), [0, 1, 2, 3]);
    }
}
