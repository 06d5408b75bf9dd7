//! Builds plans one job at a time, keeping only the most promising labels of each length.
//!
//! A label is discarded if another beats it or a bound shows that it cannot meet the aim; that loses
//! nothing. It is *dropped* if the beam has no room for it. So a beam that drops nothing is a proof,
//! and otherwise the least bound of what it dropped holds for every plan that it missed.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::candidates::Candidates;
use super::job_set::{toggle, words_for};
use super::layer::{Entry, Layer, NONE, State};
use super::outlook::{Outlook, Rest, lifted, quick_bounds, with_late_jobs};
use super::question::Question;
use crate::model::job::Time;
use crate::search::planner::aim::Sums;
use crate::search::planner::label::{Label, Step};
use crate::search::planner::meter::Meter;

/// The memory of one layer, and of the trail.
const LAYER_BYTES: usize = 220 << 20;
const TRAIL_BYTES: usize = 160 << 20;

/// What a finished beam has shown.
pub(super) struct Answer {
    /// The best order that it found, and its sums.
    pub found: Option<(Vec<u32>, Sums)>,
    /// The least bound of a dropped label; `None` if nothing was dropped.
    pub dropped: Option<f64>,
    pub crowded_layers: usize,
}

pub(super) struct Beam {
    width: usize,
    words: usize,
    /// By job.
    hashes: Vec<u64>,
    /// The layer that is being expanded, the next state in it, and the worst rank that is expanded.
    parents: Layer,
    next_parent: usize,
    parent_cutoff: f64,
    children: Layer,
    child_cutoff: f64,
    /// The number of children at which their cutoff is next lowered.
    crowded: usize,
    jobs_left: usize,
    /// For each label that was expanded: its last job, and the place of the one before.
    trail: Vec<(u32, u32)>,
    dropped: Option<f64>,
    crowded_layers: usize,
    outlook: Outlook,
    candidates: Candidates,
    left: Vec<u64>,
}

/// The most entries that a layer may hold.
fn capacity(job_count: usize) -> usize {
    LAYER_BYTES / (size_of::<Entry>() + size_of::<State>() + 8 * words_for(job_count) + 16)
}

impl Beam {
    /// The widest beam that fits in memory.
    pub fn widest(job_count: usize) -> usize {
        capacity(job_count).min(TRAIL_BYTES / 8 / job_count)
    }

    pub fn new(question: &Question, width: usize) -> Self {
        let (machine, mut random) = (&question.machine, Xoshiro256PlusPlus::seed_from_u64(0));
        let (count, origin) = (machine.job_count(), machine.origin() as u32);
        let mut left = vec![0; words_for(count)];
        (0..count).for_each(|job| toggle(&mut left, job));
        let (mut parents, mut children) = (Layer::default(), Layer::default());
        parents.clear(1);
        children.clear(count);
        let state = State { hash: 0, last: origin, first_entry: NONE, rest: Rest::whole(question) };
        let entry = Entry {
            label: Label::origin(machine),
            rank: 0.0,
            bound: 0.0,
            job: origin,
            trail: NONE,
            next: NONE,
        };
        parents.insert(question, 0, (state, &left), entry, 0);
        Self {
            width,
            words: left.len(),
            hashes: (0..count).map(|_| random.next_u64()).collect(),
            parents,
            next_parent: 0,
            parent_cutoff: f64::INFINITY,
            children,
            child_cutoff: f64::INFINITY,
            crowded: 2 * width,
            jobs_left: count,
            trail: Vec::new(),
            dropped: None,
            crowded_layers: 0,
            outlook: Outlook::new(question),
            candidates: Candidates::default(),
            left,
        }
    }

    /// Goes on until the beam ends or the turn does.
    pub fn advance(&mut self, question: &Question, meter: &mut Meter) -> Option<Answer> {
        while self.jobs_left > 0 && !self.parents.states.is_empty() {
            while self.next_parent < self.parents.states.len() {
                if !meter.may_go_on() {
                    return None;
                }
                self.expand(question, self.next_parent, meter);
                self.next_parent += 1;
            }
            self.parent_cutoff = self.child_cutoff.min(self.children.cutoff(self.width));
            std::mem::swap(&mut self.parents, &mut self.children);
            self.children.clear(self.parents.states.len());
            (self.next_parent, self.child_cutoff, self.crowded) = (0, f64::INFINITY, 2 * self.width);
            self.crowded_layers += usize::from(self.parent_cutoff.is_finite());
            self.jobs_left -= 1;
            meter.spend(100 + 10 * self.parents.states.len());
        }
        let finished = self.parents.entries.iter().filter(|entry| entry.rank.is_finite());
        let found = finished.min_by_key(|entry| (entry.label.sums, entry.label.first)).map(|entry| {
            let steps = std::iter::successors(Some((entry.job, entry.trail)), |&(_, before)| {
                self.trail.get(before as usize).copied()
            });
            let mut order: Vec<_> = steps.map(|(job, _)| job).take(question.machine.job_count()).collect();
            order.reverse();
            (order, entry.label.sums)
        });
        Some(Answer { found, dropped: self.dropped, crowded_layers: self.crowded_layers })
    }

