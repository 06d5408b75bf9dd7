//! Seats the jobs of a family anew, when its stops come and go or have moved. O(its jobs, stops and precedences).

use super::cargo::{Cargo, Job};
use super::fine::{EARLY, LATE, Limit, OPEN, Span, Stiffness};
use super::row::{Move, Piece, Row, Stop};

/// A job leaves a stop that breaks its window unless the rent elsewhere, times this, would cost more than its fine.
const RENT_FACTOR: f32 = 2.0;
const JOB_WORK: usize = 5;
const BERTH_WORK: usize = 25;
/// The whole of a share.
pub(super) const ALL: u32 = 1 << 16;

/// What happens to one family. Both lists of places are in order.
#[derive(Clone, Copy)]
pub(super) struct Revision<'a> {
    pub family: u16,
    pub dropped: &'a [usize],
    /// A stop comes just before each of these.
    pub added: &'a [usize],
    /// The share of a dropped stop's jobs that go to the next stop rather than the last. `None` if most take the
    /// nearer.
    pub postponed: Option<u32>,
    pub pull: Option<Pull>,
}

impl Revision<'_> {
    pub fn of(family: u16) -> Self {
        Self { family, dropped: &[], added: &[], postponed: None, pull: None }
    }
}

/// One of the family's stops, by its index after the revision, takes shares of the jobs that it suits from the one
/// before it and the one after.
#[derive(Clone, Copy)]
pub(super) struct Pull {
    pub index: usize,
    pub shares: [u32; 2],
}

/// A stop as it would be. It has no jobs if it is dropped.
#[derive(Clone, Copy)]
struct Berth {
    /// Twice its place, or one less if it is to come before that.
    key: usize,
    span: Span,
    stop: Stop,
    /// By side, of all its jobs.
    fines: [f32; 2],
}

impl Berth {
    fn new(key: usize, span: Span, stop: Stop) -> Self {
        Self { key, span, stop: Stop { limits: OPEN, ..stop }, fines: [0.0; 2] }
    }

    /// Of one of its jobs.
    #[inline(always)]
    fn heed(&mut self, limits: [Limit; 2], stiffness: Stiffness) {
        let [early, late] = &mut self.stop.limits;
        *early = if limits[EARLY].time > early.time { limits[EARLY] } else { *early };
        *late = if limits[LATE].time < late.time { limits[LATE] } else { *late };
        if !suits(self.span, limits) {
            for (side, excess) in self.span.excesses(limits).into_iter().enumerate() {
                self.fines[side] += limits[side].weight * stiffness.fine(excess);
            }
        }
    }

    /// Each limit takes on the fines of all the jobs. Otherwise a light job far outside would hide a heavy one.
    fn weigh_limits(&mut self, stiffness: Stiffness) {
        for (side, excess) in self.span.excesses(self.stop.limits).into_iter().enumerate() {
            if self.fines[side] > 0.0 {
                self.stop.limits[side].weight = self.fines[side] / stiffness.fine(excess);
            }
        }
    }
}

/// A draft of some revisions.
pub(super) struct Seating {
    /// A job that another stop would suit sets limits that are wider by this.
    grace: f32,
    berths: Vec<Berth>,
    dropped: Vec<Berth>,
    /// By id: the index of its berth among its family's; if it is dropped, that of the next.
    indices: Vec<u32>,
    /// The jobs that change their seats, and the spare ids in use.
    changes: Vec<(usize, u32)>,
    new_ids: usize,
    pieces: Vec<Piece>,
    /// For the shares.
    pub luck: u32,
}

impl Seating {
    pub fn new(row: &Row, grace: f32) -> Self {
        Self {
            grace,
            berths: Vec::new(),
            dropped: Vec::new(),
            indices: vec![0; row.id_count()],
            changes: Vec::new(),
            new_ids: 0,
            pieces: Vec::new(),
            luck: 0,
        }
    }

