//! Bounds the shortest path by Held and Karp's tolls, and branches on its arcs, the lowest bound first.
//!
//! A path is an [arborescence](super::arborescence) that leaves each node but the last exactly once. So a toll for
//! leaving each node adds the same sum to every path, and the cheapest arborescence less that sum is a bound, whatever
//! the tolls are. They rise where it leaves a node twice. All is in whole numbers, so no rounding can lift a bound.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::arborescence::{NO_ARC, cheapest};
use super::distances::{Distances, GRAIN};
use crate::search::planner::meter::Meter;

/// How the tolls are sought. A branch starts from good ones, so it takes less care than the root.
struct Care {
    /// The first and the last step, as shares of the mean arc.
    steps: (f64, f64),
    /// A step shrinks after so many trials without a better bound.
    patience: usize,
}

const AT_ROOT: Care = Care { steps: (0.3, 0.001), patience: 20 };
const IN_BRANCH: Care = Care { steps: (0.05, 0.004), patience: 4 };
const SHRINKING: f64 = 0.6;
/// Tolls rise without end where there is no path. So an ascent has at most so many times its patience in trials, and a
/// toll has a limit below which no sum overflows.
const MOST_TRIALS: usize = 60;
const HIGHEST_TOLL: i64 = 1 << 50;
/// The share of the last change of the tolls that is made again.
const MOMENTUM: f64 = 0.6;
/// The open branches hold at most so many tolls and rulings.
const MOST_ENTRIES: usize = 2_000_000;
/// For each arc, in one trial.
const ARC_WORK: usize = 4;

/// An arc that a branch's paths must take, or may not.
#[derive(Clone, Copy)]
struct Ruling {
    from: usize,
    to: usize,
    is_taken: bool,
}

#[derive(Clone)]
struct Branch {
    /// No path that keeps its rulings is shorter. The tolls are those of its best trial.
    bound: i64,
    tolls: Vec<i64>,
    rulings: Vec<Ruling>,
}

impl Branch {
    fn care(&self) -> Care {
        if self.rulings.is_empty() { AT_ROOT } else { IN_BRANCH }
    }

    /// What it counts for against [`MOST_ENTRIES`].
    fn entries(&self) -> usize {
        self.tolls.len() + 3 * self.rulings.len()
    }
}

/// The search for a branch's best tolls.
struct Ascent {
    branch: Branch,
    arcs: Vec<i64>,
    tolls: Vec<i64>,
    speeds: Vec<f64>,
    /// A share of the mean arc, and the trials since it changed or one was the best.
    step: f64,
    failures: usize,
    trials: usize,
    /// The best trial's bound, and by node where its arc comes from.
    best: i64,
    sources: Vec<usize>,
}

pub(super) struct Branches {
    distances: Distances,
    in_hand: Option<Ascent>,
    /// By their bounds in whole grains, and then the newest first.
    open: BTreeMap<(i64, Reverse<usize>), Branch>,
    made: usize,
    entries: usize,
    /// The shortest path that it has met, and the mean arc of the first arborescence.
    shortest: i64,
    mean_arc: Option<f64>,
    bound: i64,
    /// The families along a new shortest path, until they are taken.
    pub news: Option<Vec<u32>>,
}

impl Branches {
    pub fn new(distances: Distances) -> Self {
        let root = Branch { bound: -NO_ARC, tolls: vec![0; distances.nodes], rulings: Vec::new() };
        let in_hand = Some(Ascent::new(&distances, root));
        Self {
            distances,
            in_hand,
            open: BTreeMap::new(),
            made: 0,
            entries: 0,
            shortest: NO_ARC,
            mean_arc: None,
            bound: 0,
            news: None,
        }
    }

    /// On the changeovers.
    pub fn bound(&self) -> i64 {
        self.bound
    }

    pub fn has_branched(&self) -> bool {
        self.made > 0
    }

    /// Makes one trial. Returns false once its bound can rise no more.
    pub fn advance(&mut self, meter: &mut Meter) -> bool {
        let Some(mut ascent) = self.in_hand.take().or_else(|| self.next_ascent()) else { return false };
        meter.spend(ARC_WORK * self.distances.arcs.len() + 200 * self.distances.nodes);
        meter.count_nodes(1);
        if let Some((length, sources)) = ascent.trial() {
            let exits = exits(&sources);
            let mean_arc = *self.mean_arc.get_or_insert_with(|| self.distances.mean_arc(&sources));
            if exits.iter().all(|&exits| exits <= 1) {
                self.news = (length < self.shortest).then(|| self.distances.families_along(&sources));
                self.shortest = self.shortest.min(length);
            } else if ascent.learn(length, sources, &exits, mean_arc) {
                self.in_hand = Some(ascent);
            } else {
                self.split(ascent);
            }
        }
        let shortest = self.shortest - GRAIN;
        self.in_hand.take_if(|ascent| ascent.branch.bound > shortest);
        let own = self.in_hand.as_ref().map(|ascent| &ascent.branch);
        let least = own.into_iter().chain(self.open.values().next()).map(|branch| branch.bound).min();
        let length = least.map_or(self.shortest, |least| least.min(self.shortest));
        if length < NO_ARC {
            self.bound = self.distances.changeovers(length);
        }
        least.is_some_and(|least| least <= shortest) && self.entries <= MOST_ENTRIES
    }

