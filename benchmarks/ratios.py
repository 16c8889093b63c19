"""Whole jobs as multiples of the plain one: 10,000 stations from two CSV files to JSON."""

from __future__ import annotations

import io
import json
import subprocess
import tarfile
import tempfile
import time
from pathlib import Path
from typing import Callable

from networks import write_network, write_vectors
from programs import dna
from whole_jobs import adjustment, in_turns, once

import netadjust
from netadjust.adjust.diagnosis.effort import Effort
from netadjust.adjust.diagnosis.fit import fit_from
from netadjust.adjust.diagnosis.search import diagnose
from netadjust.adjust.preparation.prepare import prepare
from netadjust.adjust.progress import silent
from netadjust.adjust.solver.adjustment import adjust

COUNT, VECTORS, FIRST_RELEASE = 10_000, 3000, "428ffcd"


def first_release(folder: Path) -> Path:
    archive = subprocess.run(
        ["git", "archive", FIRST_RELEASE], cwd=Path(__file__).parent.parent, check=True, capture_output=True
    )
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "first" / "netadjust")
    return folder / "first"


def as_dna(folder: Path) -> list[str]:
    *tables, _, crs = write_network(folder, COUNT, "projected")
    files = dna(netadjust.read(*tables, crs=crs))
    for name, text in files.items():
        (folder / name).write_text(text, encoding="ascii")
    return [str(folder / name) for name in files]


def in_five_groups(folder: Path) -> list[str]:
    stations, observations = write_network(folder, COUNT)
    header, *rows = Path(observations).read_text().splitlines()
    lines = [f"{row},{'ABCDE'[place % 5] * row.startswith('distance')}\n" for place, row in enumerate(rows)]
    Path(observations).write_text(f"{header},group\n{''.join(lines)}")
    return [stations, observations]


def search_of_a_sound_network(folder: Path) -> float:
    """Seconds that the diagnosis adds. The statistics are needed without it too."""
    network = netadjust.read(*write_network(folder, COUNT))
    solution, times = adjust(prepare(network, netadjust.Options()), silent), []
    for _ in range(3):
        began = time.perf_counter()
        fit = fit_from(network, solution.survey, solution, Effort(len(network.observations), silent))
        spent = time.perf_counter() - began
        if fit.stats is None:
            raise SystemExit("The sound network has no solution.")
        began = time.perf_counter()
        diagnose(fit)
        times.append(spent + time.perf_counter() - began)
    return min(times)


def main(folder: Path) -> None:
    def row(words: str, arguments: list[str], unit: Callable[[], float], runs: int = 9) -> None:
        seconds, ratio = in_turns(lambda: adjustment(folder, arguments, 1)[0], unit, runs)
        result = json.loads((folder / "result.json").read_text())
        rejected = sum(one["status"] == "rejected" for one in result["observations"])
        causes = ", ".join(dict.fromkeys(one["cause"] for one in result["diagnoses"] if one["likely"]))
        print(f"| {words} | {seconds:.2f} | {ratio:.2f} | {rejected} | {causes} |", flush=True)

    (home := folder / "plain").mkdir()
    tables = write_network(home, COUNT)
    plain, first = once(home, tables), once(home, tables, root=first_release(folder))
    print("| Job | Seconds | Times plain | Rows rejected | Causes |\n|---|---|---|---|---|")
    row("Plain, against plain by release 1.0.0", tables, first)
    row("From DNA files, on the ellipsoid, against plain by release 1.0.0", as_dna(folder), first)
    row("Five scales estimated", [*in_five_groups(folder), "--estimate", "scale"], plain)
    seconds, ratio = in_turns(lambda: search_of_a_sound_network(folder), plain, 1)
    print(f"| The diagnosis of a sound network, alone | {seconds:.2f} | {ratio:.2f} | | |")
    row("One set-up beside its mark", write_network(folder, COUNT, "centring"), plain, 3)
    for words, shape in (("Sound", "grid"), ("Twenty blunders", "blunders")):
        for flags in ("--snoop", "--robust huber", "--robust danish"):
            row(f"{words}, `{flags}`", [*write_network(folder, COUNT, shape), *flags.split()], plain, 3)
    plain = once(home, write_vectors(home, VECTORS))
    for share in (0.01, 0.04):
        arguments = [*write_vectors(folder, VECTORS, share), "--snoop", "--outlier-test", "tau"]
        row(f"{VECTORS:,} GNSS stations, {share:.0%} of the vectors bad, snooping by tau", arguments, plain, 5)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
