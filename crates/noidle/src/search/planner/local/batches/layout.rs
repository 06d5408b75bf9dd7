//! The search for a new order of some of a strip's jobs, which annealing is then to finish.

use rand::rngs::Xoshiro256PlusPlus;

use super::commission::Commission;
use super::knot::Knot;
use super::strip::Strip;
use super::weave::{Lesson, Weave};
use super::wheel::Wheel;
use crate::model::precedence::Precedences;
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::local::way::Way;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::timing::Timed;

/// The annealing after a weave has this share of its work, and that after a knot so much for each job.
const AFTER_WEAVE: f64 = 0.25;
const AFTER_KNOT: usize = 20_000;
/// A layout is given up if it leaves its jobs costing so many times as much. A wheel is rougher.
const BEYOND_MENDING: f32 = 1.6;
const WHEEL_BEYOND_MENDING: f32 = 10.0;

pub(super) enum Layout {
    Weave(Box<Weave>),
    Wheel(Box<Wheel>),
    Knot(Box<Knot>),
}

/// What a layout leaves to the annealing.
pub(super) struct Handover {
    /// Some adjacent positions in their new order, and by how many times it may raise their cost.
    pub order: Vec<usize>,
    pub most_rise: f32,
    /// The last position that is to stay as it is.
    pub last_fixed: usize,
    pub work: usize,
}

impl Layout {
    /// `None` if the way is annealing alone.
    pub fn new(
        (machine, plan, scales): (&Machine, &Timed, Scales),
        strip: &Strip,
        commission: &Commission,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Option<Self> {
        let (stretch, work) =
            (strip.busy_around(commission.around + 1 - commission.movable.start), commission.work());
        Some(match commission.way {
            Way::Nothing => return None,
            Way::Weave => Self::Weave(Box::new(Weave::new(
                strip,
                stretch,
                &machine.precedences,
                commission.lesson,
                work,
                random,
            ))),
            Way::Wheel => Self::Wheel(Box::new(Wheel::new(strip, stretch, work, random, meter))),
            Way::Knot => Self::Knot(Box::new(Knot::new(machine, plan, scales, commission, random, meter))),
        })
    }

    /// Takes one step. Returns false when it is over.
    pub fn advance(
        &mut self,
        strip: &Strip,
        precedences: &Precedences,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> bool {
        match self {
            Self::Weave(weave) => weave.advance(strip, precedences, random, meter),
            Self::Wheel(wheel) => wheel.advance(strip, random, meter),
            Self::Knot(knot) => knot.advance(meter),
        }
    }

    /// `None` if it has found no order.
    pub fn handover(&self, strip: &Strip) -> Option<Handover> {
        let (order, most_rise, last_fixed, work) = match self {
            Self::Weave(weave) => {
                (weave.best_order()?, BEYOND_MENDING, 0, (AFTER_WEAVE * weave.beam_work() as f64) as usize)
            }
            Self::Wheel(wheel) => (wheel.best_order()?, WHEEL_BEYOND_MENDING, 0, wheel.work),
            Self::Knot(knot) => {
                (knot.better_order()?, BEYOND_MENDING, knot.last_late, AFTER_KNOT * strip.movable)
            }
        };
        Some(Handover { order, most_rise, last_fixed, work })
    }

    /// `None` unless it is a weave.
    pub fn lesson(&self) -> Option<Lesson> {
        if let Self::Weave(weave) = self { Some(weave.lesson()) } else { None }
    }
}
