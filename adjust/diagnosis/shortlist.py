"""Which of the causes' hypotheses are worth a trial, by their tests on the residuals."""

from __future__ import annotations

import numpy as np

from .causes import CAUSES
from .hypothesis import ESTIMATED, EXACT, Hypothesis
from .ranking import ABSURD, LIKELY, POSSIBLE, limit, rarity_cost, size_cost
from .scene import Scene, Test


def shortlist(scene: Scene) -> list[tuple[Hypothesis, Test]]:
    """Those that can only be tried, and then those that passed their test, the best first."""
    proposed = [hypothesis for cause in CAUSES for hypothesis in cause.propose(scene)]
    blind = sorted((one for one in proposed if one.slopes is None), key=_urgency)[: 3 * scene.breadth]
    tested = _passing(scene, [one for one in proposed if one.slopes is not None and not _is_allowed_for(one)])
    return [*((one, untested(scene)) for one in blind), *(_promising(scene, tested) if tested else ())]


def untested(scene: Scene) -> Test:
    return Test(scene.solution.vtpv, np.ones(1), np.zeros((1, 1)), 0)


def _urgency(hypothesis: Hypothesis) -> tuple[bool, float, float]:
    """Of one that no test can rank: the urgent first, then those whose rows are most nearly the outcasts."""
    outcasts = hypothesis.scene.fit.outcasts
    shared = int(outcasts[hypothesis.rows].sum())
    return (
        not hypothesis.is_urgent,
        -shared / max(len(hypothesis.rows) + int(outcasts.sum()) - shared, 1),
        rarity_cost(hypothesis),
    )


def _is_allowed_for(hypothesis: Hypothesis) -> bool:
    """An earlier mistake has its size in most of its rows, so it could only explain the rest under a false name."""
    allowances = hypothesis.scene.fit.network.allowances
    if not allowances or hypothesis.sizing != ESTIMATED or hypothesis.slopes is None:
        return False
    booked, place = hypothesis.scene.as_booked(hypothesis.rows)
    for earlier in allowances:
        if len(earlier.slopes) == len(hypothesis.slopes) and len(booked) < 2 * len(earlier.rows) < 4 * len(booked):
            _, own, theirs = np.intersect1d(booked, earlier.rows, return_indices=True)
            slopes = hypothesis.slopes[:, place[own]]
            apart = np.linalg.norm(slopes - earlier.slopes[:, theirs])
            if 2 * len(own) > len(booked) and apart <= 0.01 * np.linalg.norm(slopes):
                return True
    return False


def _passing(scene: Scene, hypotheses: list[Hypothesis]) -> list[tuple[Hypothesis, Test]]:
    passing = []
    columns = [(one.rows, one.slopes) for one in hypotheses if one.slopes is not None]
    for hypothesis, test in zip(hypotheses, scene.tests(columns)):
        if hypothesis.sizing == EXACT and test.rank:
            test = Test(float((2 * test.size[0] - 1) / test.cofactors[0, 0]), np.ones(1), np.zeros((1, 1)), 0)
        whole = test.rank == hypothesis.dimensions or (hypothesis.sizing == ESTIMATED and test.rank > 0)
        plausible = test.statistic > limit(hypothesis) and hypothesis.oddness(test.size) < ABSURD
        if whole and (plausible or _at_the_heart(scene, hypothesis)):
            passing.append((hypothesis, test))
    return passing


def _promising(scene: Scene, passing: list[tuple[Hypothesis, Test]]) -> list[tuple[Hypothesis, Test]]:
    """Those that might be the best or rival it."""
    vtpv, dof = scene.solution.vtpv, max(scene.solution.dof, 1)
    gain = np.array([test.statistic for _, test in passing])
    # What is left is no surer than the equations are linear. It may be a second mistake, so it counts by its log.
    left = np.maximum(vtpv - gain, vtpv * min((30 * scene.bend) ** 2, 0.3 if dof < 20 else 0.02))
    costs = np.minimum(left, dof) + dof * np.log(np.maximum(left / dof, 1))
    costs += [size_cost(one, test.statistic, test.size) for one, test in passing]
    totals = costs + [rarity_cost(one) for one, _ in passing]
    best = totals.argmin()
    near = np.minimum(totals - totals[best], costs - costs[best]) < POSSIBLE
    if scene.is_gross:  # an outcast costs more than any size, so what explains most is always worth its trial
        near = (near | (gain > 0.9 * gain.max())) & (gain > 0.05 * gain.max())
        near |= np.array([_at_the_heart(scene, one) for one, _ in passing])
    if scene.is_large:  # a trial must promise more than the scatter that it leaves, and than a mere wider imitation
        wider = np.array([one.dimensions > passing[best][0].dimensions for one, _ in passing])
        near &= ~wider | (totals - totals[best] < LIKELY / 2) | scene.is_gross
        near &= gain > np.array([limit(one) for one, _ in passing]) * max(left.min() / dof, 1.0) * (not scene.is_gross)
    return [passing[place] for place in np.argsort(totals, kind="stable") if near[place]][
        : scene.breadth if scene.is_gross else max(scene.breadth // 3, 3)
    ]


def _at_the_heart(scene: Scene, hypothesis: Hypothesis) -> bool:
    """It would move a station that has much of the gross misfit, which no linear test can judge."""
    if not (hypothesis.displaces and (outcasts := scene.fit.outcasts).any()):
        return False
    return bool(outcasts[scene.rows_at(hypothesis.stations[0])].sum() > 0.3 * outcasts.sum())
