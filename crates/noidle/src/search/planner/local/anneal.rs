//! Simulated annealing: random moves, each kept if it costs no more than a random allowance.
//!
//! The allowance is drawn before the move is priced, so pricing can stop as soon as it is exceeded.
//! Moves that cost nothing are kept, which carries the search across the wide plateaus of these goals.

use rand::RngExt;

use super::moves::Move;
use super::walk::Walk;

/// Moves that count as one node.
const BATCH: usize = 64;

pub(super) fn anneal(walk: &mut Walk) {
    for attempt in 0..BATCH {
        let allowed = walk.allowance();
        walk.work += 25;
        if attempt == 0 && !walk.line.resumes.is_empty() {
            move_a_pause(walk, allowed);
        } else if let Some(step) = Move::draw(&walk.line, &walk.machine, walk.scales, &mut walk.random) {
            walk.attempt(&step, allowed);
        }
    }
}

/// Tries one pause before another job.
fn move_a_pause(walk: &mut Walk, allowed: f64) {
    let (machine, line) = (&walk.machine, &mut walk.line);
    let old = line.resumes.clone();
    line.resumes[walk.random.random_range(..old.len())] =
        machine.items[walk.random.random_range(..line.last())].release;
    line.resumes.sort_unstable();
    let trial = line.try_order(machine, 1..line.order.len(), line.cost() + allowed, false);
    walk.work += 10 * trial.timed.len();
    if trial.cost.is_none() {
        line.resumes = old;
        return;
    }
    line.keep_all(machine);
    walk.note_record();
}
