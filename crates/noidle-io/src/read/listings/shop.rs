//! The research formats of shops: a line `jobs machines`, and then the times in one of their layouts.

use std::iter::Peekable;
use std::sync::Arc;

use noidle::Time;
use noidle::shop::{MAX_MACHINES, Shop, ShopError};

use crate::error::{Error, Result};
use crate::memory::ensure_room;
use crate::model::account::{Account, ColumnUse, Spot};
use crate::model::instance::ShopInstance;
use crate::model::names::Names;
use crate::read::conclusion::accounted;
use crate::read::options::{Direction, ReadOptions, ShopKind};
use crate::text::{counted, is_among, key, quoted};

/// What a number costs while its shop is put together, for each byte of text.
const BYTES_PER_BYTE: usize = 50;

/// A line's number and text.
type Line<'a> = (usize, &'a str);
/// A job's line, and its operations, each a choice of `(machine as written, time)`.
type Route = (usize, Vec<Vec<(usize, Time)>>);

fn is_numeric(line: &str) -> bool {
    line.split_whitespace().all(|word| word.parse::<f64>().is_ok_and(f64::is_finite))
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// A line such as `S1: 4 2 5`, as its label and its times.
fn labelled(line: &str) -> Option<(&str, &str)> {
    let (label, times) = line.split_once(':')?;
    (!times.trim().is_empty() && is_numeric(times) && label.len() <= 40).then_some((label.trim(), times))
}

fn is_labelled(text: &str) -> bool {
    lines(text).nth(1).is_some() && lines(text).all(|(_, line)| labelled(line).is_some())
}

/// A listing's first line of numbers is `jobs machines`, and no header stands above it.
pub fn is_listing(text: &str) -> bool {
    let (mut lines, mut above) = (lines(text).map(|(_, line)| line).take(100).peekable(), "");
    while let Some(line) = lines.next_if(|line| !is_numeric(line)) {
        above = line;
    }
    let is_header_of =
        |line: &str| above.split('\t').count() > 1 && above.split('\t').count() == line.split('\t').count();
    let names_jobs = above.split_whitespace().next().is_some_and(|word| key(word) == "job");
    lines.next().map_or_else(|| is_labelled(text), |line| !is_header_of(line) && !names_jobs)
}

pub fn read(
    text: &str,
    kind: ShopKind,
    label: &str,
    options: &ReadOptions,
    common: Account,
) -> Result<Vec<ShopInstance>> {
    ensure_room(BYTES_PER_BYTE * text.len())?;
    let (mut lines, mut shops, mut ends) = (lines(text).peekable(), Vec::new(), Vec::new());
    if kind == ShopKind::Flow && is_labelled(text) {
        shops.push((labelled_shop(&lines.by_ref().collect::<Vec<_>>(), label, options)?, common.clone()));
    }
    while let Some(line) = lines.next() {
        let starts_with_digit = line.1.starts_with(|first: char| first.is_ascii_digit());
        if starts_with_digit || (is_numeric(line.1) && line.1.starts_with('-')) {
            let mut reader = Reader { kind, options, is_first: shops.is_empty(), account: common.clone() };
            shops.push((reader.instance(line, &mut lines, label)?, reader.account));
            ends.push(lines.peek().map_or(usize::MAX, |next| next.0));
        }
    }
    let (count, mut place) = (shops.len(), 0);
    if count == 0 {
        return Err(Error::new("no line gives the numbers of jobs and machines"));
    }
    let mut numbers = vec![0; count];
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        place += usize::from(place + 1 < count && number >= ends[place]);
        match labelled(line).filter(|_| ends.is_empty()).map_or(line, |(_, times)| times) {
            times if is_numeric(times) => numbers[place] += line.split_whitespace().count(),
            _ => shops[place].1.set_line_aside(number, "a heading or a note", line),
        }
    }
    let close = |(((mut shop, mut account), cells), number): (((ShopInstance, Account), usize), usize)| {
        account.columns.push(ColumnUse {
            number: 1,
            heading: "numbers".into(),
            role: Ok("counts and times".into()),
            unit: None,
            cells,
        });
        (account.row_word, account.cells.filled) = ("line", account.cells.filled + cells);
        shop.context.record(accounted(account, options, |_| Ok(()))?.1);
        // A listing has no columns to speak of.
        Arc::make_mut(&mut shop.context.reading).columns.clear();
        if count > 1 {
            shop.context.label = format!("{label}#{number}");
        }
        Ok(shop)
    };
    shops.into_iter().zip(numbers).zip(1..).map(close).collect()
}

