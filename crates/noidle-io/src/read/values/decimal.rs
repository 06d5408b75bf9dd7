//! Exact decimals, written with either mark and any usual thousands separator.

use crate::model::unit::Unit;
use crate::read::options::DecimalMark;

pub const MOST_DECIMALS: u32 = 15;

/// `digits / 10^decimals`, with no trailing zero among the decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    pub digits: i64,
    pub decimals: u32,
    /// Whether digits were dropped that it could not hold.
    pub is_rounded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberFault {
    NotANumber,
    /// Such as `1,234`, where the decimal mark is not known.
    Ambiguous,
    TooLarge,
}

impl NumberFault {
    pub fn cause(self) -> &'static str {
        match self {
            Self::NotANumber => "is not a number",
            Self::Ambiguous => {
                "may be a decimal or a number of thousands; say which with --decimal-mark point or comma"
            }
            Self::TooLarge => {
                "is too large; times must stay within 10^17 in the finest unit that the file uses"
            }
        }
    }
}

impl Decimal {
    pub fn whole(digits: i64) -> Self {
        Self { digits, decimals: 0, is_rounded: false }
    }

    /// It keeps as many decimals as it can hold, and at most 15.
    pub fn new(exact: i128, exact_decimals: u32) -> Result<Self, NumberFault> {
        let mut kept = (0..=exact_decimals.min(MOST_DECIMALS)).rev().map(|decimals| {
            let divisor = 10i128.pow((exact_decimals - decimals).min(38));
            (rounded(exact, divisor), decimals, divisor > 1 && exact % divisor != 0)
        });
        let fitting = kept
            .find_map(|(digits, decimals, is_rounded)| Some((digits.try_into().ok()?, decimals, is_rounded)));
        let (mut digits, mut decimals, is_rounded): (i64, _, _) = fitting.ok_or(NumberFault::TooLarge)?;
        while decimals > 0 && digits % 10 == 0 {
            (digits, decimals) = (digits / 10, decimals - 1);
        }
        Ok(Self { digits, decimals, is_rounded })
    }

    /// As the nearest count of `10^-decimals`.
    #[inline]
    pub fn scaled(self, decimals: u32) -> i128 {
        match decimals.checked_sub(self.decimals) {
            Some(more) => i128::from(self.digits) * i128::from(10i64.pow(more)),
            None => rounded(self.digits.into(), 10i128.pow(self.decimals - decimals)),
        }
    }

    #[inline]
    pub fn float(self) -> f64 {
        self.digits as f64 / 10i64.pow(self.decimals) as f64
    }

    pub fn plus(self, other: Self) -> Result<Self, NumberFault> {
        let decimals = self.decimals.max(other.decimals);
        let sum = Self::new(self.scaled(decimals) + other.scaled(decimals), decimals)?;
        Ok(Self { is_rounded: sum.is_rounded || self.is_rounded || other.is_rounded, ..sum })
    }

    /// An amount of one unit as an amount of another.
    #[inline]
    pub fn converted(self, from: Unit, to: Unit) -> Result<Self, NumberFault> {
        if from == to {
            return Ok(self);
        }
        let (milliseconds, divisor) =
            (i128::from(self.digits) * i128::from(from.milliseconds()), i128::from(to.milliseconds()));
        let more = if milliseconds % divisor == 0 { 0 } else { 10 };
        let dividend = milliseconds * 10i128.pow(more);
        let quotient = Self::new(rounded(dividend, divisor), self.decimals + more)?;
        Ok(Self { is_rounded: quotient.is_rounded || self.is_rounded || dividend % divisor != 0, ..quotient })
    }
}

/// The quotient, with halves rounded away from zero.
fn rounded(number: i128, divisor: i128) -> i128 {
    if divisor == 1 { number } else { number / divisor + number % divisor / (divisor / 2) }
}

/// A run of up to 18 digits and nothing else: what nearly every cell of a large file is.
#[inline]
pub fn plain_integer(text: &[u8]) -> Option<i64> {
    let digit = |number: i64, byte: &u8| byte.is_ascii_digit().then(|| 10 * number + i64::from(byte - b'0'));
    (1..=18).contains(&text.len()).then(|| text.iter().try_fold(0, digit)).flatten()
}

/// The decimal mark that this number must have been written with, if only one will do.
pub fn implied_mark(text: &str) -> Option<DecimalMark> {
    match [DecimalMark::Point, DecimalMark::Comma]
        .map(|mark| parse_with(text, mark) != Err(NumberFault::NotANumber))
    {
        [true, false] => Some(DecimalMark::Point),
        [false, true] => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// `mark` is asked only where the text could be read both ways.
pub fn parse(text: &str, mark: Option<DecimalMark>) -> Result<Decimal, NumberFault> {
    if let Some(digits) = plain_integer(text.as_bytes()) {
        return Ok(Decimal::whole(digits));
    }
    let (point, comma) = (parse_with(text, DecimalMark::Point), parse_with(text, DecimalMark::Comma));
    match mark {
        _ if point == comma || comma == Err(NumberFault::NotANumber) => point,
        _ if point == Err(NumberFault::NotANumber) => comma,
        Some(DecimalMark::Point) => point,
        Some(DecimalMark::Comma) => comma,
        None => Err(NumberFault::Ambiguous),
    }
}

fn parse_with(text: &str, mark: DecimalMark) -> Result<Decimal, NumberFault> {
    let (point, grouping) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let exponent: i16 = exponent.parse().map_err(|_| NumberFault::NotANumber)?;
    let (whole, fraction) = mantissa.split_once(point).unwrap_or((mantissa, ""));
    let mut groups = whole.split([grouping, ' ', '\'', '’']);
    let first = groups.next().unwrap_or("");
    let is_grouped = first.len() < whole.len();
    let is_well_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group));
    if !is_digits(first)
        || !is_digits(fraction)
        || whole.len() + fraction.len() == 0
        || (is_grouped && !is_well_grouped)
    {
        return Err(NumberFault::NotANumber);
    }
    let fraction = fraction.trim_end_matches('0');
    // These are more than can be held, and enough to round by.
    let zeros = fraction.len() - fraction.trim_start_matches('0').len();
    let fraction = &fraction[..fraction.len().min(zeros + 19)];
    let mut all_digits = whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit);
    let digits =
        all_digits.try_fold(0i128, |number, byte| number.checked_mul(10)?.checked_add((byte - b'0').into()));
    let decimals = fraction.len() as i64 - i64::from(exponent);
    let digits = digits.and_then(|digits| digits.checked_mul(10i128.checked_pow((-decimals).max(0) as u32)?));
    let digits = digits.ok_or(NumberFault::TooLarge)?;
    Decimal::new(if text.starts_with('-') { -digits } else { digits }, decimals.clamp(0, 1000) as u32)
}
