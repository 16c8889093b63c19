"""Refuses a job that would not fit, as Linux and macOS would rather kill the process than fail an allocation."""

from __future__ import annotations

import os
from pathlib import Path

from ..findings import NetAdjustError

WAY_OUT = "Adjust it in parts, leave out the longest lines or the held observations, or use a machine with more memory."


def require_memory(doubles: int) -> None:
    needed, present = doubles * 8, _physical_memory()
    if present and needed > present:
        raise NetAdjustError(
            f"This network needs over {needed / 1e9:.1f} GB of memory, and there is {present / 1e9:.1f} GB. {WAY_OUT}"
        )


def _physical_memory() -> int | None:
    """Bytes, or a container's limit if that is less. None on Windows, where an allocation fails cleanly."""
    if not hasattr(os, "sysconf"):
        return None
    present = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    try:
        return min(present, int(Path("/sys/fs/cgroup/memory.max").read_text(encoding="ascii")))
    except (OSError, ValueError):
        return present