/// Each line is a machine or a job, as its label says.
fn labelled_shop(lines: &[Line], label: &str, options: &ReadOptions) -> Result<ShopInstance> {
    let parts: Vec<_> = lines
        .iter()
        .filter_map(|&(number, line)| labelled(line).map(|(label, times)| (number, label, times)))
        .collect();
    let are_all = |stems: &str| {
        parts.iter().all(|(_, label, _)| is_among(key(label).trim_end_matches(char::is_numeric), stems))
    };
    let direction = options
        .jobs_in
        .or(are_all("m s machine station stage").then_some(Direction::Columns))
        .or(are_all("j job order task").then_some(Direction::Rows));
    let direction = direction.ok_or_else(|| {
        Error::at_line(
            lines[0].0,
            "each line may be a job or a machine; say which with --jobs-in rows or --jobs-in columns",
        )
    })?;
    let rows = parts
        .iter()
        .map(|&(number, _, times)| Ok((number, whole_numbers((number, times))?)))
        .collect::<Result<Vec<_>>>()?;
    let width = rows[0].1.len();
    if let Some((line, times)) = rows.iter().find(|(_, times)| times.len() != width) {
        return Err(Error::at_line(
            *line,
            format!("it has {}, but needs {width}", counted(times.len(), "number")),
        ));
    }
    let names: Names = parts.iter().map(|&(_, label, _)| label).collect();
    if let Some((_, later)) = names.first_duplicate() {
        return Err(Error::at_line(rows[later].0, "the label is given twice"));
    }
    let machines = if direction == Direction::Rows { width } else { rows.len() };
    let mut instance = ShopInstance::new(label, shop(&matrix(rows, direction), machines, ShopKind::Flow)?);
    *if direction == Direction::Rows { &mut instance.context.jobs } else { &mut instance.machines } =
        names.into();
    Ok(instance)
}

fn whole_numbers((number, text): Line) -> Result<Vec<Time>> {
    let parse = |word: &str| match word.parse::<Time>() {
        Ok(..0) => Err(Error::at_line(number, format!("{word} is negative"))),
        Ok(value) => Ok(value),
        Err(_) => Err(Error::at_line(number, format!("{} is not a whole number below 10^18", quoted(word)))),
    };
    text.split_whitespace().map(parse).collect()
}

/// A line's number and its numbers.
type Row = (usize, Vec<Time>);

struct Reader<'a> {
    kind: ShopKind,
    options: &'a ReadOptions,
    is_first: bool,
    account: Account,
}

