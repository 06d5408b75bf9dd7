//! The search for a new order of some of a strip's jobs, which annealing is then to finish.

use rand::rngs::Xoshiro256PlusPlus;

use super::commission::Commission;
use super::handover::{Cooling, Handover};
use super::knot::Knot;
use super::splice::Splice;
use super::strip::Strip;
use super::thaw::{Outcome, Thaw};
use super::weave::{Lesson, Weave};
use super::wheel::Wheel;
use crate::model::goal::Goal;
use crate::search::planner::local::recipe::Scales;
use crate::search::planner::local::way::Way;
use crate::search::planner::machine::Machine;
use crate::search::planner::meter::Meter;
use crate::search::planner::timing::Timed;

/// The annealing after a weave has this share of its work, and that after a knot or a thaw so much for each job.
const AFTER_WEAVE: f64 = 0.25;
const AFTER_KNOT: usize = 20_000;
const AFTER_THAW: usize = 5_000;

pub(super) enum Layout {
    Weave(Box<Weave>),
    Wheel(Box<Wheel>),
    Knot(Box<Knot>),
    Splice(Box<Splice>),
    Thaw(Box<Thaw>),
}

impl Layout {
    /// `None` if the way is annealing alone, or cannot lay this strip out.
    pub fn new(
        (machine, plan, scales): (&Machine, &Timed, Scales),
        strip: &Strip,
        commission: &Commission,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Option<Self> {
        // A wait takes up any delay, but a changeover that is a goal costs the same on either side of it.
        let stretch = match commission.goal {
            Goal::Changeovers => 1..strip.movable + 1,
            _ => strip.busy_around(commission.around + 1 - commission.movable.start),
        };
        let work = commission.work();
        Some(match commission.way {
            Way::Nothing | Way::Reheat | Way::Chase => return None,
            Way::Weave => Self::Weave(Box::new(Weave::new(strip, stretch, commission.lesson, work, random))),
            Way::Wheel => Self::Wheel(Box::new(Wheel::new(strip, stretch, work, random, meter))),
            Way::Knot => Self::Knot(Box::new(Knot::new(machine, plan, scales, commission, random, meter))),
            Way::Thaw => Self::Thaw(Box::new(Thaw::new(machine, strip, commission, random, meter)?)),
            Way::Splice => {
                Self::Splice(Box::new(Splice::new(strip, commission.donors.clone(), work, random, meter)))
            }
        })
    }

    /// Takes one step. Returns false when it is over.
    pub fn advance(&mut self, strip: &Strip, random: &mut Xoshiro256PlusPlus, meter: &mut Meter) -> bool {
        match self {
            Self::Weave(weave) => weave.advance(strip, random, meter),
            Self::Wheel(wheel) => wheel.advance(strip, random, meter),
            Self::Thaw(thaw) => thaw.advance(random, meter),
            Self::Knot(knot) => knot.advance(meter),
            Self::Splice(splice) => splice.advance(strip, random, meter),
        }
    }

    /// `None` if it has found no order.
    pub fn handover(&self, strip: &Strip) -> Option<Handover> {
        Some(match self {
            Self::Weave(weave) => {
                let work = (AFTER_WEAVE * weave.beam_work() as f64) as usize;
                Handover::of_stretch(strip, weave.best_order()?, work)
            }
            Self::Wheel(wheel) => Handover::of_stretch(strip, wheel.best_order(strip)?, wheel.work).rough(),
            Self::Knot(knot) => {
                Handover::of_finished_head(knot.better_order()?, knot.last_late, AFTER_KNOT * strip.movable)
            }
            Self::Thaw(thaw) => {
                let Outcome { order, beginning } = thaw.outcome.clone()?;
                let cooling = Cooling::after(0, AFTER_THAW * order.len());
                Handover { beginning, ..Handover::new(order, cooling).rough() }
            }
            Self::Splice(splice) => {
                let best = splice.best.as_ref()?;
                Handover::with_seams(strip, best.order.clone(), best.seams, splice.work)
            }
        })
    }

    /// `None` unless it is a weave.
    pub fn lesson(&self) -> Option<Lesson> {
        if let Self::Weave(weave) = self { Some(weave.lesson()) } else { None }
    }
}
