use rand::SeedableRng;

use super::*;
use crate::model::book::Book;
use crate::model::goal::Goal;
use crate::plan::BookKind;
use crate::search::planner::local::batches::Commission;
use crate::search::planner::local::excerpt::patched;
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::machine::Machine;
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::timing::{Timed, quick_timing};
use crate::search::planner::urgency::by_promise;

/// A whole plan, by due date, woven on a machine that may pause freely.
struct Woven {
    machine: Machine,
    plan: Timed,
    strip: Strip,
    weave: Weave,
}

impl Woven {
    fn new(book: &Book, width: usize, seed: u64) -> Option<Self> {
        let machine = Machine::new(book, None).unwrap();
        let (plan, count) = (timed(&machine, &by_promise(&machine))?, machine.job_count());
        let commission = Commission {
            movable: 0..count,
            counted_until: count,
            goal: Goal::Tardiness,
            lateness: None,
            weaves_around: None,
            heat: 0.0,
            work_per_job: 0,
            seed,
        };
        let mut strip = Strip::new(&machine, &plan, Scales::of(&machine), &commission);
        strip.reprice();
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut weave = Weave::new(&strip, 1..count + 1, &machine.precedences, width * NODE_WORK, random);
        while weave.advance(&strip, &mut Meter::unlimited()) {}
        Some(Self { machine, plan, strip, weave })
    }

    fn tiny(count: u64, most_jobs: usize) -> impl Iterator<Item = (Case, Self)> {
        let cases = Case::many(count, most_jobs).filter(|case| case.book.closed_times().is_empty());
        cases.zip(0..).filter_map(|(case, seed)| Self::new(&case.book, 300, seed).map(|woven| (case, woven)))
    }

    /// `None` if the strip's positions in this order break a rule.
    fn timed(&self, positions: impl IntoIterator<Item = usize>) -> Option<Timed> {
        let jobs: Vec<_> = positions.into_iter().map(|position| self.strip.order(position).job).collect();
        timed(&self.machine, &patched(&self.plan.order, &jobs))
    }

    /// What a weave minimises: the tardiness, and the price of the time until the end.
    fn cost(&self, plan: &Timed) -> f32 {
        let (prices, end) = (&self.weave.forecast.prices, plan.free(&self.machine, plan.order.len()));
        let (cell, share) = prices.cell_of((end - self.machine.begins) as f32);
        plan.measures.tardiness as f32 + prices.spent(0..cell) + share * prices.spent(cell..cell + 1)
    }

    /// The least cost of any way to go on from these positions, with these links next.
    fn least_cost(&self, positions: &mut Vec<usize>, heads: &[u16]) -> f32 {
        if positions.len() == self.plan.order.len() {
            return self.timed(positions.clone()).map_or(f32::INFINITY, |plan| self.cost(&plan));
        }
        let links = heads.iter().map(|&head| self.weave.chains.links[usize::from(head)]);
        links.filter(|link| link.is_job()).fold(f32::INFINITY, |least, link| {
            let mut heads = heads.to_vec();
            heads[usize::from(link.chain)] += 1;
            positions.push(usize::from(link.position));
            let cost = self.least_cost(positions, &heads);
            positions.pop();
            least.min(cost)
        })
    }
}

fn timed(machine: &Machine, order: &[u32]) -> Option<Timed> {
    quick_timing(machine, order, &[Goal::Tardiness], &mut Meter::unlimited())
}

#[test]
fn every_path_keeps_the_rules_and_its_estimate_becomes_its_cost() {
    let mut paths = 0;
    for (case, woven) in Woven::tiny(600, 40) {
        let Weave { beam, trail, .. } = &woven.weave;
        let errors = beam.nodes.iter().zip(&beam.paths).take(20).map(|(node, &path)| {
            let plan = woven.timed(trail.choices(path).into_iter().map(usize::from));
            let cost = woven.cost(&plan.unwrap_or_else(|| panic!("{case:?}")));
            (node.step.estimate - cost, cost)
        });
        let errors: Vec<_> = errors.collect();
        // Estimates are right but for one constant.
        assert!(
            errors.iter().all(|(error, cost)| (error - errors[0].0).abs() < 0.5 + 1e-3 * cost),
            "{errors:?} {case:?}"
        );
        paths += errors.len();
    }
    assert!(paths > 500, "{paths}");
}

#[test]
fn a_weave_nearly_always_finds_the_best_way_to_merge_its_chains() {
    let (mut cases, mut misses) = (0, 0);
    for (case, woven) in Woven::tiny(1500, 7) {
        let least = woven.least_cost(&mut Vec::new(), &woven.weave.chains.firsts);
        let plan = woven.weave.best_order().and_then(|order| woven.timed(order));
        let found = plan.map_or(f32::INFINITY, |plan| woven.cost(&plan));
        assert!(found >= least, "{case:?}");
        (cases, misses) = (cases + 1, misses + usize::from(found > least + 0.01));
    }
    assert!(cases > 300 && misses * 20 < cases, "{misses} misses in {cases}");
}

#[test]
fn a_wider_weave_does_better_on_a_long_plan_and_its_strip_takes_the_order() {
    let book = BookKind::named("press").unwrap().generate(400, 0).unwrap();
    let [narrow, wide] = [LEAST_WIDTH, 500].map(|width| {
        let mut woven = Woven::new(&book, width, 0).unwrap();
        let order = woven.weave.best_order().unwrap();
        let plan = woven.timed(order.clone()).unwrap();
        assert!(woven.strip.reorder(&order));
        assert_eq!(woven.strip.audited_cost(), Some(plan.measures.tardiness as f64));
        assert!(plan.measures.tardiness < woven.plan.measures.tardiness / 4);
        woven.cost(&plan)
    });
    assert!(wide < narrow, "{wide} against {narrow}");
}

#[test]
fn a_trail_keeps_its_living_paths_when_it_sheds() {
    let (mut random, mut trail) = (Xoshiro256PlusPlus::seed_from_u64(0), Trail::new());
    let (mut marks, mut paths) = (vec![Trail::START; 10], vec![Vec::new(); 10]);
    for _ in 0..300 {
        let child = |choice: u16| {
            let parent = random.random_range(..marks.len());
            (trail.extend(marks[parent], choice), [&paths[parent][..], &[choice]].concat())
        };
        (marks, paths) = (0..10).map(child).unzip();
        trail.shed(&mut marks);
        assert!(marks.iter().zip(&paths).all(|(&mark, path)| trail.choices(mark) == *path));
    }
}
