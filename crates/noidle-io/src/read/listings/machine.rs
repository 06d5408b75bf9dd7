//! The research formats: lines of numbers, with counts, labels, answers and notes between them.
//!
//! One rule reads them all. An instance is a run of job lines of equal width (`r p`, `r p q` or
//! `id r p q`), perhaps after a line that begins with their count, and is labelled by the text just
//! before it. Lines of text are notes; a lone number after one, with an order of the last instance's
//! jobs, is an answer. Anything else that holds numbers is an error, so no job is lost.

use noidle::{MAX_TIME, Problem, ProblemError, Time};

use crate::error::{Error, Result};
use crate::memory::{BYTES_PER_INSTANCE, BYTES_PER_JOB, ensure_room};
use crate::model::account::{Account, ColumnUse};
use crate::model::instance::{Context, Instance};
use crate::model::names::Names;
use crate::model::scale::{Kind, Scale};
use crate::read::conclusion::accounted;
use crate::read::options::{DecimalMark, Direction, ReadOptions};
use crate::read::table::{Separator, Table, looks_like_value};
use crate::read::values::decimal::{self, Decimal, NumberFault};
use crate::read::values::precision::Precision;
use crate::text::{counted, quoted};

/// A line of numbers. They are `Run::digits[first..]`, up to the next line's.
#[derive(Clone, Copy)]
struct Line {
    number: u32,
    first: u32,
}

/// The lines of numbers between two lines of text.
#[derive(Default)]
struct Run {
    lines: Vec<Line>,
    digits: Vec<i64>,
    decimals: Vec<u8>,
    is_rounded: bool,
}

impl Run {
    fn width(&self, line: usize) -> usize {
        self.lines.get(line + 1).map_or(self.digits.len(), |next| next.first as usize)
            - self.lines[line].first as usize
    }

    fn value(&self, line: usize, column: usize) -> Decimal {
        let index = self.lines[line].first as usize + column;
        Decimal { digits: self.digits[index], decimals: self.decimals[index].into(), is_rounded: false }
    }

    fn error(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        Error::at_line(self.lines[line].number as usize, cause)
    }
}

/// A line of text, and its number.
type Note<'a> = (usize, &'a str);

struct Reader<'a> {
    file_label: &'a str,
    separator: u8,
    options: &'a ReadOptions,
    /// What holds for the whole file.
    common: Account,
    /// The lines that were set aside and are not yet in an instance's account.
    aside: Vec<(usize, &'static str)>,
    /// Each instance's account, and the number of its last line.
    accounts: Vec<(Account, usize)>,
    instances: Vec<Instance>,
    /// The last instance's label as written, and whether it had a count.
    previous: Option<(Option<&'a str>, bool)>,
}

/// If a text with no header is lines of numbers, what separates them besides white space.
pub fn separator(sample: &Table, options: &ReadOptions) -> Option<u8> {
    let names_parts =
        !options.columns.is_empty() || !options.rows.is_empty() || !options.column_units.is_empty();
    if names_parts || options.start.is_some() || options.jobs_in == Some(Direction::Columns) {
        return None;
    }
    let is_number = |text: &str| {
        text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.,eE \t".contains(&byte))
            && looks_like_value(text)
    };
    let rows = (0..sample.row_count()).map(|row| sample.row(row));
    let numeric = rows.clone().filter(|row| row.clone().all(|cell| is_number(cell.text))).count();
    let named =
        rows.clone().filter(|row| row.len() >= 2 && row.clone().skip(1).all(|cell| cell.is_value())).count();
    let has_spaced_cells = rows.flatten().any(|cell| is_number(cell.text) && cell.text.contains([' ', '\t']));
    let separator = match sample.facts.separator {
        Some(Separator::Character(separator @ (b',' | b';' | b'|'))) if !has_spaced_cells => separator,
        _ => b' ',
    };
    (2 * numeric >= named).then_some(separator)
}

/// `separator` may stand between numbers besides white space.
pub fn read(
    text: &str,
    separator: u8,
    file_label: &str,
    options: &ReadOptions,
    common: Account,
) -> Result<Vec<Instance>> {
    // A number takes two bytes of text at the least, and nine to hold.
    ensure_room(
        5 * text.len().min(1 << 25) + memchr::memchr_iter(b'\n', text.as_bytes()).count() * BYTES_PER_JOB,
    )?;
    let (aside, accounts, instances) = Default::default();
    let mut reader =
        Reader { file_label, separator, options, common, aside, accounts, instances, previous: None };
    let (mut run, mut before) = (Run::default(), None);
    let mut next = 0;
    for (end, number) in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]).zip(1..) {
        let line = text[std::mem::replace(&mut next, end + 1)..end].trim_ascii();
        if line.starts_with('#') {
            reader.aside.push((number, "a comment"));
        } else if !reader.push_numbers(line, number, &mut run)? {
            reader.finish(&std::mem::take(&mut run), before, Some((number, line)))?;
            reader.aside.push((number, "a label or a note"));
            before = Some((number, line));
        }
    }
    reader.finish(&run, before, None)?;
    reader.close_accounts(text)?;
    let mut instances = reader.instances;
    match instances.as_mut_slice() {
        [] => {
            return Err(Error::new(
                "there are no jobs: no header names a duration, and no line holds a job's numbers",
            ));
        }
        [only] if only.label().is_empty() => only.context.label = file_label.to_owned(),
        all => {
            for (instance, number) in
                all.iter_mut().zip(1..).filter(|(instance, _)| instance.label().is_empty())
            {
                instance.context.label = format!("{}#{number}", reader.file_label);
            }
        }
    }
    Ok(instances)
}

