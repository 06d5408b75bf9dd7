//! The search for a new order of some of a strip's jobs, which annealing is then to finish.

use rand::rngs::Xoshiro256PlusPlus;

use super::commission::Commission;
use super::knot::Knot;
use super::splice::Splice;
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
    Splice(Box<Splice>),
}

/// What a layout leaves to the annealing.
pub(super) struct Handover {
    /// Some adjacent positions in their new order, and by how many times it may raise their cost.
    pub order: Vec<usize>,
    pub most_rise: f32,
    /// The last position that is to stay as it is.
    pub last_fixed: usize,
    /// The positions around which there is most to mend.
    pub seams: Option<[usize; 2]>,
    pub work: usize,
}

impl Handover {
    fn new(order: Vec<usize>, work: usize) -> Self {
        Self { order, most_rise: BEYOND_MENDING, last_fixed: 0, seams: None, work }
    }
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
            Way::Splice => Self::Splice(Box::new(Splice::new(strip, commission.donors.clone(), work, meter))),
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
            Self::Splice(splice) => splice.advance(strip, precedences, random, meter),
        }
    }

    /// `None` if it has found no order.
    pub fn handover(&self, strip: &Strip) -> Option<Handover> {
        Some(match self {
            Self::Weave(weave) => {
                Handover::new(weave.best_order()?, (AFTER_WEAVE * weave.beam_work() as f64) as usize)
            }
            Self::Wheel(wheel) => {
                Handover { most_rise: WHEEL_BEYOND_MENDING, ..Handover::new(wheel.best_order()?, wheel.work) }
            }
            Self::Knot(knot) => Handover {
                last_fixed: knot.last_late,
                ..Handover::new(knot.better_order()?, AFTER_KNOT * strip.movable)
            },
            Self::Splice(splice) => {
                let best = splice.best.as_ref()?;
                Handover { seams: Some(best.seams), ..Handover::new(best.order.clone(), splice.work) }
            }
        })
    }

    /// `None` unless it is a weave.
    pub fn lesson(&self) -> Option<Lesson> {
        if let Self::Weave(weave) = self { Some(weave.lesson()) } else { None }
    }
}
