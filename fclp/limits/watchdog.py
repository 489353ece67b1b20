"""Interrupt work that does not look at its limits itself, such as a reader or one long join.

A thread looks in its place, and raises an exception in the worker's thread, much as Ctrl-C does.
That costs the work nothing, and takes no signal handler or timer from a host program.
"""

import os
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from time import sleep
from types import FrameType
from typing import TypeVar

from fclp.errors import Span

T = TypeVar("T")

_TICK = 0.05
_IDLE_TICKS = 20
_FINALISERS = ("__del__", "_forget")


class Overrun(BaseException):
    """No handler of errors catches it. Code that it passes may say what was going on."""

    doing: str | None = None
    span: Span | None = None


class _Watch:
    __slots__ = ("active", "due", "fired", "is_overdue", "thread", "wake")

    def __init__(self, is_overdue: Callable[[], bool], wake: Callable[[], None] | None) -> None:
        self.is_overdue, self.wake = is_overdue, wake
        self.thread = threading.get_ident()
        self.active, self.due, self.fired = True, False, False


_watches: dict[_Watch, None] = {}
_running = threading.Lock()


def watched(
    work: Callable[[], T], is_overdue: Callable[[], bool], wake: Callable[[], None] | None = None
) -> T:
    """Do the work, or raise `Overrun`. `wake` ends a system call that the work may wait in."""
    watch = _Watch(is_overdue, wake)
    try:
        _watches[watch] = None
        if _running.acquire(blocking=False):
            _start()
        return work()
    finally:
        # Python raises no pending exception before this line, and none may come after it.
        watch.active = False
        del _watches[watch]
        if watch.fired:
            _raise_in(watch, None)


def _start() -> None:
    try:
        threading.Thread(target=_patrol, daemon=True).start()
    except RuntimeError:  # No thread can be had, and the work's own checks have to do.
        _running.release()


def _patrol() -> None:
    idle = 0
    while True:
        sleep(_TICK)
        idle = 0 if _watches else idle + 1
        if idle > _IDLE_TICKS:
            _running.release()
            if not _watches or not _running.acquire(blocking=False):
                return
        innermost = {watch.thread: watch for watch in _watches.copy()}
        for watch in innermost.values():
            if not watch.due and not _is_delicate(watch.thread):
                watch.due = watch.is_overdue()
            if watch.due:
                _interrupt(watch)


def _interrupt(watch: _Watch) -> None:
    # Measuring and importing let the work go on, so its place is looked at after both.
    import_module("ctypes")
    if not _is_delicate(watch.thread):
        watch.due = False
        _raise_in(watch, Overrun)
        if watch.wake and watch.active:
            watch.wake()


def _is_delicate(thread: int) -> bool:
    """Cut short, an import can leave a library broken, and a queue can keep its lock.

    A finaliser would print the exception and drop it. `_forget` is that of `fclp.terms`.
    A thread that is being started may still bear its starter's id. It would get the exception
    and die, and the starter would wait for it forever.
    """
    frame = sys._current_frames().get(thread)
    if frame and frame.f_globals.get("__name__") in ("threading", "queue"):
        return frame.f_code.co_name != "wait" or _is_starting(frame)
    while frame and frame.f_code is not watched.__code__:
        code = frame.f_code
        if code.co_filename.startswith("<frozen importlib") or code.co_name in _FINALISERS:
            return True
        frame = frame.f_back
    return False


def _is_starting(frame: FrameType | None) -> bool:
    while frame and frame.f_globals is vars(threading) and frame.f_code.co_name != "start":
        frame = frame.f_back
    return frame is not None and frame.f_globals is vars(threading)


def _raise_in(watch: _Watch, exception: type[BaseException] | None) -> None:
    """None withdraws an exception that has not arrived."""
    import ctypes

    call = ctypes.pythonapi.PyThreadState_SetAsyncExc
    thread, what = ctypes.c_ulong(watch.thread), exception and ctypes.py_object(exception)
    watch.fired = True
    # No other thread runs between this test and the call.
    if watch.active or exception is None:
        call(thread, what)


def _after_fork() -> None:
    global _running
    _running = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
