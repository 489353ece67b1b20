"""Work without end stops at a limit, and says what was growing."""

import itertools
import signal
import threading
import time

import pytest

import fclp
from fclp.asp import growth
from fclp.errors import LimitError
from fclp.limits import Deadline, watchdog

ENGINES = ["native", "clingo", "auto"]
COUNTING = "q(1..3).\np(0).\np(X+1) :- p(X)."


def error_of(text, format, **options):
    with pytest.raises(LimitError) as caught:
        [solution.atoms for solution in fclp.solve(fclp.parse(text, format), **options)]
    return caught.value


@pytest.mark.parametrize("engine", ENGINES)
def test_the_memory_limit_names_an_endless_predicate(engine):
    error = error_of(COUNTING, "asp", engine=engine, memory_limit=50, time_limit=60)
    assert "the memory limit of 50 MB" in error.message
    assert "p/1 may grow without end" in error.message
    assert error.span.line == 3


@pytest.mark.parametrize(("engine", "name"), [("native", "facts of nat"), ("clingo", "nat/1")])
def test_the_time_limit_names_an_endless_dusa_predicate(engine, name):
    error = error_of("nat z.\nnat (s N) :- nat N.", "dusa", engine=engine, time_limit=0.4)
    assert name in error.message
    assert error.span.line == 2


@pytest.mark.parametrize("choice", ["n X :- m X.", "n X is { a, b } :- m X."])
def test_a_join_that_derives_nothing_is_found(choice):
    facts = " ".join(f"m {number}." for number in range(2000))
    n = "n {} is _" if "is" in choice else "n {}"
    premises = ", ".join(n.format(variable) for variable in "XYZ")
    text = f"#builtin INT_PLUS plus\n{facts}\n{choice}\nbad :- {premises}, plus X Y Z < 0."
    error = error_of(text, "dusa", engine="native", time_limit=1)
    assert error.span.line == 4


@pytest.mark.parametrize(
    ("builtin", "start", "limit"),
    [("INT_TIMES", "2", "1,048,576 bits"), ("STRING_CONCAT", '"a"', "16,777,216 characters")],
)
def test_a_value_that_doubles_meets_its_size_limit(builtin, start, limit):
    text = f"#builtin {builtin} f\nn {start}.\nn (f X X) :- n X."
    error = error_of(text, "dusa", engine="native")
    assert error.message.endswith(f"more than {limit}, while deriving facts of n")
    assert error.span.line == 3


def test_a_constant_that_doubles_meets_the_size_limit():
    squares = "".join(f"#const n{i + 1} = n{i} * n{i}. " for i in range(40))
    assert "bits" in error_of(f"#const n0 = 3. {squares} p(n40).", "asp", engine="native").message


def test_a_numeral_of_millions_of_digits_is_refused_at_its_place():
    with pytest.raises(LimitError, match="320,000 digits") as caught:
        fclp.parse(f"q.\np X :- X == {'7' * 1_000_000}.", "dusa")
    assert caught.value.span.line == 2


def test_a_term_that_doubles_is_not_printed(monkeypatch):
    from fclp import terms
    from fclp.asp.symbols import show_term
    from fclp.util import collation

    term = terms.Fn("z")
    for _ in range(60):
        term = terms.Fn("f", (term, term))
    for module, function in (terms, show_term), (collation, collation.key):
        monkeypatch.setattr(module, "MOST_PRINTED", 1000)
        with pytest.raises(LimitError, match=r"f\(\.\.\.\) is too large to print"):
            function(term)


def test_convert_and_check_keep_the_limits():
    program = fclp.parse(COUNTING)
    with pytest.raises(LimitError, match=r"time limit of 0\.3 s .* p/1 may grow"):
        fclp.convert(program, "aspif", time_limit=0.3)
    report = fclp.check(program, memory_limit=40, time_limit=3)
    assert report.verdict == "inconclusive"
    assert "p/1 may grow without end" in report.sides[0].stopped


def test_a_translation_is_interrupted():
    pools = fclp.parse(f"p({','.join(['(1;2;3)'] * 30)}).", "asp")
    with pytest.raises(LimitError, match="while translating"):
        fclp.convert(pools, time_limit=0.1)


def test_the_native_solver_goes_on_when_clingo_fills_the_memory():
    text = "{ go(0) }. { go(N+1) } :- go(N). p(1..2000000000) :- go(5). :- go(3)."
    solutions = fclp.solve(fclp.parse(text), memory_limit=60, time_limit=60)
    assert set(next(solutions).atoms) <= {"go(0)", "go(1)", "go(2)"}


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("p(z). p(Y) :- p(X), Y = s(X).", "p/1 may grow without end"),
        ("p(0). p(X) :- p(X+1).", "p/1 may grow without end"),
        ("a(0). b(X+1) :- a(X). a(X) :- b(X).", "b/1 may grow without end"),
        ("p(0). { p(X+1) : p(X) }.", "p/1 may grow without end"),
        ("t(0,z). t(N+1,f(X,X)) :- t(N,X), N < 60.", "t/2 may grow without end"),
        ("#const n=10**9. p(1..2*n).", "a rule for p/1 may have 2,000,000,000 instances"),
        ("p(0). p(X+1) :- p(X), X < 10.", None),
        ("t(1..9). p(0). p(T+1) :- p(T), t(T).", None),
        ("e(1,2). r(X,Z) :- r(X,Y), e(Y,Z).", None),
    ],
)
def test_the_suspect_is_the_rule_that_grows(text, sentence):
    found = growth.suspect(fclp.parse(text, "asp").representation)
    assert (found and found.sentence) == sentence


def test_work_is_interrupted_in_any_thread_and_nothing_comes_later():
    outcome = []

    def work():
        try:
            Deadline(0).enforce("counting", lambda: [None for _ in itertools.count() if False])
        except LimitError as error:
            outcome.append(error.message)
        outcome.append(Deadline(0).enforce("adding", lambda: 1 + 1))
        time.sleep(0.5)
        outcome.append("left alone")

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    thread.join(60)
    assert outcome == ["the time limit of 0 s was reached while counting", 2, "left alone"]
    assert not watchdog._watches


def test_the_host_keeps_its_rlimits_and_timers():
    resource = pytest.importorskip("resource")

    def state():
        limits = map(resource.getrlimit, (resource.RLIMIT_AS, resource.RLIMIT_DATA))
        return [*limits, signal.getsignal(signal.SIGALRM), signal.getsignal(signal.SIGURG)]

    before = state()
    solutions = fclp.solve(fclp.parse("a is { 1, 2 }."), memory_limit=50, time_limit=60)
    assert next(solutions).facts
    assert state() == before


@pytest.mark.parametrize("limit", [-1, float("nan")])
@pytest.mark.parametrize("function", [fclp.solve, fclp.convert, fclp.check])
def test_a_memory_limit_is_no_less_than_zero(function, limit):
    with pytest.raises(fclp.Error, match="0 or more"):
        function(fclp.parse("a."), memory_limit=limit)
