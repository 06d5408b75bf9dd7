//! Sets of jobs as slices of bits.

pub(super) fn words_for(job_count: usize) -> usize {
    job_count.div_ceil(64)
}

#[inline]
pub(super) fn contains(set: &[u64], job: usize) -> bool {
    set[job / 64] >> (job % 64) & 1 == 1
}

#[inline]
pub(super) fn toggle(set: &mut [u64], job: usize) {
    set[job / 64] ^= 1 << (job % 64);
}

#[inline]
pub(super) fn are_disjoint(one: &[u64], other: &[u64]) -> bool {
    one.iter().zip(other).all(|(one, other)| one & other == 0)
}

/// In rising order.
#[inline]
pub(super) fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let (mut word, mut bits) = (0, set[0]);
    std::iter::from_fn(move || {
        while bits == 0 {
            word += 1;
            bits = *set.get(word)?;
        }
        let job = 64 * word + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(job)
    })
}
