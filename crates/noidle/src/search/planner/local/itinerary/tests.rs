use rand::SeedableRng;

use super::boarding::{Boarding, Stop};
use super::*;
use crate::plan::{Book, BookKind, Changeovers};
use crate::search::planner::passengers::order_along;
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::urgency::by_promise;
use crate::{Job, Problem};

/// Tiny books in which no order that keeps the precedences lacks a timing.
fn unhurried_machines(count: u64) -> impl Iterator<Item = (Machine, Atlas)> {
    Case::many(count, 7).filter_map(|case| {
        let machine = Machine::new(&case.book, None).unwrap().without_deadlines();
        Atlas::of(&machine).map(|atlas| (machine, atlas))
    })
}

fn changeovers(machine: &Machine, order: &[u32]) -> i64 {
    machine.successions(order).map(|(_, changeover)| changeover).sum()
}

/// By trying every stop for each of the jobs that have none yet.
fn has_room(atlas: &Atlas, stops: &[Stop], seats: &mut Vec<u32>) -> bool {
    let job = seats.len();
    job == atlas.tied.len()
        || stops.iter().filter(|stop| stop.family == atlas.family_of_tied(job)).any(|stop| {
            seats.truncate(job);
            seats.push(stop.key);
            atlas.precedences.predecessors(job).iter().all(|&earlier| seats[earlier as usize] <= stop.key)
                && has_room(atlas, stops, seats)
        })
}

/// Steps of orders that pass through a few families.
fn steps(jobs: usize, families: usize, longest: usize, seed: u64) -> Machine {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let pairs: Vec<_> = (1..jobs).filter(|job| job % longest > 0).map(|job| (job - 1, job)).collect();
    let problem =
        Problem::new((0..jobs).map(|_| Job::new(0, 9, 0))).unwrap().with_precedences(pairs).unwrap();
    let own = (0..jobs).map(|_| random.random_range(..families)).collect();
    let time =
        |pair: usize| Some(if pair.is_multiple_of(families + 1) { 0 } else { random.random_range(5..100) });
    let changeovers =
        Changeovers::new(own, families).with_matrix((0..families * families).map(time).collect());
    Machine::new(&Book::new(problem).with_changeovers(changeovers).unwrap(), None).unwrap()
}

/// The changeovers after so many of its steps, with no other search.
fn searched(machine: &Machine, steps: usize) -> i64 {
    let (goals, meter) = (&[Goal::Changeovers], &mut Meter::unlimited());
    let (mut itinerary, mut standing) =
        (Itinerary::new(machine, goals).unwrap(), Standing::new(machine, goals));
    standing.try_order(&by_promise(machine), meter);
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    for _ in 0..steps {
        itinerary.rivalry = Rivalry::default();
        assert!(itinerary.advance(&mut standing, random, meter));
    }
    standing.score().unwrap()[0]
}

#[test]
fn no_job_is_stranded_exactly_if_some_choice_of_stops_keeps_the_precedences() {
    let mut outcomes = [0; 2];
    for seed in 0..60 {
        let atlas = &Atlas::of(&steps(8, 3, 4, seed)).unwrap();
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut stops =
            Vec::from_iter((0..6).map(|key| Stop { family: key as u16 % atlas.mileage.end(), key }));
        let mut boarding = Boarding::new(atlas);
        boarding.begin_anew(atlas, &stops);
        for _ in 0..30 {
            let (place, before) = (random.random_range(..stops.len()), boarding.fined);
            let new = Stop { family: random.random_range(..atlas.mileage.end()), ..stops[place] };
            let allowed = if random.random() { 0.0 } else { f64::INFINITY };
            if boarding.attempt(atlas, &[stops[place]], &[new], allowed) {
                stops[place] = new;
            }
            assert!(boarding.fined <= before + allowed);
            assert_eq!(boarding.stranded == 0, has_room(atlas, &stops, &mut Vec::new()), "seed {seed}");
            outcomes[usize::from(boarding.stranded == 0)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn sketches_and_records_give_orders_that_keep_the_precedences() {
    let mut orders = 0;
    for (machine, atlas) in unhurried_machines(400) {
        let (random, old) = (&mut Xoshiro256PlusPlus::seed_from_u64(0), by_promise(&machine));
        let Some(first) = sketch(&atlas, random) else { continue };
        assert!(
            machine.allows(&order_along(&machine, &atlas.mileage.in_book(&first), &old).unwrap()),
            "{machine:?}"
        );
        let (mut tour, mut record) = (Tour::new(&atlas), f64::INFINITY);
        tour.take(&atlas, &first);
        for families in (0..20).filter_map(|_| tour.spell(&atlas, atlas.mileage.unit, &mut record, random)) {
            let order = order_along(&machine, &atlas.mileage.in_book(&families), &old).unwrap();
            let place = |job: usize| order.iter().position(|&own| own as usize == job).unwrap();
            assert!(machine.precedences.pairs().all(|(earlier, later)| place(earlier) < place(later)));
            orders += 1;
        }
    }
    assert!(orders > 200, "{orders}");
}

#[test]
fn a_family_is_visited_again_if_that_is_a_short_cut() {
    // All is far but the way through family 0.
    let time = |pair: usize| match (pair / 6, pair % 6) {
        (from, to) if from == to => Some(0),
        (0, _) | (_, 0) => Some(1),
        _ => Some(50),
    };
    let changeovers =
        Changeovers::new((0..60).map(|job| job % 6).collect(), 6).with_matrix((0..36).map(time).collect());
    let book =
        Book::new(Problem::new([Job::new(0, 9, 0); 60]).unwrap()).with_changeovers(changeovers).unwrap();
    assert_eq!(searched(&Machine::new(&book, None).unwrap(), 200), 8);
}

#[test]
fn sketches_beat_the_order_of_the_book_and_walks_beat_those() {
    let machine = steps(300, 12, 3, 0);
    let [first, sketched, walked] = [
        changeovers(&machine, &by_promise(&machine)),
        searched(&machine, SKETCHES),
        searched(&machine, 1500),
    ];
    assert!(sketched < first / 4 && walked < sketched * 9 / 10, "{first} {sketched} {walked}");
}

#[test]
fn it_suits_only_the_changeovers_as_the_first_goal_and_no_book_with_a_deadline() {
    let book = BookKind::named("press").unwrap().generate(100, 0).unwrap();
    let hurried = book.with_jobs(|index, job| job.with_deadline(job.due.filter(|_| index == 7))).unwrap();
    let suits =
        |book: &Book, goals: &[Goal]| Itinerary::new(&Machine::new(book, Some(0)).unwrap(), goals).is_some();
    assert!(suits(&book, &[Goal::Changeovers, Goal::Tardiness]));
    assert!(!suits(&book, &[Goal::Tardiness, Goal::Changeovers]) && !suits(&hurried, &[Goal::Changeovers]));
}
