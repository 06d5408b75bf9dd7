//! Splits the text of a date and time into its fields. What they mean is settled later, for the whole file.

use jiff::civil::{Date, Time};
use jiff::tz::Offset;

use crate::read::options::DateOrder;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
pub const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Day {
    Certain {
        month: i8,
        day: i8,
    },
    /// Two numbers before the year. Written with dots, the day is first by custom.
    Either {
        first: i8,
        second: i8,
        is_dotted: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Written {
    pub year: i16,
    pub day: Day,
    /// Nanoseconds since midnight, up to 24:00.
    pub time: Option<i64>,
    pub offset: Option<Offset>,
}

impl Written {
    /// The order that this date must have been written in, if only one will do.
    pub fn implied_order(&self) -> Option<DateOrder> {
        match self.day {
            Day::Either { first: 13.., second: ..=12, .. } => Some(DateOrder::DayFirst),
            Day::Either { first: ..=12, second: 13.., .. } => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    pub fn date(&self, order: Option<DateOrder>) -> Result<Date, &'static str> {
        let (month, day) = match (self.day, order) {
            (Day::Certain { month, day }, _) => (month, day),
            (Day::Either { first, second, .. }, Some(DateOrder::MonthFirst)) => (first, second),
            (Day::Either { first, second, is_dotted }, _)
                if order.is_some() || is_dotted || first == second || first > 12 =>
            {
                (second, first)
            }
            _ => return Err("may have the day or the month first; say which with --date-order dmy or mdy"),
        };
        Date::new(self.year, month, day).map_err(|_| match self.day {
            Day::Either { first, second, .. } if first.min(second) <= 12 && month > 12 => {
                "has day and month the other way round from the other dates, or from --date-order"
            }
            _ => "is no date in the calendar",
        })
    }
}

struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn run(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (run, rest) = self.0.split_at(self.0.find(|next| !belongs(next)).unwrap_or(self.0.len()));
        self.0 = rest;
        run
    }

    fn digits(&mut self) -> &'a str {
        self.run(|next| next.is_ascii_digit())
    }

    fn skip(&mut self, characters: &str) -> &'a str {
        self.run(|next| characters.contains(next))
    }

    fn eat(&mut self, prefixes: &[&str]) -> bool {
        prefixes.iter().find_map(|prefix| self.0.strip_prefix(prefix)).inspect(|rest| self.0 = rest).is_some()
    }

    /// The index of the name of which the next word is the first three letters or more.
    fn name(&mut self, names: &[&str]) -> Option<usize> {
        let mut ahead = Cursor(self.0);
        let word = ahead.run(|next| next.is_ascii_alphabetic());
        let index = names.iter().position(|name| word.len() >= 3 && name.starts_with(word))?;
        self.0 = ahead.0;
        Some(index)
    }

    fn two_digits(&mut self) -> Option<i64> {
        let (digits, rest) = self.0.split_at_checked(2)?;
        self.0 = rest;
        super::decimal::plain_integer(digits.as_bytes()).filter(|&number| number < 60)
    }
}

/// `None` unless the whole text is a date, with or without a time of day and an offset.
pub fn split(text: &str) -> Option<Written> {
    if !(6..=80).contains(&text.len()) {
        return None;
    }
    let text = text.to_ascii_lowercase();
    let mut cursor = Cursor(&text);
    if cursor.name(&WEEKDAYS).is_some() {
        cursor.skip(",. ");
    }
    let (year, day) = date(&mut cursor)?;
    cursor.skip(".,t ");
    cursor.eat(&["at "]);
    let time = if cursor.0.is_empty() { None } else { Some(time_of_day(&mut cursor)?) };
    cursor.skip(" ");
    let offset = if cursor.0.is_empty() { None } else { Some(offset(&mut cursor)?) };
    (cursor.0.is_empty() || (cursor.0.starts_with('[') && cursor.0.ends_with(']'))).then_some(Written {
        year,
        day,
        time,
        offset,
    })
}

/// `Mon 15 Mar 09:30`, in the first year in which that is no more than a month before a date.
pub fn split_near(text: &str, near: Date) -> Option<Written> {
    let time_at = text.rfind(' ').filter(|_| text.starts_with(char::is_alphabetic))?;
    let earliest = near.saturating_sub(jiff::Span::new().days(32));
    let in_year = |year: i16| split(&format!("{} {year}{}", &text[..time_at], &text[time_at..]));
    (earliest.year()..=earliest.year() + 1)
        .filter_map(in_year)
        .find(|written| written.date(None).is_ok_and(|date| date >= earliest))
}

