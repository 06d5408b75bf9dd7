//! Tests a plan against the jobs and the machine as they were given. It shares no code with the searches.

use noidle::Time;

use super::brief::Brief;
use super::totals::Totals;
use crate::model::calendar::{Closed, Closing};
use crate::model::names::Finder;
use crate::model::plan::{Claim, Entry, Plan};
use crate::model::plant::Placed;
use crate::text::{counted, shortened};

pub struct Violation {
    pub job: Option<String>,
    pub rule: &'static str,
    pub message: String,
}

struct Inspector<'a> {
    brief: &'a Brief<'a>,
    closed: Closed<'a>,
    violations: Vec<Violation>,
}

pub fn violations_of(
    brief: &Brief,
    slots: impl Iterator<Item = Placed>,
    pauses: Option<usize>,
) -> Vec<Violation> {
    let entry = |slot: Placed| {
        let name = brief.instance.job_name(slot.job).into_owned();
        Entry { name, place: String::new(), start: slot.start, end: None, delivered: None }
    };
    let plan = Plan { entries: slots.map(entry).collect(), claim: None };
    if plan.entries.is_empty() { Vec::new() } else { inspect(brief, &plan, pauses).0 }
}

/// The violations, and the plan's totals.
pub fn inspect(brief: &Brief, plan: &Plan, pauses: Option<usize>) -> (Vec<Violation>, Totals) {
    let (instance, scale, plant) = (brief.instance, &brief.context.scale, &brief.instance.plant);
    let last_start = plan.entries.iter().map(|entry| entry.start).max().unwrap_or(0);
    let longest = instance.problem.jobs().map(|job| job.duration).max().unwrap_or(0);
    let closed =
        plant.calendar.closed_for_work(plant.outset().time.min(last_start), last_start, longest, scale);
    let mut inspector = Inspector { brief, closed: Closed(&closed), violations: Vec::new() };
    let mut runs = inspector.matched(plan);
    runs.sort_by_key(|(slot, _)| (slot.start, slot.end));
    let mut ends = vec![None; instance.problem.job_count()];
    runs.iter().for_each(|(slot, _)| ends[slot.job] = Some(slot.end));
    inspector
        .follow_machine(&mut runs, pauses, |inspector, slot, entry| inspector.test_job(slot, entry, &ends));
    let totals = Totals::new(brief, runs.iter().map(|&(slot, _)| slot));
    plan.claim.iter().for_each(|claim| inspector.test_claim(claim, totals));
    (inspector.violations, totals)
}

