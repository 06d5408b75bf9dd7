//! Says why there is no plan, when and by how much, and what would give one.

use super::field::Field;
use super::sheet::Measure;
use crate::run::brief::Brief;
use crate::run::obstacle::{Cause, Obstacle, Window};
use crate::text::{counted, listed, shortened};

pub fn sentences(brief: &Brief, obstacle: &Obstacle, pauses: Option<usize>) -> Vec<String> {
    [Some(cause(brief, obstacle, pauses)), shortfall(brief, obstacle), remedies(brief, obstacle)]
        .into_iter()
        .flatten()
        .collect()
}

fn cause(brief: &Brief, obstacle: &Obstacle, pauses: Option<usize>) -> String {
    let (scale, is_one) = (&brief.context.scale, obstacle.jobs.len() == 1);
    let name = |job: &usize| shortened(&brief.instance.job_name(*job), 60);
    let jobs = format!("Job{} {}", if is_one { "" } else { "s" }, listed(obstacle.jobs.iter().map(name)));
    let clash = match obstacle.cause {
        Cause::NoShift { needed, longest } => {
            let (needed, longest) = (scale.length_in_words(needed), scale.length_in_words(longest));
            let changeover =
                if brief.instance.plant.has_changeovers() { ", changeover included" } else { "" };
            return format!(
                "{jobs} fit{} no shift: the longest lasts {longest}, and {} {needed} in one \
                 piece{changeover}. With --at-closing resume, work stops at closing and goes on at \
                 opening; with --at-closing continue, a job runs on unattended.",
                if is_one { "s" } else { "" },
                if is_one { "it needs" } else { "they need up to" },
            );
        }
        Cause::GivenSuccession => {
            return match &obstacle.jobs[..] {
                [before, job] => format!("Job {} may never follow job {}.", name(job), name(before)),
                _ => format!("{jobs} may never be the first."),
            };
        }
        Cause::Successions => {
            format!("{jobs} cannot be put in any order without a changeover that is marked never")
        }
        Cause::Pauses => format!("{jobs} cannot be waited for in the pauses that are allowed"),
        Cause::Deadlines if is_one => format!("{jobs} cannot meet its deadline"),
        Cause::Deadlines if obstacle.idling_resolves == Some(false) && !brief.is_real => {
            format!(
                "{jobs} conflict: even with no other job, they cannot all run in time for their \
                 deadlines"
            )
        }
        Cause::Deadlines => format!("{jobs} cannot all meet their deadlines"),
    };
    match (obstacle.idling_resolves, pauses) {
        (_, None) => format!("{clash}."),
        (Some(true), Some(0)) if obstacle.cause == Cause::Deadlines => format!(
            "{clash}, because a machine that may not pause must wait for later releases. Allowing \
             idle time (--allow-idle) would resolve it."
        ),
        (Some(true), _) => format!("{clash}. Allowing idle time (--allow-idle) would resolve it."),
        (Some(false), _) => format!("{clash}. Allowing idle time would not resolve it."),
        (None, _) => format!("{clash}. Whether allowing idle time would resolve it was not settled."),
    }
}

fn shortfall(brief: &Brief, obstacle: &Obstacle) -> Option<String> {
    let (scale, Window { from, to, work, open }) = (&brief.context.scale, obstacle.window?);
    let (at, length) = (|time| scale.spoken(time), |time| scale.length_in_words(time));
    let short = obstacle.shortfall().map(length);
    Some(match short {
        Some(short) if open < 0 => {
            format!(
                "The work of {} must end by {}, but cannot start before {}: {short} too late.",
                length(work),
                at(to),
                at(from)
            )
        }
        Some(short) if work > open => format!(
            "From {} to {} the machine has {}, and {} of work must fit in that: {short} too much.",
            at(from),
            at(to),
            length(open),
            length(work)
        ),
        _ => format!(
            "From {} to {} the machine has {} for their {} of work, but no order keeps every rule{}.",
            at(from),
            at(to),
            length(open),
            length(work),
            short.map_or(String::new(), |short| format!(": the best found misses a deadline by {short}"))
        ),
    })
}

fn remedies(brief: &Brief, obstacle: &Obstacle) -> Option<String> {
    let scale = &brief.context.scale;
    let one = obstacle.moved_deadline.and_then(|(job, by)| {
        let (name, to) =
            (shortened(&brief.instance.job_name(job), 60), brief.instance.problem.job(job).deadline? + by);
        Some(format!(
            "move the deadline of job {name} by {}, to {}",
            scale.length_in_words(by),
            scale.spoken(to)
        ))
    });
    let is_less = |&by: &i64| obstacle.moved_deadline.is_none_or(|(_, alone)| by < alone);
    let all = obstacle
        .miss
        .filter(is_less)
        .map(|by| format!("move every deadline by {}", scale.length_in_words(by)));
    let pauses = obstacle.pauses.map(|count| format!("allow {} (--pauses {count})", counted(count, "pause")));
    let all: Vec<String> = [one, all, pauses].into_iter().flatten().collect();
    (!all.is_empty()).then(|| format!("The smallest change found that gives a plan: {}.", all.join("; or ")))
}

pub fn field(brief: &Brief, obstacle: &Obstacle, text: &str) -> Field {
    let cause = match obstacle.cause {
        Cause::Deadlines => "deadlines",
        Cause::Successions | Cause::GivenSuccession => "never",
        Cause::Pauses => "pauses",
        Cause::NoShift { .. } => "shifts",
    };
    let window = obstacle.window.map(|Window { from, to, work, open }| {
        let [from, to] = [from, to].map(|time| Field::Time(Measure::Moment, time));
        Field::object([
            ("from", from),
            ("to", to),
            ("work", Field::number(work)),
            ("open", Field::number(open.max(0))),
        ])
    });
    let one = obstacle.moved_deadline.map(|(job, by)| {
        Field::object([
            ("change", "deadline".into()),
            ("job", (&*brief.instance.job_name(job)).into()),
            ("by", Field::number(by)),
        ])
    });
    let all = obstacle
        .miss
        .map(|by| Field::object([("change", "all_deadlines".into()), ("by", Field::number(by))]));
    let pauses = obstacle
        .pauses
        .map(|count| Field::object([("change", "pauses".into()), ("pauses", Field::count(count))]));
    Field::object([
        ("text", text.into()),
        ("jobs", Field::names(&brief.context.jobs, obstacle.jobs.iter().copied())),
        ("idling_resolves", obstacle.idling_resolves.into()),
        ("cause", cause.into()),
        ("window", window.into()),
        ("shortfall", obstacle.shortfall().map(Field::number).into()),
        ("remedies", Field::List([one, all, pauses].into_iter().flatten().collect())),
    ])
}
