//! Seeded families of instances, from easy to the hardest known.

use std::fmt;

use rand::seq::SliceRandom;

use super::dice::Dice;
use crate::model::job::{Job, Time};
use crate::model::problem::{MAX_JOBS, Problem, ProblemError};

/// A kind of random instance. The same family, size and seed always give the same jobs.
#[derive(Clone, Copy)]
pub struct Family {
    name: &'static str,
    description: &'static str,
    durations: Durations,
    shape: Shape,
}

#[derive(Clone, Copy)]
enum Durations {
    Between(Time, Time),
    /// One to sixteen steps, but for so many jobs.
    Grid {
        step: Time,
        off_grid: usize,
    },
    ThreeValues,
    LongAndShort,
    /// Up to a limit that is drawn for the whole instance.
    AnyScale,
}

#[derive(Clone, Copy)]
enum Shape {
    Uniform,
    Due,
    Windows,
    Loose,
    /// One job in `every` is a rush job, with up to `slack` per cent of a mean duration to spare.
    Rush {
        every: usize,
        slack: Time,
        narrow: bool,
    },
    Planted,
    Triples,
    Scattered,
    Constrained,
}

const RUSH: Shape = Shape::Rush { every: 10, slack: 0, narrow: false };
const SHORT: Durations = Durations::Between(1, 100);
const MEDIUM: Durations = Durations::Between(20, 100);
const WIDE: Durations = Durations::Between(1, 100_000);
const QUARTERS: Durations = Durations::Grid { step: 15, off_grid: 0 };

const fn family(name: &'static str, durations: Durations, shape: Shape, description: &'static str) -> Family {
    Family { name, description, durations, shape }
}

