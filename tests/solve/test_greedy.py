"""Greedy through `maximize`: its answers, bounds and guarantees against brute force."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import submodbook as sb
from support.instances import CONSTRAINTS, FUNCTIONS, MONOTONE, optimum, seeds, subsets


@pytest.mark.parametrize("family", FUNCTIONS)
@given(seed=seeds, kind=st.sampled_from(sorted(CONSTRAINTS)), n=st.integers(1, 6))
def test_bound_and_guarantee_hold(family, seed, kind, n):
    rng = np.random.default_rng(seed)
    f, value = FUNCTIONS[family](rng, n)
    constraint, feasible = CONSTRAINTS[kind](rng, n)
    start = (n - 1,) if rng.random() < 0.3 and feasible([n - 1]) else ()
    result = sb.maximize(f, constraint, method="greedy", start=start)
    best = optimum(value, feasible, n, start)
    assert feasible(result.selected) and result.selected[: len(start)] == start
    assert result.value == approx(value(result.selected), abs=1e-9)
    assert result.value == approx(value(()) + sum(result.gains), abs=1e-9)
    assert min([result.upper_bound, *result.bounds]) >= best - 1e-9
    assert result.guarantee is not None or family not in MONOTONE
    if result.guarantee is not None:
        assert result.value >= result.guarantee.ratio * best - 1e-9


def test_nothing_is_claimed_of_an_undeclared_function():
    result = sb.maximize(sb.FromCallable(len, 4), sb.Cardinality(2), method="greedy")
    assert result.value == 2
    assert result.upper_bound is result.certified_ratio is result.guarantee is None


def test_no_ratio_is_promised_for_negative_values():
    f = sb.FromCallable(lambda S: len(S) ** 0.5 - 10, 4, monotone=True, submodular=True)
    result = sb.maximize(f, sb.Cardinality(2), method="greedy")
    assert result.guarantee is None and result.certified_ratio is None


@pytest.mark.parametrize(
    ("fn", "message"),
    [
        (
            lambda S: len(S) ** 2,
            r"declared submodular, but element 1 gains 1 at \[\] and 3 at \[0\]",
        ),
        (lambda S: len(S) * (2 - len(S)), "declared monotone, but element 1 gains -1"),
    ],
)
def test_a_false_declaration_that_is_seen_is_an_error(fn, message):
    with pytest.raises(ValueError, match=message):
        sb.maximize(sb.FromCallable(fn, 3, True, True), sb.Cardinality(2), method="greedy")


def test_oracle_calls_are_counted():
    result = sb.maximize(sb.FromCallable(len, 10), sb.Cardinality(3), method="greedy")
    assert result.oracle_calls == 10 + 9 + 8


def test_ctrl_c_keeps_what_was_chosen():
    def impatient(S):
        if len(S) == 3:
            raise KeyboardInterrupt
        return sum(S)

    result = sb.maximize(sb.FromCallable(impatient, 6), sb.Cardinality(4), method="greedy")
    assert (result.selected, result.value, result.gains) == ((5, 4), 9, (5, 4))
    assert result.stopped_early and result.guarantee is None


def test_no_time_leaves_the_start():
    result = sb.maximize(sb.Modular([3, 2, 1]), method="greedy", start=[2], time_limit=0)
    assert (result.selected, result.value, result.stopped_early) == ((2,), 1, True)


@pytest.mark.parametrize("progress", [True, False, None])
def test_a_short_run_shows_a_bar_only_on_request(progress, capsys):
    sb.maximize(sb.Modular([1]), method="greedy")  # Compiling could make the run a long one.
    capsys.readouterr()
    sb.maximize(sb.Modular([3, 2, 1]), sb.Cardinality(2), method="greedy", progress=progress)
    assert ("greedy" in capsys.readouterr().err) == bool(progress)


def test_bounds_hold_when_one_element_nearly_fills_the_budget():
    rng = np.random.default_rng(0)
    for _ in range(300):
        costs = rng.choice([1, 1, 4, 5, 5, 9, 10], 5)
        weights = costs * rng.uniform(0.8, 1.25, 5)
        result = sb.maximize(sb.Modular(weights), sb.Knapsack(costs, 10), method="greedy")
        best = max(weights[list(S)].sum() for S in subsets(5) if costs[list(S)].sum() <= 10)
        assert min([result.upper_bound, *result.bounds]) >= best - 1e-9


def test_a_knapsack_asks_for_each_first_gain_once():
    asked = []

    def total(elements):
        asked.append(elements)
        return float(sum(e + 1 for e in elements))

    f = sb.FromCallable(total, 30, monotone=True, submodular=True)
    result = sb.maximize(f, sb.Knapsack([1] * 30, 2), method="greedy")
    assert result.selected == (29, 28)
    assert [asked.count(frozenset([e])) for e in range(30)] == [1] * 30
