"""Text in, results out, for the tests of the language."""

import pytest

from fclp.choice import checks, definition, lowering, parser, printer
from fclp.choice.syntax import Program
from fclp.choice.view import View
from fclp.errors import InputError, Source

BUILTINS = (
    "#builtin INT_PLUS plus #builtin INT_MINUS minus #builtin INT_TIMES times "
    "#builtin NAT_SUCC s #builtin NAT_ZERO z #builtin STRING_CONCAT cat "
    "#builtin BOOLEAN_TRUE yes #builtin BOOLEAN_FALSE no\n"
)


def parse(text: str) -> Program:
    return parser.parse(Source("test.dusa", text))


def read(*texts: str) -> Program:
    program = lowering.join(map(parse, texts))
    checks.check(program)
    return program


def solve(*texts: str, lazy: bool = False) -> list[str]:
    """Each solution by the definition, as its sorted facts with commas between them."""
    program = read(*texts)
    view = View(program)
    return sorted(
        ", ".join(
            sorted(
                printer.fact(name, row, view.signatures[name].valued)
                for name, row in view.facts(database, lazy)
            )
        )
        for database in definition.solutions(lowering.lower(program))
    )


def assert_refused(marked: str, cause: str) -> None:
    """The error names the cause, and starts where the text has a `^`."""
    before, after = marked.split("^")
    with pytest.raises(InputError) as caught:
        read(before + after)
    error = caught.value
    assert cause in f"{error.message} {error.help}"
    assert error.span is not None
    assert error.span.start == len(before)
