//! The first stop that each tied job can take, kept up to date as stops come and go.
//!
//! An earlier stop never hinders a later job, so the stops have room for all the jobs if and only if they have when
//! each takes its first. A job with no stop after those of its predecessors is *stranded*, and pays a fine.

use super::atlas::Atlas;

/// Gives the order of the stops, so that one can be added without renumbering the others.
pub(super) type Key = u32;
/// The seat of a stranded job. It comes after every stop, so that its successors are stranded too.
const STRANDED: Key = Key::MAX;

/// In units: the first fine, its range, and what a spell adds to it if its job is stranded.
const FIRST_FINE: f64 = 5.0;
const FINES: (f64, f64) = (0.3, 1000.0);
const FINE_STEP: f64 = 0.05;
/// All the fines fall by the first factor after a spell in which at some time no job was stranded, or else rise by the
/// second.
const FINE_FACTORS: (f64, f64) = (0.98, 1.03);
const SEAT_WORK: usize = 12;
const STOP_WORK: usize = 30;

#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub family: u16,
    pub key: Key,
}

/// Jobs are numbered as in [`Atlas::tied`].
pub(super) struct Boarding {
    /// By family: its stops in order, and its jobs as a set.
    pub stops: Vec<Vec<Key>>,
    jobs: Vec<Vec<u64>>,
    seats: Vec<Key>,
    fines: Vec<f64>,
    /// The stranded jobs, and their fines in all.
    pub stranded: usize,
    pub fined: f64,
    /// The jobs whose seats may be wrong, and the old seats of those that have changed in an attempt.
    unsure: Vec<u64>,
    changed: Vec<(usize, Key)>,
    /// Steps that the meter has not been told of.
    pub work: usize,
}

impl Boarding {
    pub fn new(atlas: &Atlas) -> Self {
        let (count, unsure) = (atlas.tied.len(), vec![0; atlas.tied.len().div_ceil(64)]);
        let mut jobs = vec![unsure.clone(); atlas.mileage.sizes.len()];
        (0..count).for_each(|job| jobs[atlas.family_of_tied(job) as usize][job / 64] |= 1 << (job % 64));
        Self {
            stops: vec![Vec::new(); atlas.mileage.sizes.len()],
            jobs,
            seats: vec![0; count],
            fines: vec![FIRST_FINE * atlas.mileage.unit; count],
            stranded: 0,
            fined: 0.0,
            unsure,
            changed: Vec::new(),
            work: 0,
        }
    }

    /// The stops are in order.
    pub fn begin_anew(&mut self, atlas: &Atlas, stops: &[Stop]) {
        self.stops.iter_mut().for_each(Vec::clear);
        stops.iter().for_each(|stop| self.stops[stop.family as usize].push(stop.key));
        (self.stranded, self.fined) = (0, 0.0);
        for job in 0..self.seats.len() {
            self.seats[job] = self.seat(atlas, job);
            if self.seats[job] == STRANDED {
                (self.stranded, self.fined) = (self.stranded + 1, self.fined + self.fines[job]);
            }
        }
        self.work += SEAT_WORK * self.seats.len() + 10 * stops.len();
    }

    /// After a spell. It must then [begin anew](Self::begin_anew).
    pub fn adjust_fines(&mut self, atlas: &Atlas, has_had_room: bool) {
        let factor = if has_had_room { FINE_FACTORS.0 } else { FINE_FACTORS.1 };
        for (fine, &seat) in self.fines.iter_mut().zip(&self.seats) {
            let step = if seat == STRANDED { FINE_STEP * atlas.mileage.unit } else { 0.0 };
            *fine = (factor * *fine + step).clamp(FINES.0 * atlas.mileage.unit, FINES.1 * atlas.mileage.unit);
        }
    }

    /// Exchanges some stops for others, unless that would add more than `allowed` to the fines.
    pub fn attempt(&mut self, atlas: &Atlas, old: &[Stop], new: &[Stop], allowed: f64) -> bool {
        self.exchange(old, new);
        for stop in old.iter().chain(new) {
            self.unsure.iter_mut().zip(&self.jobs[stop.family as usize]).for_each(|(all, own)| *all |= own);
            self.work += STOP_WORK + self.unsure.len() / 2 + self.stops[stop.family as usize].len();
        }
        if let Some((stranded, fined)) = self.reseat(atlas, self.fined + allowed) {
            (self.stranded, self.fined) = (stranded, fined);
            self.changed.clear();
            return true;
        }
        self.unsure.fill(0);
        self.changed.drain(..).for_each(|(job, seat)| self.seats[job] = seat);
        self.exchange(new, old);
        false
    }

    /// The stranded jobs and their fines, unless those are more than `most`. A job comes after its predecessors, so one
    /// pass will do.
    fn reseat(&mut self, atlas: &Atlas, most: f64) -> Option<(usize, f64)> {
        let (mut stranded, mut added, mut kept) = (self.stranded, 0.0, self.fined);
        for word in 0..self.unsure.len() {
            while self.unsure[word] != 0 {
                let job = 64 * word + self.unsure[word].trailing_zeros() as usize;
                self.unsure[word] &= self.unsure[word] - 1;
                let (old, new) = (self.seats[job], self.seat(atlas, job));
                self.work += SEAT_WORK + atlas.precedences.predecessors(job).len();
                if old == new {
                    continue;
                }
                self.changed.push((job, std::mem::replace(&mut self.seats[job], new)));
                for &later in atlas.precedences.successors(job) {
                    self.unsure[later as usize / 64] |= 1 << (later % 64);
                }
                match (old, new) {
                    (_, STRANDED) if added + self.fines[job] > most => return None,
                    (_, STRANDED) => (stranded, added) = (stranded + 1, added + self.fines[job]),
                    (STRANDED, _) => (stranded, kept) = (stranded - 1, kept - self.fines[job]),
                    _ => {}
                }
            }
        }
        (added + kept <= most).then_some((stranded, added + kept))
    }

    #[inline(always)]
    fn seat(&self, atlas: &Atlas, job: usize) -> Key {
        let earlier = atlas.precedences.predecessors(job).iter();
        let soonest = earlier.fold(0, |soonest, &earlier| self.seats[earlier as usize].max(soonest));
        let stops = &self.stops[atlas.family_of_tied(job) as usize];
        stops.get(stops.partition_point(|&key| key < soonest)).copied().unwrap_or(STRANDED)
    }

    fn exchange(&mut self, old: &[Stop], new: &[Stop]) {
        old.iter().for_each(|stop| self.stops[stop.family as usize].retain(|&key| key != stop.key));
        for stop in new {
            let keys = &mut self.stops[stop.family as usize];
            keys.insert(keys.partition_point(|&key| key < stop.key), stop.key);
        }
    }
}
