use super::super::roster::Roster;
use super::*;

/// As a course leaves it with no trial.
fn roster_at(strip: &Strip, pace: f32) -> (Roster, Tariff) {
    let (leg, tariff) = whole_leg(strip, pace);
    let mut timetable = Timetable::new(strip, leg.clone(), tariff);
    timetable.settle();
    (Roster { before: 0, round: leg.round, sweep: 1.0, jobs: timetable.jobs(), toll: 0.0 }, tariff)
}

/// Each job is there once, at a stop of its family that is not before those of its predecessors.
fn assert_is_sound(roster: &Roster, strip: &Strip) {
    let stops = BTreeMap::from_iter(roster.jobs.clone());
    assert!(stops.len() == JOBS && roster.jobs.len() == JOBS && roster.jobs.is_sorted_by_key(|job| job.1));
    for (&position, stop) in &stops {
        assert_eq!(roster.round[stop % roster.round.len()].family, strip.setting(position).family);
        assert!(strip.predecessors(position).all(|earlier| stops[&earlier] <= *stop));
    }
}

fn tardiness(roster: &Roster, strip: &Strip) -> f32 {
    let ends = roster.positions().zip(roster.times(strip).split_off(1));
    ends.map(|(position, end)| (end - strip.order(position).due).max(0.0)).sum()
}

#[test]
fn a_window_with_other_stops_shifts_the_later_jobs_by_their_changeovers_alone() {
    let (_, strip) = furnace_with_steps();
    let (old, tariff) = roster_at(&strip, 0.1);
    for (first, added) in [(50, 0), (50, 22), (50, -22), (0, 7), (0, -15)] {
        let (ranks, mut new) = (old.ranks_at(first..first + 110), old.clone());
        let mut timetable = Timetable::new(&strip, old.leg(&strip, &ranks, added), tariff);
        timetable.settle();
        assert!(timetable.is_in_turn());
        new.adopt(&ranks, added, &timetable);
        assert_is_sound(&new, &strip);
        let [old_times, new_times] = [&old, &new].map(|roster| roster.times(&strip));
        assert_eq!(old_times[..=ranks.start], new_times[..=ranks.start]);
        assert!((ranks.end + 1..=JOBS).all(|rank| new_times[rank] - old_times[rank] == 20.0 * added as f32));
    }
}

#[test]
fn a_closed_leg_tells_if_it_has_too_few_stops_for_its_precedences() {
    // Each job must follow one at the far end of the line, so a turn has room for two.
    let job = |job: i64| Job::new(0, 100, 0).with_due(job);
    let chain = (1..JOBS).map(|job| (job - 1, job)).collect();
    let (_, strip) = tied_line((0..JOBS).map(|job| job % 2).collect(), 20, job, chain);
    let (round, jobs) = (vec![strip.setting(1), strip.setting(2)], (1..=JOBS).zip(0..).collect());
    let roster = Roster { before: 0, round, sweep: 1.0, jobs, toll: 0.0 };
    let tariff = Tariff::new(strip.typical, 2.0, &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let is_in_turn =
        |added| Timetable::new(&strip, roster.leg(&strip, &(10..20), added), tariff).is_in_turn();
    assert_eq!([-2, 0, 2].map(is_in_turn), [false, true, true]);
}

#[test]
fn a_refit_adds_turns_where_there_are_too_few_and_drops_them_where_there_are_too_many() {
    let job = |job: i64| Job::new((115 * job - 4000).max(0), 100, 0).with_due(115 * job + 1000);
    let pairs = (1..JOBS).step_by(3).map(|job| (job - 1, job)).collect();
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let (_, strip) = tied_line((0..JOBS).map(|_| random.random_range(..12)).collect(), 20, job, pairs);
    let [slow, quick] = [0.07, 0.35].map(|pace| {
        let ((old, tariff), meter) = (roster_at(&strip, pace), &mut Meter::unlimited());
        let mut refit = Refit::new(&strip, old.clone(), tariff);
        while meter.work() < 60_000_000 && refit.advance(&strip, random, meter) {
            assert_is_sound(&refit.roster, &strip);
        }
        let [before, after] = [&old, &refit.roster].map(|roster| tardiness(roster, &strip));
        assert!(after < before / 2.0, "{after} against {before} at {pace}");
        [&old, &refit.roster].map(|roster| roster.stops_of(&(0..JOBS)).len())
    });
    assert!(slow[1] > slow[0] + 22 && quick[1] + 22 < quick[0], "{slow:?} {quick:?}");
}
