"""The multilinear extension, its estimates, and swap rounding."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

import sympy as sp

from submodbook.proofs import AnyFunction, Claim, Derivation, Exhaustive, eq, subsets
from submodbook.proofs.small_matroids import matroids

__all__ = ["CLAIMS"]


def _shape() -> Exhaustive:
    def cases(n: int) -> Iterator[bool]:
        sets = subsets(n)
        _, *symbols = sp.ring([f"x{e}" for e in range(n)] + [f"f{i}" for i in range(2**n)], sp.ZZ)
        x, f = symbols[:n], dict(zip(sets, symbols[n:], strict=True))
        chance = {r: sp.prod(x[e] if e in r else 1 - x[e] for e in range(n)) for r in sets}
        extension: Any = sum(chance[r] * f[r] for r in sets)
        for e in range(n):
            slope = extension.diff(x[e])
            yield slope == sum(chance[r] * (f[r | {e}] - f[r - {e}]) for r in sets)
            yield slope.diff(x[e]) == 0
        g = AnyFunction(n, normalized=False)
        for i, j in combinations(range(n), 2):
            rest = {r: r - {i, j} for r in sets}
            yield extension.diff(x[i]).diff(x[j]) == sum(
                chance[r] * (f[s | {i, j}] - f[s | {i}] - f[s | {j}] + f[s])
                for r, s in rest.items()
            )
            yield from (bool(g.holds(g.gain(i, s | {j}) <= g.gain(i, s))) for s in {*rest.values()})

    return Exhaustive(
        4,
        (case for n in (2, 3, 4) for case in cases(n)),
        "Identities of polynomials in the point and the $2^n$ values, and the sign of each term.",
    )


def _exchange() -> Exhaustive:
    def symmetric(independent: set[frozenset[int]]) -> bool:
        return all(
            b | {i} in independent or any({a ^ {i, j}, b ^ {i, j}} <= independent for j in b - a)
            for a, b in product(independent, repeat=2)
            for i in a - b
        )

    return Exhaustive(4, map(symmetric, matroids(4)), "Every matroid, and all $A$, $B$ and $i$.")


def _swap() -> Derivation:
    d = Derivation("No exchange loses value on average")
    a, b = d.real("a", gt=0), d.real("b", gt=0)
    m = d.integer("m", ge=1)
    s = d.index("s", ge=0, le=m - 1)
    v, slope, bend = d.function("v"), d.function("p"), d.function("q")
    start, end = d.real("F(x)"), d.real(r"\mathbb{E} f(S)")

    def line(at: sp.Expr) -> sp.Expr:
        return v(s) + slope(s) * at + bend(s) * at**2

    first = d.premise(
        "start", eq(v(0), start), definition="$v(s)$ is $F$ after $s$ exchanges, on average."
    )
    convex = d.premise(
        "convex",
        bend(s) >= 0,
        r"Along $\chi_i - \chi_j$, or $\chi_i$ alone, $F$ is a quadratic $v + pt + qt^2$.",
        claim="vondrak.shape",
    )
    coin = d.premise(
        "coin",
        eq(v(s + 1), a / (a + b) * line(b) + b / (a + b) * line(-a)),
        definition="The sets weigh $a$ and $b$, and each wins in proportion to its weight. The "
        "weights are named once, since the step is the same for all of them.",
    )
    last = d.premise(
        "end",
        eq(end, v(m)),
        r"An exchange exists until all the sets agree, so the last point is a corner $\chi_S$.",
        claim="vondrak.exchange",
    )
    gain = d.identity(v(s + 1), v(s) + a * b * bend(s), coin, why="The linear terms cancel.")
    rises = d.inequality(v(s + 1) >= v(s), {gain: 1, convex: a * b})
    always = d.induction(v(s) >= start, s, base=first, step=rises)
    return d.conclude(d.inequality(end >= start, [d.instantiate(always, {s: m}), last]))


def _noise() -> Derivation:
    d = Derivation("Choosing a base by a noisy gradient")
    r, sigma = d.integer("r", ge=1), d.real(r"\sigma", gt=0)
    error = d.real(r"\mathbb{E} \lVert \omega - \nabla F \rVert", ge=0)
    true, seen = d.real(r"\mathbb{E}\, \nabla F(B)"), d.real(r"\mathbb{E}\, \omega(B)")
    best, best_seen = d.real(r"\nabla F(O)"), d.real(r"\mathbb{E}\, \omega(O)")

    choice = d.premise(
        "choice",
        seen >= best_seen,
        definition=r"$B$ is heaviest under $\omega$; $\omega(B)$ sums over $B$.",
    )
    fair = d.premise("unbiased", eq(best_seen, best), claim="vondrak.shape")
    schwarz = d.premise(
        "size", seen - true <= sp.sqrt(r) * error, cited="Cauchy–Schwarz, with $|B| = r$."
    )
    variance = d.premise(
        "variance",
        error**2 <= sigma**2,
        cited=r"Here $\sigma^2 = \lVert \rho \rVert^2 / (4m)$. "
        r"A quantity in an interval of length $\rho_e$ has variance at most $\rho_e^2/4$, "
        r"a mean of $m$ copies has an $m$-th of that, and $(\mathbb{E} Z)^2 \le \mathbb{E} Z^2$.",
    )
    root = d.inequality(error <= sigma, {variance: 1 / (2 * sigma)})
    loss = true >= best - sp.sqrt(r) * sigma
    return d.conclude(d.inequality(loss, {choice: 1, fair: 1, schwarz: 1, root: sp.sqrt(r)}))


CLAIMS = [
    Claim(
        "vondrak.shape",
        "The derivatives of the multilinear extension",
        r"$\partial_e F(x) = \mathbb{E}[f(R + e) - f(R - e)]$ and $\partial_e^2 F = 0$. "
        r"So $\nabla F \ge 0$ if $f$ is monotone; and $\partial_i \partial_j F \le 0$ if $f$ is "
        "submodular.",
        section="continuous/multilinear",
        check=_shape,
    ),
    Claim(
        "vondrak.sampling",
        "What sampling costs a step",
        r"Let $\omega$ be the mean of $m$ samples of the gradient, $B$ a heaviest base under "
        r"$\omega$, and $\rho_e = f(e \mid \emptyset) - f(e \mid V - e)$. For monotone submodular "
        r"$f$ and any independent $O$, the expected true weight of $B$ is at least that of $O$ "
        r"less $\eta = \frac12 \lVert \rho \rVert \sqrt{r/m}$.",
        section="continuous/ascent",
        check=_noise,
    ),
    Claim(
        "vondrak.exchange",
        "Symmetric exchange",
        r"If $A$ and $B$ are independent and $i \in A \setminus B$, then $B + i$ is independent, "
        r"or some $j \in B \setminus A$ makes both $A - i + j$ and $B - j + i$ independent.",
        section="continuous/rounding",
        check=_exchange,
    ),
    Claim(
        "vondrak.swap_rounding",
        "Swap rounding loses nothing on average",
        "If $f$ is submodular, swap rounding turns a convex combination $x$ of independent sets "
        r"into an independent set $S$ with $\mathbb{E} f(S) \ge F(x)$.",
        section="continuous/rounding",
        check=_swap,
    ),
]
