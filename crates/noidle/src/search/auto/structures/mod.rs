//! Data structures that know nothing of the search. Each keeps its memory between uses.

pub(super) mod failure_table;
pub(super) mod key_sort;
pub(super) mod rank_queue;
pub(super) mod subset_list;
pub(super) mod subset_sum;
pub(super) mod theta_tree;

/// Sets a buffer to `len` copies of `value`, keeping its memory.
pub(super) fn refill<T: Clone>(buffer: &mut Vec<T>, len: usize, value: T) {
    buffer.clear();
    buffer.resize(len, value);
}

/// Sets `positions[job]` to the job's position in `order`.
pub(super) fn invert(order: &[u32], positions: &mut Vec<u32>) {
    positions.resize(order.len(), 0);
    for (&job, position) in order.iter().zip(0..) {
        positions[job as usize] = position;
    }
}

pub(super) fn gcd(mut first: i64, mut second: i64) -> i64 {
    while second != 0 {
        (first, second) = (second, first % second);
    }
    first
}
