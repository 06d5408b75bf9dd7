use super::*;

/// Both orders are of the book's jobs.
fn mended(strip: &Strip, jobs: &[u32]) -> Vec<u32> {
    let positions: BTreeMap<_, _> = strip.jobs().into_iter().zip(1..).collect();
    let mut mending = Mending::new(strip, 1, jobs.iter().map(|job| positions[job]).collect());
    while mending.advance(strip).is_some() {}
    mending.order().iter().map(|&position| strip.order(position).job).collect()
}

#[test]
fn a_job_that_is_not_yet_released_goes_to_the_first_later_batch_that_it_can() {
    let postponed = |release: i64| {
        // The others are late and must keep their order, so that none can be fetched.
        let job = |job: i64| Job::new(if job == 7 { release } else { 0 }, 100, 0).with_due(job);
        let chain = (1..7).map(|job| (job - 1, job)).collect();
        let (_, strip) = tied_line(vec![1, 1, 0, 1, 0, 0, 1, 0], 30, job, chain);
        let order = mended(&strip, &[7, 0, 1, 2, 3, 4, 5, 6]);
        assert!(order.iter().filter(|&&job| job < 7).is_sorted());
        order.iter().position(|&job| job == 7).unwrap()
    };
    assert_eq!([0, 200, 300, 450, 550, 650].map(postponed), [0, 2, 3, 4, 5, 6]);
}

#[test]
fn a_job_in_no_hurry_fills_a_wait_unless_it_must_follow_a_later_one() {
    let job = |job: i64| {
        Job::new(if job == 1 { 215 } else { 0 }, 100, 0).with_due(if job < 5 { job } else { 9000 })
    };
    let order = |pairs: Vec<(usize, usize)>| {
        let (_, strip) = tied_line(vec![0, 1, 2, 2, 2, 0], 20, job, pairs);
        mended(&strip, &[0, 1, 2, 3, 4, 5])
    };
    assert_eq!(order(vec![(1, 2)]), [0, 5, 1, 2, 3, 4]);
    assert_eq!(order(vec![(1, 2), (4, 5)]), [0, 3, 4, 1, 2, 5]);
}

#[test]
fn a_mending_keeps_every_job_and_precedence_and_ends_most_waits() {
    for seed in 0..8 {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let leads: Vec<i64> = (0..JOBS).map(|_| random.random_range(-400..6000)).collect();
        let job = |job: i64| Job::new((100 * job - leads[job as usize]).max(0), 100, 0).with_due(100 * job);
        let pairs = (1..JOBS).filter(|_| random.random_ratio(1, 4)).map(|job| (job - 1, job)).collect();
        let (machine, strip) = tied_line((0..JOBS).map(|job| job / 3 % 8).collect(), 0, job, pairs);
        let [old, new] = [strip.jobs(), mended(&strip, &strip.jobs())].map(|jobs| {
            assert!(BTreeSet::from_iter(&jobs).len() == JOBS && machine.allows(&jobs));
            timed(&machine, &jobs).unwrap().measures.tardiness
        });
        assert!(new < old * 2 / 3, "{new} against {old} with seed {seed}");
    }
}

#[test]
fn a_job_that_nothing_can_fill_in_for_takes_its_successors_along() {
    // All are late, and the others must keep their order.
    let job = |job: i64| Job::new(if job == 0 { 500 } else { 0 }, 100, 0).with_due(job);
    let pairs = (1..10).filter(|&job| job != 3).map(|job| (job - 1, job)).collect();
    let (_, strip) = tied_line(vec![0, 1, 2, 0, 0, 0, 0, 0, 1, 2], 5, job, pairs);
    assert_eq!(mended(&strip, &Vec::from_iter(0..10)), [3, 4, 5, 6, 7, 0, 1, 8, 2, 9]);
}
