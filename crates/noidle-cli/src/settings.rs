//! `--settings FILE`: flags from a TOML file, put before those of the command line.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::builder::Resettable;
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};
use toml::de::{DeTable, DeValue};

pub const MOST_BYTES: u64 = 1 << 20;
/// Their values are `NAME=VALUE`, and the command line overrides them name by name.
const PAIRED: [&str; 3] = ["column", "row", "unit"];

/// A flag, without its dashes, and each value that it is given. A switch has `true` or `false`.
pub struct Setting {
    pub flag: String,
    pub values: Vec<String>,
    line: usize,
}

/// The arguments, with the flags of any settings file that they name.
pub fn expand(cli: fn() -> Command, mut arguments: Vec<OsString>) -> Result<Vec<OsString>, String> {
    if !arguments.iter().any(|argument| argument.as_encoded_bytes().starts_with(b"--settings")) {
        return Ok(arguments);
    }
    let cli = &cli();
    let matches = cli.clone().ignore_errors(true).try_get_matches_from(&arguments).ok();
    let Some((name, given)) = matches.as_ref().and_then(ArgMatches::subcommand) else { return Ok(arguments) };
    let (Ok(Some(path)), Some(command)) =
        (given.try_get_one::<PathBuf>("settings"), cli.find_subcommand(name))
    else {
        return Ok(arguments);
    };
    let settings = read(path)
        .and_then(|text| parse(cli, &text))
        .map_err(|cause| format!("{}: {cause}", path.display()))?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut flags = Vec::new();
    // One file serves every command, so each takes the flags that it has.
    for (setting, flag) in
        settings.iter().filter_map(|setting| Some((setting, find(command, &setting.flag)?)))
    {
        // What `solve` writes is the plan, which the account of a file or of a check must not replace.
        if setting.flag == "output" && matches!(name, "read" | "check") {
            continue;
        }
        for value in setting.values.iter().filter(|value| !is_overridden(command, flag, value, given)) {
            let mut argument = OsString::from(format!("--{}", setting.flag));
            if flag.get_action().takes_values() {
                argument.push("=");
                argument.push(located(&setting.flag, value, folder));
            } else if value == "false" {
                continue;
            }
            flags.push(argument);
        }
    }
    arguments.splice(2..2, flags);
    Ok(arguments)
}

fn read(path: &Path) -> Result<String, String> {
    let mut text = String::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_string(&mut text))
        .map_err(|error| format!("cannot read it: {error}"))?;
    if text.len() as u64 > MOST_BYTES { Err("settings may have at most 1 MB".into()) } else { Ok(text) }
}

/// Every setting in the text, each found to be a flag of some command with values that it takes.
pub fn parse(cli: &Command, text: &str) -> Result<Vec<Setting>, String> {
    let line = |offset: usize| text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
    let table = DeTable::parse(text).map_err(|error| {
        let place = error.span().map_or(String::new(), |span| format!("line {}: ", line(span.start)));
        format!("{place}this is not TOML: {}", error.message())
    })?;
    let mut settings: Vec<Setting> = Vec::new();
    for (key, value) in table.get_ref() {
        let (name, line) = (key.get_ref().replace('_', "-"), line(key.span().start));
        let fault = |cause: String| format!("line {line}: {cause}");
        let flag = cli
            .get_subcommands()
            .find_map(|command| find(command, &name))
            .ok_or_else(|| fault(unknown(cli, &name)))?;
        let values =
            texts(value.get_ref(), PAIRED.contains(&name.as_str())).and_then(|values| check(flag, values));
        let flag = flag.get_long().unwrap_or_default().to_owned();
        let rival = |other: &&Setting| {
            other.flag == flag
                || [&other.flag, &flag].iter().all(|flag| ["pauses", "allow-idle"].contains(&flag.as_str()))
        };
        let values = values.map_err(|cause| fault(format!("{name}: {cause}")))?;
        if let Some(other) =
            settings.iter().filter(|other| other.values != ["false"] && values != ["false"]).find(rival)
        {
            return Err(fault(format!("{name} cannot stand beside {} of line {}", other.flag, other.line)));
        }
        settings.push(Setting { flag, values, line });
    }
    Ok(settings)
}

fn find<'a>(command: &'a Command, name: &str) -> Option<&'a Arg> {
    let has_name = |flag: &&Arg| {
        flag.get_long() == Some(name) || flag.get_all_aliases().is_some_and(|all| all.contains(&name))
    };
    command.get_arguments().find(has_name).filter(|_| name != "settings")
}

