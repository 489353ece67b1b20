"""All that reading a program asks of the disk. The answers can be recorded, and given elsewhere.

So includes resolve on another machine just as they did here, through any link or absolute path.
"""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import BinaryIO, TypeVar, cast

from fclp.disk import archives, decoding

T = TypeVar("T")
Snapshot = dict[tuple[str, str], object]
"""The answer to each question about a name."""

_START = 2**16

_recording: ContextVar[Snapshot | None] = ContextVar("recording", default=None)
_replaying: ContextVar[Snapshot | None] = ContextVar("replaying", default=None)


@contextmanager
def recording() -> Iterator[Snapshot]:
    snapshot: Snapshot = {}
    token = _recording.set(snapshot)
    try:
        yield snapshot
    finally:
        _recording.reset(token)


@contextmanager
def replaying(snapshot: Snapshot | None) -> Iterator[None]:
    """No file exists but those of the snapshot. Without one, the disk answers as usual."""
    token = _replaying.set(snapshot)
    try:
        yield
    finally:
        _replaying.reset(token)


def _ask(question: str, name: str, look: Callable[[str], T], unknown: T) -> T:
    if (snapshot := _replaying.get()) is not None:
        return cast(T, snapshot.get((question, name), unknown))
    answer = look(name)
    if (snapshot := _recording.get()) is not None:
        snapshot[question, name] = answer
    return answer


def is_file(path: str) -> bool:
    return _ask("is file", native(path), os.path.isfile, False)


def has_content(path: str) -> bool:
    """Whether it is a file, a pipe or a device."""
    return exists(path) and not _ask("is folder", native(path), os.path.isdir, False)


def exists(path: str) -> bool:
    return _ask("exists", native(path), os.path.exists, False)


def real_path(path: str) -> str:
    return _ask("real path", native(path), os.path.realpath, path)


def search_path(variable: str) -> list[str]:
    """The folders that an environment variable lists."""
    return _ask("variable", variable, lambda name: os.environ.get(name, ""), "").split(os.pathsep)


def read(path: str) -> bytes:
    if "\0" in path or (data := _ask("content", native(path), _content, None)) is None:
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), path)
    return data


def _content(path: str) -> bytes | None:
    with open(path, "rb") as file:
        return drain(file)


def drain(file: BinaryIO) -> bytes:
    """All of a file. Of binary data, which may never end, only enough to refuse it."""
    start = file.read(_START)
    # A terminal that is asked again after its end would wait for another.
    if len(start) < _START or (not archives.kind_of(start) and decoding.is_binary(start)):
        return start
    return start + file.read()


def native(path: str) -> str:
    """A name from a program's text, in UTF-8 where the locale cannot spell it."""
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        return os.fsdecode(path.encode(errors="surrogatepass"))
    return path
