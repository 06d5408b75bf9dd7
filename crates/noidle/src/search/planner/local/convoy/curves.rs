//! What a backlog is forecast to cost, by the cell in which the machine is free.

/// The cells that a path looks ahead. So many lie on each side of a curve, so that reading them needs no test.
pub(super) const AHEAD: usize = 32;

#[derive(Default)]
pub(super) struct Curves {
    /// The least that it costs. The curves are what it costs more, which is nothing before their first cell.
    pub least: f64,
    first: usize,
    /// If the machine is set up for another family, and for its own. The second leaves out the toll to leave it.
    waiting: Vec<f32>,
    set_up: Vec<f32>,
}

impl Curves {
    /// Beyond these values they rise evenly, by at least `least_slope`.
    #[inline(always)]
    pub fn set(&mut self, first: usize, [waiting, set_up]: [&[f32]; 2], least_slope: f32) {
        let last = waiting.len() - 1;
        let slope = (waiting[last] - waiting[last - 1]).max(least_slope);
        for (own, values) in [(&mut self.waiting, waiting), (&mut self.set_up, set_up)] {
            own.clear();
            own.extend([0.0; AHEAD]);
            own.extend_from_slice(values);
            own.extend((1..AHEAD as i32 + 1).map(|cells| values[last] + cells as f32 * slope));
        }
        self.first = first;
    }

    #[inline(always)]
    pub fn is_drawn(&self) -> bool {
        !self.waiting.is_empty()
    }

    #[inline(always)]
    pub fn waiting_at(&self, time: f32) -> f32 {
        self.at(&self.waiting, time)
    }

    #[inline(always)]
    pub fn set_up_at(&self, time: f32) -> f32 {
        self.at(&self.set_up, time)
    }

    #[inline(always)]
    fn at(&self, values: &[f32], time: f32) -> f32 {
        let place = time - (self.first as i32 - AHEAD as i32) as f32;
        if place < (AHEAD - 1) as f32 || values.is_empty() {
            return 0.0;
        }
        let cell = (place as i32 as usize).min(values.len() - 2);
        values[cell] + (place - cell as i32 as f32) * (values[cell + 1] - values[cell])
    }

    /// Adds so many times the cost of waiting, from a cell on.
    #[inline(always)]
    pub fn add_waiting(&self, sums: &mut [f32; AHEAD], cell: usize, factor: f32) {
        self.add(&self.waiting, sums, cell, factor);
    }

    #[inline(always)]
    pub fn add_set_up(&self, sums: &mut [f32], cell: usize) {
        for (sums, cell) in sums.as_chunks_mut().0.iter_mut().zip((cell..).step_by(AHEAD)) {
            self.add(&self.set_up, sums, cell, 1.0);
        }
    }

    #[inline(always)]
    fn add(&self, values: &[f32], sums: &mut [f32; AHEAD], cell: usize, factor: f32) {
        let Some(place) = (cell + AHEAD).checked_sub(self.first) else { return };
        if let Some(values) = values.get(place..place + AHEAD) {
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
        } else if let [.., before, last] = *values {
            let beyond = (place as i32 + 1 - values.len() as i32) as f32;
            for (sum, lane) in sums.iter_mut().zip(0..AHEAD as i32) {
                *sum += factor * (last + (beyond + lane as f32) * (last - before));
            }
        }
    }
}
