//! Users' text made safe and short enough to show, and small pieces of English.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Characters that would move a cursor, reorder a line, or make XML invalid.
pub fn is_unsafe(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// The text with each unsafe character spelt out as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_unsafe) {
        return text.into();
    }
    let spelt = |character: char| {
        if is_unsafe(character) { character.escape_default().to_string() } else { character.into() }
    };
    text.chars().map(spelt).collect::<String>().into()
}

/// Printable text of at most this many columns.
pub fn shortened(text: &str, columns: usize) -> String {
    let text = printable(text);
    if text.width() <= columns {
        return text.into_owned();
    }
    let mut used = 1;
    let fitting = text.chars().take_while(|character| {
        used += character.width().unwrap_or(0);
        used <= columns
    });
    fitting.chain(['…']).collect()
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// "A, B and C", or the first few and how many more there are.
pub fn listed(items: impl ExactSizeIterator<Item = impl AsRef<str>>) -> String {
    let count = items.len();
    let shown = if count <= 8 { count } else { 6 };
    let mut parts: Vec<String> = items.take(shown).map(|item| shortened(item.as_ref(), 64)).collect();
    if shown < count {
        parts.push(format!("{} more", count - shown));
    }
    match parts.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => parts.concat(),
    }
}

/// "1 job" or "3 jobs".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Splits a sentence at spaces into lines of at most this many columns, where it can.
pub fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(text).split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= columns => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Lower-case letters and digits alone.
pub fn key(text: &str) -> String {
    text.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a word is in a list of words with spaces between.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// The text with spaces after it or before it, up to this many columns.
pub fn padded(text: &str, width: usize, is_left: bool) -> String {
    let padding = " ".repeat(width.saturating_sub(text.width()));
    if is_left { [text, &padding].concat() } else { [&padding, text].concat() }
}

/// Without case or spaces, which do not tell two machines or families apart.
pub fn folded(text: &str) -> String {
    text.split_whitespace().collect::<String>().to_lowercase()
}
