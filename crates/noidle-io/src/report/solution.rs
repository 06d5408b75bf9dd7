//! `solve` and `evaluate`: one plan of one machine, or the reason that there is none.

use std::ops::Range;

use noidle::{Algorithm, PathKind, Status};

use super::changes::Changes;
use super::content::{Chart, Content, Verdict};
use super::field::Field;
use super::reason::critical_path_field;
use super::{measures, obstacle, timetable, verdict};
use crate::run::brief::Brief;
use crate::run::check::Violation;
use crate::run::solution::Solution;

/// The paper's words are for those who ask for its algorithm.
pub fn is_for_students(brief: &Brief) -> bool {
    brief.request.algorithm == Algorithm::Block
}

pub fn solved(brief: &Brief, solution: Solution) -> Content {
    let (sheet, explanation) = (timetable::sheet(brief, &[&solution]), explanation(brief, &solution));
    let (rows, fields) = (0..sheet.rows, fields(brief, &solution, 0..sheet.rows, &explanation));
    let changes = changes(brief, &solution).map(|changes| changes.sentence(brief));
    let sentences = verdict::sentences(brief, &solution)
        .into_iter()
        .chain(changes)
        .chain(explanation)
        .chain(verdict::node_count(&solution));
    Content {
        charts: chart(brief, &solution, String::new(), rows).into_iter().collect(),
        marks: timetable::marks(brief, &[&solution]),
        is_for_planners: !is_for_students(brief),
        history_scale: Some(brief.scale_of(brief.goals[0])),
        ..Content::new(&brief.context, outcome(&solution), sentences.collect(), sheet).with_fields(fields)
    }
    .with_search(solution.history, solution.tree)
}

pub fn evaluated(brief: &Brief, solution: Solution, violations: &[Violation]) -> Content {
    let path = solution
        .bottleneck()
        .map(|(schedule, _)| schedule.critical_path())
        .filter(|_| is_for_students(brief));
    let mut content = solved(brief, solution);
    content.sentences.extend(path.map(|path| {
        let shape = match path.kind() {
            PathKind::SingleJob => "a single job",
            PathKind::Block => "a block",
            PathKind::IBlock => "an i-block",
        };
        format!("The critical path is {shape}: a = {}, b = {}.", path.entry + 1, path.exit + 1)
    }));
    content.sentences.extend(violations.iter().take(20).map(Violation::sentence));
    content
        .fields
        .push(("violations".into(), Field::List(violations.iter().map(Violation::field).collect())));
    content
}

pub fn outcome(solution: &Solution) -> Verdict {
    match solution.status {
        Status::Optimal | Status::Feasible => Verdict::Produced,
        Status::Infeasible => Verdict::Rejected,
        Status::Unknown => Verdict::Undecided,
    }
}

/// The bottleneck, or the obstacle.
pub fn explanation(brief: &Brief, solution: &Solution) -> Vec<String> {
    let reason =
        solution.bottleneck().map(|(schedule, bottleneck)| bottleneck.sentence(brief.instance, schedule));
    let obstacle =
        solution.obstacle.iter().flat_map(|found| obstacle::sentences(brief, found, solution.pauses));
    reason.into_iter().chain(obstacle).collect()
}

fn changes(brief: &Brief, solution: &Solution) -> Option<Changes> {
    let old = brief.instance.plant.old_plan.as_ref().filter(|_| solution.timetable.is_some())?;
    Some(Changes::new(brief, old, solution))
}

/// `rows` are its rows of the sheet.
pub fn fields(
    brief: &Brief,
    solution: &Solution,
    rows: Range<usize>,
    explanation: &[String],
) -> Vec<(&'static str, Field)> {
    let (instance, totals, explanation) = (brief.instance, solution.totals(), explanation.join(" "));
    let value = |rank: usize| {
        measures::value(brief, brief.goals[rank], totals.and_then(|totals| totals.of(brief.goals[rank])))
    };
    let bound = |rank: usize| measures::value(brief, brief.goals[rank], solution.lower_bound(rank));
    let goal = |rank: usize| {
        Field::object([
            ("goal", brief.goals[rank].name().into()),
            ("value", value(rank)),
            ("lower_bound", bound(rank)),
        ])
    };
    let extras = [
        ("lateness", instance.problem.has_due_dates()),
        ("changeover", brief.is_real),
        ("kept", instance.plant.old_plan.is_some()),
    ];
    let slot_fields = ["job", "start", "end", "delivered"]
        .into_iter()
        .chain(extras.into_iter().filter_map(|(name, is_there)| is_there.then_some(name)));
    let changes = changes(brief, solution)
        .zip(instance.plant.old_plan.as_ref())
        .map(|(changes, old)| changes.field(brief, old));
    let bottleneck = solution.bottleneck();
    vec![
        ("status", solution.status.into()),
        ("objective", value(0)),
        ("lower_bound", bound(0)),
        ("nodes", Field::count(solution.nodes)),
        ("seconds", solution.elapsed.into()),
        ("stop", solution.stop.into()),
        ("default_time_limit", brief.default_time_limit().into()),
        ("allow_idle", solution.pauses.is_none().into()),
        ("pauses", solution.pauses.map(Field::count).into()),
        ("algorithm", solution.algorithm.map(Algorithm::name).into()),
        ("objective_kind", brief.objective_kind().as_str().into()),
        ("goals", Field::List((0..brief.goals.len()).map(goal).collect())),
        ("measures", totals.map(|totals| measures::measures(brief, totals)).into()),
        (
            "critical_path",
            bottleneck.map(|(schedule, _)| critical_path_field(schedule.critical_path())).into(),
        ),
        (
            "reason",
            bottleneck
                .map(|(schedule, bottleneck)| bottleneck.field(instance, schedule, &explanation))
                .into(),
        ),
        (
            "conflict",
            solution.obstacle.as_ref().map(|found| obstacle::field(brief, found, &explanation)).into(),
        ),
        ("changes", changes.into()),
        ("schedule", totals.map(|_| Field::rows(rows, slot_fields)).into()),
    ]
}

pub fn chart(brief: &Brief, solution: &Solution, title: String, rows: Range<usize>) -> Option<Chart> {
    let critical_name = match solution.bottleneck() {
        Some((_, bottleneck)) if is_for_students(brief) => bottleneck.name(),
        _ => "bottleneck",
    };
    solution.timetable.as_ref().map(|_| Chart {
        title,
        critical_name: critical_name.into(),
        lanes: vec![("machine".into(), rows)],
    })
}
