//! Finds totals and subtotals among the jobs' rows, by their label, their formula, and whether they add up.
//!
//! A row with a name of its own is a job whatever it equals. Each row is compared with a few sums, all taken
//! from running totals, so the cost is linear.

use super::columns::{Column, stated_unit};
use crate::read::options::ReadOptions;
use crate::read::table::{Making, Table};
use crate::read::values::parser::{ColumnStyle, Parser, Value};
use crate::read::wording::{Wording, words};
use crate::text::is_among;

const TOTAL_WORDS: &str = "total totals subtotal subtotals grandtotal sum sums razem suma łącznie ogółem summe zwischensumme \
     gesamt gesamtsumme ergebnis gesamtergebnis totale totaal somme summa celkem итого всего 合计 合計 σ";
/// Every word above holds one of these, or is not ASCII.
const STEMS: [&[u8; 3]; 7] = [b"tot", b"sum", b"raz", b"ges", b"erg", b"som", b"cel"];
const OTHER_SUMMARIES: &str = "average avg mean median count minimum maximum mittelwert durchschnitt średnia";
const FILLERS: &str = "grand sub all the time times duration durations work load jobs orders tasks machine processing week \
     day shift overall planned";
/// A total may close this many groups at once.
const MOST_LEVELS: usize = 16;

