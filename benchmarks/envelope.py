"""How good the local search is, how wide its bound, and what an envelope costs."""

from unittest import mock

import fuzzytp
from benchmarks import instances, peers
from benchmarks.measuring import ms, race, table, timed, verdict
from fuzzytp.analysis.envelope import worst

SMALL_TABLES = 300


def _levels(problem, alphas=(0,)):
    solution = fuzzytp.solve(**problem, methods=["fast"], analyses=["cost_envelope"], alphas=alphas)
    return solution.analyses["cost_envelope"]


def envelope():
    hits = tried = 0
    for seed in range(SMALL_TABLES):
        m, kind = 3 + seed % 5, ("uniform", "Euclidean")[seed % 2]
        problem = instances.triangular(
            m, 14 - m - seed % 3, seed, spread=(0.1, 0.3, 0.6)[seed // 3 % 3], kind=kind
        )
        (exact,) = _levels(problem)
        if exact["worst"] is not None:
            with mock.patch.object(worst, "MOST_QUANTITIES", 0):
                (found,) = _levels(problem)
            hits, tried = hits + (found["worst"] >= exact["worst"] * (1 - 1e-9)), tried + 1
    verdict(
        f"The search found the exact worst case of {hits} of {tried} small tables (99%)", hits >= 0.99 * tried
    )

    row = table("Envelope at α = 0, spreads up to 20%", "Table", "worst ÷ best", "bound ÷ worst", "ms")
    for kind in ("uniform", "Euclidean"):
        for side in (20, 50, 100):
            seconds, (level,) = timed(
                lambda kind=kind, side=side: _levels(instances.triangular(side, side, kind=kind))
            )
            ratios = level["worst"] / level["best"], level["worst_bound"] / level["worst"]
            row(f"{kind} {side}²", *(f"{ratio:.2f}" for ratio in ratios), ms(seconds))

    problem = instances.triangular(100, 100)
    one_solve = race({"HiGHS": lambda: peers.highs(*instances.ranked(problem))})["HiGHS"]
    seconds, _ = timed(lambda: _levels(problem, [step / 10 for step in range(11)]))
    verdict(
        f"Eleven levels at 100² took {seconds:.1f} s, or {seconds / one_solve:.0f} HiGHS solves (≤ 500)",
        seconds <= 500 * one_solve,
    )
