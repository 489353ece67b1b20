"""Name the rule or predicate that the solver was working on when it reached a limit."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from types import FrameType

from fclp.choice.syntax import Atom, Rule
from fclp.errors import LimitError, Span
from fclp.limits import Reached
from fclp.limits.watchdog import Overrun
from fclp.solver.joins import RULES


def rule_at(frame: FrameType | None, offset: int | None = None) -> Rule | None:
    """The rule whose join a frame is running, or was running at the offset of an instruction."""
    if frame is None or RULES not in frame.f_globals:
        return None
    lines, rules = frame.f_globals[RULES]
    offset = frame.f_lasti if offset is None else offset
    # The jump that closes a loop may have no line, and that is just where work is interrupted.
    passed = [line for start, _, line in frame.f_code.co_lines() if line and start <= offset]
    begun = bisect_right(lines, passed[-1]) if passed else 0
    return rules[begun - 1] if begun else None


def of_join(error: LimitError | Overrun, rule: Rule | None = None) -> LimitError | Overrun:
    """Locate an error that has no span yet at the rule whose join raised it."""
    entry = error.__traceback__
    while entry:
        rule, entry = rule_at(entry.tb_frame, entry.tb_lasti) or rule, entry.tb_next
    if rule is None or error.span:
        return error
    name = rule.conclusion.name
    doing = f"deriving facts of {name}"
    if name[0] == "$":
        names = dict.fromkeys(p.name for p in rule.premises if isinstance(p, Atom))
        doing = f"joining {', '.join(n for n in names if n[0] != '$') or 'the premises of a rule'}"
    if isinstance(error, Overrun):
        error.doing, error.span = doing, rule.span
        return error
    if isinstance(error, Reached):
        return Reached(error.limit, doing, rule.span)
    return LimitError(f"{error.message}, while {doing}", rule.span, error.help)


def of_growth(error: Reached, verb: str, latest: Iterable[str], rules: Iterable[Rule]) -> Reached:
    """Locate the error at a rule for the predicate that most of the latest facts belong to."""
    for name, _ in Counter(name for name in latest if name[0] != "$").most_common(1):
        own = [rule for rule in rules if rule.conclusion.name == name]
        span: Span | None = max(own, key=_likelihood).span if own else None
        return Reached(error.limit, f"{verb} {name}", span)
    return error


def _likelihood(rule: Rule) -> tuple[bool, int]:
    names = [premise.name for premise in rule.premises if isinstance(premise, Atom)]
    return rule.conclusion.name in names, len(rule.premises)
