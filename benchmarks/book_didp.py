"""An order book for didppy: a dynamic program over the jobs left, the last family and the time.

It starts each job as soon as it can, so it is for machines that may idle freely and never close.
"""

import os
import time

import didppy
from order_book import Answer, Book


def solve(book: Book, goal: str, limit: float) -> Answer:
    """Building the model is not timed."""
    model, families = didppy.Model(), book.families
    jobs = model.add_object_type(number=len(book.orders))
    left = model.add_set_var(object_type=jobs, target=list(range(len(book.orders))))
    last = model.add_element_var(object_type=model.add_object_type(number=len(families)), target=0)
    free = model.add_int_resource_var(target=0, less_is_better=True)
    # A lateness is raised by this, so that no cost is negative.
    offset = max(order.due for order in book.orders) if goal == "lateness" else 0
    bound, rest = didppy.IntExpr(0), didppy.IntExpr.state_cost()
    for job, order in enumerate(book.orders):
        times = [book.changeover(before, order) for before in families]
        changeover = model.add_int_table([-1 if time is None else time for time in times])[last]
        end, soonest = (
            didppy.max(ready, order.release) + order.duration for ready in (free + changeover, free)
        )
        cost, least = (
            {
                "lateness": lateness + offset,
                "tardiness": order.weight * didppy.max(lateness, 0),
                "late-jobs": (lateness > 0).if_then_else(order.weight, 0),
            }[goal]
            for lateness in (end + order.delivery - order.due, soonest + order.delivery - order.due)
        )
        least = left.contains(job).if_then_else(least, 0)
        bound = didppy.max(bound, least) if goal == "lateness" else bound + least
        transition = didppy.Transition(
            name=str(job),
            cost=didppy.max(cost, rest) if goal == "lateness" else cost + rest,
            preconditions=[left.contains(job), changeover >= 0],
            effects=[(left, left.remove(job)), (last, families.index(order.family)), (free, end)],
        )
        model.add_transition(transition)
    model.add_base_case([left.is_empty()])
    model.add_dual_bound(bound)
    operator = didppy.FOperator.Max if goal == "lateness" else didppy.FOperator.Plus
    began = time.perf_counter()
    found = didppy.CABS(
        model, f_operator=operator, time_limit=limit, quiet=True, threads=os.cpu_count() or 1
    ).search()
    return Answer(
        time.perf_counter() - began, None if found.cost is None else found.cost - offset, found.is_optimal
    )