/// A time of day alone with AM or PM, in nanoseconds since midnight.
pub fn twelve_hour_time(text: &str) -> Option<i64> {
    let text = text.to_ascii_lowercase();
    let mut cursor = Cursor(&text);
    time_of_day(&mut cursor).filter(|_| cursor.0.is_empty() && text.contains('m'))
}

fn date(cursor: &mut Cursor) -> Option<(i16, Day)> {
    let (mut numbers, mut month, mut separators) = (Vec::new(), None, Vec::new());
    for field in 0..3 {
        if field > 0 {
            separators.push(cursor.skip("-/., ").trim());
        }
        match cursor.name(&MONTHS) {
            Some(index) if month.is_none() => month = Some(index as i8 + 1),
            Some(_) => return None,
            None => numbers.push(cursor.digits()),
        }
        if field < 2 {
            cursor.eat(&["st", "nd", "rd", "th"]);
        }
    }
    let small = |digits: &str| digits.parse::<i8>().ok().filter(|_| digits.len() <= 2);
    let year = |digits: &str| {
        digits.parse::<i16>().ok().and_then(|year| {
            [None, None, Some(2000i16.saturating_add(year)), None, Some(year)].get(digits.len()).copied()?
        })
    };
    let is_regular = separators[0] == separators[1] && ["-", "/", "."].contains(&separators[0]);
    match (&numbers[..], month) {
        (&[first, day], Some(month)) if first.len() == 4 => {
            Some((year(first)?, Day::Certain { month, day: small(day)? }))
        }
        (&[day, last], Some(month)) => Some((year(last)?, Day::Certain { month, day: small(day)? })),
        (&[first, month, day], None) if is_regular && first.len() == 4 => {
            Some((year(first)?, Day::Certain { month: small(month)?, day: small(day)? }))
        }
        (&[first, second, last], None) if is_regular => Some((
            year(last)?,
            Day::Either { first: small(first)?, second: small(second)?, is_dotted: separators[0] == "." },
        )),
        _ => None,
    }
}

fn time_of_day(cursor: &mut Cursor) -> Option<i64> {
    let mut hour: i64 = cursor.digits().parse::<u8>().ok()?.into();
    let has_minutes = cursor.eat(&[":", "."]);
    let minute = if has_minutes { cursor.two_digits()? } else { 0 };
    let second = if cursor.eat(&[":"]) { cursor.two_digits()? } else { 0 };
    let fraction = if cursor.eat(&[".", ","]) { cursor.digits() } else { "" };
    let nanosecond: i64 = format!("{fraction:0<9}").parse().ok().filter(|_| fraction.len() <= 9)?;
    cursor.skip(" ");
    let is_morning = cursor.eat(&["am", "a.m."]);
    if is_morning || cursor.eat(&["pm", "p.m."]) {
        hour = (1..=12).contains(&hour).then_some(hour % 12 + if is_morning { 0 } else { 12 })?;
    } else if !has_minutes {
        return None;
    }
    let since_midnight = ((hour * 60 + minute) * 60 + second) * 1_000_000_000 + nanosecond;
    (since_midnight <= DAY_NANOSECONDS).then_some(since_midnight)
}

pub const DAY_NANOSECONDS: i64 = 86_400_000_000_000;

fn offset(cursor: &mut Cursor) -> Option<Offset> {
    let names_utc = cursor.eat(&["z", "utc", "gmt"]);
    let sign = match cursor.0.chars().next() {
        Some('+') => 1,
        Some('-') => -1,
        _ => return names_utc.then_some(Offset::UTC),
    };
    cursor.0 = &cursor.0[1..];
    let hours = if cursor.0.len() == 1 { cursor.digits().parse().ok()? } else { cursor.two_digits()? };
    cursor.eat(&[":"]);
    let minutes =
        if cursor.0.starts_with(|next: char| next.is_ascii_digit()) { cursor.two_digits()? } else { 0 };
    Offset::from_seconds(sign * (hours * 3600 + minutes * 60) as i32).ok()
}

/// The moment on the wall that is this many nanoseconds into a date.
pub fn wall_time(date: Date, nanoseconds: i64) -> Option<jiff::civil::DateTime> {
    date.to_datetime(Time::midnight()).checked_add(jiff::SignedDuration::from_nanos(nanoseconds)).ok()
}
