# %% tags=["remove-cell"]
"""Brute force, greedy, lazy greedy, and the upper bound that marginal gains give."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

import numpy as np

from submodbook.constraints.base import Constraint
from submodbook.enumeration import feasible_sets
from submodbook.functions.base import SetFunction
from submodbook.inputs import FloatArray, IntArray
from submodbook.kernels.queue import LazyQueue
from submodbook.result import Step

__all__ = ["brute_force", "greedy", "lazy_greedy", "marginal_bound"]


# %% [markdown]
# (sec-foundations-greedy)=
# # Greedy, and $1 - 1/e$
#
# The {ref}`village <sec-foundations-diminishing>` can afford two masts. The obvious plan is to build
# the one that serves most houses, and then the one that adds most.

# %% tags=["active-ipynb", "hide-input"]
# import math
#
# import submodbook as sb
# from submodbook.figures import explore, show
# from submodbook.figures.foundations import Village, draw_ceilings, draw_curves, draw_hubs
# from submodbook.proofs import claim
#
# village = Village()
# f, two = village.f, sb.Cardinality(2)
# first, second = sb.maximize(f, two, method="greedy").selected
# explore(
#     lambda plan: village.draw(*plan),
#     plan={
#         "obvious, first mast": ([], first),
#         "obvious, second mast": ([first], second),
#         "best pair": ([0, 2], None),
#     },
#     initial={"plan": "obvious, second mast"},
#     alt="The village. The obvious plan starts with the middle mast; the best pair avoids it.",
#     caption="The best single mast, B, is not part of the best pair.",
# )

# %% [markdown]
# The obvious plan is not the best one. This section shows that it is never far off, makes it fast,
# and has it say, on each instance, how far off it can be.
#
# ## Brute force
#
# Our problem is to maximize $f(S)$ over the feasible sets $S$. We write $O$ for a best one and
# $\mathrm{OPT} = f(O)$. Trying them all is the standard against which the book tests everything else.


# %%
def brute_force(f: SetFunction, constraint: Constraint) -> tuple[int, ...]:
    """Return a best feasible set: on a tie, the first in dictionary order."""
    sets = list(islice(feasible_sets(constraint.on(f.n, f.labels)), 2**18 + 1))
    if len(sets) > 2**18:
        raise ValueError('constraint allows over 2^18 sets; use maximize(method="exact")')
    return max(sets, key=f)


# %% tags=["active-ipynb"]
# best = brute_force(f, two)
# print("best pair:", best, "serves", f(best))
# print(f"ways to choose 20 of 3,000: {math.comb(3000, 20):.0e}")

# %% tags=["active-ipynb", "remove-cell"]
# assert first == 1 and best == (0, 2) and f([first, second]) < f(best)

# %% [markdown]
# ## The greedy algorithm
#
# Greedy adds, again and again, the allowed element of largest gain. It stops when nothing is allowed,
# or when the best gain is negative. In the code, `state` follows the function as the set grows and
# `room` follows the constraint. Each round is yielded as a `Step`, so that we can watch. With
# `costs`, the elements are ranked by gain per unit of cost; we return to that at the end.


# %% tags=["hide-input"]
def _merit(gains: FloatArray, elements: IntArray, costs: FloatArray | None) -> FloatArray:
    """Return the gains, or the gains per unit of cost; a free element that gains is infinite."""
    if costs is None:
        return gains
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(gains == 0, 0.0, gains / costs[elements])


def _worthwhile(f: SetFunction, gain: float, costs: FloatArray | None) -> bool:
    """Spend no budget on a gain of zero. A monotone function loses only by rounding error."""
    return gain > 0 if costs is not None else gain >= 0 or f.monotone


# %%
def greedy(
    f: SetFunction,
    constraint: Constraint,
    start: Iterable[int] = (),
    costs: FloatArray | None = None,
) -> Iterator[Step]:
    """Yield the rounds of greedy, for any set function. Ties go to the lowest index.

    It asks for up to n gains a round. The last step has no element, and holds the final value.
    """
    state = f.state(start)
    room = constraint.on(f.n, f.labels).room(state.selected)
    candidates = np.setdiff1d(np.arange(f.n), state.selected)
    while len(candidates := candidates[room.allows(candidates)]):
        gains = state.gains(candidates)
        best = np.argmax(_merit(gains, candidates, costs))
        if not _worthwhile(f, gains[best], costs):
            break
        element = int(candidates[best])
        yield Step(element, float(gains[best]), state.value)
        state.add(element)
        room.add(element)
        candidates = np.delete(candidates, best)
    yield Step(None, 0.0, state.value)


# %% tags=["active-ipynb"]
# for step in greedy(f, two):
#     print(f"value {step.value:2.0f}; next element {step.element}, which gains {step.gain:.0f}")

# %% [markdown]
# ## Why it works
#
# Everything follows from one inequality. It says that the gains at *any* set $S$ give a ceiling on the
# value of *every* set, just as a tangent lies above a concave curve.
#
# ```{prf:lemma} The marginal bound
# :label: lem-foundations-marginal
#
# If $f$ is submodular, then for all sets $S$ and $O$,
#
# $$
# \begin{aligned}
# f(O) \le f(S) &+ \sum_{e \in O \setminus S} f(e \mid S) \\
# &- \sum_{e \in S \setminus O} f(e \mid V - e).
# \end{aligned}
# $$ (eq-foundations-marginal)
#
# If $f$ is also monotone, the last sum is non-negative and can be dropped.
# ```
#
# ```{prf:proof}
# Reach $S \cup O$ in two ways. Starting from $S$, add the elements of $O \setminus S$ one at a time.
# Each joins a set that contains $S$, so it gains at most $f(e \mid S)$. Starting from $O$, add those of
# $S \setminus O$. Each joins a subset of $V - e$, so it gains at least $f(e \mid V - e)$. The first
# route bounds $f(S \cup O)$ from above, and the second from below.
# ```

# %% tags=["active-ipynb"]
# claim("foundations.marginal_bound")

# %% [markdown]
# ```{prf:theorem} Greedy under a cardinality constraint
# :label: thm-foundations-greedy
#
# Let $f$ be monotone and submodular with $f(\emptyset) \ge 0$, and allow at most $k \ge 1$ elements.
# Then greedy's set $S_k$ has
#
# $$
# f(S_k) \ge \Bigl(1 - \bigl(1 - \tfrac1k\bigr)^k\Bigr)\, \mathrm{OPT} \ge \bigl(1 - \tfrac1e\bigr)\, \mathrm{OPT}.
# $$
# ```
#
# ```{prf:proof}
# Let $S_t$ be the set after $t$ rounds, and $\Delta_t = \mathrm{OPT} - f(S_t)$ the gap that is left.
# By {prf:ref}`lem-foundations-marginal`, the at most $k$ elements of $O \setminus S_t$ have gains at
# $S_t$ that sum to at least $\Delta_t$. Greedy could take any of them, so what it does take gains at
# least $\Delta_t / k$. Each round thus closes a $k$-th of the gap:
#
# $$
# \Delta_{t+1} \le \bigl(1 - \tfrac1k\bigr) \Delta_t .
# $$
#
# Since $\Delta_0 \le \mathrm{OPT}$, we get $\Delta_k \le (1 - 1/k)^k\, \mathrm{OPT}$. Finally
# $1 - x \le e^{-x}$, at $x = 1/k$, gives $(1 - 1/k)^k \le 1/e$.
# ```
#
# The result is due to Nemhauser, Wolsey and Fisher, as cited by {cite:t}`vondrak2010`. Unfold the box
# to see the same argument as sympy checks it. The premises are what the checker takes on trust from the lemma
# and from greedy's rule; every step after them is verified for all $k$.

# %% tags=["active-ipynb"]
# claim("foundations.greedy")

# %% [markdown]
# Notice the words *greedy could take any of them*. Under a matroid, the elements of $O$ may be
# blocked by earlier choices. Chapter 1 is about what is lost there.
#
# ## Lazy greedy
#
# Gains only fall. So a gain that we computed in an earlier round is still a **ceiling** on today's
# gain, and an element whose ceiling is below the best fresh gain need not be asked again. Keep the
# elements in a queue by ceiling, and refresh the top until it is fresh: then it beats everything
# beneath it. The answer is exactly greedy's.
#
# We refresh in batches that double in size. A batch costs one call of a compiled kernel, whereas
# single elements would spend most of their time in Python. A log-determinant's gains are so cheap
# that even batches do. There greedy is a Cholesky factorization that always pivots on the largest
# diagonal entry left, and on a large matrix `maximize` runs it in that form.


# %%
def lazy_greedy(
    f: SetFunction,
    constraint: Constraint,
    start: Iterable[int] = (),
    costs: FloatArray | None = None,
) -> Iterator[Step]:
    """Yield the rounds of `greedy`, with ceilings and fewer queries. `f` must be submodular."""
    if not f.submodular:
        raise ValueError("f must be known to be submodular for lazy evaluation; use greedy")
    state = f.state(start)
    room = constraint.on(f.n, f.labels).room(state.selected)
    candidates = np.delete(np.arange(f.n), state.selected)
    candidates = candidates[room.allows(candidates)]
    ceilings = np.zeros(f.n)
    ceilings[candidates] = state.gains(candidates)
    queue = LazyQueue(candidates, _merit(ceilings[candidates], candidates, costs))
    size = 1
    while not room.full:
        while queue.top_is_stale:
            batch = queue.pop_stale(size)
            batch = batch[room.allows(batch)]  # What is blocked now is blocked for ever.
            ceilings[batch] = gains = state.gains(batch)
            queue.push(batch, _merit(gains, batch, costs))
            size *= 2
        if not queue or not _worthwhile(f, ceilings[element := queue.take()], costs):
            break
        yield Step(element, float(ceilings[element]), state.value, ceilings)
        state.add(element)
        room.add(element)
        ceilings[element], size = 0.0, max(1, size // 4)
    yield Step(None, 0.0, state.value, ceilings)


# %% [markdown]
# Now a real problem. A courier wants depots at some of the airports of the contiguous United States.
# A depot serves every airport within 300 km, and we count the airports served.

# %% tags=["active-ipynb"]
# from sklearn.metrics.pairwise import haversine_distances
#
# from submodbook.datasets import airports
# from submodbook.monitor import Monitor
#
# table = airports().query("24 < latitude < 50 and -126 < longitude < -66")
# kilometres = 6371 * haversine_distances(np.radians(table[["latitude", "longitude"]]))
# reach = sb.Coverage(kilometres <= 300)
#
# runs = {}
# for algorithm in (greedy, lazy_greedy):
#     with Monitor() as monitor:
#         runs[algorithm] = [step.element for step in algorithm(reach, sb.Cardinality(30))]
#     print(f"{algorithm.__name__:12}{monitor.calls:7,} gains, for 30 depots of {reach.n:,}")
# assert runs[greedy] == runs[lazy_greedy]

# %% [markdown]
# The saving is larger still when the elements overlap less. The next figure shows single rounds on a
# sample of the airports: only the few elements whose old ceiling is above the red line *have* to be
# asked again.

# %% tags=["active-ipynb", "hide-input"]
# sample = sb.Coverage(kilometres[::40] <= 300)
# rounds = [(s.element, s.ceilings.copy()) for s in lazy_greedy(sample, sb.Cardinality(9))]
#
#
# def draw_round(t):
#     (taken, before), (chosen, after) = rounds[t - 2], rounds[t - 1]
#     before = np.where(np.arange(sample.n) == taken, 0, before)
#     return draw_ceilings(before, after, chosen, top=1.35 * rounds[0][1].max())
#
#
# explore(
#     draw_round,
#     t=range(2, 10),
#     initial={"t": 4},
#     labels={"t": "round"},
#     alt="Bars of falling height. A few of the tallest are refreshed; most are left alone.",
#     caption="One round of lazy greedy. A refreshed gain that has not changed stays grey.",
# )

# %% [markdown]
# ## A certificate for your own instance
#
# The ratio $1 - 1/e$ is about the worst instance there is. Yours is probably kinder, and
# {eq}`eq-foundations-marginal` can prove it. We do not know $O$, but we know that it is feasible, so
# we maximize the right-hand side over *all* feasible sets. That is a linear problem, which
# {prf:ref}`sorting solves <thm-foundations-heaviest>`. Stale ceilings serve as well as fresh gains, so
# the bound needs no further query.


# %%
def marginal_bound(
    constraint: Constraint,
    selected: Sequence[int],
    value: float,
    ceilings: FloatArray,
    floors: FloatArray,
) -> float:
    """Bound a submodular f on all feasible sets, from one set S = `selected` and its `value`.

    Outside S, `ceilings` must be at least f(e | S). Inside, `floors` must be at most
    f(e | V − e); zeros will do if f is monotone.
    """
    inside = list(selected)
    weights = ceilings.copy()
    weights[inside] = floors[inside]
    return value - float(floors[inside].sum()) + constraint.linear_bound(weights)


# %% [markdown]
# `maximize` runs lazy greedy, takes this bound along the way, and keeps the least. The **guarantee**
# is what was promised before the run; the **certified ratio** is what the run has proved. The
# guarantee names its claim, here chapter 1's refinement of $1 - 1/e$.

# %% tags=["active-ipynb"]
# sb.maximize(reach, sb.Cardinality(10), method="greedy")

# %% tags=["active-ipynb", "hide-input"]
# budgets = [1, 2, 3, 5, 10, 15, 20, 30, 40, 50]
# results = {k: sb.maximize(reach, sb.Cardinality(k), method="greedy") for k in budgets}
# places = table[["longitude", "latitude"]].to_numpy()
#
#
# def draw_depots(k):
#     result = results[k]
#     served = reach.incidence[list(result.selected)].sum(axis=0)
#     title = f"{result.value:,.0f} served; no choice serves over {result.upper_bound:,.0f}"
#     return draw_hubs(places, result.selected, served, title)
#
#
# explore(
#     draw_depots,
#     k=budgets,
#     initial={"k": 10},
#     labels={"k": "depots k"},
#     alt="A map of the United States with the chosen depots and the airports that they serve.",
#     caption="Greedy begins where airports are dense, and never moves a depot that it has placed.",
# )

# %% [markdown]
# How much of the gap is greedy's fault, and how much the bound's? On the sample of candidate depots,
# a mixed-integer solver can find the true optimum.

# %% tags=["active-ipynb", "hide-input"]
# sizes = [2, 5, 10, 15, 20, 25, 30, 40]
# found = [sb.maximize(sample, sb.Cardinality(k), method="greedy") for k in sizes]
# optima = [sb.maximize(sample, sb.Cardinality(k), method="exact").value for k in sizes]
# curves = {
#     "true ratio": [r.value / optimum for r, optimum in zip(found, optima, strict=True)],
#     "certified ratio": [r.certified_ratio for r in found],
#     "worst case, $1 - (1 - 1/k)^k$": [1 - (1 - 1 / k) ** k for k in sizes],
# }
# true, certified, worst = np.array(list(curves.values()))
# assert np.all(true >= certified) and np.all(certified >= worst) and true.min() > 0.97
# show(
#     draw_curves(sizes, curves, "depots k", "greedy's value over the optimum"),
#     alt="Three curves: the true ratio near 1, the certified ratio lower, the worst case lowest.",
#     caption="Greedy is within 3% of the optimum throughout; most of the gap is slack in the bound.",
# )

# %% [markdown]
# ## Budgets
#
# Under a `Knapsack`, element $e$ costs $c_e$, and the costs may sum to at most $B$. Ranking by gain
# per cost is natural, and can be arbitrarily bad: one cheap crumb may leave no room for the only
# element that matters. The cure is to compare with the best single element, which `maximize` does.
#
# ```{prf:theorem} Greedy under a budget
# :label: thm-foundations-knapsack
#
# Let $f$ be monotone and submodular with $f(\emptyset) \ge 0$. The better of greedy by gain per cost
# and the best affordable single element is worth at least $\frac12 (1 - 1/e)\, \mathrm{OPT}$.
# ```
#
# ```{prf:proof}
# Let $S$ be greedy's set so far, and $\Delta = \mathrm{OPT} - f(S)$ its gap.
# The elements of $O \setminus S$ cost at most $B$, and their gains sum to at least $\Delta$.
# So one of them gains at least $\Delta / B$ per unit of cost. As long as the best of them by gain per
# cost still fits, greedy's choice $e$ is as good, and shrinks the gap by the factor
# $1 - c_e / B \le e^{-c_e / B}$. If greedy ends that way, no element of $O$ gains anything, and it is
# optimal. Otherwise, at some set $S$, the best one $o$ does not fit. Add it all the same: the costs
# now exceed $B$, so the factors multiply to at most $1/e$, and
# $f(S + o) \ge (1 - 1/e)\, \mathrm{OPT}$. By subadditivity, $S$ or $\{o\}$ has half of that.
# ```

# %% tags=["active-ipynb"]
# claim("foundations.knapsack")

# %% [markdown]
# Chapter 5 removes the factor $\frac12$.
#
# ## Exercises
#
# ```{exercise} The theorem is tight
# :label: ex-foundations-tight
#
# For each $k$, build a coverage function on which greedy gets exactly
# $1 - (1 - 1/k)^k$ of the optimum.
# ```
#
# ```{solution-start} ex-foundations-tight
# :class: dropdown
# ```
#
# Take $k$ items of weight 1. Let $k$ *specialists* each cover one item surely, and $k$ *generalists*
# each cover every item with probability $1/k$. In every round both kinds gain the same, a $k$-th of
# the gap, so greedy may take generalists throughout.

# %% tags=["active-ipynb"]
# for k in (2, 4, 8):
#     tight = sb.Coverage(np.vstack([np.full((k, k), 1 / k), np.eye(k)]))
#     *_, last = greedy(tight, sb.Cardinality(k))
#     assert math.isclose(last.value / tight(range(k, 2 * k)), 1 - (1 - 1 / k) ** k)

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Buying more
# :label: ex-foundations-more
#
# How many rounds does greedy need to be sure of 99% of the best value of $k$ elements?
# ```
#
# ```{solution-start} ex-foundations-more
# :class: dropdown
# ```
#
# The proof does not stop at round $k$. After $t$ rounds the gap is at most
# $e^{-t/k}\, \mathrm{OPT}$, so $k \ln 100$ rounds, rounded up, are enough.

# %% tags=["active-ipynb"]
# *_, last = greedy(sample, sb.Cardinality(math.ceil(2 * math.log(100))))
# assert last.value >= 0.99 * sample(brute_force(sample, sb.Cardinality(2)))

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} Laziness needs submodularity
# :label: ex-foundations-lazy
#
# Give a monotone function on three elements on which lazy greedy, told falsely that it is
# submodular, does far worse than greedy.
# ```
#
# ```{solution-start} ex-foundations-lazy
# :class: dropdown
# ```
#
# Let element 2 be worthless alone, and precious beside element 0. Its ceiling is zero, so lazy greedy
# never looks at it again. This is why `FromCallable` assumes nothing that you have not declared.

# %% tags=["active-ipynb"]
# def pair(S):
#     return 2 * (0 in S) + (1 in S) + 100 * (0 in S and 2 in S)
#
#
# liar = sb.FromCallable(pair, 3, monotone=True, submodular=True)
# assert list(lazy_greedy(liar, two))[-1].value == 3
# assert list(greedy(sb.FromCallable(pair, 3), two))[-1].value == 102

# %% [markdown]
# ```{solution-end}
# ```
#
# ```{exercise} The crumb
# :label: ex-foundations-crumb
#
# Find two elements and a budget on which greedy by gain per cost earns 2% of the optimum.
# ```
#
# ```{solution-start} ex-foundations-crumb
# :class: dropdown
# ```
#
# The crumb is worth 2 and costs 1. The loaf is worth 100 and costs the whole budget of 100.

# %% tags=["active-ipynb"]
# food, budget = sb.Modular([2, 100]), sb.Knapsack([1, 100], 100)
# assert list(greedy(food, budget, costs=budget.costs))[-1].value == 2
# assert sb.maximize(food, budget, method="greedy").value == 100

# %% [markdown]
# ```{solution-end}
# ```