    /// Brings a family's seats and limits up to date, whatever that does to the other stops.
    pub fn refresh(&mut self, row: &mut Row, cargo: &mut Cargo, family: u16) {
        self.clear();
        self.draft(row, cargo, Revision::of(family));
        self.berths.iter().for_each(|berth| row.revise(berth.stop));
        self.changes.iter().for_each(|&(job, seat)| cargo.jobs[job].seat = seat);
    }

    /// Makes the revisions, of different families, unless that would add more than `allowed` to the fines and the
    /// changeovers.
    pub fn attempt(
        &mut self,
        row: &mut Row,
        cargo: &mut Cargo,
        revisions: &[Revision],
        allowed: f32,
    ) -> Option<()> {
        self.clear();
        revisions.iter().try_for_each(|&revision| self.draft(row, cargo, revision))?;
        (!self.changes.is_empty()).then_some(())?;
        self.berths.extend(&self.dropped);
        self.berths.sort_unstable_by_key(|berth| berth.key);
        let first = self.berths[0].key.div_ceil(2);
        let mut next = first;
        for &Berth { key, stop, .. } in &self.berths {
            let place = key.div_ceil(2);
            self.pieces.extend((next < place).then_some(Piece::Kept(next..place)));
            self.pieces.extend(key.is_multiple_of(2).then_some(Piece::Gone(place)));
            self.pieces.extend((stop.jobs > 0).then_some(Piece::New(stop)));
            next = key / 2 + 1;
        }
        let change = &Move { places: first..next, pieces: &self.pieces };
        row.attempt(change, allowed - row.lengthening(change)).then_some(())?;
        row.spare_ids.truncate(row.spare_ids.len() - self.new_ids);
        row.spare_ids.extend(self.dropped.iter().map(|berth| berth.stop.id));
        self.changes.iter().for_each(|&(job, seat)| cargo.jobs[job].seat = seat);
        Some(())
    }

    fn clear(&mut self) {
        self.berths.clear();
        self.dropped.clear();
        self.changes.clear();
        self.pieces.clear();
        self.new_ids = 0;
    }

    /// `None` if a stop would have no job. The family must keep a stop.
    fn draft(&mut self, row: &mut Row, cargo: &Cargo, revision: Revision) -> Option<()> {
        let (first, jobs) = (self.berths.len(), cargo.of_family(revision.family));
        self.lay_berths(row, revision)?;
        let berths = &mut self.berths[first..];
        row.work += JOB_WORK * jobs.len() + cargo.tie_work(jobs.clone()) + BERTH_WORK * (1 + berths.len());
        let Pull { index: puller, shares } =
            revision.pull.unwrap_or(Pull { index: usize::MAX, shares: [0; 2] });
        for number in jobs {
            let job = &cargo.jobs[number];
            let mut limits = job.limits(cargo.window(number, row, false));
            self.luck = self.luck.wrapping_mul(0x915f_77f5).wrapping_add(0x9e37_79b9);
            let (luck, old) = (self.luck >> 16, self.indices[job.seat as usize] as usize);
            let mut index = old.min(berths.len() - 1);
            let is_homeless = berths[index].stop.id != job.seat;
            if is_homeless {
                index = refuge(berths, old, row.starts[row.place(job.seat)], revision.postponed, luck);
            } else if index.abs_diff(puller) == 1
                && (luck < shares[usize::from(index > puller)]
                    || berths[puller].stop.jobs == 0 && index > puller)
                && suits(berths[puller].span, job.limits(cargo.window(number, row, true)))
            {
                index = puller;
            }
            if !suits(berths[index].span, limits) {
                index = cheapest_near(berths, index, job, limits, row);
            }
            if !is_homeless && berths[old].stop.jobs == 1 {
                index = old;
            }
            if is_homeless || index != old {
                if !is_homeless {
                    (berths[old].stop.jobs, berths[old].stop.load) =
                        (berths[old].stop.jobs - 1, berths[old].stop.load - job.duration);
                }
                let stop = &mut berths[index].stop;
                (stop.jobs, stop.load) = (stop.jobs + 1, stop.load + job.duration);
                self.changes.push((number, stop.id));
            }
            let suits_at = |index: usize| berths.get(index).is_some_and(|berth| suits(berth.span, limits));
            let is_free = suits_at(index) & (suits_at(index.wrapping_sub(1)) | suits_at(index + 1));
            let grace = if is_free { self.grace } else { 0.0 };
            (limits[EARLY].time, limits[LATE].time) = (limits[EARLY].time - grace, limits[LATE].time + grace);
            berths[index].heed(limits, row.stiffness);
        }
        berths.iter_mut().for_each(|berth| berth.weigh_limits(row.stiffness));
        berths.iter().all(|berth| berth.stop.jobs > 0).then_some(())
    }

