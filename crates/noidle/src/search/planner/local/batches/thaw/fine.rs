//! What it costs to be outside a window.

/// The sides of a window, as indices.
pub(super) const EARLY: usize = 0;
pub(super) const LATE: usize = 1;
/// Beyond any date, yet small enough for its square to stay finite.
const NO_LIMIT: f32 = 1e8;

/// The least end of a stop or its latest start, and how heavily a breach of that is fined.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub time: f32,
    pub weight: f32,
}

pub(super) const OPEN: [Limit; 2] =
    [Limit { time: -NO_LIMIT, weight: 0.0 }, Limit { time: NO_LIMIT, weight: 0.0 }];

/// When a stop begins and ends.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub start: f32,
    pub end: f32,
}

impl Span {
    /// By side: how far it is beyond these limits.
    #[inline(always)]
    pub fn excesses(self, limits: [Limit; 2]) -> [f32; 2] {
        [limits[EARLY].time - self.end, self.start - limits[LATE].time]
    }
}

/// The factors of an excess and of its square. Without the square, a few families would go far astray to make room for
/// the others.
#[derive(Clone, Copy, Default)]
pub(super) struct Stiffness {
    pub linear: f32,
    pub square: f32,
}

impl Stiffness {
    /// For a weight of 1.
    #[inline(always)]
    pub fn fine(self, excess: f32) -> f32 {
        let excess = excess.max(0.0);
        excess * (self.linear + self.square * excess)
    }

    #[inline(always)]
    pub fn fine_of(self, span: Span, limits: [Limit; 2]) -> f32 {
        let excesses = span.excesses(limits);
        limits[EARLY].weight * self.fine(excesses[EARLY]) + limits[LATE].weight * self.fine(excesses[LATE])
    }

    pub fn slope(self, excess: f32) -> f32 {
        if excess > 0.0 { self.linear + 2.0 * self.square * excess } else { 0.0 }
    }

    /// Roughly the excess that has this fine.
    pub fn reach(self, fine: f32) -> f32 {
        (fine / self.square).sqrt().min(fine / self.linear)
    }
}
