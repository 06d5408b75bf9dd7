"""Plans one machine, with changeovers, shifts and rush orders, and proves how good the plan is.

>>> import noidle
>>> result = noidle.solve([(0, 4, 1), (6, 2, 9), (1, 1, 12)])  # release, duration, delivery
>>> result.status, result.objective, result.order
('optimal', 17, ['3', '1', '2'])
"""

from ._machine import check, compare, evaluate, preemptive_bound, solve, solve_many
from ._native import __version__
from ._problem import Job, MachineOptions, Problem, ReadOptions, generate, read, read_all
from ._results import Bound, Check, Comparison, FlowResult, Outcome, Progress, Report, Result, Slot
from ._shops import bound, flowshop

__all__ = [
    "Bound",
    "Check",
    "Comparison",
    "FlowResult",
    "Job",
    "MachineOptions",
    "Outcome",
    "Problem",
    "Progress",
    "ReadOptions",
    "Report",
    "Result",
    "Slot",
    "__version__",
    "bound",
    "check",
    "compare",
    "evaluate",
    "flowshop",
    "generate",
    "preemptive_bound",
    "read",
    "read_all",
    "solve",
    "solve_many",
]
