"""Cross-check random programs of each format, and shrink those that show a fault."""

import gc
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import replace
from itertools import chain
from multiprocessing import get_context
from random import Random
from signal import SIG_IGN, SIGINT, signal
from typing import Literal, NamedTuple

from fclp.clingo import client
from fclp.crosscheck.conversion import crosscheck
from fclp.crosscheck.report import Report
from fclp.crosscheck.shrink import shrink
from fclp.errors import InputError, LimitError, Source
from fclp.formats import table
from fclp.fuzz import datalog_programs
from fclp.fuzz.asp_programs import random_text
from fclp.fuzz.choice_programs import random_program
from fclp.fuzz.ground_programs import random_ground_program
from fclp.fuzz.old_dialects import random_dlv, random_gringo3
from fclp.limits import Deadline
from fclp.notes import collected
from fclp.pipeline import routes
from fclp.program import Program

Outcome = Literal["equivalent", "inconclusive", "refused", "clingo wrong", "different", "crashed"]
FAULTS: tuple[Outcome, ...] = ("different", "crashed")

MODELS = 2000
CHECK_SECONDS = 3.0
SHRINK_SECONDS = 30.0
_AHEAD = 64


def _written(format: str, tree: object) -> str:
    return "".join(table.named(format).write(tree))


def _dusa(rng: Random) -> str:
    return _written("dusa", random_program(rng, costs=rng.random() < 0.25, wide=True))


def _aspif(rng: Random) -> str:
    """Every other one is raw: the writer would rewrite the rules that clingo gets wrong."""
    program = random_ground_program(rng)
    if rng.random() < 0.5:
        return _written("aspif", program)
    header, rest = _written("aspif", replace(program, rules=[])).split("\n", 1)
    lines = [header]
    for head, body, choice, weights, bound in program.rules:
        numbers = [1, int(choice), len(head), *head]
        if weights is None:
            numbers += 0, len(body), *body
        else:
            numbers += 1, bound, len(body), *chain(*zip(body, weights, strict=True))
        lines.append(" ".join(map(str, numbers)))
    return "\n".join([*lines, rest])


def _smodels(rng: Random) -> str:
    """Without what the format cannot express."""
    program = random_ground_program(rng)
    costs = [m._replace(weights=tuple(map(abs, m.weights))) for m in program.minimize]
    return _written("smodels", replace(program, minimize=costs, edges=(), projection=None))


def _datalog(rng: Random) -> tuple[str, str]:
    spellings = datalog_programs.random_program(rng)
    return spellings.datalog, spellings.asp


# A text, and where clingo cannot read the dialect, the same program in clingo's language.
GENERATORS: dict[str, Callable[[Random], tuple[str, str | None]]] = {
    "dusa": lambda rng: (_dusa(rng), None),
    "asp": lambda rng: (random_text(rng, wide=True), None),
    "aspif": lambda rng: (_aspif(rng), None),
    "smodels": lambda rng: (_smodels(rng), None),
    "datalog": _datalog,
    "souffle": datalog_programs.random_souffle,
    "gringo3": random_gringo3,
    "dlv": random_dlv,
}


class Case(NamedTuple):
    """A format and a seed, which fix a program."""

    format: str
    seed: int

    def texts(self) -> tuple[str, str | None]:
        return GENERATORS[self.format](Random(f"{self.format} {self.seed}"))


class Result(NamedTuple):
    case: Case
    outcome: Outcome
    detail: str = ""
    """The report or the error."""
    program: str = ""
    """The text that the detail is about, shrunk if the sides differed or fclp crashed."""


class _Judgement(NamedTuple):
    outcome: Outcome
    detail: str = ""
    kind: object = None
    """What shrinking must keep, so that one fault does not turn into another."""


def cases(seed: int, count: int, formats: Sequence[str] = tuple(GENERATORS)) -> Iterator[Case]:
    """The seeds count up, and each picks its format, so a run can be split or continued.

    >>> [tuple(case) for case in cases(5, 2, ["asp", "dlv"])]
    [('dlv', 5), ('asp', 6)]
    """
    return (Case(formats[n % len(formats)], n) for n in range(seed, seed + count))


