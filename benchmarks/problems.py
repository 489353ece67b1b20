"""Folders of problems. A problem is one ASP file, or a folder with an encoding and its instance."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

ENCODINGS = Path(__file__).parent / "encodings"
CLINGO = (sys.executable, "-m", "clingo")
CLINGO_STATUSES = (0, 10, 20, 30)


def problems(folders: Iterable[Path], only: Sequence[str] = ()) -> dict[str, list[Path]]:
    """The files of each problem. With `only`, those whose name starts with one of these words."""
    found = {
        path.stem: sorted(path.iterdir()) if path.is_dir() else [path]
        for folder in folders
        for path in sorted(folder.iterdir())
    }
    return {name: files for name, files in found.items() if name.startswith(tuple(only or [""]))}
