"""Writes the ZIP that QGIS installs: python3 scripts/package.py FILE"""

from __future__ import annotations

import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FILES = ("metadata.txt", "LICENSE", "__init__.py", "__main__.py", "plugin.py")
FOLDERS = ("adjust", "ui", "icons", "examples", "docs", "i18n")


def shipped() -> list[Path]:
    inside = [path.relative_to(ROOT) for folder in FOLDERS for path in (ROOT / folder).rglob("*") if path.is_file()]
    inside = [path for path in inside if not any(part.startswith((".", "__pycache__")) for part in path.parts)]
    return sorted(
        [
            *map(Path, FILES),
            *(Path(page.name) for page in ROOT.glob("*.md")),
            *(path for path in inside if path.suffix not in (".pyc", ".ts")),
        ]
    )


def write(target: Path) -> None:
    contents = {path: (ROOT / path).read_bytes() for path in shipped()}
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w") as archive:
        for path, content in contents.items():
            # With no date and fixed permissions, the same source gives the same bytes.
            entry = zipfile.ZipInfo(f"netadjust/{path.as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
    print(f"Wrote {sys.argv[1]}")