/// What a row that may be no job is taken for.
#[derive(Clone, Copy, Debug)]
pub enum Finding {
    /// It is set aside, and the file leaves no doubt.
    Plain(&'static str),
    /// It is set aside, with a warning.
    Likely(&'static str),
    /// It stays a job, with a warning.
    Kept(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sign {
    Formula,
    /// "Total hours", "Kiln 1 total"
    Label,
    /// "Total rebuild"
    Mention,
    /// "Average"
    Summary,
    /// It has no name, though other rows have.
    Nameless,
    /// It is the last row of a table that names no jobs.
    Last,
}

fn label_sign(text: &str) -> Option<Sign> {
    let has_stem =
        || text.as_bytes().windows(3).any(|part| STEMS.iter().any(|stem| part.eq_ignore_ascii_case(*stem)));
    if text.len() > 100 || text.bytes().all(|byte| !byte.is_ascii_alphabetic() && byte.is_ascii()) {
        return None;
    }
    if OTHER_SUMMARIES.split(' ').any(|word| text.trim_end_matches(':').eq_ignore_ascii_case(word)) {
        return Some(Sign::Summary);
    }
    let words = if !text.is_ascii() || has_stem() { words(text) } else { return None };
    let place = words.iter().position(|word| is_among(word, TOTAL_WORDS))?;
    let after = &words[place + 1..];
    let is_filler = |word: &String| is_among(word, FILLERS) || Wording::is_unit_alone(word);
    let names_group = after
        .iter()
        .any(|word| is_among(word, "for of") || word.starts_with(|first: char| first.is_ascii_digit()));
    let is_plain =
        after.iter().all(is_filler) || names_group || words[place].starts_with("sub") || text.ends_with(':');
    Some(if is_plain { Sign::Label } else { Sign::Mention })
}

/// The label is the row's name, or with no name any of its cells.
fn row_label(table: &Table, row: usize, name: Option<&Column>) -> Option<Sign> {
    match name.and_then(|column| table.text(row, column.index)) {
        Some(name) => label_sign(name),
        None => table.row(row).filter(|cell| !cell.is_value()).find_map(|cell| label_sign(cell.text)),
    }
}

pub fn is_labelled(table: &Table, row: usize, name: Option<&Column>) -> bool {
    row_label(table, row, name) == Some(Sign::Label)
}

/// A length in seconds or a bare number, and half the value of its last digit.
#[derive(Clone, Copy, Default)]
struct Amount {
    value: f64,
    rounding: f64,
    is_whole: bool,
}

/// A column's sums over the ordinary rows before each position.
struct Sums {
    amounts: Vec<Option<Amount>>,
    before: Vec<Amount>,
    /// How many of the ordinary rows hold anything here.
    filled: usize,
}

/// Each row that is or may be a total, in order. `is_free` says whether a row may be taken for one.
pub fn find(
    table: &Table,
    rows: &[usize],
    times: &[&Column],
    name: Option<&Column>,
    options: &ReadOptions,
    is_free: impl Fn(usize) -> bool,
) -> Vec<(usize, Finding)> {
    let Some(first) = times.first() else { return Vec::new() };
    let is_named = |row: usize| name.is_some_and(|column| table.cell(row, column.index).is_some());
    let has_names = 2 * rows.iter().filter(|&&row| is_named(row)).count() >= rows.len();
    let sign = |place: usize| match rows[place] {
        row if table.cell(row, first.index).is_some_and(|cell| cell.making == Making::ColumnSum) => {
            Some(Sign::Formula)
        }
        row => row_label(table, row, name)
            .or((has_names && !is_named(row)).then_some(Sign::Nameless))
            .or((!has_names && place >= 2 && place + 1 == rows.len() && is_largest(table, rows, first))
                .then_some(Sign::Last)),
    };
    let signs: Vec<(usize, Sign)> = (0..rows.len())
        .filter_map(|place| Some((place, sign(place)?)))
        .filter(|&(place, _)| is_free(rows[place]))
        .collect();
    if signs.is_empty() || signs.len() == rows.len() {
        return Vec::new();
    }
    let cells =
        rows.iter().flat_map(|&row| times.iter().filter_map(move |column| table.cell(row, column.index)));
    let Ok(parser) = Parser::new(cells, table.facts.separator, options) else { return Vec::new() };
    let is_ordinary = |place: usize| signs.binary_search_by_key(&place, |sign| sign.0).is_err();
    let sums: Vec<Sums> = times
        .iter()
        .take(8)
        .map(|column| Sums::new(table, rows, column, &parser, options, is_ordinary))
        .collect();
    let (mut found, mut closed) = (Vec::new(), vec![0]);
    for (order, &(place, sign)) in signs.iter().enumerate() {
        let next = signs[order + 1..].iter().take(MOST_LEVELS).map(|sign| sign.0).chain([rows.len()]);
        let above = closed.iter().rev().take(MOST_LEVELS).chain(&[0]).map(|&from| from..place);
        let groups: Vec<_> = above.chain(next.map(|to| place + 1..to)).collect();
        // One job is no evidence of a sum without a label, and neither is a rounding of whole numbers.
        let is_called = !matches!(sign, Sign::Nameless | Sign::Last);
        let least = if is_called || !found.is_empty() { 1 } else { 2 };
        let group = groups
            .into_iter()
            .find(|group| group.len() >= least && sums[0].adds_up(place, group.clone(), is_called));
        let others = || sums.iter().zip(times).skip(1);
        let is_filled =
            |column: &Column| table.cell(rows[place], column.index).is_some_and(|cell| cell.is_value());
        let is_summed =
            |sums: &Sums| group.clone().is_some_and(|group| sums.adds_up(place, group, is_called));
        let has_own_time = others().any(|(sums, column)| is_filled(column) && !is_summed(sums));
        let lacks_usual =
            others().any(|(sums, column)| !is_filled(column) && sums.filled == rows.len() - signs.len());
        let is_small =
            sums[0].amounts[place].is_some_and(|own| own.value < sums[0].mean(rows.len() - signs.len()));
        let finding = match (sign, group.is_some()) {
            (Sign::Formula, _) => Finding::Plain("a total"),
            (Sign::Label, _) if sums[0].amounts[place].is_none() && !has_own_time => {
                Finding::Plain("a total")
            }
            (Sign::Label, true) => Finding::Plain("a total"),
            (Sign::Label, false) if has_own_time || is_small => Finding::Kept("is called a total"),
            (Sign::Label, false) => Finding::Likely("a total that does not add up"),
            (Sign::Summary, _) if place >= 2 && signs.len() - order == rows.len() - place => {
                Finding::Likely("a summary of the jobs")
            }
            (Sign::Mention | Sign::Nameless, true) if !has_own_time && lacks_usual && place >= 3 => {
                Finding::Plain("a total")
            }
            (Sign::Mention | Sign::Nameless, true) if !has_own_time => Finding::Likely("a total"),
            (Sign::Nameless, true) if place >= 3 => {
                Finding::Kept("has no name, and equals the total of other rows")
            }
            (Sign::Last, true) if !has_own_time && lacks_usual => Finding::Likely("a total"),
            (Sign::Last, true) if !has_own_time && place >= 3 && group == Some(0..place) => {
                Finding::Kept("equals the total of the rows above")
            }
            _ => continue,
        };
        if !matches!(finding, Finding::Kept(_)) {
            closed.push(place + 1);
        }
        found.push((rows[place], finding));
    }
    found
}

/// A quick test that spares most large tables the sums: the last row must be about as large as the first ones
/// together.
fn is_largest(table: &Table, rows: &[usize], column: &Column) -> bool {
    let number = |&row: &usize| table.text(row, column.index)?.parse::<f64>().ok();
    let Some((last, others)) = rows.split_last() else { return false };
    number(last)
        .is_none_or(|total| others.iter().take(50).filter_map(number).sum::<f64>() <= 1.5 * total + 1.0)
}

impl Sums {
    fn new(
        table: &Table,
        rows: &[usize],
        column: &Column,
        parser: &Parser,
        options: &ReadOptions,
        is_ordinary: impl Fn(usize) -> bool,
    ) -> Self {
        let style = ColumnStyle { unit: stated_unit(column, options), ..ColumnStyle::default() };
        let amount = |row: usize| {
            let (number, size) = match parser.value(table.cell(row, column.index)?, style).ok()? {
                Value::Bare(number) => (number, 1.0),
                Value::Length(length) => (length.amount, length.unit.milliseconds() as f64 / 1000.0),
                Value::Clock(_) => return None,
            };
            let rounding = 0.5 * size / 10f64.powi(number.decimals as i32);
            Some(Amount { value: number.float() * size, rounding, is_whole: number.decimals == 0 })
        };
        let amounts: Vec<_> = rows.iter().map(|&row| amount(row)).collect();
        let (mut before, mut filled) = (vec![Amount::default()], 0);
        for (place, amount) in amounts.iter().enumerate() {
            let (mut sum, own) = (before[place], amount.filter(|_| is_ordinary(place)).unwrap_or_default());
            sum.value += own.value;
            sum.rounding += if own.is_whole { 0.0 } else { own.rounding };
            filled += usize::from(is_ordinary(place) && table.cell(rows[place], column.index).is_some());
            before.push(sum);
        }
        Self { amounts, before, filled }
    }

    fn mean(&self, count: usize) -> f64 {
        self.before[self.amounts.len()].value / count as f64
    }

    /// Whether the row at `place` is the sum of a group, as far as the digits shown can tell.
    fn adds_up(&self, place: usize, group: std::ops::Range<usize>, is_called: bool) -> bool {
        let (Some(own), from, to) = (self.amounts[place], self.before[group.start], self.before[group.end])
        else {
            return false;
        };
        let (sum, rounding) = (to.value - from.value, to.rounding - from.rounding);
        let slack = if rounding > 0.0 || is_called { rounding + own.rounding } else { 0.0 } + 1e-9 * sum;
        // A format of hours and minutes begins again at 24 hours.
        let is_wrapped = is_called && sum >= 86_400.0 && (sum % 86_400.0 - own.value).abs() <= slack;
        sum > 0.0 && ((sum - own.value).abs() <= slack.min(0.2 * sum) || is_wrapped)
    }
}