def run_all(cases: Iterable[Case], jobs: int = 1) -> Generator[Result, None, None]:
    """The results in the order of the cases, whatever the number of processes."""
    if jobs == 1:
        yield from map(run, cases)
        return
    pool = ProcessPoolExecutor(jobs, get_context("spawn"), signal, (SIGINT, SIG_IGN))
    waiting: deque[Future[Result]] = deque()
    try:
        for case in cases:
            waiting.append(pool.submit(run, case))
            if len(waiting) > _AHEAD * jobs:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)
    finally:
        pool.shutdown(cancel_futures=True)


def run(case: Case) -> Result:
    # The command collects rarely. The garbage of many programs would stall one past its time.
    gc.collect(1)
    text, twin = case.texts()
    with collected():
        try:
            program = _read(case, text)
        except Exception as error:
            # The generators write only what the format allows.
            return Result(case, "crashed", _describe(error), text)
        first = _judge(program)
        if twin and first.outcome == "equivalent" and (other := _judge_reading(program, twin)):
            # A cut in one spelling cannot be followed in the other.
            return Result(case, other.outcome, other.detail, text)
        if first.outcome not in (*FAULTS, "clingo wrong"):
            return Result(case, first.outcome, first.detail, text)
        small = shrink(program, lambda p: _judge(p).kind == first.kind, Deadline(SHRINK_SECONDS))
        last = _judge(_read(case, small))
    if last.kind != first.kind:  # The fault comes and goes.
        return Result(case, first.outcome, first.detail, text)
    return Result(case, first.outcome, last.detail, small)


def _read(case: Case, text: str) -> Program:
    sources = (Source(f"<seed {case.seed}>", text),)
    return Program(sources, case.format, (), table.named(case.format).read(sources))


def _judge(program: Program) -> _Judgement:
    try:
        report = _check(program)
    except LimitError as error:
        return _Judgement("inconclusive", _describe(error))
    except Exception as error:
        span = error.span if isinstance(error, InputError) else None
        if span and span.source.name == program.sources[0].name:
            return _Judgement("refused", _describe(error))
        # A refusal that points at no place of the input is about fclp's own output.
        kind = type(error), _describe(error).split()[:3]
        return _Judgement("crashed", _describe(error), kind)
    if report.verdict == "equivalent":
        return _Judgement("equivalent")
    if report.witness is None:
        return _Judgement("inconclusive", report.text())
    wrong = report.witness.wrong
    outcome: Outcome = "clingo wrong" if wrong == ("clingo",) else "different"
    return _Judgement(outcome, report.text(), outcome)


def _judge_reading(program: Program, twin: str) -> _Judgement | None:
    """Every side of a cross-check starts from the dialect's reader, so none can find it wrong."""
    try:
        sources, constants, _ = routes.clingo_text(program, watched=False)
        read, meant = _models(sources, constants), _models((Source("<in clingo 5>", twin),))
    except LimitError as error:
        return _Judgement("inconclusive", _describe(error))
    except Exception as error:
        return _Judgement("crashed", _describe(error))
    if read == meant:
        return None
    atoms, _ = min((read - meant) + (meant - read), key=lambda model: len(model[0]))
    witness = " ".join(atoms) or "(no shown atoms)"
    detail = f"In clingo 5, the program is:\n\n{twin}\nWitness: {witness}\n\n"
    return _Judgement("different", f"{detail}different: the two spellings disagree on it\n")


def _models(
    sources: Sequence[Source], constants: Sequence[str] = ()
) -> Counter[tuple[tuple[str, ...], object]]:
    options = client.Options(notes=False)
    with client.solve_text(sources, constants, Deadline(CHECK_SECONDS), options) as job:
        return Counter(
            (tuple(sorted(model.atoms)), frozenset((p, s) for p, s in model.costs.items() if s))
            for model in job
        )


def _check(program: Program) -> Report:
    """A random program often leaves a predicate undefined, as if its instance were missing."""
    try:
        return crosscheck(program, MODELS, Deadline(CHECK_SECONDS))
    except InputError as error:
        if "--ground" not in (error.help or ""):
            raise
    return crosscheck(program, MODELS, Deadline(CHECK_SECONDS), True)


def _describe(error: Exception) -> str:
    return f"error: {error}\n" if isinstance(error, InputError | LimitError) else f"{error!r}\n"
