//! The paths of a beam, as a tree that sheds its dead branches.

/// A step of some path.
#[derive(Clone, Copy)]
pub(super) struct Mark(u32);

pub(super) struct Trail {
    /// The step before, which has a lower number, and what was chosen. The first stands for the empty path.
    steps: Vec<(Mark, u16)>,
    /// How many were left by the last shedding.
    kept: usize,
}

impl Trail {
    pub const START: Mark = Mark(0);
    /// It sheds when it has about so many steps for each living path.
    const DEPTH: usize = 24;

    pub fn new() -> Self {
        Self { steps: vec![(Self::START, 0)], kept: 1 }
    }

    #[inline]
    pub fn extend(&mut self, path: Mark, choice: u16) -> Mark {
        self.steps.push((path, choice));
        Mark(self.steps.len() as u32 - 1)
    }

    pub fn choices(&self, mut path: Mark) -> Vec<u16> {
        let mut choices = Vec::new();
        while path.0 > 0 {
            let choice;
            (path, choice) = self.steps[path.0 as usize];
            choices.push(choice);
        }
        choices.reverse();
        choices
    }

    /// Whether it is time to shed, with so many living paths.
    pub fn is_overgrown(&self, living: usize) -> bool {
        self.steps.len() >= 2 * self.kept + Self::DEPTH * living
    }

    /// Forgets all but these paths.
    pub fn shed(&mut self, living: Vec<&mut Mark>) {
        let mut numbers = vec![0; self.steps.len()];
        living.iter().for_each(|path| numbers[path.0 as usize] = 1);
        for step in (1..numbers.len()).rev() {
            numbers[self.steps[step].0.0 as usize] |= numbers[step];
        }
        (numbers[0], self.kept) = (0, 1);
        for step in 1..numbers.len() {
            let ((before, choice), lives) = (self.steps[step], numbers[step]);
            self.steps[self.kept] = (Mark(numbers[before.0 as usize]), choice);
            numbers[step] = self.kept as u32;
            self.kept += lives as usize;
        }
        self.steps.truncate(self.kept);
        living.into_iter().for_each(|path| path.0 = numbers[path.0 as usize]);
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_trail_keeps_its_living_paths_when_it_sheds() {
        let (mut random, mut trail) = (Xoshiro256PlusPlus::seed_from_u64(0), Trail::new());
        let (mut marks, mut paths) = (vec![Trail::START; 10], vec![Vec::new(); 10]);
        for _ in 0..300 {
            let child = |choice: u16| {
                let parent = random.random_range(..marks.len());
                (trail.extend(marks[parent], choice), [&paths[parent][..], &[choice]].concat())
            };
            (marks, paths) = (0..10).map(child).unzip();
            if trail.is_overgrown(marks.len()) {
                trail.shed(marks.iter_mut().collect());
            }
            assert!(marks.iter().zip(&paths).all(|(&mark, path)| trail.choices(mark) == *path));
        }
    }
}
