//! The arborescences and the paths against trying them all, and the bound against the oracle.

use std::ops::ControlFlow;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::arborescence::{NO_ARC, cheapest};
use super::*;
use crate::plan::{Book, BookKind, Changeovers, PlanOptions, solve};
use crate::search::planner::bound::simple::simple_bound;
use crate::search::planner::entries::Entries;
use crate::search::planner::tests::oracle::optimum;
use crate::search::planner::tests::tiny::Case;
use crate::{Job, Limits, Problem, Status};

/// Every bound on its way, and the families of its shortest path.
fn survey(distances: Distances) -> (Vec<i64>, Option<Vec<u32>>) {
    let (mut branches, mut bounds, mut families) = (Branches::new(distances), Vec::new(), None);
    loop {
        let goes_on = branches.advance(&mut Meter::unlimited());
        bounds.push(branches.bound());
        families = branches.news.take().or(families);
        if !goes_on {
            return (bounds, families);
        }
    }
}

/// By a dynamic program over the nodes that are left.
fn shortest_path(Distances { nodes, arcs, .. }: &Distances) -> i64 {
    let mut least = vec![vec![NO_ARC; *nodes]; 1 << nodes];
    least[1][0] = 0;
    for (set, from) in (1..1 << nodes).flat_map(|set| (0..*nodes).map(move |from| (set, from))) {
        for to in (0..*nodes).filter(|to| set >> to & 1 == 0 && arcs[to * nodes + from] < NO_ARC) {
            let length = least[set][from] + arcs[to * nodes + from];
            if least[set][from] < NO_ARC && length < least[set | 1 << to][to] {
                least[set | 1 << to][to] = length;
            }
        }
    }
    least[(1 << nodes) - 1][nodes - 1]
}

/// Each family has one job, or four. A tenth of the successions may be forbidden, and the times may be the same both
/// ways.
fn book(families: usize, seed: u64) -> Book {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let (count, longest) = (families * [1, 4][seed as usize % 2], [4, 100, 100_000][seed as usize % 3]);
    let mut draw = |_| (seed % 5 < 3 || random.random_ratio(9, 10)).then(|| random.random_range(0..longest));
    let drawn: Vec<_> = (0..families * families).map(&mut draw).collect();
    let time = |pair: usize| match (pair / families, pair % families) {
        (from, to) if from == to => Some(0),
        (from, to) if from > to && seed % 7 < 4 => drawn[to * families + from],
        _ => drawn[pair],
    };
    let changeovers = Changeovers::new((0..count).map(|job| job % families).collect(), families)
        .with_matrix((0..families * families).map(time).collect());
    Book::new(Problem::new((0..count).map(|_| Job::new(0, 1, 0))).unwrap())
        .with_changeovers(changeovers)
        .unwrap()
}

#[test]
fn an_arborescence_is_the_cheapest_of_all() {
    for seed in 0..300 {
        let (random, nodes) = (&mut Xoshiro256PlusPlus::seed_from_u64(seed), 2 + seed as usize % 5);
        let cost = |_| if random.random_ratio(1, 4) { NO_ARC } else { random.random_range(-3..9) };
        let costs: Vec<_> = (0..nodes * nodes).map(cost).collect();
        let cost_of = |sources: &[usize]| {
            let is_reached = |node: usize| (0..nodes).fold(node, |at, _| sources[at]) == 0;
            let arc = |to: usize| {
                Some(costs[to * nodes + sources[to]]).filter(|&cost| cost < NO_ARC && is_reached(to))
            };
            (1..nodes).map(arc).sum::<Option<i64>>()
        };
        let choice =
            |code: usize| Vec::from_iter((0..nodes).map(|to| code * nodes / nodes.pow(to as u32) % nodes));
        let least = (0..nodes.pow(nodes as u32 - 1)).filter_map(|code| cost_of(&choice(code))).min();
        let found = cheapest(nodes, costs.clone());
        assert_eq!(found.as_ref().map(|found| found.0), least, "seed {seed}");
        assert_eq!(found.and_then(|found| cost_of(&found.1)), least, "seed {seed}");
    }
}

#[test]
fn its_bounds_rise_to_the_shortest_path_and_no_farther() {
    let mut longest_survey = 0;
    for seed in 0..150 {
        let machine = Machine::new(&book(3 + seed as usize % 8, seed), None).unwrap();
        let distances = Distances::of(&machine, &mut Meter::unlimited()).unwrap();
        let Some(length) = Some(shortest_path(&distances)).filter(|&length| length < NO_ARC) else {
            continue;
        };
        let (least, (bounds, families)) = (distances.changeovers(length), survey(distances));
        assert!(bounds.is_sorted() && bounds.last() == Some(&least), "seed {seed}: {bounds:?} for {least}");
        let setting = |family: u32| &machine.items[family as usize];
        let families = families.unwrap();
        let time = |pair: &[u32]| machine.changeover(setting(pair[0]), setting(pair[1]));
        assert_eq!(families.windows(2).map(time).sum::<i64>(), least, "seed {seed}");
        longest_survey = longest_survey.max(bounds.len());
    }
    assert!(longest_survey > 300, "none had to branch");
}

#[test]
fn no_plan_beats_it_and_it_often_beats_the_simple_bound() {
    let mut gains = 0;
    for case in Case::many(2000, 6) {
        let machine = Machine::new(&case.book, case.pauses).unwrap();
        let (bounds, _) = survey(Distances::of(&machine, &mut Meter::unlimited()).unwrap());
        let Some(best) = optimum(&case.book, case.pauses, &[Goal::Changeovers], None) else { continue };
        let found = bounds.into_iter().max().unwrap();
        assert!(found <= best[0], "{found} of {best:?}: {case:?}");
        gains += usize::from(found > simple_bound(&machine, &Entries::of(&machine), Goal::Changeovers));
    }
    assert!(gains > 100, "{gains}");
}

#[test]
fn there_are_no_distances_if_their_sums_could_overflow() {
    let distances = |longest: i64| {
        let times = [0, 1, longest, 0].map(Some).to_vec();
        let book = Book::new(Problem::new([Job::new(0, 1, 0); 2]).unwrap());
        let book = book.with_changeovers(Changeovers::new(vec![0, 1], 2).with_matrix(times)).unwrap();
        Distances::of(&Machine::new(&book, None).unwrap(), &mut Meter::unlimited()).is_some()
    };
    assert_eq!([1 << 30, 1 << 50].map(distances), [true, false]);
}

#[test]
fn the_least_changeovers_of_a_long_book_are_proved() {
    let book = BookKind::named("press").unwrap().generate(400, 0).unwrap();
    let options = PlanOptions::new().goals([Goal::Changeovers]).limits(Limits::new().nodes(2_000_000));
    assert_eq!(solve(&book, &options, |_| ControlFlow::Continue(())).unwrap().status, Status::Optimal);
}
