"""The optimum: by a mixed-integer program where there is one, and else by branch and bound."""

import warnings
from collections import deque
from contextlib import closing

from submodbook.constraints.base import Constraint
from submodbook.functions.base import SetFunction, require_set_function
from submodbook.inputs import as_count
from submodbook.monitor import Monitor, OutOfTime, track
from submodbook.result import Guarantee, Result
from submodbook.solve.branching import branch_and_bound, count_feasible
from submodbook.solve.formulation import has_formulation
from submodbook.solve.improve import Improver
from submodbook.solve.methods.greedy import search
from submodbook.solve.milp import solve_milp
from submodbook.solve.ordering import best_answer
from submodbook.solve.problem import Answer, Options, Problem

__all__ = ["bracket_optimum", "objection", "run"]

_MOST_SETS = 2**22
_MOST_CELLS = (
    20_000_000  # Elements times depth: each level of the search keeps a copy of the state.
)
_OPTIMAL = Guarantee(1.0, "solve.exact")


def objection(problem: Problem) -> str | None:
    """Refuse an enumeration that would not end, unless there is a time limit."""
    if problem.f.submodular or problem.options.time_limit is not None:
        return None
    if count_feasible(problem, _MOST_SETS) <= _MOST_SETS:
        return None
    return (
        f"would have to try over {_MOST_SETS:,} sets, since the function is not known to be "
        "submodular; declare that if it is true, or give a time_limit"
    )


def run(problem: Problem) -> Answer:
    """Return an optimal set: greedy's, if that is one."""
    improver = Improver(problem)
    improver.run()
    if not problem.solved and not (has_formulation(problem) and solve_milp(problem)):
        if problem.f.n * len(problem.best) > _MOST_CELLS:
            message = "the problem is too large for an exact search; this is the best answer so far"
            warnings.warn(message, RuntimeWarning, stacklevel=3)
            raise OutOfTime
        with closing(branch_and_bound(problem, improver.plane)) as steps:
            deque(track(steps, "exact"), maxlen=0)
    problem.bound(problem.best_value)
    return best_answer(problem, improver.greedy)._replace(guarantee=_OPTIMAL)


def bracket_optimum(f: SetFunction, constraint: Constraint | None, nodes: int) -> Result:
    """Run the mixed-integer solver for at most so many nodes of its tree.

    The optimum lies between the result's `value` and `upper_bound`, and they are equal unless it is
    marked `stopped_early`. Unlike a time limit, this gives the same result on every run.

    >>> import submodbook as sb
    >>> result = bracket_optimum(sb.DirectedCut([[0, 2, 1], [0, 0, 4], [8, 0, 0]]), None, nodes=1)
    >>> result.value, result.upper_bound
    (8.0, 8.0)
    """
    problem = Problem(require_set_function(f), constraint, options=Options("exact"))
    if as_count(nodes, "nodes") < 1:
        raise ValueError("nodes must be at least 1")
    if not has_formulation(problem):
        raise ValueError(f"{f!r} under {problem.constraint!r} has no mixed-integer formulation")
    with Monitor() as monitor:
        first = search(problem)
        answer = None
        if problem.solved or solve_milp(problem, int(nodes)):
            problem.bound(problem.best_value)
            answer = best_answer(problem, first)._replace(guarantee=_OPTIMAL)
    return problem.result(answer, monitor.calls)