impl Family {
    /// Every family.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        family("uniform", Durations::Between(1, 50), Shape::Uniform, "independent releases and deliveries"),
        family("wide", WIDE, Shape::Uniform, "uniform, with durations up to 100,000"),
        family("due", SHORT, Shape::Due, "orders arrive at random and are due a while later"),
        family("windows", SHORT, Shape::Windows, "a full machine; each window is a few jobs wide"),
        family("windows-grid", QUARTERS, Shape::Windows, "windows, in quarter hours"),
        family("windows-wide", WIDE, Shape::Windows, "windows, with durations up to 100,000"),
        family("long-short", Durations::LongAndShort, Shape::Loose, "one job in ten is far longer than the rest"),
        family("rush", MEDIUM, RUSH, "one job in ten has no slack; the rest must fill the gaps"),
        family("rush-grid", QUARTERS, RUSH, "rush, in quarter hours"),
        family("rush-wide", Durations::Between(2000, 10_000), RUSH, "rush, with durations up to 10,000"),
        family("rush-huge", Durations::Between(20_000, 100_000), RUSH, "rush, with durations up to 100,000"),
        family("rush-vast", Durations::Between(200_000, 1_000_000), RUSH, "rush, with durations up to a million"),
        family("rush-seconds", Durations::Grid { step: 900, off_grid: 0 }, RUSH, "rush-grid, timed to the second"),
        family("rush-off-grid", Durations::Grid { step: 15, off_grid: 2 }, RUSH, "rush-grid, with two jobs off the grid"),
        family("rush-few", Durations::ThreeValues, RUSH, "rush, with three distinct durations"),
        family("rush-slack", MEDIUM, Shape::Rush { every: 10, slack: 5, narrow: false }, "rush jobs have a little slack"),
        family("rush-narrow", MEDIUM, Shape::Rush { every: 10, slack: 0, narrow: true }, "rush, and the other windows are narrow"),
        family("rush-dense", MEDIUM, Shape::Rush { every: 4, slack: 0, narrow: false }, "a quarter of the jobs are rush jobs"),
        family("planted", Durations::Between(200, 1000), Shape::Planted, "tight and narrow windows around a hidden schedule"),
        family("triples", Durations::Between(250, 500), Shape::Triples, "a quarter of the jobs are fixed, and the rest fill the gaps exactly"),
        family("any-scale", Durations::AnyScale, Shape::Scattered, "durations of a random scale, and tight jobs that may overlap"),
        family("constrained", SHORT, Shape::Constrained, "due dates, hard deadlines and precedences"),
    ];

    /// The family of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|family| family.name == name)
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// What sets it apart, in a few words.
    pub fn description(self) -> &'static str {
        self.description
    }

    /// An instance with this many jobs.
    pub fn generate(self, jobs: usize, seed: u64) -> Result<Problem, ProblemError> {
        match jobs {
            0 => return Err(ProblemError::NoJobs),
            1..=MAX_JOBS => {}
            _ => return Err(ProblemError::TooManyJobs),
        }
        let mut dice = Dice::new(self.name, jobs, seed);
        let durations = dice.durations(self.durations, jobs);
        let work = durations.iter().sum();
        let mut draft = Draft { dice, durations: &durations, work, mean: work / jobs as Time };
        let mut windows = match self.shape {
            Shape::Uniform => draft.uniform(),
            Shape::Due => draft.due(),
            Shape::Windows => draft.windows(),
            Shape::Loose => draft.loose(),
            Shape::Rush { every, slack, narrow } => draft.rush(every, slack, narrow),
            Shape::Planted => draft.planted(),
            Shape::Triples => draft.triples(),
            Shape::Scattered => draft.scattered(),
            Shape::Constrained => return draft.constrained(),
        };
        windows.shuffle(&mut draft.dice.0);
        let latest = windows.iter().map(|&(.., due)| due).max().unwrap_or(0);
        Problem::new(
            windows.into_iter().map(|(release, duration, due)| (release.max(0), duration, latest - due)),
        )
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

impl Dice {
    fn durations(&mut self, kind: Durations, jobs: usize) -> Vec<Time> {
        let values = [self.roll(20..=45), self.roll(46..=70), self.roll(71..=100)];
        let duration = |index: usize| match kind {
            Durations::AnyScale => {
                let longest = 30 * Time::pow(15, (values[0] % 4) as u32);
                self.roll(longest / 20..=longest)
            }
            Durations::Between(least, most) => self.roll(least..=most),
            Durations::Grid { step, off_grid } if index + off_grid < jobs => step * self.roll(1..=16),
            Durations::Grid { step, .. } => step * self.up_to(15) + self.roll(1..=step - 1),
            Durations::ThreeValues => self.pick(&values),
            Durations::LongAndShort if self.one_in(10) => self.roll(200..=2000),
            Durations::LongAndShort => self.roll(1..=20),
        };
        (0..jobs).map(duration).collect()
    }
}

/// `(release, duration, due)`.
type Window = (Time, Time, Time);

/// Durations that are still to be given their windows.
struct Draft<'a> {
    dice: Dice,
    durations: &'a [Time],
    work: Time,
    mean: Time,
}

