"""An order book for OR-Tools CP-SAT: intervals that may not overlap, and a circuit where successions matter."""

import itertools
import os
import time
from typing import Any

from order_book import START, Answer, Book, Order
from ortools.sat.python import cp_model


class Model:
    def __init__(self, book: Book, pauses: int | None) -> None:
        self.book, self.model, self.horizon = book, cp_model.CpModel(), book.horizon
        edges = [0, *itertools.chain.from_iterable(book.closed), self.horizon + 1]
        self.shifts = list(zip(edges[::2], edges[1::2], strict=True))
        self.begins, self.changeovers, self.ends, self.openings = zip(
            *map(self.job, book.orders), strict=True
        )
        intervals = [
            self.model.new_interval_var(begin, self.number(order.duration), end, "")
            for order, begin, end in zip(book.orders, self.begins, self.ends, strict=True)
        ]
        self.model.add_no_overlap(intervals)
        if book.longest_changeover > 0 or (pauses is not None and (pauses > 0 or book.closed)):
            self.add_circuit(pauses)
        elif pauses == 0:
            first, work = self.number(), sum(order.duration for order in book.orders)
            for begin, end in zip(self.begins, self.ends, strict=True):
                self.model.add(begin >= first)
                self.model.add(end <= first + work)

    def number(self, least: int = 0) -> Any:
        return self.model.new_int_var(least, self.horizon, "")

    def shift_of(self, moment: Any) -> tuple[Any, Any, Any]:
        """Puts the moment in a shift, and gives its opening, its closing, and the closed time before it."""
        chosen = [self.model.new_bool_var("") for _ in self.shifts]
        self.model.add_exactly_one(chosen)
        closed = itertools.accumulate((to - since for since, to in self.book.closed), initial=0)
        opens, closes, before = (
            sum(value * flag for value, flag in zip(values, chosen, strict=True))
            for values in (*zip(*self.shifts, strict=True), list(closed))
        )
        self.model.add(opens <= moment)
        self.model.add(moment < closes)
        return opens, closes, before

    def job(self, order: Order) -> tuple[Any, Any, Any, Any]:
        """When its changeover begins, how long that is, when the job ends, and when its shift opens."""
        begin, start, end = (
            self.number(),
            self.number(order.release),
            self.number(order.release + order.duration),
        )
        changeover = self.model.new_int_var(0, self.book.longest_changeover, "")
        opens, closes, before_begin = self.shift_of(begin)
        before_start = before_end = before_begin
        if self.book.at_closing == "resume":
            before_start, before_end = self.shift_of(start)[2], self.shift_of(end - 1)[2]
        else:
            self.model.add((end if self.book.at_closing == "finish" else start + 1) <= closes)
        self.model.add(start - before_start == begin - before_begin + changeover)
        self.model.add(end - before_end == start - before_start + order.duration)
        return begin, changeover, end, opens

    def add_circuit(self, pauses: int | None) -> None:
        model, orders, arcs, paused = self.model, self.book.orders, [], []
        for job, order in enumerate(orders):
            arcs.append((job + 1, 0, model.new_bool_var("")))
            free, times = self.number(), []
            for before in [-1, *(other for other in range(len(orders)) if other != job)]:
                changeover = self.book.changeover(START if before < 0 else orders[before].family, order)
                if changeover is not None:
                    arcs.append((before + 1, job + 1, follows := model.new_bool_var("")))
                    model.add(
                        free == (self.begins[job] if before < 0 else self.ends[before])
                    ).only_enforce_if(follows)
                    times.append(changeover * follows)
            model.add(self.changeovers[job] == sum(times))
            model.add(free <= self.begins[job])
            if pauses is not None:
                at_once, after_closing, after_pause = (model.new_bool_var("") for _ in range(3))
                model.add_exactly_one([at_once, after_closing, after_pause])
                model.add(free == self.begins[job]).only_enforce_if(at_once)
                model.add(free < self.openings[job]).only_enforce_if(after_closing)
                paused.append(after_pause)
        model.add_circuit(arcs)
        if pauses is not None:
            model.add(sum(paused) <= pauses)

    def minimise(self, goal: str) -> None:
        worst, costs = self.model.new_int_var(-self.horizon, 2 * self.horizon, ""), []
        for order, end in zip(self.book.orders, self.ends, strict=True):
            lateness = end + order.delivery - order.due
            if goal == "lateness":
                self.model.add(lateness <= worst)
            elif goal == "tardiness":
                costs.append(order.weight * (late := self.model.new_int_var(0, 2 * self.horizon, "")))
                self.model.add(lateness <= late)
            else:
                costs.append(order.weight * (is_late := self.model.new_bool_var("")))
                self.model.add(lateness <= 0).only_enforce_if(~is_late)
        self.model.minimize(worst if goal == "lateness" else sum(costs))


def solve(book: Book, goal: str, pauses: int | None, limit: float) -> Answer:
    """Building the model is not timed."""
    model, solver = Model(book, pauses), cp_model.CpSolver()
    model.minimise(goal)
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = os.cpu_count() or 1
    began = time.perf_counter()
    status = solver.solve(model.model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE, cp_model.UNKNOWN):
        raise SystemExit(f"CP-SAT calls a book {solver.status_name(status)}")
    value = None if status == cp_model.UNKNOWN else round(solver.objective_value)
    return Answer(time.perf_counter() - began, value, status == cp_model.OPTIMAL)
