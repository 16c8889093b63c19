"""Monitoring: which points moved between epochs, with no stable point named in advance."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Bools
from ...data.network import Network
from ...data.result import DOUBTFUL, GOOD, Drawing, Outcome, Section, Verdict, worst_grade
from ...findings import INFO, WARNING, Finding, NetAdjustError, counted, listing, named_stations, sentence
from ...options import Options
from ...options.monitoring_options import MONITORING
from ...progress import Progress, portion, silent
from ...quality.distributions import region_limit
from ...report.station_rows import drawing_of
from .adjusted_epochs import Adjusted
from .campaigns import doubtful_dates, epochs_of, times_of
from .comparisons import failure_of
from .datum_choice import Analysis, analyse
from .epoch_findings import epoch_findings
from .movement_sections import (
    displacement_findings,
    displacement_section,
    drift_findings,
    epoch_section,
    history_section,
    set_findings,
    set_section,
)
from .movement_tables import Limits, displacement_table, velocity_table
from .trends import trends_of


@dataclass(frozen=True)
class Monitoring(Outcome):
    """`network` holds the observations of all epochs. docs/monitoring.md describes the tables."""

    drawing: Drawing  # each station where its first epoch has it


def monitor(
    networks: Network | Sequence[Network],
    options: Options | None = None,
    progress: Progress = silent,
    reference: Sequence[str] = (),
    alert: float | None = None,
    alarm: float | None = None,
    alert_velocity: float | None = None,
    dates: Sequence[str] = (),
) -> Monitoring:
    """The displacements since the first epoch. Give a network for each epoch, or one whose observations name theirs.

    Raises NetAdjustError where the epochs have too few common points, or no stable ones.
    """
    options, limits = replace(options or Options(), mend=True), Limits(alert, alarm, alert_velocity)
    for declared, value in zip(MONITORING, (reference, alert, alarm, alert_velocity, dates)):
        declared.check(value)
    whole, epochs = epochs_of(networks, dates)
    analysis = analyse(epochs, _named(whole, reference), options, portion(progress, 0, 0.95))
    series, movements = analysis.series, analysis.movements

    progress(0.95, "Making the tables")
    factor = math.sqrt(region_limit(options.confidence, 2, series.agreement.dof))
    displacements = displacement_table(movements, series.epochs, factor, limits)
    velocities = None
    if (movements.known.sum(axis=0) >= 2).any():
        trends = trends_of(movements, times_of(epochs), options.confidence, series.agreement.dof)
        velocities = velocity_table(trends, epochs, limits)
    of_sets = [*(failure_of(part) for part in series.parts if not part.sets), *set_findings(series.parts)]
    sections = (
        displacement_section(displacements, limits, _datum_words(whole, analysis), options.confidence),
        history_section(displacements, epochs, velocities),
        set_section(series.parts, of_sets),
        epoch_section(series.epochs, series.agreement),
    )
    findings = [
        *analysis.findings,
        *doubtful_dates(epochs),
        *of_sets,
        *displacement_findings(displacements, limits),
        *drift_findings(displacements, series.agreement.dof),
        *_not_compared(whole, analysis),
        *epoch_findings(series.epochs),
    ]
    findings.sort(key=lambda finding: finding.level == INFO)
    return Monitoring(whole, _verdict(sections, findings), tuple(findings), sections, _drawing(series.epochs))


def _named(network: Network, reference: Sequence[str]) -> Bools:
    names = [reference] if isinstance(reference, str) else list(reference)
    known = set(network.stations.id.tolist())
    names = [part.strip() for name in names for part in ([name] if name in known else name.split(","))]
    if unknown := [name for name in names if name not in known]:
        raise NetAdjustError(f"No station is named {listing(unknown)}. Check the reference points.")
    return np.array([name in names for name in network.stations.id.tolist()], bool)


def _datum_words(network: Network, analysis: Analysis) -> str:
    ids = network.stations.id[analysis.movements.datum.any(axis=0)]
    if not len(ids):
        return "The observed or weighted positions give the datum."
    return f"The datum is the {'control' if analysis.on_control else 'stable points'}: {listing(ids)}."


def _not_compared(network: Network, analysis: Analysis) -> list[Finding]:
    epochs, known = analysis.series.epochs, analysis.movements.known
    reached = np.array([one.solution.structure.model.observed.any(axis=0) for one in epochs])
    findings = [
        Finding(
            WARNING, f"Epoch {one.epoch.name} could not be compared with those before it, so it has no displacements."
        )
        for one, own in zip(epochs[1:], known[1:])
        if not own.any()
    ]
    if len(once := np.flatnonzero(reached.sum(axis=0) == 1)):
        message = f"Only one epoch has {named_stations(network.stations.id[once])}, so nothing there was compared."
        findings.append(network.station_finding(INFO, message, once))
    if len(lost := np.flatnonzero(known.any(axis=0) & ~reached[-1])):
        message = f"{sentence(named_stations(network.stations.id[lost]))} had no position in the last epoch."
        findings.append(network.station_finding(INFO, message, lost))
    return findings


def _verdict(sections: Sequence[Section], findings: Sequence[Finding]) -> Verdict:
    main, history, *rest = (section.verdict for section in sections)
    details = list(main.details)
    details += [history.headline, *history.details] if "velocities" in sections[1].tables else []
    details += [verdict.headline for verdict in rest if verdict.grade != GOOD or verdict is rest[-1]]
    details += rest[-1].details[1:]
    warnings = [finding for finding in findings if finding.level == WARNING]
    if untold := [finding for finding in warnings if finding.message not in details]:
        details.append(f"Read the {counted(len(untold), 'warning') if untold[1:] else 'warning'} among the findings.")
    grade = worst_grade(*(section.verdict.grade for section in sections), DOUBTFUL if warnings else GOOD)
    return Verdict(grade, main.headline, tuple(details))


def _drawing(epochs: Sequence[Adjusted]) -> Drawing:
    drawings = [drawing_of(one.solution) for one in epochs]
    first = (
        np.argmax([one.solution.structure.model.observed[0] for one in epochs], axis=0),
        np.arange(len(drawings[0].plane)),
    )
    parts = zip(*((one.position, one.to_map, one.plane) for one in drawings))
    return Drawing(*(np.array(part)[first] for part in parts))
