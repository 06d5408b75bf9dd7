use std::fmt::Debug;

use rand::{RngExt, SeedableRng};

use super::widths::{LEAST_WIDTH, NODE_WORK};
use super::*;
use crate::model::book::Book;
use crate::plan::{BookKind, Changeovers};
use crate::search::planner::local::batches::commission::Commission;
use crate::search::planner::local::batches::tests::{annealed, timed, whole_commission, whole_strip};
use crate::search::planner::local::excerpt::patched;
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::local::way::Way;
use crate::search::planner::machine::Machine;
use crate::search::planner::tests::tiny::Case;
use crate::search::planner::timing::Timed;
use crate::search::planner::urgency::by_promise;
use crate::{Job, Problem};

/// The first busy stretch of a plan, woven on a machine that may pause freely.
struct Woven {
    machine: Machine,
    plan: Timed,
    strip: Strip,
    weave: Weave,
}

impl Woven {
    /// From the order of the due dates.
    fn new(book: &Book, width: usize, seed: u64) -> Option<Self> {
        let machine = Machine::new(book, None).unwrap();
        let plan = timed(&machine, &by_promise(&machine))?;
        Some(Self::of_plan(machine, plan, width, seed, |_| {}))
    }

    /// `alter` may change the weave before each step.
    fn of_plan(machine: Machine, plan: Timed, width: usize, seed: u64, alter: fn(&mut Weave)) -> Self {
        let (strip, random) = (whole_strip(&machine, &plan), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
        let work = width * NODE_WORK * plan.order.len();
        let lesson = [Lesson::FIRST, Lesson::BOLDEST][seed as usize % 2];
        let mut weave = Weave::new(&strip, strip.busy_around(1), lesson, work, random);
        while weave.advance(&strip, random, &mut Meter::unlimited()) {
            alter(&mut weave);
        }
        Self { machine, plan, strip, weave }
    }

    fn tiny(count: u64, most_jobs: usize) -> impl Iterator<Item = (Case, Self)> {
        let cases = Case::many(count, most_jobs).filter(|case| case.book.closed_times().is_empty());
        let all = cases
            .zip(0..)
            .filter_map(|(case, seed)| Self::new(&case.book, 300, seed).map(|woven| (case, woven)));
        all.filter(|(_, woven)| woven.weave.stretch.len() == woven.plan.order.len())
    }

    /// `None` if the strip's positions in this order break a rule.
    fn timed(&self, positions: impl IntoIterator<Item = usize>) -> Option<Timed> {
        let jobs: Vec<_> = positions.into_iter().map(|position| self.strip.order(position).job).collect();
        timed(&self.machine, &patched(&self.plan.order, &jobs))
    }

    /// What a weave minimises: its stretch's tardiness, and the price of the time until the next job may start.
    fn cost(&self, plan: &Timed) -> f32 {
        let (machine, prices) = (&self.machine, &self.weave.market.forecast.prices);
        let woven = self.weave.stretch.len();
        let tardiness = machine.measure(&plan.order[..woven], &plan.begins).0.tardiness;
        let exit = machine.successions(&plan.order).nth(woven).map_or(0, |(_, changeover)| changeover);
        let end = prices.cell_of((plan.free(machine, woven) - machine.begins) as f32);
        tardiness as f32 + prices.spent(end) as f32 + exit as f32 * prices.of_cells[end.0]
    }

    /// The first paths must keep the rules, and their estimates be right but for one constant. Returns their number.
    fn check_paths(&self, case: &impl Debug) -> usize {
        let beam = &self.weave.shuttle.as_ref().unwrap().beam;
        let errors = beam.hindmost.nodes.iter().take(20).map(|node| {
            let plan = self.timed(beam.trail.choices(node.path).into_iter().map(usize::from));
            let cost = self.cost(&plan.unwrap_or_else(|| panic!("{case:?}")));
            (node.step.estimate - cost, cost)
        });
        let errors: Vec<_> = errors.collect();
        assert!(
            errors.iter().all(|(error, cost)| (error - errors[0].0).abs() < 0.5 + 1e-3 * cost),
            "{errors:?} {case:?}"
        );
        errors.len()
    }

    /// The least cost of any way to go on from these positions, with these links next.
    fn least_cost(&self, positions: &mut Vec<usize>, heads: &[u16]) -> f32 {
        if positions.len() == self.plan.order.len() {
            return self.timed(positions.clone()).map_or(f32::INFINITY, |plan| self.cost(&plan));
        }
        let links = heads.iter().map(|&head| self.weave.market.chains.links[usize::from(head)]);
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

#[test]
fn every_path_keeps_the_rules_and_its_estimate_becomes_its_cost() {
    let paths: usize = Woven::tiny(1200, 40).map(|(case, woven)| woven.check_paths(&case)).sum();
    assert!(paths > 500, "{paths}");
}

#[test]
fn a_weave_nearly_always_finds_the_best_way_to_merge_its_chains() {
    let (mut cases, mut misses) = (0, 0);
    for (case, woven) in Woven::tiny(1500, 7) {
        let least = woven.least_cost(&mut Vec::new(), &woven.weave.market.chains.firsts);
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
        assert!(woven.strip.reorder(&order, None));
        assert_eq!(woven.strip.audited_cost(), Some(plan.measures.tardiness as f64));
        assert!(plan.measures.tardiness < woven.plan.measures.tardiness / 4);
        woven.cost(&plan)
    });
    assert!(wide < narrow, "{wide} against {narrow}");
}

#[test]
fn a_beam_takes_all_its_work_only_if_much_of_the_time_is_dear() {
    let machine = Machine::new(&BookKind::named("press").unwrap().generate(800, 1).unwrap(), None).unwrap();
    let [backlog, relief] =
        [timed(&machine, &by_promise(&machine)).unwrap(), annealed(&machine)].map(|plan| {
            let Woven { weave, .. } = Woven::of_plan(machine.clone(), plan, 100, 0, |_| {});
            weave.beam_work() as f64 / weave.work as f64
        });
    assert!(backlog > 0.95 && relief < 0.8, "{backlog} and {relief}");
}

/// The press's orders, with families that fall into so many groups.
fn grouped_press(jobs: usize, groups: usize) -> Book {
    let book = BookKind::named("press").unwrap().generate(jobs, 0).unwrap();
    let dies = book.changeovers().unwrap();
    let (families, count) = ((0..jobs).map(|job| dies.family(job)).collect(), dies.family_count());
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let time = |pair: usize| match (pair / count, pair % count) {
        (from, to) if from == to => Some(0),
        (from, to) if from % groups == to % groups => Some(random.random_range(5..20)),
        _ => Some(random.random_range(200..300)),
    };
    let matrix = (0..count * count).map(time).collect();
    book.with_changeovers(Changeovers::new(families, count).with_matrix(matrix)).unwrap()
}

#[test]
fn a_beam_that_knows_of_groups_does_better_and_a_press_has_none() {
    let press = Woven::new(&BookKind::named("press").unwrap().generate(300, 0).unwrap(), LEAST_WIDTH, 0);
    assert!(press.unwrap().weave.shuttle.unwrap().groups.is_none());

    let machine = Machine::new(&grouped_press(300, 4), None).unwrap();
    let plan = annealed(&machine);
    let alterations: [fn(&mut Weave); 2] =
        [|_| {}, |weave| weave.shuttle.iter_mut().for_each(|shuttle| shuttle.groups = None)];
    let [knowing, blind] = alterations.map(|alter| {
        let woven = Woven::of_plan(machine.clone(), plan.clone(), 100, 0, alter);
        woven.timed(woven.weave.best_order().unwrap()).unwrap().measures.tardiness
    });
    assert!(knowing * 10 < blind * 9, "{knowing} against {blind}");
}

/// A press with 20 families whose orders are known long before they are due, and come faster in the end.
/// `has_rules` adds deadlines, precedences and forbidden successions, which the order of the due dates keeps.
fn wholesale(seed: u64, has_rules: bool) -> Machine {
    let (count, random) = (600, &mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let families: Vec<usize> = (0..count).map(|_| random.random_range(..20)).collect();
    let mut job = |number: i64| {
        let due = 3000 + 110 * number.min(450) + 10 * number;
        let job = Job::new((due - random.random_range(5000..30_000)).max(0), random.random_range(30..200), 0);
        job.with_due(due).with_deadline((has_rules && number % 7 == 0).then_some(5000 + 240 * number))
    };
    let problem = Problem::new((0..count as i64).map(&mut job).collect::<Vec<_>>()).unwrap();
    let pairs = (0..count - 40).step_by(5).filter(|_| has_rules).map(|job| (job, job + 40));
    let is_used = |pair: usize| families.windows(2).any(|two| two[0] * 20 + two[1] == pair);
    let time = |pair: usize| match pair / 20 == pair % 20 {
        true => Some(0),
        false => (!has_rules || is_used(pair)).then(|| random.random_range(10..120)),
    };
    let changeovers = Changeovers::new(families.clone(), 20).with_matrix((0..400).map(time).collect());
    let book = Book::new(problem.with_precedences(pairs).unwrap()).with_changeovers(changeovers).unwrap();
    Machine::new(&book, None).unwrap()
}

#[test]
fn paths_that_run_on_through_long_batches_keep_the_rules_and_their_costs() {
    for seed in 0..4 {
        let machine = wholesale(seed, true);
        let woven = Woven::of_plan(machine.clone(), annealed(&machine), 100, seed, |_| {});
        assert!(woven.weave.widths.gauges.iter().filter(|gauge| gauge.length.is_mostly_long()).count() > 100);
        assert!(woven.check_paths(&seed) > 0);
    }
}

#[test]
fn a_beam_that_cuts_long_batches_by_the_forecast_does_better_with_as_many_steps() {
    let plans = [0, 1, 2, 3].map(|seed| wholesale(seed, false)).map(|machine| (annealed(&machine), machine));
    let alterations: [fn(&mut Weave); 2] =
        [|_| {}, |weave| weave.widths.gauges.iter_mut().for_each(|gauge| gauge.length = Length::SHORT)];
    let [cutting, open] = alterations.map(|alter| {
        let tardiness = |(plan, machine): &(Timed, Machine)| {
            let woven = Woven::of_plan(machine.clone(), plan.clone(), 30, 0, alter);
            woven.timed(woven.weave.best_order().unwrap()).unwrap().measures.tardiness
        };
        plans.iter().map(tardiness).sum::<i64>()
    });
    assert!(cutting < open, "{cutting} against {open}");
}

#[test]
fn only_after_a_weave_of_long_batches_do_most_take_the_rear_alone() {
    let machine = wholesale(0, false);
    let strip = whole_strip(&machine, &annealed(&machine));
    let (whole, random) = (1..strip.movable + 1, &mut Xoshiro256PlusPlus::seed_from_u64(0));
    let mut starts = |lesson: Lesson| {
        let weaves = (0..30).map(|_| Weave::new(&strip, whole.clone(), lesson, 0, random));
        weaves.map(|weave| weave.stretch.start).filter(|&start| start > 1).collect::<Vec<_>>()
    };
    assert_eq!(starts(Lesson::FIRST), []);
    let rears = starts(Temper::PLAIN.lesson(0.0, 1.0, Length::of(0.1)));
    assert!((15..30).contains(&rears.len()) && rears.iter().all(|&start| start > 200), "{rears:?}");
}

#[test]
fn late_jobs_after_a_stretch_do_not_cut_it_short() {
    let machine = Machine::new(&BookKind::named("press").unwrap().generate(600, 0).unwrap(), None).unwrap();
    let plan = timed(&machine, &by_promise(&machine)).unwrap();
    let commission = Commission { movable: 150..300, ..whole_commission(&plan, Way::Weave) };
    let mut strip = Strip::new(&machine, &plan, Scales::of(&machine), &commission);
    strip.reprice();
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    let mut weave = Weave::new(&strip, strip.busy_around(1), Lesson::FIRST, 0, random);
    while weave.shuttle.is_none() {
        weave.advance(&strip, random, &mut Meter::unlimited());
    }
    assert!(weave.stretch.len() > 100, "{:?}", weave.stretch);
}

#[test]
fn a_market_places_every_job_once_and_ends_with_no_more_work_than_time() {
    let machine = Machine::new(&BookKind::named("press").unwrap().generate(400, 0).unwrap(), None).unwrap();
    let strip = whole_strip(&machine, &timed(&machine, &by_promise(&machine)).unwrap());
    let (stretch, temper) = (1..strip.movable + 1, Temper::PLAIN);
    // The most by which the work that has come up differs from the time, in cells, where time is dear.
    let [guessed, settled] = [0, 40].map(|rounds| {
        let prices = Prices::new(&strip, stretch.clone(), temper.factors);
        let chains = Chains::new(&strip, stretch.clone(), &prices, temper);
        let mut market = Market::new(chains, prices, 0.0, temper, rounds + 1);
        let mut load = Vec::new();
        while market.advance(&strip).is_some() {
            if market.load().iter().sum::<f32>() > 0.0 {
                load = market.load().to_vec();
            }
        }
        let (prices, jobs) =
            (&market.forecast.prices, stretch.clone().map(|at| strip.order(at).duration).sum::<f32>());
        let share = load.iter().sum::<f32>() / jobs;
        assert!((1.0..1.5).contains(&share), "the load is {share} of the jobs");
        let (first, mut overload) = (prices.cell_of(0.0).0, 0.5);
        let dear = (first..).take_while(|&cell| prices.of_cells[cell] > prices.of_cells[0] / 2.0);
        dear.fold(0.0, |most: f32, cell| {
            overload += load[cell] / prices.cell - 1.0;
            most.max(overload.abs())
        })
    });
    assert!(settled < 2.0 && guessed > 4.0 * settled, "{guessed} cells at first, and {settled} at last");
}

#[test]
fn a_fence_grows_between_two_jobs_that_would_run_out_of_turn() {
    // Every tenth job must wait for a job that has no date, and all are late.
    let job = |job: usize| Job::new(0, 100, 0).with_due((job % 10 != 4).then_some(0));
    let problem = Problem::new((0..200).map(job)).unwrap();
    let book = Book::new(problem.with_precedences((0..20).map(|tie| (10 * tie + 4, 10 * tie + 5))).unwrap());
    let family = |job: usize| if job % 10 == 4 { 0 } else { 1 + job / 5 % 11 };
    let changeovers = Changeovers::new((0..200).map(family).collect(), 12).with_setups(vec![20; 200]);
    let machine = Machine::new(&book.with_changeovers(changeovers).unwrap(), None).unwrap();
    let strip = whole_strip(&machine, &timed(&machine, &Vec::from_iter(0..200)).unwrap());
    let mut market =
        open_market(&strip, 1..201, Prices::new(&strip, 1..201, Temper::PLAIN.factors), Temper::PLAIN);
    let mut after = |rounds: usize| {
        let mut heads = vec![0.0; market.chains.links.len()];
        market.chains.firsts.iter().for_each(|&first| heads[usize::from(first)] = 1.0);
        market.reopen(0.0, heads, rounds);
        while market.advance(&strip).is_some() {}
        let fences = market.chains.links.iter().filter(|link| link.is_job()).flat_map(|link| link.fences);
        fences.filter(|fence| fence.time.is_finite()).map(|fence| fence.height).collect::<Vec<_>>()
    };
    let [first, last] = [0, 20].map(&mut after);
    assert!(
        first.len() == 40 && last.iter().sum::<f32>() > 5.0 * first.iter().sum::<f32>(),
        "{first:?} {last:?}"
    );
}
