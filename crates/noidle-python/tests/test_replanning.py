"""Seeded small books: replanning against a brute force that only `check` judges, and remedies that must work."""

import itertools
import random
from dataclasses import replace

import noidle
import pytest
from noidle import Job

pytestmark = pytest.mark.filterwarnings("ignore:.*(no effect|every duration is 0)")


def drawn_job(dice, name):
    release, rule = dice.randint(0, 6), dice.choice([None, None, "finish", "resume", "continue"])
    due = release + dice.randint(1, 8)
    return Job(
        release,
        dice.randint(0, 3),
        dice.randint(0, 2),
        name=name,
        due=due,
        family=dice.choice("xy"),
        at_closing=rule,
    )


def drawn_machine(dice):
    closes = dice.randint(3, 10)
    return {
        "changeovers": {
            (before, after): dice.randint(0, 2) for before in ("start", "x", "y") for after in "xy"
        },
        "closed": [(closes, closes + dice.randint(1, 3))],
        "at_closing": dice.choice(["finish", "resume", "continue"]),
    }


@pytest.mark.parametrize("seed", range(40))
def test_no_valid_plan_beats_the_new_one(seed):
    dice = random.Random(seed)
    jobs, machine = [drawn_job(dice, name) for name in "ABC"], drawn_machine(dice)
    aims = {"pauses": dice.randint(0, 1), "minimise": dice.choice(["lateness", "late-jobs", "tardiness"])}
    old = noidle.solve(jobs, **machine, **aims)
    now = old.schedule[1].start + dice.randint(1, 2)
    problem = noidle.Problem([*jobs, drawn_job(dice, "Rush")], keep=old, now=now, **machine)
    new = noidle.solve(problem, **aims)

    kept = [slot for slot in new.schedule or () if slot.kept]
    assert [replace(slot, kept=False, changeover=0) for slot in kept] == [
        replace(slot, changeover=0) for slot in old.schedule[: len(kept)]
    ]
    past = [slot for slot in noidle.solve(problem, allow_idle=True).schedule if slot.kept]
    rest = sorted({"A", "B", "C", "Rush"} - {slot.job for slot in past})
    values = []
    for starts in itertools.product(range(now, now + 16), repeat=len(rest)):
        for order in itertools.permutations(zip(rest, starts, strict=True)):
            if [start for _, start in order] == sorted(starts):
                plan = [
                    {"job": job, "start": start}
                    for job, start in [*((slot.job, slot.start) for slot in past), *order]
                ]
                values.append(noidle.check(problem, plan, **aims).objective)
    assert new.objective == min((value for value in values if value is not None), default=None)
    assert new.status == "infeasible" or (
        new.status == "optimal" and noidle.check(problem, new, **aims).measures == new.measures
    )


def test_every_remedy_gives_a_plan():
    tried = set()
    for dice in map(random.Random, range(150)):
        jobs, machine = [drawn_job(dice, name) for name in "ABCD"], drawn_machine(dice)
        jobs = [replace(job, release=2 * job.release, deadline=job.due + dice.randint(4, 12)) for job in jobs]
        for remedy in (noidle.solve(jobs, **machine).conflict or {}).get("remedies", ()):
            moved = [
                replace(
                    job,
                    deadline=job.deadline + remedy.get("by", 0) * (remedy.get("job", job.name) == job.name),
                )
                for job in jobs
            ]
            assert noidle.solve(moved, pauses=remedy.get("pauses"), **machine).schedule, remedy
            tried.add(remedy["change"])
    assert tried == {"deadline", "all_deadlines", "pauses"}
