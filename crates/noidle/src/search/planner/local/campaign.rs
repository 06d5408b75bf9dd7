//! The [rebatchings](super::batches) for one goal: the way, the stretch and the length of each.
//!
//! Each starts from the best plan, and is longer than the last of its kind.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt};

use super::batches::commission::Commission;
use super::batches::knot::knots_share;
use super::batches::{Lesson, Nerve, Rebatching};
use super::effort::Effort;
use super::recipe::between;
use super::rivalry::Rivalry;
use super::rota::Rota;
use super::stock::Stock;
use super::stretch::{blamed, rebatched_extent};
use super::way::Way;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::timing::Timed;

/// The first temperature of the first annealing.
const FIRST_HEAT: f64 = 1.5;
/// The rebatchings that come before any knot or chase.
const BEFORE_DETAILS: usize = 3;
/// The share of its work that goes to chases.
const CHASES: f64 = 0.2;
/// Knots get only this part of their share where weaves, which mostly do better, suit too.
const KNOTS_BESIDE_WEAVES: f64 = 0.15;
/// A knot with less than this share gets no work, since even one search of it would take far more.
const LEAST_KNOTS_SHARE: f64 = 0.005;
/// With this many typical jobs late, the other tasks have half of the work on the tardiness.
const EVEN_BACKLOG: f64 = 40.0;
/// Beside new layouts they have this share. It falls beyond so many jobs, since their steps grow slower.
const SHARE_BESIDE_LAYOUTS: f64 = 0.06;
const LONG_PLAN: f64 = 500.0;
/// And this for a lateness or the changeovers, where they often make the last gains.
const SHARE_FOR_OTHER_GOALS: f64 = 0.15;
/// They have at least this where the ends of shifts matter, since only they see those as a whole order has them.
/// In a long plan, and before the first layout, they gain too little for that.
const SHARE_WITH_ENDS_TO_FILL: f64 = 0.2;
/// If two orders' values differ by this share, the worse has no piece worth splicing.
const MOST_DONORS_GAP: f64 = 0.25;
/// The range of the other ways' work for each step of a thaw.
const OTHERS_BESIDE_THAWS: (f64, f64) = (0.15, 3.0);

pub(super) struct Campaign {
    /// Its work so far, and the parts of it that went to each way and to the present rebatching.
    pub work: u64,
    work_of_ways: [u64; Way::ALL.len()],
    present_work: u64,
    /// The rebatchings that have ended, and those begun since one bettered the best plan. Splices do not count.
    pub ended: usize,
    pub failures: u32,
    rota: Rota,
    /// The last way, with its work and its gain, until the rota is told of them.
    verdict: Option<(Way, u64, f64)>,
    thaws: Rivalry,
    lesson: Lesson,
    nerve: Nerve,
    stock: Stock,
}

impl Campaign {
    /// For the thread with this index.
    pub fn new(index: usize) -> Self {
        Self {
            work: 0,
            work_of_ways: Default::default(),
            present_work: 0,
            ended: 0,
            failures: 0,
            rota: Rota::new(index),
            verdict: None,
            thaws: Rivalry::default(),
            lesson: Lesson::FIRST,
            nerve: Nerve::FIRST,
            stock: Stock::default(),
        }
    }

    /// For the last of these goals. The plan becomes a donor, since a new layout that betters it would lose its
    /// good pieces.
    pub fn begin(
        &mut self,
        machine: &Machine,
        plan: &Timed,
        goals: &[Goal],
        random: &mut Xoshiro256PlusPlus,
    ) -> Commission {
        if self.ended == 0 {
            self.rota.put_first(Way::first(machine, goals));
        }
        if let Some((way, work, gain)) = self.verdict.take() {
            self.rota.charge(way, work, gain);
        }
        let commission = self.commission(machine, plan, goals, random);
        self.present_work = 0;
        self.failures +=
            u32::from(!matches!(commission.way, Way::Knot | Way::Splice | Way::Chase | Way::Thaw));
        if commission.goal != Goal::LateJobs && commission.way != Way::Splice && self.ended > 0 {
            self.stock.keep(&plan.order[commission.movable.clone()], commission.around);
        }
        commission
    }

    /// Of some work on the present rebatching, which has bettered the best plan by this share.
    pub fn note(&mut self, way: Way, work: u64, gain: f64) {
        self.work_of_ways[way as usize] += work;
        (self.work, self.present_work) = (self.work + work, self.present_work + work);
        if way == Way::Splice {
            self.stock.learn(work, gain);
        }
        match way {
            Way::Thaw => self.thaws.charge(Effort { work, gain }, OTHERS_BESIDE_THAWS),
            _ if self.ended > 0 => self.thaws.watch(Effort { work, gain }),
            _ => {}
        }
    }

    /// The first annealing gains much from a poor order, which says nothing about the next.
    pub fn finish(&mut self, ended: &Rebatching) {
        if ended.way == Way::Splice {
            return;
        }
        if ended.goal != Goal::LateJobs && self.ended > 0 {
            if ended.gain().abs() < MOST_DONORS_GAP {
                self.stock.add(&ended.jobs(), self.present_work);
            }
            self.verdict = Some((ended.way, self.present_work, ended.gain()));
            self.lesson = ended.lesson;
        }
        if ended.way == Way::Thaw {
            self.nerve = self.nerve.after(ended.keeps_dates());
        }
        self.ended += 1;
    }

