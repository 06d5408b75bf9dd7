//! Where a cooling starts: the jobs in the order of their releases, at the times that they would have if each
//! changeover could be chosen freely within the usual range. The first sweeps then make those times true.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use super::reel::{Gap, Load, Reel};
use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;
use crate::search::planner::urgency::by_promise;

const SAMPLES: usize = 1024;
/// A short and a long changeover exceed these shares of all. Times that are too early are sooner mended than late ones.
const SHORT: f64 = 0.12;
const LONG: f64 = 0.85;
/// The same for those with which the pauses are placed. No one share suits every book.
const FOR_PAUSES: Range<f64> = 0.55..0.9;
/// Where the machine cannot wait at will, each job has been released for so many jobs' lengths.
const MARGIN: f64 = 2.0;
/// A job that cannot follow the last one gives way to one of so many later ones.
const DETOURS: usize = 64;

pub(super) struct Outline {
    /// It keeps the precedences.
    pub by_release: Vec<u32>,
    /// Some of those between the book's jobs, the shortest first.
    changeovers: Vec<Time>,
    job_length: f64,
}

impl Outline {
    /// The machine must have two jobs or more.
    pub fn new(machine: &Machine, job_length: f64) -> Self {
        let (jobs, mut by_release) = (machine.jobs(), by_promise(machine));
        let mut releases: Vec<_> = jobs.iter().map(|item| item.release.max(machine.begins)).collect();
        for &job in &by_release {
            for &later in machine.precedences.successors(job as usize) {
                releases[later as usize] = releases[later as usize].max(releases[job as usize]);
            }
        }
        by_release.sort_by_key(|&job| releases[job as usize]);
        avoid_forbidden(machine, &mut by_release);
        let sample = |index: usize| {
            let from = index * jobs.len() / SAMPLES;
            machine.changeover(&jobs[from], &jobs[(from + 1 + index % (jobs.len() - 1)) % jobs.len()]).max(0)
        };
        let mut changeovers: Vec<_> = (0..SAMPLES).map(sample).collect();
        changeovers.sort_unstable();
        Self { by_release, changeovers, job_length }
    }

    pub fn mean_changeover(&self) -> f64 {
        self.changeovers.iter().map(|&time| time as f64).sum::<f64>() / SAMPLES as f64
    }

    /// Between a short changeover and a long one.
    pub fn range(&self) -> f64 {
        (self.changeover(LONG) - self.changeover(SHORT)) as f64
    }

    pub fn reel(&self, machine: &Machine, loads: Vec<Load>, random: &mut Xoshiro256PlusPlus) -> Reel {
        let mut reel = Reel::new(machine, loads, &self.by_release);
        if let Some(pauses) = machine.pauses {
            place_gates(&mut reel, machine, pauses, self.changeover(random.random_range(FOR_PAUSES)));
            hold_back(&mut reel, self.changeover(LONG), |gap, _| gap.is_gate);
            reel.ends[1..].iter_mut().for_each(|end| *end += (MARGIN * self.job_length) as Time);
        } else {
            hold_back(&mut reel, 0, |_, _| true);
            reel.gaps[1].is_gate = true;
        }
        for position in 1..=reel.last {
            let ready = reel.ends[position - 1] + self.changeover(SHORT) + reel.load(position).duration;
            let (end, gap) = (reel.ends[position].max(ready), &mut reel.gaps[position]);
            (reel.ends[position], gap.wait) = (end, if gap.is_gate { end - ready } else { 0 });
        }
        reel
    }

    /// The one that exceeds this share of them.
    fn changeover(&self, share: f64) -> Time {
        self.changeovers[(share * SAMPLES as f64) as usize]
    }
}

/// As far as a short look ahead can. It keeps the precedences.
fn avoid_forbidden(machine: &Machine, order: &mut [u32]) {
    let (mut previous, mut is_placed) = (machine.origin(), vec![false; order.len()]);
    for position in 0..order.len() {
        let may_follow = |&job: &u32| {
            machine.changeover(&machine.items[previous], &machine.items[job as usize]) >= 0
                && machine.precedences.predecessors(job as usize).iter().all(|&job| is_placed[job as usize])
        };
        let skipped = order[position..].iter().take(DETOURS).position(may_follow).unwrap_or(0);
        order[position..=position + skipped].rotate_right(1);
        previous = order[position] as usize;
        is_placed[previous] = true;
    }
}

/// So that no job is held back for longer than need be. A machine that is running needs a pause to start later.
fn place_gates(reel: &mut Reel, machine: &Machine, pauses: usize, changeover: Time) {
    let mut gates_for = |longest: Time| {
        let later = hold_back(reel, changeover, |_, delay| delay > longest);
        let wait = reel.ends[1] - reel.length(machine, 0, 1) - machine.begins;
        reel.gaps[1].is_gate = !machine.is_running || wait > longest;
        later + usize::from(machine.is_running && wait > longest)
    };
    let (mut low, mut high) = (if pauses == 0 { FAR } else { 0 }, FAR);
    while low < high {
        let middle = low + (high - low) / 2;
        (low, high) = if gates_for(middle) > pauses { (middle + 1, high) } else { (low, middle) };
    }
    gates_for(high);
}

/// Makes each job end so late that the next one is released in time, unless a gate `opens` between them, which may
/// depend on the gap that is there and on how long the job would be held back. Returns the number of those gates.
fn hold_back(reel: &mut Reel, changeover: Time, opens: impl Fn(Gap, Time) -> bool) -> usize {
    let mut gates = 0;
    reel.ends[reel.last] = reel.load(reel.last).earliest;
    for position in (1..reel.last).rev() {
        let own = reel.load(position).earliest;
        let held = own.max(reel.ends[position + 1] - reel.load(position + 1).duration - changeover);
        let is_gate = opens(reel.gaps[position + 1], held - own);
        (reel.ends[position], reel.gaps[position + 1].is_gate) = (if is_gate { own } else { held }, is_gate);
        gates += usize::from(is_gate);
    }
    gates
}