impl Reader<'_> {
    fn instance<'t>(
        &mut self,
        header: Line,
        lines: &mut Peekable<impl Iterator<Item = Line<'t>> + Clone>,
        label: &str,
    ) -> Result<ShopInstance> {
        let sizes: Vec<_> = header.1.split_whitespace().map(str::parse::<usize>).collect();
        let (jobs, machines) = match sizes[..] {
            [Ok(jobs @ 1..), Ok(machines @ 1..=MAX_MACHINES), ..]
                if sizes.len() <= 6 && is_numeric(header.1) && (self.is_first || lines.peek().is_some()) =>
            {
                (jobs, machines)
            }
            _ if self.is_first => {
                return Err(Error::at_line(
                    header.0,
                    format!("expected the numbers of jobs and of machines (1 to {MAX_MACHINES})"),
                ));
            }
            _ => return Err(Error::at_line(header.0, "there are more lines than the counts above announce")),
        };
        let routes = self.routes(header.0, jobs, machines, lines)?;
        let mut instance = ShopInstance::new(label, shop(&routes, machines, self.kind)?);
        if let Some((line, _)) = lines.next_if(|(_, text)| text.eq_ignore_ascii_case("noidle")) {
            let no_idle = no_idle_machines(line, lines, machines)?;
            (instance.shop, instance.states_modes) =
                (instance.shop.with_no_idle(no_idle).map_err(Error::new)?, true);
        }
        Ok(instance)
    }

    fn routes<'t>(
        &mut self,
        header: usize,
        jobs: usize,
        machines: usize,
        lines: &mut Peekable<impl Iterator<Item = Line<'t>> + Clone>,
    ) -> Result<Vec<Route>> {
        let is_titled = lines.next_if(|(_, text)| is_among(&key(text), "processingtimes times")).is_some();
        let width = lines.peek().map_or(0, |(_, text)| text.split_whitespace().count());
        let is_as_wide = |(_, text): &Line| text.split_whitespace().count() == width;
        if self.kind == ShopKind::Flexible {
            return take(header, jobs, "job", None, lines)?
                .iter()
                .map(|(line, numbers)| flexible_route(*line, numbers))
                .collect();
        }
        if width == machines && has_machine_matrix(lines.clone(), jobs, machines) {
            let times = take(header, jobs, "job", Some(machines), lines)?;
            lines.next_if(|(_, text)| key(text) == "machines");
            let route = |((_, times), (line, order)): (Row, Row)| {
                (
                    line,
                    order
                        .into_iter()
                        .zip(times)
                        .map(|(machine, time)| vec![(machine as usize, time)])
                        .collect(),
                )
            };
            return Ok(times
                .into_iter()
                .zip(take(header, jobs, "job", Some(machines), lines)?)
                .map(route)
                .collect());
        }
        let has_pairs = width == 2 * machines
            && (jobs != width || lines.clone().take_while(is_as_wide).nth(machines).is_some());
        if self.kind == ShopKind::Flow && !has_pairs && (width == jobs || width == machines) {
            let by_width = if width == jobs { Direction::Columns } else { Direction::Rows };
            let direction = self.options.jobs_in.unwrap_or(by_width);
            if jobs == machines && jobs > 1 && !is_titled && self.options.jobs_in.is_none() {
                let text = "there are as many jobs as machines, and each line was read as a machine; confirm \
                     that with --jobs-in columns, or use --jobs-in rows";
                self.account.warn(Spot::line(header), text);
            }
            let (count, noun, width) = if direction == Direction::Rows {
                (jobs, "job", machines)
            } else {
                (machines, "machine", jobs)
            };
            return Ok(matrix(take(header, count, noun, Some(width), lines)?, direction));
        }
        let route = |(line, numbers): Row| {
            if numbers.len() % 2 == 1
                || numbers.len() > 2 * machines
                || (self.kind == ShopKind::Flow && numbers.len() < 2 * machines)
            {
                let (found, operations) = (counted(numbers.len(), "number"), counted(machines, "operation"));
                return Err(Error::at_line(
                    line,
                    format!(
                        "it has {found}, but needs {}, a machine and a time for each of {operations}",
                        2 * machines
                    ),
                ));
            }
            Ok((line, pairs(&numbers).map(|only| vec![only]).collect()))
        };
        let routes: Vec<Route> =
            take(header, jobs, "job", None, lines)?.into_iter().map(route).collect::<Result<_>>()?;
        let short = routes.iter().filter(|(_, route)| route.len() < machines).count();
        self.account.notes.extend(
            (short > 0).then(|| format!("Not every job visits every machine: {short} of {jobs} do not.")),
        );
        Ok(routes)
    }
}

/// The next `count` lines, each of `width` numbers if that is given.
fn take<'t>(
    header: usize,
    count: usize,
    noun: &str,
    width: Option<usize>,
    lines: &mut Peekable<impl Iterator<Item = Line<'t>>>,
) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    while rows.len() < count {
        let cause =
            || format!("the count is {}, but the times of {} follow", counted(count, noun), rows.len());
        let line = lines
            .next_if(|(_, text)| !text.eq_ignore_ascii_case("noidle"))
            .ok_or_else(|| Error::at_line(header, cause()))?;
        let numbers = whole_numbers(line)?;
        if let Some(width) = width.filter(|&width| width != numbers.len()) {
            return Err(Error::at_line(
                line.0,
                format!("it has {}, but needs {width}", counted(numbers.len(), "number")),
            ));
        }
        rows.push((line.0, numbers));
    }
    Ok(rows)
}

/// Taillard's job shops give each job's times, and then each job's machines, with or without a heading.
fn has_machine_matrix<'t>(lines: impl Iterator<Item = Line<'t>>, jobs: usize, machines: usize) -> bool {
    let mut below = lines.skip(jobs).peekable();
    let is_route = |&(_, text): &Line| {
        let mut visited: Vec<_> = text.split_whitespace().map(|word| word.parse::<usize>().ok()).collect();
        visited.sort_unstable();
        [0, 1].into_iter().any(|base| visited.iter().copied().eq((base..base + machines).map(Some)))
    };
    below.next_if(|(_, text)| key(text) == "machines").is_some()
        || below.take(jobs).take_while(is_route).count() == jobs
}

