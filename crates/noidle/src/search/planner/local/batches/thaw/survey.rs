//! Times each job of a [thaw](super) within its stop, which the stops' limits do not.
//!
//! A job that is nearer its due date than its release goes to the front, in the order of the due dates. The others go
//! to the back, in the order of their releases. That keeps the precedences within a stop. O(jobs + precedences).

use super::cargo::Job;
use super::fine::{EARLY, LATE, Span};
use super::flow::{Flow, Waits};

const JOB_WORK: usize = 22;
const MOST_WEIGHT: f32 = 1000.0;

/// What one survey does to a job, on each side of its window.
pub(super) struct Correction {
    /// Its weight grows by this factor if it is outside. Otherwise it keeps this share of its growth.
    pub growth: f32,
    pub memory: f32,
    /// Its margin changes by this share of its excess, of which only so much counts, and stays below a limit.
    pub share: f32,
    pub most_excess: f32,
    pub most_margin: f32,
}

#[derive(Default)]
pub(super) struct Survey {
    /// By job: its start.
    starts: Vec<f32>,
    /// By place: the part of the stop that has no job yet, and by side its jobs' greatest excess.
    unfilled: Vec<Span>,
    excesses: Vec<[f32; 2]>,
}

impl Survey {
    /// Corrects the jobs. Returns when the row could begin, if other waits would then keep every date and precedence.
    pub fn take(&mut self, flow: &mut Flow, correction: &Correction) -> Option<f32> {
        self.time_jobs(flow);
        let Flow { row, cargo, .. } = flow;
        row.work += JOB_WORK * cargo.jobs.len() + cargo.tie_work(0..cargo.jobs.len()) + 10 * row.stops.len();
        self.excesses.clear();
        self.excesses.resize(row.stops.len(), [f32::MIN; 2]);
        let mut is_in_turn = true;
        for (number, &start) in self.starts.iter().enumerate() {
            let (job, place) = (&cargo.jobs[number], row.place(cargo.jobs[number].seat));
            let mut excesses = [job.release - start, start + job.duration - job.due];
            let greatest = &mut self.excesses[place];
            *greatest = [EARLY, LATE].map(|side| greatest[side].max(excesses[side]));
            if job.is_tied {
                let (window, span) = (cargo.window(number, row, false), row.span(place));
                excesses = [
                    excesses[EARLY].max(window[EARLY] - span.end),
                    excesses[LATE].max(span.start - window[LATE]),
                ];
                let mut earlier = cargo.precedences.predecessors(number).iter();
                is_in_turn &= earlier.all(|&earlier| row.place(cargo.jobs[earlier as usize].seat) <= place);
            }
            correction.apply(&mut cargo.jobs[number], excesses);
        }
        self.earliest_beginning(flow).filter(|_| is_in_turn)
    }

    /// The jobs' positions in the strip, in their order at the last survey. One that would come before a predecessor
    /// follows it instead.
    pub fn order(&self, Flow { row, cargo, .. }: &Flow) -> Vec<usize> {
        let mut numbers = Vec::from_iter(0..cargo.jobs.len() - 1);
        numbers.sort_unstable_by_key(|&number| cargo.jobs[number].position);
        let mut keys = vec![(0, 0); numbers.len()];
        for &number in &numbers {
            let own = (row.place(cargo.jobs[number].seat), self.starts[number] as i32);
            let earlier = cargo.precedences.predecessors(number).iter();
            keys[number] = earlier.fold(own, |key, &earlier| key.max(keys[earlier as usize]));
        }
        numbers.sort_by_key(|&number| keys[number]);
        numbers.into_iter().map(|number| cargo.jobs[number].position).collect()
    }

    fn time_jobs(&mut self, Flow { row, cargo, .. }: &Flow) {
        self.starts.resize(cargo.jobs.len(), 0.0);
        self.unfilled.clear();
        self.unfilled.extend((0..row.stops.len()).map(|place| row.span(place)));
        let goes_to_front =
            |job: &Job, place: usize| job.release + job.due < 2.0 * row.starts[place] + row.stops[place].load;
        // Every job is first timed at the front, so that this pass need not branch.
        for &number in &cargo.by_due {
            let job = &cargo.jobs[number as usize];
            let place = row.place(job.seat);
            self.starts[number as usize] = self.unfilled[place].start;
            self.unfilled[place].start += if goes_to_front(job, place) { job.duration } else { 0.0 };
        }
        for (job, start) in cargo.jobs.iter().zip(&mut self.starts).rev() {
            let place = row.place(job.seat);
            let (is_front, end) = (goes_to_front(job, place), &mut self.unfilled[place].end);
            *end -= if is_front { 0.0 } else { job.duration };
            *start = if is_front { *start } else { *end };
        }
    }

    /// Each stop waits no longer than it must. In a single run, that wait comes before them all.
    fn earliest_beginning(&self, Flow { row, waits, .. }: &Flow) -> Option<f32> {
        let (mut delay, mut room, mut beginning) = (0.0, f32::MAX, 0.0);
        for (before, &[early, late]) in row.stops.iter().zip(&self.excesses[1..]) {
            delay -= before.wait;
            let wait = (early - delay).max(0.0);
            delay += wait;
            if *waits != Waits::Anywhere {
                (room, beginning) = (room - wait, beginning + wait);
            }
            room = room.min(-late - delay);
        }
        (room >= 0.0 && (*waits != Waits::Nowhere || beginning == 0.0)).then_some(beginning)
    }
}

impl Correction {
    #[inline(always)]
    fn apply(&self, job: &mut Job, excesses: [f32; 2]) {
        for ((excess, margin), weight) in excesses.into_iter().zip(&mut job.margins).zip(&mut job.weights) {
            let change = self.share * excess.min(self.most_excess).max(-self.most_excess);
            *margin = (*margin + change).max(0.0).min(self.most_margin);
            *weight = match excess > 0.0 {
                true => (*weight * self.growth).min(MOST_WEIGHT),
                false => 1.0 + (*weight - 1.0) * self.memory,
            };
        }
    }
}
