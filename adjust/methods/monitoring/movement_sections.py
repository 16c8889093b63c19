"""What monitoring found, in words: its sections, their verdicts, and its findings."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Bools, Ints, texts
from ...data.result import BAD, DOUBTFUL, GOOD, Chart, Section, Table, Verdict
from ...findings import INFO, WARNING, Finding, counted, listing, metres, named_stations, sentence
from ...quality.distributions import region_limit
from .adjusted_epochs import Adjusted
from .agreement import FEW_DOF, TOO_GOOD, Agreement
from .campaigns import Epoch
from .comparisons import Comparison
from .movement_tables import Limits, alternative_table, epoch_table, mend_table, set_table
from .stable_sets import DOUBT

_DRIFT_BY_CHANCE = 0.002  # over the whole job
_TOLD = 5  # mends
_CHARTED = 400  # points, those that moved furthest


def displacement_section(table: Table, limits: Limits, datum: str, confidence: float) -> Section:
    """`datum` tells in a sentence what the displacements are measured against."""
    count, moved = len(set(table["id"])), _furthest(table, table["moved"])
    details = [_beyond(table, word, limit) for word, limit in (("alarm", limits.alarm), ("alert", limits.alert))]
    grade = BAD if any(details) else DOUBTFUL if len(moved) else GOOD
    if len(unsure := _furthest(table, table["alert"] == "uncertain")):
        details.append(f"Beyond a limit, yet within the survey's noise: {_sizes(table, unsure)}.")
        grade = DOUBTFUL if grade == GOOD else grade
    headline = f"None of the {counted(count, 'point')} has moved."
    if len(moved):
        headline = f"{len(moved):,} of {counted(count, 'point')} {'has' if len(moved) == 1 else 'have'} moved: "
        headline += f"{_sizes(table, moved)}."
    details += [datum, _sensitivity(table, confidence)]
    return Section("Displacements", Verdict(grade, headline, tuple(filter(None, details))), {"displacements": table})


def history_section(displacements: Table, epochs: Sequence[Epoch], velocities: Table | None) -> Section:
    """A chart for each point; with three or more epochs, the velocities too."""
    history = _history(displacements, epochs)
    charts = (
        Chart("Displacement of each point", "history", "year" if epochs[0].date else "epoch_number", "movement", "id"),
    )
    if velocities is None:
        return Section(
            "History", Verdict(GOOD, "Velocities need three or more epochs of a point."), {"history": history}, charts
        )
    per, ids, details = velocities["per"][0], velocities["id"], []
    for pattern, words in (
        ("trend", "Moving steadily"),
        ("step", "Moved in one step"),
        ("step or trend", "In a step or steadily, which these epochs cannot tell"),
        ("irregular", "Moving neither steadily nor in one step"),
    ):
        rows = np.flatnonzero(velocities["pattern"] == pattern)
        rows = rows[np.argsort(-velocities["speed"][rows])]
        told = [
            f"{ids[row]} before {velocities['step_epoch'][row]}"
            if pattern == "step"
            else f"{ids[row]} at {metres(velocities['speed'][row])}"
            for row in rows
        ]
        details += [f"{words}{f' (per {per})' * (pattern != 'step')}: {listing(told, 6)}."] * bool(told)
    if fast := ids[velocities["alert"] == "alert"].tolist():
        details.insert(0, f"Beyond the alert limit for velocities: {listing(fast)}.")
    grade = BAD if fast else DOUBTFUL if details else GOOD
    headline, *rest = details or ["No point has a significant velocity."]
    rest += ["The epochs have no dates, so they count as evenly spaced."] * (per == "epoch")
    return Section(
        "Velocities", Verdict(grade, headline, tuple(rest)), {"velocities": velocities, "history": history}, charts
    )


def set_section(parts: Sequence[Comparison], findings: Sequence[Finding]) -> Section:
    """`findings` are those about the sets."""
    tables = {"stable_sets": set_table(parts)}
    if alternatives := alternative_table(parts):
        tables["alternative_displacements"] = alternatives
    warnings = [finding.message for finding in findings if finding.level == WARNING]
    headline, *details = warnings[:6] or ["One set of stable points explains the epochs best."]
    return Section("Stable points", Verdict(DOUBTFUL if warnings else GOOD, headline, tuple(details)), tables)


def epoch_section(epochs: Sequence[Adjusted], agreement: Agreement) -> Section:
    table, sigma0 = epoch_table(epochs, agreement), agreement.sigma0
    each = listing([f"{value:.2f} in {name}" for name, value in zip(table["epoch"], table["sigma0"]) if value >= 0])
    if np.isnan(agreement.ratio).all():
        grade, headline = DOUBTFUL, "The epochs have too little redundancy to compare their precisions."
    elif agreement.agrees.all():
        grade, headline = GOOD, f"The epochs' precisions agree: sigma0 is {each}."
    else:
        grade, headline = DOUBTFUL, f"The epochs' precisions do not agree: sigma0 is {each}."
    if agreement.dof is not None:
        scaling = f"The tests use the sigmas scaled by the common sigma0 of {sigma0:.2f}"
        scaling += "." if agreement.agrees.all() else ", and a rougher epoch's by its own."
    elif sigma0 is not None and sigma0 < TOO_GOOD:
        scaling = "The tests use the sigmas as given, as the observations fit too well to tell their precision."
    else:
        scaling = "The tests use the sigmas as given" + (
            f", as there are fewer than {FEW_DOF} degrees of freedom." if table["dof"].sum() < FEW_DOF else "."
        )
    mends = mend_table(epochs)
    details = [f"Mended in {name}: {change}" for name, change in zip(mends.get("epoch", ()), mends.get("change", ()))]
    tables = {"epochs": table, **({"mends": mends} if mends else {})}
    return Section("Epochs", Verdict(grade, headline, (scaling, *details[:_TOLD])), tables)


def set_findings(parts: Sequence[Comparison]) -> list[Finding]:
    """A matter that comes up in several epochs is told of the last."""
    findings: dict[tuple[object, ...], Finding] = {}
    for part in (part for part in parts if part.sets):
        difference, best = part.difference, part.sets[0]
        ids, where = difference.before.epoch.network.stations.id[difference.stations], difference.words
        stable, told = listing(ids[best.fit.inside]), []
        for place, one in enumerate(part.sets[1:], start=2):
            others = listing(ids[one.fit.inside])
            if one.alike:
                words = (
                    f"Two sets of points kept their shape{where} {part.between}: {stable}, which were taken as stable, "
                    f"and {others}. The survey alone cannot tell which has moved; the table of alternative "
                    f"displacements shows set {place}. Name reference points to choose."
                )
            else:
                words = f"{sentence(named_stations(ids[one.fit.inside]))} moved as one block{where} {part.between}."
            told.append((others, WARNING if one.alike else INFO, words, one.fit.inside))
        if not difference.checks_itself(best.fit.inside):
            words = (
                f"The datum{where} rests on {stable} alone, which is too little to check itself: a movement there "
                "could pass for one of all the others. Tie the network to more stable points."
            )
            told.append(("few", WARNING, words, best.fit.inside))
        elif best.chance > DOUBT:
            words = (
                f"Only {stable} kept their shape{where} {part.between}, which so few may do by chance. Confirm from "
                "the site that they are stable, and name them as reference points."
            )
            told.append(("chance", WARNING, words, best.fit.inside))
        if part.apart:
            words = (
                f"Too few points were stable{where} in all epochs, so each epoch has a datum of its own, and the "
                "velocities may be off. Name reference points, or compare fewer epochs."
            )
            told.append(("apart", WARNING, words, best.fit.inside))
        for key, level, words, points in told:
            findings[key, where] = Finding(level, words, tuple(ids[points][:200]))
    return list(findings.values())


def displacement_findings(table: Table, limits: Limits) -> list[Finding]:
    findings = []
    if len(ids := table["id"][_furthest(table, table["moved"] & ~table["checked"])]):
        message = (
            f"At {named_stations(ids)} an observation has no check, so a blunder in it would look like this movement. "
            "Observe it again, or from a second station."
        )
        findings.append(Finding(WARNING, message, tuple(ids)))
    least = min(filter(None, (limits.alert, limits.alarm)), default=np.inf)
    if len(ids := table["id"][_furthest(table, np.fmax(table["detectable"], table["detectable_h"]) > least)]):
        message = (
            f"At {named_stations(ids)} a movement as large as the limit of {metres(least)} could go unnoticed. "
            "Observe more, or more precisely, there."
        )
        findings.append(Finding(WARNING, message, tuple(ids)))
    return findings


def drift_findings(table: Table, dof: int | None) -> list[Finding]:
    """Points are tested against their neighbours, which shows little of a whole area that has moved."""
    shift, sd = (np.column_stack([table[prefix + axis] for axis in "enh"]) for prefix in ("d", "sd_"))
    tested = (sd > 1e-6) & ~np.isin(table["id"], table["id"][table["moved"]])[:, None]
    limit = region_limit(1 - _DRIFT_BY_CHANCE / max(int(tested.sum()), 1), 1, dof) ** 0.5
    if not len(rows := _furthest(table, (tested & (np.abs(shift) > limit * sd)).any(axis=1))):
        return []
    message = (
        f"Though not marked as moved, {counted(len(rows), 'point')} shifted beyond the noise against the datum: "
        f"{_sizes(table, rows)}. An area may have moved as one, there or at the datum's points. Do not take them for "
        "stable; name reference points that lie on firm ground."
    )
    return [Finding(WARNING, message, tuple(table["id"][rows[:200]]))]


def _furthest(table: Table, chosen: Bools) -> Ints:
    """Of the chosen rows, each point's with the largest shift; the largest first."""
    rows = np.flatnonzero(chosen)
    rows = rows[np.argsort(-table["shift"][rows], kind="stable")]
    return rows[np.sort(np.unique(table["id"][rows], return_index=True)[1])]


