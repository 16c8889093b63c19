"""How a long computation reports its progress and is stopped."""

from __future__ import annotations

from typing import Callable

# Called often, with the share done (0 to 1) and the name of the stage. It cancels by raising `Cancelled`.
Progress = Callable[[float, str], None]


class Cancelled(Exception):
    """The user stopped the computation."""


def silent(share: float, stage: str) -> None:
    """The progress callback of a caller who does not watch."""


def portion(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a step that takes `progress` from `start` to `end`."""
    return lambda share, stage: progress(start + share * (end - start), stage)