    /// A new stop seems to reach as far either way as half of a dropped one.
    fn lay_berths(&mut self, row: &Row, Revision { family, dropped, mut added, .. }: Revision) -> Option<()> {
        let (first, reach) = (self.berths.len(), dropped.first().map_or(0.0, |&at| 0.5 * row.stops[at].load));
        let mut dropped = dropped.iter().peekable();
        for place in row.kin[family as usize].iter().map(|&id| row.place(id)).chain([usize::MAX]) {
            while let Some(&at) = added.first().filter(|&&at| at <= place) {
                (added, self.new_ids) = (&added[1..], self.new_ids + 1);
                let id = row.spare_ids[row.spare_ids.len().checked_sub(self.new_ids)?];
                let (time, rent) = (row.free(at - 1), row.stops[at - 1].rent);
                let (span, stop) = (Span { start: time - reach, end: time + reach }, Stop::empty(id, family));
                self.berths.push(Berth::new(2 * at - 1, span, Stop { rent, ..stop }));
            }
            let Some(&stop) = row.stops.get(place) else { break };
            let (key, span) = (2 * place, row.span(place));
            self.indices[stop.id as usize] = (self.berths.len() - first) as u32;
            match dropped.next_if_eq(&&place) {
                Some(_) => self.dropped.push(Berth::new(key, span, Stop { jobs: 0, ..stop })),
                None => self.berths.push(Berth::new(key, span, stop)),
            }
        }
        Some(())
    }
}

#[inline(always)]
fn suits(span: Span, limits: [Limit; 2]) -> bool {
    (span.end >= limits[EARLY].time) & (span.start <= limits[LATE].time)
}

/// For a job whose stop, which began at this time, is dropped from before the berth with index `next`.
#[inline(always)]
fn refuge(berths: &[Berth], next: usize, time: f32, postponed: Option<u32>, luck: u32) -> usize {
    if next == 0 || next == berths.len() {
        return next.min(berths.len() - 1);
    }
    let (before, after) = (berths[next - 1].span.start, berths[next].span.start);
    // Those from the middle third are shared out.
    let by_distance = (3.0 * (time - before) / (after - before) - 1.0) * ALL as f32;
    next - usize::from(luck >= postponed.unwrap_or(by_distance as u32))
}

/// Goes towards the job's window for as long as that gains.
fn cheapest_near(berths: &[Berth], mut index: usize, job: &Job, limits: [Limit; 2], row: &Row) -> usize {
    let cost = |berth: &Berth| {
        row.stiffness.fine_of(berth.span, limits) + RENT_FACTOR * job.duration * berth.stop.rent
    };
    let step = if berths[index].span.start > limits[LATE].time { -1 } else { 1 };
    while !suits(berths[index].span, limits)
        && berths.get(index.wrapping_add_signed(step)).is_some_and(|next| cost(next) < cost(&berths[index]))
    {
        index = index.wrapping_add_signed(step);
    }
    index
}