fn unknown(cli: &Command, name: &str) -> String {
    let flags = cli.get_subcommands().flat_map(Command::get_arguments).filter_map(Arg::get_long);
    let name: String = name.chars().take(60).collect();
    let nearest = flags
        .map(|flag| (strsim::damerau_levenshtein(flag, &name), flag))
        .min()
        .filter(|(distance, _)| (1..=2).contains(distance));
    let advice = nearest.map_or("the keys are the flags of noidle solve --help".into(), |(_, flag)| {
        format!("did you mean {flag}?")
    });
    format!("there is no setting \"{}\"; {advice}", name.escape_debug())
}

fn texts(value: &DeValue, takes_pairs: bool) -> Result<Vec<String>, String> {
    Ok(match value {
        DeValue::String(text) => vec![text.to_string()],
        DeValue::Integer(number) => {
            vec![
                i128::from_str_radix(number.as_str(), number.radix())
                    .map_err(|error| error.to_string())?
                    .to_string(),
            ]
        }
        DeValue::Float(number) => vec![number.as_str().into()],
        DeValue::Boolean(flag) => vec![flag.to_string()],
        DeValue::Datetime(time) => vec![time.to_string()],
        DeValue::Array(items) => {
            items.iter().map(|item| texts(item.get_ref(), false)).collect::<Result<Vec<_>, _>>()?.concat()
        }
        DeValue::Table(pairs) if takes_pairs => {
            let mut all = Vec::new();
            for (name, values) in pairs {
                all.extend(
                    texts(values.get_ref(), false)?.iter().map(|value| format!("{}={value}", name.get_ref())),
                );
            }
            all
        }
        DeValue::Table(_) => return Err("give a value or a list, not a table".into()),
    })
}

/// Parses the flag alone, so that a fault is blamed on its line.
fn check(flag: &Arg, values: Vec<String>) -> Result<Vec<String>, String> {
    if !flag.get_action().takes_values() {
        return if values == ["true"] || values == ["false"] {
            Ok(values)
        } else {
            Err("give true or false".into())
        };
    }
    let alone = Command::new("")
        .no_binary_name(true)
        .arg(flag.clone().conflicts_with(Resettable::Reset).required(false));
    let arguments = values.iter().map(|value| format!("--{}={value}", flag.get_long().unwrap_or_default()));
    alone.try_get_matches_from(arguments).map_err(|error| {
        let message = error.render().to_string();
        let lines = message.lines().take_while(|line| !line.is_empty()).map(str::trim).collect::<Vec<_>>();
        lines.join(" ").trim_start_matches("error: ").to_owned()
    })?;
    Ok(values)
}

fn is_overridden(command: &Command, flag: &Arg, value: &str, given: &ArgMatches) -> bool {
    let is_given = |flag: &Arg| given.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine);
    let conflicts = |one: &Arg, other: &Arg| command.get_arg_conflicts_with(one).contains(&other);
    if !flag.get_long().is_some_and(|long| PAIRED.contains(&long)) {
        let mut on_the_line = command.get_arguments().filter(|other| is_given(other));
        return on_the_line.any(|other| other == flag || conflicts(flag, other) || conflicts(other, flag));
    }
    let (name, rest) = value.split_once('=').unwrap_or(("", value));
    given.get_raw(flag.get_id().as_str()).into_iter().flatten().filter_map(|other| other.to_str()).any(
        |other| {
            let (other_name, other_rest) = other.split_once('=').unwrap_or(("", other));
            let is_same_part = flag.get_long() != Some("unit") && rest.eq_ignore_ascii_case(other_rest);
            is_same_part || (name.eq_ignore_ascii_case(other_name) && !matches!(name, "ignore"))
        },
    )
}

/// A path is relative to the settings. A closed time or a sheet's name is left as it is.
fn located(flag: &str, value: &str, folder: &Path) -> OsString {
    let path = folder.join(value);
    let has_extension = path
        .extension()
        .and_then(|extension| extension.to_str())
        .is_some_and(|extension| extension.chars().all(char::is_alphabetic));
    let is_path = match flag {
        "output" | "tree" | "write-changeovers" | "write-closed" => true,
        "changeovers" | "closed" | "keep" => has_extension || path.is_file(),
        _ => false,
    };
    if is_path { path.into() } else { value.into() }
}
