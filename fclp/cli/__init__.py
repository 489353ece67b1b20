"""The `fclp` command: the process around a run.

`app` declares each command's options, and the module of that command's name acts on them.
"""

import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from fclp.cli import colour, plain
from fclp.cli.status import Status
from fclp.errors import Error, LimitError
from fclp.formats.files import reason
from fclp.notes import collected
from fclp.util.numerals import MOST_DIGITS

_UNWIND_SECONDS = 3


def main() -> NoReturn:
    # Programs are millions of objects without cycles, which the collector would keep visiting.
    # It still runs rarely, since a stream of solutions may never end.
    gc.set_threshold(5_000_000, 100, 100)
    sys.set_int_max_str_digits(2 * MOST_DIGITS)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
        elif stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
    if sys.platform != "win32":
        for number in (signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, _unwind)
    status = run(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            # Python flushes once more as it ends, and would complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    # Spares the collector's last pass over everything.
    gc.freeze()
    sys.exit(status)


def _unwind(number: int, _: object) -> NoReturn:
    """Remove drafts and end child processes. A second signal, or the alarm, does not wait."""
    signal.signal(number, signal.SIG_DFL)
    signal.alarm(_UNWIND_SECONDS)
    sys.exit(128 + number)


def run(arguments: Sequence[str]) -> int:
    """Run a command line, report what goes wrong, and give the exit code."""
    with collected(lambda text: _tell(f"note: {text}")):
        try:
            status = _dispatch(arguments)
            with suppress(BrokenPipeError):  # A verdict stands, whether or not it is read.
                sys.stdout.flush()
        except Error as error:
            _tell(f"error: {error}")
            return Status.LIMIT if isinstance(error, LimitError) else Status.BAD_INPUT
        except BrokenPipeError:
            return Status.SUCCESS
        except OSError as error:
            _tell(f"error: {error.filename or 'cannot write the output'}: {reason(error)}")
            return Status.BAD_INPUT
        except KeyboardInterrupt:
            return Status.INTERRUPTED
        except MemoryError:
            _tell("error: out of memory")
            return Status.LIMIT
        except Exception as error:
            # Left to Python, this would exit with 1, which scripts read as "no solution".
            if sys.flags.dev_mode:
                raise
            _tell(f"error: a fault in fclp itself: {error!r}")
            _tell("  = help: please report it, with what `python -X dev -m fclp ...` prints")
            return Status.FAULT
    return status


def _tell(message: str) -> None:
    with suppress(OSError):
        print(colour.message(message), file=sys.stderr)


def _dispatch(arguments: Sequence[str]) -> int:
    if line := plain.read(arguments):
        status: int = import_module(f"fclp.cli.{arguments[0]}").run(line[0], **line[1])
        return status
    from fclp.cli.app import invoke

    return invoke(arguments)
