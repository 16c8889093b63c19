"""What the result says of a misfit: the mistakes that were diagnosed, and the blunders that snooping sees."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import islice, takewhile

import numpy as np

from ..arrays import Bools, Floats
from ..data.result import Correction, Section, Table
from ..diagnosis.sigma_doubts import sigma_doubts
from ..diagnosis.treatment import Treatment
from ..findings import INFO, WARNING, Finding, sentence
from ..progress import Progress
from ..quality.acquittal import outside_w
from ..quality.blunders import Blunder, find_blunders, while_linear
from ..quality.significance import beyond_chance
from ..quality.statistics import Statistics
from ..solver.iteration import Solution
from .diagnosis_rows import diagnosis_section
from .rejection_doubts import rejection_doubts
from .sections import blunder_section, tell

_LIKELY = 10  # blunders that are traced when none is to be rejected; each costs a solve


@dataclass(frozen=True)
class Screened:
    """A solution after the reweighting and rejection that the options ask for."""

    solution: Solution
    statistics: Statistics
    given_sigma: Floats
    blunders: tuple[Blunder, ...] = ()  # as they were when rejected; some may have come back
    robust_weight: Floats | None = None
    treatment: Treatment | None = None  # the diagnosis, where one was made


def misfit_sections(
    screened: Screened, observations: Table, suspect: Bools, progress: Progress
) -> tuple[list[Section], list[Finding], list[str], tuple[Correction, ...]]:
    """The sections on mistakes and blunders, their findings, the causes for the verdict, and the corrections."""
    solution, stats, treatment = screened.solution, screened.statistics, screened.treatment
    network, left_out = solution.survey.network, solution.survey.rejected.copy()
    told = diagnosis_section(treatment, solution, stats) if treatment else None
    named = treatment.diagnosis.mistakes if treatment else ()
    doubts = sigma_doubts(solution, stats) if treatment and (treatment.mended or not any(treatment.felt)) else []
    explained = bool(told and told.outstanding)
    rejected, likely = _rejected(screened), [] if explained else _likely(screened, suspect, progress)
    diagnosed = {
        int(row) for one in named if one.best.hypothesis.cause == "reading" for row in one.best.hypothesis.rows
    }
    for mistake in named if treatment and treatment.mended else ():
        left_out[mistake.best.hypothesis.rows] |= ~solution.survey.active[mistake.best.hypothesis.rows]
    findings = [
        *(told.findings if told else ()),
        *doubts,
        *rejection_doubts(solution, stats, left_out),
        *(network.finding(INFO, f"Rejected: {tell(network, one)}", one.rows[0]) for one in rejected),
        *(
            network.finding(WARNING, sentence(tell(network, one, one is not likely[0])), one.rows[0])
            for one in likely
            if one.rows[0] not in diagnosed
        ),
    ]
    sections = [
        blunder_section(solution, stats, observations, rejected, likely, explained),
        *([told.section] if told else []),
    ]
    causes = [told.section.verdict.headline, *told.section.verdict.details] if told and named else []
    return sections, findings, causes + [doubt.message for doubt in doubts], told.corrections if told else ()


def _rejected(screened: Screened) -> list[Blunder]:
    """The blunders that stayed out, with their sizes as the final adjustment has them; the worst first."""
    solution = screened.solution
    w = outside_w(solution, screened.statistics) if screened.blunders else solution.residual
    latest = {int(one.rows[0]): one for one in screened.blunders if solution.survey.rejected[one.rows].all()}
    final = [
        replace(one, size=-solution.residual[one.rows], w=one.w if len(one.rows) > 1 else abs(float(w[row])))
        for row, one in latest.items()
    ]
    return sorted(final, key=lambda one: -one.w)


def _likely(screened: Screened, suspect: Bools, progress: Progress) -> list[Blunder]:
    """The suspects that explain the rest. In a large network some pass the limit by chance, and are not named."""
    solution, stats = screened.solution, screened.statistics
    chance = beyond_chance(solution)
    least = chance if solution.survey.options.alpha * stats.checked.sum() >= 1 else 0.0
    if not suspect.any() or not np.nanmax(np.abs(stats.w)) > least:
        return []
    found = while_linear(find_blunders(solution, stats, progress), solution)
    return [*islice(found, 1), *islice(takewhile(lambda blunder: blunder.w > chance, found), _LIKELY - 1)]
