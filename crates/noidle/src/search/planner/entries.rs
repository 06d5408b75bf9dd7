//! The least changeover that each job needs, whatever runs before it. O(n + families²).
//!
//! A job that is not the first follows another job, so it pays at least `least`. Some job of each
//! family must also follow another family, unless the machine is already set up for it, and that
//! one pays `extra` as well.

use super::machine::{Item, Machine};
use crate::model::job::Time;

pub(crate) struct Entries {
    /// By job.
    pub least: Vec<Time>,
    /// By job: the most that it pays after another job or as the first.
    pub most: Vec<Time>,
    /// By family; 0 for one that has no job.
    pub extra: Vec<Time>,
    /// A job of each family that has any.
    pub examples: Vec<usize>,
    /// Whether each job pays `least` wherever it runs.
    pub is_exact: bool,
}

impl Entries {
    pub fn of(machine: &Machine) -> Self {
        let jobs = machine.jobs();
        let (mut sizes, mut examples) = (vec![0_u32; machine.family_count], Vec::new());
        for (job, item) in jobs.iter().enumerate() {
            sizes[item.family as usize] += 1;
            if sizes[item.family as usize] == 1 {
                examples.push(job);
            }
        }
        // If all families share a row, two of them stand for the rest.
        let sources = &examples[..if machine.shares_rows() { examples.len().min(2) } else { examples.len() }];
        let (mut from_others, mut is_exact) = (vec![Span::default(); machine.family_count], true);
        for from in sources.iter().map(|&job| &jobs[job]) {
            for to in examples.iter().map(|&job| &jobs[job]).filter(|to| to.family != from.family) {
                let time = machine.changeover(from, &Item { setup: 0, ..*to });
                from_others[to.family as usize].include(time);
                is_exact &= time >= 0;
            }
        }
        let (mut least, mut most, mut extra) =
            (Vec::new(), Vec::new(), vec![Span::default(); machine.family_count]);
        for item in jobs {
            let family = item.family as usize;
            let entering = from_others[family].0.map(|(least, most)| (least + item.setup, most + item.setup));
            let mut paid = Span(entering);
            if sizes[family] > 1 {
                is_exact &= paid.include(machine.changeover(item, item));
            }
            let after_job = paid.least();
            if let Some((entering, _)) = entering {
                extra[family].include(entering - after_job);
            }
            is_exact &= paid.include(machine.changeover(&machine.items[machine.origin()], item));
            is_exact &= (paid.least(), paid.most()) == (after_job, after_job);
            least.push(after_job);
            most.push(paid.most());
        }
        Self { least, most, extra: extra.iter().map(Span::least).collect(), examples, is_exact }
    }

    /// The least changeover of a job, whether or not it is the first.
    pub fn least_anywhere(&self, machine: &Machine, job: usize) -> Time {
        match machine.changeover(&machine.items[machine.origin()], &machine.items[job]) {
            ..0 => self.least[job],
            first => self.least[job].min(first),
        }
    }

    pub fn earliest_start(&self, machine: &Machine, job: usize) -> Time {
        machine.items[job].release.max(machine.begins + self.least_anywhere(machine, job))
    }
}

/// The least and the most of some changeovers; both 0 if there are none.
#[derive(Clone, Copy, Default)]
struct Span(Option<(Time, Time)>);

impl Span {
    /// Returns false, and does nothing, if the changeover is forbidden.
    fn include(&mut self, time: Time) -> bool {
        if time >= 0 {
            self.0 = Some(self.0.map_or((time, time), |(least, most)| (least.min(time), most.max(time))));
        }
        time >= 0
    }

    fn least(&self) -> Time {
        self.0.map_or(0, |span| span.0)
    }

    fn most(&self) -> Time {
        self.0.map_or(0, |span| span.1)
    }
}
