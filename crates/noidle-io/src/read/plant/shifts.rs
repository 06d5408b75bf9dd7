//! Shifts as people type them: `Mon-Fri 6-22`, `mon,wed 06:00-14:00`, `Sun-Thu 22:00-06:00`, `daily 8am-4pm`.

use crate::error::{Error, Result};
use crate::model::calendar::{DAY, WEEK, merged};
use crate::read::values::clock::WEEKDAYS;
use crate::text::quoted;

const HOUR: i64 = 3600;

/// The open times of a week as a calendar holds them; none if the machine is always open.
pub fn week(texts: &[String]) -> Result<Vec<(i64, i64)>> {
    let mut open = Vec::new();
    for text in texts.iter().flat_map(|text| text.split(';')) {
        let error = |cause: &str| {
            Error::at(
                format!("--shifts {}", quoted(text.trim())),
                format!("{cause}; write it as \"Mon-Fri 06:00-22:00\""),
            )
        };
        for (opens, closes) in shifts(text).map_err(|cause| error(&cause))? {
            open.extend([(opens, closes.min(WEEK)), (0, closes - WEEK)]);
        }
    }
    let mut open = merged(open);
    if let [(0, monday), .., (_, WEEK)] = open[..] {
        open.remove(0);
        open.last_mut().into_iter().for_each(|last| last.1 += monday);
    }
    open.retain(|&shift| shift != (0, WEEK));
    Ok(open)
}

fn shifts(text: &str) -> Result<Vec<(i64, i64)>, String> {
    let text = text.to_lowercase().replace(['–', '—'], "-").replace(" to ", "-").replace(" and ", ",");
    let (days, hours) =
        text.split_at(text.find(|next: char| next.is_ascii_digit()).ok_or("it has no hours")?);
    let days = days.trim().trim_end_matches([':', ',']);
    if days.is_empty() {
        return Err("it names no days, such as Mon-Fri or daily".into());
    }
    let days = days.split(',').map(|run| run_of_days(run.trim())).collect::<Result<Vec<_>, _>>()?.concat();
    let hours = hours.split(',').map(|range| range_of_hours(range.trim())).collect::<Result<Vec<_>, _>>()?;
    Ok(days
        .iter()
        .flat_map(|day| hours.iter().map(move |(opens, closes)| (day * DAY + opens, day * DAY + closes)))
        .collect())
}

/// From Monday as 0. `Fri-Mon` runs over the weekend.
fn run_of_days(text: &str) -> Result<Vec<i64>, String> {
    let day = |word: &str| {
        let word = word.trim().trim_end_matches('.');
        let day = WEEKDAYS.iter().position(|name| {
            word.len() >= 2 && (name.starts_with(word) || word.strip_suffix('s') == Some(name))
        });
        day.map(|day| day as i64).ok_or_else(|| format!("{} is no day of the week", quoted(word)))
    };
    let (first, last) = match (text, text.split_once('-')) {
        ("daily" | "every day", _) => (0, 6),
        ("weekdays", _) => (0, 4),
        ("weekends" | "weekend", _) => (5, 6),
        (_, Some((first, last))) => (day(first)?, day(last)?),
        (_, None) => return text.split(' ').map(day).collect(),
    };
    Ok((0..=(last - first).rem_euclid(7)).map(|step| (first + step) % 7).collect())
}

struct Hour {
    seconds: i64,
    /// It has am or pm, a leading zero or an hour above 12.
    is_certain: bool,
    is_afternoon: bool,
}

/// Seconds from the day's midnight. An end that is not after the start is on the next day.
fn range_of_hours(text: &str) -> Result<(i64, i64), String> {
    let (from, to) = text.split_once('-').ok_or_else(|| format!("{} is no range of hours", quoted(text)))?;
    let [from, to] = [from, to]
        .map(|text| hour(text.trim()).ok_or_else(|| format!("{} is no time of day", quoted(text.trim()))));
    let (mut from, to) = (from?, to?);
    if !from.is_certain && to.is_afternoon && from.seconds + 12 * HOUR < to.seconds {
        from.seconds += 12 * HOUR;
    }
    if from.seconds == DAY {
        return Err("a shift cannot begin at 24:00".into());
    }
    if to.seconds <= from.seconds && !to.is_certain && from.seconds < 13 * HOUR {
        return Err(format!("{} may end in the afternoon or in the next morning", quoted(text)));
    }
    Ok((from.seconds, to.seconds + if to.seconds <= from.seconds { DAY } else { 0 }))
}

fn hour(text: &str) -> Option<Hour> {
    let (digits, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let (hours, minutes) = digits.trim().split_once([':', '.']).unwrap_or((digits.trim(), "00"));
    let number = |text: &str| {
        text.parse::<u8>().ok().filter(|_| text.len() <= 2 && !text.starts_with('+')).map(i64::from)
    };
    let (written, minutes) =
        (number(hours)?, number(minutes).filter(|&count| count < 60 && minutes.len() == 2)?);
    let (hour, has_half) = match suffix.replace('.', "").as_str() {
        "" | "h" => (written, false),
        "am" if (1..=12).contains(&written) => (written % 12, true),
        "pm" if (1..=12).contains(&written) => (written % 12 + 12, true),
        _ => return None,
    };
    let (seconds, is_certain) = (hour * HOUR + 60 * minutes, has_half || hours.starts_with('0') || hour > 12);
    (seconds <= DAY).then_some(Hour { seconds, is_certain, is_afternoon: has_half && hour >= 12 })
}
