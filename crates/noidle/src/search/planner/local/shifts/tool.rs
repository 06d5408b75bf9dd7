//! One packing, fitting or stowing, and how what it finds reaches the standing.
//!
//! All are only likenesses of the machine, so each order is timed again before it is believed.

use rand::rngs::Xoshiro256PlusPlus;

use super::fitting::Fitting;
use super::packing::Packing;
use super::stowing::Stowing;
use crate::search::planner::meter::Meter;
use crate::search::planner::standing::Standing;
use crate::search::planner::timing::earliest_begins;

pub(super) enum Tool {
    Fitting(Box<Fitting>),
    Packing(Box<Packing>),
    Stowing(Box<Stowing>),
}

pub(super) struct Ending {
    /// Empty if it has found none.
    pub order: Vec<u32>,
    /// In the goal, and the share by which that is worse than the best plan. Both are endless if it breaks a rule.
    pub value: i64,
    pub loss: f64,
}

impl Tool {
    /// Goes on for the goal of this rank, until it is over or the turn ends.
    pub fn advance(
        &mut self,
        rank: usize,
        standing: &mut Standing,
        random: &mut Xoshiro256PlusPlus,
        meter: &mut Meter,
    ) -> Option<Ending> {
        let machine = standing.machine;
        while meter.may_go_on() && standing.is_open(rank) {
            meter.count_nodes(1);
            match self {
                Self::Fitting(fitting) => {
                    meter.spend(fitting.advance(machine));
                    if fitting.is_over() {
                        let order = fitting.best_order().unwrap_or_default();
                        return Some(Ending::of_earliest(order, rank, standing, meter));
                    }
                }
                Self::Stowing(stowing) => {
                    meter.spend(stowing.advance(machine));
                    if let Some(order) = stowing.order() {
                        meter.spend(200 * order.len());
                        let ending = Ending::of_earliest(order.to_vec(), rank, standing, meter);
                        let plan = standing.best.as_deref().expect("an open goal has a plan");
                        if let Some(ending) = stowing.end_pass(machine, plan, ending, random) {
                            return Some(ending);
                        }
                    }
                }
                Self::Packing(packing) => {
                    let (work, has_ended_a_stage) = packing.advance(machine, random);
                    meter.spend(work);
                    if has_ended_a_stage && (packing.board.fits() || packing.is_cold()) {
                        // The earliest timing of its order could draw a job into a shift where it must wait.
                        let (order, begins) = packing.board.timetable(machine);
                        let measures = standing.try_timetable(&order, &begins);
                        let value = measures.map(|measures| measures.of(standing.goals[rank]));
                        meter.spend(60 * order.len());
                        if packing.is_cold() {
                            return Some(Ending::new(order, value, rank, standing, meter));
                        }
                    }
                }
            }
        }
        None
    }
}

impl Ending {
    /// Offers the order, which has this value in the goal of this rank.
    fn new(
        order: Vec<u32>,
        value: Option<i64>,
        rank: usize,
        standing: &mut Standing,
        meter: &mut Meter,
    ) -> Self {
        if !order.is_empty() {
            standing.try_order(&order, meter);
        }
        let best = standing.score().expect("an open goal has a plan")[rank];
        let loss = value.map_or(f64::INFINITY, |value| (value - best) as f64 / best.abs().max(1) as f64);
        Self { order, value: value.unwrap_or(i64::MAX), loss }
    }

    /// The same if each job runs as early as it can.
    fn of_earliest(order: Vec<u32>, rank: usize, standing: &mut Standing, meter: &mut Meter) -> Self {
        let (machine, goal) = (standing.machine, standing.goals[rank]);
        let is_allowed = !order.is_empty() && machine.allows(&order);
        let measured = is_allowed.then(|| machine.measure(&order, &earliest_begins(machine, &order)));
        let value = measured.and_then(|(measures, is_in_time)| is_in_time.then(|| measures.of(goal)));
        Self::new(order, value, rank, standing, meter)
    }
}
