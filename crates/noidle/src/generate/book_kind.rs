//! Seeded order books in minutes, like those of real shops. Time 0 is six on a Monday morning.

use std::fmt;

use super::dice::Dice;
use crate::model::book::{Book, BookError};
use crate::model::calendar::AtClosing;
use crate::model::changeovers::Changeovers;
use crate::model::job::{Job, Time};
use crate::model::problem::{MAX_JOBS, Problem, ProblemError};

const HOUR: Time = 60;
const DAY: Time = 24 * HOUR;
/// The most families that a book with a matrix has.
const MOST_FAMILIES: usize = 50;

/// A kind of random order book. The same kind, size and seed always give the same book.
#[derive(Clone, Copy)]
pub struct BookKind {
    name: &'static str,
    description: &'static str,
    plant: Plant,
    /// The open hours of each weekday, and the rule at closing.
    shifts: Option<(Time, AtClosing)>,
    /// The share of the open time that the jobs take, in per cent.
    load: Time,
}

#[derive(Clone, Copy)]
enum Plant {
    NoChangeovers,
    /// Each family has a temperature, and cooling is slower than heating.
    Temperatures,
    /// Going to a lighter colour takes a wash, and the lightest never follows the darkest.
    Colours,
    /// Times with no pattern.
    Tools,
    /// No matrix: a set-up whenever the product changes.
    Setups,
}

const fn kind(
    name: &'static str,
    plant: Plant,
    shifts: Option<(Time, AtClosing)>,
    load: Time,
    description: &'static str,
) -> BookKind {
    BookKind { name, description, plant, shifts, load }
}

impl BookKind {
    /// Every kind.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        kind("workshop", Plant::NoChangeovers, None, 100, "weighted orders on a full machine"),
        kind("trickle", Plant::NoChangeovers, None, 60, "orders arrive slowly and are due soon, so pauses matter"),
        kind("furnace", Plant::Temperatures, None, 88, "six alloys; cooling takes longer than heating"),
        kind("paint", Plant::Colours, None, 88, "eight colours; the lightest never follows the darkest"),
        kind("press", Plant::Tools, None, 85, "up to 50 dies, with changeovers of no pattern"),
        kind("bottling", Plant::Setups, None, 85, "a set-up whenever the product changes"),
        kind("workshop-shifts", Plant::NoChangeovers, Some((16, AtClosing::Finish)), 92, "two shifts on weekdays; a job ends before closing"),
        kind("furnace-nights", Plant::Temperatures, Some((16, AtClosing::Continue)), 90, "furnace, with jobs that run on after closing"),
        kind("press-shifts", Plant::Tools, Some((10, AtClosing::Resume)), 82, "press, ten hours a weekday; work resumes at opening"),
    ];

    /// The kind of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name == name)
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// What sets it apart, in a few words.
    pub fn description(self) -> &'static str {
        self.description
    }

    /// A book with this many jobs.
    pub fn generate(self, jobs: usize, seed: u64) -> Result<Book, BookError> {
        if jobs > MAX_JOBS {
            return Err(ProblemError::TooManyJobs.into());
        }
        let mut dice = Dice::new(self.name, jobs, seed);
        let durations: Vec<_> = (0..jobs).map(|_| 5 * dice.roll(4..=48)).collect();
        let open_time = durations.iter().sum::<Time>() * 100 / self.load;
        let span = self.shifts.map_or(open_time, |(hours, _)| open_time * 7 * 24 / (5 * hours));
        // Promises stay within weeks however long the book is.
        let lead = if self.load < 70 { 10 * HOUR } else { (span / 2).min(28 * DAY) };
        let orders = durations.iter().map(|&duration| {
            let wanted = dice.up_to(span);
            let release = (wanted - lead / 8 - dice.up_to(lead)).max(0) / HOUR * HOUR;
            let delivery = 30 * dice.up_to(4);
            Job::new(release, duration, delivery)
                .with_due((wanted.max(release + duration + delivery) / HOUR + 1) * HOUR)
        });
        let book = Book::new(Problem::new(orders)?);
        let mut book = book.with_weights((0..jobs).map(|_| dice.pick(&[1, 1, 1, 1, 2, 3, 8])).collect())?;
        if let Some(changeovers) = self.plant.changeovers(jobs, &mut dice) {
            book = book.with_changeovers(changeovers)?;
        }
        let Some((hours, rule)) = self.shifts else { return Ok(book) };
        let days = (0..2 * span / DAY + 14)
            .map(|day| (day * DAY + if day % 7 < 5 { hours * HOUR } else { 0 }, (day + 1) * DAY));
        book.with_closed_times(days.collect(), vec![rule; jobs])
    }
}

impl Plant {
    fn changeovers(self, jobs: usize, dice: &mut Dice) -> Option<Changeovers> {
        let count = match self {
            Self::NoChangeovers => return None,
            Self::Temperatures => 6,
            Self::Colours => 8,
            Self::Tools => (jobs / 5).clamp(3, MOST_FAMILIES),
            Self::Setups => (jobs / 8).max(3),
        };
        // Every colour has a job if there are enough, so that there is a way round what is forbidden.
        let families: Vec<_> = (0..jobs)
            .map(|job| if job < count { job } else { dice.up_to(count as Time - 1) as usize })
            .collect();
        let levels: Vec<_> = (0..count as Time).map(|family| 3 * family + dice.roll(2..=4)).collect();
        let changeovers = Changeovers::new(families.clone(), count);
        if let Self::Setups = self {
            let setups: Vec<_> = (0..count).map(|_| 5 * dice.roll(3..=12)).collect();
            return Some(changeovers.with_setups(families.iter().map(|&family| setups[family]).collect()));
        }
        let time = |(from, to): (usize, usize)| match self {
            _ if from == to => Some(0),
            Self::Temperatures if from < to => Some(5 * (levels[to] - levels[from])),
            Self::Temperatures => Some(10 * (levels[from] - levels[to])),
            Self::Colours if from < to => Some(10),
            Self::Colours => (from - to < count - 1).then_some(30 + 10 * (from - to) as Time),
            _ => Some(5 * dice.roll(3..=22)),
        };
        let matrix = (0..count * count).map(|cell| (cell / count, cell % count)).map(time).collect();
        Some(
            changeovers
                .with_matrix(matrix)
                .with_first(levels.iter().map(|level| Some(5 * level.min(&20))).collect()),
        )
    }
}

impl fmt::Debug for BookKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name)
    }
}
