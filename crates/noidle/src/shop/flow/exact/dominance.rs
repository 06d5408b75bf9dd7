//! Drops a node if one met earlier, with the same open jobs, does as well with every order of them.
//!
//! In a shop of pairs, an order of the open jobs costs a node's bound, plus whatever its peaks exceed
//! each pair's headroom by. So it costs the earlier node at most its own bound, that excess, and the
//! headroom that it lacks. The earlier node is as deep as this one, so by induction from the leaves
//! nodes never excuse each other in a circle.
//!
//! Sets are stored whole, so a hash collision can only lose an entry. The table grows to a fixed size
//! and then overwrites. O(m) a node.

use crate::model::job::Time;

/// The nodes that share a hash, newest first.
const NODES_PER_BUCKET: usize = 4;
const FIRST_BUCKETS: usize = 16;
/// A stored headroom must fit in half a word.
const MOST_HEADROOM: Time = u32::MAX as Time;

pub struct Dominance {
    /// Each node is its set, its bound and its headroom, in halves of words. An empty set marks a free place.
    cells: Vec<u32>,
    /// The node being tested, in the same form.
    node: Vec<u32>,
    set_cells: usize,
    buckets: usize,
    insertions: usize,
    most_cells: usize,
}

impl Dominance {
    pub fn new(job_count: usize, pair_count: usize, most_bytes: usize) -> Self {
        let set_cells = job_count.div_ceil(32);
        let node = vec![0; set_cells + 1 + pair_count];
        let cells = vec![0; FIRST_BUCKETS * NODES_PER_BUCKET * node.len()];
        let most_cells = most_bytes / size_of::<u32>();
        Self { cells, node, set_cells, buckets: FIRST_BUCKETS, insertions: 0, most_cells }
    }

    pub fn clear(&mut self) {
        self.cells.fill(0);
        self.insertions = 0;
    }

    /// Whether an earlier node dominates this one, which has open jobs. If not, it is remembered.
    pub fn covers(&mut self, open: &[u32], bound: Time, headroom: &[Time]) -> bool {
        if headroom.iter().fold(bound, |bits, room| bits | room) > MOST_HEADROOM {
            return false;
        }
        let (set, values) = self.node.split_at_mut(self.set_cells);
        set.fill(0);
        open.iter().for_each(|&job| set[job as usize / 32] |= 1 << (job % 32));
        values[0] = bound as u32;
        values[1..].iter_mut().zip(headroom).for_each(|(value, &room)| *value = room as u32);
        if self.insertions > self.buckets && 2 * self.cells.len() <= self.most_cells {
            // A node now belongs in its old bucket or in that bucket's copy; the other is merely stale.
            self.cells.extend_from_within(..);
            self.buckets *= 2;
        }
        let mix = |hash: u64, &cell: &u32| {
            (hash ^ u64::from(cell)).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(32)
        };
        let (stride, hash) = (self.node.len(), self.node[..self.set_cells].iter().fold(0, mix) as usize);
        let size = NODES_PER_BUCKET * stride;
        let bucket = &mut self.cells[(hash & (self.buckets - 1)) * size..][..size];
        if bucket.chunks_exact(stride).any(|earlier| dominates(earlier, &self.node, self.set_cells)) {
            return true;
        }
        bucket.copy_within(..size - stride, stride);
        bucket[..stride].copy_from_slice(&self.node);
        self.insertions += 1;
        false
    }
}

fn dominates(earlier: &[u32], node: &[u32], set_cells: usize) -> bool {
    let lacking = || {
        let rooms = node[set_cells + 1..].iter().zip(&earlier[set_cells + 1..]);
        rooms.map(|(room, earlier)| u64::from(room.saturating_sub(*earlier))).sum::<u64>()
    };
    earlier[..set_cells].iter().eq(&node[..set_cells])
        && u64::from(earlier[set_cells]) + lacking() <= u64::from(node[set_cells])
}
