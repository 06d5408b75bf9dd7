//! A stable sort of positions by time. Key and position are packed in one integer, because sorting
//! plain integers is several times faster than sorting through a key.

use crate::model::job::Time;

#[derive(Default)]
pub struct KeySort {
    narrow: Vec<u64>,
    wide: Vec<u128>,
    order: Vec<u32>,
}

impl KeySort {
    /// The positions of the keys, lowest key first.
    pub fn sort(&mut self, keys: impl ExactSizeIterator<Item = Time> + Clone) -> &[u32] {
        let (least, most) =
            keys.clone().fold((Time::MAX, Time::MIN), |(least, most), key| (least.min(key), most.max(key)));
        let position_bits = usize::BITS - keys.len().leading_zeros();
        let pairs = keys.map(|key| key.abs_diff(least)).zip(0u32..);
        self.order.clear();
        if most.abs_diff(least).leading_zeros() >= position_bits {
            self.narrow.clear();
            self.narrow.extend(pairs.map(|(key, position)| key << position_bits | u64::from(position)));
            self.narrow.sort_unstable();
            self.order.extend(self.narrow.iter().map(|packed| (packed & ((1 << position_bits) - 1)) as u32));
        } else {
            self.wide.clear();
            self.wide.extend(pairs.map(|(key, position)| u128::from(key) << 32 | u128::from(position)));
            self.wide.sort_unstable();
            self.order.extend(self.wide.iter().map(|&packed| packed as u32));
        }
        &self.order
    }

    /// The result of the last sort.
    pub fn order(&self) -> &[u32] {
        &self.order
    }
}