    fn next_ascent(&mut self) -> Option<Ascent> {
        let (_, branch) = self.open.pop_first()?;
        self.entries -= branch.entries();
        Some(Ascent::new(&self.distances, branch))
    }

    /// Every path takes the arc or does not. It is the shortest from a node that the best trial leaves most often.
    fn split(&mut self, Ascent { branch, arcs, sources, .. }: Ascent) {
        let (nodes, exits) = (sources.len(), exits(&sources));
        let crowding = |&to: &usize| (exits[sources[to]], Reverse(arcs[to * nodes + sources[to]]));
        let to = (1..nodes).max_by_key(crowding).expect("it has a family");
        for is_taken in [false, true] {
            let mut own = branch.clone();
            own.rulings.push(Ruling { from: sources[to], to, is_taken });
            (self.made, self.entries) = (self.made + 1, self.entries + own.entries());
            self.open.insert(((own.bound - 1).div_euclid(GRAIN), Reverse(self.made)), own);
        }
    }
}

impl Ascent {
    fn new(distances: &Distances, branch: Branch) -> Self {
        let (nodes, mut arcs) = (distances.nodes, distances.arcs.clone());
        for &Ruling { from, to, is_taken } in &branch.rulings {
            let own = std::mem::replace(&mut arcs[to * nodes + from], NO_ARC);
            if is_taken {
                (0..nodes).for_each(|other| {
                    (arcs[to * nodes + other], arcs[other * nodes + from]) = (NO_ARC, NO_ARC)
                });
                arcs[to * nodes + from] = own;
            }
        }
        let step = branch.care().steps.0;
        let (tolls, speeds) = (branch.tolls.clone(), vec![0.0; nodes]);
        Self { branch, arcs, tolls, speeds, step, failures: 0, trials: 0, best: -NO_ARC, sources: Vec::new() }
    }

    /// A bound, and the arborescence that gives it; `None` if the branch has no path.
    fn trial(&self) -> Option<(i64, Vec<usize>)> {
        let (nodes, mut arcs) = (self.tolls.len(), self.arcs.clone());
        for row in arcs.chunks_mut(nodes) {
            row.iter_mut()
                .zip(&self.tolls)
                .for_each(|(arc, toll)| *arc += if *arc < NO_ARC { *toll } else { 0 });
        }
        cheapest(nodes, arcs).map(|(cost, sources)| (cost - self.tolls.iter().sum::<i64>(), sources))
    }

    /// From a trial that is not a path. Returns false once the steps are too small to go on.
    fn learn(&mut self, length: i64, sources: Vec<usize>, exits: &[usize], mean_arc: f64) -> bool {
        let Care { steps: (_, last_step), patience } = self.branch.care();
        (self.failures, self.trials) = (self.failures + 1, self.trials + 1);
        if length > self.best {
            (self.best, self.sources, self.failures) = (length, sources, 0);
            self.branch.bound = self.branch.bound.max(length);
            self.branch.tolls.clone_from(&self.tolls);
        } else if self.failures == patience {
            (self.step, self.failures) = (SHRINKING * self.step, 0);
        }
        for ((toll, speed), &exits) in
            self.tolls.iter_mut().zip(&mut self.speeds).zip(&exits[..exits.len() - 1])
        {
            *speed = MOMENTUM * *speed + (1.0 - MOMENTUM) * (exits as f64 - 1.0);
            let change = (self.step * mean_arc * *speed).round() as i64;
            *toll = (*toll + change).clamp(-HIGHEST_TOLL, HIGHEST_TOLL);
        }
        self.step >= last_step && self.trials < MOST_TRIALS * patience
    }
}

/// By node: how often an arborescence leaves it.
fn exits(sources: &[usize]) -> Vec<usize> {
    let mut exits = vec![0; sources.len()];
    sources[1..].iter().for_each(|&from| exits[from] += 1);
    exits
}
