"""The programs that some files and folders hold."""

import os
from collections.abc import Iterator, Sequence
from typing import NoReturn

from fclp.errors import InputError
from fclp.formats import files, table


def programs(paths: Sequence[str]) -> list[str]:
    """Each once: a named file whatever it is called, and a folder's by their extensions."""
    if not paths or files.STANDARD in paths:
        raise InputError("--each takes files or folders, and cannot read standard input")
    found: dict[str, str] = {}
    for path in paths:
        inside = sorted(_below(path)) if os.path.isdir(path) else [path]
        if not inside:
            known = dict.fromkeys(e for row in table.FORMATS for e in row.extensions)
            raise InputError(f"{path} holds no program", help=f"names end in {' '.join(known)}")
        for each in inside:
            found.setdefault(os.path.realpath(each), each)
    return list(found.values())


def _below(top: str) -> Iterator[str]:
    for folder, folders, names in os.walk(top, onerror=_refuse):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in names:
            if table.by_extension(name) and not name.startswith("."):
                yield os.path.join(folder, name)


def _refuse(error: OSError) -> NoReturn:
    raise InputError(f"cannot read {error.filename}: {files.reason(error)}")
