use super::{FORBIDDEN, Kinship, Strip};
use crate::model::goal::Goal;
use crate::plan::{AtClosing, Book, Changeovers};
use crate::search::planner::local::batches::regroup::Regrouping;
use crate::search::planner::local::batches::tests::{timed, whole_strip};
use crate::search::planner::machine::Machine;
use crate::{Job, Problem};

const FAMILIES: usize = 12;

/// Two jobs of each family follow each other, twice over.
fn strip_with(time: fn(usize, usize) -> i64) -> Strip {
    strip_of((0..4 * FAMILIES).map(|job| job / 2 % FAMILIES).collect(), time)
}

/// Jobs of length 100 that are all due at 1,000.
fn strip_of(families: Vec<usize>, time: fn(usize, usize) -> i64) -> Strip {
    let jobs = families.iter().map(|_| Job::new(0, 100, 0).with_due(Some(1000)));
    let pairs = (0..FAMILIES).flat_map(|from| (0..FAMILIES).map(move |to| (from, to)));
    let matrix = pairs.map(|(from, to)| Some(if from == to { 0 } else { time(from, to) })).collect();
    let book = Book::new(Problem::new(jobs).unwrap());
    let book = book.with_changeovers(Changeovers::new(families, FAMILIES).with_matrix(matrix)).unwrap();
    let machine = Machine::new(&book, None).unwrap();
    let order: Vec<_> = (0..machine.job_count() as u32).collect();
    let mut strip = whole_strip(&machine, &timed(&machine, &order).unwrap());
    strip.find_groups(&machine);
    strip
}

fn between_shades(from: usize, to: usize) -> i64 {
    if from / 3 == to / 3 { 10 } else { 90 }
}

#[test]
fn the_shades_of_a_colour_are_one_group_and_have_their_own_batches() {
    let strip = strip_with(between_shades);
    assert_eq!((strip.batch(Kinship::Family, 9), strip.batch(Kinship::Group, 9)), (9..11, 7..13));
    let setting = strip.setting(9);
    assert_eq!(strip.kin_from(Kinship::Family, 13, setting), Some(33));
    assert_eq!(strip.kin_from(Kinship::Group, 13, setting), Some(31));
    assert_eq!(strip.kin_before(Kinship::Group, 31, setting), Some(12));
    assert_eq!(strip.kin_before(Kinship::Group, 7, setting), None);
}

#[test]
fn a_batch_ends_at_the_first_stranger_however_long_it_is() {
    for length in [1, 2, 15, 16, 17, 40] {
        let number = |position: usize| (position - 1) / length;
        let strip = strip_of((1..=100).map(|position| number(position) % FAMILIES).collect(), |_, _| 50);
        for position in 1..=100 {
            let first = 1 + number(position) * length;
            assert_eq!(strip.batch(Kinship::Family, position), first..101.min(first + length));
        }
    }
}

#[test]
fn there_are_no_groups_if_short_changeovers_join_all_the_families_or_none() {
    assert!(!strip_with(|from, to| 10 * from.abs_diff(to) as i64).has_groups());
    assert!(!strip_with(|_, _| 50).has_groups());
}

#[test]
fn closing_the_batch_of_a_group_sends_each_job_to_its_own_family() {
    let (mut strip, mut pieces) = (strip_with(between_shades), Vec::new());
    let end = strip.end(strip.last);
    Regrouping::default().close(&strip, Kinship::Group, 31..37, f32::INFINITY, &mut pieces);
    assert!(strip.reorder(&pieces.into_iter().flatten().collect::<Vec<_>>(), None));
    assert_eq!(strip.batch(Kinship::Group, 9), 7..19);
    assert_eq!(end - strip.end(strip.last), 90.0 + 10.0 + 10.0);
}

