//! Short ways to read, solve and write in tests.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::ops::ControlFlow;

use noidle::{Mode, Progress};
use noidle_io::{Error, Format, Input, Instance, ReadOptions, Report, Request, Source, Style};
use serde_json::Value;

pub const PAPER: &str =
    "r,p,q\n9,4,26\n16,1,13\n15,1,22\n27,2,12\n6,1,28\n4,1,1\n26,2,5\n12,4,17\n3,1,20\n11,1,0\n";

/// Options written as on the command line, such as `--unit min --column due=By`. A table of
/// changeovers stands in place of its file, with ` / ` between its lines.
pub fn options(flags: &str) -> ReadOptions {
    let mut options = ReadOptions::default();
    for (flag, value) in flags.split("--").filter_map(|flag| flag.trim().split_once(' ')) {
        match flag {
            "column" => options.columns.push(value.parse().unwrap()),
            "sheet" => options.sheet = Some(value.into()),
            "encoding" => options.encoding = Some(value.into()),
            "unit" => options.add_unit(value).unwrap(),
            "row" => options.rows.push(value.parse().unwrap()),
            "jobs-in" => options.jobs_in = Some(value.parse().unwrap()),
            "bare-date" => options.bare_date = Some(value.parse().unwrap()),
            "time-zone" => options.time_zone = Some(value.into()),
            "date-order" => options.date_order = Some(value.parse().unwrap()),
            "decimal-mark" => options.decimal_mark = Some(value.parse().unwrap()),
            "start" => options.start = Some(value.into()),
            "shifts" => options.plant.shifts.push(value.into()),
            "closed" => options.plant.closed.push(value.into()),
            "at-closing" => options.plant.at_closing = Some(value.parse().unwrap()),
            "now" => options.plant.now = Some(value.into()),
            "changeovers" => options.plant.changeovers = Some(input(value.replace(" / ", "\n"))),
            _ => panic!("no flag {flag}"),
        }
    }
    options.strict = flags.contains("--strict");
    options
}

pub fn input(bytes: impl Into<Vec<u8>>) -> Input {
    Input::File(Source::new("side", bytes).into())
}

pub fn read_all(bytes: impl Into<Vec<u8>>, flags: &str) -> Result<Vec<Instance>, Error> {
    Source::new("jobs.csv", bytes).instances(&options(flags))
}

#[track_caller]
pub fn read(bytes: impl Into<Vec<u8>>, flags: &str) -> Instance {
    let [instance] = read_all(bytes, flags).unwrap().try_into().unwrap();
    instance
}

/// The jobs as plain CSV rows, without the header, joined by ` | `.
pub fn rows(instance: &Instance) -> String {
    let mut csv = Vec::new();
    instance.write_csv(&mut csv).unwrap();
    String::from_utf8(csv).unwrap().lines().skip(1).collect::<Vec<_>>().join(" | ")
}

/// Checks `(file, flags, expected rows, words of the warnings joined by +)` cases, and reports all that fail.
/// With no words there must be no warning. Every case's account must hold each filled cell once.
#[track_caller]
pub fn assert_accounts<B: AsRef<[u8]>>(cases: &[(B, &str, &str, &str)]) {
    let faults = cases.iter().filter_map(|(file, flags, expected, words)| {
        let found = read_all(file.as_ref(), flags).map_err(|error| error.to_string()).map(|all| {
            let cells = &json(&all[0].account(0))["cells"];
            let count = |name: &str| cells[name].as_u64().unwrap();
            let is_balanced = count("filled") == count("used") + count("set_aside");
            (all.iter().map(rows).collect::<Vec<_>>().join(" || "), all[0].warnings().join("\n"), is_balanced)
        });
        let is_right = found.as_ref().is_ok_and(|(jobs, warnings, is_balanced)| {
            let says_all = words.split(" + ").all(|word| warnings.contains(word));
            jobs == expected && says_all && warnings.is_empty() == words.is_empty() && *is_balanced
        });
        let name = str::from_utf8(file.as_ref()).unwrap_or("a workbook");
        (!is_right).then(|| format!("{name:?} {flags}: {found:?}\n"))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

/// Checks `(file, flags, expected rows)` cases, and reports all that fail.
#[track_caller]
pub fn assert_read_as(cases: &[(&str, &str, &str)]) {
    let faults = cases.iter().filter_map(|&(text, flags, expected)| {
        let found = read_all(text, flags).map(|all| all.iter().map(rows).collect::<Vec<_>>().join(" || "));
        (found.as_deref().ok() != Some(expected)).then(|| format!("{text:?} {flags}: {found:?}\n"))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

/// Checks `(file, flags, words of the message joined by +)` cases, and reports all that fail.
#[track_caller]
pub fn assert_refused(cases: &[(&str, &str, &str)]) {
    let faults = cases.iter().filter_map(|&(text, flags, words)| {
        let found = read_all(text, flags)
            .map(|all| all.iter().map(rows).collect::<Vec<_>>())
            .map_err(|error| error.to_string());
        let is_right = |message: &String| {
            message.starts_with("jobs.csv") && words.split(" + ").all(|word| message.contains(word))
        };
        (!found.as_ref().is_err_and(is_right)).then(|| format!("{text:?} {flags}: {found:?}\n"))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}

pub fn go_on(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

pub fn request(mode: Mode) -> Request {
    let mut request = Request::default();
    request.mode = mode;
    request
}

pub fn solve(instance: &Instance, mode: Mode) -> Report {
    request(mode).solve(instance, &mut go_on).unwrap()
}

pub fn bytes(report: &Report, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    format.write(std::slice::from_ref(report), Style::default(), &mut bytes).unwrap();
    bytes
}

pub fn text(report: &Report, format: Format) -> String {
    String::from_utf8(bytes(report, format)).unwrap()
}

pub fn json(report: &Report) -> Value {
    serde_json::from_slice(&bytes(report, Format::Json)).unwrap()
}