/// The routes of a flow shop's times.
fn matrix(rows: Vec<Row>, jobs_in: Direction) -> Vec<Route> {
    match jobs_in {
        Direction::Rows => {
            rows.into_iter().map(|(line, times)| (line, in_order(times.into_iter()))).collect()
        }
        Direction::Columns => (0..rows[0].1.len())
            .map(|job| (rows[0].0, in_order(rows.iter().map(|(_, times)| times[job]))))
            .collect(),
    }
}

fn in_order(times: impl Iterator<Item = Time>) -> Vec<Vec<(usize, Time)>> {
    times.enumerate().map(|only| vec![only]).collect()
}

fn pairs(numbers: &[Time]) -> impl Iterator<Item = (usize, Time)> {
    numbers.as_chunks().0.iter().map(|&[machine, time]| (machine as usize, time))
}

/// The number of operations; then for each, a count and that many pairs.
fn flexible_route(line: usize, numbers: &[Time]) -> Result<Route> {
    let (mut rest, mut operations) = (&numbers[1..], Vec::new());
    while let [count, tail @ ..] = rest {
        let Some((choices, tail)) = tail.split_at_checked((*count as usize).saturating_mul(2)) else {
            return Err(Error::at_line(
                line,
                format!(
                    "operation {} announces {count} machines, but the line ends sooner",
                    operations.len() + 1
                ),
            ));
        };
        operations.push(pairs(choices).collect());
        rest = tail;
    }
    if operations.len() as Time != numbers[0] {
        return Err(Error::at_line(
            line,
            format!("it announces {} operations, but has {}", numbers[0], operations.len()),
        ));
    }
    Ok((line, operations))
}

/// Machines count from 0 if any is called 0, and otherwise from 1.
fn shop(routes: &[Route], machines: usize, kind: ShopKind) -> Result<Shop> {
    let named = || {
        routes
            .iter()
            .flat_map(|(line, route)| route.iter().flatten().map(move |&(machine, _)| (*line, machine)))
    };
    let base = usize::from(named().all(|(_, machine)| machine > 0));
    if let Some((line, machine)) = named().find(|&(_, machine)| machine - base >= machines) {
        return Err(Error::at_line(
            line,
            format!("there is no machine {machine}; they run from {base} to {}", machines + base - 1),
        ));
    }
    let jobs = routes.iter().map(|(_, route)| {
        route.iter().map(|choices| choices.iter().map(|&(machine, time)| (machine - base, time)))
    });
    let shop = Shop::new(machines, jobs).and_then(|shop| {
        if kind == ShopKind::Flow { shop.check_flow_shop().map(|()| shop) } else { Ok(shop) }
    });
    shop.map_err(|fault| match fault {
        ShopError::NotAFlowShop { job } => Error::at_line(
            routes[job].0,
            "the job does not visit the machines in order, so this is not a flow shop",
        ),
        ShopError::EmptyRoute { job } => {
            Error::at_line(routes[job].0, "the job has no operations, or one that no machine can do")
        }
        ShopError::TooMuchWork { job } => {
            Error::at_line(routes[job].0, "the times add up to more than 2.5 × 10^16")
        }
        other => Error::new(other),
    })
}

/// After `NOIDLE`: a 1, and then a 0 or a 1 for each machine.
fn no_idle_machines<'a>(
    line: usize,
    lines: &mut Peekable<impl Iterator<Item = Line<'a>>>,
    machines: usize,
) -> Result<Vec<usize>> {
    let mut flags = Vec::new();
    while let Some(next) = lines.next_if(|(_, text)| flags.len() <= machines && is_numeric(text)) {
        flags.extend(whole_numbers(next)?);
    }
    match flags.split_first() {
        Some((1, flags)) if flags.len() == machines && flags.iter().all(|&flag| flag <= 1) => {
            Ok((0..machines).filter(|&machine| flags[machine] == 1).collect())
        }
        _ => Err(Error::at_line(
            line,
            format!(
                "NOIDLE must be followed by a 1, and then a 0 or a 1 for each of {}",
                counted(machines, "machine")
            ),
        )),
    }
}
