"""The section that names the mistakes, and lists what was mended."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from ..arrays import texts
from ..data.result import BAD, DOUBTFUL, GOOD, Correction, Section, Table, Verdict, worst_grade
from ..diagnosis.edits import corrections_of
from ..diagnosis.rivals import Rival, deciding_observation
from ..diagnosis.search import Mistake
from ..diagnosis.treatment import Treatment, is_checked
from ..diagnosis.trials import Trial
from ..findings import INFO, WARNING, Finding, counted, metres, named_stations
from ..quality.statistics import Statistics
from ..solver.iteration import Solution

_NAMED = 2  # rivals that the verdict spells out
_REJECTED = " It was rejected."
_CUT_SHORT = "The search for mistakes was cut short, so other causes may fit as well. Correct these, and adjust again."


@dataclass(frozen=True)
class Told:
    section: Section
    findings: tuple[Finding, ...]
    corrections: tuple[Correction, ...]
    outstanding: bool  # a mistake that is more than a wrong reading still strains the result


def diagnosis_section(treatment: Treatment, solution: Solution, stats: Statistics) -> Told:
    """`solution` is the final one, after any snooping."""
    mistakes, network = treatment.diagnosis.mistakes, treatment.diagnosis.first.network
    grades, details, findings, outstanding = [GOOD], [], [], False
    worst = np.nan_to_num(np.abs(stats.w)).argmax()
    for mistake, rivals, felt in zip(mistakes, treatment.rivals, treatment.felt):
        grade, fate = _fate(treatment, mistake, rivals, solution)
        if grade == BAD and not felt:
            grade, fate = GOOD, " It moves no station by more than its ellipse."
        hypothesis, words = mistake.best.hypothesis, _words(mistake.best) + fate
        source = network.observations.source.label(hypothesis.rows[0]) if hypothesis.local else None
        if not (grade == GOOD and fate == _REJECTED):  # snooping has its own finding for that
            findings.append(Finding(INFO if grade == GOOD else WARNING, words, tuple(hypothesis.names), source))
        grades.append(grade)
        if felt and (missed := _missed_shots(mistake.best, treatment.mended or grade == BAD)):
            findings.append(missed)
        details += [words, *_doubt(mistake, rivals)] if felt or grade != GOOD else [words]
        # Snooping names a wrong reading itself, unless that is gross enough to bend the figure.
        plain = hypothesis.cause == "reading" and (treatment.diagnosis.first.is_whole or worst in hypothesis.rows)
        outstanding |= grade == BAD and not (
            plain or treatment.mended or solution.survey.rejected[hypothesis.rows].any()
        )
    if mistakes and treatment.diagnosis.first.effort.is_spent:
        findings.append(Finding(WARNING, _CUT_SHORT))
    listed = _in_order(mistakes)
    tables = {"diagnoses": _diagnosis_table(mistakes, listed)}
    if treatment.mended:
        tables["mends"] = _mend_table(mistakes)
    corrections = [
        correction
        for row, (_, trial) in enumerate(listed if is_checked(treatment.diagnosis) else ())
        for correction in corrections_of(network, trial.edits, row)
    ]
    headline, *rest = details or ["No mistake was found."]
    section = Section("Diagnosis", Verdict(worst_grade(*grades), headline, tuple(rest)), tables)
    return Told(section, tuple(findings), tuple(corrections), outstanding)


def _missed_shots(trial: Trial, by_edits: bool) -> Finding | None:
    """Rejecting a mistake's rows does nothing for its sideshots. Its edits, made or still offered, may miss some."""
    network, rows = trial.hypothesis.scene.fit.network, trial.hypothesis.shots
    for edit in trial.edits if by_edits else ():
        rows = np.setdiff1d(rows, edit.rows)
    if not len(stations := np.unique(network.observations.to[rows])):
        return None
    message = (
        f"{_words(trial)} The sideshots to {named_stations(network.stations.id[stations])} may share this mistake, "
        "and are not corrected with it. Observe them again."
    )
    return network.station_finding(WARNING, message, stations)


def _words(trial: Trial) -> str:
    return trial.hypothesis.message(trial.test.size)