impl Draft<'_> {
    /// Calls `window` with each duration and its start if the jobs ran back to back, as listed.
    fn each(&mut self, mut window: impl FnMut(&mut Dice, Time, Time) -> (Time, Time)) -> Vec<Window> {
        let mut end = 0;
        let windows = self.durations.iter().map(|&duration| {
            end += duration;
            let (release, due) = window(&mut self.dice, duration, end - duration);
            (release, duration, due)
        });
        windows.collect()
    }

    fn uniform(&mut self) -> Vec<Window> {
        let spread = self.work * self.dice.roll(60..=115) / 100;
        self.each(|dice, _, _| (dice.up_to(spread), dice.up_to(spread)))
    }

    fn due(&mut self) -> Vec<Window> {
        let (work, slack) = (self.work, self.mean * self.dice.pick(&[5, 10, 20]));
        self.each(|dice, duration, _| {
            let release = dice.up_to(work);
            (release, release + duration + dice.up_to(slack))
        })
    }

    fn windows(&mut self) -> Vec<Window> {
        let (mean, width) = (self.mean, self.mean * self.dice.pick(&[3, 6, 12, 24]));
        self.each(|dice, duration, start| {
            (start + dice.up_to(mean) - dice.up_to(width), start + duration + dice.up_to(width))
        })
    }

    fn loose(&mut self) -> Vec<Window> {
        let work = self.work;
        self.each(|dice, duration, _| {
            let release = dice.up_to(work * 9 / 10);
            (release, release + duration + dice.up_to(if duration < 100 { work / 5 } else { work / 2 }))
        })
    }

    fn rush(&mut self, every: usize, slack: Time, narrow: bool) -> Vec<Window> {
        let (work, mean, count) = (self.work, self.mean, (self.durations.len() / every).max(2) as Time);
        let (spacing, mut placed) = (work / (count + 1), 0);
        let rush_work: Time = self.durations.iter().take(count as usize).sum();
        let stretched = |start: Time| {
            (i128::from(start - rush_work) * i128::from(work) / i128::from(work - rush_work)) as Time
        };
        self.each(|dice, duration, start| {
            if placed < count {
                placed += 1;
                let release = placed * spacing + dice.roll(-spacing / 4..=spacing / 4);
                (release, release + duration + dice.up_to(mean * slack / 100))
            } else if narrow {
                let centre = stretched(start);
                (centre - dice.roll(3 * mean..=12 * mean), work.min(centre + dice.roll(4 * mean..=13 * mean)))
            } else {
                let mut margin = || if dice.one_in(2) { dice.up_to(work / 4) } else { 0 };
                (margin(), work - margin())
            }
        })
    }

    fn planted(&mut self) -> Vec<Window> {
        let (work, width) = (self.work, self.mean * self.dice.pick(&[6, 12, 24]));
        self.each(|dice, duration, start| {
            let width = if dice.one_in(6) { 2 } else { width };
            (start - dice.up_to(width), work.min(start + duration + dice.up_to(width)))
        })
    }

    fn triples(&mut self) -> Vec<Window> {
        let work = self.work;
        self.each(|dice, duration, start| {
            let width = if dice.one_in(4) { 0 } else { work };
            (start - dice.up_to(width), work.min(start + duration + dice.up_to(width)))
        })
    }

    fn scattered(&mut self) -> Vec<Window> {
        let (work, mean, every) = (self.work, self.mean, self.dice.pick(&[3, 5, 10]));
        let loose = work * self.dice.roll(70..=200) / 100;
        self.each(|dice, duration, _| {
            let (start, width) =
                (dice.up_to(work - duration), if dice.one_in(every) { mean / 25 } else { loose });
            (start - dice.up_to(width), work.min(start + duration + dice.up_to(width)))
        })
    }

    /// The listed order, run back to back, meets every deadline and precedence.
    fn constrained(&mut self) -> Result<Problem, ProblemError> {
        let width = 10 * self.mean;
        let mut indices: Vec<usize> = (0..self.durations.len()).collect();
        indices.shuffle(&mut self.dice.0);
        let mut jobs = vec![Job::new(0, 0, 0); indices.len()];
        let (dice, mut precedences, mut end) = (&mut self.dice, Vec::new(), 0);
        for (position, &duration) in self.durations.iter().enumerate() {
            let (release, delivery) = ((end - dice.up_to(width)).max(0), dice.up_to(self.mean));
            end += duration;
            let deadline = dice.one_in(4).then(|| end + delivery + dice.up_to(width / 4));
            let due = (end + delivery + dice.roll(-width..=width)).max(0);
            jobs[indices[position]] =
                Job::new(release, duration, delivery).with_due(due).with_deadline(deadline);
            if position > 0 && dice.one_in(3) {
                let distance = dice.roll(1..=position.min(12) as Time) as usize;
                precedences.push((indices[position - distance], indices[position]));
            }
        }
        Problem::new(jobs)?.with_precedences(precedences)
    }
}
