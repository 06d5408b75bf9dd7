//! How planning scales: the time to a first plan, and the first goal's value as time goes on.
//!
//! `cargo run --release -p noidle --example books -- SECONDS [THREADS [KIND [[GOAL] SEED...]]]`
//!
//! With seeds, it minimises that goal, or else the tardiness, of 2,000 jobs for each.

use std::error::Error;
use std::ops::ControlFlow;
use std::time::Duration;

use noidle::plan::{AtClosing, Book, BookKind, Changeovers, Goal, PlanOptions, solve};
use noidle::{Job, Limits, Problem};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// A kind, its jobs, a seed and a goal. The press has 50 families and a backlog that depends much on the
/// seed. 1,000 jobs take its ten-hour shifts about a year.
const CASES: [(&str, usize, u64, Goal); 24] = [
    ("press", 2000, 0, Goal::Tardiness),
    ("press", 2000, 1, Goal::Tardiness),
    ("press", 2000, 2, Goal::Tardiness),
    ("press", 2000, 3, Goal::Tardiness),
    ("press", 2000, 0, Goal::Changeovers),
    ("press", 2000, 0, Goal::LateJobs),
    (KILN, 2000, 0, Goal::Tardiness),
    (KILN, 2000, 1, Goal::Tardiness),
    (DYEWORKS, 2000, 0, Goal::Tardiness),
    (DYEWORKS, 2000, 1, Goal::Tardiness),
    (WHOLESALE, 2000, 0, Goal::Tardiness),
    (WHOLESALE, 2000, 1, Goal::Tardiness),
    (POTTERY, 2000, 0, Goal::Tardiness),
    (SPARES, 2000, 0, Goal::Tardiness),
    (REPAIRS, 2000, 0, Goal::Changeovers),
    ("kiln-contracts", 2000, 0, Goal::Changeovers),
    (REPAIRS_SHIFTS, 2000, 0, Goal::Tardiness),
    (WHOLESALE_NIGHTS, 2000, 0, Goal::Tardiness),
    (PRESS_STEPS, 2000, 0, Goal::Tardiness),
    (KILN_STEPS, 2000, 0, Goal::Tardiness),
    ("furnace", 2000, 0, Goal::Tardiness),
    ("furnace", 2000, 0, Goal::Lateness),
    ("press-shifts", 1000, 0, Goal::Tardiness),
    ("workshop-shifts", 1000, 0, Goal::LateJobs),
];
/// The press's orders, with other changeovers.
const KILN: &str = "kiln";
const DYEWORKS: &str = "dyeworks";
/// The press, with other dates.
const WHOLESALE: &str = "wholesale";
/// The kiln, with those dates.
const POTTERY: &str = "pottery";
/// The press, with orders that are due soon after they come.
const SPARES: &str = "spares";
/// Those orders with deadlines, on a press that may wait, and on one that works sixteen hours a day and may not.
const REPAIRS: &str = "repairs";
const REPAIRS_SHIFTS: &str = "repairs-shifts";
/// The wholesale press on sixteen hours a day. Each job must finish by night, or it may run on.
const WHOLESALE_DAYS: &str = "wholesale-days";
const WHOLESALE_NIGHTS: &str = "wholesale-nights";
/// The press and the kiln, with orders of several steps.
const PRESS_STEPS: &str = "press-steps";
const KILN_STEPS: &str = "kiln-steps";
/// After another kind: its orders with the dates of a wholesale book, and deadlines for some.
const CONTRACTS: &str = "-contracts";
const DAY: i64 = 1440;
/// The shares of the time limit at which the value is shown.
const MARKS: [f64; 4] = [0.001, 0.01, 0.1, 1.0];

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1).peekable();
    let limit = Duration::try_from_secs_f64(
        arguments.next().ok_or("usage: books SECONDS [THREADS [KIND [[GOAL] SEED...]]]")?.parse()?,
    )?;
    let threads = arguments.next().map_or(Ok(1), |threads| threads.parse())?;
    let only = arguments.next();
    let is_named = |goal: &Goal| arguments.next_if_eq(&goal.to_string()).is_some();
    let goal = Goal::ALL.iter().copied().find(is_named).unwrap_or(Goal::Tardiness);
    let seeds: Vec<u64> = arguments.map(|seed| seed.parse()).collect::<Result<_, _>>()?;
    let cases: Vec<_> = match only.as_deref() {
        Some(kind) if !seeds.is_empty() => seeds.iter().map(|&seed| (kind, 2000, seed, goal)).collect(),
        only => CASES.into_iter().filter(|case| only.is_none_or(|only| only == case.0)).collect(),
    };
    let headings = MARKS.map(|mark| format!("{:?}", limit.mul_f64(mark))).join(" | ");
    println!(
        "| Kind | Jobs | Seed | Goal | First plan, ms | {headings} | Bound |\n|---|--:|--:|---|--:|--:|--:|--:|--:|--:|"
    );
    for (kind, jobs, seed, goal) in cases {
        let book = generate(kind, jobs, seed)?;
        let options = PlanOptions::new().goals([goal]).threads(threads).limits(Limits::new().time(limit));
        let options = if kind == REPAIRS { options.pauses(None) } else { options };
        let mut history = Vec::new();
        let outcome = solve(&book, &options, |progress| {
            history.extend(progress.objective.map(|value| (progress.elapsed, value)));
            ControlFlow::Continue(())
        })?;
        let shown = |value: Option<i64>| value.map_or("none".to_owned(), |value| value.to_string());
        let by = |mark: f64| {
            history.iter().take_while(|(elapsed, _)| mark == 1.0 || *elapsed <= limit.mul_f64(mark)).last()
        };
        let values = MARKS.map(|mark| shown(by(mark).map(|&(_, value)| value))).join(" | ");
        let first = history.first().map_or(f64::NAN, |(elapsed, _)| 1e3 * elapsed.as_secs_f64());
        println!(
            "| {kind} | {jobs} | {seed} | {goal} | {first:.1} | {values} | {} |",
            shown(outcome.goals[0].lower_bound)
        );
    }
    Ok(())
}

