//! The research formats of shops: a line `jobs machines`, and then the times in one of their layouts.

use std::iter::Peekable;

use noidle::Time;
use noidle::shop::{MAX_MACHINES, Shop, ShopError};

use super::ShopKind;
use crate::error::{Error, Result};
use crate::model::instance::ShopInstance;
use crate::text::{counted, quoted};

/// A line's number and text.
type Line<'a> = (usize, &'a str);
/// A job's line, and its operations, each a choice of `(machine as written, time)`.
type Route = (usize, Vec<Vec<(usize, Time)>>);

pub fn is_numeric(line: &str) -> bool {
    line.split_whitespace().all(|word| word.parse::<f64>().is_ok_and(f64::is_finite))
}

pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

pub fn read(text: &str, kind: ShopKind, label: &str) -> Result<Vec<ShopInstance>> {
    let (mut lines, mut shops) = (lines(text).peekable(), Vec::new());
    while let Some(line) = lines.next() {
        let starts_with_digit = line.1.starts_with(|first: char| first.is_ascii_digit());
        if starts_with_digit || (is_numeric(line.1) && line.1.starts_with('-')) {
            shops.push(instance(line, &mut lines, kind, label, shops.is_empty())?);
        }
    }
    if shops.len() > 1 {
        shops.iter_mut().zip(1..).for_each(|(shop, number)| shop.context.label = format!("{label}#{number}"));
    }
    if shops.is_empty() {
        Err(Error::new("no line gives the numbers of jobs and machines"))
    } else {
        Ok(shops)
    }
}

fn whole_numbers((number, text): Line) -> Result<Vec<Time>> {
    let parse = |word: &str| match word.parse::<Time>() {
        Ok(..0) => Err(Error::at_line(number, format!("{word} is negative"))),
        Ok(value) => Ok(value),
        Err(_) => Err(Error::at_line(number, format!("{} is not a whole number below 10^18", quoted(word)))),
    };
    text.split_whitespace().map(parse).collect()
}

fn instance<'a, I>(
    header: Line,
    lines: &mut Peekable<I>,
    kind: ShopKind,
    label: &str,
    is_first: bool,
) -> Result<ShopInstance>
where
    I: Iterator<Item = Line<'a>> + Clone,
{
    let sizes: Vec<_> = header.1.split_whitespace().map(str::parse::<usize>).collect();
    let (jobs, machines) = match sizes[..] {
        [Ok(jobs @ 1..), Ok(machines @ 1..=MAX_MACHINES), ..]
            if sizes.len() <= 5 && is_numeric(header.1) && (is_first || lines.peek().is_some()) =>
        {
            (jobs, machines)
        }
        _ if is_first => {
            return Err(Error::at_line(
                header.0,
                format!("expected the numbers of jobs and of machines (1 to {MAX_MACHINES})"),
            ));
        }
        _ => return Err(Error::at_line(header.0, "there are more lines than the counts above announce")),
    };
    lines.next_if(|(_, text)| text.to_lowercase().starts_with("processing times"));
    let width = lines.peek().map_or(0, |(_, text)| text.split_whitespace().count());
    let is_as_wide = |(_, text): &Line| text.split_whitespace().count() == width;
    let has_pairs =
        width == 2 * machines && (jobs != width || lines.clone().take_while(is_as_wide).count() > machines);
    let is_matrix = kind == ShopKind::Flow && !has_pairs && (width == jobs || width == machines);
    let (count, noun) = if is_matrix && width == jobs { (machines, "machine") } else { (jobs, "job") };
    let mut rows = Vec::new();
    while rows.len() < count {
        let cause =
            || format!("the count is {}, but the times of {} follow", counted(count, noun), rows.len());
        let line = lines
            .next_if(|(_, text)| !text.eq_ignore_ascii_case("noidle"))
            .ok_or_else(|| Error::at_line(header.0, cause()))?;
        let numbers = whole_numbers(line)?;
        let expected = if is_matrix { width } else { 2 * machines };
        if kind != ShopKind::Flexible && numbers.len() != expected {
            let what = if is_matrix {
                String::new()
            } else {
                format!(", a machine and a time for each of {}", counted(machines, "operation"))
            };
            return Err(Error::at_line(
                line.0,
                format!("it has {}, but needs {expected}{what}", counted(numbers.len(), "number")),
            ));
        }
        rows.push((line.0, numbers));
    }
    let routes: Vec<Route> = match kind {
        _ if noun == "machine" => {
            (0..jobs).map(|job| (header.0, in_order(rows.iter().map(|(_, times)| times[job])))).collect()
        }
        _ if is_matrix => rows.into_iter().map(|(line, times)| (line, in_order(times.into_iter()))).collect(),
        ShopKind::Flexible => {
            rows.iter().map(|(line, numbers)| flexible_route(*line, numbers)).collect::<Result<_>>()?
        }
        _ => rows
            .iter()
            .map(|(line, numbers)| (*line, pairs(numbers).map(|only| vec![only]).collect()))
            .collect(),
    };
    let mut instance = ShopInstance::new(label, shop(&routes, machines, kind)?);
    if let Some((line, _)) = lines.next_if(|(_, text)| text.eq_ignore_ascii_case("noidle")) {
        let no_idle = no_idle_machines(line, lines, machines)?;
        (instance.shop, instance.states_modes) =
            (instance.shop.with_no_idle(no_idle).map_err(Error::new)?, true);
    }
    Ok(instance)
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