/// Reads the commonest kind of line in one pass. Returns false at anything but short whole numbers and gaps.
fn push_plain_integers(line: &[u8], separator: u8, numbers: &mut Vec<i64>) -> bool {
    const MOST_DIGITS: u32 = i64::MAX.ilog10();
    let (mut number, mut digits) = (0, 0);
    for &byte in line {
        if byte.is_ascii_digit() && digits < MOST_DIGITS {
            (number, digits) = (10 * number + i64::from(byte - b'0'), digits + 1);
        } else if byte != b' ' && byte != b'\t' && byte != separator {
            return false;
        } else if digits > 0 {
            numbers.push(number);
            (number, digits) = (0, 0);
        }
    }
    numbers.extend((digits > 0).then_some(number));
    true
}

impl<'a> Reader<'a> {
    /// Gives each line that was set aside to the instance that follows it, or else to the last.
    fn close_accounts(&mut self, text: &str) -> Result<()> {
        self.aside.sort_unstable();
        let (mut lines, mut place) = (text.split('\n').zip(1..), 0);
        for &(number, reason) in self.aside.iter().take_while(|_| !self.instances.is_empty()) {
            while number > self.accounts[place].1 && place + 1 < self.accounts.len() {
                place += 1;
            }
            let line = lines.find(|line| line.1 == number).map_or("", |line| line.0.trim());
            self.accounts[place].0.set_line_aside(number, reason, line);
        }
        for (instance, (account, _)) in self.instances.iter_mut().zip(self.accounts.drain(..)) {
            instance.context.record(accounted(account, self.options, |_| Ok(()))?.1);
        }
        Ok(())
    }

