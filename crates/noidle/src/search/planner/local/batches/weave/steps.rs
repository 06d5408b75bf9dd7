//! The steps that a beam may take next: the best few, and only the best of each kind.

/// A job that may follow a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub estimate: f32,
    pub end: f32,
    /// What the job itself costs.
    pub cost: f32,
    pub parent: u32,
    /// A hash of how many jobs, or batches, each family has had.
    pub route: u32,
    pub link: u16,
}

pub(super) struct Steps {
    pub kept: Vec<Step>,
    wanted: usize,
    /// No step with this estimate or more is wanted.
    pub ceiling: f32,
    /// By hash of a route and a link: where the last such step was put.
    places: Vec<u32>,
}

impl Steps {
    pub fn new(width: usize) -> Self {
        Self { kept: Vec::new(), wanted: 0, ceiling: 0.0, places: vec![0; (4 * width).next_power_of_two()] }
    }

    pub fn restart(&mut self, wanted: usize, ceiling: f32) {
        self.kept.clear();
        (self.wanted, self.ceiling) = (wanted, ceiling);
    }

    /// Of the steps with one route and one link, the best is kept.
    #[inline]
    pub fn offer(&mut self, step: Step) {
        let slot = self.slot(&step);
        match self.kept.get_mut(self.places[slot] as usize) {
            Some(twin) if (twin.route, twin.link) == (step.route, step.link) => {
                if step.estimate < twin.estimate {
                    *twin = step;
                }
            }
            _ => {
                self.places[slot] = self.kept.len() as u32;
                self.kept.push(step);
                if self.kept.len() >= 2 * self.wanted {
                    self.cull();
                }
            }
        }
    }

    /// Keeps no more than are wanted.
    pub fn cull(&mut self) {
        if self.kept.len() > self.wanted {
            let by_estimate = |one: &Step, other: &Step| one.estimate.total_cmp(&other.estimate);
            self.ceiling = self.kept.select_nth_unstable_by(self.wanted, by_estimate).1.estimate;
            self.kept.truncate(self.wanted);
            for place in 0..self.wanted {
                let slot = self.slot(&self.kept[place]);
                self.places[slot] = place as u32;
            }
        }
    }

    #[inline]
    fn slot(&self, step: &Step) -> usize {
        step.route.wrapping_add(u32::from(step.link)) as usize & (self.places.len() - 1)
    }
}
