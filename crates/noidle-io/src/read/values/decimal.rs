//! Exact decimals, written with either mark and any usual thousands separator.

use crate::read::options::DecimalMark;

pub const MOST_DECIMALS: u32 = 15;

/// `digits / 10^decimals`, with no trailing zero among the decimals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    pub digits: i64,
    pub decimals: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberFault {
    NotANumber,
    /// Such as `1,234`, where the decimal mark is not known.
    Ambiguous,
    TooLarge,
    TooFine,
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
            Self::TooFine => "has more than 15 decimals; round it",
        }
    }
}

impl Decimal {
    pub fn whole(digits: i64) -> Self {
        Self { digits, decimals: 0 }
    }

    pub fn new(mut digits: i128, mut decimals: u32) -> Result<Self, NumberFault> {
        while decimals > 0 && digits % 10 == 0 {
            (digits, decimals) = (digits / 10, decimals - 1);
        }
        match i64::try_from(digits) {
            _ if decimals > MOST_DECIMALS => Err(NumberFault::TooFine),
            Ok(digits) => Ok(Self { digits, decimals }),
            Err(_) => Err(NumberFault::TooLarge),
        }
    }

    /// As a count of `10^-decimals`, for no fewer decimals than it has.
    #[inline]
    pub fn scaled(self, decimals: u32) -> i128 {
        i128::from(self.digits) * i128::from(10i64.pow(decimals - self.decimals))
    }

    pub fn plus(self, other: Self) -> Result<Self, NumberFault> {
        let decimals = self.decimals.max(other.decimals);
        Self::new(self.scaled(decimals) + other.scaled(decimals), decimals)
    }

    /// Times `thousandths / 1000`.
    pub fn times_thousandths(self, thousandths: i64) -> Result<Self, NumberFault> {
        Self::new(i128::from(self.digits) * i128::from(thousandths), self.decimals + 3)
    }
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
    let mut all_digits = whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit);
    let digits =
        all_digits.try_fold(0i128, |number, byte| number.checked_mul(10)?.checked_add((byte - b'0').into()));
    let decimals = fraction.len() as i64 - i64::from(exponent);
    let digits = digits.and_then(|digits| digits.checked_mul(10i128.checked_pow((-decimals).max(0) as u32)?));
    let digits = digits.ok_or(if decimals > MOST_DECIMALS.into() {
        NumberFault::TooFine
    } else {
        NumberFault::TooLarge
    })?;
    Decimal::new(if text.starts_with('-') { -digits } else { digits }, decimals.clamp(0, 1000) as u32)
}
