//! `compare`: the optimum with no pause and with any number, and what each pause between would buy.

use std::iter::repeat_n;
use std::ops::Range;

use noidle::plan::Goal;
use noidle::{Algorithm, Status};

use super::content::{Chart, Content, Step, Verdict};
use super::field::Field;
use super::sheet::{Column, Data, Sheet};
use super::solution::{chart, explanation, fields, is_for_students, outcome};
use super::verdict::headline;
use super::words::{goal_clause, goal_name, goal_value, pauses_in_words};
use super::{measures, timetable};
use crate::model::names::Names;
use crate::run::brief::Brief;
use crate::run::solution::Solution;
use crate::text::counted;

/// A plan, with its name and its rows of the sheet.
struct Entry<'a> {
    name: &'a str,
    solution: &'a Solution,
    rows: Range<usize>,
}

fn value(brief: &Brief, solution: &Solution) -> Option<i128> {
    solution.totals()?.of(brief.goals[0])
}

/// The first two plans are those with no pause and with any number.
pub fn content(brief: &Brief, plans: &[(String, Solution)]) -> Content {
    let (request, solutions) =
        (brief.request, plans.iter().map(|(_, solution)| solution).collect::<Vec<_>>());
    let (mut sheet, mut picks, mut entries) = (timetable::sheet(brief, &solutions), Vec::new(), Vec::new());
    for ((name, solution), index) in plans.iter().zip(0..) {
        entries.push(Entry { name, solution, rows: picks.len()..picks.len() + solution.slot_count() });
        picks.extend(repeat_n(index, solution.slot_count()));
    }
    let names: Names = entries.iter().map(|entry| entry.name).collect();
    sheet.columns.insert(0, Column { name: "plan".into(), data: Data::Names(names.into(), picks) });
    let object = |entry: &Entry| {
        Field::object(fields(brief, entry.solution, entry.rows.clone(), &explanation(brief, entry.solution)))
    };

    let (no_idle, idle) = (solutions[0], solutions[1]);
    let is_proved = idle.status == Status::Optimal && no_idle.status == Status::Optimal;
    let cost = value(brief, no_idle)
        .zip(value(brief, idle))
        .filter(|_| is_proved)
        .map(|(no_idle, idle)| no_idle - idle);
    let mut all_fields = vec![("cost", measures::value(brief, brief.goals[0], cost))];
    all_fields.extend(entries.iter().map(|entry| (entry.name, object(entry))));
    let is_optimum = |entry: &&Entry| !entry.name.starts_with("schrage");
    let mut ladder: Vec<&Entry> = entries.iter().filter(is_optimum).collect();
    ladder.sort_by_key(|entry| entry.solution.pauses.unwrap_or(usize::MAX));
    let mut sentences = vec![conclusion(brief, no_idle, idle, cost)];
    if request.compares_each_pause {
        all_fields.push(("each_pause", Field::List(ladder.iter().map(|entry| object(entry)).collect())));
        sentences.splice(0..0, best_buy(brief, &ladder));
    } else {
        sentences.extend(ladder.iter().map(|entry| headline(brief, entry.solution)));
    }
    sentences.extend(
        explanation(brief, no_idle)
            .into_iter()
            .filter(|_| !request.compares_each_pause || no_idle.timetable.is_none()),
    );
    let verdict = if solutions.iter().any(|solution| solution.timetable.is_some()) {
        Verdict::Produced
    } else {
        outcome(idle)
    };
    let mut content = Content::new(&brief.context, verdict, sentences, sheet).with_fields(all_fields);
    (content.marks, content.is_for_planners) = (timetable::marks(brief, &solutions), !is_for_students(brief));
    if request.compares_each_pause {
        add_trade_off(brief, &ladder, &mut content);
    } else {
        let drawn: Vec<&Entry> = match request.charts.is_empty() {
            true => ladder,
            false => request
                .charts
                .iter()
                .filter_map(|name| entries.iter().find(|entry| entry.name == name))
                .collect(),
        };
        let charts = drawn.iter().filter_map(|entry| {
            chart(brief, entry.solution, title(brief, entry.solution), entry.rows.clone())
        });
        content.charts = charts.collect();
    }
    content
}

fn conclusion(brief: &Brief, no_idle: &Solution, idle: &Solution, cost: Option<i128>) -> String {
    let goal = brief.goals[0];
    match cost {
        Some(0) => "Running without a pause costs nothing.".into(),
        Some(cost) => {
            let what = if goal == Goal::Lateness {
                String::new()
            } else {
                format!(" in the {}", goal_name(brief, goal))
            };
            format!("Running without a pause costs {}{what}.", brief.scale_of(goal).length_in_words(cost))
        }
        None if idle.status == Status::Infeasible => "No plan exists, with or without idling.".into(),
        None if no_idle.status == Status::Infeasible && idle.timetable.is_some() => {
            "There is a plan only if the machine may pause.".into()
        }
        None => "What running without a pause costs is not settled, since not both plans are proved \
             optimal."
            .into(),
    }
}

