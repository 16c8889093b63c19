"""The time and memory of one command, from its files to its JSON, and the time of reading alone."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import time
import timeit
from pathlib import Path
from typing import Any, Callable

import netadjust


def whole_job(
    folder: Path, arguments: list[str], runs: int = 3, root: Path | None = None, python: str = sys.executable
) -> tuple[float, float]:
    """The least seconds and peak gigabytes of `netadjust` with these arguments. It writes `folder/result.json`.

    `root` is a folder that holds another release as `netadjust`.
    """
    output, found = folder / "result.json", []
    # Compiled modules are cached, as they are in any installation.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "cache")}
    command = [python, "-m", "netadjust", *arguments, "--json", str(output)]
    for _ in range(runs):
        output.unlink(missing_ok=True)
        began = time.perf_counter()
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(command, stdout=quiet, stderr=quiet, env=environment, cwd=root)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        found.append((time.perf_counter() - began, usage.ru_maxrss * 1024 / 1e9))
        if process.returncode:
            raise SystemExit(f"{command} failed.")
    return min(found)


def adjustment(folder: Path, arguments: list[str], runs: int = 3, root: Path | None = None) -> tuple[float, float]:
    """The same for an adjustment that must fit."""
    figures = whole_job(folder, ["adjust", *arguments], runs, root)
    with (folder / "result.json").open(encoding="ascii") as file:
        head = file.read(20_000)
    summary = json.JSONDecoder().raw_decode(head, head.index("{", 1))[0]
    if not 0.35 < summary["sigma0"] < 1.1:
        raise SystemExit(f"{arguments} gave a wrong result: {summary}")
    return figures


def in_turns(job: Callable[[], float], plain: Callable[[], float], runs: int = 5) -> tuple[float, float]:
    """The job's least seconds, and the median of its ratios to the plain jobs just before and after it.

    So a machine whose speed drifts still gives true ratios.
    """
    units, seconds = [min(plain(), plain())], []  # the first may have had to compile
    for _ in range(runs):
        seconds.append(job())
        units.append(plain())
    return min(seconds), statistics.median(2 * own / sum(around) for own, around in zip(seconds, zip(units, units[1:])))


def once(folder: Path, arguments: list[str], **more: Any) -> Callable[[], float]:
    """Gives the seconds of one `netadjust adjust` with these arguments."""
    return lambda: whole_job(folder, ["adjust", *arguments], 1, **more)[0]


def reading_seconds(*paths: Path) -> float:
    """Of `netadjust.read`, the least of three runs."""
    return min(timeit.repeat(lambda: netadjust.read(*paths), "gc.enable()", repeat=3, number=1))
