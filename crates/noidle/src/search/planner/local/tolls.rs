//! How much longer than is typical it takes to enter, and to leave, each family at each time.
//!
//! A family is dear to enter while few of those with a short changeover to it have a batch. The tolls
//! come from Sinkhorn's scaling: with them taken off the changeovers, a walk that favours short ones
//! would visit each family as often as it has batches about then.

use std::array::from_fn;

/// Tolls are set at every so many cells, and change evenly between.
pub(super) const PERIOD: usize = 8;
/// Changeovers that are longer by more than so many softnesses count alike, so that no sum of likings is zero.
const LEAST_LIKED: f32 = 20.0;
/// A family may follow itself as if that took so many softnesses more than is typical. Otherwise one
/// with most of the batches would have no balance.
const OWN_LIKING: f32 = 2.0;
/// What the batches of the next period but one count for, and the share that all families have alike.
const FARTHER: f32 = 0.17;
const EVEN_SHARE: f32 = 0.09;
const BALANCINGS: usize = 3;

pub(super) struct Tolls {
    count: usize,
    softness: f32,
    /// By chain: from by to, and to by from.
    likings: [Vec<f32>; 2],
    /// By period and chain, as the period begins: the tolls to enter and to leave.
    tolls: Vec<[f32; 2]>,
}

impl Tolls {
    /// All are zero. `followers` has each chain's changeovers to all, of which the first is its own. One that is
    /// longer by the `softness` is taken e times less often.
    pub fn new(followers: &[Vec<(f32, u16)>], typical: f32, softness: f32, cells: usize) -> Self {
        let count = followers[0].len();
        let mut forward = vec![(-OWN_LIKING).exp(); count * count];
        for (likings, followers) in forward.chunks_mut(count).zip(followers) {
            for &(time, to) in &followers[1..] {
                likings[usize::from(to)] =
                    ((typical - time) / softness).clamp(-LEAST_LIKED, LEAST_LIKED).exp();
            }
        }
        let backward = (0..count * count).map(|pair| forward[pair % count * count + pair / count]).collect();
        let likings = [forward, backward];
        Self { count, softness, likings, tolls: vec![[0.0; 2]; (cells / PERIOD + 2) * count] }
    }

    /// Writes those to enter and to leave a chain, for whole periods from a cell that begins one.
    #[inline(always)]
    pub fn fill(&self, chain: usize, first: usize, rows: [&mut [f32]; 2]) {
        for (side, row) in rows.into_iter().enumerate() {
            for (period, cells) in (first / PERIOD..).zip(row.as_chunks_mut::<PERIOD>().0) {
                let [from, to] =
                    [period, period + 1].map(|period| self.tolls[period * self.count + chain][side]);
                *cells = from_fn(|cell| from + (to - from) * (cell as f32 / PERIOD as f32));
            }
        }
    }

    /// The toll to leave a chain as this cell begins.
    #[inline(always)]
    pub fn exit(&self, chain: usize, cell: usize) -> f32 {
        let [from, to] = [0, 1].map(|next| self.tolls[(cell / PERIOD + next) * self.count + chain][1]);
        from + (to - from) * ((cell % PERIOD) as i32 as f32 / PERIOD as f32)
    }

    /// The greatest toll to enter a chain about this cell.
    pub fn dearest_entry(&self, cell: usize) -> f32 {
        let tolls = &self.tolls[cell / PERIOD * self.count..][..2 * self.count];
        tolls.iter().map(|[entry, _]| *entry).fold(0.0, f32::max)
    }

    /// Goes a share of the way to the tolls that suit these `batches`, which are by period and chain.
    /// Returns the work done.
    pub fn balance(&mut self, period: usize, batches: &[f32], stride: f32) -> usize {
        let (count, softness, shares) = (self.count, self.softness, self.shares(period, batches));
        let tolls = &mut self.tolls[period * count..][..count];
        let mut leaving: Vec<_> = tolls.iter().map(|[_, exit]| (exit / softness).exp()).collect();
        let mut entering = vec![0.0; count];
        for _ in 0..BALANCINGS {
            scale(&mut entering, &leaving, &shares, &self.likings[0]);
            scale(&mut leaving, &entering, &shares, &self.likings[1]);
        }
        for (side, scales) in [entering, leaving].into_iter().enumerate() {
            let wanted: Vec<_> = scales.into_iter().map(|scale| softness * scale.ln()).collect();
            let mean: f32 = wanted.iter().zip(&shares).map(|(toll, share)| toll * share).sum();
            for (toll, wanted) in tolls.iter_mut().zip(wanted) {
                toll[side] += stride * (wanted - mean - toll[side]);
            }
        }
        count * (100 + count * BALANCINGS / 2)
    }

    /// By chain: its share of the batches about the beginning of a period.
    fn shares(&self, period: usize, batches: &[f32]) -> Vec<f32> {
        let (count, mut shares) = (self.count, vec![f32::EPSILON; self.count]);
        for (near, weight) in (period..).zip([FARTHER, 1.0, 1.0, FARTHER]) {
            let counts = near.checked_sub(2).and_then(|near| batches.chunks(count).nth(near)).unwrap_or(&[]);
            shares.iter_mut().zip(counts).for_each(|(share, batches)| *share += weight * batches);
        }
        let total: f32 = shares.iter().sum();
        shares
            .iter_mut()
            .for_each(|share| *share = *share / total * (1.0 - EVEN_SHARE) + EVEN_SHARE / count as f32);
        shares
    }
}

/// Sets each scale so that its chain gets its share of the flow from the others.
fn scale(scales: &mut [f32], others: &[f32], shares: &[f32], likings: &[f32]) {
    scales.fill(0.0);
    for ((other, share), likings) in others.iter().zip(shares).zip(likings.chunks(scales.len())) {
        scales.iter_mut().zip(likings).for_each(|(sum, liking)| *sum += other * share * liking);
    }
    scales.iter_mut().for_each(|sum| *sum = sum.recip());
}