#[test]
fn caution_puts_a_cost_and_a_price_on_a_job_that_is_only_just_on_time() {
    let mut strip = strip_with(between_shades);
    let (value, last_on_time) = (strip.value(Goal::Tardiness), strip.last_ending_by(1000.0));
    assert_eq!((strip.cost(last_on_time), strip.own_price(last_on_time)), (0.0, 0.0));
    strip.caution = 0.5;
    assert_eq!(strip.cost(last_on_time), 0.5 * (strip.typical.job + strip.lateness[last_on_time]));
    assert_eq!(
        [1, last_on_time, last_on_time + 1].map(|position| strip.own_price(position)),
        [0.0, 0.5, 1.0]
    );
    assert_eq!((strip.cost(1), strip.value(Goal::Tardiness)), (0.0, value));
}

#[test]
fn pressure_changes_what_a_job_costs_but_neither_the_timing_nor_the_value() {
    let mut strip = strip_with(between_shades);
    let (value, cost) = (strip.value(Goal::Tardiness), strip.audited_cost().unwrap());
    let lateness = strip.lateness[20];
    strip.press(20, 0.5);
    assert_eq!(strip.cost(20), 1.5 * (lateness + (strip.typical.job / 2.0).floor()));
    assert!(strip.audited_cost().is_some_and(|pressed| pressed > cost));
    assert_eq!(strip.value(Goal::Tardiness), value);
    strip.press(20, 0.0);
    assert_eq!(strip.audited_cost(), Some(cost));
}

#[test]
fn where_times_are_rounded_the_errors_do_not_add_up_and_deadlines_have_a_margin() {
    let (count, duration, changeover) = (400, 1_000_063, 50_047);
    let end = |position: usize| position as i64 * (duration + changeover) - changeover;
    let jobs = (1..=count).map(|position| Job::new(0, duration, 0).with_deadline(end(position) + 64_000));
    let changeovers = Changeovers::new((0..count).map(|job| job % 2).collect(), 2)
        .with_matrix([0, changeover, changeover, 0].map(Some).to_vec());
    let book = Book::new(Problem::new(jobs).unwrap()).with_changeovers(changeovers).unwrap();
    let machine = Machine::new(&book, None).unwrap();
    let strip = whole_strip(&machine, &timed(&machine, &(0..count as u32).collect::<Vec<_>>()).unwrap());
    assert_eq!(1 << strip.coarseness, 256);
    for position in 1..=count {
        assert_eq!(strip.end(position), (end(position) / 256) as f32);
        assert_eq!(strip.room[position], (64_000 / 256 - 10) as f32);
    }
}

#[test]
fn a_changeover_that_nearly_fills_a_shift_is_forbidden_and_a_plan_with_one_keeps_a_fair_pace() {
    // The machine closes for 50 in each 150 until 15,000, and families 0 and 2 lie far apart.
    let times = [0, 10, 95, 10, 0, 10, 95, 10, 0].map(Some);
    let book = Book::new(Problem::new([Job::new(0, 10, 0).with_due(750); 60]).unwrap())
        .with_changeovers(
            Changeovers::new((0..60).map(|job| job / 20).collect(), 3).with_matrix(times.into()),
        )
        .unwrap()
        .with_closed_times(
            (1..=100).map(|day| (150 * day - 50, 150 * day)).collect(),
            vec![AtClosing::Finish; 60],
        );
    let machine = Machine::new(&book.unwrap(), None).unwrap();
    let strip_of = |order: Vec<u32>| whole_strip(&machine, &timed(&machine, &order).unwrap());
    assert_eq!(strip_of((0..60).collect()).join(1, 60), FORBIDDEN);
    let stalled = strip_of((20..40).chain(0..20).chain(40..60).collect());
    assert_eq!(stalled.join(40, 41), 95.0);
    // It is open for 500 before the jobs are due.
    let open_time_a_job = (stalled.order(1).duration * 500.0 / stalled.order(1).due).round();
    assert!(open_time_a_job <= 12.0, "{open_time_a_job}");
}
