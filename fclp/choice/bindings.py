"""The checks on one rule: its premises bind its variables from left to right."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass

from fclp.choice.builtins import ARITIES
from fclp.choice.core import Signature
from fclp.choice.syntax import Atom, Clause, Comparison, Rule, head_terms
from fclp.errors import InputError, Span, plural
from fclp.terms import Compound, Term, Var, variables


def is_wildcard(variable: Var) -> bool:
    return variable.name[0] == "_"


def _error(message: str, span: Span | None, word: str, help: str | None = None) -> InputError:
    return InputError(message, span and span.find(word), help)


def _unbound(terms: Iterable[Term], bound: Set[Var]) -> list[Var]:
    """The wildcards, and the variables that are not bound."""
    return [variable for variable in variables(*terms) if variable not in bound]


@dataclass(frozen=True, slots=True)
class Scope:
    predicates: Mapping[str, Signature]
    builtins: Mapping[str, str]
    lazy: Set[str]

    def check(self, clause: Clause) -> None:
        head = head_terms(clause)
        _check_named_wildcards(clause, head)
        bound: set[Var] = set()
        span = clause.span
        outputs = head
        if isinstance(clause, Rule):
            conclusion = clause.conclusion
            name, span = conclusion.name, conclusion.span
            if name in self.builtins:
                raise InputError(f"{name} is a built-in, and no rule can extend it", span)
            if name in self.lazy:
                if conclusion.chooses:
                    raise InputError(f"{name} is lazy, so its rules cannot choose", span)
                # The caller gives the arguments, so they bind like a premise.
                inputs = list(self._outside_calls(conclusion.args))
                bound.update(v for v in inputs if not is_wildcard(v))
                outputs = conclusion.values
        for premise in clause.premises:
            row = premise.row
            self._check_calls(row, bound, premise.span)
            if isinstance(premise, Comparison):
                _check_comparison(premise, bound)
            elif isinstance(premise, Atom):
                self._check_atom(premise, bound)
            bound.update(v for v in variables(*row) if not is_wildcard(v))
        for variable in _unbound(outputs, bound):
            if is_wildcard(variable):
                raise _error("a conclusion cannot hold a wildcard", span, variable.name)
            spare = sorted(v.name for v in bound - set(variables(*head)))
            help = f"did you mean {spare[0]}?" if len(spare) == 1 else None
            raise _error(f"{variable.name} is not bound by a premise", span, variable.name, help)
        self._check_calls(head, bound, span)

    def _is_call(self, term: Compound) -> bool:
        return term.name in self.predicates or term.name in self.builtins

    def _outside_calls(self, terms: Iterable[Term]) -> Iterable[Var]:
        stack = list(terms)
        while stack:
            term = stack.pop()
            if isinstance(term, Var):
                yield term
            elif isinstance(term, Compound) and not self._is_call(term):
                stack.extend(term.args)

    def _check_calls(self, terms: tuple[Term, ...], bound: Set[Var], span: Span | None) -> None:
        # The variables of a call inside a call have been checked with the outer one.
        stack = [(term, False) for term in reversed(terms)]
        while stack:
            term, in_call = stack.pop()
            if not isinstance(term, Compound):
                continue
            is_call = self._is_call(term)
            stack += [(arg, in_call or is_call) for arg in reversed(term.args)]
            if not is_call:
                continue
            name = term.name
            if name in self.builtins:
                self._check_arity(name, len(term.args), span)
            elif not self.predicates[name].valued:
                message = f"{name} is a predicate without a value and cannot be a term"
                raise _error(message, span, name, "rename the predicate or the term")
            elif (arity := self.predicates[name].arity) != len(term.args):
                message = f"{name} takes {plural(arity, 'argument')} and has {len(term.args)} here"
                raise _error(message, span, name)
            for variable in () if in_call else _unbound(term.args, bound):
                raise _error(
                    f"{variable.name} must be bound before {name} is called in a term",
                    span,
                    variable.name,
                    f"bind it in an earlier premise, or write '{name} ... is ...' as a premise",
                )

    def _check_arity(self, name: str, count: int, span: Span | None) -> None:
        arity = ARITIES[self.builtins[name]]
        if count == 0 if arity is None else count != arity:
            takes = "at least 1 argument" if arity is None else plural(arity, "argument")
            raise _error(f"{name} takes {takes} and has {count} here", span, name)

    def _check_atom(self, atom: Atom, bound: Set[Var]) -> None:
        name, span = atom.name, atom.span
        if name in self.lazy:
            for variable in _unbound(atom.args, bound):
                message = f"{variable.name} must be bound before the lazy {name} is called"
                raise _error(message, span, variable.name)
        if name not in self.builtins:
            return
        if atom.value is None:
            raise InputError(f"{name} is a built-in and needs a value", span, "'is _' matches any")
        self._check_arity(name, len(atom.args), span)
        unknown = [missing[0].name for arg in atom.args if (missing := _unbound([arg], bound))]
        if not unknown:
            return
        builtin = self.builtins[name]
        if builtin == "INT_TIMES":
            reason = "does not run backwards"
        elif _unbound([atom.value], bound):
            reason = "runs backwards only from a known value"
        elif len(unknown) > 1 and builtin != "STRING_CONCAT":
            reason = "can be solved for only one argument"
        else:
            return
        raise _error(f"{unknown[0]} is not bound, and {name} {reason}", span, unknown[0])


def _check_comparison(comparison: Comparison, bound: Set[Var]) -> None:
    span, operator = comparison.span, comparison.operator
    left, right = _unbound([comparison.left], bound), _unbound([comparison.right], bound)
    for variable in left + right:
        if operator != "==" and not is_wildcard(variable):
            message = f"{variable.name} is compared before a premise binds it"
            raise _error(message, span, variable.name, "premises bind from left to right")
        if operator not in ("==", "!="):
            raise _error(f"a wildcard cannot stand beside {operator}", span, variable.name)
    if left and right:
        message = f"both sides of {operator} are unknown: {left[0].name} and {right[0].name}"
        raise InputError(message, span, "bind one side in an earlier premise")


def _check_named_wildcards(clause: Clause, head: tuple[Term, ...]) -> None:
    seen: set[Var] = set()
    for variable in variables(*head, *(term for p in clause.premises for term in p.row)):
        if is_wildcard(variable) and variable.name != "_":
            if variable in seen:
                raise InputError(
                    f"the wildcard {variable.name} is used twice in one rule",
                    clause.span and clause.span.find(variable.name, skip=1),
                    "to require equal terms, use a variable, which starts with a capital",
                )
            seen.add(variable)
