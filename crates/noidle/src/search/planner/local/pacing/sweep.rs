//! One pass of a [`Window`] along a [`Reel`], with moves at one temperature.
//!
//! The jobs before the window have their new ends. Those after it still have their old ones, and a [`Spring`] stands
//! for them all.

use std::ops::Range;

use fearless_simd::prelude::*;
use rand::Rng;
use rand::rngs::Xoshiro256PlusPlus;

use super::draws::{NEARBY, Scene};
use super::reel::Reel;
use super::springs::Spring;
use super::tariff::Tariff;
use super::window::Window;
use crate::model::job::Time;
use crate::search::planner::local::moves::Bits;
use crate::search::planner::local::walk::unit_allowance;
use crate::search::planner::machine::Machine;

/// The window advances by so many jobs at a time.
pub(super) const STRIDE: usize = 4;
/// Of 256 draws, so many are of a swap with a job beyond the window, and so many scan it for a block's place.
const FAR_SWAPS: usize = 50;
const SCANS: usize = 120;
/// The share of each sweep's slope in a price.
const NEWS: f64 = 0.7;
/// A window has all its draws if time has this price there, or if it costs so many temperatures. Otherwise it has
/// fewer, down to this share.
const TELLING_PRICE: f64 = 10.0;
const TELLING_COST: f64 = 30.0;
const LEAST_DRAWS: f64 = 0.25;
/// The fines grow by their own size for each such price of time. Otherwise jobs would break their dates for a better
/// changeover, which would raise the price without end.
const DEAR: f64 = 1000.0;

pub(super) struct Sweep {
    /// Its part that is the same everywhere, and that for each unit of the price of time.
    temperature: (f64, f64),
    fines: (f32, f32),
    window: Window,
    /// The last position that the window has reached.
    reached: usize,
    /// How much longer swaps have made each stretch beyond the window.
    bulges: Vec<Time>,
}

impl Sweep {
    pub fn new(reel: &Reel, tariff: Tariff, temperature: (f64, f64)) -> Self {
        Self {
            temperature,
            fines: tariff.fines,
            window: Window::new(tariff),
            reached: 0,
            bulges: vec![0; reel.last / NEARBY + 1],
        }
    }

    pub fn is_over(&self, reel: &Reel) -> bool {
        self.window.first > reel.last
    }

    /// Draws up to so many moves, and takes a stride. Returns the work done.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        (machine, reel, springs): (&Machine, &mut Reel, &mut [Spring]),
        draws: usize,
        random: &mut Xoshiro256PlusPlus,
    ) -> usize {
        let (movable, last) = (self.window.movable(reel), self.window.last());
        let entering = self.reached + 1..last.min(reel.last) + 1;
        enter(machine, reel, springs, entering.clone());
        let price = springs[movable.start + movable.len() / 2].price.abs();
        let severity = (1.0 + price / DEAR) as f32;
        self.window.tariff.fines = (severity * self.fines.0, severity * self.fines.1);
        self.window.retime(simd, reel, machine, movable.start);
        let stake =
            price / TELLING_PRICE + f64::from(self.window.total_cost()) / (TELLING_COST * self.temperature.0);
        let draws = 1 + (draws as f64 * if stake < 1.0 { stake.max(LEAST_DRAWS) } else { 1.0 }) as usize;
        let temperature = self.temperature.0 + self.temperature.1 * price;
        if machine.pauses.is_some_and(|pauses| pauses > 0) {
            self.move_gates(simd, (machine, reel, springs), temperature, random);
        }
        let made = self.move_jobs(simd, (machine, reel, springs), (draws, temperature), random);
        let slope = springs[last].slope_at(reel.ends[last]);
        (self.window.first, self.reached) = (movable.start + STRIDE, entering.end - 1);
        springs[entering].iter_mut().for_each(|spring| spring.price += NEWS * (slope - spring.price));
        400 + 95 * draws + 200 * made
    }

    /// Returns the number of moves made.
    #[inline(always)]
    fn move_jobs<S: Simd>(
        &mut self,
        simd: S,
        (machine, reel, springs): (&Machine, &mut Reel, &[Spring]),
        (draws, temperature): (usize, f64),
        random: &mut Xoshiro256PlusPlus,
    ) -> usize {
        let far_swaps = if self.window.last() + 1 < reel.last { FAR_SWAPS } else { 0 };
        let (overdue, mut made) = (reel.due_before(self.window.first), 0);
        for _ in 0..draws {
            let (scene, mut bits) =
                (Scene { machine, reel, window: &self.window, springs }, Bits(random.next_u64()));
            let allowed = (temperature * unit_allowance(bits.take(10))) as f32;
            let drawn = match bits.take(8) {
                kind if kind >= 256 - SCANS => scene.scanned_move(simd, bits, allowed).map(|step| (step, 0)),
                kind if kind < far_swaps => {
                    scene.far_swap(simd, (&self.bulges, &reel.by_due[overdue..]), bits, allowed)
                }
                _ => scene.near_move(simd, bits, allowed).map(|step| (step, 0)),
            };
            if let Some((step, bulge)) = drawn.filter(|(step, _)| reel.allows(machine, step)) {
                reel.apply(&step);
                self.bulges[(step.span().end - 1) / NEARBY] += bulge;
                self.window.retime(simd, reel, machine, step.span().start);
                made += 1;
            }
        }
        made
    }

    /// Tries each pause in the window before another job. The first job's gate is a pause only on a running machine.
    #[inline(always)]
    fn move_gates<S: Simd>(
        &mut self,
        simd: S,
        (machine, reel, springs): (&Machine, &mut Reel, &[Spring]),
        temperature: f64,
        random: &mut Xoshiro256PlusPlus,
    ) {
        for gate in self.window.movable(reel) {
            if !reel.gaps[gate].is_gate || (gate == 1 && !machine.is_running) {
                continue;
            }
            let (scene, mut bits) =
                (Scene { machine, reel, window: &self.window, springs }, Bits(random.next_u64()));
            let allowed = (temperature * unit_allowance(bits.take(10))) as f32;
            if let Some(to) = scene.new_gate(simd, gate, bits, allowed) {
                reel.gaps.swap(gate, to);
                self.window.retime(simd, reel, machine, gate.min(to));
            }
        }
    }
}

/// Times the jobs that come into the window, with the waits that the springs ask for.
fn enter(machine: &Machine, reel: &mut Reel, springs: &[Spring], positions: Range<usize>) {
    for position in positions {
        let free = reel.ends[position - 1];
        let begin = springs[position - 1].resumes.map_or(free, |time| time.min(machine.horizon).max(free));
        reel.gaps[position].wait = begin - free;
        reel.ends[position] = begin + reel.length(machine, position - 1, position);
    }
}
