//! Takes a heading apart: what it is about, and the unit that it names, wherever that stands.

use crate::model::unit::Unit;
use crate::text::is_among;

/// What may stand in brackets without saying anything of the scale.
const HARMLESS_REMARKS: &str = "r p q d j i rj pj qj dj ri pi qi di in date time approx ca optional planned est estimated utc local \
     number decimal";

#[derive(Debug, Default)]
pub struct Wording {
    /// The words before any remark, such as `(min)` or `– r`, without the unit.
    pub subject: Vec<String>,
    pub unit: Option<Unit>,
    /// It says `mm:ss`.
    pub counts_minutes_and_seconds: bool,
    /// What stands in brackets, if it may be a unit that is not known, as in `(shifts)` or `(15 min)`.
    pub unknown_remark: Option<String>,
    /// It gives a time for each piece, as in `min/pc`.
    pub is_per_piece: bool,
}

/// The words in lower case. `dueDate` is two.
pub fn words(text: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for character in text.chars().take(200) {
        let is_hump = previous.is_lowercase() && character.is_uppercase();
        match words.last_mut() {
            _ if !character.is_alphanumeric() => {}
            Some(word) if previous.is_alphanumeric() && !is_hump => word.extend(character.to_lowercase()),
            _ => words.push(character.to_lowercase().collect()),
        }
        previous = character;
    }
    words
}

impl Wording {
    pub fn of(heading: &str) -> Self {
        let remark_at = [heading.find(['(', '（', '[', ',', '–', '—', '/']), heading.find(" - ")];
        let (stem, remark) = heading.split_at(remark_at.into_iter().flatten().min().unwrap_or(heading.len()));
        let (mut subject, remarked, lower) = (words(stem), words(remark), heading.to_lowercase());
        let is_unit = |place: usize, word: &str| {
            // A first "min" or "second" is an adjective, "Std" there is standard, and a lone letter a symbol.
            let is_adjective = place == 0 && subject.len() > 1 && is_among(word, "min second std day week");
            let is_symbol = word.len() == 1 && (place == 0 || (word != "h" && place + 1 < subject.len()));
            Unit::named(word).is_some() && !is_adjective && !is_symbol
        };
        let place = (0..subject.len()).rfind(|&place| is_unit(place, &subject[place]));
        let in_stem = place.and_then(|place| Unit::named(&subject[place]));
        if let Some(place) = place {
            subject.remove(place);
            subject.retain(|word| !is_among(word, "in of"));
        }
        let is_plural = in_stem.is_some() && remark.starts_with("(s)");
        let in_remark = remarked.iter().skip(is_plural.into()).find_map(|word| Unit::named(word));
        // In "Due (d)" the letter is the due date's symbol.
        let is_symbol = words(heading).last().is_some_and(|last| last == "d")
            && subject.iter().any(|word| is_among(word, "due deadline termin"));
        let says_colon = lower.contains("h:m") || lower.contains("m:ss");
        let bracketed =
            heading.split_once(['(', '（', '[']).and_then(|(_, rest)| rest.split([')', '）', ']']).next());
        let is_unknown = |text: &&str| {
            let words = words(text);
            let is_multiple = words.iter().any(|word| word.starts_with(|first: char| first.is_ascii_digit()));
            is_multiple
                || (in_remark.is_none()
                    && !says_colon
                    && !is_plural
                    && words.iter().any(|word| !is_among(word, HARMLESS_REMARKS)))
        };
        let all = words(&lower.replace('/', " per "));
        Self {
            unit: in_remark.or(in_stem).filter(|_| !says_colon && !is_symbol),
            counts_minutes_and_seconds: lower.contains("m:ss") && !lower.contains("h:m"),
            unknown_remark: bracketed.filter(is_unknown).map(str::to_owned),
            is_per_piece: all.iter().any(|word| word == "each")
                || all.windows(2).any(|pair| {
                    pair[0] == "per" && is_among(&pair[1], "pc pcs piece unit item part stk szt kg")
                }),
            subject,
        }
    }

    /// Whether a cell says nothing but a unit, as in a row of units under the header.
    pub fn is_unit_alone(text: &str) -> bool {
        let words = words(text);
        let mut telling = words.iter().filter(|word| *word != "in");
        let is_unit =
            telling.next().is_some_and(|word| Unit::named(word).is_some()) && telling.next().is_none();
        is_unit
            || is_among(
                text.to_lowercase().trim_matches(['(', ')', '[', ']']),
                "h:mm hh:mm h:mm:ss hh:mm:ss mm:ss",
            )
    }
}
