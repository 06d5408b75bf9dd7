//! `flowshop`: the best order found for a permutation flow shop, with its timetable.

use std::iter::repeat_n;

use noidle::shop::{FlowOutcome, Timetable};
use noidle::{Mode, Status, Stop, Time};

use super::content::{Chart, Content, Verdict};
use super::field::Field;
use super::sheet::{Data, Measure, Sheet};
use super::words::stop_in_words;
use crate::model::instance::ShopInstance;
use crate::run::history::Improvement;
use crate::text::{listed, shortened};

const MOST_NAMED_JOBS: usize = 100;

pub fn content(instance: &ShopInstance, outcome: &FlowOutcome, history: Vec<Improvement>) -> Content {
    let (shop, context, machines) = (&instance.shop, &instance.context, &instance.machines);
    let (timetable, order) = (&outcome.timetable, outcome.timetable.order());
    let no_idle: Vec<usize> =
        (0..shop.modes().len()).filter(|&machine| shop.modes()[machine] == Mode::NoIdle).collect();

    let [makespan, bound] =
        [timetable.makespan(), outcome.lower_bound].map(|time| context.scale.length_in_words(time));
    let stopped = match (outcome.stop, outcome.default_time_limit) {
        (Stop::TimeLimit, Some(limit)) => format!(
            " (the default time limit of {} s was reached; set another with --time-limit)",
            limit.as_secs_f64()
        ),
        (Stop::NodeLimit, _) => " (iteration limit reached)".into(),
        (stop, _) => stop_in_words(stop).into(),
    };
    let named: Vec<_> =
        order.iter().take(MOST_NAMED_JOBS).map(|&job| shortened(&context.jobs.get(job), 60)).collect();
    let sentences = vec![
        match outcome.status {
            Status::Optimal => format!("Optimal: the makespan is {makespan}."),
            _ => {
                format!("Not proved optimal{stopped}: the makespan is {makespan}. No order can beat {bound}.")
            }
        },
        match no_idle.len() {
            0 => "Every machine may idle.".into(),
            count if count == shop.modes().len() => "No machine may idle.".into(),
            _ => format!(
                "Machines that may not idle: {}.",
                listed(no_idle.iter().map(|&machine| machines.get(machine)))
            ),
        },
        format!("Order: {}{}.", named.join(", "), if order.len() > named.len() { " and so on" } else { "" }),
    ];
    let sheet = sheet(instance, timetable);
    let fields = vec![
        ("status", outcome.status.into()),
        ("objective", Field::number(timetable.makespan())),
        ("lower_bound", Field::number(outcome.lower_bound)),
        ("iterations", Field::count(outcome.iterations)),
        ("seconds", outcome.elapsed.into()),
        ("stop", outcome.stop.into()),
        ("default_time_limit", outcome.default_time_limit.into()),
        ("no_idle", Field::names(machines, no_idle)),
        ("order", Field::names(&context.jobs, order.iter().copied())),
        ("timetable", Field::rows(0..sheet.rows, ["job", "machine", "start", "end"])),
    ];
    let lane = |machine: usize| {
        (machines.get(machine).into_owned(), machine * order.len()..(machine + 1) * order.len())
    };
    let chart = Chart {
        title: String::new(),
        critical_name: "holds back its machine's start".into(),
        lanes: (0..shop.modes().len()).map(lane).collect(),
    };
    let content = Content::new(context, Verdict::Produced, sentences, sheet).with_fields(fields);
    Content { charts: vec![chart], history, is_for_planners: true, ..content }
}

/// Machine by machine. On a machine that may not idle, the critical job is the first that starts as it
/// arrives.
fn sheet(instance: &ShopInstance, timetable: &Timetable) -> Sheet {
    let (modes, order) = (instance.shop.modes(), timetable.order());
    let machines = || 0..modes.len();
    let times = |pick: fn(&(Time, Time)) -> Time| {
        Data::Times(
            Measure::Moment,
            machines().flat_map(|machine| timetable.machine(machine)).map(pick).collect(),
        )
    };
    let critical = machines().flat_map(|machine| {
        let waits = |position: &usize| {
            timetable.machine(machine)[*position].0 > timetable.machine(machine - 1)[*position].1
        };
        let first = (machine > 0 && modes[machine] == Mode::NoIdle)
            .then(|| (0..order.len()).take_while(waits).count());
        (0..order.len()).map(move |position| Some(position) == first)
    });
    let columns = [
        (
            "job",
            Data::Names(
                instance.context.jobs.clone(),
                machines().flat_map(|_| order).map(|&job| job as u32).collect(),
            ),
        ),
        (
            "machine",
            Data::Names(
                instance.machines.clone(),
                machines().flat_map(|machine| repeat_n(machine as u32, order.len())).collect(),
            ),
        ),
        ("start", times(|times| times.0)),
        ("end", times(|times| times.1)),
        ("critical", Data::Flags(critical.collect())),
    ];
    Sheet::new(modes.len() * order.len(), columns)
}
