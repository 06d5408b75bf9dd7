//! `bound`: a shop's lower bound, with a row for each machine.

use std::time::Duration;

use noidle::shop::{Bottleneck, MachineBound, ShopBound};
use noidle::{Mode, Time};

use super::content::{Content, Verdict};
use super::field::Field;
use super::sheet::{Data, Measure, Sheet};
use super::words::stop_in_words;
use crate::model::instance::ShopInstance;
use crate::text::listed;

pub fn content(instance: &ShopInstance, bound: &ShopBound, elapsed: Duration) -> Content {
    let (context, machines) = (&instance.context, &instance.machines);
    let (kind, noun, names, indices) = match bound.bottleneck {
        Bottleneck::Machine(machine) => ("machine", "machine", machines, vec![machine]),
        Bottleneck::Job(job) => ("job", "the route of job", &context.jobs, vec![job]),
        _ => (
            "group",
            "the shared load on machines",
            machines,
            bound.group.iter().flat_map(|group| group.machines.clone()).collect(),
        ),
    };
    let length = |time: Time| context.scale.length_in_words(time);
    let sentences = vec![
        format!("No schedule takes less than {}{}.", length(bound.lower_bound), stop_in_words(bound.stop)),
        format!(
            "The bottleneck is {noun} {}. The preemptive bound is {}.",
            listed(indices.iter().map(|&index| names.get(index))),
            length(bound.preemptive_bound)
        ),
    ];
    let times = |measure, value: fn(&MachineBound) -> Time| {
        Data::Times(measure, bound.machines.iter().map(value).collect())
    };
    let flags = |value: fn(&MachineBound) -> bool| Data::Flags(bound.machines.iter().map(value).collect());
    let columns = [
        ("machine", Data::Names(machines.clone(), (0..bound.machines.len() as u32).collect())),
        ("operations", times(Measure::Count, |row| row.operations as Time)),
        ("load", times(Measure::Length, |row| row.load)),
        ("preemptive_bound", times(Measure::Length, |row| row.preemptive_bound)),
        ("lower_bound", times(Measure::Length, |row| row.lower_bound)),
        ("exact", flags(|row| row.is_exact)),
        ("no_idle", flags(|row| row.mode == Mode::NoIdle)),
    ];
    let group = bound.group.as_ref().map(|group| {
        Field::object([
            ("machines", Field::names(machines, group.machines.iter().copied())),
            ("lower_bound", Field::number(group.lower_bound)),
        ])
    });
    let fields = vec![
        ("lower_bound", Field::number(bound.lower_bound)),
        ("preemptive_bound", Field::number(bound.preemptive_bound)),
        ("bottleneck", Field::object([("kind", kind.into()), ("names", Field::names(names, indices))])),
        ("group", group.into()),
        ("seconds", elapsed.into()),
        ("stop", bound.stop.into()),
        ("machines", Field::rows(0..bound.machines.len(), columns.iter().map(|&(name, _)| name))),
    ];
    Content::new(context, Verdict::Produced, sentences, Sheet::new(bound.machines.len(), columns))
        .with_fields(fields)
}
