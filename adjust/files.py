"""Writing a file so that a failed run leaves the old one as it was."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from .findings import NetAdjustError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only if the block ends without an error."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            with open(path, "wb") as device:  # such as /dev/stdout, which must not be replaced
                yield device
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{target.name[:50]}.{os.urandom(4).hex()}.part")
        try:
            with open(draft, "xb") as file:
                yield file
            if target.exists():
                with suppress(OSError):  # not every file system has permissions
                    draft.chmod(target.stat().st_mode)
            os.replace(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except OSError as error:
        raise NetAdjustError(
            f"Cannot write '{os.fspath(path)}': {error.strerror or error}. "
            "Choose another place, or close the program that has the file open."
        ) from None
