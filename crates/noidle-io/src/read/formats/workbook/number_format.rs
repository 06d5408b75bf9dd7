//! What a cell's format adds to its value: a time of day, or a unit.

use crate::model::unit::Unit;
use crate::read::wording::words;

#[derive(Clone, Copy, Debug, Default)]
pub struct Shown {
    /// Without it, midnight is a date alone.
    pub has_time: bool,
    pub unit: Option<Unit>,
}

impl Shown {
    /// From a format code such as `0.0 "h"` or `dd.mm.yyyy hh:mm`. Its first section is for positive numbers.
    pub fn by_code(code: &str) -> Self {
        let (mut literal, mut has_time, mut characters) = (String::new(), false, code.chars());
        while let Some(character) = characters.next() {
            match character {
                ';' => break,
                '"' => literal.extend(characters.by_ref().take_while(|&next| next != '"')),
                '\\' => literal.extend(characters.next()),
                '_' | '*' => drop(characters.next()),
                '[' => drop(characters.by_ref().find(|&next| next == ']')),
                'h' | 'H' | ':' => has_time = true,
                _ => literal.push(' '),
            }
        }
        Self { has_time, unit: unit_in(&literal) }
    }

    /// From the text that the cell shows, such as `2.5 h`.
    pub fn by_text(text: &str) -> Self {
        Self { has_time: text.contains(':'), unit: unit_in(&text.replace(char::is_numeric, " ")) }
    }
}

fn unit_in(literal: &str) -> Option<Unit> {
    match &words(literal)[..] {
        [word] => Unit::named(word),
        [word, plural] if plural == "s" => Unit::named(word),
        _ => None,
    }
}

/// Whether a formula is `SUM` or `SUBTOTAL` of a range that runs down the cell's own column.
pub fn sums_its_column(formula: &str, column: usize) -> bool {
    let Some((name, arguments)) = formula.split_once('(') else { return false };
    let name = name.rsplit(['=', ':']).next().unwrap_or("");
    let range = arguments.rsplit([',', ';']).next().and_then(|last| last.strip_suffix(')')?.split_once(':'));
    let is_own =
        |end: &str| position(end.trim_matches(['[', ']', '.'])).is_some_and(|(_, other)| other == column);
    ["SUM", "SUBTOTAL"].contains(&name) && range.is_some_and(|(from, to)| is_own(from) && is_own(to))
}

/// `B3` as its row from 1 and its column from 0.
pub fn position(reference: &str) -> Option<(usize, usize)> {
    let (letters, digits) = reference.split_at(reference.find(|next: char| next.is_ascii_digit())?);
    let letters = Some(letters.trim_matches('$')).filter(|letters| letters.len() <= 4)?;
    let step =
        |column: usize, letter: char| Some(26 * column + letter.to_digit(36)?.checked_sub(9)? as usize);
    Some((digits.parse().ok()?, letters.chars().try_fold(0, step)?.checked_sub(1)?))
}