    fn words<'t>(&self, line: &'t str) -> impl Iterator<Item = &'t str> + Clone + use<'t> {
        let separator = char::from(self.separator);
        line.split(move |next: char| next.is_whitespace() || next == separator)
            .filter(|word| !word.is_empty())
    }

    fn number(&self, word: &str) -> Result<Decimal, NumberFault> {
        let customary = if word.contains(',') {
            (self.separator == b';').then_some(DecimalMark::Comma)
        } else {
            Some(DecimalMark::Point)
        };
        decimal::parse(&word.replace('\u{2212}', "-"), self.options.decimal_mark.or(customary))
    }

    /// Adds the line to the run if it holds only numbers, or nothing.
    fn push_numbers(&self, line: &str, number: usize, run: &mut Run) -> Result<bool> {
        if line.len() > 1 << 20 {
            ensure_room(20 * line.len())?;
        }
        let first = run.digits.len();
        if !push_plain_integers(line.as_bytes(), self.separator, &mut run.digits) {
            run.digits.truncate(first);
            if self.words(line).any(|word| self.number(word) == Err(NumberFault::NotANumber)) {
                return Ok(false);
            }
            for word in self.words(line) {
                let value = self
                    .number(word)
                    .map_err(|fault| Error::at_line(number, format!("{} {}", quoted(word), fault.cause())))?;
                run.digits.push(value.digits);
                run.decimals.push(value.decimals as u8);
                run.is_rounded |= value.is_rounded;
            }
        }
        run.decimals.resize(run.digits.len(), 0);
        if run.digits.len() > first {
            let separator = char::from(self.separator);
            if separator != ' '
                && line.trim_end_matches(separator).split(separator).any(|cell| cell.trim().is_empty())
            {
                return Err(Error::at_line(
                    number,
                    "a cell is empty; without a header, every number must be given",
                ));
            }
            run.lines.push(Line { number: number as u32, first: first as u32 });
        }
        Ok(true)
    }

    /// Makes instances of a run, which stands between two lines of text or the ends of the file.
    fn finish(&mut self, run: &Run, mut before: Option<Note<'a>>, after: Option<Note>) -> Result<()> {
        let mut line = 0;
        while line < run.lines.len() {
            let (rest, width) = (run.lines.len() - line, run.width(line));
            if width == 1 && self.is_answer(run, line, before) {
                self.aside.extend(run.lines[line..].iter().map(|line| (line.number as usize, "an answer")));
                return Ok(());
            }
            let is_count = width == 1
                || (width == 2
                    && rest > 1
                    && (run.width(line + 1) != 2
                        || run.value(line, 0) == Decimal::whole(rest as i64 - 1)
                            && run.value(line, 1) == Decimal::whole(2)));
            let first = line + usize::from(is_count);
            let end = (first..run.lines.len())
                .find(|&next| run.width(next) != run.width(first))
                .unwrap_or(run.lines.len());
            let stray = after.filter(|_| end == run.lines.len());
            if is_count {
                self.check_count(run, line, end, stray)?;
                self.aside.push((run.lines[line].number as usize, "the count of the jobs"));
            } else if end < run.lines.len() || line > 0 {
                let odd = if line > 0 { line } else { end };
                return Err(run.error(
                    odd,
                    format!(
                        "it has {}, but the line before has {}",
                        counted(run.width(odd), "number"),
                        run.width(odd - 1)
                    ),
                ));
            } else {
                self.check_uncounted(run, before)?;
            }
            if let Some(note) = stray {
                self.check_note(note, run.width(first), run.lines[end - 1].number as usize + 1 == note.0)?;
            }
            let label = before.take().map(|(_, text)| text);
            if self.instances.len().is_power_of_two() {
                ensure_room(2 * self.instances.len() * BYTES_PER_INSTANCE)?;
            }
            let (instance, account) = self.instance(run, first..end, label)?;
            self.instances.push(instance);
            self.accounts.push((account, run.lines[end - 1].number as usize));
            self.previous = Some((label, is_count));
            line = end;
        }
        // A damaged job line between blank lines would otherwise pass for a note.
        match (after, self.previous) {
            (Some(note), Some((_, false))) if run.lines.is_empty() => self.check_note(note, 3, false),
            _ => Ok(()),
        }
    }

    /// A lone number after an instance, perhaps with an order of its jobs, and not under a label like its
    /// own.
    fn is_answer(&self, run: &Run, line: usize, before: Option<Note>) -> bool {
        let (Some(instance), Some((label, _))) = (self.instances.last(), self.previous) else { return false };
        let letters = |text: &str| text.replace(|character: char| character.is_ascii_digit(), "");
        let rest = &run.digits[run.lines[line].first as usize + 1..];
        if !rest.is_empty() && rest.len() != instance.problem.job_count() {
            return false;
        }
        let mut order = rest.to_vec();
        order.sort_unstable();
        let is_order = order.len() == instance.problem.job_count()
            && order[0] <= 1
            && order.windows(2).all(|pair| pair[0] + 1 == pair[1]);
        let is_set_apart = line == 0 || run.lines[line].number > run.lines[line - 1].number + 1;
        let has_like_label =
            before.zip(label).is_some_and(|((_, text), label)| letters(text) == letters(label));
        let counts_its_lines = run.value(line, 0) == Decimal::whole((run.lines.len() - line - 1) as i64);
        (order.is_empty() || is_order) && is_set_apart && !has_like_label && !counts_its_lines
    }

    fn check_count(&self, run: &Run, line: usize, end: usize, stray: Option<Note>) -> Result<()> {
        let (count, found) = (run.value(line, 0), end - line - 1);
        if count == Decimal::whole(found as i64) && found > 0 {
            return Ok(());
        }
        let (count_line, stated) = (
            run.lines[line].number,
            Scale { decimals: count.decimals, ..Scale::default() }.number(count.digits),
        );
        let is_short = count.digits > found as i64;
        match stray {
            Some((number, text)) if is_short && number <= run.lines[end - 1].number as usize + 1 => {
                Err(Error::at_line(
                    number,
                    format!(
                        "{}; line {count_line} announces {stated} jobs, and this would be job {}",
                        self.stray_word(text),
                        found + 1
                    ),
                ))
            }
            None if is_short
                && end < run.lines.len()
                && (run.width(end) > 1 || run.lines[end].number == run.lines[end - 1].number + 1) =>
            {
                let widths = format!(
                    "it has {}, but the line before has {}",
                    counted(run.width(end), "number"),
                    run.width(end - 1)
                );
                Err(run.error(
                    end,
                    format!(
                        "{widths}; line {count_line} announces {stated} jobs, and this would be job {}",
                        found + 1
                    ),
                ))
            }
            _ if found == 0 && count.digits == 0 => Err(run.error(line, "there are no jobs")),
            _ => Err(run.error(
                line,
                format!("the count is {stated}, but it is followed by {}", counted(found, "job line")),
            )),
        }
    }

    /// With no count to go by, the text before the jobs must not be one of them, nor their header.
    fn check_uncounted(&self, run: &Run, before: Option<Note>) -> Result<()> {
        let Some((number, text)) = before else { return Ok(()) };
        let is_adjacent = number + 1 == run.lines[0].number as usize;
        self.check_note((number, text), run.width(0), is_adjacent)?;
        if is_adjacent
            && self.words(text).count() == run.width(0)
            && (self.separator != b' ' || text.contains('\t') || self.words(text).all(|word| word.len() <= 3))
        {
            let cause = format!(
                "there is no duration among the headings {}; name it with --column duration=HEADING",
                quoted(text)
            );
            return Err(Error::at_line(number, cause));
        }
        let continues = match self.previous {
            Some((None, _) | (_, true)) => !text.ends_with(':'),
            Some((Some(label), _)) => !text.ends_with(':') && label.chars().next() != text.chars().next(),
            None => false,
        };
        if continues {
            Err(Error::at_line(number, format!("{}, and job lines follow it", self.stray_word(text))))
        } else {
            Ok(())
        }
    }

    /// Rejects a note that looks like a job line with a slip in it.
    fn check_note(&self, (number, text): Note, width: usize, is_adjacent: bool) -> Result<()> {
        let words = self.words(text);
        let (count, numbers) =
            (words.clone().count(), words.clone().filter(|word| self.number(word).is_ok()).count());
        let is_remark = words.clone().any(|word| word.ends_with([':', '=']));
        let begins_as_job = text.starts_with(|first: char| first.is_ascii_digit());
        let is_like_job = (count.abs_diff(width) <= 1 && numbers >= 2)
            || (is_adjacent && begins_as_job && (numbers > 0 || count == 1));
        if is_like_job && !is_remark { Err(Error::at_line(number, self.stray_word(text))) } else { Ok(()) }
    }

    fn stray_word(&self, text: &str) -> String {
        format!(
            "{} is not a number",
            quoted(self.words(text).find(|word| self.number(word).is_err()).unwrap_or(text))
        )
    }

    fn instance(
        &self,
        run: &Run,
        lines: std::ops::Range<usize>,
        label: Option<&str>,
    ) -> Result<(Instance, Account)> {
        let width = run.width(lines.start);
        let no_header = |cause: String| {
            run.error(lines.start, format!("{cause}; add a header such as job,release,duration,due"))
        };
        if !(2..=4).contains(&width) {
            return Err(no_header(format!(
                "it has {}, but a job is r p, r p q or id r p q",
                counted(width, "number")
            )));
        }
        let skipped = usize::from(width == 4);
        let mut names = Names::default();
        if width == 4 {
            let mut ids: Vec<Decimal> = lines.clone().map(|line| run.value(line, 0)).collect();
            names = ids.iter().map(|id| id.digits.to_string()).collect();
            ids.sort_unstable_by_key(|id| id.digits);
            if !ids
                .iter()
                .zip(0..)
                .all(|(id, step)| Some(*id) == ids[0].digits.checked_add(step).map(Decimal::whole))
            {
                return Err(no_header(
                    "of four numbers the first must number the jobs, without gaps or repeats".into(),
                ));
            }
        }
        let span = run.lines[lines.start].first as usize..run.lines[lines.end - 1].first as usize + width;
        let mut precision = Precision::default();
        precision.is_rounded = run.is_rounded;
        let has_fractions = run.decimals[span].iter().any(|&decimals| decimals > 0);
        if has_fractions {
            let cells = lines.clone().flat_map(|line| (skipped..width).map(move |column| (line, column)));
            cells.for_each(|(line, column)| {
                precision.add(run.value(line, column), 0.0, column == skipped + 1)
            });
        }
        let decimals = precision.decimals(MAX_TIME as f64, false);
        let time = |line: usize, column: usize| {
            if skipped + column >= width {
                return 0;
            }
            let value = run.value(line, skipped + column);
            let scaled = if has_fractions { value.scaled(decimals) } else { value.digits.into() };
            scaled.clamp(-1, i128::from(MAX_TIME) + 1) as Time
        };
        let problem = Problem::new(lines.clone().map(|line| (time(line, 0), time(line, 1), time(line, 2))))
            .map_err(|fault| match fault {
            ProblemError::Negative { job, field, .. } => {
                run.error(lines.start + job, format!("the {field} is negative"))
            }
            ProblemError::TooLarge { job, field, .. } => {
                run.error(lines.start + job, format!("the {field} {}", NumberFault::TooLarge.cause()))
            }
            ProblemError::TooMuchWork { job } => {
                run.error(lines.start + job, "the durations add up to more than 10^17")
            }
            other => Error::new(other),
        })?;
        // Only a single word is a label; anything longer is a title or a note.
        let label = label
            .map(|text| text.trim_end_matches(':'))
            .filter(|text| self.words(text).count() == 1 && text.contains(char::is_alphanumeric));
        let (mut account, scale) =
            (self.common.clone(), Scale { decimals, kind: Kind::Plain(self.options.unit) });
        let column = |(role, number): (&&str, usize)| ColumnUse {
            number,
            heading: format!("column {number}"),
            role: Ok((*role).to_owned()),
            unit: scale.unit().filter(|_| *role != "job").map(|unit| unit.symbol()),
            cells: lines.len(),
        };
        account.columns = ["job", "release", "duration", "delivery"][1 - skipped..][..width]
            .iter()
            .zip(1..)
            .map(column)
            .collect();
        (account.row_word, account.cells.filled) = ("line", account.cells.filled + width * lines.len());
        account.notes.extend(precision.note(&scale));
        let context = Context { jobs: names.into(), scale, ..Context::labelled(label.unwrap_or("")) };
        Ok((Instance { problem, plant: Default::default(), context }, account))
    }
}
