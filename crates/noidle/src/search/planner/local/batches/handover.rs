//! What a [layout](super::layout) leaves to the annealing.
//!
//! A new order often takes longer than the old, and the jobs after it were only just on time. Annealing it all
//! at once would win that time back where it is dearest, at the beginning, and spoil the new order. So the later
//! jobs first *make room*, while the *head* of the plan stays as it is.

use super::strip::Strip;

/// A layout is given up if it leaves its jobs costing so many times as much, or so many if it is rough.
const BEYOND_MENDING: f32 = 1.6;
const ROUGH_BEYOND_MENDING: f32 = 10.0;
/// The head ends where this share of the cost has come, unless a layout knows better.
const HEAD: f32 = 0.95;
/// Making room takes this share of the annealing's work, and at least so many jobs.
const ROOM_WORK: f64 = 0.3;
const FEWEST_MAKING_ROOM: usize = 50;
/// The annealing of a splice is short, so making room takes so many times its work.
const ROOM_WORK_AFTER_SEAM: usize = 2;

/// One annealing from hot to cold.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    /// The last position that is to stay as it is.
    pub last_fixed: usize,
    /// The positions around which there is most to mend.
    pub seams: Option<[usize; 2]>,
    pub work: usize,
}

impl Cooling {
    pub fn after(last_fixed: usize, work: usize) -> Self {
        Self { last_fixed, seams: None, work }
    }
}

pub(super) struct Handover {
    /// Some adjacent positions in their new order, and by how many times it may raise their cost.
    pub order: Vec<usize>,
    pub most_rise: f32,
    /// When the strip is to begin, if that changes.
    pub beginning: Option<f32>,
    /// It comes first, if the jobs after its fixed ones need it.
    pub making_room: Option<Cooling>,
    pub cooling: Cooling,
}

impl Handover {
    pub fn new(order: Vec<usize>, cooling: Cooling) -> Self {
        Self { order, most_rise: BEYOND_MENDING, beginning: None, making_room: None, cooling }
    }

    /// The strip is still in its old order.
    pub fn of_stretch(strip: &Strip, order: Vec<usize>, work: usize) -> Self {
        let first = order.iter().copied().min().unwrap_or(1);
        let head = strip.where_cost_reaches(first..first + order.len(), HEAD);
        let making_room = head.and_then(|head| room_after(strip, head, (ROOM_WORK * work as f64) as usize));
        Self { making_room, ..Self::new(order, Cooling::after(0, work)) }
    }

    /// The head ends at the second seam.
    pub fn with_seams(strip: &Strip, order: Vec<usize>, seams: [usize; 2], work: usize) -> Self {
        Self {
            making_room: room_after(strip, seams[1], ROOM_WORK_AFTER_SEAM * work),
            ..Self::new(order, Cooling { seams: Some(seams), ..Cooling::after(0, work) }).rough()
        }
    }

    /// For a head that annealing would not better, so that it only makes room.
    pub fn of_finished_head(order: Vec<usize>, head: usize, work: usize) -> Self {
        Self::new(order, Cooling::after(head, work))
    }

    pub fn rough(self) -> Self {
        Self { most_rise: ROUGH_BEYOND_MENDING, ..self }
    }
}

fn room_after(strip: &Strip, head: usize, work: usize) -> Option<Cooling> {
    (head + FEWEST_MAKING_ROOM < strip.movable).then_some(Cooling::after(head, work))
}
