//! Draws moves of a [`Strip`], and makes those that the temperature allows.
//!
//! The temperature for moving batches follows the price of time, so that every part of the plan sets at
//! once, while single jobs stay cool.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt};

use super::commission::Commission;
use super::draw::{Draw, Kind};
use super::neighbours::Neighbours;
use super::regroup::Regrouping;
use super::shift::Mover;
use super::strip::{Kinship, Pieces, Strip, Typical};
use crate::search::planner::local::moves::Bits;
use crate::search::planner::local::walk::unit_allowance;
use crate::search::planner::local::way::Way;
use crate::search::planner::machine::Machine;

/// Draws that count as one node. They are of one kind, which lets the processor foresee their branches.
const DRAWS: usize = 128;
const MOVES_A_PRICING: usize = 32;
/// Where time has no price there is little to gain, so only one draw in 2 to this power is made there.
/// After a weave or a knot the same goes, in less measure, where a wait makes it negative.
const NEGLECT: u32 = 5;
const NEGLECT_BEFORE_WAITS: u32 = 2;
/// Single jobs move as if a changeover's price were the cost of a typical job that is late by so many lengths.
const JOB_HEAT: f32 = 1.0;
/// Where families fall into groups, this share of the nodes that suit those move their batches.
const FOR_GROUPS: f64 = 0.4;
/// Of five nodes, so many keep within this reach of a seam.
const AT_SEAMS: usize = 3;
const SEAM_REACH: usize = 60;
/// Of five nodes, so many are in a reheated head. The others have at most this temperature.
const IN_HEAD: usize = 4;
const COOL: f32 = 0.04;

pub(super) struct Annealer {
    /// In the price of a typical changeover.
    pub temperature: f32,
    /// For the moves of batches; see [`Mover::lenience`]. Single jobs soon use up any time that is saved, and would
    /// then forbid a changeover that they could as soon make room for.
    pub lenience: f32,
    /// The jobs up to this position stay as they are. Some movable ones follow.
    pub last_fixed: usize,
    /// Positions around which there is most to mend.
    pub seams: Option<[usize; 2]>,
    /// The last position of a head that is [reheated](super::reheat).
    pub head: Option<usize>,
    pub moves: usize,
    mover: Mover,
    regrouping: Regrouping,
    pieces: Pieces,
    urn: Vec<Kind>,
    neglect_before_waits: u32,
    /// Whether the first job may begin at any time.
    may_delay: bool,
}

impl Annealer {
    pub fn new(machine: &Machine, strip: &Strip, commission: &Commission) -> Self {
        let begins_plan = commission.movable.start == 0 && !machine.is_running;
        Self {
            temperature: 0.0,
            lenience: 0.0,
            last_fixed: 0,
            seams: None,
            head: None,
            moves: 0,
            mover: Mover::new(),
            regrouping: Regrouping::default(),
            pieces: Pieces::new(),
            urn: Kind::urn(machine.has_changeovers, strip.has_precedences()),
            neglect_before_waits: if matches!(commission.way, Way::Weave | Way::Knot) {
                NEGLECT_BEFORE_WAITS
            } else {
                0
            },
            may_delay: machine.has_rigid_runs() && (strip.end(0) > 0.0 || begins_plan),
        }
    }

    /// Makes the draws of one node, and returns the work done.
    pub fn advance(
        &mut self,
        strip: &mut Strip,
        machine: &Machine,
        neighbours: &mut Neighbours,
        random: &mut Xoshiro256PlusPlus,
    ) -> usize {
        let Typical { job, weight, changeover } = strip.typical;
        let (mut bits, mut work) = (Bits(random.next_u64()), 4 * DRAWS);
        let (kind, is_forward) = (self.urn[bits.below(self.urn.len())], bits.take(1) == 0);
        let (positions, temperature) = self.zone(strip, &mut bits);
        let is_for_groups = strip.has_groups() && kind.suits_groups() && random.random_bool(FOR_GROUPS);
        let kinship = if is_for_groups { Kinship::Group } else { Kinship::Family };
        self.mover.lenience = if kind.is_light() { 0.0 } else { self.lenience };
        let Self { mover, regrouping, pieces, .. } = self;
        for _ in 0..DRAWS {
            let mut bits = Bits(random.next_u64());
            let at = positions.start + bits.finely_below(positions.len(), 24);
            let neglect = match strip.price[at] {
                0.0 => NEGLECT,
                ..0.0 => self.neglect_before_waits,
                _ => 0,
            };
            let is_in_time = || strip.lateness[at] <= 0.0 && strip.room[at] >= 0.0;
            if (kind == Kind::Rescue || bits.take(neglect) > 0) && is_in_time() {
                continue;
            }
            let is_alone = strip.is_alone(at);
            let scale = match kind.is_light() && !(is_alone && matches!(kind, Kind::JobToKin | Kind::Tow)) {
                true => JOB_HEAT * job * weight,
                false => job * weight + changeover * strip.price[at].max(0.0),
            };
            let allowed = temperature * scale * unit_allowance(bits.take(16)) as f32;
            pieces.clear();
            Draw { machine, strip, neighbours, random, kinship, at, pieces }
                .fill(kind, is_forward, regrouping, allowed);
            work += 150;
            let is_allowed = !pieces.is_empty() && pieces.iter().all(|piece| piece.start > self.last_fixed);
            if is_allowed && mover.attempt(strip, pieces, allowed) {
                self.moves += 1;
                if self.moves.is_multiple_of(MOVES_A_PRICING) {
                    strip.reprice();
                    work += 2 * strip.last;
                }
            }
        }
        if self.may_delay {
            let step = (bits.spread(4096) as f32 * job / 256.0).ceil();
            mover.attempt_delay(strip, if bits.take(1) == 0 { step } else { -step.min(strip.end(0)) });
        }
        work + regrouping.take_work() + std::mem::take(&mut mover.work) + std::mem::take(&mut neighbours.work)
    }

    /// The positions around which a node draws, and their temperature.
    fn zone(&self, strip: &Strip, bits: &mut Bits) -> (Range<usize>, f32) {
        let all = self.last_fixed + 1..strip.movable + 1;
        let positions = match (self.head, self.seams) {
            (Some(head), _) if bits.below(5) < IN_HEAD => all.start..head + 1,
            (Some(head), _) => return (head + 1..all.end, self.temperature.min(COOL)),
            (None, Some(seams)) if bits.below(5) < AT_SEAMS => {
                let seam = seams[bits.take(1)];
                seam.saturating_sub(SEAM_REACH).max(all.start)..all.end.min(seam + SEAM_REACH)
            }
            _ => all,
        };
        (positions, self.temperature)
    }
}
