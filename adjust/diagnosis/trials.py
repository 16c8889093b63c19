"""One round of the search: tests every hypothesis on the residuals, and tries the best by adjusting with it undone."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..data.network import Allowance, Network
from ..quality.significance import fits_too_badly
from .edits import Edit, edited
from .fit import Fit, fit_at, fit_near
from .hypothesis import ESTIMATED, Hypothesis
from .ranking import ABSURD, POSSIBLE, rarity_cost, size_cost
from .restart import restarted
from .scene import Scene, Test
from .shortlist import shortlist, untested

_SLOW = 10  # trials that leave outcasts, in one round


@dataclass(frozen=True)
class Trial:
    hypothesis: Hypothesis
    test: Test  # with the size as tried
    edits: list[Edit]
    fit: Fit  # with the mistake undone

    @property
    def data_cost(self) -> float:
        """All that the data say against it."""
        return self.fit.misfit + size_cost(self.hypothesis, self.test.statistic, self.test.size)

    @property
    def cost(self) -> float:
        return self.data_cost + rarity_cost(self.hypothesis)

    def undone_in(self, network: Network) -> Network:
        return _undone(network, self.hypothesis, self.edits)


def explanations(fit: Fit, may_restart: bool = False) -> tuple[Fit, list[Trial]]:
    """The fit, at better positions if any turned up, and the trials that were seen to help, the best first."""
    if fit.is_whole:
        return fit, _round(fit, np.inf)
    # A trial that starts without a gross misfit is quick, and mostly the right one.
    trials = _round(fit, 0)
    if (
        trials
        and fit.solution
        and not fits_too_badly(fit.solution)
        and fit.outcasts.sum() <= len(trials[0].hypothesis.rows)
    ):
        return fit, trials
    better = fit_near(fit.network, trials[0].fit) if trials else restarted(fit) if may_restart else None
    if better and better.misfit < fit.misfit - POSSIBLE:
        fit, earlier = better, trials
        trials = _round(fit, 0)
        if earlier and not fit.is_whole and not (trials and trials[0].cost < earlier[0].cost + POSSIBLE):
            trials = earlier
    return fit, trials or _round(fit, fit.outcasts.sum() - max(fit.outcasts.sum() // 8, 1))


def _round(fit: Fit, most_gross: float) -> list[Trial]:
    """`most_gross` is how many gross misfits a trial may start with."""
    if fit.effort.is_spent or (scene := Scene.of(fit)) is None:
        return []
    trials: list[Trial] = []
    for hypothesis, test in shortlist(scene):
        if fit.effort.is_spent or sum(not one.fit.is_whole for one in trials) >= _SLOW:
            break
        if any(_outdoes(one, hypothesis, test) for one in trials):
            continue
        if trial := _tried(hypothesis, test, 0 if fit.is_whole and hypothesis.slopes is None else most_gross):
            trials.append(trial)
    best = min(trials, key=lambda trial: trial.cost, default=None)
    for sequel in best.hypothesis.sequels(best.fit) if best else ():
        trials += filter(None, [_tried(sequel, untested(scene), most_gross)])
    return sorted(trials, key=lambda trial: trial.cost)


def _outdoes(trial: Trial, hypothesis: Hypothesis, test: Test) -> bool:
    """Whether a trial that was made leaves another hypothesis no chance worth trying."""
    scene, solution = hypothesis.scene, trial.fit.solution
    if solution is None or not trial.fit.is_whole:
        return False
    if scene.is_gross and trial.hypothesis.cause == "units":
        return hypothesis.cause != "units"
    if scene.is_large and hypothesis.slopes is None:
        return True
    # Where a sound fit is left, another can gain on it little more than its further sizes take up by chance.
    further = size_cost(hypothesis, test.statistic, test.size) - (trial.data_cost - trial.fit.misfit)
    return not fits_too_badly(solution) and further > 3 * POSSIBLE


def _tried(hypothesis: Hypothesis, test: Test, most_gross: float, turns: int = 3) -> Trial | None:
    """With the test's size, and up to `turns` times more where the adjustment finds a better one."""
    before, size, edits = hypothesis.scene.fit, test.size, hypothesis.edits(test.size)
    near, network = before, _undone(before.network, hypothesis, edits)
    if before.is_whole and hypothesis.slopes is not None and hypothesis.scene.is_large:  # spares a factorisation
        foreseen = hypothesis.scene.positions_less(hypothesis.rows, size @ hypothesis.slopes)
        near = replace(before, survey=replace(before.survey, geometry=foreseen))
    # Foreseen positions need no search for gross misfits, unless the network has become another.
    after = (
        fit_at(network, near)
        if near is not before and not hypothesis.structural
        else fit_near(network, near, most_gross)
    )
    if after is None or not _keeps_the_network(before, after) or not after.misfit < before.misfit:
        return None
    if before.outcasts.any() and after.outcasts.sum() >= before.outcasts.sum():
        return None  # a lesser mistake cannot be judged until the gross one is gone
    if hypothesis.sizing == ESTIMATED and after.is_whole and after.solution and turns:
        rest = after.solution.state.extra[-len(size) :]
        if (np.abs(rest) > 0.2 * np.sqrt(np.diagonal(test.cofactors)) + 1e-12).any():
            return _tried(hypothesis, test._replace(size=size + rest), most_gross, turns - 1)
    size = hypothesis.measured(size, after)
    if hypothesis.oddness(size) >= ABSURD or not np.isfinite(size).all():
        return None
    return Trial(hypothesis, test._replace(size=size), edits, after)


def _undone(network: Network, hypothesis: Hypothesis, edits: list[Edit]) -> Network:
    network = edited(network, edits)
    if hypothesis.sizing != ESTIMATED or hypothesis.slopes is None:
        return network
    booked, place = hypothesis.scene.as_booked(hypothesis.rows)
    return replace(network, allowances=(*network.allowances, Allowance(booked, hypothesis.slopes[:, place])))


def _keeps_the_network(before: Fit, after: Fit) -> bool:
    """A change that sets stations aside, frees the datum or has no solution would fit only because less is checked."""
    if after.survey.loose.sum() > before.survey.loose.sum():
        return False
    if before.is_whole and after.solution is None:
        return False
    return before.solution is None or after.solution is None or after.solution.defect <= before.solution.defect
