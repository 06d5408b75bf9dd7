//! A table pasted inside a Markdown fence, as chat programs and wikis give it.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::model::account::{Account, Spot};

fn is_fence(line: &str) -> bool {
    let rest = line.trim().strip_prefix("```").or_else(|| line.trim().strip_prefix("~~~"));
    rest.is_some_and(|rest| rest.trim_start_matches(['`', '~']).trim().chars().all(char::is_alphanumeric))
}

/// The text with the fence and all outside it blanked, so that lines keep their numbers.
pub fn unfenced<'a>(text: Cow<'a, str>, account: &mut Account) -> Result<Cow<'a, str>> {
    if memchr::memchr2(b'`', b'~', text.as_bytes()).is_none() {
        return Ok(text);
    }
    let lines = || (1..).zip(text.lines());
    let fences: Vec<(usize, &str)> = lines().filter(|(_, line)| is_fence(line)).take(3).collect();
    let is_first = |number: usize| lines().take(number - 1).all(|(_, line)| line.trim().is_empty());
    let inside = match fences[..] {
        // A longer run of tildes is a rule in the table.
        [] => return Ok(text),
        [(_, fence), ..] if fence.contains("~~~~") => return Ok(text),
        [(open, _)] if is_first(open) => open + 1..usize::MAX,
        [(close, _)] => 1..close,
        [(open, _), (close, _)] => open + 1..close,
        [.., (third, _)] => {
            return Err(Error::at_line(third, "a second fence begins here; keep only the one with the jobs"));
        }
    };
    let mut kept = String::with_capacity(text.len());
    for (number, line) in lines() {
        if inside.contains(&number) {
            kept.push_str(line);
        } else if !line.trim().is_empty() {
            account.set_line_aside(number, "outside the fenced table", line);
            let cells = line.split([',', ';', '|', '\t']).map(str::trim);
            if cells.skip(1).any(|cell| cell.parse::<f64>().is_ok()) {
                let text = "it looks like a job, but was not read, since it is outside the fence; move it \
                     inside, or delete it";
                account.warn(Spot::line(number), text);
            }
        }
        kept.push('\n');
    }
    Ok(kept.into())
}
