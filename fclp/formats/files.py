"""The one place where files and standard input are read and decoded, and files are written."""

import errno
import os
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress

from fclp import disk
from fclp.disk import archives, decoding
from fclp.disk.sources import check_charset, decode
from fclp.errors import InputError, Source

STANDARD = "-"
"""The path that stands for standard input or output."""
_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")
_OTHER_ARCHIVES = (".zip", ".zst", ".7z", ".tar", ".tgz", ".lzma", ".lz4", ".rar")


def read(path: str, charset: str | None = None) -> Source:
    check_charset(charset)
    try:
        if path != STANDARD:
            return decode(disk.read(path), path, path, charset=charset)
        if sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        return decode(disk.drain(sys.stdin.buffer), "<stdin>", charset=charset)
    except OSError as error:
        raise InputError(f"cannot read {path}: {reason(error)}") from None


def source(text: str, name: str, path: str | None = None) -> Source:
    """A source without a byte-order mark, whose lines end in a line feed."""
    return Source(name, decoding.tidy(text), path)


def refuse_to_overwrite(path: str, inputs: Iterable[str]) -> None:
    """Raise when the path is one of the inputs, under whatever name."""
    for other in inputs:
        with suppress(OSError, ValueError):
            status = os.stat(sys.stdin.fileno() if other == STANDARD else disk.native(other))
            if stat.S_ISREG(status.st_mode) and os.path.samestat(
                status, os.stat(disk.native(path))
            ):
                raise InputError(
                    f"{path} is an input, and will not be overwritten", help="choose another name"
                )


def write(path: str, pieces: Iterable[str]) -> None:
    """Write all of the text, or leave the path as it was. Its extension may ask for compression."""
    write_all({path: pieces})


def write_all(texts: Mapping[str, Iterable[str]]) -> None:
    """Replace no file until every one is written in full."""
    drafts: dict[str, tuple[str, str]] = {}
    try:
        for path, pieces in texts.items():
            with _writing(path):
                content, place = _content(path, pieces), disk.native(path)
                if _is_stream(place):
                    with open(place, "ab") as file:
                        file.writelines(content)
                    continue
                place = os.path.realpath(place)
                draft = os.path.join(os.path.dirname(place), f".fclp-{os.urandom(6).hex()}.tmp")
                drafts[path] = draft, place
                _write_draft(draft, place, content)
        for path, (draft, place) in drafts.items():
            with _writing(path):
                os.replace(draft, place)
    except BaseException:
        for draft, _ in drafts.values():
            with suppress(OSError):
                os.unlink(draft)
        raise


@contextmanager
def _writing(path: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {reason(error)}") from None


def _content(path: str, pieces: Iterable[str]) -> Iterator[bytes]:
    if not os.path.basename(path) or "\0" in path:
        raise InputError(f"cannot write '{path}': that is not the name of a file")
    inner, kind = archives.split(path)
    if inner.lower().endswith(_OTHER_ARCHIVES):
        hint = f"these are: {' '.join(archives.KINDS)}"
        raise InputError(f"cannot write {path}: that kind of archive is not written", help=hint)
    # As on standard output: a file's name may hold bytes that are no text.
    content = (piece.encode(errors="backslashreplace") for piece in pieces)
    return archives.pack(content, kind) if kind else content


def _is_stream(path: str) -> bool:
    """A device or a pipe cannot be replaced, and a file that the shell opened must not be."""
    return path.startswith(_DESCRIPTORS) or (os.path.exists(path) and not os.path.isfile(path))


def _write_draft(draft: str, path: str, content: Iterable[bytes]) -> None:
    # Renaming asks only the folder for permission.
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with open(draft, "xb") as file:
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        file.writelines(content)
        file.flush()
        # Some file systems say only now that they are full.
        os.fsync(file.fileno())


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