def _sizes(table: Table, rows: Ints) -> str:
    return listing([f"{table['id'][row]} by {metres(table['shift'][row])}" for row in rows], 6)


def _beyond(table: Table, word: str, limit: float | None) -> str:
    rows = _furthest(table, table["alert"] == word)
    if word == "alert":
        rows = rows[~np.isin(table["id"][rows], table["id"][table["alert"] == "alarm"])]
    return f"Beyond the {word} limit of {metres(limit or 0)}: {_sizes(table, rows)}." if len(rows) else ""


def _sensitivity(table: Table, confidence: float) -> str:
    sizes = [
        f"{metres(float(np.nanmedian(table[name])))} in {where} (at worst {metres(np.nanmax(table[name]))}, at "
        f"{table['id'][np.nanargmax(table[name])]})"
        for name, where in (("detectable", "plan"), ("detectable_h", "height"))
        if np.isfinite(table[name]).any()
    ]
    words = f"With false alarms held to {(1 - confidence) * 100:g}% over the whole job, "
    words += "a typical point that moved alone would be caught at"
    return f"{words} {listing(sizes)}." if sizes else ""


def _history(table: Table, epochs: Sequence[Epoch]) -> Table:
    """The points that moved furthest, each from its first epoch on: how far it is along its main line of movement."""
    order = {epoch.name: place for place, epoch in enumerate(epochs)}
    shift = np.nan_to_num(np.column_stack([table[name] for name in ("de", "dn", "dh")]))
    rows: list[tuple[str, str, float]] = []
    moved = _furthest(table, table["moved"])
    rest = _furthest(table, ~np.isin(table["id"], table["id"][moved]))
    for row in np.append(moved, rest)[:_CHARTED]:
        along = shift[row] / (table["shift"][row] or 1) if np.isfinite(table["de"][row]) else np.array([0, 0, 1.0])
        own = np.flatnonzero(table["id"] == table["id"][row])
        rows.append((table["id"][row], table["since"][own[0]], 0.0))
        rows += [(table["id"][one], table["epoch"][one], float(shift[one] @ along)) for one in own]
    ids, names, sizes = zip(*rows)
    places = np.array([order[name] for name in names])
    return {
        "id": texts(ids),
        "epoch": texts(names),
        "epoch_number": places + 1,
        "year": np.array([epoch.year for epoch in epochs])[places],
        "movement": np.array(sizes),
    }