    /// The last order, made to fit the shifts, is worse than the best plan by this share. Its gain in the strip says
    /// little, since the best plan has given something up to fit them.
    pub fn note_loss(&mut self, loss: f64) {
        if let Some((_, _, gain)) = &mut self.verdict {
            *gain = -loss.clamp(0.0, 1.0);
        }
    }

    /// The other tasks' work for each step of its own, with so many typical jobs late. A new layout of many
    /// families would undo their details.
    pub fn others_share(&self, machine: &Machine, goals: &[Goal], backlog: f64) -> f64 {
        let would_lay_anew = Way::Weave.suits(machine, goals);
        let share = match goals[goals.len() - 1] {
            _ if would_lay_anew && self.ended == 0 => 0.0,
            Goal::Lateness | Goal::Changeovers if would_lay_anew => SHARE_FOR_OTHER_GOALS,
            _ if would_lay_anew => SHARE_BESIDE_LAYOUTS * (LONG_PLAN / machine.job_count() as f64).min(1.0),
            Goal::Tardiness => (EVEN_BACKLOG / backlog).powi(2).clamp(0.15, 10.0),
            Goal::LateJobs => 0.4,
            _ => 0.7,
        };
        let is_spared = would_lay_anew && (self.ended == 0 || machine.job_count() as f64 > LONG_PLAN);
        if machine.has_ends_to_fill() && !is_spared { share.max(SHARE_WITH_ENDS_TO_FILL) } else { share }
    }

    /// For the last of these goals.
    fn commission(
        &self,
        machine: &Machine,
        plan: &Timed,
        goals: &[Goal],
        random: &mut Xoshiro256PlusPlus,
    ) -> Commission {
        let (&goal, held) = goals.split_last().expect("it has a goal");
        let thaws = self.thaws.is_due() && Way::Thaw.suits(machine, goals);
        let spliced = self.stock.position().filter(|_| !thaws && Way::Splice.suits(machine, goals));
        let blamed = spliced.unwrap_or_else(|| blamed(machine, plan, goal, random));
        let run = run_around(machine, plan, blamed);
        let extent = rebatched_extent(machine, plan, goal, run.clone());
        let first = blamed.saturating_sub(random.random_range(..extent)).clamp(run.start, run.end - extent);
        let chosen = match spliced {
            Some(_) => Way::Splice,
            None if thaws => Way::Thaw,
            None => self
                .owed_detail(machine, plan, goals, blamed)
                .unwrap_or_else(|| self.rota.next(|way| way.takes_turns(machine, goals))),
        };
        // The first rebatching only anneals, so that a layout has a fair plan to learn from. A weave needs little.
        let (way, (coolest, hottest)) = match self.ended {
            0 => (Way::Nothing, (FIRST_HEAT, FIRST_HEAT)),
            _ => (chosen, chosen.heats(machine, goals, self.failures)),
        };
        let paid_as = if self.ended == 0 && Way::Weave.suits(machine, goals) { Way::Weave } else { chosen };
        let growth = if paid_as == Way::Weave { self.lesson.growth() } else { 1.0 };
        let earlier = growth * self.work as f64 / plan.order.len() as f64;
        Commission {
            movable: first..first + extent,
            counted_until: run.end,
            goal,
            held: held.to_vec(),
            way,
            around: blamed,
            lesson: self.lesson,
            nerve: self.nerve,
            donors: if way == Way::Splice { self.stock.draw(random) } else { Vec::new() },
            heat: between(random.random(), coolest, hottest),
            work_per_job: paid_as.work_per_job(machine, goals, earlier),
            seed: random.next_u64(),
        }
    }

    /// A way that works on a part of the plan, and has had less than its share.
    fn owed_detail(&self, machine: &Machine, plan: &Timed, goals: &[Goal], blamed: usize) -> Option<Way> {
        if self.ended < BEFORE_DETAILS {
            return None;
        }
        let had = |way: Way| self.work_of_ways[way as usize] as f64;
        let chases = CHASES * self.lesson.chasing() * self.work as f64;
        if Way::Chase.suits(machine, goals) && had(Way::Chase) < chases {
            return Some(Way::Chase);
        }
        let part = if Way::Weave.suits(machine, goals) { KNOTS_BESIDE_WEAVES } else { 1.0 };
        let is_owed = |share: f64| {
            share >= LEAST_KNOTS_SHARE && had(Way::Knot) < share * (self.work as f64 - had(Way::Knot))
        };
        (Way::Knot.suits(machine, goals) && is_owed(part * knots_share(machine, plan, blamed)))
            .then_some(Way::Knot)
    }
}

/// The positions around this one with no pause between them; all of them if waiting is free.
fn run_around(machine: &Machine, plan: &Timed, position: usize) -> Range<usize> {
    let (count, begins_run) = (plan.order.len(), |&at: &usize| plan.free(machine, at) < plan.begins[at]);
    if !machine.has_rigid_runs() {
        return 0..count;
    }
    (1..=position).rfind(begins_run).unwrap_or(0)..(position + 1..count).find(begins_run).unwrap_or(count)
}
