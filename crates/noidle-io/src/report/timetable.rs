//! The table of one or more plans of a machine, and what their charts show besides it.

use noidle::Time;

use super::content::Marks;
use super::sheet::{Data, Measure, Sheet};
use crate::model::calendar::{Closed, Closing};
use crate::model::plant::Placed;
use crate::run::brief::Brief;
use crate::run::solution::Solution;

/// The solutions' plans, one after another. The columns up to `critical` are those of the first release.
pub fn sheet(brief: &Brief, solutions: &[&Solution]) -> Sheet {
    let (problem, plant) = (&brief.instance.problem, &brief.instance.plant);
    let rows = solutions.iter().map(|solution| solution.slot_count()).sum();
    fn gather<T>(solutions: &[&Solution], value: impl Fn(Placed) -> T) -> Vec<T> {
        let mut values = Vec::new();
        solutions
            .iter()
            .flat_map(|solution| &solution.timetable)
            .for_each(|(timetable, _)| values.extend(timetable.slots().map(&value)));
        values
    }
    let moments = |time: fn(Placed) -> Time| Data::Times(Measure::Moment, gather(solutions, time));
    let optional = |is_present: bool, measure, value: &dyn Fn(Placed) -> Option<Time>| {
        Data::OptionalTimes(measure, gather(if is_present { solutions } else { &[] }, value))
    };
    // Fetching a job is the costly part of a long plan, so its two times are fetched together.
    let (releases, delivered) = gather(solutions, |slot| {
        let job = problem.job(slot.job);
        (job.release, slot.end + job.delivery)
    })
    .into_iter()
    .unzip();
    let critical = solutions.iter().flat_map(|solution| {
        let path = solution.bottleneck().map(|(_, bottleneck)| bottleneck.path);
        (0..solution.slot_count()).map(move |position| path.is_some_and(|path| path.contains(position)))
    });
    let lateness =
        |slot: Placed| Some(slot.end + problem.job(slot.job).delivery - problem.job(slot.job).due?);
    let mut columns = vec![
        ("job", Data::Names(brief.context.jobs.clone(), gather(solutions, |slot| slot.job as u32))),
        ("release", Data::Times(Measure::Moment, releases)),
        ("start", moments(|slot| slot.start)),
        ("end", moments(|slot| slot.end)),
        ("delivered", Data::Times(Measure::Moment, delivered)),
        ("due", optional(problem.has_due_dates(), Measure::Moment, &|slot| problem.job(slot.job).due)),
        ("lateness", optional(problem.has_due_dates(), Measure::Length, &lateness)),
        (
            "deadline",
            optional(problem.has_deadlines(), Measure::Moment, &|slot| problem.job(slot.job).deadline),
        ),
        ("critical", Data::Flags(critical.collect())),
    ];
    if let Some(families) = &plant.families {
        columns.push((
            "family",
            Data::Names(families.names.clone().into(), gather(solutions, |slot| families.of_job[slot.job])),
        ));
    }
    if brief.is_real {
        let begin = |slot: Placed| (slot.begin < slot.start).then_some(slot.begin);
        columns.extend([
            ("changeover", Data::Times(Measure::Length, gather(solutions, |slot| slot.changeover))),
            ("changeover_start", optional(plant.has_changeovers(), Measure::Moment, &begin)),
            ("after_pause", Data::Flags(gather(solutions, |slot| slot.follows_pause))),
        ]);
    }
    if plant.old_plan.is_some() {
        columns.push(("kept", Data::Flags(gather(solutions, |slot| slot.is_kept))));
    }
    Sheet::new(rows, columns)
}

pub fn marks(brief: &Brief, solutions: &[&Solution]) -> Marks {
    let (problem, plant, scale) = (&brief.instance.problem, &brief.instance.plant, &brief.context.scale);
    let slots = || solutions.iter().flat_map(|solution| solution.slots());
    let mut marks = Marks { now: plant.now, ..Marks::default() };
    if let Some(last) = slots()
        .take_while(|_| !plant.calendar.is_empty())
        .map(|slot| slot.end + problem.job(slot.job).delivery)
        .max()
    {
        let first = slots()
            .map(|slot| slot.begin.min(problem.job(slot.job).release))
            .chain(plant.now)
            .min()
            .unwrap_or(0);
        // A chart reaches half its length further for the due dates.
        let (from, to) = (first - (last - first) / 2, last + (last - first) / 2 + 1);
        marks.closed = Closed(&plant.calendar.closed_between(from, to, scale)).within(from, to).to_vec();
        marks.resumes = slots().map(|slot| plant.rule(slot.job) == Closing::Resume).collect();
    }
    marks
}
