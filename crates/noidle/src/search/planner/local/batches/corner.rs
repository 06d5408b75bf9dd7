//! The corner that a cost has at a date, rounded off.

#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// How far the rounding reaches on each side.
    pub blur: f32,
    sharpness: f32,
}

impl Corner {
    /// The blur is at least one unit of time.
    pub fn new(blur: f32) -> Self {
        let blur = blur.max(1.0);
        Self { blur, sharpness: 0.5 / blur }
    }

    /// About `excess.max(0.0)`, and its slope.
    #[inline(always)]
    pub fn ramp(&self, excess: f32) -> (f32, f32) {
        let slope = (0.5 + excess * self.sharpness).clamp(0.0, 1.0);
        (self.blur * slope * slope + (excess - self.blur).clamp(0.0, f32::MAX), slope)
    }
}
