//! The paper's properties and figures.

mod support;

use noidle::{Algorithm, CutReason, Mode, Options, PathKind, Problem, Side, Status, Time, evaluate, solve};
use support::{MODES, for_each_order, paper_example, random, shuffled, simulate, small_problem};

/// The longest paths in G(π) of section 3, to each position and then to the target, by Bellman-Ford.
fn longest_paths(problem: &Problem, order: &[usize], mode: Mode) -> Vec<Time> {
    let count = order.len();
    let (target, source) = (count, count + 1);
    let job = |position: usize| problem.job(order[position]);
    let mut arcs = Vec::new();
    for position in 0..count {
        arcs.push((source, position, job(position).release));
        arcs.push((position, target, job(position).delivery));
        if position > 0 {
            arcs.push((position - 1, position, 0));
        }
        if position > 0 && mode == Mode::NoIdle {
            arcs.push((position, position - 1, -job(position).duration - job(position - 1).duration));
        }
    }
    let mut length = vec![None; count + 2];
    length[source] = Some(0);
    for _ in 0..length.len() {
        for &(from, to, weight) in &arcs {
            let node_weight = if from < count { job(from).duration } else { 0 };
            length[to] = length[to].max(length[from].map(|length: Time| length + node_weight + weight));
        }
    }
    length[..=target].iter().map(|length| length.unwrap()).collect()
}

#[test]
fn properties_1_to_3_the_linear_pass_finds_the_longest_paths_of_the_graph() {
    let mut random = random(1);
    for _ in 0..2000 {
        let problem = small_problem(&mut random, 12);
        let order = shuffled(&mut random, problem.job_count());
        for mode in MODES {
            let schedule = evaluate(&problem, &order, mode).unwrap();
            let times: Vec<_> =
                schedule.slots().iter().map(|slot| slot.start).chain([schedule.objective()]).collect();
            assert_eq!(times, longest_paths(&problem, &order, mode), "{problem:?} {order:?} {mode:?}");
            let (entry, exit) = (
                schedule.slots()[schedule.critical_path().entry],
                schedule.slots()[schedule.critical_path().exit],
            );
            assert_eq!(entry.start, problem.job(entry.job).release);
            assert_eq!(exit.delivered, schedule.objective());
        }
    }
}

#[test]
fn properties_4_and_5_a_better_order_changes_an_end_of_the_block_or_i_block() {
    let mut random = random(2);
    let (mut blocks, mut i_blocks) = (0, 0);
    for _ in 0..1500 {
        let problem = small_problem(&mut random, 6);
        let order = shuffled(&mut random, problem.job_count());
        for mode in MODES {
            let schedule = evaluate(&problem, &order, mode).unwrap();
            let path = schedule.critical_path();
            let (a, b) = (path.entry, path.exit);
            let (from_a, up_to_b) = match path.kind() {
                PathKind::IBlock => (&order[a..], &order[..=b]),
                _ => (&order[a..=b], &order[a..=b]),
            };
            for_each_order(order.len(), |other| {
                if simulate(&problem, other, mode).unwrap() < schedule.objective() {
                    let first = problem.job(*other.iter().find(|job| from_a.contains(job)).unwrap());
                    let last = problem.job(*other.iter().rfind(|job| up_to_b.contains(job)).unwrap());
                    // Stronger than the properties: it also shows that the two cuts are sound.
                    assert!(
                        first.release < problem.job(order[a]).release
                            || last.delivery < problem.job(order[b]).delivery
                    );
                    blocks += usize::from(path.kind() == PathKind::Block);
                    i_blocks += usize::from(path.kind() == PathKind::IBlock);
                }
            });
        }
    }
    assert!(blocks > 1000 && i_blocks > 1000, "{blocks} blocks and {i_blocks} i-blocks");
}

#[test]
fn figure_1_schrage_gives_42_with_idling_and_46_without_and_the_optimum_is_43() {
    let value = |algorithm, mode| {
        solve(&paper_example(), &Options::new().algorithm(algorithm).mode(mode)).unwrap().objective()
    };
    assert_eq!(value(Algorithm::Schrage, Mode::AllowIdle), Some(42));
    assert_eq!(value(Algorithm::Schrage, Mode::NoIdle), Some(46));
    assert_eq!(value(Algorithm::Auto, Mode::NoIdle), Some(43));
}

#[test]
fn with_idling_the_optimum_is_41_one_better_than_schrages_order() {
    // Job 4 alone takes 27 + 2 + 12, and waiting for it before job 7 achieves that.
    assert_eq!(simulate(&paper_example(), &[8, 5, 4, 0, 7, 2, 1, 9, 3, 6], Mode::AllowIdle), Some(41));
    for algorithm in [Algorithm::Auto, Algorithm::Block, Algorithm::Carlier] {
        let outcome =
            solve(&paper_example(), &Options::new().algorithm(algorithm).mode(Mode::AllowIdle)).unwrap();
        assert_eq!((outcome.status(), outcome.objective()), (Status::Optimal, Some(41)));
    }
}

#[test]
fn figure_2_the_block_algorithm_visits_14_nodes_and_finds_43_at_the_fourth() {
    let outcome =
        solve(&paper_example(), &Options::new().algorithm(Algorithm::Block).record_tree(100)).unwrap();
    assert_eq!((outcome.status(), outcome.nodes()), (Status::Optimal, 14));
    let nodes = outcome.tree().unwrap().nodes();
    let parents: Vec<_> = nodes.iter().map(|node| node.parent.map_or(0, |parent| parent + 1)).collect();
    let shifted: Vec<_> = nodes.iter().map(|node| node.branch.map_or(0, |branch| branch.job + 1)).collect();
    let values: Vec<_> = nodes.iter().map(|node| node.objective).collect();
    assert_eq!(parents, [0, 1, 2, 3, 2, 5, 1, 7, 8, 7, 10, 1, 12, 12]);
    assert_eq!(shifted, [0, 8, 6, 9, 9, 6, 6, 8, 9, 9, 8, 9, 8, 6]);
    assert_eq!(values, [46, 45, 44, 43, 44, 43, 45, 44, 43, 44, 43, 45, 44, 44]);
    assert!(outcome.schedule().unwrap().order().eq(nodes[3].order.iter().copied()));

    assert_eq!((nodes[0].critical_path.entry + 1, nodes[0].critical_path.exit + 1), (9, 6));
    let cuts: Vec<_> =
        nodes[0].cuts.iter().map(|cut| (cut.branch.job + 1, cut.branch.side, cut.reason)).collect();
    let by_delivery = |job| (job, Side::Back, CutReason::Delivery);
    assert_eq!(cuts, [(4, Side::Front, CutReason::Release), by_delivery(1), by_delivery(5)]);
    let contradictions = nodes[10].cuts.iter().filter(|cut| cut.reason == CutReason::Contradiction);
    assert_eq!(contradictions.map(|cut| cut.branch.job + 1).collect::<Vec<_>>(), [8, 3, 1, 5]);
}

#[test]
fn a_tree_beyond_its_capacity_says_so() {
    let outcome =
        solve(&paper_example(), &Options::new().algorithm(Algorithm::Block).record_tree(5)).unwrap();
    let tree = outcome.tree().unwrap();
    assert_eq!((tree.nodes().len(), tree.is_truncated(), outcome.nodes()), (5, true, 14));
}