    fn drop_label(&mut self, bound: f64) {
        self.dropped = Some(self.dropped.map_or(bound, |least| least.min(bound)));
    }

    fn expand(&mut self, question: &Question, index: usize, meter: &mut Meter) {
        let (machine, parent) = (&question.machine, self.parents.states[index]);
        let (mut next, mut is_listed) = (parent.first_entry, false);
        while let Some(&entry) = self.parents.entries.get(next as usize) {
            next = entry.next;
            if entry.rank > self.parent_cutoff {
                self.drop_label(entry.bound);
                continue;
            }
            if !std::mem::replace(&mut is_listed, true) {
                self.left.copy_from_slice(self.parents.left(index, self.words));
                self.candidates.list(question, &self.left);
                meter.count_nodes(1);
            }
            self.trail.push((entry.job, entry.trail));
            let last = parent.last as usize;
            let mut work = 30 + 3 * self.jobs_left;
            self.candidates.choose(question, last, &entry.label);
            for choice in 0..self.candidates.chosen.len() {
                let (job, changeover) = self.candidates.chosen[choice];
                toggle(&mut self.left, job);
                let rest = parent.rest.after(question, last, job, &self.left);
                let state =
                    State { hash: parent.hash ^ self.hashes[job], last: job as u32, first_entry: NONE, rest };
                let settled = self.candidates.settled_after(job);
                let step =
                    Step { machine, aim: &question.aim, item: &machine.items[job], changeover, settled };
                step.follow(&entry.label, |label, _| work += self.add_child(question, state, label, settled));
                toggle(&mut self.left, job);
                work += 20;
            }
            meter.spend(work);
        }
    }

    /// The tests come in order of cost. Returns the work done.
    #[inline]
    fn add_child(&mut self, question: &Question, state: State, label: Label, settled: Time) -> usize {
        let (job, rest) = (state.last as usize, &state.rest);
        let Some(mut label) = lifted(question, label, rest) else { return 0 };
        if label.first > question.windows.latest_end[job] {
            return 0;
        }
        let Some(mut bounds) = quick_bounds(question, &label, job, &self.left, rest) else { return 10 };
        let rank = |bounds: &[f64; 3], label: &Label| rank(question, bounds, label, &state);
        let focus = question.aim.focus().unwrap_or(0);
        if rank(&bounds, &label) > self.child_cutoff {
            self.drop_label(bounds[focus]);
            return 15;
        }
        let slot = self.children.slot_of(question, &state, &self.left);
        let mut work = 40 + self.children.states.len().min(1 << 17) / 2048;
        if !self.children.spares(question, slot, &mut label, settled) {
            return work;
        }
        work += 2 * self.jobs_left;
        if !self.outlook.meets_deadlines(question, label.first, job, &self.left, rest) {
            return work;
        }
        if question.aim.counts_due_dates() {
            work += 2 * self.jobs_left;
            let Some(raised) = with_late_jobs(question, bounds, &label, job, &self.left, rest) else {
                return work;
            };
            bounds = raised;
        }
        let trail = self.trail.len() as u32 - 1;
        let entry = Entry {
            label,
            rank: rank(&bounds, &label),
            bound: bounds[focus],
            job: state.last,
            trail,
            next: NONE,
        };
        if entry.rank > self.child_cutoff || self.children.entries.len() >= capacity(self.hashes.len()) {
            self.drop_label(entry.bound);
            return work;
        }
        self.children.insert(question, slot, (state, &self.left), entry, settled);
        if self.children.entries.len() >= self.crowded {
            self.child_cutoff = self.child_cutoff.min(self.children.cutoff(self.width));
            self.crowded += self.width.div_ceil(2);
        }
        work + 40
    }
}

/// The bounds on the sums, the earlier ones counting for more; then the earliest end of all the work.
/// The hash breaks ties, so that a cutoff keeps about as many labels as it should.
#[inline]
fn rank(question: &Question, bounds: &[f64; 3], label: &Label, state: &State) -> f64 {
    let (machine, aim) = (&question.machine, &question.aim);
    let end = question.clock.worked(label.first) + state.rest.duration + state.rest.least_changeovers
        - machine.begins;
    let noise = f64::from((state.hash >> 40) as u32 ^ state.last) / f64::from(1 << 24);
    let time = (end as f64 + noise) / (machine.horizon - machine.begins + 1) as f64;
    match aim.focus() {
        Some(focus) => {
            (0..=focus).map(|place| bounds[place] / (aim.caps[place] as f64 + 1.0)).sum::<f64>() + 1e-3 * time
        }
        None => time,
    }
}
