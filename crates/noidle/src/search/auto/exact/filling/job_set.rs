//! Sets of jobs as slices of words.

#[inline]
pub fn contains(set: &[u64], job: usize) -> bool {
    set[job / 64] >> (job % 64) & 1 == 1
}

#[inline]
pub fn insert(set: &mut [u64], job: usize) {
    set[job / 64] |= 1 << (job % 64);
}

#[inline]
pub fn remove(set: &mut [u64], job: usize) {
    set[job / 64] &= !(1 << (job % 64));
}

/// The members, lowest first.
#[inline]
pub fn members(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    let (mut index, mut word) = (0, set[0]);
    std::iter::from_fn(move || {
        while word == 0 {
            index += 1;
            word = *set.get(index)?;
        }
        let bit = word.trailing_zeros() as usize;
        word &= word - 1;
        Some(64 * index + bit)
    })
}
