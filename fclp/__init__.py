"""Translate, solve and cross-check answer set programs and finite-choice logic programs."""

from typing import TYPE_CHECKING

from fclp.api import check, convert, load, parse, solve
from fclp.errors import Error
from fclp.program import Program
from fclp.solution import Solution

__all__ = ["Error", "Program", "Report", "Solution", "check", "convert", "load", "parse", "solve"]

if TYPE_CHECKING:
    from fclp.crosscheck.report import Report
else:

    def __getattr__(name):
        if name != "Report":
            raise AttributeError(f"module 'fclp' has no attribute '{name}'")
        from fclp.crosscheck.report import Report

        return Report