fn generate(kind: &str, jobs: usize, seed: u64) -> Result<Book, Box<dyn Error>> {
    if let Some(kind) = kind.strip_suffix(CONTRACTS) {
        return under_contracts(&ordered_far_ahead(&generate(kind, jobs, seed)?, seed)?);
    }
    let time = match kind {
        KILN => between_temperatures,
        DYEWORKS => between_shades,
        POTTERY => return ordered_far_ahead(&generate(KILN, jobs, seed)?, seed),
        WHOLESALE => return ordered_far_ahead(&generate("press", jobs, seed)?, seed),
        SPARES => return made_to_order(&generate("press", jobs, seed)?, seed),
        REPAIRS => return with_deadlines(&generate(SPARES, jobs, seed)?, false),
        REPAIRS_SHIFTS => return with_deadlines(&generate(SPARES, jobs, seed)?, true),
        WHOLESALE_DAYS => return in_shifts(&generate(WHOLESALE, jobs, seed)?, AtClosing::Finish),
        WHOLESALE_NIGHTS => return in_shifts(&generate(WHOLESALE, jobs, seed)?, AtClosing::Continue),
        PRESS_STEPS => return in_steps(&generate("press", jobs, seed)?, seed),
        KILN_STEPS => return in_steps(&generate(KILN, jobs, seed)?, seed),
        _ => return Ok(BookKind::named(kind).ok_or("there is no such kind")?.generate(jobs, seed)?),
    };
    let book = generate("press", jobs, seed)?;
    let dies = book.changeovers().ok_or("a press has changeovers")?;
    let (families, count) = ((0..jobs).map(|job| dies.family(job)).collect(), dies.family_count());
    let matrix = (0..count * count).map(|pair| Some(time(pair / count, pair % count))).collect();
    Ok(book.with_changeovers(Changeovers::new(families, count).with_matrix(matrix))?)
}

/// Each order is known for up to half of the plan's length before it is due, and the dates leave little time for
/// changeovers. So batches are long, and the backlog comes late.
fn ordered_far_ahead(book: &Book, seed: u64) -> Result<Book, Box<dyn Error>> {
    let (jobs, mut random) = (book.problem().jobs(), Xoshiro256PlusPlus::seed_from_u64(seed));
    let span = jobs.clone().map(|job| job.duration).sum::<i64>() * 108 / 100;
    let dated = jobs.clone().map(|job| {
        let due = random.random_range(span / 20..=span * 4 / 5) + random.random_range(0..=span / 4);
        let release = (due - random.random_range(span / 20..=span / 2)).max(0);
        Job::new(release, job.duration, job.delivery).with_due(due)
    });
    with_dates(book, dated)
}

