//! A memetic search: local optima are crossed with each other, and descent mends the children.
//!
//! Kicks stay in the valley that they start from, and with changeovers of no pattern there are many
//! deep ones. A child competes with a member that is much like it if there is one, so the members
//! stay apart. When no child has been the best for long, the search starts afresh. O(n) a member for each child.

use std::ops::Range;

use rand::RngExt;

use super::walk::Walk;

const MEMBERS: usize = 16;
/// Orders are alike if no more than this share of their joins differ.
const LIKENESS: f64 = 0.15;
const MOST_BARREN: usize = 800;

struct Member {
    order: Vec<u32>,
    cost: f64,
}

#[derive(Default)]
pub(super) struct Population {
    members: Vec<Member>,
    /// The guide that priced the members.
    pricing: u64,
    /// The children since one was the best.
    barren: usize,
    /// Whether the walk's order is a child, and not the plan that the walk began with.
    has_child: bool,
}

impl Population {
    /// Hands the members over to another walk.
    pub fn take(&mut self) -> Self {
        Self { pricing: 0, has_child: false, ..std::mem::take(self) }
    }

    /// Takes in the walk's order, which is at rest, and gives it the next child. Returns the jobs beside
    /// a join that neither parent has; `None` if there are too few members, and the order should be scrambled.
    pub fn breed(&mut self, walk: &mut Walk) -> Option<Vec<u32>> {
        let child = Member { order: walk.line.order.clone(), cost: walk.line.cost() };
        if std::mem::replace(&mut self.pricing, walk.repricings) != walk.repricings {
            for member in &mut self.members {
                walk.jump_to(&member.order);
                member.cost = walk.line.cost();
            }
        }
        if std::mem::replace(&mut self.has_child, true) {
            walk.work += 2 * MEMBERS * child.order.len();
            self.admit(child);
        }
        if self.members.len() < MEMBERS {
            return None;
        }
        let first = walk.random.random_range(..MEMBERS);
        let second = (first + walk.random.random_range(1..MEMBERS)) % MEMBERS;
        let (one, other) = (&self.members[first].order, &self.members[second].order);
        let [from, to] = [(); 2].map(|()| walk.random.random_range(1..=one.len()));
        let cross = if walk.machine.precedences.is_empty() { around } else { in_turn };
        let order = cross(one, other, from.min(to)..from.max(to));
        walk.jump_to(&order);
        let parents = [successors(one), successors(other)];
        let is_new = |pair: &&[u32]| parents.iter().all(|after| after[pair[0] as usize] != pair[1]);
        Some(order.windows(2).filter(is_new).flatten().copied().filter(|&job| job != order[0]).collect())
    }

    fn admit(&mut self, child: Member) {
        let is_best = self.members.iter().all(|member| child.cost < member.cost);
        self.barren = if is_best { 0 } else { self.barren + 1 };
        let after = successors(&child.order);
        let is_alike = |member: &Member| {
            let differing = member.order.windows(2).filter(|pair| after[pair[0] as usize] != pair[1]).count();
            differing as f64 <= LIKENESS * after.len() as f64
        };
        if self.barren > MOST_BARREN {
            self.members.clear();
        } else if !self.members.iter().any(|member| member.cost <= child.cost && is_alike(member)) {
            if let Some(rival) = self.members.iter().position(is_alike) {
                self.members.remove(rival);
            }
            self.members.push(child);
            self.members.sort_by(|one, other| one.cost.total_cmp(&other.cost));
            self.members.truncate(MEMBERS);
        }
    }
}

/// Linear order crossover: a stretch of one parent stays in place, and the other jobs keep the other's order.
fn around(one: &[u32], other: &[u32], kept: Range<usize>) -> Vec<u32> {
    let mut is_kept = vec![false; one.len()];
    one[kept.clone()].iter().for_each(|&job| is_kept[job as usize] = true);
    let mut order: Vec<_> = other.iter().copied().filter(|&job| !is_kept[job as usize]).collect();
    order.splice(kept.start..kept.start, one[kept].iter().copied());
    order
}

/// Each of three parts takes the first jobs that are left in a parent's order, which keeps the precedences.
fn in_turn(one: &[u32], other: &[u32], middle: Range<usize>) -> Vec<u32> {
    let (mut order, mut is_taken) = (Vec::new(), vec![false; one.len()]);
    for (parent, until) in [(one, middle.start), (other, middle.end), (one, one.len())] {
        let left = parent.iter().filter(|&&job| !std::mem::replace(&mut is_taken[job as usize], true));
        order.extend(left.take(until - order.len()));
    }
    order
}

fn successors(order: &[u32]) -> Vec<u32> {
    let mut after = vec![u32::MAX; order.len()];
    order.windows(2).for_each(|pair| after[pair[0] as usize] = pair[1]);
    after
}
