//! Lengths of time: `1:30`, `90 min`, `1.5 h`, `1h 30m`, `2 days 01:30:00` and `PT1H30M`.

use super::decimal::{self, Decimal, NumberFault};
use crate::model::unit::Unit;
use crate::read::options::DecimalMark;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Length {
    pub amount: Decimal,
    pub unit: Unit,
    /// Whether it was written as hours and minutes.
    pub has_colon: bool,
}

impl Length {
    pub fn new(amount: Decimal, unit: Unit) -> Self {
        Self { amount, unit, has_colon: false }
    }

    pub fn in_unit(self, unit: Unit) -> Result<Decimal, NumberFault> {
        self.amount.converted(self.unit, unit)
    }

    fn plus(self, other: Self) -> Result<Self, NumberFault> {
        let unit = self.unit.min(other.unit);
        Ok(Self { amount: self.in_unit(unit)?.plus(other.in_unit(unit)?)?, unit, has_colon: other.has_colon })
    }
}

/// `first_of_two` is the unit of the 1 in `1:30`.
pub fn parse(text: &str, mark: Option<DecimalMark>, first_of_two: Unit) -> Result<Length, NumberFault> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text).to_lowercase();
    let mut rest = match unsigned.strip_prefix('p') {
        // In ISO 8601 an M before the T is a month, which has no fixed length.
        Some(iso) if iso.split('t').next().is_some_and(|date| date.contains('m')) => {
            return Err(NumberFault::NotANumber);
        }
        Some(iso) => iso.replacen('t', " ", 1),
        None => unsigned,
    };
    let mut total: Option<Length> = None;
    while !rest.trim().is_empty() {
        let (number, tail) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let (word, tail) =
            tail.split_at(tail.find(|next: char| !next.is_alphabetic() && next != '.').unwrap_or(tail.len()));
        let part = match (number.trim(), Unit::named(word), total) {
            (number, ..) if number.starts_with(['-', '+']) => return Err(NumberFault::NotANumber),
            (number, None, _) if word.is_empty() && number.contains(':') => {
                with_colons(number, first_of_two)?
            }
            (number, Some(Unit::Hour), _) if number.contains(':') => with_colons(number, Unit::Hour)?,
            (number, Some(unit), _) => Length::new(decimal::parse(number, mark)?, unit),
            // As in 1h30.
            (number, None, Some(Length { unit: Unit::Hour, .. })) if word.is_empty() => {
                Length::new(below_sixty(number)?, Unit::Minute)
            }
            _ => return Err(NumberFault::NotANumber),
        };
        total = Some(match total {
            Some(total) if part.unit >= total.unit => return Err(NumberFault::NotANumber),
            Some(total) => total.plus(part)?,
            None => part,
        });
        rest = tail.trim_start_matches([',', ' ']).to_owned();
    }
    let mut total = total.ok_or(NumberFault::NotANumber)?;
    total.amount.digits *= if text.starts_with('-') { -1 } else { 1 };
    Ok(total)
}

fn with_colons(text: &str, first_of_two: Unit) -> Result<Length, NumberFault> {
    let parts: Vec<&str> = text.split(':').collect();
    let units: &[Unit] = match (parts.len(), first_of_two) {
        (2, Unit::Minute) => &[Unit::Minute, Unit::Second],
        (2 | 3, _) => &[Unit::Hour, Unit::Minute, Unit::Second],
        _ => return Err(NumberFault::NotANumber),
    };
    let first = decimal::plain_integer(parts[0].as_bytes()).ok_or(NumberFault::NotANumber)?;
    parts
        .iter()
        .zip(units)
        .skip(1)
        .try_fold(Length::new(Decimal::whole(first), units[0]), |total, (part, &unit)| {
            total.plus(Length { amount: below_sixty(part)?, unit, has_colon: true })
        })
}

/// Two digits, and perhaps a fraction.
fn below_sixty(text: &str) -> Result<Decimal, NumberFault> {
    match text.as_bytes() {
        [b'0'..=b'5', b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9', b'.' | b',', ..] => {
            decimal::parse(&text.replace(',', "."), Some(DecimalMark::Point))
        }
        _ => Err(NumberFault::NotANumber),
    }
}