/// One order in four has a deadline, a tenth of all the work after its due date.
fn under_contracts(book: &Book) -> Result<Book, Box<dyn Error>> {
    let jobs = book.problem().jobs();
    let grace = jobs.clone().map(|job| job.duration).sum::<i64>() / 10;
    let deadline =
        |job: Job, number: usize| job.due.filter(|_| number.is_multiple_of(4)).map(|due| due + grace);
    with_dates(book, jobs.enumerate().map(|(number, job)| job.with_deadline(deadline(job, number))))
}

/// Orders come at random, a little more slowly than the machine would do them with its mean changeover. Each is due
/// within a day and a half.
fn made_to_order(book: &Book, seed: u64) -> Result<Book, Box<dyn Error>> {
    let (jobs, mut random) = (book.problem().jobs(), Xoshiro256PlusPlus::seed_from_u64(seed));
    let span = jobs.clone().map(|job| job.duration).sum::<i64>() * 3 / 2;
    let dated = jobs.map(|job| {
        let release = random.random_range(0..=span);
        Job::new(release, job.duration, job.delivery).with_due(release + random.random_range(720..=2160))
    });
    with_dates(book, dated)
}

/// Each order's deadline is three days after its due date. The machine may close for eight hours a night, by when each
/// job must have finished, and the dates are then half as far again.
fn with_deadlines(book: &Book, closes: bool) -> Result<Book, Box<dyn Error>> {
    let (jobs, later) = (book.problem().jobs(), |time: i64| if closes { time * 3 / 2 } else { time });
    let dated = jobs.clone().map(|job| {
        let due = job.due.map(later);
        Job::new(later(job.release), job.duration, job.delivery)
            .with_due(due)
            .with_deadline(due.map(|due| due + 3 * DAY))
    });
    let book = with_dates(book, dated)?;
    if closes { with_nights(book, AtClosing::Finish) } else { Ok(book) }
}

/// The dates are later by about as much as the nights slow the machine.
fn in_shifts(book: &Book, rule: AtClosing) -> Result<Book, Box<dyn Error>> {
    let later = |time: i64| if rule == AtClosing::Continue { time * 6 / 5 } else { time * 3 / 2 };
    let jobs = book.problem().jobs();
    let dated =
        jobs.map(|job| Job::new(later(job.release), job.duration, job.delivery).with_due(job.due.map(later)));
    with_nights(with_dates(book, dated)?, rule)
}

/// Of eight hours.
fn with_nights(book: Book, rule: AtClosing) -> Result<Book, Box<dyn Error>> {
    let jobs = book.problem().jobs().len();
    let nights = (1..=jobs as i64).map(|day| (day * DAY - DAY / 3, day * DAY));
    Ok(book.with_closed_times(nights.collect(), vec![rule; jobs])?)
}

/// Two jobs in five are the next step of the one before: they must run after it, and have its dates.
fn in_steps(book: &Book, seed: u64) -> Result<Book, Box<dyn Error>> {
    let (mut jobs, mut random) =
        (Vec::from_iter(book.problem().jobs()), Xoshiro256PlusPlus::seed_from_u64(seed));
    let pairs: Vec<_> =
        (1..jobs.len()).filter(|_| random.random_ratio(2, 5)).map(|job| (job - 1, job)).collect();
    for &(earlier, later) in &pairs {
        let (order, step) = (jobs[earlier], jobs[later]);
        jobs[later] = Job::new(order.release, step.duration, step.delivery).with_due(order.due);
    }
    with_problem(book, Problem::new(jobs)?.with_precedences(pairs)?)
}

fn with_dates(book: &Book, dated: impl Iterator<Item = Job>) -> Result<Book, Box<dyn Error>> {
    with_problem(book, Problem::new(dated)?)
}

fn with_problem(book: &Book, problem: Problem) -> Result<Book, Box<dyn Error>> {
    let weights = (0..book.problem().jobs().len()).map(|job| book.weight(job)).collect();
    let dies = book.changeovers().ok_or("a press has changeovers")?.clone();
    Ok(Book::new(problem).with_weights(weights)?.with_changeovers(dies)?)
}

/// A step up takes 10 minutes, and a step down 20.
fn between_temperatures(from: usize, to: usize) -> i64 {
    from.abs_diff(to) as i64 * if from < to { 10 } else { 20 }
}

/// Each colour has ten shades. Another shade needs a rinse, and another colour a wash.
fn between_shades(from: usize, to: usize) -> i64 {
    if from == to {
        0
    } else if from / 10 == to / 10 {
        15
    } else {
        90
    }
}
