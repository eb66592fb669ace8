"""Greedy, with the bound that its marginal gains give along the way."""

from collections.abc import Iterator

import numpy as np

from submodbook.chapters.foundations.greedy import greedy, lazy_greedy
from submodbook.constraints.cardinality import Cardinality
from submodbook.constraints.knapsack import Knapsack
from submodbook.monitor import track
from submodbook.result import Step
from submodbook.solve.guarantees import greedy_guarantee
from submodbook.solve.marginal import MarginalBounds
from submodbook.solve.pivoting import pivoted_steps
from submodbook.solve.problem import Answer, Problem

__all__ = ["objection", "run", "search"]


def objection(problem: Problem) -> None:
    """Greedy takes every problem."""


def run(problem: Problem) -> Answer:
    """Return greedy's answer, with the best guarantee whose hypotheses hold."""
    answer = search(problem)
    return answer._replace(guarantee=greedy_guarantee(problem, answer))


def search(problem: Problem) -> Answer:
    """Run greedy, and report its set and its bounds to the problem.

    Slower methods begin with this, so that they have an answer and a bound if they are stopped.
    """
    f, constraint, start = problem.f, problem.constraint, problem.start
    if (steps := pivoted_steps(problem)) is not None:
        return _follow(problem, steps)[0]
    algorithm = lazy_greedy if f.submodular else greedy
    if not isinstance(constraint, Knapsack):
        return _follow(problem, algorithm(f, constraint, start))[0]
    answer, value = _follow(problem, algorithm(f, constraint, start, constraint.costs))
    # Gain per cost can miss one large element, so compare with the best single one.
    single = next(algorithm(f, constraint, start))
    if single.element is not None and single.value + single.gain > value:
        steps = algorithm(f, constraint, (*start, single.element), constraint.costs)
        return _follow(problem, steps, single)[0]
    return answer


def _follow(
    problem: Problem, steps: Iterator[Step], first: Step | None = None
) -> tuple[Answer, float]:
    selected, gains = list(problem.start), list(problem.start_gains)
    value = problem.start_value
    if first is not None and first.element is not None:
        selected, gains, value = (
            [*selected, first.element],
            [*gains, first.gain],
            value + first.gain,
        )
    marginal = MarginalBounds(problem)
    known = [np.inf] * len(selected)
    constraint = problem.constraint
    total = constraint.rank() - len(selected) + 1 if isinstance(constraint, Cardinality) else None
    try:
        for step in track(steps, "greedy", total):
            if first is None:  # Otherwise the ceilings leave out what `first` blocks.
                marginal.observe(step, selected)
            if step.element is not None:
                selected.append(step.element)
                gains.append(step.gain)
                known.append(problem.upper_bound)
                value = step.value + step.gain
    finally:  # Also when the run is stopped.
        problem.offer(selected[: len(gains)], value, gains)
        first_bound = max((b for b in known if b < np.inf), default=problem.upper_bound)
        problem.path = [(e, min(b, first_bound)) for e, b in zip(selected, known, strict=False)]
    return Answer(selected, None, gains), value
