//! Chooses how many decimals to keep: all of them if the solver's integers can hold them, or else the most
//! that fit.

use super::decimal::Decimal;
use crate::model::scale::Scale;

/// A spreadsheet's cell and a Python float hold 15 digits, so a rounded plan stays below this and reads back
/// whole.
const MOST_SHOWN: f64 = 1e15;
/// A calendar counts nanoseconds, and a spreadsheet milliseconds.
const CLOCK_DECIMALS: u32 = 9;
const ROUNDED_CLOCK_DECIMALS: u32 = 3;

#[derive(Default)]
pub struct Precision {
    decimals: u32,
    /// Whether digits have been dropped already.
    pub is_rounded: bool,
    largest: f64,
    work: f64,
}

impl Precision {
    /// `origin` is what the amount counts from, and `is_work` whether such amounts add up.
    #[inline]
    pub fn add(&mut self, amount: Decimal, origin: f64, is_work: bool) {
        let size = (amount.float() - origin).abs();
        (self.decimals, self.largest) = (self.decimals.max(amount.decimals), self.largest.max(size));
        self.is_rounded |= amount.is_rounded;
        self.work += if is_work { size } else { 0.0 };
    }

    /// `capacity` is the most that any time, and the sum of the work, may be.
    pub fn decimals(&self, capacity: f64, counts_seconds: bool) -> u32 {
        let fits = |decimals: u32, size: f64, capacity: f64| {
            size * 10f64.powi(decimals as i32) < capacity * (1.0 - 1e-9)
        };
        let is_too_fine = counts_seconds && self.decimals > CLOCK_DECIMALS;
        if !self.is_rounded && !is_too_fine && fits(self.decimals, self.largest.max(self.work), capacity) {
            return self.decimals;
        }
        let most = if is_too_fine { ROUNDED_CLOCK_DECIMALS } else { self.decimals };
        let latest = 2.0 * self.largest + self.work;
        (0..=most).rfind(|&decimals| fits(decimals, latest, MOST_SHOWN)).unwrap_or(0)
    }

    pub fn note(&self, scale: &Scale) -> Option<String> {
        let unit = scale.unit().map_or(String::new(), |unit| format!(" {}", unit.symbol()));
        match () {
            () if scale.decimals < self.decimals => {
                Some(format!("Computed numbers were rounded to the nearest {}{unit}.", scale.number(1)))
            }
            () if self.is_rounded => {
                Some("Computed numbers were rounded to 15 digits, as a spreadsheet shows them.".into())
            }
            () => None,
        }
    }
}

/// Whether rounding changes an amount by more than a planner could overlook.
#[inline]
pub fn is_coarsened(amount: Decimal, decimals: u32) -> bool {
    let error = || (amount.scaled(decimals) as f64 / 10f64.powi(decimals as i32) - amount.float()).abs();
    amount.decimals > decimals && decimals < ROUNDED_CLOCK_DECIMALS && error() > 1e-6 * amount.float().abs()
}