def _fate(treatment: Treatment, mistake: Mistake, rivals: list[Rival], solution: Solution) -> tuple[str, str]:
    """The grade that the mistake leaves the result, and what was done about it."""
    hypothesis, options = mistake.best.hypothesis, solution.survey.options
    settled = DOUBTFUL if any(rival.matters for rival in rivals) else GOOD
    if treatment.mended and not options.mend:
        change = hypothesis.change(mistake.best.test.size)
        return BAD, f" As booked, the network has no useful solution, so this one differs: {change}"
    if treatment.mended:
        # Which of two points should keep the name, no observation can say.
        return DOUBTFUL if hypothesis.cause == "shared_name" else settled, " It was mended."
    rejected = solution.survey.rejected[hypothesis.rows]
    if not (hypothesis.local and rejected.any()):
        rival_gone = any(
            solution.survey.rejected[rival.trial.hypothesis.rows].all()
            for rival in rivals
            if len(rival.trial.hypothesis.rows)
        )
        unchecked = " Nothing is left to check a correction, so measure again." * (not is_checked(treatment.diagnosis))
        return (DOUBTFUL if rival_gone else BAD), unchecked
    asked, count = options.snoop or options.robust, int(rejected.sum())
    if hypothesis.cause == "reading" and rejected.all() and asked:
        return settled, _REJECTED
    left_out = f" {counted(count, 'observation')} that it spoils {'was' if count == 1 else 'were'} left out."
    return DOUBTFUL if asked else BAD, left_out


def _doubt(mistake: Mistake, rivals: list[Rival]) -> list[str]:
    """The rivals that are as likely or that would move a station, and how to decide."""
    likely = [trial for trial in mistake.distinct if mistake.is_likely(trial)]
    named = [rival for rival in rivals if rival.matters or any(rival.trial is trial for trial in likely)]
    if not named:
        return []
    named.sort(key=lambda rival: not rival.matters)
    opening = (
        "The data cannot tell it from this:" if mistake.is_likely(named[0].trial) else "Less likely, but possible:"
    )
    words = " Or: ".join(_words(rival.trial) for rival in named[:_NAMED])
    words += f" Or one of {len(named) - _NAMED} more." * (len(named) > _NAMED)
    worst = max(named, key=lambda rival: rival.sigmas)
    if not worst.matters:
        return [f"{opening} {words} The coordinates are the same either way."]
    name = mistake.best.fit.network.stations.id[worst.station]
    moved = metres(float(np.linalg.norm(worst.shift[:, worst.station])))
    return [f"{opening} {words} That would move {name} by {moved}. {deciding_observation(mistake, worst)}"]


def _in_order(mistakes: tuple[Mistake, ...]) -> list[tuple[int, Trial]]:
    """The best of every mistake, then the likely rivals with other causes before more of the same, then the rest."""
    columns = []
    for number, mistake in enumerate(mistakes):
        trials = mistake.distinct
        causes = [trial.hypothesis.cause for trial in trials]
        rank = [
            (not mistake.is_likely(trial), causes[:place].count(causes[place]) > 0)
            for place, trial in enumerate(trials)
        ]
        columns.append([(number, trials[place]) for place in sorted(range(len(trials)), key=rank.__getitem__)])
    listed = [entry for row in zip_longest(*columns) for entry in row if entry]
    return sorted(listed, key=lambda entry: not mistakes[entry[0]].is_likely(entry[1]))


def _diagnosis_table(mistakes: tuple[Mistake, ...], listed: list[tuple[int, Trial]]) -> Table:
    trials = [trial for _, trial in listed]
    hypotheses = [trial.hypothesis for trial in trials]
    unit = np.array([hypothesis.unit[1] for hypothesis in hypotheses])
    size = np.array([trial.hypothesis.reported(trial.test.size) for trial in trials])
    return {
        "mistake": np.array([number + 1 for number, _ in listed], int),
        "cause": texts([hypothesis.cause for hypothesis in hypotheses]),
        "stations": _lists([hypothesis.names for hypothesis in hypotheses]),
        "observations": _lists([one.scene.as_booked(one.rows)[0].tolist() for one in hypotheses]),
        "size": size / unit,
        "sd": np.array([_sd(trial) for trial in trials]) / unit + 0 * size,
        "unit": texts([hypothesis.unit[0] if hypothesis.dimensions else None for hypothesis in hypotheses]),
        "likely": np.array([mistakes[number].is_likely(trial) for number, trial in listed], bool),
        "sigma0_after": np.array(
            [(trial.fit.solution and trial.fit.solution.sigma0) or np.nan for trial in trials], float
        ),
        "message": texts([_words(trial) for trial in trials]),
    }


def _mend_table(mistakes: tuple[Mistake, ...]) -> Table:
    trials = [mistake.best for mistake in mistakes]
    return {
        "mistake": np.arange(len(trials)) + 1,
        "cause": texts([trial.hypothesis.cause for trial in trials]),
        "change": texts([trial.hypothesis.change(trial.test.size) for trial in trials]),
    }


def _sd(trial: Trial) -> float:
    """Along the size's own direction."""
    along = trial.test.size / max(float(np.linalg.norm(trial.test.size)), 1e-300)
    return float(np.sqrt(max(along @ trial.test.cofactors @ along, 0)))


def _lists(cells: Sequence[list[Any]]) -> np.ndarray:
    column = np.empty(len(cells), object)
    for row, cell in enumerate(cells):
        column[row] = cell
    return column
