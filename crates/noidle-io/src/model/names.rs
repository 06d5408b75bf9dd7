//! The names of jobs or machines.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::text::printable;

/// Held in one string, so that a million names are two allocations. With none, things are numbered from 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<String>", into = "Vec<String>")]
pub struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    #[inline]
    pub fn given(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        Some(&self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    /// The length of the longest, in the 16-bit units that a spreadsheet counts.
    pub fn longest(&self) -> usize {
        (0..self.ends.len())
            .filter_map(|index| self.given(index))
            .map(|name| name.encode_utf16().count())
            .max()
            .unwrap_or(0)
    }

    pub fn is_ascii(&self) -> bool {
        self.text.is_ascii()
    }

    pub fn get(&self, index: usize) -> Cow<'_, str> {
        self.given(index).map_or_else(|| (index + 1).to_string().into(), Cow::Borrowed)
    }

    /// A look-up from name to index, for the first `count` things.
    pub fn index(&self, count: usize) -> impl Fn(&str) -> Option<usize> {
        let given: HashMap<&str, usize> =
            (0..self.ends.len()).filter_map(|index| Some((self.given(index)?, index))).collect();
        move |name| match given.is_empty() {
            true => name
                .parse::<usize>()
                .ok()
                .filter(|number| (1..=count).contains(number))
                .map(|number| number - 1),
            false => given.get(name).copied(),
        }
    }

    /// The first name that repeats an earlier one, as `(earlier, later)`.
    pub fn first_duplicate(&self) -> Option<(usize, usize)> {
        let mut seen = HashMap::with_capacity(self.ends.len());
        (0..self.ends.len()).find_map(|index| Some((seen.insert(self.given(index), index)?, index)))
    }
}

type Index<'a> = Box<dyn Fn(&str) -> Option<usize> + 'a>;

/// Finds a name also as a plan's formats spell it.
pub struct Finder<'a> {
    names: &'a Names,
    exact: Index<'a>,
    by_spelling: OnceCell<HashMap<String, usize>>,
}

impl<'a> Finder<'a> {
    pub fn new(names: &'a Names, count: usize) -> Self {
        Self { names, exact: Box::new(names.index(count)), by_spelling: OnceCell::new() }
    }

    /// CSV puts an apostrophe before a name like a formula. The table spells out line breaks, and keeps runs
    /// of spaces from splitting a name. Some programs store an accent apart from its letter.
    pub fn find(&self, name: &str) -> Option<usize> {
        let spelling = |name: &str| printable(name).replace('\u{A0}', " ").nfc().collect::<String>();
        let by_spelling = || {
            self.by_spelling.get_or_init(|| {
                (0..self.names.ends.len()).map(|index| (spelling(&self.names.get(index)), index)).collect()
            })
        };
        let spellings = [Some(name), name.strip_prefix('\'')].into_iter().flatten();
        (self.exact)(name)
            .or_else(|| spellings.map(spelling).find_map(|name| by_spelling().get(&name).copied()))
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut all = Self::default();
        names.into_iter().for_each(|name| all.push(name.as_ref()));
        all
    }
}

impl From<Vec<String>> for Names {
    fn from(names: Vec<String>) -> Self {
        names.into_iter().collect()
    }
}

impl From<Names> for Vec<String> {
    fn from(names: Names) -> Self {
        (0..names.ends.len()).map(|index| names.get(index).into_owned()).collect()
    }
}