impl Inspector<'_> {
    fn broken(&mut self, job: usize, rule: &'static str, message: String) {
        self.violations.push(Violation {
            job: Some(self.brief.instance.job_name(job).into_owned()),
            rule,
            message,
        });
    }

    fn at(&self, time: Time) -> String {
        self.brief.context.scale.spoken(time)
    }

    fn name(&self, job: usize) -> String {
        shortened(&self.brief.instance.job_name(job), 60)
    }

    /// The entries of the jobs that are not kept. Those that are must stand where they did, if they are
    /// listed.
    fn matched<'p>(&mut self, plan: &'p Plan) -> Vec<(Placed, &'p Entry)> {
        let (instance, problem, plant) =
            (self.brief.instance, &self.brief.instance.problem, &self.brief.instance.plant);
        let finder = Finder::new(&instance.context.jobs, problem.job_count());
        let (mut runs, mut starts) = (Vec::new(), vec![None; problem.job_count()]);
        for entry in &plan.entries {
            let Some(job) = finder.find(&entry.name) else {
                let message = format!("on {} is not among the jobs", entry.place);
                self.violations.push(Violation { job: Some(entry.name.clone()), rule: "unknown", message });
                continue;
            };
            if starts[job].is_some() {
                self.broken(job, "duplicate", format!("is in the plan again on {}", entry.place));
                continue;
            }
            let (start, duration) = (*starts[job].insert(entry.start), problem.job(job).duration);
            let end = if plant.rule(job) == Closing::Resume {
                self.closed.after(start, duration)
            } else {
                start + duration
            };
            if !self.brief.is_kept(job) {
                runs.push((Placed { job, begin: start, start, end, ..Placed::default() }, entry));
            }
        }
        for slot in plant.kept() {
            if let Some(start) = starts[slot.job].replace(slot.start).filter(|&start| start != slot.start) {
                self.broken(
                    slot.job,
                    "kept",
                    format!(
                        "starts at {}, but is kept from the old plan at {}",
                        self.at(start),
                        self.at(slot.start)
                    ),
                );
            }
        }
        for job in (0..problem.job_count()).filter(|&job| starts[job].is_none()) {
            self.broken(job, "missing", "is not in the plan".into());
        }
        runs
    }

    /// The rules that a job has whatever runs before it.
    fn test_job(&mut self, slot: Placed, entry: &Entry, ends: &[Option<Time>]) {
        let (problem, Placed { job: index, start, end, .. }) = (&self.brief.instance.problem, slot);
        let (job, delivered) = (problem.job(index), end + problem.job(index).delivery);
        if start < job.release {
            self.broken(
                index,
                "release",
                format!("starts at {}, before its release at {}", self.at(start), self.at(job.release)),
            );
        }
        if let Some(stated) = entry.end.filter(|&stated| stated != end) {
            self.broken(
                index,
                "duration",
                format!(
                    "is said to end at {}, but its duration makes that {}",
                    self.at(stated),
                    self.at(end)
                ),
            );
        }
        if let Some(stated) = entry.delivered.filter(|&stated| stated != delivered) {
            let message = format!(
                "is said to be delivered at {}, but its times make that {}",
                self.at(stated),
                self.at(delivered)
            );
            self.broken(index, "delivery", message);
        }
        if let Some(deadline) = job.deadline.filter(|&deadline| delivered > deadline) {
            self.broken(
                index,
                "deadline",
                format!(
                    "is delivered at {}, after its deadline of {}",
                    self.at(delivered),
                    self.at(deadline)
                ),
            );
        }
        for earlier in problem.predecessors(index).filter(|&earlier| ends[earlier] > Some(start)) {
            self.broken(
                index,
                "after",
                format!("starts at {}, but must wait for job {}", self.at(start), self.name(earlier)),
            );
        }
    }

    /// Gives each run its changeover, and tests it against the closed times and the run before.
    fn follow_machine(
        &mut self,
        runs: &mut [(Placed, &Entry)],
        allowed: Option<usize>,
        test_job: impl Fn(&mut Self, Placed, &Entry),
    ) {
        let (plant, outset) = (&self.brief.instance.plant, self.brief.instance.plant.outset());
        let (mut before, mut pauses) = (outset.last_job, 0);
        let mut busiest = outset.last_job.filter(|_| outset.is_running).map(|job| (job, outset.time));
        for (slot, entry) in runs {
            test_job(self, *slot, entry);
            let (job, start, rule) = (slot.job, slot.start, plant.rule(slot.job));
            let changeover = if self.brief.is_real { plant.changeover(before, job) } else { Some(0) };
            if changeover.is_none() {
                let message = before.map_or("may never be the first".into(), |before| {
                    format!("may never follow job {}", self.name(before))
                });
                self.broken(job, "never", message);
            }
            slot.changeover = changeover.unwrap_or(0);
            slot.begin = if rule == Closing::Resume {
                self.closed.before(start, slot.changeover)
            } else {
                start - slot.changeover
            };
            let (from, to) = match rule {
                Closing::Finish => (slot.begin, slot.end),
                Closing::Continue => (slot.begin, start + 1),
                Closing::Resume => (start, start + 1),
            };
            if let Some(&(closes, opens)) = self.closed.within(from, to).first() {
                let message = format!(
                    "needs the machine at {}, but it is closed until {}",
                    self.at(closes.max(from)),
                    self.at(opens)
                );
                self.broken(job, "closed", message);
            }
            let begins = |this: &Self| match slot.changeover {
                0 => format!("starts at {}", this.at(start)),
                _ => format!(
                    "starts at {}, so its changeover begins at {}",
                    this.at(start),
                    this.at(slot.begin)
                ),
            };
            match busiest {
                Some((other, free)) if slot.begin < free => {
                    let message = format!(
                        "{}, while job {} runs until {}",
                        begins(self),
                        self.name(other),
                        self.at(free)
                    );
                    self.broken(job, if start < free { "overlap" } else { "changeover" }, message);
                }
                Some((_, free)) if slot.begin > free && self.closed.within(free, slot.begin).is_empty() => {
                    (slot.follows_pause, pauses) = (true, pauses + 1);
                    if let Some(allowed) = allowed.filter(|&allowed| pauses > allowed) {
                        let limit = if allowed == 0 {
                            String::new()
                        } else {
                            format!(", and it has had its {}", counted(allowed, "pause"))
                        };
                        self.broken(
                            job,
                            "idle",
                            format!(
                                "{}, but the machine has been idle since {}{limit}",
                                begins(self),
                                self.at(free)
                            ),
                        );
                    }
                }
                _ if slot.begin < outset.time && (plant.now.is_some() || slot.changeover > 0) => {
                    let message =
                        format!("{}, but nothing may begin before {}", begins(self), self.at(outset.time));
                    self.broken(job, if plant.now.is_some() { "now" } else { "changeover" }, message);
                }
                _ => {}
            }
            (before, busiest) =
                (Some(job), busiest.filter(|&(_, free)| free > slot.end).or(Some((job, slot.end))));
        }
    }

    /// A claim about another goal than the first of this check cannot be tested, since its weights are not
    /// known.
    fn test_claim(&mut self, claim: &Claim, totals: Totals) {
        let goal = self.brief.goals[0];
        let is_ours = claim.kind.as_ref().is_none_or(|kind| *kind == self.brief.objective_kind());
        let Some(actual) =
            totals.of(goal).filter(|_| is_ours).map(|value| self.brief.scale_of(goal).number(value))
        else {
            return;
        };
        let is_same = if claim.number.contains(['.', 'e', 'E']) {
            claim.number.parse::<f64>() == actual.parse()
        } else {
            claim.number == actual
        };
        if !is_same {
            let message =
                format!("the plan claims an objective of {}, but has {actual}", shortened(&claim.number, 40));
            self.violations.push(Violation { job: None, rule: "objective", message });
        }
    }
}
