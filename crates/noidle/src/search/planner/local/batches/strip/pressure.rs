//! Makes jobs of a [`Strip`] seem heavier and more urgent than they are, for a [chase](super::super::chase), or
//! less urgent, for a [reheat](super::super::reheat).

use super::{FARTHEST, Strip};

/// What a job truly weighs, and the pressure that is on it.
#[derive(Clone, Copy)]
pub(super) struct Burden {
    pub weight: f32,
    pub pressure: f32,
}

impl Strip {
    /// A job gains so many times its own weight, and is due so many typical jobs sooner. Below zero it is only
    /// due later. The prices are then out of date.
    pub fn press(&mut self, position: usize, pressure: f32) {
        let (index, old) = (self.index[position] as usize, self.margin(position));
        self.burdens[index].pressure = pressure;
        let sooner = self.margin(position) - old;
        self.orders[index].due -= sooner;
        self.lateness[position] += sooner;
        self.weight[position] = self.true_weight(position) * (1.0 + pressure.max(0.0));
    }

    pub fn pressure(&self, position: usize) -> f32 {
        self.burdens[self.index[position] as usize].pressure
    }

    pub fn true_lateness(&self, position: usize) -> f32 {
        self.lateness[position] - self.margin(position)
    }

    pub(super) fn true_weight(&self, position: usize) -> f32 {
        self.burdens[self.index[position] as usize].weight
    }

    /// By how much sooner it is due. That is a whole number, so that times stay exact.
    fn margin(&self, position: usize) -> f32 {
        (self.pressure(position) * self.typical.job).min(FARTHEST as f32) as i32 as f32
    }
}
