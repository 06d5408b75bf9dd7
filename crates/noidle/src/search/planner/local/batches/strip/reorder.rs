//! Puts the jobs of a [`Strip`] in a new order.

use super::{Pieces, Scratch, Strip};

impl Strip {
    /// Puts the jobs of some adjacent positions in this order, and perhaps begins at another time. Returns false, and
    /// is of no more use, if a deadline is missed by more than the overdraft.
    pub fn reorder(&mut self, positions: &[usize], beginning: Option<f32>) -> bool {
        let first = positions.iter().copied().min().unwrap_or(1);
        for position in 1..=self.last {
            self.room[position] += self.end(position);
            self.lateness[position] = -self.order(position).due;
        }
        self.lateness[0] += beginning.map_or(0.0, |beginning| beginning - self.end(0));
        let pieces = positions.iter().map(|&position| position..position + 1).collect();
        self.rearrange(&pieces, first, &mut Default::default());
        let is_in_time = self.time_jobs();
        self.reprice();
        is_in_time
    }

    /// Moves the jobs' entries, from position `first` on, but does not time them.
    #[inline(always)]
    pub fn rearrange(&mut self, pieces: &Pieces, first: usize, scratch: &mut Scratch) {
        for column in [&mut self.weight, &mut self.lateness, &mut self.room, &mut self.slack] {
            rearrange(column, pieces, first, &mut scratch.0);
        }
        rearrange(&mut self.index, pieces, first, &mut scratch.1);
        self.ties.note_positions(&scratch.1, first);
        for tags in self.tags.iter_mut().filter(|tags| !tags.is_empty()) {
            rearrange(tags, pieces, first, &mut scratch.2);
        }
    }
}

#[inline(always)]
fn rearrange<T: Copy>(column: &mut [T], pieces: &Pieces, first: usize, scratch: &mut Vec<T>) {
    scratch.clear();
    pieces.iter().for_each(|piece| scratch.extend_from_slice(&column[piece.clone()]));
    column[first..][..scratch.len()].copy_from_slice(scratch);
}