fn title(brief: &Brief, solution: &Solution) -> String {
    let kind = match (solution.algorithm == Some(Algorithm::Schrage), solution.status == Status::Optimal) {
        (true, true) => "Schrage's order, optimal",
        (true, false) => "Schrage's order",
        (false, true) => "Optimal",
        (false, false) => "Best found",
    };
    let result = value(brief, solution).map(|value| goal_clause(brief, brief.goals[0], value));
    format!("{kind} {}: {}", pauses_in_words(solution.pauses), result.unwrap_or_default())
}

/// What the first pause buys, and how many buy all that there is.
fn best_buy(brief: &Brief, ladder: &[&Entry]) -> Option<String> {
    let (goal, values) =
        (brief.goals[0], ladder.iter().map(|entry| value(brief, entry.solution)).collect::<Vec<_>>());
    let best = values.iter().flatten().min()?;
    let enough = ladder[values.iter().position(|value| value == &Some(*best))?].solution;
    let (name, amount) = (goal_name(brief, goal), |value: i128| goal_value(brief, goal, value));
    let first = match values[..] {
        [Some(none), Some(one), _, ..] if one < none && one > *best => {
            format!("One pause takes the {name} from {} to {}. ", amount(none), amount(one))
        }
        _ => String::new(),
    };
    let from = values[0]
        .filter(|_| first.is_empty())
        .map_or(String::new(), |none| format!("from {} ", amount(none)));
    let count = enough.pauses.or(enough.totals().map(|totals| totals.pauses)).filter(|&count| count > 0)?;
    let (verb, subject) = (
        if count == 1 { "takes" } else { "take" },
        if first.is_empty() { format!("the {name}") } else { "it".into() },
    );
    let sureness = if ladder.last()?.solution.status == Status::Optimal {
        "more gain nothing"
    } else {
        "no more was found to gain"
    };
    Some(format!(
        "{first}{} {verb} {subject} {from}to {}, and {sureness}.",
        counted(count, "pause"),
        amount(*best)
    ))
}

fn add_trade_off(brief: &Brief, ladder: &[&Entry], content: &mut Content) {
    let (first, scale) = (brief.goals[0], brief.scale_of(brief.goals[0]));
    let label = |entry: &Entry| {
        entry.solution.pauses.map_or("any number".into(), |count| {
            if count == 0 { "no pause".into() } else { counted(count, "pause") }
        })
    };
    let shown = |goal: Goal, entry: &Entry| {
        entry.solution.totals().and_then(|totals| totals.of(goal)).map(|value| goal_value(brief, goal, value))
    };
    let column = |text: &dyn Fn(usize, &Entry) -> Option<String>| {
        Data::texts(ladder.iter().enumerate().map(|(place, entry)| text(place, entry).unwrap_or("-".into())))
    };
    let gain = |place: usize, entry: &Entry| {
        Some(scale.length_in_words(
            value(brief, ladder[place.checked_sub(1)?].solution)? - value(brief, entry.solution)?,
        ))
    };
    let sureness = |_, entry: &Entry| {
        let bound = entry
            .solution
            .lower_bound(0)
            .map(|bound| format!("not below {}", goal_value(brief, first, bound.into())));
        match entry.solution.status {
            Status::Optimal => Some("optimal".into()),
            Status::Infeasible => Some("no plan".into()),
            Status::Unknown => Some("none found".into()),
            Status::Feasible => bound,
        }
    };
    let mut columns = vec![
        ("allowed", column(&|_, entry| Some(label(entry)))),
        ("used", column(&|_, entry| Some(entry.solution.totals()?.pauses.to_string()))),
        (goal_name(brief, first), column(&|_, entry| shown(first, entry))),
        ("gain", column(&gain)),
        ("how sure", column(&sureness)),
    ];
    let is_telling = |goal: &&Goal| {
        if **goal == Goal::Changeovers { brief.instance.plant.has_changeovers() } else { brief.has_due_dates }
    };
    let others = Goal::ALL.iter().filter(|&&goal| goal != first).filter(is_telling);
    columns.extend(others.map(|&goal| (goal_name(brief, goal), column(&|_, entry| shown(goal, entry)))));
    content.asides = vec![("What each pause buys".into(), Sheet::new(ladder.len(), columns))];
    let step = |entry: &&Entry| Step {
        label: label(entry),
        value: value(brief, entry.solution).map(|value| scale.float(value)),
        text: shown(first, entry).unwrap_or("no plan".into()),
    };
    content.trade_off = Some((format!("The {}", goal_name(brief, first)), ladder.iter().map(step).collect()));
    let lanes: Vec<_> = ladder
        .iter()
        .filter(|entry| !entry.rows.is_empty())
        .map(|entry| (label(entry), entry.rows.clone()))
        .collect();
    content.charts.extend((!lanes.is_empty()).then(|| Chart {
        title: "The plans".into(),
        critical_name: "bottleneck".into(),
        lanes,
    }));
}
