//! Tiny seeded books in which every feature meets every other, with many ties and zeros.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::plan::{AtClosing, Beginning, Book, BookKind, Changeovers, Goal, PlanOptions};
use crate::{Job, Problem, Time};

#[derive(Debug)]
pub(crate) struct Case {
    pub book: Book,
    pub pauses: Option<usize>,
    pub goals: Vec<Goal>,
    /// A random order of the jobs.
    pub order: Vec<usize>,
}

struct Draws {
    random: Xoshiro256PlusPlus,
    /// Divides every time.
    grain: Time,
}

impl Draws {
    fn below(&mut self, count: usize) -> usize {
        self.random.random_range(..count)
    }

    fn chance(&mut self, per_cent: usize) -> bool {
        self.below(100) < per_cent
    }

    fn time(&mut self, least: Time, most: Time) -> Time {
        self.grain * self.random.random_range(least..=most)
    }

    fn problem(&mut self, count: usize) -> Problem {
        // Larger books get looser rules, or none would have a plan.
        let ease = count.div_ceil(8);
        let spread = [0, 2, 5][self.below(3)] * count as Time;
        let (shortest, longest) = [(0, 4), (1, 5), (1, 5), (2, 3)][self.below(4)];
        let (dues, deadlines, arcs) =
            ([0, 85, 100, 100][self.below(4)], [0, 0, 15, 70][self.below(4)], [0, 0, 12][self.below(3)]);
        let jobs: Vec<_> = (0..count)
            .map(|_| {
                let release = if self.chance(70) { self.time(0, spread) } else { 0 };
                let job = Job::new(release, self.time(shortest, longest), self.time(0, 3));
                let soonest = job.release + job.duration + job.delivery;
                job.with_due(self.chance(dues).then(|| soonest + self.time(-1, 10 * ease as Time)))
                    .with_deadline(self.chance(deadlines).then(|| soonest + self.time(0, 30 * ease as Time)))
            })
            .collect();
        let pairs = (0..count).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        Problem::new(jobs)
            .unwrap()
            .with_precedences(pairs.filter(|_| self.chance(arcs) && self.below(ease * ease) == 0))
            .unwrap()
    }

    fn changeovers(&mut self, jobs: usize) -> Changeovers {
        let (count, never, longest) =
            (1 + self.below(jobs + 1), [0, 0, 20][self.below(3)], [2, 4, 9][self.below(3)]);
        let families = if self.chance(15) {
            (0..jobs).map(|job| job % count).collect()
        } else {
            (0..jobs).map(|_| self.below(count)).collect()
        };
        let mut changeovers = Changeovers::new(families, count);
        let entry = |draws: &mut Self, is_diagonal: bool| match is_diagonal && draws.chance(80) {
            true => Some(0),
            false => (!draws.chance(never)).then(|| draws.time(0, longest)),
        };
        if self.chance(75) {
            changeovers = changeovers.with_matrix(
                (0..count * count).map(|cell| entry(self, cell / count == cell % count)).collect(),
            );
        }
        if self.chance(50) {
            changeovers = changeovers.with_first((0..count).map(|_| entry(self, false)).collect());
        }
        if self.chance(35) {
            changeovers = changeovers.with_setups((0..jobs).map(|_| self.time(0, 3)).collect());
        }
        changeovers
    }

    fn closed_times(&mut self, book: Book) -> Book {
        let mut now = self.time(-3, 0);
        let closed = (0..=self.below(5 * book.problem().job_count().div_ceil(8))).map(|_| {
            let from = now + self.time(0, 10);
            now = from + self.time(1, 5);
            (from, now)
        });
        let (closed, rules) = (closed.collect(), [AtClosing::Finish, AtClosing::Resume, AtClosing::Continue]);
        let (common, mixed) = (self.below(3), [0, 0, 60][self.below(3)]);
        let rules = (0..book.problem().job_count())
            .map(|_| rules[if self.chance(mixed) { self.below(3) } else { common }]);
        let rules = rules.collect();
        book.with_closed_times(closed, rules).unwrap()
    }
}

/// A workshop that has promised its orders far too soon.
pub(crate) fn backlog(count: usize) -> Book {
    let book = BookKind::named("workshop").unwrap().generate(count, 0).unwrap();
    book.with_jobs(|_, job| job.with_due(job.due.map(|due| due * 3 / 4))).unwrap()
}

impl Case {
    /// The same seed with another `scale` gives the same book in another unit of time.
    pub fn new(seed: u64, most_jobs: usize, scale: Time) -> Self {
        let draws = &mut Draws {
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            grain: if seed.is_multiple_of(7) { 2 * scale } else { scale },
        };
        let count = 1 + draws.below(most_jobs).max(draws.below(most_jobs));
        let mut book = Book::new(draws.problem(count));
        if draws.chance(70) {
            book = book.with_weights((0..count).map(|_| draws.below(4) as i64).collect()).unwrap();
        }
        if draws.chance(65) {
            book = book.with_changeovers(draws.changeovers(count)).unwrap();
        }
        if draws.chance(50) {
            book = draws.closed_times(book);
        }
        if draws.chance(30) {
            let family =
                book.changeovers().filter(|_| draws.chance(70)).map(|all| draws.below(all.family_count()));
            book = book
                .with_beginning(Beginning { time: draws.time(-2, 8), family, is_running: draws.chance(60) })
                .unwrap();
        }
        let (mut goals, mut order) = (Goal::ALL.to_vec(), (0..count).collect::<Vec<_>>());
        goals.shuffle(&mut draws.random);
        goals.truncate(1 + draws.below(4));
        order.shuffle(&mut draws.random);
        Self { book, pauses: [Some(0), Some(0), Some(1), Some(2), None, None][draws.below(6)], goals, order }
    }

    /// The cases of a test. `NOIDLE_TEST_SCALE` multiplies their number, for a longer hunt.
    pub fn many(count: u64, most_jobs: usize) -> impl Iterator<Item = Self> {
        let scale = std::env::var("NOIDLE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
        (0..count * scale).map(move |seed| Self::new(crate::support::offset_seed(seed), most_jobs, 1))
    }

    pub fn options(&self) -> PlanOptions {
        PlanOptions::new().goals(self.goals.iter().copied()).pauses(self.pauses)
    }
}
